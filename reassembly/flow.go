package reassembly

import (
	"bytes"
	"time"
	"unsafe"
)

// A chunk is a segment's payload at its position: its sequence number,
// extended so that it never wraps.
type chunk struct {
	pos     int64
	data    []byte
	missing int // cut off after data
	frame   Frame
}

func (c chunk) end() int64 { return c.pos + int64(len(c.data)+c.missing) }

// cost counts the queue's spare capacity too.
func (c chunk) cost() int { return len(c.data) + 2*int(unsafe.Sizeof(c)) }

func (c chunk) Before(d chunk) bool {
	return c.pos < d.pos || c.pos == d.pos && c.frame.Number < d.frame.Number
}

// nothingAcked lies before every position.
const nothingAcked = -1 << 62

// A flow puts the bytes of one direction in order for its framer.
type flow struct {
	framer framer
	frame  [1]Frame // the framer's argument, kept here so that it needs no allocation

	located  bool  // positions have a reference
	anchored bool  // origin and next are settled
	origin   int64 // the first byte taken
	next     int64 // the byte that the framer needs
	highest  int64 // the end of the furthest data seen
	slack    bool  // the SYN may not have taken a sequence number

	held     queue[chunk] // beyond a hole, or awaiting an anchor
	heldCost int

	acked int64 // the furthest byte that the peer acknowledged

	stirred     time.Duration // when a hole opened or was last being filled
	overtaken   time.Duration // when the peer acknowledged past the hole, or never
	peerLacks   bool          // the peer asked for the hole's first byte
	doubtsSince time.Duration // when the framer's hunt began to wait, or never
}

func newFlow(out *outlet) flow {
	return flow{framer: framer{out: out}, overtaken: never, doubtsSince: never}
}

func (f *flow) position(seq uint32) int64 {
	if !f.located {
		f.located = true
		f.origin, f.next = int64(seq), int64(seq)
		f.highest, f.acked = int64(seq), nothingAcked
	}
	return f.next + int64(int32(seq-uint32(f.next)))
}

func (f *flow) anchor(pos int64) {
	f.anchored = true
	f.origin, f.next = pos, pos
	f.highest = max(f.highest, pos)
	if len(f.held) == 0 {
		f.highest = pos
	}
}

// open anchors the flow after a SYN.
func (f *flow) open(synSeq uint32) {
	f.anchor(f.position(synSeq + 1))
	f.slack, f.framer.state = true, opening
}

func (f *flow) add(c chunk, now time.Duration) {
	earliest := len(f.held) == 0 || c.pos <= f.held[0].pos
	if !f.anchored && earliest && len(c.data) > 1 && startsWithMarker(c.data) {
		f.anchor(c.pos)
	}
	switch {
	case f.anchored && c.pos <= f.next:
		before := f.next
		f.take(c)
		if len(f.held) > 0 && f.next > before {
			f.drain(now)
		}
	default:
		if len(f.held) == 0 || c.end() < f.highest {
			f.stirred = now
		}
		c.data = bytes.Clone(c.data)
		f.held.push(c)
		f.heldCost += c.cost()
	}
	f.highest = max(f.highest, c.end())
	for f.heldCost > maxHeld {
		f.giveUpHole(Limit, now)
	}
}

// take passes on what is new in a chunk that starts at or before next.
func (f *flow) take(c chunk) {
	if f.slack && c.pos == f.next-1 && f.isStart(c.data) {
		f.next--
		f.origin--
	}
	if c.end() <= f.next {
		return
	}
	f.slack = false
	if seen := f.next - c.pos; seen < int64(len(c.data)) {
		f.frame[0] = c.frame
		f.next = c.pos + int64(len(c.data))
		f.framer.write(c.data[seen:], f.frame[:])
	}
	if end := c.end(); end > f.next {
		f.framer.lose(int(end-f.next), Snapped, c.frame)
		f.next = end
	}
}

// isStart reports whether data starts a message, and is not the junk byte of a keep-alive.
func (f *flow) isStart(data []byte) bool {
	if f.framer.out.sink != nil {
		return len(data) > 1
	}
	return len(data) > 0 && data[0] == 0xff
}

// drain takes the held chunks that no hole separates from the stream.
func (f *flow) drain(now time.Duration) {
	f.stirred = now
	for len(f.held) > 0 && f.held[0].pos <= f.next {
		c := f.held.pop()
		f.heldCost -= c.cost()
		f.take(c)
	}
	if !f.holeIsAcknowledged() {
		f.overtaken = never
	}
	f.peerLacks = f.peerLacks && len(f.held) > 0
}

func (f *flow) giveUpHole(cause GapCause, now time.Duration) {
	first := f.held[0]
	if f.anchored {
		f.framer.lose(int(first.pos-f.next), cause, first.frame)
		f.next, f.slack = first.pos, false
	} else {
		f.anchor(first.pos)
	}
	stirred := f.stirred
	f.drain(now)
	f.stirred, f.peerLacks = stirred, false // later holes have waited as long
}

func (f *flow) acknowledge(ack uint32) (advanced bool) {
	pos := f.position(ack)
	advanced = pos > f.acked && pos-f.highest < maxStray
	if advanced {
		f.acked = pos
	}
	if len(f.held) > 0 {
		f.peerLacks = f.acked == f.next && pos == f.next
	}
	return advanced
}

func (f *flow) holeIsAcknowledged() bool { return len(f.held) > 0 && f.acked >= f.held[0].pos }

// deadline notes what the flow now waits for, and returns when to give up.
func (f *flow) deadline(now time.Duration) time.Duration {
	if !f.framer.inDoubt() {
		f.doubtsSince = never
	} else if f.doubtsSince == never {
		f.doubtsSince = now
	}
	if f.holeIsAcknowledged() && f.overtaken == never {
		f.overtaken = now
	}
	return min(f.holeDeadline(), later(f.doubtsSince, huntWait))
}

func (f *flow) holeDeadline() time.Duration {
	switch {
	case len(f.held) == 0:
		return never
	case !f.anchored:
		return f.stirred + skewWait
	case f.overtaken != never:
		return max(f.overtaken, f.stirred) + skewWait
	case f.peerLacks:
		return f.stirred + resendWait
	}
	return f.stirred + holeWait
}

func later(t, wait time.Duration) time.Duration {
	if t == never {
		return never
	}
	return t + wait
}

// expire gives up on whatever was due by now.
func (f *flow) expire(now time.Duration) {
	for f.holeDeadline() <= now {
		f.giveUpHole(Lost, now)
	}
	if later(f.doubtsSince, huntWait) <= now {
		f.framer.settle()
		f.doubtsSince = never
	}
}

// release gives up on every hole.
func (f *flow) release(cause GapCause, now time.Duration) {
	for len(f.held) > 0 {
		f.giveUpHole(cause, now)
	}
}

func (f *flow) memory() int { return f.heldCost + f.framer.memory() }
