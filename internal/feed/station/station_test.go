package station

import (
	"bytes"
	"io"
	"net"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"commscope/internal/dev/feedtest"
	"commscope/internal/dev/pipetest"
	"commscope/internal/feed"
	"commscope/internal/feed/merge"
	"commscope/internal/teach/wire"
)

// patience bounds every wait; only a failing test uses it up.
const patience = time.Minute

var route = feedtest.Peer{Addr: "192.0.2.1", AS: 64496}.Monitor(pipetest.Update("+203.0.113.0/24 64496"))

// rig is a station on loopback, and what it has given.
type rig struct {
	*feedtest.Transcript
	t       *testing.T
	station *Station
	source  feed.Source
}

func newRig(t *testing.T, from ...netip.Prefix) *rig {
	t.Helper()
	s, err := Listen(netip.MustParseAddrPort("127.0.0.1:0"), from)
	if err != nil {
		t.Fatal(err)
	}
	inputs := &merge.Inputs{Packets: s}
	t.Cleanup(func() {
		if err := inputs.Close(); err != nil {
			t.Error(err)
		}
	})
	return &rig{feedtest.NewTranscript(t), t, s, inputs.Source(merge.Options{})}
}

// connect makes a router, which sends its data in the background.
func (r *rig) connect(data ...[]byte) net.Conn {
	r.t.Helper()
	socket, err := net.Dial("tcp", r.station.Addr().String())
	if err != nil {
		r.t.Fatal(err)
	}
	r.t.Cleanup(func() { _ = socket.Close() })
	go func() { _, _ = socket.Write(slices.Concat(data...)) }() // the station may hang up
	return socket
}

func (r *rig) await(what string, done func() bool) {
	r.t.Helper()
	for deadline := time.Now().Add(patience); !done(); {
		err := r.source.Read(r)
		if err != nil && err != feed.ErrIdle || time.Now().After(deadline) {
			r.t.Fatalf("waiting for %s: %v, after %q", what, err, r.Lines[max(len(r.Lines)-10, 0):])
		}
	}
}

func (r *rig) awaitMessages(n int) {
	r.t.Helper()
	r.await("messages", func() bool { return len(r.Messages) >= n })
}

func (r *rig) awaitLine(part string) {
	r.t.Helper()
	r.await(part, func() bool {
		return slices.ContainsFunc(r.Lines, func(line string) bool { return strings.Contains(line, part) })
	})
}

// expectHangUp also checks that the station sent nothing.
func (r *rig) expectHangUp(socket net.Conn) {
	r.t.Helper()
	_ = socket.SetReadDeadline(time.Now().Add(patience))
	got, err := io.ReadAll(socket)
	if timeout, ok := err.(net.Error); len(got) > 0 || ok && timeout.Timeout() {
		r.t.Errorf("the router got %q, %v", got, err)
	}
}

func TestRoutersAreApart(t *testing.T) {
	r := newRig(t)
	const routes = 20_000
	first := r.connect(feedtest.Initiation("one"), bytes.Repeat(route, routes))
	r.connect(feedtest.Initiation("two"), bytes.Repeat(route, routes))
	r.awaitMessages(2 * routes)
	byRouter := map[feed.Party]int{}
	for _, m := range r.Messages {
		byRouter[m.Stream.Receiver]++
	}
	if len(byRouter) != 2 || r.Sessions() != 2 || len(r.Notices) > 0 {
		t.Errorf("got %v and %+v", byRouter, r.Notices)
	}
	_ = first.Close()
	r.awaitLine("closed: the BMP feed from 127.0.0.1 ended; the session may still be up")
}

func TestBrokenRoutersHoldUpNoOther(t *testing.T) {
	r := newRig(t)
	r.connect()
	r.connect(route[:50])
	stranger := r.connect([]byte("GET / HTTP/1.1\r\n\r\n"))
	r.awaitLine("capture.damaged: The station hung up on 127.0.0.1: a record has version 71")
	r.expectHangUp(stranger)
	greedy := r.connect(feedtest.Initiation("greedy"), []byte{3}, wire.Words(MaxRecord+1), []byte{0})
	r.awaitLine("capture.limit: The station hung up on 127.0.0.1: a record has 131073 bytes, and the limit is 131072")
	r.expectHangUp(greedy)

	r.connect(route, feedtest.BMP(4, feedtest.TLV(0, make([]byte, 65535)), feedtest.TLV(0, make([]byte, MaxRecord-65535-14))), route)
	r.awaitMessages(2)
}

func TestTerminationEndsTheConnection(t *testing.T) {
	r := newRig(t)
	router := r.connect(route, feedtest.BMP(5, feedtest.TLV(1, wire.U16(0))))
	r.awaitLine("the router ended its BMP feed (closed by its administrator)")
	r.expectHangUp(router)
}

func TestOnlyNamedRoutersGetIn(t *testing.T) {
	r := newRig(t, netip.MustParsePrefix("192.0.2.0/24"))
	for range 3 {
		r.expectHangUp(r.connect(route))
	}
	r.awaitLine("refused")
	r.Expect("capture.limit: The station refused a connection from 127.0.0.1: it is not within --bmp-from")
}

func TestSilentConnectionsMakeWay(t *testing.T) {
	r := newRig(t)
	oldest := r.connect()
	for range MostConnections - 1 {
		r.connect()
	}
	for n := range MostConnections {
		r.connect(route)
		r.awaitMessages(n + 1)
	}
	r.expectHangUp(oldest)
	r.expectHangUp(r.connect(route))
	r.awaitLine("The station refused a connection from 127.0.0.1: it has its limit of 256")
}

func TestOneAddressCannotTakeEveryPlace(t *testing.T) {
	hog, other := netip.MustParseAddr("192.0.2.1"), netip.MustParseAddr("192.0.2.2")
	s := new(Station)
	for _, addr := range []netip.Addr{other, hog, hog, hog} {
		c := &connection{ends: ends{router: netip.AddrPortFrom(addr, 1)}}
		c.spoke.Store(true)
		s.connections = append(s.connections, c)
	}
	if s.expendable(other) != s.connections[1] || s.expendable(hog) != nil {
		t.Errorf("got %+v and %+v", s.expendable(other), s.expendable(hog))
	}
}
