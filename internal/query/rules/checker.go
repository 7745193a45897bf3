package rules

import (
	"slices"
	"strconv"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/base/text"
	"commscope/internal/judge/route"
	"commscope/internal/judge/session"
	"commscope/internal/query/filter"
	"commscope/internal/store"
)

// Checker gives messages the findings of rules. It is a store.Follower that needs neither the routes
// nor the rows' order; for a rule that follows routes, a store.ArrivalFinder must have seen the rows.
type Checker struct {
	rules  []Rule
	reader *filter.Reader
	// names has the last session's two ends in words. Messages come in runs, and a rule may select each.
	named    *session.Context
	from, to string
	sentence []byte
}

// NewChecker returns a Checker that tries the rules in order.
func NewChecker(rules []Rule) *Checker {
	filters := make([]*filter.Filter, len(rules))
	for i := range rules {
		filters[i] = rules[i].When
	}
	return &Checker{rules: rules, reader: filter.NewReader(filters...)}
}

// SetStart gives the time of the first packet, which a rule may ask about.
func (c *Checker) SetStart(start int64) { c.reader.SetStart(start) }

// Follow adds a finding to the row for each rule that selects it.
func (c *Checker) Follow(row *store.Row, s *dissect.Summary, _ *route.Table) {
	if row.N == 0 {
		return
	}
	subject := c.reader.Subject(row, s)
	for i := range c.rules {
		if match, broken := c.rules[i].When.Match(subject); broken {
			row.AddNote(c.word(&c.rules[i], match, row, s), 0)
		}
	}
}

// word says who sent what to whom and where it came from, and then what the operator wrote.
func (c *Checker) word(rule *Rule, match filter.Match, row *store.Row, s *dissect.Summary) finding.Worded {
	note := finding.Worded{Code: finding.Rule, Severity: rule.Severity, Reference: rule.Source, Subject: rule.Code}
	if c.named != row.Context {
		c.named = row.Context
		c.from = row.Context.Sender.String()
		c.to = row.Context.Receiver.String()
	}
	out := c.sentence[:0]
	if rule.Text != "" {
		out = appendAll(out, rule.Text, ". ")
	}
	value, sought := soughtValue(rule.When, s)
	if row.Context.Stream.View.Sent() {
		out = appendAll(out, c.from, " sent ")
	} else {
		out = appendAll(out, "The view ", row.Context.Stream.View.String(), " has ")
	}
	out = appendRoutes(out, s, match.Arrival)
	if sought {
		note.Offset = value.Offset
		note.Length = len(value.Bytes)
		out = value.AppendText(append(out, " with "...))
	}
	if !row.Context.Stream.View.Sent() {
		out = appendAll(out, " from ", c.from)
	}
	out = appendAll(out, " to ", c.to)
	if match.Arrival != nil {
		note.Related = []int{match.Arrival.N}
		out = appendArrival(out, match)
	}
	if !match.Sure {
		note.Severity = min(note.Severity, finding.Warning)
	}
	c.sentence = out
	note.Text = string(out)
	return note
}

func appendAll(dst []byte, parts ...string) []byte {
	for _, part := range parts {
		dst = append(dst, part...)
	}
	return dst
}

// soughtValue returns the first of a message's communities that a filter names.
func soughtValue(f *filter.Filter, s *dissect.Summary) (dissect.Community, bool) {
	for value := range s.Communities() {
		if f.Seeks(value) {
			return value, true
		}
	}
	return dissect.Community{}, false
}

// appendRoutes names the routes that came by an arrival or, without one, the message's.
func appendRoutes(dst []byte, s *dissect.Summary, arrival *store.Arrival) []byte {
	first := slices.IndexFunc(s.Routes, func(r dissect.Route) bool { return !r.Withdrawn })
	routes := s.Announced
	switch {
	case arrival != nil:
		first, routes = arrival.First, arrival.Routes
	case len(s.Routes) == 0:
		return appendAll(dst, "this ", s.Type.String())
	case first < 0:
		dst = append(dst, "the withdrawal of "...)
		first, routes = 0, len(s.Routes)
	}
	dst = s.AppendRouteText(dst, s.Routes[first])
	if routes > 1 {
		dst = appendAll(dst, " and ", text.Count(routes-1, "more route"))
	}
	return dst
}

func appendArrival(dst []byte, match filter.Match) []byte {
	if match.Sure {
		dst = append(dst, ", as received from "...)
	} else {
		dst = append(dst, ", possibly as received from "...)
	}
	dst = appendAll(dst, match.Arrival.Context.Sender.String(), " in message ", strconv.Itoa(match.Arrival.N))
	if !match.Sure {
		dst = append(dst, "; the capture does not prove that source"...)
	}
	return dst
}

// Size is zero: the findings belong to their rows.
func (*Checker) Size() int { return 0 }

// Forget does nothing.
func (*Checker) Forget(int) {}
