package tcp_test

import (
	"bytes"
	"fmt"
	"net/netip"
	"strings"
	"testing"

	"commscope/internal/base/finding"
	"commscope/internal/feed"
	"commscope/internal/feed/tcp"
)

// A guest knows its protocol by the word "hello", and logs what it gets.
type guest struct {
	log    []string
	memory int
}

func (g *guest) Recognises(payload []byte) bool { return bytes.Contains(payload, []byte("hello")) }

func (g *guest) Open(_, _ netip.AddrPort, fromStart bool) tcp.Reader {
	g.log = append(g.log, fmt.Sprintf("open(%t)", fromStart))
	return g
}

func (g *guest) Bytes(_ feed.Handler, data []byte, _ feed.Frame) {
	g.log = append(g.log, string(bytes.ReplaceAll(data, keepalive, []byte("BGP"))))
}

func (g *guest) Gap(_ feed.Handler, missing int, _ feed.Frame) {
	g.log = append(g.log, fmt.Sprintf("gap(%d)", missing))
}

func (g *guest) End(_ feed.Handler, how string, _ feed.Frame) { g.log = append(g.log, "end("+how+")") }
func (g *guest) Memory() int                                  { return g.memory }

func (e *end) say(words ...string) {
	for _, word := range words {
		e.send([]byte(word))
	}
}

func TestGuest(t *testing.T) {
	for want, play := range map[string]func(a, b *end){
		"": func(a, _ *end) {
			a.handshake()
			a.say("GET /")
		},
		"open(true) hello BGP end(192.0.2.1 closed the connection)": func(a, b *end) {
			a.handshake()
			a.say("hello")
			a.send(keepalive)
			b.send(keepalive)
			a.control(fin)
			b.control(fin)
			a.emit(psh, a.seq-5-19, []byte("hello"))
		},
		"open(true) hel lo ! end()": func(a, _ *end) {
			a.handshake()
			a.say("h", "el", "lo", "!")
		},
		"open(true) one hello end()": func(a, _ *end) {
			a.handshake()
			a.emit(psh, a.seq+3, []byte("hello"))
			a.emit(psh, a.seq, []byte("one"))
		},
		// Some programs that make packets up put data on the SYN, and give the SYN no number.
		"open(true) hello more end()": func(a, _ *end) {
			a.emit(syn, a.seq, []byte("hello"))
			a.seq += 5
			a.say("more")
		},
		"open(false) hello gap(7) more end()": func(a, _ *end) {
			a.say("tail", "hello")
			a.seq += 7
			a.say("more")
		},
		"open(true) hello end(a new connection took its ports) open(true) hello end()": func(a, _ *end) {
			for range 2 {
				a.handshake()
				a.say("hello")
				a.seq += 1 << 28
			}
		},
	} {
		for _, port := range []int{179, 11019} {
			s, g := newScript(), new(guest)
			play(s.connection("192.0.2.1:40001", fmt.Sprint("192.0.2.2:", port), 1<<24))
			got := s.run(t, tcp.Options{Guest: g})
			if log := strings.Join(g.log, " "); log != want || len(got.streams)+len(got.gaps)+len(got.notices) > 0 {
				t.Errorf("port %d: got %q and %+v, want %q", port, log, got, want)
			}
		}
	}
}

func TestGuestIsNotOfferedASession(t *testing.T) {
	s, g := newScript(), new(guest)
	a, _ := s.session()
	a.say("hello")
	if got := s.run(t, tcp.Options{Guest: g}); len(g.log) > 0 || len(got.streams) != 2 {
		t.Errorf("got %q and %d streams", g.log, len(got.streams))
	}
}

func TestGuestCountsAgainstKeep(t *testing.T) {
	s, g := newScript(), &guest{memory: 1500 << 10}
	for n := range 5 {
		a, _ := s.connection(nth(n, 1024), "192.0.2.2:11019", 1)
		a.say("hello")
	}
	s.run(t, tcp.Options{Guest: g, Keep: 4 << 20}).expect(t, finding.Limit, "let go of 3 open connections")
}
