package tcp

import (
	"net/netip"

	"commscope/capture"
	"commscope/internal/feed"
)

// An attempt is the handshake of one conversation.
type attempt struct {
	stage  stage
	client int // the index of the end that connects
	// crowded is set while it is counted in a flood, and in no pair.
	crowded bool
	// These are the latest times, by which a packet seen twice counts once.
	asked, answered, refused instant
}

type stage uint8

const (
	unobserved stage = iota // no SYN was seen
	asking
	connected
	concluded // it became a session, or was closed
)

// addresses are the two of a pair, the lesser first.
type addresses [2]netip.Addr

func (c *conversation) addresses() addresses { return addresses{c.ends[0].Addr(), c.ends[1].Addr()} }

// A pair is two addresses whose attempts have led to no session so far.
type pair struct {
	addresses  addresses
	tries      [2]tries // by client
	signatures [2]capture.Signature
	first      moment
	last       instant
	// waited counts the reviews of a live capture that have found it failing.
	waited   int
	reported bool
}

// tries counts what one address tried with another.
type tries struct {
	attempts      int
	syns, answers int // SYN and SYN-ACK packets
	refused       int // by an RST
	dropped       int // accepted, and closed without an OPEN
	port          uint16
}

func (p *pair) attempts() int { return p.tries[0].attempts + p.tries[1].attempts }
func (p *pair) syns() int     { return p.tries[0].syns + p.tries[1].syns }

// attempts follows handshakes. A session between two addresses wipes their record clean.
type attempts struct {
	notice func(feed.Notice)
	limits *limits
	pairs  map[addresses]*pair
	crowds []*crowd
	listed int // findings so far
	// unlisted counts the failing pairs past mostListed.
	unlisted int
}

// observe takes a segment of the end with that index, after its direction has.
func (a *attempts) observe(c *conversation, s *capture.Segment, from int, fresh bool) {
	try := &c.attempt
	switch {
	case try.stage == concluded:
	case opens(s) && !c.hasData():
		a.ask(c, s, from)
	case try.stage == asking:
		a.hear(c, s, from)
	}
	if fresh && c.isSession(s, from) {
		a.succeed(c)
	}
	if try.stage == connected && s.Flags&(capture.FIN|capture.RST) != 0 {
		a.close(c, s, from)
	}
}

// isSession reports whether new data shows more than a client's OPEN to a server that stays silent.
func (c *conversation) isSession(s *capture.Segment, from int) bool {
	try := &c.attempt
	if c.wasSession || try.stage == unobserved || from != try.client {
		return true
	}
	server := &c.directions[1-from]
	serverSpoke := server.started && ahead(s.Ack, server.first) > 1
	const smallestOpen = 29
	return serverSpoke || !server.started && ahead(s.Seq, c.directions[from].first) >= smallestOpen
}

func (a *attempts) ask(c *conversation, s *capture.Segment, from int) {
	try := &c.attempt
	first := try.stage == unobserved
	again := try.stage == asking && from == try.client && c.last.time.since(try.asked) > echo
	if !first && !again {
		return
	}
	try.stage, try.client = asking, from
	try.asked = c.last.time
	if first && a.joinFlood(c) {
		return
	}
	a.leaveFlood(c)
	p := a.pairOf(c)
	if first || p.tries[from].attempts == 0 {
		p.tries[from].attempts++
	}
	p.tries[from].syns++
	p.tries[from].port = s.Dst.Port()
	p.note(from, s.Signature)
}

// hear takes what follows a SYN.
func (a *attempts) hear(c *conversation, s *capture.Segment, from int) {
	try, now := &c.attempt, c.last.time
	reset := s.Flags&capture.RST != 0
	if !reset && s.Flags&capture.SYN == 0 {
		try.stage = connected
		a.connect(c)
		return
	}
	if reset && from != try.client {
		a.leaveFlood(c)
	}
	p := a.pairs[c.addresses()]
	switch {
	case p == nil || from == try.client:
	case reset && try.refused < try.asked:
		try.refused = now
		p.tries[try.client].refused++
	case !reset && now.since(try.answered) > echo:
		try.answered = now
		p.tries[try.client].answers++
		p.note(from, s.Signature)
		p.last = max(p.last, now)
	}
}

func (p *pair) note(end int, signature capture.Signature) {
	if signature != capture.UnknownSignature {
		p.signatures[end] = signature
	}
}

// connect forgets all that a whole handshake disproves.
func (a *attempts) connect(c *conversation) {
	p := a.pairs[c.addresses()]
	switch {
	case p == nil:
		a.pardon(c)
	case p.tries[0].dropped+p.tries[1].dropped == 0:
		delete(a.pairs, p.addresses)
	default:
		for i, t := range p.tries {
			p.tries[i] = tries{attempts: t.dropped, syns: t.dropped, dropped: t.dropped, port: t.port}
		}
		p.signatures = [2]capture.Signature{}
	}
}

// close counts a server that hangs up before it has sent a byte.
func (a *attempts) close(c *conversation, s *capture.Segment, from int) {
	c.attempt.stage = concluded
	server := &c.directions[from]
	if from == c.attempt.client || !server.hasSYN || s.Seq != server.first {
		return
	}
	t := &a.pairOf(c).tries[c.attempt.client]
	t.attempts++
	t.syns++
	t.dropped++
	t.port = s.Src.Port()
}

func (a *attempts) succeed(c *conversation) {
	if c.attempt.stage == unobserved {
		a.pardon(c)
	}
	c.attempt.stage, c.wasSession = concluded, true
	if len(a.pairs) > 0 {
		delete(a.pairs, c.addresses())
	}
}

func (a *attempts) pairOf(c *conversation) *pair {
	p := a.pairs[c.addresses()]
	if p == nil {
		if len(a.pairs) >= a.limits.pairs {
			a.sweep()
		}
		p = &pair{addresses: c.addresses(), first: c.last}
		a.pairs[p.addresses] = p
	}
	p.last = max(p.last, c.last.time)
	return p
}
