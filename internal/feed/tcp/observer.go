package tcp

import (
	"encoding/binary"
	"net/netip"
	"time"

	"commscope/capture"
	"commscope/internal/feed"
	"commscope/reassembly"
)

// An observer reads what BGP's messages do not say from the packets around
// them: which link and host they belong to, and why a session stalls or fails to start.
type observer struct {
	conversations conversations
	links         links
	hosts         hosts
	stalls        stalls
	attempts      attempts
}

func newObserver(within *limits, numbers *feed.Numbers, notice func(feed.Notice)) *observer {
	o := &observer{
		links:    links{numbers: numbers, byOutlet: map[outlet][]*link{}, byAddress: map[netip.Addr][]*link{}},
		hosts:    hosts{numbers: numbers, byProbe: map[probe]int{}},
		stalls:   stalls{notice: notice},
		attempts: attempts{notice: notice, limits: within, pairs: map[addresses]*pair{}},
	}
	o.conversations = conversations{byEnds: map[tuple]*conversation{}, limits: within, forgets: o.leave}
	return o
}

// observe takes a segment, and sets its Circuit.
func (o *observer) observe(s *capture.Segment, now moment) *conversation {
	c, fits := o.conversations.find(s)
	s.Circuit = c.circuit
	if !fits {
		return c
	}
	from := c.sender(s.Src)
	c.last = now
	if c.stream == nil {
		c.port.note(&s.Place, from)
	}
	if s.Place.Way != capture.UnknownWay {
		o.hosts.observe(c, s, from)
	}
	fresh := false
	if s.Flags&capture.RST == 0 {
		fresh = c.carry(s, from)
	}
	o.attempts.observe(c, s, from, fresh)
	switch {
	case s.Flags&(capture.FIN|capture.RST) != 0:
		c.ended = true
	case !c.ended:
		o.stalls.review(c, c.holdTime(), "")
	}
	o.conversations.touch(c)
	return c
}

// carry takes a segment that is no RST, and reports whether it has new data.
func (c *conversation) carry(s *capture.Segment, from int) (fresh bool) {
	d, peer := &c.directions[from], &c.directions[1-from]
	fresh = d.advance(s, c.last.time)
	d.greeting.take(s)
	d.sent(s, fresh, c.last)
	if s.Flags&capture.ACK != 0 {
		resent := sizeOf(s) > 1 && !fresh
		peer.answered(s, resent, c.last)
	}
	return fresh
}

// leave reports the stalls of a conversation that has ended, or of which no more will be seen.
func (o *observer) leave(c *conversation) {
	outcome := ""
	if c.ended {
		outcome = "the connection was closed"
	}
	o.stalls.review(c, c.longStall(), outcome)
}

// dismiss forgets a conversation that has turned out not to be BGP.
func (o *observer) dismiss(c *conversation) {
	o.attempts.succeed(c)
	o.conversations.remove(c)
}

// closed hears that the assembler has delivered all of a connection, and so any NOTIFICATION.
func (o *observer) closed(s *reassembly.Stream) {
	if c := o.conversations.named(s.Src, s.Dst, s.Circuit); c != nil && c.ended {
		o.leave(c)
	}
}

// isBlocked reports whether a stream's large segments are known not to reach the capture point.
func (o *observer) isBlocked(s *reassembly.Stream) bool {
	c := o.conversations.named(s.Src, s.Dst, s.Circuit)
	if c == nil {
		return false
	}
	stall := &c.directions[c.sender(s.Src)].stall
	return stall.kind == blackHole && stall.reported && stall.sends == 0
}

// describe fills in what the packets show of a connection's link and ends.
func (o *observer) describe(stream *feed.Stream, circuit int) {
	c := o.conversations.named(stream.Src, stream.Dst, circuit)
	if c == nil {
		return
	}
	from := c.sender(stream.Src)
	c.stream = stream
	stream.Link = o.links.of(c)
	stream.Sender.Host, stream.Receiver.Host = o.hosts.of(c, from), o.hosts.of(c, 1-from)
	stream.Resumed = stream.Resumed && !c.directions[from].hasSYN
}

// RFC 4271 sections 4.1, 4.2 and 4.5, RFC 4486 and RFC 9687.
const (
	typeAt, holdTimeAt, codeAt, subcodeAt = 18, 22, 19, 20

	typeOpen, typeNotification = 1, 3

	holdTimerExpired, cease, sendHoldTimerExpired = 4, 6, 8
	collision, hardReset                          = 7, 9
)

// hear takes an OPEN or a NOTIFICATION, and returns what TCP shows of the latter's cause.
func (o *observer) hear(s *reassembly.Stream, message []byte, at instant) (evidence string) {
	c := o.conversations.named(s.Src, s.Dst, s.Circuit)
	switch {
	case c == nil:
	case message[typeAt] == typeOpen && len(message) >= holdTimeAt+2:
		c.opened = true
		hold := time.Duration(binary.BigEndian.Uint16(message[holdTimeAt:])) * time.Second
		if hold > 0 && (c.hold == 0 || hold < c.hold) {
			c.hold = hold
		}
	case message[typeAt] == typeNotification && len(message) > subcodeAt:
		c.farewell = farewellOf(message[codeAt:])
		if c.farewell == timedOut {
			return o.stalls.explainExpiry(c, c.sender(s.Src), at)
		}
	}
	return ""
}

func farewellOf(body []byte) farewell {
	if len(body) >= 4 && body[0] == cease && body[1] == hardReset {
		body = body[2:]
	}
	switch {
	case body[0] == holdTimerExpired, body[0] == sendHoldTimerExpired:
		return timedOut
	case body[0] == cease && body[1] == collision:
		return collided
	}
	return explained
}

// finish reports what the end of the input leaves standing.
func (o *observer) finish(now instant, sawBGP bool) {
	for c := range o.conversations.all {
		o.leave(c)
	}
	o.stalls.finish()
	o.attempts.report(review{conversations: &o.conversations, now: now, final: true, sawBGP: sawBGP})
}

func (o *observer) memory() int {
	conversations := o.conversations.busy.Len() + o.conversations.quiet.Len()
	return conversations*conversationCost + len(o.attempts.pairs)*pairCost + o.links.ends*linkEndCost
}
