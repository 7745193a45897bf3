package tcp

import (
	"time"

	"commscope/capture"
)

const (
	// largeSegment is more than a KEEPALIVE or an OPEN, and about what every IPv4 path must carry.
	largeSegment = 512
	// usualHold stands in where no OPEN gives a hold time.
	usualHold = 180 * time.Second
	// settling is how long an acknowledgement may take on a healthy path.
	settling = time.Second
)

type stallKind uint8

const (
	flowing    stallKind = iota
	zeroWindow           // the receiver takes nothing
	blackHole            // much was sent, and nothing of it is acknowledged; that alone is no fault
)

// A stall is a time in which one direction makes no progress.
type stall struct {
	episode
	// genuine is set once the receiver's window has been open, or the sender has probed it.
	// Programs that make packets up may leave every window zero.
	genuine bool
	// past is the latest episode that lasted and then ended.
	past *episode
}

type episode struct {
	kind     stallKind
	reported bool
	began    moment
	last     instant // of the latest sign that it goes on

	// The rest is for a black hole.
	size        int     // of the segment that is sent again
	sends       int     // of that segment
	sentAt      instant // the latest time of that
	smallLost   bool    // a small segment was sent again too
	senderHeard bool    // the sender's small segments still come
	signs       int     // that the receiver gets those: its ACKs and new data
	resends     int     // by the receiver, which shows that it does not get them
}

// begin starts an episode, and keeps the one that ends if it can explain a hold timer.
func (s *stall) begin(kind stallKind, now moment) {
	if s.kind != flowing && s.last.since(s.began.time) >= settling && s.isProven(1) {
		past := s.episode
		past.last = now.time
		s.past = &past
	}
	s.episode = episode{kind: kind, began: now, last: now.time}
}

// isProven reports whether the episode shows its cause, given so many signs that small segments pass.
func (e *episode) isProven(signs int) bool {
	if e.kind != blackHole {
		return e.kind == zeroWindow
	}
	// Before the narrow link the large segment shows again and again; behind it, never.
	largeLost := e.sends >= 3 || e.sends == 0 && e.senderHeard
	// A sender whose own interface drops the segment puts every ACK on it, and sends nothing small.
	smallLost := e.smallLost || e.senderHeard && e.resends >= 2
	return largeLost && !smallLost && e.signs >= signs
}

// sent takes a segment of the direction's sender, after advance.
func (d *direction) sent(s *capture.Segment, fresh bool, now moment) {
	stall, size := &d.stall, sizeOf(s)
	if stall.kind == zeroWindow {
		if !fresh || size == 1 {
			isProbe := size > 0 || s.Seq != d.next
			stall.genuine = stall.genuine || isProbe
			return
		}
		stall.begin(flowing, now)
	}
	if stall.kind == flowing && d.isOwed() {
		stall.begin(blackHole, now)
	}
	if stall.kind != blackHole {
		return
	}
	settled := now.time.since(stall.began.time) >= settling
	offset := ahead(d.acked, s.Seq)
	switch {
	case offset < 0 || offset >= size: // not the first byte that is owed
		stall.senderHeard = stall.senderHeard || settled && size < largeSegment
	case size < largeSegment:
		stall.smallLost = stall.smallLost || settled
	case now.time.since(stall.sentAt) > echo:
		stall.sends++
		stall.size, stall.sentAt = size, now.time
	}
}

// isOwed reports whether a large segment's worth awaits its acknowledgement.
func (d *direction) isOwed() bool {
	return d.started && d.hasAck && ahead(d.next, d.acked) >= largeSegment
}

// answered takes a segment of the direction's receiver. resent says that it repeats data.
func (d *direction) answered(s *capture.Segment, resent bool, now moment) {
	stall, progress := &d.stall, ahead(s.Ack, d.acked)
	if d.hasAck && progress < 0 {
		return
	}
	if !d.hasAck || progress > 0 || stall.kind == zeroWindow && s.Window > 0 {
		d.hasAck, d.acked = true, s.Ack
		stall.begin(flowing, now)
	}
	stall.genuine = stall.genuine || s.Window > 0
	switch {
	case s.Window == 0 && s.Flags&capture.SYN == 0:
		if stall.kind != zeroWindow {
			stall.begin(zeroWindow, now)
		}
		stall.last = now.time
	case stall.kind == flowing && d.isOwed():
		stall.begin(blackHole, now)
	case stall.kind != blackHole || now.time.since(stall.last) <= echo:
	case resent:
		stall.resends++
		stall.last = now.time
	case now.time.since(stall.began.time) >= settling:
		stall.signs++
		stall.last = now.time
	}
}

func (c *conversation) holdTime() time.Duration {
	if c.hold == 0 {
		return usualHold
	}
	return c.hold
}

// longStall is how long a stall must have lasted to be what ended a session or
// its capture: long enough to hold up a KEEPALIVE, and more than a busy router's pause.
func (c *conversation) longStall() time.Duration {
	return min(max(c.holdTime()/3, 2*time.Second), 30*time.Second)
}

// lasting returns the direction's stall if it is proven and has lasted so long, or nil.
func (d *direction) lasting(least time.Duration, signs int, now instant) *episode {
	s := &d.stall
	if s.kind == flowing || now.since(s.began.time) < least {
		return nil
	}
	// One zero window may be followed by an update that the capture lost.
	if s.kind == zeroWindow && !s.genuine || s.last == s.began.time && signs > 1 || !s.isProven(signs) {
		return nil
	}
	s.last = now
	return &s.episode
}

// beforeExpiry returns the stall that explains a hold timer that has just expired, or nil.
func (c *conversation) beforeExpiry(d *direction, now instant) *episode {
	if e := d.lasting(settling, 1, now); e != nil {
		return e
	}
	// The NOTIFICATION may itself have waited for the stall to end.
	least := c.longStall()
	if c.hold == 0 {
		least = 3 * time.Second // the shortest hold time
	}
	past := d.stall.past
	if past != nil && past.last.since(past.began.time) >= least && now.since(past.last) <= c.longStall() {
		return past
	}
	return nil
}
