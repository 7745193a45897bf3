package export

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"net/netip"
	"time"

	"commscope/dissect"
	"commscope/internal/feed"
	"commscope/internal/judge/session"
	"commscope/internal/store"
)

// A feed's messages came without a TCP connection, and often without OPENs or
// with some that do not describe how the router encoded them. Each session gets
// a made-up link, whose OPENs let any reader decode its messages.

// linkKey keeps apart the views that were never on a wire. The others are the two directions of one link.
type linkKey struct {
	connection int
	view       feed.View
}

type link struct {
	// streams and opens have first what the feed's own router sent.
	streams [2]feed.Stream
	opens   [2]*dissect.Open
	// pathIDs has the families in which each side sends path identifiers.
	pathIDs [2]dissect.FamilySet
	// settled is set once a message has followed the OPENs, or done without.
	settled bool
}

const bgpPort = 179

func (s *Selection) addRecord(row *store.Row) error {
	c, at := row.Context, time.Unix(0, row.Frame().Time)
	key, side := linkKey{c.Stream.Connection, c.Stream.View}, sideOf(c.Stream)
	if key.view.Sent() {
		key.view = feed.Wire
	}
	isOpen := c.SenderOpen != nil && c.SenderOpen.N == row.N
	l := s.links[key]
	if l == nil || !l.takes(side, c.Options, isOpen) {
		l = s.newLink(c, side, l)
		s.links[key] = l
	}
	switch {
	case isOpen:
		l.opens[side] = &c.SenderOpen.Open
	case !l.settled:
		l.settled = true
		if err := s.greet(l, c, side, at); err != nil {
			return err
		}
	}
	return s.w.Message(&l.streams[side], at, row.Data)
}

func sideOf(stream *feed.Stream) int {
	if stream.Outbound {
		return 0
	}
	return 1
}

// takes reports whether a message can go on the link, and be read as it was.
func (l *link) takes(side int, options dissect.Options, isOpen bool) bool {
	from, to := l.opens[side], l.opens[1-side]
	switch {
	case isOpen:
		return from == nil && !l.settled
	case from == nil && to == nil:
		return true
	}
	return describe(from, to, options)
}

// describe reports whether two OPENs agree on just that wire format.
func describe(from, to *dissect.Open, options dissect.Options) bool {
	if from == nil || to == nil {
		return false
	}
	fourOctetAS := from.FourOctetAS && to.FourOctetAS
	return fourOctetAS != options.TwoOctetAS && from.AddPathSend&to.AddPathReceive == options.AddPath
}

// newLink makes a link, in place of an earlier one unless that is nil.
func (s *Selection) newLink(c *session.Context, side int, earlier *link) *link {
	const firstPort, ports = 1024, 64512
	var ends [2]netip.AddrPort
	sender, receiver := addresses(c)
	ends[side], ends[1-side] = netip.AddrPortFrom(sender, bgpPort), netip.AddrPortFrom(receiver, bgpPort)
	ends[1] = netip.AddrPortFrom(ends[1].Addr(), uint16(firstPort+s.linksMade%ports))
	s.linksMade++
	pathIDs := [2]dissect.FamilySet{c.Options.AddPath, c.Options.AddPath}
	if earlier != nil {
		pathIDs[1-side] = earlier.pathIDs[1-side]
	}
	// The numbers are negative, so that none is that of a real connection.
	return &link{pathIDs: pathIDs, streams: [2]feed.Stream{
		{Connection: -s.linksMade, Src: ends[0], Dst: ends[1]},
		{Connection: -s.linksMade, Src: ends[1], Dst: ends[0]},
	}}
}

// addresses returns those of the two ends, or stand-ins where the feed has none.
func addresses(c *session.Context) (sender, receiver netip.Addr) {
	stream := c.Stream
	sender, receiver = stream.Src.Addr(), stream.Dst.Addr()
	if sender.IsUnspecified() {
		sender = standIn(sender, stream.Sender, receiver)
	}
	if receiver.IsUnspecified() {
		receiver = standIn(receiver, stream.Receiver, sender)
	}
	return sender, receiver
}

// standIn is the party's identifier, or else an address for documentation that is the same for all ends of its host.
func standIn(unspecified netip.Addr, party feed.Party, other netip.Addr) netip.Addr {
	last := byte(254 - party.Host%128)
	addr := netip.AddrFrom4([4]byte{192, 0, 2, last})
	if unspecified.Is6() {
		addr = netip.AddrFrom16([16]byte{0x20, 0x01, 0x0d, 0xb8, 14: 0xff, 15: last})
	} else if party.ID.Is4() && !party.ID.IsUnspecified() {
		addr = party.ID
	}
	if addr == other {
		return addr.Prev()
	}
	return addr
}

// greet writes the link's OPENs: the real ones if they describe the messages, or else made-up ones.
func (s *Selection) greet(l *link, c *session.Context, side int, at time.Time) error {
	if l.opens[side] != nil {
		return nil
	}
	for i, open := range l.greetings(c, side) {
		from := (side + i) % 2
		l.opens[from] = &open.Open
		if err := s.w.Message(&l.streams[from], at, open.Data); err != nil {
			return err
		}
	}
	return nil
}

// greetings returns the OPEN of the sender and that of the receiver, or none where it would have to guess an AS.
func (l *link) greetings(c *session.Context, side int) []*session.Greeting {
	stream := &l.streams[side]
	sender := dissect.Open{AS: c.Sender.AS, ID: identifier(c.Sender, stream.Src.Addr())}
	receiver := dissect.Open{AS: c.Receiver.AS, ID: identifier(c.Receiver, stream.Dst.Addr())}
	switch view := c.Stream.View; {
	case !view.Sent():
		// A router's own state crossed no boundary. An identifier of its own keeps
		// this link from seeming to replace the real session.
		const privateAS = 64512
		sender.AS = cmp.Or(sender.AS, receiver.AS, privateAS)
		receiver.AS = sender.AS
		peer := &sender
		if c.Stream.Outbound {
			peer = &receiver
		}
		peer.ID = netip.AddrFrom4([4]byte{3: byte(view)})
	case c.SenderOpen != nil && c.ReceiverOpen != nil && describe(&c.SenderOpen.Open, &c.ReceiverOpen.Open, c.Options):
		return []*session.Greeting{c.SenderOpen, c.ReceiverOpen}
	case c.Sender.ASFrom == session.Missing || c.Receiver.ASFrom == session.Missing:
		return nil
	}
	sender.AddPathSend, sender.AddPathReceive = l.pathIDs[side], l.pathIDs[1-side]
	receiver.AddPathSend, receiver.AddPathReceive = l.pathIDs[1-side], l.pathIDs[side]
	sender.FourOctetAS, receiver.FourOctetAS = !c.Options.TwoOctetAS, !c.Options.TwoOctetAS
	return []*session.Greeting{madeUp(sender), madeUp(receiver)}
}

func identifier(speaker session.Speaker, addr netip.Addr) netip.Addr {
	if speaker.ID.Is4() && !speaker.ID.IsUnspecified() {
		return speaker.ID
	}
	whole := addr.As16()
	return netip.AddrFrom4([4]byte(whole[12:]))
}

// madeUp returns an OPEN (RFC 4271 section 4.2) that says what open does, and offers extended messages.
func madeUp(open dissect.Open) *session.Greeting {
	const (
		version, asTrans, capabilitiesParameter = 4, 23456, 2
		extendedMessage, fourOctetAS, addPath   = 6, 65, 69
		receive, send                           = 1, 2
	)
	open.ExtendedMessage = true
	capabilities := []byte{extendedMessage, 0}
	if open.FourOctetAS {
		capabilities = binary.BigEndian.AppendUint32(append(capabilities, fourOctetAS, 4), open.AS)
	}
	var families []byte
	for family := range (open.AddPathSend | open.AddPathReceive).All() {
		offer := uint32(family) << 8
		if open.AddPathSend&family.Set() != 0 {
			offer |= send
		}
		if open.AddPathReceive&family.Set() != 0 {
			offer |= receive
		}
		families = binary.BigEndian.AppendUint32(families, offer)
	}
	if families != nil {
		capabilities = append(capabilities, addPath, byte(len(families)))
		capabilities = append(capabilities, families...)
	}
	shortAS := open.AS
	if shortAS > 0xffff {
		shortAS = asTrans
	}
	const lengthAt = 16
	data := append(bytes.Repeat([]byte{0xff}, lengthAt), 0, 0, byte(dissect.TypeOpen), version)
	data = binary.BigEndian.AppendUint16(data, uint16(shortAS))
	data = binary.BigEndian.AppendUint16(data, open.HoldTime)
	data = append(data, open.ID.AsSlice()...)
	data = append(data, byte(2+len(capabilities)), capabilitiesParameter, byte(len(capabilities)))
	data = append(data, capabilities...)
	binary.BigEndian.PutUint16(data[lengthAt:], uint16(len(data)))
	return &session.Greeting{Open: open, Data: data}
}
