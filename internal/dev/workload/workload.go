// Package workload makes the traffic of a full routing table, for benchmarks.
package workload

import (
	"iter"
	"math/rand/v2"
	"net/netip"
	"slices"

	"commscope/internal/teach/wire"
)

// Shape describes one router that receives a table from AS 64496 and passes it
// on to AS 64510. Each UPDATE has 1 to 3 prefixes, 3 to 6 ASes, and up to 15
// standard, 2 extended and 4 large communities.
type Shape struct {
	// Updates counts both the way in and the way out.
	Updates int
	// Pairs is how many such pairs of sessions share the UPDATEs.
	Pairs int
	// LeakEvery says which routes keep a non-transitive value: each is a suspected
	// leak on the way in and a proven one on the way out.
	LeakEvery int
}

// FullTable is the reference workload.
var FullTable = Shape{Updates: 1_000_000, Pairs: 1, LeakEvery: 1000}

// Messages returns how many messages the shape has, with its OPENs and KEEPALIVEs.
func (s Shape) Messages() int { return s.Updates + 8*s.Pairs }

// Leaks returns how many proven leaks it has. There are as many suspected ones.
func (s Shape) Leaks() int { return s.Updates / 2 / s.LeakEvery }

// Burst is bytes that one end of a session sends at once.
type Burst struct {
	// Session is even for a way in, and odd for a way out.
	Session int
	// Reply is set for the end that receives the routes.
	Reply bool
	Data  []byte
	// Reset ends the connection after the data.
	Reset bool
	// Lost leaves the data out of the capture. OneWay leaves out its acknowledgement, and sends it at 10 Gbit/s.
	Lost, OneWay bool
	// Sender and Receiver, on a session's first burst, replace the addresses of Ends.
	Sender, Receiver netip.AddrPort
}

// Ends returns the addresses of a session's sender of routes and its receiver.
func Ends(session int) (sender, receiver netip.Addr) {
	host := func(n byte) netip.Addr { return netip.AddrFrom4([4]byte{198, 18 + byte(session>>8), byte(session), n}) }
	return host(1), host(2)
}

const (
	upstreamAS, routerAS, downstreamAS = 64496, 64500, 64510
	burstUpdates                       = 500
)

// Bursts yields the traffic in order. It is the same on every run.
func (s Shape) Bursts() iter.Seq[Burst] {
	return func(yield func(Burst) bool) {
		for session := range 2 * s.Pairs {
			for _, b := range greetings(session) {
				if !yield(b) {
					return
				}
			}
		}
		t := table{random: rand.New(rand.NewPCG(7, 7)), network: 1 << 16}
		for route := 0; route < s.Updates/2; {
			pair := route / burstUpdates % s.Pairs
			in, out := Burst{Session: 2 * pair}, Burst{Session: 2*pair + 1}
			for end := min(route+burstUpdates, s.Updates/2); route < end; route++ {
				u := t.next((route+1)%s.LeakEvery == 0)
				in.Data = append(in.Data, u.Bytes()...)
				u.Path = slices.Insert(u.Path, 0, routerAS)
				out.Data = append(out.Data, u.Bytes()...)
			}
			if !yield(in) || !yield(out) {
				return
			}
		}
	}
}

func greetings(session int) []Burst {
	router := netip.MustParseAddr("192.0.2.102")
	sender, receiver := Ends(session)
	first, second := wire.Open(upstreamAS, sender), wire.Open(routerAS, router)
	if session%2 == 1 {
		first, second = second, wire.Open(downstreamAS, receiver)
	}
	return []Burst{
		{Session: session, Data: first}, {Session: session, Reply: true, Data: second},
		{Session: session, Data: wire.Keepalive()}, {Session: session, Reply: true, Data: wire.Keepalive()},
	}
}

type table struct {
	random  *rand.Rand
	network uint32 // the next /24
}

func (t *table) next(leaks bool) wire.Update {
	r, u := t.random, wire.Update{Path: []uint32{upstreamAS}}
	for range 1 + r.IntN(3) {
		u.Announce = append(u.Announce, netip.PrefixFrom(netip.AddrFrom4([4]byte(wire.Words(t.network<<8))), 24))
		t.network++
	}
	for range 2 + r.IntN(3) {
		u.Path = append(u.Path, 1+r.Uint32N(23000))
	}
	standard := t.distinct(15, func() []byte { return wire.Words((1+r.Uint32N(399))<<16 | r.Uint32N(200)) })
	extended := t.distinct(2, func() []byte { return wire.Words(2<<16|(1+r.Uint32N(99)), r.Uint32N(50)) })
	large := t.distinct(4, func() []byte { return wire.Words(1+r.Uint32N(99), r.Uint32N(10), r.Uint32N(40)) })
	if leaks {
		const tenGigabits = 0x4e9502f9
		extended = append(extended, wire.Words(0x4004<<16|upstreamAS, tenGigabits))
	}
	for i, values := range [][][]byte{standard, extended, large} {
		if len(values) > 0 {
			u.Attributes = append(u.Attributes, wire.Attribute(wire.OptionalTransitive, 8<<i, values...))
		}
	}
	return u
}

func (t *table) distinct(most int, value func() []byte) (values [][]byte) {
	for range t.random.IntN(most + 1) {
		if v := value(); !slices.ContainsFunc(values, func(other []byte) bool { return slices.Equal(v, other) }) {
			values = append(values, v)
		}
	}
	return values
}
