// Package leak follows routes through routers and judges what crosses a boundary.
package leak

import (
	"math"
	"net/netip"
	"slices"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/feed"
	"commscope/internal/judge/session"
)

// Tracker remembers the routes that each router has received.
type Tracker struct {
	adminDomain []uint32
	records     records

	byConnection map[int][]*inbound
	// byRouter lists each inbound under its receiver's address and identifier.
	byRouter map[netip.Addr]*router
	// marked has the routes that anyone has received with a restriction. No
	// other route needs looking up unless it carries something itself.
	marked      routeTable
	everyMark   restriction
	inboundSize int
	indexed     int // entries in the routers' indexes

	last     *inbound // messages come in runs
	keyBytes []byte
	judge    judge
}

// NewTracker returns a Tracker. adminDomain lists the ASes of one operator.
func NewTracker(adminDomain []uint32) *Tracker {
	return &Tracker{adminDomain: adminDomain, byConnection: map[int][]*inbound{}, byRouter: map[netip.Addr]*router{}}
}

// Update appends the verdicts on UPDATE number n, and then remembers its routes.
func (t *Tracker) Update(verdicts []Verdict, n int, c *session.Context, s *dissect.Summary) []Verdict {
	if len(s.Routes) == 0 {
		t.SetBehind(c.Stream, false)
		return verdicts
	}
	verdicts = t.Judge(verdicts, c, s)
	if !c.EndedBefore(n) {
		t.receive(n, c, s)
	}
	return verdicts
}

func (t *Tracker) receive(n int, c *session.Context, s *dissect.Summary) {
	if t.records.last > math.MaxUint32-2*blockRecords {
		*t = *NewTracker(t.adminDomain)
	}
	in := t.inboundOf(c)
	in.behind = false
	t.inboundSize -= in.size()
	ref, marks := noRecord, restriction(0)
	if s.Announced > 0 && s.Action() < finding.TreatAsWithdraw && !Looped(c, s) {
		path := ReceivedPath(c, s.Path)
		ref, marks = t.records.add(n, s, path)
		in.notePath(path)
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

func (t *Tracker) setRoutes(in *inbound, s *dissect.Summary, withdrawn bool, ref recordRef, marks restriction) {
	for i := range s.Routes {
		if r := &s.Routes[i]; r.Withdrawn == withdrawn && (isUnicast(r.Family) || r.Family.Set() != 0) {
			key := t.keyOf(s, r)
			if in.set(s, r, key, ref); marks != 0 {
				t.marked.set(key, ref)
			}
		}
	}
}

func (t *Tracker) inboundOf(c *session.Context) *inbound {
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

// End forgets the routes of a session that is over.
func (t *Tracker) End(connection int) {
	for _, in := range t.byConnection[connection] {
		t.unlist(in)
		t.empty(in)
	}
	delete(t.byConnection, connection)
	t.last = nil
}

func (t *Tracker) empty(in *inbound) {
	t.inboundSize -= in.size()
	*in = inbound{context: in.context, listings: in.listings}
}

// Gap forgets the routes received on a stream, since the bytes lost may have replaced any of them.
func (t *Tracker) Gap(c *session.Context) {
	for _, in := range t.byConnection[c.Stream.Connection] {
		if in.context.Stream == c.Stream {
			t.empty(in)
		}
	}
}

// SetBehind says whether the receiver has read more of a stream than the capture
// has shown. Meanwhile its routes prove nothing. The stream's next UPDATE or gap ends that.
func (t *Tracker) SetBehind(stream *feed.Stream, behind bool) {
	for _, in := range t.byConnection[stream.Connection] {
		if in.context.Stream == stream {
			in.behind = behind
		}
	}
}

// Size estimates the tracker's memory in bytes.
func (t *Tracker) Size() int {
	return t.records.size + t.marked.size() + t.inboundSize + t.indexed*sideEntrySize
}

// Forget lets go of the routes received up to about message n, and returns how many those were.
func (t *Tracker) Forget(n int) (routes int) {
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
