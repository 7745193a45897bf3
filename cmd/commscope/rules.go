package main

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"commscope/internal/base/dictionary"
	"commscope/internal/base/finding"
	"commscope/internal/pipeline"
	"commscope/internal/query/filter"
	"commscope/internal/query/rules"
	"commscope/internal/store"
)

// ruleFlags is --rules, and the part of --ignore that names rules.
type ruleFlags struct {
	files   []string
	ignored []string
	// codes has those of all rules once the files are read, the ignored ones too.
	codes []string
	// needsArrivals is set by a command that asks where routes came from, whether or not a rule does.
	needsArrivals bool
	// finder is set if a rule asks that.
	finder *store.ArrivalFinder
}

func (f *ruleFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&f.files, "rules", nil, "report what breaks the rules in `FILE` (repeatable)")
	cobra.CheckErr(cmd.MarkFlagFilename("rules", "yaml", "yml"))
}

// ignore takes a code of --ignore, if it is a rule's. Whether there is such a rule shows when the files are read.
func (f *ruleFlags) ignore(code string) (taken bool) {
	if filter.IsRule(code) {
		f.ignored = append(f.ignored, code)
	}
	return filter.IsRule(code)
}

func (f *ruleFlags) names() []string { return f.codes }

// load returns the rules that are not ignored.
func (f *ruleFlags) load(meanings *dictionary.Dictionary) ([]rules.Rule, error) {
	all, err := rules.Load(f.files, meanings, warn)
	if err != nil {
		return nil, err
	}
	f.codes = nil
	for _, rule := range all {
		f.codes = append(f.codes, rule.Code)
	}
	for _, code := range f.ignored {
		if err := filter.CheckRule(code, f.codes); err != nil {
			return nil, fmt.Errorf("--ignore: %w", err)
		}
		all = slices.DeleteFunc(all, func(rule rules.Rule) bool { return strings.EqualFold(rule.Code, code) })
	}
	return all, nil
}

// apply reads the rule files, and puts before the command's own followers what the rules
// and the filter need. given is the filter of -Y, whether or not config selects by it.
func (f *ruleFlags) apply(config *pipeline.Config, given *filter.Filter, meanings *dictionary.Dictionary) error {
	active, err := f.load(meanings)
	if err != nil {
		return err
	}
	if err := given.CheckRules(f.codes); err != nil {
		return fmt.Errorf("-Y: %w", err)
	}
	if config.Ignore.Has(finding.Rule) {
		active = nil
	}
	var first []store.Follower
	follows := slices.ContainsFunc(active, func(rule rules.Rule) bool { return rule.When.Follows() })
	if f.needsArrivals || follows || config.Filter.Follows() {
		finder := new(store.ArrivalFinder)
		first = append(first, finder)
		if follows {
			f.finder = finder
		}
	}
	switch {
	case len(active) == 0:
	case len(config.Followers) > 0: // they must see the findings
		first = append(first, rules.NewChecker(active))
	default:
		config.Remark = checkSideBySide(active)
	}
	config.Followers = slices.Concat(first, config.Followers)
	return nil
}

// warnIfBlind says, once the input is read, if the rules that ask where a route came from had nothing to go on.
func (f *ruleFlags) warnIfBlind() {
	if f.finder != nil && f.finder.Sent > 0 && f.finder.Seen == 0 {
		warn("no route was seen arriving at its sender, so rules on received, added, removed or kept could not be broken; capture both sides of the router")
	}
}

// checkSideBySide keeps the rules out of the step that only one worker at a time can be in.
func checkSideBySide(active []rules.Rule) func(*pipeline.Batch) {
	checkers := sync.Pool{New: func() any { return rules.NewChecker(active) }}
	return func(b *pipeline.Batch) {
		checker := checkers.Get().(*rules.Checker)
		defer checkers.Put(checker)
		checker.SetStart(b.Status.Start)
		for i := range b.Rows {
			checker.Follow(&b.Rows[i], &b.Summaries[i], nil)
		}
	}
}
