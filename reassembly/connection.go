package reassembly

import (
	"container/list"
	"net/netip"
	"time"

	"commscope/capture"
)

// endpoints identifies a direction; with the lower end first, a connection.
type endpoints struct {
	src, dst netip.AddrPort
	circuit  int
}

func endpointsOf(s *capture.Segment) endpoints { return endpoints{s.Src, s.Dst, s.Circuit} }

func (e endpoints) reversed() endpoints { return endpoints{e.dst, e.src, e.circuit} }

func (e endpoints) ordered() endpoints {
	if e.src.Compare(e.dst) > 0 {
		return e.reversed()
	}
	return e
}

type connection struct {
	owner  *Assembler
	key    endpoints
	sides  [2]side
	place  *list.Element
	holder *list.Element // its place among those that hold memory
	alarm  time.Duration // the earliest one that is set, or never
	memory int           // as last counted in the owner's total

	delivered bool
	number    int
	diverted  bool // it carries another protocol

	ender    *side // who first sent a FIN or RST
	ending   Ending
	endFrame Frame
	reset    bool
	active   time.Duration // when data, a FIN or an RST last came
	// A closed connection is kept to recognise late duplicates.
	closed bool
	filed  bool // moved to the owner's list of closed connections
}

func newConnection(owner *Assembler, key endpoints) *connection {
	c := &connection{owner: owner, key: key, alarm: never}
	for i, e := range [...]endpoints{key, key.reversed()} {
		d := &c.sides[i]
		d.outlet = outlet{conn: c, src: e.src, dst: e.dst}
		d.flow = newFlow(&d.outlet)
	}
	return c
}

func (c *connection) sidesOf(s *capture.Segment) (sender, peer *side) {
	if s.Src == c.key.src {
		return &c.sides[0], &c.sides[1]
	}
	return &c.sides[1], &c.sides[0]
}

// owns reports whether a segment belongs here and not to a new connection on
// the same ports.
func (c *connection) owns(s *capture.Segment, now time.Duration) bool {
	d, peer := c.sidesOf(s)
	switch {
	case s.Flags&capture.SYN == 0:
		return !hasData(s) || d.owns(s)
	case c.closed || c.ender != nil && s.Flags&capture.ACK == 0:
		// A second capture point whose clock is late repeats a short connection
		// whole. Only hand-made packets, with small numbers, reuse a SYN's.
		return d.hasSYN && s.Seq == d.synSeq && max(s.Seq, s.Ack) > 1<<20 && now-c.active < holeWait
	case d.hasSYN:
		return s.Seq == d.synSeq && (d.synData == 0 || !hasData(s) || d.synData == synData(s))
	case d.located: // a SYN captured late lies just before the data
		distance := d.origin - d.position(s.Seq)
		return distance >= 0 && distance <= 1<<16
	}
	return peer.hasSYN || s.Flags&capture.ACK != 0
}

func hasData(s *capture.Segment) bool { return len(s.Payload) > 0 || s.Missing > 0 }

// fillsHole reports whether the segment is what its stream is waiting for.
func (c *connection) fillsHole(s *capture.Segment) bool {
	d, _ := c.sidesOf(s)
	if len(d.held) == 0 || !hasData(s) {
		return false
	}
	pos := d.position(s.Seq)
	return pos < d.held[0].pos && (!d.anchored || pos+int64(len(s.Payload)) > d.next)
}

// isNews reports whether a segment has data that a closed connection never saw.
func (c *connection) isNews(s *capture.Segment) bool {
	d, _ := c.sidesOf(s)
	return hasData(s) && s.Flags&capture.RST == 0 && (!d.anchored || d.position(s.Seq)+int64(len(s.Payload)+s.Missing) > d.next)
}

func (c *connection) add(s *capture.Segment, frame Frame, now time.Duration) {
	d, peer := c.sidesOf(s)
	d.seen = true
	if s.Flags&capture.RST != 0 { // its payload is a diagnostic, not the stream's
		if distance := d.position(s.Seq) - d.next; !d.anchored || max(distance, -distance) < maxStray {
			c.reset = true
			c.end(d, Reset, frame, now)
		}
		return
	}
	if s.Flags&capture.SYN != 0 {
		d.synchronise(s.Seq)
		d.drain(now)
		if hasData(s) {
			d.synData = synData(s)
		}
	}
	if s.Flags&capture.ACK != 0 {
		if peer.acknowledge(s.Ack) && !peer.hasFIN {
			peer.witness = frame
			// One byte more is a FIN that was not captured.
			if peer.acked-peer.next > 1 && peer.named != nil && c.owner.watcher != nil {
				c.owner.watcher.Behind(peer.named)
			}
		}
	}
	if hasData(s) {
		// What this side is known to have read comes before its answer.
		for peer.holeIsAcknowledged() {
			peer.giveUpHole(Lost, now)
		}
		c.active = now
		d.addData(s, frame, now)
	}
	if s.Flags&capture.FIN != 0 && !d.hasFIN {
		if pos := d.position(s.Seq) + int64(frame.Length); !d.anchored || max(pos-d.highest, d.highest-pos) < maxStray {
			d.hasFIN, d.finPos = true, pos
			d.witness = frame
			c.end(d, Finished, frame, now)
		}
	}
	if d.complete() && peer.complete() {
		c.close(now)
	}
}

func (c *connection) end(by *side, how Ending, at Frame, now time.Duration) {
	c.active = now
	if c.ender == nil {
		c.ender = by
		c.ending, c.endFrame = how, at
		if (how == Finished || how == Reset) && c.delivered && c.owner.watcher != nil {
			c.owner.watcher.Closing(by.stream())
		}
	}
}

func (c *connection) closeDeadline() time.Duration {
	a, b := &c.sides[0], &c.sides[1]
	switch {
	case c.ender == nil:
		return never
	case c.reset:
		return c.active + closeWait
	case a.seen && !a.complete() || b.seen && !b.complete():
		return c.active + halfCloseWait
	}
	return c.active + closeWait
}

// deadline returns when the connection next needs attention.
func (c *connection) deadline(now time.Duration) time.Duration {
	if c.closed {
		return never
	}
	return min(c.sides[0].due(now), c.sides[1].due(now), c.closeDeadline())
}

func (c *connection) expire(now time.Duration) {
	if c.closed {
		return
	}
	c.sides[0].runOut(now)
	c.sides[1].runOut(now)
	if c.closeDeadline() <= now {
		c.close(now)
	}
}

// close delivers what is left, and the ending if there is one.
func (c *connection) close(now time.Duration) {
	if c.closed {
		return
	}
	c.closed = true
	for i := range c.sides {
		c.sides[i].finish(c.ending == Evicted, now)
	}
	c.endSinks()
	if c.delivered && c.ender != nil {
		c.owner.handler.Closed(c.ender.stream(), c.ending, c.endFrame)
	}
}
