package tcp

import (
	"container/list"
	"net/netip"
	"time"

	"commscope/capture"
	"commscope/internal/feed"
)

// echo is how soon the same packet shows again on another interface. TCP takes longer to send one again.
const echo = 100 * time.Millisecond

// An instant is a capture's time in Unix nanoseconds. Zero is never.
type instant int64

func (t instant) since(earlier instant) time.Duration { return time.Duration(t - earlier) }

// A moment is a packet's place in the capture.
type moment struct {
	frame int
	time  instant
}

func (m moment) feedFrame() feed.Frame { return feed.Frame{Number: m.frame, Time: int64(m.time)} }

// A tuple is the two ends of a connection, the lesser first.
type tuple [2]netip.AddrPort

func tupleOf(a, b netip.AddrPort) tuple {
	if a.Compare(b) > 0 {
		return tuple{b, a}
	}
	return tuple{a, b}
}

// A conversation is what the TCP headers of one connection show, from its first
// SYN on. The assembler looks at its bytes, and only once it has some.
type conversation struct {
	ends     tuple
	circuit  int
	twin     *conversation // the next with the same ends, on another link
	hasTwins bool          // before or after it
	entry    *list.Element
	busy     bool // which of the table's lists it is in
	// earlier is what ended the latest session on these ports before its history, if there was one.
	earlier farewell

	history
}

// history is the part of a conversation that starts again when its ports are reused.
type history struct {
	directions [2]direction // by sender
	spots      spots
	port       port
	vantages   vantages
	attempt    attempt

	last       moment
	ended      bool // by a FIN or RST
	wasSession bool // it got further than a client's OPEN
	// stream is the first that it gave, if any.
	stream *feed.Stream
	// examined counts the bytes that might have been the guest's.
	examined int

	// These come from its BGP messages.
	opened   bool
	hold     time.Duration // the least that an OPEN offered, or zero
	farewell farewell
}

// A direction is what one end has sent, and what became of it.
type direction struct {
	started, hasSYN bool
	first           uint32 // the sequence number after the SYN, or the first one seen
	next            uint32 // the furthest that the sender has shown
	spoke           instant
	greeting        greeting

	hasAck bool
	acked  uint32
	stall  stall
}

// farewell is what the NOTIFICATION of a conversation explains.
type farewell uint8

const (
	noFarewell farewell = iota
	timedOut            // a hold timer expired, which says nothing of why
	explained
	collided
	silent // the session ended without one
)

// sender returns the index of the end with that address.
func (c *conversation) sender(src netip.AddrPort) int {
	if src == c.ends[0] {
		return 0
	}
	return 1
}

func (c *conversation) hasData() bool {
	return c.directions[0].spoke != 0 || c.directions[1].spoke != 0
}

// ahead returns how far sequence number a is after b.
func ahead(a, b uint32) int { return int(int32(a - b)) }

func sizeOf(s *capture.Segment) int { return len(s.Payload) + s.Missing }

// opens reports whether a segment is the first of a handshake.
func opens(s *capture.Segment) bool { return s.Flags&(capture.SYN|capture.ACK) == capture.SYN }

// advance takes a segment of the direction, and reports whether it has data that is new.
func (d *direction) advance(s *capture.Segment, now instant) (fresh bool) {
	start := s.Seq
	if s.Flags&capture.SYN != 0 {
		start++
		if d.spoke == 0 {
			d.started, d.hasSYN = false, true
		}
	}
	if !d.started {
		d.started = true
		d.first, d.next = start, start
	}
	end := start + uint32(sizeOf(s))
	further := ahead(end, d.next) > 0
	if further {
		d.next = end
	}
	fresh = sizeOf(s) > 0 && (further || d.spoke == 0)
	if fresh {
		d.spoke = now
	}
	return fresh
}
