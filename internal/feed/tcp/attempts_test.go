package tcp_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"commscope/internal/base/finding"
	"commscope/internal/feed/tcp"
	"commscope/internal/teach/wire"
)

var (
	md5Option = slices.Concat([]byte{1, 1, 19, 18}, make([]byte, 16))
	aoOption  = slices.Concat([]byte{29, 16}, make([]byte, 14))
)

// knock sends a SYN so many times, two seconds apart. answer follows each.
func (e *end) knock(times int, answer func()) {
	for range times {
		e.control(syn)
		answer()
		e.script.wait(2 * time.Second)
	}
}

func silence() {}

func (s *script) refuse(times int) {
	for range times {
		a, b := s.usual()
		a.knock(1, func() { b.emit(rst, 0, nil) })
	}
}

func (s *script) session() (a, b *end) {
	a, b = s.usual()
	a.establish(1)
	return a, b
}

func (s *script) otherSession() *end {
	a, _ := s.connection("198.51.100.1:40001", "198.51.100.2:179", 7)
	a.establish(1)
	return a
}

func TestAttempts(t *testing.T) {
	for _, c := range []struct {
		name string
		play func(s *script, a, b *end)
		want []string
	}{
		{"one refusal and nothing else", func(s *script, _, _ *end) { s.refuse(1) }, []string{"RST (once)"}},
		{"TCP-AO against an unsigned SYN-ACK", func(_ *script, a, b *end) {
			a.options = aoOption
			a.knock(2, func() { b.control(syn | ack) })
		}, []string{"192.0.2.1 sends TCP-AO and 192.0.2.2 no signature"}},
		{"MD5 against TCP-AO", func(s *script, a, _ *end) {
			back, _ := s.connection("192.0.2.2:40002", "192.0.2.1:179", 9)
			a.options, back.options = md5Option, aoOption
			a.knock(2, func() { back.control(syn) })
		}, []string{"sends a TCP MD5 signature and 192.0.2.2 TCP-AO"}},
		{"the SYN-ACK does not arrive", func(_ *script, a, b *end) { a.knock(4, func() { b.control(syn | ack) }) }, []string{"SYN-ACK 4 times"}},
		{"silence after a hold timer", func(s *script, _, _ *end) {
			old, _ := s.session()
			old.lose(holdTimer)
			a, _ := s.usual()
			a.knock(4, silence)
		}, []string{"4 SYNs"}},

		{"the capture ends after a SYN", func(_ *script, a, _ *end) { a.knock(2, silence) }, nil},
		{"the capture ends after a SYN-ACK", func(_ *script, a, b *end) { a.knock(1, func() { b.control(syn | ack) }) }, nil},
		{"the capture ends before an OPEN", func(_ *script, a, _ *end) { a.handshake() }, nil},
		{"the capture ends after two refusals", func(s *script, _, _ *end) {
			s.otherSession()
			s.refuse(2)
		}, nil},
		{"the capture ends as the peer comes up", func(s *script, _, _ *end) {
			s.refuse(5)
			a, b := s.usual()
			a.control(syn)
			b.control(syn | ack)
		}, nil},
		{"a session follows", func(s *script, a, _ *end) {
			a.knock(6, silence)
			s.refuse(100)
			s.session()
		}, nil},
		{"a session is up the other way", func(s *script, _, _ *end) {
			back, _ := s.connection("192.0.2.2:40002", "192.0.2.1:179", 9)
			back.establish(1)
			s.refuse(10)
		}, nil},
		{"a shutdown has said why", func(s *script, _, _ *end) {
			_, b := s.session()
			b.send(shutdown)
			b.control(rst)
			s.refuse(10)
		}, nil},
		{"only the client's packets are captured", func(_ *script, a, b *end) {
			b.taps = nil
			a.knock(4, silence)
			a.establish(1)
		}, nil},
		{"MD5 on both sides", func(_ *script, a, b *end) {
			a.options, b.options = md5Option, md5Option
			a.establish(1)
		}, nil},
		{"a health check", func(s *script, _, _ *end) {
			for range 5 {
				a, b := s.usual()
				a.handshake()
				a.control(fin)
				b.control(fin)
			}
		}, nil},
		{"the capture lost the server's OPEN", func(_ *script, a, b *end) {
			a.handshake()
			b.seq += uint32(len(wire.Open(1, b.addr.Addr())))
			b.control(fin)
		}, nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := newScript()
			a, b := s.usual()
			c.play(s, a, b)
			s.run(t, tcp.Options{}).expect(t, finding.Failed, c.want...)
		})
	}
}

func nth(n, port int) string { return fmt.Sprintf("10.%d.%d.%d:%d", n>>16, n>>8&255, n&255, port) }

func TestFloodIsOneFinding(t *testing.T) {
	const keep = 4 << 20
	s := newScript()
	up := s.otherSession()
	peer, _ := s.usual()
	peer.knock(3, silence)
	for n := range 20_000 {
		a, b := s.connection(nth(n, 1024), "192.0.2.2:179", uint32(n))
		a.control(syn)
		b.control(syn | ack)
	}
	up.send(keepalive)
	late, _ := s.connection("192.0.2.3:40001", "192.0.2.2:179", 1)
	late.knock(3, silence)
	got := s.run(t, tcp.Options{Keep: keep})
	got.expect(t, finding.Failed, "Attempts of 192.0.2.1 ", "Attempts of 192.0.2.3 ", "20,000 attempts of 10.0.0.0, 10.0.0.1, 10.0.0.2 and others to connect to 192.0.2.2")
	if got.mostMemory > keep || len(got.streams) != 2 {
		t.Errorf("held %d bytes, and gave %d streams", got.mostMemory, len(got.streams))
	}
}

func TestScanIsOneFinding(t *testing.T) {
	s := newScript()
	for n := range 10_000 {
		a, b := s.connection("192.0.2.1:40001", nth(n, 179), uint32(n))
		a.control(syn)
		if n%3 == 0 {
			b.emit(rst, 0, nil)
		}
	}
	s.run(t, tcp.Options{}).expect(t, finding.Failed, "10,000 attempts of 192.0.2.1 to connect to 10.0.0.0")
}

func TestUnrelatedFailuresAreCounted(t *testing.T) {
	s := newScript()
	for n := range 50 {
		a, _ := s.connection(nth(2*n, 1024), nth(2*n+1, 179), 1)
		a.knock(3, silence)
	}
	s.run(t, tcp.Options{}).expect(t, finding.Failed, append(slices.Repeat([]string{"3 SYNs"}, 20), "30 more pairs")...)
}

func TestManyHandshakesAtOnceAreNoFlood(t *testing.T) {
	s := newScript()
	var clients []*end
	for n := range 6000 {
		a, _ := s.connection(nth(n, 1024), "192.0.2.2:179", uint32(n))
		a.control(syn)
		clients = append(clients, a)
	}
	for _, a := range clients {
		a.peer.control(syn | ack)
		a.send(keepalive)
	}
	s.run(t, tcp.Options{}).expect(t, finding.Failed)
}
