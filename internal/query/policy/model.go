// Package policy shows what routers do to communities: for each pair of
// neighbours between which a router passed routes, what it kept, added and removed.
package policy

import (
	"fmt"
	"net/netip"
	"slices"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/base/text"
	"commscope/internal/judge/session"
)

// Policy is what the routers of an input did up to some moment. It never changes.
type Policy struct {
	// Routers has those that passed routes on first, and among them the worst
	// findings first, then the most routes.
	Routers []*Router
	// Limit is a sentence on what was not counted for want of memory, or empty.
	Limit string
}

// Router is a speaker that sent routes.
type Router struct {
	// Addr is its identifier, or failing that an address of its own.
	Addr netip.Addr
	AS   uint32 // zero if unknown
	Name string // where a feed tells; safe to print
	// In has the neighbours that routes were passed on from, and Out those that routes were sent to.
	In, Out []*Link
	// Pairs has those with a From first. All three lists have the worst findings first, then the most routes.
	Pairs []*Pair
	// Passed counts the sent routes whose arrival was seen, and Unseen the others.
	Passed, Unseen int
	Marks
}

// String names the router as findings name a speaker.
func (r *Router) String() string {
	if r.AS == 0 {
		return r.Addr.String()
	}
	return fmt.Sprintf("AS %d (%s)", r.AS, r.Addr)
}

// Link is one direction between a router and a neighbour, over all their sessions.
type Link struct {
	Neighbour session.Speaker
	// Edge is the boundary in a word, with a question mark if it is inferred.
	Edge string
	// Routes counts those sent on the link or, on a way in, the times that one of its routes was sent on.
	Routes int
	// Marks is empty on a way in: a leak happens on the way out.
	Marks
}

// Marks sums up the leaks and broken rules in some place.
type Marks struct {
	Findings int
	Worst    finding.Severity
	// Codes has the first few of their codes, such as "leak.no-export" or "rule.NAME".
	Codes []string
}

func (m *Marks) add(other Marks) {
	const mostCodes = 8
	m.Findings += other.Findings
	m.Worst = max(m.Worst, other.Worst)
	for _, code := range other.Codes {
		if len(m.Codes) < mostCodes && !slices.Contains(m.Codes, code) {
			m.Codes = append(m.Codes, code)
		}
	}
}

// Pair is the routes that a router passed from one neighbour to another.
type Pair struct {
	// From is nil for the routes whose arrival was not seen. Both are members of the router's In and Out.
	From, To *Link
	Routes   int
	// Unsure counts the routes among them for which From is only the likeliest source.
	Unsure int
	// Lines has what was added, removed and kept, in that order; an exception follows the line that it departs from.
	Lines []Line
	// Exceptions counts the lines that are exceptions.
	Exceptions int
	// Filter selects the pair's messages.
	Filter string
	// Partial is set if some values were counted only in their patterns, for want of memory.
	Partial bool
	Marks

	counts *counts
}

// Change is what a router did with a community.
type Change uint8

// The changes.
const (
	Added Change = iota
	Removed
	Kept
	// Lacking is for the few routes that went without a value that the router added to the rest.
	Lacking
	// Sent is for a value with a finding, on routes whose arrival was not seen.
	Sent
)

func (c Change) String() string { return [...]string{"added", "removed", "kept", "lacking", "sent"}[c] }

// Sign returns one ASCII character for the change.
func (c Change) Sign() string { return [...]string{"+", "-", "=", "!", "?"}[c] }

// Line is one change to one value, or to the values of a pattern.
type Line struct {
	Change Change
	// Text is a value such as 64500:1, or a pattern such as 174:*.
	Text string
	// Community is the value. For a pattern it has no Bytes.
	Community dissect.Community
	// Values counts the distinct values behind a pattern; it is 1 for a value.
	Values int
	// Routes counts the routes with the change, and Of those that could have had it: for
	// Kept and Removed the routes that arrived with Text, otherwise all of the pair's.
	Routes, Of int
	// Exception is set if the router nearly always did the opposite.
	Exception bool
	// Among is set if Of counts the routes that arrived with this wider pattern.
	Among string
	// Filter selects the line's messages.
	Filter string
	Marks
}

// Share says how general the change is, as in "removed from all 312,000 routes that had it".
func (l *Line) Share() string {
	verb := [...]string{"added to", "removed from", "kept on", "missing from", "sent on"}[l.Change]
	routes := text.Number(l.Routes) + " of " + text.Count(l.Of, "route")
	switch {
	case l.Of == 1:
		routes = "the one route"
	case l.Of == 2 && l.Routes == 2:
		routes = "both routes"
	case l.Of == l.Routes:
		routes = "all " + text.Count(l.Of, "route")
	}
	switch {
	case l.Among != "":
		routes += " that had " + l.Among
	case l.Change == Kept || l.Change == Removed:
		routes += " that had it"
	}
	return verb + " " + routes
}
