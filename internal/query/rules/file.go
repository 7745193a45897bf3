// Package rules turns an operator's filters into findings.
package rules

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"commscope/internal/base/dictionary"
	"commscope/internal/base/finding"
	"commscope/internal/base/text"
	"commscope/internal/base/yamlfile"
	"commscope/internal/query/filter"
)

// format is the newest version of the file format.
const format = 1

// Rule makes a finding of each message that its filter selects.
type Rule struct {
	// Code is "rule." and the rule's name.
	Code     string
	Severity finding.Severity
	When     *filter.Filter
	// Text is the operator's sentence without its full stop, safe to print. It may be empty.
	Text string
	// Source is the file and line, as in "edge.yaml, line 3".
	Source string
}

type file struct {
	Format int      `yaml:"format"`
	Rules  []*entry `yaml:"rules"`
}

type entry struct {
	Name     yamlfile.Text `yaml:"name"`
	When     yamlfile.Text `yaml:"when"`
	Severity yamlfile.Text `yaml:"severity"`
	Text     yamlfile.Text `yaml:"text"`
}

// Load reads rule files in order, and stops at the first mistake. warn gets what is only doubtful.
func Load(paths []string, meanings *dictionary.Dictionary, warn func(string)) ([]Rule, error) {
	l := loader{meanings: meanings, sources: map[string]string{}}
	for _, path := range paths {
		f, err := yamlfile.Read(path, "a rule file")
		if err != nil {
			return nil, err
		}
		if f.Doubt != "" {
			warn(f.Doubt)
		}
		if err := l.addFile(f, path); err != nil {
			return nil, err
		}
	}
	return l.rules, nil
}

type loader struct {
	meanings *dictionary.Dictionary
	rules    []Rule
	codes    []string
	sources  map[string]string // by code in lower case
}

func (l *loader) addFile(f *yamlfile.File, path string) error {
	var content file
	if err := f.Decode(&content, format); err != nil {
		return err
	}
	// A file that checks nothing must not pass for one that found nothing.
	if !slices.ContainsFunc(content.Rules, func(e *entry) bool { return e != nil }) {
		return f.Mistake(f.Line("rules"), `there is no rule; list them under "rules:", each with a "name" and a "when"`)
	}
	for i, e := range content.Rules {
		if e == nil { // a stray hyphen
			continue
		}
		line := f.Line("rules", strconv.Itoa(i))
		rule, err := l.read(f, e, line)
		if err != nil {
			return err
		}
		rule.Source = fmt.Sprintf("%s, line %d", text.Plain(path), line)
		l.sources[strings.ToLower(rule.Code)] = rule.Source
		l.codes = append(l.codes, rule.Code)
		l.rules = append(l.rules, rule)
	}
	return nil
}

// namePattern admits what can stand bare in a filter and in the list of --ignore.
var namePattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[\pL\pN][\pL\pM\pN._-]{0,79}$`) })

var notInNames = regexp.MustCompile(`[^\pL\pM\pN._]+`)

func (l *loader) read(f *yamlfile.File, e *entry, line int) (Rule, error) {
	name := strings.TrimPrefix(strings.TrimSpace(e.Name.Value), "rule.")
	rule := Rule{Code: "rule." + name, Severity: finding.Error, Text: strings.TrimSuffix(text.Prose(e.Text.Value), ".")}
	switch earlier := l.sources[strings.ToLower(rule.Code)]; {
	case name == "":
		return rule, f.Mistake(line, `this rule has no name; give it one, as in "name: tags-stay-inside"`)
	case !namePattern().MatchString(name):
		return rule, f.Mistake(e.Name.Line, "a name is up to 80 letters, digits, hyphens, dots and underscores; write %q", suggestName(name))
	case earlier != "":
		return rule, f.Mistake(e.Name.Line, "a rule is called %q already, in %s; rename one", name, earlier)
	case strings.TrimSpace(e.When.Value) == "":
		return rule, f.Mistake(line, `the rule %q has no filter; give it one, as in "when: community == 64500:*"`, name)
	}
	var err error
	if e.Severity.Line != 0 {
		rule.Severity, err = finding.ParseSeverity(strings.TrimSpace(e.Severity.Value))
		if err != nil {
			return rule, f.Mistake(e.Severity.Line, "%v", err)
		}
	}
	rule.When, err = filter.Compile(e.When.Value, l.meanings)
	if err != nil {
		return rule, filterMistake(f, e.When, err, "")
	}
	if err := rule.When.CheckRules(l.codes); err != nil {
		return rule, filterMistake(f, e.When, err, " (a rule sees only the rules before it)")
	}
	return rule, nil
}

func suggestName(name string) string {
	words := strings.Trim(notInNames.ReplaceAllString(name, "-"), "-._")
	if !namePattern().MatchString(words) {
		return "tags-stay-inside"
	}
	return words
}

func filterMistake(f *yamlfile.File, when yamlfile.Text, err error, advice string) error {
	wrong, ok := errors.AsType[*filter.Error](err)
	if !ok {
		return err
	}
	return f.Mistake(f.LineIn(when, wrong.Offset), "in the filter, %v%s", err, advice)
}
