//go:build live

package livetest

import (
	"net/netip"
	"slices"
	"testing"

	"commscope/internal/dev/netlab"
	"commscope/internal/teach/wire"
)

// A speaker plays both ends of an eBGP session, for tests that must decide when
// each message is sent.
type speaker struct {
	*netlab.Session
	t    *testing.T
	sent []string
}

// speak opens a session with four messages.
func speak(t *testing.T, link *netlab.Link, a, b netip.Addr) *speaker {
	t.Helper()
	session, err := link.Dial(a, b)
	must(t, err)
	s := &speaker{Session: session, t: t}
	t.Cleanup(func() { _, _ = s.A.Close(), s.B.Close() }) // the link may be gone
	must(t, netlab.Send(t.Context(), netlab.Unpaced,
		netlab.Turn{From: s.A, Data: wire.Open(64496, link.A.Addr)}, netlab.Turn{From: s.B, Data: wire.Open(64500, link.B.Addr)},
		netlab.Turn{From: s.A, Data: wire.Keepalive()}, netlab.Turn{From: s.B, Data: wire.Keepalive()},
	))
	return s
}

func speakIPv4(t *testing.T, link *netlab.Link) *speaker {
	t.Helper()
	return speak(t, link, link.A.Addr, link.B.Addr)
}

// route returns the nth host route of the benchmarking range, 198.18.0.0/15.
func route(n int) netip.Prefix {
	return netip.PrefixFrom(netip.AddrFrom4([4]byte{198, 18 + byte(n>>16), byte(n >> 8), byte(n)}), 32)
}

func update(n int, attributes ...[]byte) []byte {
	return wire.Update{Announce: []netip.Prefix{route(n)}, Path: []uint32{64496}, Attributes: attributes}.Bytes()
}

// announce sends an UPDATE for each of the next routes, and returns the last.
func (s *speaker) announce(routes int) string {
	s.t.Helper()
	var data []byte
	for range routes {
		data = append(data, update(len(s.sent))...)
		s.sent = append(s.sent, route(len(s.sent)).String())
	}
	must(s.t, netlab.Send(s.t.Context(), netlab.Gigabit, netlab.Turn{From: s.A, Data: data}))
	return s.sent[len(s.sent)-1]
}

// expect checks that the lines of dump --json announce just what was sent.
func (s *speaker) expect(lines string) {
	s.t.Helper()
	if got := announced(s.t, lines); !slices.Equal(got, s.sent) {
		s.t.Errorf("got %d routes, want the %d that were sent, in order", len(got), len(s.sent))
	}
}
