package tcp

import (
	"bytes"
	"time"

	"commscope/capture"
	"commscope/reassembly"
)

const (
	// lookaheadWait allows for a delayed ACK.
	lookaheadWait     = 250 * time.Millisecond
	lookaheadSegments = 64
	lookaheadBytes    = 1 << 20
)

// lookahead passes segments to the assembler in order. A stream never changes
// once it has delivered, and one packet cannot show whether a host takes a
// connection or forwards it. So where a cooked capture starts in mid-session,
// the first data, and all behind it, waits for the answer.
type lookahead struct {
	assembler *reassembly.Assembler
	waiting   []waitingSegment
	size      int
}

type waitingSegment struct {
	segment capture.Segment
	// awaits is the conversation that has yet to be seen in both directions, or nil.
	awaits *conversation
}

func (c *conversation) isTwoWay() bool { return c.directions[0].started && c.directions[1].started }

func (l *lookahead) add(s *capture.Segment, awaits *conversation) {
	if awaits == nil && len(l.waiting) == 0 {
		l.assembler.Add(s)
		return
	}
	kept := *s
	kept.Payload = bytes.Clone(s.Payload)
	l.waiting = append(l.waiting, waitingSegment{kept, awaits})
	l.size += len(s.Payload)
	l.releaseDue(s.Time)
}

func (l *lookahead) releaseDue(now time.Time) {
	for len(l.waiting) > 0 && l.isDue(&l.waiting[0], now) {
		l.release()
	}
}

func (l *lookahead) isDue(first *waitingSegment, now time.Time) bool {
	full := len(l.waiting) > lookaheadSegments || l.size > lookaheadBytes
	return full || first.awaits == nil || first.awaits.isTwoWay() || now.Sub(first.segment.Time).Abs() > lookaheadWait
}

func (l *lookahead) release() {
	first := &l.waiting[0]
	l.assembler.Add(&first.segment)
	l.size -= len(first.segment.Payload)
	*first = waitingSegment{}
	l.waiting = l.waiting[1:]
}

func (l *lookahead) flush() {
	for len(l.waiting) > 0 {
		l.release()
	}
}
