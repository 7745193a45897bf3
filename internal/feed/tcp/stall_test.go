package tcp_test

import (
	"strings"
	"testing"
	"time"

	"commscope/internal/base/finding"
	"commscope/internal/feed/tcp"
)

// closeWindow has the end announce a zero window, and answer a probe each second.
func (e *end) closeWindow(seconds int) {
	e.window = 0
	e.control(ack)
	for range seconds {
		e.script.wait(time.Second)
		e.peer.emit(ack, e.ack-1, nil)
		e.control(ack)
	}
}

func (e *end) openWindow() {
	e.window = 1000
	e.control(ack)
}

// resend has the end send what its peer lacks again every ten seconds, while the peer's KEEPALIVEs pass.
func (e *end) resend(data []byte, times int) {
	for range times {
		e.script.wait(10 * time.Second)
		e.emit(psh, e.peer.ack, data)
		e.peer.send(keepalive)
	}
}

func TestStalls(t *testing.T) {
	for _, c := range []struct {
		name           string
		play           func(a, b *end)
		want, evidence string
	}{
		{"a zero window, and the reader's hold timer", func(_, b *end) {
			b.closeWindow(80)
			b.send(holdTimer)
		}, "and then the hold timer expired: 192.0.2.2 announced a zero window for 80 s", "zero window for 80 s (session.stalled)"},
		{"a NOTIFICATION that waited for the window", func(a, b *end) {
			b.closeWindow(70)
			b.openWindow()
			a.send(large)
			a.send(holdTimer)
		}, "zero window for 70 s", "zero window"},
		{"a zero window, and a reset", func(a, b *end) {
			b.closeWindow(40)
			a.control(rst)
		}, "and then the connection was closed", ""},
		{"a zero window to the end of the capture", func(_, b *end) { b.closeWindow(40) }, "zero window for 40 s", ""},
		{"a zero window that outlasts the hold time", func(a, b *end) {
			b.closeWindow(200)
			b.openWindow()
			a.send(large)
		}, "zero window for 90 s", ""},
		{"large segments, and a hold timer", func(a, b *end) {
			a.lose(large)
			a.resend(large, 5)
			b.send(holdTimer)
		}, "a large segment (1444 bytes) 6 times", "(1444 bytes)"},

		{"a slow reader", func(a, b *end) {
			for range 20 {
				b.closeWindow(20)
				b.openWindow()
				a.send(large)
			}
		}, "", ""},
		{"a brief zero window at the end", func(_, b *end) { b.closeWindow(3) }, "", ""},
		{"a zero window before a shutdown", func(_, b *end) {
			b.closeWindow(40)
			b.send(shutdown)
			b.control(fin)
		}, "", ""},
		{"a zero window long before a hold timer", func(a, b *end) {
			b.closeWindow(40)
			b.openWindow()
			a.send(large)
			a.script.wait(90 * time.Second)
			b.send(holdTimer)
		}, "", "the last new data from 192.0.2.1 was captured 90 s earlier"},
		{"a window update that the capture lost", func(a, b *end) {
			b.closeWindow(0)
			a.script.wait(100 * time.Second)
			b.window = 1000
			a.send(keepalive)
		}, "", ""},
		{"segments that only the capture lost", func(a, b *end) {
			for range 9 {
				a.seq += uint32(len(large))
				b.ack = a.seq
				a.script.wait(30 * time.Second)
				a.send(keepalive)
				b.send(keepalive)
			}
		}, "", ""},
		{"ACKs that only the capture lost", func(a, b *end) {
			b.taps = nil
			for range 9 {
				a.send(large)
				a.script.wait(30 * time.Second)
			}
		}, "", ""},
		{"a loss that is repaired", func(a, b *end) {
			a.lose(large)
			a.resend(large, 4)
			b.ack = a.seq
			b.control(ack)
		}, "", ""},
		{"small segments are lost too", func(a, b *end) {
			a.lose(keepalive)
			a.lose(large)
			a.resend(keepalive, 8)
			b.send(holdTimer)
		}, "", "the last new data"},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := newScript()
			a, b := s.usual()
			a.establish(1)
			c.play(a, b)
			got := s.run(t, tcp.Options{})
			if c.want == "" {
				got.expect(t, finding.Stalled)
			} else {
				got.expect(t, finding.Stalled, c.want)
			}
			if !strings.Contains(got.evidence, c.evidence) {
				t.Errorf("the NOTIFICATION has %q, want %q", got.evidence, c.evidence)
			}
		})
	}
}

func TestWindowsThatWereNeverSet(t *testing.T) {
	s := newScript()
	a, b := s.usual()
	a.window, b.window = 0, 0
	a.establish(1)
	for range 10 {
		s.wait(30 * time.Second)
		a.send(keepalive)
		b.send(keepalive)
	}
	a.taps = nil
	for range 10 {
		s.wait(30 * time.Second)
		b.send(keepalive)
	}
	s.run(t, tcp.Options{}).expect(t, finding.Stalled)
}

func TestRepeatedStallsAreCounted(t *testing.T) {
	s := newScript()
	for range 5 {
		a, b := s.usual()
		a.establish(1)
		b.closeWindow(40)
		b.send(holdTimer)
		b.control(rst)
	}
	s.run(t, tcp.Options{}).expect(t, finding.Stalled, "zero window for 40 s", "in the same way 4 more times")
}
