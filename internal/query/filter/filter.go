// Package filter selects messages with Wireshark-style expressions.
package filter

import (
	"fmt"
	"slices"
	"strings"

	"commscope/dissect"
	"commscope/internal/base/dictionary"
	"commscope/internal/store"
)

// Subject is what a filter looks at.
type Subject struct {
	Row *store.Row
	// Summary must come from a scanner that records the filter's Fields.
	Summary *dissect.Summary
	// Start is the time of the capture's first packet, in Unix nanoseconds.
	Start int64
}

type predicate func(*Subject) bool

// Filter is a compiled expression, safe for concurrent use. The nil Filter selects everything.
type Filter struct {
	text    string
	matches predicate
	fields  []*dissect.Field
	parts   dissect.Parts
	// sought has the tests that the expression makes on communities.
	sought []test
}

// Error says what is wrong with an expression, and at which bytes of it.
type Error struct {
	Offset, Length int
	Text           string
}

func (e *Error) Error() string { return e.Text }

func errorAt(t token, format string, args ...any) *Error {
	return &Error{t.at, max(t.end-t.at, 1), fmt.Sprintf(format, args...)}
}

// Compile reads an expression; a blank one gives nil. Errors are of type *Error.
func Compile(text string, meanings *dictionary.Dictionary) (*Filter, error) {
	if strings.TrimSpace(text) == "" {
		return nil, nil
	}
	tokens, err := tokenize(text)
	if err != nil {
		return nil, err
	}
	p := parser{tokens: tokens, meanings: meanings}
	matches, err := p.whole()
	if err != nil {
		return nil, err
	}
	return &Filter{text: strings.TrimSpace(text), matches: matches, fields: p.fields, parts: p.parts, sought: p.sought}, nil
}

// String returns the expression.
func (f *Filter) String() string {
	if f == nil {
		return ""
	}
	return f.text
}

// Fields returns the fields of the tree that the expression names.
func (f *Filter) Fields() []*dissect.Field {
	if f == nil {
		return nil
	}
	return f.fields
}

// Seeks reports whether the expression names the community, or a pattern that fits it.
func (f *Filter) Seeks(c dissect.Community) bool {
	return f != nil && slices.ContainsFunc(f.sought, func(passes test) bool { return passes(communityValue(c)) })
}

// skimmer returns a scanner that reads just what the filter looks at.
func (f *Filter) skimmer() *dissect.Scanner {
	if f == nil {
		return dissect.NewSkimmer(0)
	}
	return dissect.NewSkimmer(f.parts, f.fields...)
}

// Matches reports whether the filter selects the subject.
func (f *Filter) Matches(s *Subject) bool { return f == nil || f.matches(s) }

// MatchesRow scans a single row and reports whether the filter selects it.
func (f *Filter) MatchesRow(row *store.Row, start int64) bool {
	var summary dissect.Summary
	row.Scan(f.skimmer(), &summary)
	return f.Matches(&Subject{row, &summary, start})
}
