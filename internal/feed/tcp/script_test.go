package tcp_test

import (
	"encoding/binary"
	"errors"
	"io"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"commscope/capture"
	"commscope/internal/base/finding"
	"commscope/internal/feed"
	"commscope/internal/feed/tcp"
	"commscope/internal/teach/wire"
)

const (
	syn = capture.SYN
	ack = capture.ACK
	fin = capture.FIN | capture.ACK
	rst = capture.RST | capture.ACK
	psh = capture.PSH | capture.ACK
)

var (
	keepalive = wire.Keepalive()
	holdTimer = wire.Notification(4, 0, nil)
	shutdown  = wire.Notification(6, 2, nil)
	// large is 1,444 bytes of whole messages.
	large = slices.Repeat(keepalive, 76)
)

// A script is a capture under construction, with packets a millisecond apart.
type script struct {
	packets []capture.Packet
	now     time.Time
}

func newScript() *script { return &script{now: time.Unix(1767225600, 0)} }

func (s *script) wait(d time.Duration) { s.now = s.now.Add(d) }

// A tap puts an IP packet behind a link header.
type tap func(ip []byte) capture.Packet

func etherType(ip []byte) []byte {
	if ip[0]>>4 == 6 {
		return wire.U16(0x86dd)
	}
	return wire.U16(0x0800)
}

func mac(n byte) []byte { return []byte{0, 0, 0x5e, 0, 0x53, n} }

func ethernet(from, to byte, vlan int) tap {
	return func(ip []byte) capture.Packet {
		return capture.Packet{Link: capture.Ethernet, Data: slices.Concat(mac(to), mac(from), wire.U16(0x8100), wire.U16(vlan), etherType(ip), ip)}
	}
}

// The packet types and hardware types of a cooked header.
const (
	toHost, otherHost, outgoing = 0, 3, 4
	ether, loopback             = 1, 772
)

func cooked(index uint32, hardware int, packetType, from byte) tap {
	return func(ip []byte) capture.Packet {
		header := slices.Concat(etherType(ip), wire.U16(0), wire.Words(index), wire.U16(hardware), []byte{packetType, 6}, mac(from), wire.U16(0))
		return capture.Packet{Link: 276, Data: append(header, ip...)}
	}
}

func cookedV1(packetType int, from byte) tap {
	return func(ip []byte) capture.Packet {
		return capture.Packet{Link: 113, Data: slices.Concat(wire.U16(packetType), wire.U16(ether), wire.U16(6), mac(from), wire.U16(0), etherType(ip), ip)}
	}
}

func (t tap) in(input, iface int) tap {
	return func(ip []byte) capture.Packet {
		p := t(ip)
		p.Input, p.Interface = input, iface
		return p
	}
}

// forwarded lowers the TTL of an IPv4 packet.
func (t tap) forwarded() tap {
	return func(ip []byte) capture.Packet {
		ip = slices.Clone(ip)
		ip[8]--
		return t(ip)
	}
}

// An end is one side of a connection. Each of its packets is captured at all its taps.
type end struct {
	script   *script
	addr     netip.AddrPort
	peer     *end
	taps     []tap
	seq, ack uint32
	window   int
	options  []byte
}

func (s *script) connection(client, server string, isn uint32) (a, b *end) {
	a = &end{script: s, addr: netip.MustParseAddrPort(client), taps: []tap{ethernet(1, 2, 0)}, seq: isn, ack: ^isn, window: 1000}
	b = &end{script: s, addr: netip.MustParseAddrPort(server), taps: []tap{ethernet(2, 1, 0)}, seq: ^isn, ack: isn, window: 1000}
	a.peer, b.peer = b, a
	return a, b
}

func (s *script) usual() (a, b *end) {
	return s.connection("192.0.2.1:40001", "192.0.2.2:179", 0x12345678+uint32(len(s.packets))<<25)
}

// emit captures a segment, and changes no sequence number.
func (e *end) emit(flags capture.TCPFlags, seq uint32, data []byte) {
	src, dst := e.addr, e.peer.addr
	segment := slices.Concat(wire.U16(int(src.Port())), wire.U16(int(dst.Port())), wire.Words(seq, e.ack),
		[]byte{byte(5+len(e.options)/4) << 4, byte(flags)}, wire.U16(e.window), wire.Words(0), e.options, data)
	header := slices.Concat([]byte{0x45, 0}, wire.U16(20+len(segment)), wire.Words(0), []byte{64, 6, 0, 0})
	if src.Addr().Is6() {
		header = slices.Concat(wire.Words(6<<28), wire.U16(len(segment)), []byte{6, 64})
	}
	s := e.script
	s.wait(time.Millisecond)
	for _, t := range e.taps {
		p := t(slices.Concat(header, src.Addr().AsSlice(), dst.Addr().AsSlice(), segment))
		p.Number, p.Time = len(s.packets)+1, s.now
		s.packets = append(s.packets, p)
	}
}

func (e *end) control(flags capture.TCPFlags) {
	if flags&syn != 0 {
		e.emit(flags, e.seq-1, nil)
		return
	}
	e.emit(flags, e.seq, nil)
}

// lose sends data that the peer does not get.
func (e *end) lose(data []byte) {
	e.emit(psh, e.seq, data)
	e.seq += uint32(len(data))
}

// send sends data that the peer gets and acknowledges.
func (e *end) send(data []byte) {
	e.lose(data)
	e.peer.ack = e.seq
	e.peer.control(ack)
}

func (e *end) handshake() {
	e.control(syn)
	e.peer.control(syn | ack)
	e.control(ack)
}

// establish opens a session with a hold time of 90 seconds.
func (e *end) establish(identifier byte) {
	e.handshake()
	for i, side := range []*end{e, e.peer} {
		open := wire.Open(64496, netip.AddrFrom4([4]byte{192, 0, 2, identifier + byte(i)}))
		binary.BigEndian.PutUint16(open[22:], 90)
		side.send(open)
	}
	e.send(keepalive)
	e.peer.send(keepalive)
}

type replay struct{ rest []capture.Packet }

func (r *replay) Next() (*capture.Packet, error) {
	if len(r.rest) == 0 {
		return nil, io.EOF
	}
	next := &r.rest[0]
	r.rest = r.rest[1:]
	return next, nil
}

func (r *replay) Status() capture.Status { return capture.Status{} }
func (r *replay) Close() error           { return nil }

// A result is the handler that keeps what a source gives.
type result struct {
	streams    []*feed.Stream // in the order of their first messages
	messages   map[*feed.Stream]int
	notices    []feed.Notice
	gaps       []string
	evidence   string
	mostMemory int
}

func (r *result) Message(m *feed.Message) {
	if r.messages[m.Stream] == 0 {
		r.streams = append(r.streams, m.Stream)
	}
	r.messages[m.Stream]++
	r.evidence += m.Evidence
}

func (r *result) Gap(_ *feed.Stream, gap feed.Gap) { r.gaps = append(r.gaps, gap.Text) }
func (r *result) Notice(n feed.Notice)             { r.notices = append(r.notices, n) }
func (r *result) Behind(*feed.Stream)              {}
func (r *result) Closing(*feed.Stream)             {}
func (r *result) Closed(*feed.Stream, string)      {}

func (s *script) run(t testing.TB, options tcp.Options) *result {
	t.Helper()
	return read(t, &replay{s.packets}, options)
}

func read(t testing.TB, packets capture.Source, options tcp.Options) *result {
	t.Helper()
	r, source := &result{messages: map[*feed.Stream]int{}}, tcp.New(packets, options)
	for {
		err := source.Read(r)
		if errors.Is(err, io.EOF) {
			return r
		}
		if err != nil {
			t.Fatal(err)
		}
		if len(r.streams) > 0 {
			r.mostMemory = max(r.mostMemory, source.Status().Memory)
		}
	}
}

// expect checks that the notices have one code, and that each has its part of a text.
func (r *result) expect(t *testing.T, code finding.Code, parts ...string) {
	t.Helper()
	matches := func(n feed.Notice, part string) bool { return n.Code == code && strings.Contains(n.Text, part) }
	if !slices.EqualFunc(r.notices, parts, matches) {
		t.Errorf("got %+v, want %s with %q", r.notices, code, parts)
	}
}
