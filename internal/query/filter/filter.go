// Package filter selects messages with Wireshark-style expressions.
package filter

import (
	"fmt"
	"slices"
	"strings"

	"commscope/dissect"
	"commscope/internal/base/dictionary"
	"commscope/internal/judge/route"
	"commscope/internal/query/delta"
	"commscope/internal/store"
)

// Subject is what a filter looks at.
type Subject struct {
	Row *store.Row
	// Summary must come from a scanner that records the filter's Fields.
	Summary *dissect.Summary
	// Start is the time of the capture's first packet, in Unix nanoseconds.
	Start int64

	// arrival is that of the routes in hand, or nil.
	arrival *route.Arrival
	// place is its index in the row's Arrivals, or -1. It narrows the routes while follows is set.
	place   int32
	follows bool
	// delta compares the two messages whose numbers are in compared.
	delta    delta.Delta
	compared [2]int
	settled  map[*predicate]bool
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
	// rules has the operands that name a rule.
	rules []token
	// replay is nil unless the filter follows routes.
	replay *replay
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
	f := &Filter{text: strings.TrimSpace(text), matches: matches, fields: p.fields, parts: p.parts, sought: p.sought, rules: p.rules}
	if p.following > 0 {
		f.replay = new(replay)
	}
	return f, nil
}

// Follows reports whether the expression asks where routes came from. Matches then
// needs rows that a store.ArrivalFinder has seen, and Search reads all rows before those it is given.
func (f *Filter) Follows() bool { return f != nil && f.replay != nil }

// Replays reports whether a Search of few rows may take long.
func (f *Filter) Replays() bool { return f.Follows() }

// CheckRules returns an *Error if the expression names a rule other than these, such as "rule.NAME".
func (f *Filter) CheckRules(names []string) error {
	if f == nil {
		return nil
	}
	for _, t := range f.rules {
		if err := CheckRule(t.text, names); err != nil {
			return errorAt(t, "%v", err)
		}
	}
	return nil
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
func (f *Filter) Matches(s *Subject) bool {
	if !f.Follows() {
		return f == nil || f.matches(s)
	}
	s.settled, s.follows = nil, true
	_, selected := matchingArrival(s, f.matches)
	s.follows = false
	return selected
}

// MatchesRow scans a single row and reports whether the filter selects it.
func (f *Filter) MatchesRow(row *store.Row, start int64) bool {
	var summary dissect.Summary
	row.Scan(f.skimmer(), &summary)
	return f.Matches(&Subject{Row: row, Summary: &summary, Start: start})
}

// Reader makes subjects for filters out of rows whose summaries lack the filters' Fields.
type Reader struct {
	scanner *dissect.Scanner // nil if no filter names a field of the tree
	summary dissect.Summary
	subject Subject
}

// NewReader returns a Reader for some filters.
func NewReader(filters ...*Filter) *Reader {
	var fields []*dissect.Field
	for _, f := range filters {
		fields = append(fields, f.Fields()...)
	}
	if len(fields) == 0 {
		return new(Reader)
	}
	return &Reader{scanner: dissect.NewSkimmer(0, fields...)}
}

// SetStart gives the time of the capture's first packet, in Unix nanoseconds.
func (r *Reader) SetStart(start int64) { r.subject.Start = start }

// Subject returns a row with its summary s as a subject, which is valid until the next.
func (r *Reader) Subject(row *store.Row, s *dissect.Summary) *Subject {
	r.subject.Row = row
	r.subject.Summary = s
	if r.scanner != nil {
		row.Scan(r.scanner, &r.summary)
		nodes := r.summary.Nodes
		r.summary = *s
		r.summary.Nodes = nodes
		r.subject.Summary = &r.summary
	}
	return &r.subject
}
