package reassembly

import (
	"bytes"
	"net/netip"
	"slices"
	"testing"
	"time"

	"commscope/capture"
)

type scenario struct {
	name string
	want string // | is the end of the input
	play func(s *script)
}

func run(t *testing.T, handshake bool, scenarios []scenario) {
	for _, c := range scenarios {
		t.Run(c.name, func(t *testing.T) {
			s := newScript()
			if handshake {
				s.handshake()
			}
			c.play(s)
			s.mark()
			s.Flush()
			s.expect(t, c.want)
			if s.buffered != 0 {
				t.Errorf("%d bytes are still counted", s.buffered)
			}
		})
	}
}

var u50, u60, u70 = update(50), update(60), update(70)

func TestHoles(t *testing.T) {
	hole := func(s *script) { s.send(0, u50); s.send(110, u70) }
	run(t, true, []scenario{
		{"filled", "50 60 70 |", func(s *script) { hole(s); s.send(50, u60) }},
		{"never filled", "50 | lost(60,0) 70", hole},
		{"timed out", "50 lost(60,0) 70 |", func(s *script) { hole(s); s.Tick(holeWait) }},
		{"filled by the next packet, late", "50 60 70 |", func(s *script) { hole(s); s.wait(time.Hour); s.send(50, u60) }},
		{"acknowledged", "50 lost(60,0) 70 |", func(s *script) { hole(s); s.reply(ack, 0, 180); s.Tick(skewWait) }},
		{"answered", "50 lost(60,0) 70 <21 |", func(s *script) { hole(s); s.reply(psh, 0, 180, cease) }},
		{"acknowledged just before it is filled", "50 60 70 |", func(s *script) { hole(s); s.reply(ack, 0, 180); s.send(50, u60) }},
		{"acknowledged long before it is seen", "50 60 |", func(s *script) {
			s.send(0, u50)
			s.reply(ack, 0, 110)
			s.Tick(time.Minute)
			s.send(50, u60)
		}},
		{"the peer lacks it too", "50 60 70 |", func(s *script) { hole(s); s.reply(ack, 0, 50); s.Tick(2 * holeWait); s.send(50, u60) }},
		{"inside a message", "| lost(10,40) 60", func(s *script) { s.send(0, u50[:25]); s.send(35, u50[35:], u60) }},
		{"the first data", "| lost(10,40) 60", func(s *script) { s.send(10, u50[10:], u60) }},
		{"the last data", "50 | lost(60,0)", func(s *script) { s.send(0, u50); s.reply(ack, 0, 110) }},
		{"only a FIN", "50 |", func(s *script) { s.send(0, u50); s.reply(ack, 0, 51) }},
		{"unfinished", "50 | unfinished(0,30)", func(s *script) { s.send(0, u50, u60[:30]) }},
		{"snapped", "50 snapped(30,30) 70 |", func(s *script) {
			cut := s.segment(psh, 0, u50, u60[:30])
			cut.Missing = 30
			s.add(cut)
			s.send(110, u70)
		}},
		{"keep-alive probe", "50 60 |", func(s *script) { s.send(0, u50); s.control(ack, 49, []byte{0}); s.send(50, u60) }},
	})
}

func TestWithoutHandshake(t *testing.T) {
	decoys := carrying(join(keepalive, []byte{1}, marker, marker, []byte{0, 48, 2, 0, 0, 0}, marker[:7]))
	run(t, false, []scenario{
		{"at a message", "19 |", func(s *script) { s.send(0, keepalive) }},
		{"at a malformed message", "24 |", func(s *script) { s.send(0, message(typeUpdate, []byte{9, 9, 9, 9, 9})) }},
		{"at an unknown type", "19 |", func(s *script) { s.send(0, message(77, nil)) }},
		{"inside a message", "midstream(0,20) 60 |", func(s *script) { s.send(30, u50[30:], u60); s.Tick(skewWait) }},
		{"among decoys", "midstream(0,72) 283 |", func(s *script) { s.send(20, decoys[20:], update(283)); s.Tick(skewWait) }},
		{"at a decoy", "midstream(0,65) 60 |", func(s *script) { s.send(27, decoys[27:], u60) }},
		{"a last KEEPALIVE", "midstream(0,20) 19 |", func(s *script) {
			s.send(30, u50[30:], keepalive)
			s.Tick(skewWait)
			s.Tick(time.Second)
		}},
		{"reordered inside a message", "50 60 |", func(s *script) { s.send(30, u50[30:], u60); s.send(0, u50[:30]) }},
		{"reordered between messages", "70 50 60 |", func(s *script) { s.send(110, u70); s.send(0, u50); s.send(0, u50); s.send(50, u60) }},
		{"reordered with a hole", "50 60 |", func(s *script) {
			s.send(80, u60[30:])
			s.send(0, u50)
			s.Tick(time.Second)
			s.send(50, u60[:30])
		}},
		{"late SYN", "50 60 |", func(s *script) { s.send(0, u50); s.control(syn, -1); s.send(50, u60) }},
		{"probe first", "50 |", func(s *script) { s.control(ack, -1, []byte{0}); s.send(0, u50) }},
		{"SYN takes a number", "50 60 |", func(s *script) { s.control(syn, -1, u50); s.send(50, u60) }},
		{"SYN takes no number", "50 60 70 |", func(s *script) { s.control(syn, 0, u50); s.send(110, u70); s.send(50, u60) }},
		{"empty SYN takes no number", "50 60 |", func(s *script) { s.control(syn, 0); s.send(0, u50); s.send(50, u60) }},
		{"SYNs with different data", "50 replaced 60' |", func(s *script) { s.control(syn, 0, u50); s.control(syn, 0, u50); s.control(syn, 0, u60) }},
	})
}

func TestSendersFaults(t *testing.T) {
	badMarker, badLength := slices.Replace(bytes.Clone(u50), 3, 4, 0), join(marker, []byte{0, 18, 4})
	run(t, true, []scenario{
		{"marker", "60 50 19 70 |", func(s *script) { s.send(0, u60, badMarker, keepalive, u70) }},
		{"first marker", "50 19 |", func(s *script) { s.send(0, badMarker); s.send(50, keepalive) }},
		{"length", "19 19 19 |", func(s *script) { s.send(0, keepalive, badLength, keepalive) }},
		{"a few stray bytes", "50 19 60 |", func(s *script) { s.send(0, u50, []byte{1, 2, 3}, u60) }},
		{"once per loss of sync", "50 4096 60 |", func(s *script) {
			s.send(0, u50, make([]byte, 5000))
			s.send(5050, make([]byte, 100))
			s.send(5150, u60)
		}},
		{"unknown type", "19 50 |", func(s *script) { s.send(0, message(200, nil), u50) }},
		{"not BGP", "|", func(s *script) { s.send(0, []byte("GET / HTTP/1.1\r\nHost: router\r\n\r\n")); s.control(rst, 32) }},
		{"short and not BGP", "|", func(s *script) { s.send(0, []byte("help\n")) }},
	})
}

func TestEndings(t *testing.T) {
	both := func(s *script) { s.send(0, u50); s.control(fin, 50); s.reply(fin, 0, 51) }
	run(t, true, []scenario{
		{"no data", "|", func(s *script) { s.control(fin, 0); s.reply(rst, 0, 0) }},
		{"both FINs", "50 finished |", both},
		{"duplicates after the end", "50 finished |", func(s *script) { both(s); both(s) }},
		{"data after one FIN", "50 <21 | finished", func(s *script) {
			s.control(fin, 0, u50)
			s.wait(10 * time.Second)
			s.reply(psh, 0, 51, cease)
		}},
		{"FIN before its data", "50 60 finished |", func(s *script) { s.send(0, u50); s.control(fin, 110); s.reply(fin, 0, 111); s.send(50, u60) }},
		{"NOTIFICATION after RST", "50 21 <reset |", func(s *script) { s.send(0, u50); s.reply(rst, 0, 0); s.send(50, cease); s.Tick(closeWait) }},
		{"data long after RST", "50 <reset 21' |", func(s *script) { s.send(0, u50); s.reply(rst, 0, 0); s.wait(time.Minute); s.send(0, u50, cease) }},
		{"stray RST", "50 |", func(s *script) { s.send(0, u50); s.control(rst, 1<<29) }},
		{"port reuse", "50 replaced 60' |", func(s *script) { s.send(0, u50); s.isn = 77; s.handshake(); s.send(0, u60) }},
		{"reuse with the same numbers", "50 finished 60' |", func(s *script) { both(s); s.handshake(); s.send(0, u60) }},
		{"seen again from a second capture point", "50 replaced 50' finished' |", func(s *script) {
			s.send(0, u50)
			s.isn = 0x9e3779b9
			for range 2 {
				s.handshake()
				both(s)
			}
		}},
		{"reuse without a handshake", "50 replaced 60' |", func(s *script) { s.send(0, u50); s.isn -= 1 << 28; s.send(0, u60) }},
		{"repeated handshake", "50 60 |", func(s *script) { s.send(0, u50); s.handshake(); s.send(0, u50, u60) }},
	})
}

func nthClient(n int) netip.AddrPort {
	return netip.AddrPortFrom(netip.AddrFrom4([4]byte{10, byte(n >> 16), byte(n >> 8), byte(n)}), 40001)
}

func TestFloodIsBounded(t *testing.T) {
	s := newScript()
	s.handshake()
	s.send(0, u50[:30])
	for n := range 5 * maxHandshakes {
		s.client = nthClient(n)
		s.handshake()
	}
	s.client = client
	s.send(30, u50[30:])
	s.expect(t, "50")
	if n := len(s.handshakes.young) + len(s.handshakes.old); n > 2*maxHandshakes || len(s.connections) != 1 {
		t.Errorf("%d handshakes and %d connections", n, len(s.connections))
	}
}

func TestConnectionLimit(t *testing.T) {
	s := newScript()
	for n := range maxConnections + 1 {
		s.client, s.log = nthClient(n), nil
		s.send(0, keepalive)
	}
	s.expect(t, "evicted 19'''")
}

func TestHeldLimit(t *testing.T) {
	var got tally
	s, large := newScript(), update(65535)
	s.Assembler = New(&got)
	s.handshake()
	count := maxHeld/len(large) + 1
	for i := range count {
		s.send((i+1)*len(large), large)
	}
	if got.messages != count || got.gaps != 1 || got.cause != Limit {
		t.Errorf("got %+v", got)
	}
}

func TestGivingUpAHoleSparesTheMessageUnderWay(t *testing.T) {
	const count, size, segment = 3000, 1000, 1447
	var got tally
	s, stream := newScript(), bytes.Repeat(update(size), count)
	s.Assembler = New(&got)
	s.SetLimits(Limits{Buffered: 1 << 20})
	s.handshake()
	for at := size; at < len(stream); at += segment {
		s.send(at, stream[at:min(at+segment, len(stream))])
	}
	if got.messages != count-1 || got.gaps != 1 {
		t.Errorf("got %+v, want all messages but the first, and one gap", got)
	}
}

func TestLongReversal(t *testing.T) {
	const count = 200_000
	var got tally
	s := newScript()
	s.Assembler = New(&got)
	s.handshake()
	for i := count - 1; i >= 0; i-- {
		s.send(i*len(keepalive), keepalive)
	}
	if got.messages != count || got.gaps != 0 {
		t.Errorf("got %+v", got)
	}
}

type tally struct {
	messages, gaps int
	cause          GapCause
}

func (c *tally) Message(*Stream, []byte, []Frame) { c.messages++ }
func (c *tally) Gap(_ *Stream, g Gap)             { c.gaps++; c.cause = g.Cause }
func (c *tally) Closed(*Stream, Ending, Frame)    {}

// transfer returns a function that sends the next 1000 messages, and their size.
func transfer() (func(), int) {
	a, stream := New(&tally{}), bytes.Repeat(update(135), 1000)
	segment := capture.Segment{Src: client, Dst: server, Flags: psh}
	return func() {
		for segment.Payload = range slices.Chunk(stream, 1448) {
			a.Add(&segment)
			segment.Seq += uint32(len(segment.Payload))
		}
	}, len(stream)
}

func TestNoAllocationPerMessage(t *testing.T) {
	next, _ := transfer()
	if allocations := testing.AllocsPerRun(10, next); allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func BenchmarkInOrder(b *testing.B) {
	next, size := transfer()
	b.SetBytes(int64(size))
	b.ReportAllocs()
	for b.Loop() {
		next()
	}
}
