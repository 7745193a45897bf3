package tcp_test

import (
	"runtime"
	"strings"
	"testing"
	"time"

	"commscope/capture"
	"commscope/internal/base/finding"
	"commscope/internal/feed"
	"commscope/internal/feed/tcp"
	"commscope/internal/teach/wire"
)

func TestSessionsThatComeBackAreMarked(t *testing.T) {
	const sessions = 1000
	s := newScript()
	var clients []*end
	for n := range sessions {
		a, _ := s.connection(nth(n, 1024), "192.0.2.2:179", 1)
		a.establish(1)
		clients = append(clients, a)
	}
	for _, a := range clients {
		a.send(keepalive)
	}
	got := s.run(t, tcp.Options{Keep: 2 << 20})
	got.expect(t, finding.Limit, "open connections, the least active")
	fresh, messages := map[int]bool{}, 0
	for stream, count := range got.messages {
		messages += count
		if !stream.Resumed {
			fresh[stream.Connection] = true
		}
	}
	if len(fresh) != sessions || messages != 5*sessions || len(got.gaps) > 0 {
		t.Errorf("got %d sessions, %d messages and %d gaps", len(fresh), messages, len(got.gaps))
	}
}

func TestSessionOutlivesItsBuffer(t *testing.T) {
	const sessions = 100
	s, message := newScript(), wire.RawUpdate(make([]byte, 60_000), nil, nil)
	var clients []*end
	for n := range sessions {
		a, _ := s.connection(nth(n, 1024), "192.0.2.2:179", 1)
		a.send(keepalive)
		a.send(message[:50_000])
		clients = append(clients, a)
	}
	for _, a := range clients {
		a.send(message[50_000:])
		a.send(large)
	}
	got := s.run(t, tcp.Options{Keep: 4 << 20})
	got.expect(t, finding.Limit, "gave up waiting for the rest of a message")
	whole := 0
	for _, count := range got.messages {
		whole += count - 77
	}
	if len(got.streams) != sessions || whole == 0 || whole+len(got.gaps) != sessions || !strings.Contains(got.gaps[0], "given up") {
		t.Errorf("got %d streams, %d whole messages and the gaps %q", len(got.streams), whole, got.gaps)
	}
}

// discard is a handler that keeps nothing.
type discard struct{ result }

func (*discard) Message(*feed.Message)      {}
func (*discard) Gap(*feed.Stream, feed.Gap) {}

func heap() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

func TestKeepBoundsTheHeap(t *testing.T) {
	const keep = 4 << 20
	for name, play := range map[string]func(a, b *end){
		"sessions": func(a, _ *end) { a.establish(1) },
		"unfinished": func(a, _ *end) {
			a.lose(append(wire.Keepalive(), wire.RawUpdate(make([]byte, 4000), nil, nil)[:3000]...))
		},
		"flood": func(a, _ *end) { a.control(syn) },
		"reconnect": func(a, b *end) {
			a.establish(1)
			b.control(rst)
		},
	} {
		s := newScript()
		for n := range 6000 {
			play(s.connection(nth(n, 1024), "192.0.2.2:179", 1))
		}
		before := heap()
		source, h := tcp.New(&replay{s.packets}, tcp.Options{Keep: keep}), new(discard)
		for range s.packets {
			if err := source.Read(h); err != nil {
				t.Fatal(err)
			}
		}
		used, told := heap()-before, source.Status().Memory
		if used > keep || told > keep || told < used/2 {
			t.Errorf("%s: holds %d bytes and tells of %d, within %d", name, used, told, keep)
		}
		runtime.KeepAlive(s)
	}
}

// FuzzHeaders plays any sequence of TCP headers on a few ports and links.
func FuzzHeaders(f *testing.F) {
	f.Add([]byte("\x00\x02\x00\x00\x01\x12\x00\x00\x00\x18\x11\x01\x05\x18\x24\x09\x08\x18\x3f\x40\x01\x14\x00\x00"))
	payloads := [][]byte{nil, keepalive, large, holdTimer, []byte("hello"), {0}, large[:30], wire.Message(1)}
	f.Fuzz(func(t *testing.T, steps []byte) {
		s := newScript()
		var ends []*end
		for n := range 8 {
			a, b := s.connection("[fe80::1]:40001", []string{"[fe80::2]:179", "[fe80::2]:80"}[n/6], uint32(n)<<(n*4))
			link := atServer(uint32(n%4), byte(n%3)).in(n%2, 0)
			a.taps, b.taps = link[0], link[1]
			ends = append(ends, a, b)
		}
		for ; len(steps) >= 4; steps = steps[4:] {
			e, data := ends[steps[0]%16], payloads[steps[2]%8]
			e.window = int(steps[0] >> 7)
			s.wait(time.Duration(int8(steps[3])) * time.Second)
			e.emit(capture.TCPFlags(steps[1]), e.seq+uint32(int8(steps[2])>>4), data)
			if steps[0]&0x10 != 0 {
				e.seq += uint32(len(data))
			}
			if steps[0]&0x20 != 0 {
				e.peer.ack = e.seq
			}
		}
		g := new(guest)
		got := s.run(t, tcp.Options{Guest: g, Keep: 1})
		log := strings.Join(g.log, " ")
		if strings.Count(log, "open(") != strings.Count(log, "end(") {
			t.Errorf("the guest got %q", log)
		}
		ids := map[int]bool{}
		for _, stream := range got.streams {
			ids[stream.ID] = true
		}
		if len(ids) != len(got.streams) {
			t.Errorf("%d streams have %d numbers", len(got.streams), len(ids))
		}
	})
}
