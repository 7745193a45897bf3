package policy

import (
	"math"
	"net/netip"
	"slices"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/feed"
	"commscope/internal/judge/session"
	"commscope/internal/query/delta"
	"commscope/internal/store"
)

// Tally counts what routers do, from rows that a store.ArrivalFinder has seen.
type Tally struct {
	counter
	links   map[linkKey][]*link
	sending []*link // in the order of their first route
	// The messages of one session come in runs, and so do their sources.
	lastOut, lastIn *link
	delta           delta.Delta
	// uncounted is the sent routes for whose link or pair there was no room.
	uncounted int
}

// NewTally returns a Tally that takes about that much memory at most; zero is no limit.
func NewTally(memory int) *Tally {
	t := &Tally{links: map[linkKey][]*link{}}
	t.allowed = memory
	if memory == 0 {
		t.allowed = math.MaxInt
	}
	return t
}

// link is one direction between two routers, over all their sessions.
type link struct {
	context *session.Context // the latest
	// counted is the stream whose routes count. Two views, or the feeds of both ends, show the same routes.
	counted *feed.Stream
	// pairs has what was sent on the link, by the link that it came from; nil is for routes not seen arriving.
	pairs   map[*link]*counts
	sources []*link // the keys of pairs, in order
}

type linkKey struct {
	src, dst netip.Addr
	link     int
	instance string
}

// linkOf returns the link of a session, or nil if it is new and there is no room.
func (t *Tally) linkOf(c *session.Context, last *link) *link {
	if last != nil && last.context == c {
		return last
	}
	key := linkKey{c.Sender.Addr.Addr(), c.Receiver.Addr.Addr(), c.Stream.Link, c.Stream.Instance}
	for _, l := range t.links[key] {
		if l.context.Stream == c.Stream || maybeSame(l.context.Sender, c.Sender) && maybeSame(l.context.Receiver, c.Receiver) {
			return l
		}
	}
	if t.spent() {
		return nil
	}
	t.taken += linkSize
	l := &link{context: c}
	t.links[key] = append(t.links[key], l)
	return l
}

// maybeSame reports whether nothing tells two speakers at one address apart.
func maybeSame(a, b session.Speaker) bool {
	if a.ID.IsValid() && b.ID.IsValid() && a.ID != b.ID {
		return false
	}
	return a.AS == b.AS || a.AS == 0 || b.AS == 0
}

// Add counts the routes that a row announces. s is its summary.
func (t *Tally) Add(row *store.Row, s *dissect.Summary) {
	if s.Announced == 0 || !row.Context.Stream.View.Sent() || !delta.Readable(s) {
		return
	}
	out := t.linkOf(row.Context, t.lastOut)
	if out == nil {
		t.uncounted += s.Announced
		return
	}
	t.lastOut = out
	if !t.countsFrom(out, row.Context) {
		return
	}
	unseen := row.Unseen(s)
	for i := range row.Arrivals {
		t.passed(row, s, i, unseen > 0)
	}
	if unseen == 0 {
		return
	}
	if c := t.pairOf(nil, out, unseen); c != nil && row.Severity() >= finding.Warning {
		t.markFindings(c, row, s, unseenRoutes, true)
	}
}

// countsFrom reports whether a session's routes count on its link.
func (t *Tally) countsFrom(out *link, c *session.Context) bool {
	if out.counted == nil {
		out.counted = c.Stream
		out.pairs = map[*link]*counts{}
		t.sending = append(t.sending, out)
	}
	if out.counted.Format != c.Stream.Format || out.counted.View != c.Stream.View {
		return false
	}
	out.context = c
	return true
}

// pairOf counts some routes on a pair and returns it, or nil if it is new and there is no room.
func (t *Tally) pairOf(in, out *link, routes int) *counts {
	c := out.pairs[in]
	if c == nil && t.spent() {
		t.uncounted += routes
		return nil
	}
	if c == nil {
		t.taken += pairSize
		c = new(counts)
		out.pairs[in] = c
		out.sources = append(out.sources, in)
	}
	c.routes += routes
	c.stamp++
	return c
}

// passed counts the routes of a row that have the arrival with that index.
func (t *Tally) passed(row *store.Row, s *dissect.Summary, index int, hasUnseen bool) {
	arrival := &row.Arrivals[index]
	in := t.linkOf(arrival.Context, t.lastIn)
	if in == nil {
		t.uncounted += arrival.Routes
		return
	}
	t.lastIn = in
	c := t.pairOf(in, t.lastOut, arrival.Routes)
	if c == nil {
		return
	}
	if !arrival.Sure() {
		c.unsure += arrival.Routes
	}
	t.delta.Passed(&arrival.Arrival, s)
	for change, values := range [...][]dissect.Community{Added: t.delta.Added, Removed: t.delta.Removed, Kept: t.delta.Kept} {
		t.countAll(c, values, Change(change), arrival.Routes)
	}
	if row.Severity() >= finding.Warning {
		t.markFindings(c, row, s, index, hasUnseen)
	}
}

// unseenRoutes stands where the index of an arrival would.
const unseenRoutes = -1

// concerned returns the index of the arrival whose routes a finding is about, given the messages that it points to.
func concerned(row *store.Row, related []int, hasUnseen bool) int {
	for i := range row.Arrivals {
		if slices.Contains(related, row.Arrivals[i].N) {
			return i
		}
	}
	if hasUnseen {
		return unseenRoutes
	}
	return 0
}

// markFindings gives a pair the leaks and broken rules of a row that concern the arrival with that index.
func (t *Tally) markFindings(c *counts, row *store.Row, s *dissect.Summary, index int, hasUnseen bool) {
	put := func(code string, severity finding.Severity, value dissect.Community) {
		found := Marks{Findings: 1, Worst: severity, Codes: []string{code}}
		c.marks.add(found)
		if value.Bytes == nil {
			return
		}
		if index == unseenRoutes {
			t.countAll(c, []dissect.Community{value}, Sent, row.Unseen(s))
		}
		t.mark(c, value, found)
	}
	for i := range row.Verdicts {
		v := &row.Verdicts[i]
		if row.Codes.Has(v.Code) && v.Severity() >= finding.Warning && concerned(row, v.Related, hasUnseen) == index {
			value, _, _ := v.Value(row.Data)
			put(v.Code.String(), v.Severity(), value)
		}
	}
	for i := range row.Notes {
		note := &row.Notes[i]
		if note.Code == finding.Rule && note.Severity >= finding.Warning && concerned(row, note.Related, hasUnseen) == index {
			put(note.Subject, note.Severity, communityAt(s, note.Offset, note.Length))
		}
	}
}

// communityAt returns the community that has just those bytes of a message, or one without Bytes.
func communityAt(s *dissect.Summary, offset, length int) dissect.Community {
	for value := range s.Communities() {
		if value.Offset == offset && len(value.Bytes) == length {
			return value
		}
	}
	return dissect.Community{}
}

// Size estimates the tally's memory in bytes.
func (t *Tally) Size() int { return t.taken }
