package tcp

import (
	"bytes"
	"encoding/binary"
	"net/netip"

	"commscope/capture"
	"commscope/internal/feed"
	"commscope/reassembly"
)

// A Guest is another protocol that carries BGP messages over TCP, and is known by its content on any port.
type Guest interface {
	// Recognises reports whether a payload, from anywhere in a stream, shows the
	// protocol. It sees all traffic that is not BGP, so it must be quick.
	Recognises(payload []byte) bool
	// Open starts on a direction that was recognised. fromStart says that the
	// first Bytes are the first of the stream.
	Open(src, dst netip.AddrPort, fromStart bool) Reader
}

// A Reader takes one direction of a guest's connection.
type Reader interface {
	// Bytes receives the stream in order, each byte once. data is valid during the call.
	Bytes(h feed.Handler, data []byte, at feed.Frame)
	// Gap stands for bytes that never came. The Source raises no finding for them.
	Gap(h feed.Handler, missing int, at feed.Frame)
	// End comes once and last. how is as in Handler.Closed, or empty if the input ended first.
	End(h feed.Handler, how string, at feed.Frame)
	// Memory returns the bytes that the reader holds, which count against Options.Keep.
	Memory() int
}

// mostExamined is how much of a stream on a BGP port is offered to the guest, unless an OPEN comes first.
const mostExamined = 256 << 10

var marker = bytes.Repeat([]byte{0xff}, markerSize)

// A way is one direction of a connection.
type way struct{ src, dst netip.AddrPort }

// guests finds the guest's connections, and has the assembler divert them.
type guests struct {
	guest   Guest
	queue   *lookahead
	relay   *relay
	claimed map[way]bool
	// ports has those of the guest's listeners, as far as a hint needs them.
	ports map[uint16]bool
	// openings has room for one direction under each hash, so that other traffic costs no memory.
	openings [1024]opening
}

// An opening is a direction whose SYN was seen, with its first bytes while those are too few to tell.
type opening struct {
	way   way
	first uint32
	size  int
	bytes [128]byte
}

func (g *guests) openingOf(w way) *opening {
	const oddMultiplier = 0x9e3779b1
	src, dst := w.src.Addr().As16(), w.dst.Addr().As16()
	hash := uint32(w.src.Port())<<16 | uint32(w.dst.Port())
	hash = hash*oddMultiplier + binary.BigEndian.Uint32(src[12:])
	hash = hash*oddMultiplier + binary.BigEndian.Uint32(dst[12:])
	return &g.openings[hash*oddMultiplier>>22]
}

// follow takes a segment if its connection is the guest's already.
func (g *guests) follow(s *capture.Segment) (taken bool) {
	w := way{s.Src, s.Dst}
	if s.Flags&capture.SYN != 0 {
		if o := g.openingOf(w); o.way != w || o.first != s.Seq+1 {
			*o = opening{way: w, first: s.Seq + 1}
		}
	}
	switch {
	case len(g.claimed) == 0:
		return false
	case g.claimed[w]:
	case !g.claimed[way{s.Dst, s.Src}]:
		return false
	case g.offer(s):
		return true
	}
	g.queue.add(s, nil)
	return true
}

// offer takes a segment if the guest recognises it.
func (g *guests) offer(s *capture.Segment) (taken bool) {
	if len(s.Payload) == 0 || s.Flags&capture.RST != 0 || bytes.HasPrefix(s.Payload, marker) {
		return false
	}
	w, start := way{s.Src, s.Dst}, s.Seq
	if s.Flags&capture.SYN != 0 {
		start++
	}
	o := g.openingOf(w)
	if o.way != w {
		return g.guest.Recognises(s.Payload) && g.claim(s, start, nil)
	}
	offset := ahead(start, o.first)
	earlier := o.bytes[:o.size]
	switch {
	case g.guest.Recognises(s.Payload):
	case offset >= 0 && offset < o.size: // sent again
		return false
	case offset != o.size:
		o.way = way{}
		return false
	default:
		added := copy(o.bytes[o.size:], s.Payload)
		o.size += added
		if offset == 0 || !g.guest.Recognises(o.bytes[:o.size]) {
			if added < len(s.Payload) {
				o.way = way{}
			}
			return false
		}
	}
	o.way = way{}
	if offset < 0 || offset > mostAhead {
		return g.claim(s, start, nil)
	}
	return g.claim(s, o.first, earlier[:len(earlier):len(earlier)])
}

// claim diverts a segment's direction from a sequence number on. earlier has the bytes
// from there that were passed over; it is nil unless that is the start of the stream.
func (g *guests) claim(s *capture.Segment, from uint32, earlier []byte) bool {
	g.queue.flush()
	w, assembler := way{s.Src, s.Dst}, g.queue.assembler
	s.Circuit = 0
	sink := &guestSink{guests: g, way: w}
	if !assembler.Divert(s, from, sink) {
		return true
	}
	sink.reader = g.guest.Open(s.Src, s.Dst, earlier != nil)
	g.claimed[w] = true
	g.ports[s.Src.Port()], g.ports[s.Dst.Port()] = true, true
	if len(earlier) > 0 {
		head := *s
		head.Seq, head.Flags = from, capture.PSH
		head.Payload, head.Missing = earlier, 0
		assembler.Add(&head)
	}
	assembler.Add(s)
	return true
}

// guestSink hands one direction from the assembler to the guest's reader.
type guestSink struct {
	*guests
	way    way
	reader Reader
}

func (s *guestSink) Bytes(data []byte, at reassembly.Frame) {
	s.reader.Bytes(s.relay.forGuest(), data, at)
}

func (s *guestSink) Gap(missing int, cause reassembly.GapCause, at reassembly.Frame) {
	if cause == reassembly.Limit {
		s.relay.losses.streams++
	}
	s.reader.Gap(s.relay.forGuest(), missing, at)
}

func (s *guestSink) End(by netip.AddrPort, how reassembly.Ending, at reassembly.Frame) {
	delete(s.claimed, s.way)
	if !by.IsValid() {
		s.reader.End(s.relay.forGuest(), "", s.relay.now.feedFrame())
		return
	}
	if how == reassembly.Evicted {
		s.relay.losses.connections++
	}
	s.reader.End(s.relay.forGuest(), endingText(by, how), at)
}

func (s *guestSink) Memory() int { return s.reader.Memory() }

// counter is the handler that a guest gets. It counts the guest's messages among the source's.
type counter struct {
	feed.Handler
	messages int
}

func (c *counter) Message(m *feed.Message) {
	c.messages++
	c.Handler.Message(m)
}
