package workload

import (
	"bytes"
	"iter"
	"net/netip"
	"slices"

	"commscope/internal/teach/wire"
)

// These are large inputs that are legitimate and awkward: each makes one part of the program's memory grow.

var hub = netip.MustParseAddrPort("192.0.2.2:179")

// neighbour is one session into the hub.
type neighbour struct {
	session int
	addr    netip.AddrPort
	as      uint32
}

var upstream = neighbour{0, netip.MustParseAddrPort("192.0.2.1:40001"), upstreamAS}

func (n neighbour) sends(data []byte) Burst {
	return Burst{Session: n.session, Data: data, Sender: n.addr, Receiver: hub}
}

func (n neighbour) replies(data []byte) Burst {
	b := n.sends(data)
	b.Reply = true
	return b
}

// talk is the session's OPENs and KEEPALIVEs, and then one message.
func (n neighbour) talk(message []byte) []Burst {
	return []Burst{
		n.sends(wire.Open(n.as, n.addr.Addr())), n.replies(wire.Open(routerAS, hub.Addr())),
		n.sends(wire.Keepalive()), n.replies(wire.Keepalive()), n.sends(message),
	}
}

// each yields the bursts of count parts.
func each(count int, part func(i int) []Burst) iter.Seq[Burst] {
	return func(yield func(Burst) bool) {
		for i := range count {
			for _, b := range part(i) {
				if !yield(b) {
					return
				}
			}
		}
	}
}

// oneSession is count messages from one neighbour.
func oneSession(count int, message func(i int) []byte) iter.Seq[Burst] {
	const perBurst = 200
	return each((count+perBurst-1)/perBurst, func(part int) []Burst {
		var data []byte
		for i := part * perBurst; i < min((part+1)*perBurst, count); i++ {
			data = append(data, message(i)...)
		}
		if part == 0 {
			return upstream.talk(data)
		}
		return []Burst{upstream.sends(data)}
	})
}

func address(number int) netip.Addr { return netip.AddrFrom4([4]byte(wire.Words(uint32(number)))) }

// announce returns an UPDATE for the nth /24 from 11.0.0.0 on.
func announce(n int, path []uint32, attribute []byte) []byte {
	prefix := netip.PrefixFrom(address(11<<24+n<<8), 24)
	return wire.Update{Announce: []netip.Prefix{prefix}, Path: path, Attributes: [][]byte{attribute}}.Bytes()
}

func standard(values ...uint32) []byte {
	return wire.Attribute(wire.OptionalTransitive, 8, wire.Words(values...))
}

// Dense is UPDATEs of 800 host routes each.
func Dense(updates int) iter.Seq[Burst] {
	return oneSession(updates, func(i int) []byte {
		u := wire.Update{Path: []uint32{upstreamAS}}
		for k := range 800 {
			u.Announce = append(u.Announce, netip.PrefixFrom(address(11<<24+i*1000+k), 32))
		}
		return u.Bytes()
	})
}

// Wide is UPDATEs that each have a wide community of their own, of about 4,000 bytes.
func Wide(updates int) iter.Seq[Burst] {
	const container, wideType, transitive, targets, asList = 34, 1, 3, 1, 1
	tlv := func(kind byte, value []byte) []byte { return slices.Concat([]byte{kind}, wire.U16(len(value)), value) }
	var ases []byte
	for as := range uint32(979) {
		ases = append(ases, wire.Words(1+as)...)
	}
	return oneSession(updates, func(i int) []byte {
		body := append(wire.Words(uint32(i), upstreamAS, upstreamAS), tlv(targets, tlv(asList, ases))...)
		value := slices.Concat(wire.U16(wideType), []byte{transitive, 0}, wire.U16(len(body)), body)
		return announce(i, []uint32{upstreamAS}, wire.Attribute(wire.OptionalTransitive, container, value))
	})
}

// FlappingRoute is the prefix of FlappingPath.
const FlappingRoute = "11.0.1.0/24"

// FlappingPath is UPDATEs for one prefix, each with a new AS path.
func FlappingPath(updates int) iter.Seq[Burst] {
	return oneSession(updates, func(i int) []byte {
		return announce(1, []uint32{upstreamAS, 100_000 + uint32(i)}, standard(1, 2, 3))
	})
}

// Sessions is neighbours that each send one route and stay up.
func Sessions(count int) iter.Seq[Burst] {
	return each(count, func(i int) []Burst {
		n := neighbour{i, netip.AddrPortFrom(address(10<<24+1+i), 40001), 100_000 + uint32(i)}
		return n.talk(announce(i, []uint32{n.as}, standard(1)))
	})
}

// Reconnects is sessions of one neighbour, each reset after one route.
func Reconnects(count int) iter.Seq[Burst] {
	return each(count, func(i int) []Burst {
		n := neighbour{i, netip.AddrPortFrom(upstream.addr.Addr(), uint16(1024+i%60_000)), upstreamAS}
		reset := n.replies(nil)
		reset.Reset = true
		return append(n.talk(announce(1, []uint32{n.as}, standard(1))), reset)
	})
}

// BehindAHole is count KEEPALIVEs after bytes that the capture lost. It has no acknowledgements
// to show that the loss is its own, so they are buffered until the wait for those bytes ends.
func BehindAHole(count int) iter.Seq[Burst] {
	const perBurst = 10_000
	return each(1+count/perBurst, func(part int) []Burst {
		if part == 0 {
			bursts := upstream.talk(wire.Keepalive())
			bursts[len(bursts)-1].Lost = true
			return bursts
		}
		b := upstream.sends(bytes.Repeat(wire.Keepalive(), perBurst))
		b.OneWay = true
		return []Burst{b}
	})
}
