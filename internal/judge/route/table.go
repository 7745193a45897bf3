// Package route holds what each router has received, and answers where a route
// that a router sends came from. Verdicts, traces, rules and the policy view all ask here.
package route

import (
	"math"
	"slices"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/judge/session"
)

// Update is an UPDATE with its place in the input.
type Update struct {
	N       int
	Time    int64 // Unix nanoseconds
	Context *session.Context
	Summary *dissect.Summary
}

// Table remembers the routes that each router has received. It must get the UPDATEs in order.
type Table struct {
	// Only, if set, limits the table to some routes. Answers about those are the same as without it.
	Only func(*dissect.Summary, dissect.Route) bool

	records      records
	byConnection map[int][]*inbound
	// byRouter lists each inbound under every name of the router that holds it.
	byRouter map[session.Name]*router
	// marked has the routes that anyone has received with a mark.
	marked      slotTable
	everyMark   Marks
	inboundSize int
	indexed     int // entries in the routers' indexes

	last   *inbound // messages come in runs
	search search
}

// NewTable returns an empty table.
func NewTable() *Table {
	return &Table{byConnection: map[int][]*inbound{}, byRouter: map[session.Name]*router{}}
}

// Received returns about how many UPDATEs have brought routes.
func (t *Table) Received() int64 { return t.records.added }

// Marks returns every mark with which a route has arrived anywhere.
func (t *Table) Marks() Marks { return t.everyMark }

// MayBeMarked reports whether any arrival of a route had a mark. It costs far less than Origin.
func (t *Table) MayBeMarked(s *dissect.Summary, r *dissect.Route) bool {
	return followed(r.Family) && t.marked.get(KeyOf(s, r)) != noRecord
}

// Receive gives the routes of an UPDATE to its receiver.
func (t *Table) Receive(u *Update) {
	c, s := u.Context, u.Summary
	if len(s.Routes) == 0 || c.EndedBefore(u.N) {
		return
	}
	if t.records.last > math.MaxUint32-2*blockRecords {
		only := t.Only
		*t = *NewTable()
		t.Only = only
	}
	in := t.inboundOf(c)
	t.inboundSize -= in.size()
	ref, marks := noRecord, Marks(0)
	if s.Announced > 0 && s.Action() < finding.TreatAsWithdraw && !looped(c, s) && t.wants(s) {
		path := t.search.receivedPath(c, s.Path)
		ref, marks = t.records.add(u, path)
		in.notePath(path.key())
		t.everyMark |= marks
	}
	// Withdrawals go first: a route in both lists counts as announced (RFC 4271 section 4.3).
	if s.Announced < len(s.Routes) {
		t.setRoutes(in, s, true, noRecord, 0)
	}
	t.setRoutes(in, s, false, ref, marks)
	t.inboundSize += in.size()
	if t.indexed > 0 && ref != noRecord {
		t.indexRoutes(in, s, ref)
	}
}

func (t *Table) wants(s *dissect.Summary) bool {
	return t.Only == nil || slices.ContainsFunc(s.Routes, func(r dissect.Route) bool { return t.Only(s, r) })
}

func (t *Table) takes(s *dissect.Summary, r *dissect.Route) bool {
	return followed(r.Family) && (t.Only == nil || t.Only(s, *r))
}

func (t *Table) setRoutes(in *inbound, s *dissect.Summary, withdrawn bool, ref recordRef, marks Marks) {
	for i := range s.Routes {
		r := &s.Routes[i]
		if r.Withdrawn != withdrawn || !t.takes(s, r) {
			continue
		}
		key := KeyOf(s, r)
		in.set(s, r, key, ref)
		if marks != 0 {
			t.marked.set(key, ref)
		}
	}
}

func (t *Table) inboundOf(c *session.Context) *inbound {
	if t.last != nil && t.last.context == c {
		return t.last
	}
	directions := t.byConnection[c.Stream.Connection]
	i := slices.IndexFunc(directions, func(in *inbound) bool { return in.context.Stream == c.Stream })
	switch {
	case i < 0:
		t.last = &inbound{context: c}
		t.byConnection[c.Stream.Connection] = append(directions, t.last)
		t.list(t.last)
	case directions[i].context.Receiver.ID != c.Receiver.ID:
		t.last = directions[i]
		t.unlist(t.last)
		t.last.context = c
		t.list(t.last)
	default:
		t.last = directions[i]
		t.last.context = c
	}
	return t.last
}

// End frees the routes of a session that is over. Answers are the same without it.
func (t *Table) End(connection int) {
	for _, in := range t.byConnection[connection] {
		t.unlist(in)
		t.empty(in)
	}
	delete(t.byConnection, connection)
	t.last = nil
}

func (t *Table) empty(in *inbound) {
	t.inboundSize -= in.size()
	*in = inbound{context: in.context, listings: in.listings}
}

// Gap forgets the routes received on a stream, since the bytes lost may have replaced any of them.
func (t *Table) Gap(c *session.Context) {
	for _, in := range t.byConnection[c.Stream.Connection] {
		if in.context.Stream == c.Stream {
			t.empty(in)
		}
	}
}

// Size estimates the table's memory in bytes.
func (t *Table) Size() int {
	return t.records.size + t.marked.size() + t.inboundSize + t.indexed*sideEntrySize
}

// Forget lets go of the routes received up to about message n, and returns how many those were.
func (t *Table) Forget(n int) (routes int) {
	last := t.records.forget(n)
	t.marked.forget(last)
	t.inboundSize = 0
	for _, r := range t.byRouter {
		t.dropIndex(r)
	}
	for _, directions := range t.byConnection {
		for _, in := range directions {
			routes += in.forget(last)
			t.inboundSize += in.size()
		}
	}
	return routes
}
