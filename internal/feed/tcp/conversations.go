package tcp

import (
	"cmp"
	"container/list"
	"net/netip"

	"commscope/capture"
)

// conversations is the table of recent conversations. Those without data, and
// those that have ended, have a list of their own, so that a SYN flood pushes no session out.
type conversations struct {
	byEnds      map[tuple]*conversation
	busy, quiet list.List // least recently active first
	latest      *conversation
	circuits    int
	limits      *limits
	// spare is reused, since a flood would make garbage of one for each packet.
	spare *conversation
	// forgets is told of a conversation before its history is lost.
	forgets func(*conversation)
}

// find returns the conversation of a segment, which may be new. fits is false
// for a segment that has its ports but not its sequence numbers.
func (t *conversations) find(s *capture.Segment) (c *conversation, fits bool) {
	first, where := t.latest, spotOf(&s.Place)
	if first == nil || !first.joins(s.Src, s.Dst) {
		first = t.byEnds[tupleOf(s.Src, s.Dst)]
		t.latest = first
	}
	c, fits = choose(first, s, where)
	if c == nil {
		c, fits = t.add(tupleOf(s.Src, s.Dst)), true
	}
	if c.isReusedBy(s, fits) {
		t.forgets(c)
		if c.wasSession {
			c.earlier = cmp.Or(c.farewell, silent)
		}
		c.history, fits = history{}, true
	}
	c.spots.add(where)
	return c, fits
}

func (c *conversation) joins(a, b netip.AddrPort) bool {
	return c.ends[0] == a && c.ends[1] == b || c.ends[0] == b && c.ends[1] == a
}

// isReusedBy reports whether a segment starts another connection on the same ports.
func (c *conversation) isReusedBy(s *capture.Segment, fits bool) bool {
	if opens(s) {
		return !fits || c.ended && c.hasData()
	}
	return !fits && sizeOf(s) > 0 && s.Flags&capture.RST == 0
}

// named returns the conversation with these ends and circuit, or nil if it has been let go.
func (t *conversations) named(src, dst netip.AddrPort, circuit int) *conversation {
	c := t.byEnds[tupleOf(src, dst)]
	for c != nil && c.circuit != circuit {
		c = c.twin
	}
	return c
}

func (t *conversations) add(ends tuple) *conversation {
	if t.quiet.Len() >= t.limits.quiet {
		t.dropOldest(&t.quiet)
	}
	c := t.spare
	if c == nil {
		c = new(conversation)
	}
	t.spare = nil
	*c = conversation{ends: ends, twin: t.byEnds[ends]}
	if c.twin != nil {
		t.circuits++
		c.circuit = t.circuits
		c.hasTwins, c.twin.hasTwins = true, true
	}
	c.entry = t.quiet.PushBack(c)
	t.byEnds[ends], t.latest = c, c
	return c
}

// touch marks a conversation as the most recently active of its kind.
func (t *conversations) touch(c *conversation) {
	busy := c.hasData() && !c.ended
	if busy == c.busy {
		t.listOf(c).MoveToBack(c.entry)
		return
	}
	t.listOf(c).Remove(c.entry)
	c.busy = busy
	c.entry = t.listOf(c).PushBack(c)
	if t.busy.Len() > t.limits.connections {
		t.dropOldest(&t.busy)
	}
	if t.quiet.Len() > t.limits.quiet {
		t.dropOldest(&t.quiet)
	}
}

func (t *conversations) listOf(c *conversation) *list.List {
	if c.busy {
		return &t.busy
	}
	return &t.quiet
}

func (t *conversations) dropOldest(l *list.List) {
	c := l.Front().Value.(*conversation)
	t.forgets(c)
	t.remove(c)
}

func (t *conversations) remove(c *conversation) {
	t.listOf(c).Remove(c.entry)
	t.latest, t.spare = nil, c
	before := t.byEnds[c.ends]
	switch {
	case before != c:
		for before.twin != c {
			before = before.twin
		}
		before.twin = c.twin
	case c.twin != nil:
		t.byEnds[c.ends] = c.twin
	default:
		delete(t.byEnds, c.ends)
	}
}

func (t *conversations) all(yield func(*conversation) bool) {
	for _, l := range []*list.List{&t.quiet, &t.busy} {
		for entry := l.Front(); entry != nil; entry = entry.Next() {
			if !yield(entry.Value.(*conversation)) {
				return
			}
		}
	}
}
