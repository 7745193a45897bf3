package record

import (
	"cmp"
	"net/netip"

	"commscope/dissect"
	"commscope/internal/feed"
)

// PeeringSize estimates the bytes of a Peering with its streams and its place in maps.
const PeeringSize = 1 << 10

// Shared is what the feeds of one run have in common.
type Shared struct {
	feed.Numbers
	// Keep is the memory that the run's sources may hold, in bytes; zero sets no bound.
	Keep int
}

// MostPeerings bounds those of a BMP feed, and those of all MRT files together.
func (s *Shared) MostPeerings() int {
	const most = 1 << 15
	if s.Keep == 0 {
		return most
	}
	return min(most, s.Keep/8/PeeringSize+1)
}

// End is what is known of one end of a Peering.
type End struct {
	Addr netip.AddrPort
	feed.Party
}

// Addressed reports whether the end's address is known.
func (e End) Addressed() bool { return e.Addr.Addr().IsValid() && !e.Addr.Addr().IsUnspecified() }

// with returns e with all that newer knows.
func (e End) with(newer End) End {
	if newer.Addressed() || !e.Addressed() {
		e.Addr = netip.AddrPortFrom(newer.Addr.Addr(), cmp.Or(newer.Addr.Port(), e.Addr.Port()))
	}
	e.AS = cmp.Or(newer.AS, e.AS)
	e.ID = cmp.Or(newer.ID, e.ID)
	e.Name = cmp.Or(newer.Name, e.Name)
	e.Host = cmp.Or(newer.Host, e.Host)
	return e
}

// A Peering is the router that writes a feed and one of its peers. Records name
// no connection, so it works out which session each message belongs to.
type Peering struct {
	// Local is the writer. Change the ends only through Learn.
	Local, Peer End

	pattern feed.Stream
	numbers *feed.Numbers
	// rival is a second connection that opens while current is established.
	current, rival *session
}

// NewPeering returns a Peering whose streams have the Format and Instance of pattern.
func NewPeering(pattern feed.Stream, local, peer End, numbers *feed.Numbers) *Peering {
	if peer.Addr.Addr().Is6() && peer.Addr.Addr().IsLinkLocalUnicast() {
		pattern.Link = numbers.Link()
	}
	return &Peering{Local: local, Peer: peer, pattern: pattern, numbers: numbers}
}

type session struct {
	resumed    bool
	connection int
	stage      sessionStage
	streams    []stream
}

type sessionStage uint8

const (
	opening sessionStage = iota
	// busy is established, to judge by its UPDATEs; confirmed is so by the feed's word.
	busy
	confirmed
	// notified has ended by a NOTIFICATION, which the feed may tell again.
	notified
)

type stream struct {
	*feed.Stream
	// outdated is set if more has been learned of the ends since the Stream was made.
	outdated bool
	// unbroken is set if a message has come since the last Gap.
	unbroken bool
}

// Learn adds to what is known of the ends.
func (p *Peering) Learn(local, peer End) {
	local, peer = p.Local.with(local), p.Peer.with(peer)
	if local == p.Local && peer == p.Peer {
		return
	}
	p.Local, p.Peer = local, peer
	for _, s := range []*session{p.current, p.rival} {
		for i := range s.all() {
			s.streams[i].outdated = true
		}
	}
}

func (s *session) all() []stream {
	if s == nil {
		return nil
	}
	return s.streams
}

// Active reports whether the peering has a session that is not closed.
func (p *Peering) Active() bool { return p.current != nil }

// Counted reports whether the peering has a session that has not ended, and of which a message was given.
func (p *Peering) Counted() bool {
	return len(p.current.all()) > 0 && !p.Notified() || p.pattern.Resumed
}

// Confirmed reports whether the feed has said that the session is up.
func (p *Peering) Confirmed() bool { return p.current != nil && p.current.stage == confirmed }

// Notified reports whether a NOTIFICATION has ended a session that is not closed.
func (p *Peering) Notified() bool { return p.current != nil && p.current.stage == notified }

// Give passes a whole message on, in the stream that it belongs to.
func (p *Peering) Give(h feed.Handler, m *feed.Message, view feed.View, outbound bool) {
	kind := typeOf(m.Data)
	if kind == dissect.TypeOpen {
		p.pattern.Resumed = false
	}
	if kind == dissect.TypeNotification {
		p.notify(h, m, outbound)
		return
	}
	if p.Notified() && (kind == dissect.TypeOpen || Announces(m.Data)) {
		p.Down(h, byNotification)
	}
	if kind == dissect.TypeOpen && p.current != nil && p.current.stage != opening {
		p.send(h, &p.rival, m, view, outbound)
		return
	}
	// A feed that does not say when sessions come up shows it only by their traffic.
	if p.rival != nil && p.current.stage == busy {
		p.Down(h, Replaced)
	}
	p.send(h, &p.current, m, view, outbound)
	if kind == dissect.TypeUpdate && p.current.stage == opening {
		p.current.stage = busy
	}
}

// GiveAll is Give for each message in data. It reports false if there is none, or bytes are left over.
func (p *Peering) GiveAll(h feed.Handler, m *feed.Message, data []byte, view feed.View, outbound bool) bool {
	for {
		m.Data, data = CutMessage(data)
		if m.Data == nil {
			return false
		}
		p.Give(h, m, view, outbound)
		if len(data) == 0 {
			return true
		}
	}
}

// Replaced is how a session ends that the feed gives no other end for.
const Replaced = "a new session took its place"

const byNotification = "a NOTIFICATION ended it"

// Recall passes on an OPEN that the feed quotes when the session is up.
func (p *Peering) Recall(h feed.Handler, m *feed.Message, view feed.View, outbound bool) {
	p.send(h, &p.current, m, view, outbound)
}

func (p *Peering) notify(h feed.Handler, m *feed.Message, outbound bool) {
	// RFC 4271 section 4.5 and RFC 4486.
	const openError, stateError, cease, rejected, collision = 2, 5, 6, 5, 7
	c := Cursor{Rest: m.Data[BGPHeaderSize:]}
	code, subcode := c.U8(), c.U8()
	refusal := code == openError || code == stateError || code == cease && subcode == rejected
	if code == cease && subcode == collision || refusal && p.rival != nil {
		p.send(h, &p.rival, m, feed.Wire, outbound)
		p.rival.close(h, "it was a second connection")
		p.rival = nil
		return
	}
	p.Farewell(h, m, outbound)
}

// Farewell passes on the NOTIFICATION that ended the session.
func (p *Peering) Farewell(h feed.Handler, m *feed.Message, outbound bool) {
	p.send(h, &p.current, m, feed.Wire, outbound)
	p.current.stage = notified
	h.Closing(m.Stream)
}

// send passes a message on in the session at place, which it starts if need be.
func (p *Peering) send(h feed.Handler, place **session, m *feed.Message, view feed.View, outbound bool) {
	if *place == nil {
		*place = new(session)
	}
	s := p.streamIn(*place, view, outbound)
	s.unbroken = true
	m.Stream = s.Stream
	h.Message(m)
}

func (p *Peering) streamIn(s *session, view feed.View, outbound bool) *stream {
	for i := range s.streams {
		known := &s.streams[i]
		if known.View != view || known.Outbound != outbound {
			continue
		}
		if known.outdated {
			*known = p.newStream(s, view, outbound)
		}
		return known
	}
	// Numbers go by first message, and a session may be confirmed before that.
	if len(s.streams) == 0 {
		s.connection = p.numbers.Connection()
		// Only its first session can be one that was given before.
		s.resumed, p.pattern.Resumed = p.pattern.Resumed, false
	}
	s.streams = append(s.streams, p.newStream(s, view, outbound))
	return &s.streams[len(s.streams)-1]
}

func (p *Peering) newStream(in *session, view feed.View, outbound bool) stream {
	from, to := inFamily(p.Peer, p.Local), inFamily(p.Local, p.Peer)
	if outbound {
		from, to = to, from
	}
	s := p.pattern
	s.ID = p.numbers.Stream()
	s.Connection, s.Resumed = in.connection, in.resumed
	s.View, s.Outbound = view, outbound
	s.Src, s.Sender = from.Addr, from.Party
	s.Dst, s.Receiver = to.Addr, to.Party
	return stream{Stream: &s}
}

// inFamily gives an end without an address the unspecified one of the other end's family.
func inFamily(e, other End) End {
	if e.Addressed() {
		return e
	}
	none := netip.IPv4Unspecified()
	if other.Addressed() && other.Addr.Addr().Is6() {
		none = netip.IPv6Unspecified()
	}
	e.Addr = netip.AddrPortFrom(none, e.Addr.Port())
	return e
}

// Up says that a session has become established.
func (p *Peering) Up(h feed.Handler) {
	switch {
	case p.Notified():
		p.Down(h, byNotification)
	case p.rival != nil:
		p.Down(h, Replaced)
	}
	if p.current == nil {
		p.current = new(session)
	}
	p.current.stage = confirmed
}

// Down ends the session. A second connection that was opening takes its place.
func (p *Peering) Down(h feed.Handler, how string) {
	p.current.close(h, how)
	p.current, p.rival = p.rival, nil
	p.pattern.Resumed = false
}

// Failed ends a connection that was still opening, and no other.
func (p *Peering) Failed(h feed.Handler, how string) {
	switch {
	case p.rival != nil:
		p.rival.close(h, how)
		p.rival = nil
	case p.Notified() || p.current != nil && p.current.stage == opening:
		p.Down(h, how)
	}
}

// Leave ends all that the feed will tell of a peering whose session may well go on.
func (p *Peering) Leave(h feed.Handler, how string) {
	p.Doubt(h)
	for p.current != nil {
		p.Down(h, how)
	}
}

func (s *session) close(h feed.Handler, how string) {
	if len(s.all()) > 0 {
		h.Closing(s.streams[0].Stream)
		h.Closed(s.streams[0].Stream, how)
	}
}

// Doubt says that the session's routes may have changed unseen, until its next message.
func (p *Peering) Doubt(h feed.Handler) {
	for _, s := range p.current.all() {
		h.Behind(s.Stream)
	}
}

// Lose says that some of the session's messages may be missing. It reports whether that was news.
func (p *Peering) Lose(h feed.Handler, gap feed.Gap) (told bool) {
	for i := range p.current.all() {
		if s := &p.current.streams[i]; s.unbroken {
			s.unbroken = false
			h.Gap(s.Stream, gap)
			told = true
		}
	}
	return told
}
