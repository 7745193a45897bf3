// Package station takes the BMP connections of routers. It gives what they send
// as packets, so that a station is read and saved just as an interface is.
package station

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"commscope/capture"
	"commscope/internal/base/intake"
	"commscope/internal/feed/record"
)

const (
	// MostConnections bounds the routers that are connected at once.
	MostConnections = 256
	// MaxRecord bounds one record, and so the buffer of a connection. The largest BGP message takes half of it.
	MaxRecord = 128 << 10
	// backlog is how many pieces may wait to be read. Past that, TCP makes the routers wait.
	backlog = 64
	// mostComplaints bounds those that are told, so that a scanner or a router in a loop cannot fill the list.
	mostComplaints = 100
)

// A Station is a capture.Source. It never writes to a connection.
type Station struct {
	listener net.Listener
	from     []netip.Prefix
	pieces   chan piece
	stop     context.Context
	cancel   context.CancelFunc
	workers  sync.WaitGroup
	read     atomic.Int64

	mu          sync.Mutex
	connections []*connection // the oldest first
	complaints  map[string]bool

	// These belong to Next.
	packets packetMaker
	timer   *time.Timer
}

// Listen starts a station at an address. Routers must be within from, or on loopback if that is empty.
// An invalid address within at stands for all, of both families.
func Listen(at netip.AddrPort, from []netip.Prefix) (*Station, error) {
	listener, err := net.ListenTCP("tcp", net.TCPAddrFromAddrPort(at))
	if err != nil {
		if failure, ok := errors.AsType[*net.OpError](err); ok {
			err = failure.Err
		}
		return nil, intake.Explain(err, "cannot listen on port %d (%s): choose a free port from 1024 on, and an address of this machine", at.Port(), intake.Reason(err))
	}
	return Serve(listener, from), nil
}

// Serve is Listen on a listener, which the Station closes.
func Serve(listener net.Listener, from []netip.Prefix) *Station {
	s := &Station{from: from, pieces: make(chan piece, backlog), complaints: map[string]bool{}, timer: time.NewTimer(record.IdleWait)}
	s.stop, s.cancel = context.WithCancel(context.Background())
	s.listener = listener
	s.workers.Go(s.accept)
	return s
}

// Addr returns where the station listens.
func (s *Station) Addr() netip.AddrPort { return addrOf(s.listener.Addr()) }

func addrOf(addr net.Addr) netip.AddrPort {
	tcp, _ := addr.(*net.TCPAddr)
	full := tcp.AddrPort()
	return netip.AddrPortFrom(full.Addr().Unmap().WithZone(""), full.Port())
}

func (s *Station) accept() {
	for s.stop.Err() == nil {
		socket, err := s.listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil {
			s.complain(capture.Limit, "The station could not take a connection: "+intake.Reason(err))
			time.Sleep(100 * time.Millisecond) // the system is short of something
			continue
		}
		c := &connection{socket: socket, ends: ends{router: addrOf(socket.RemoteAddr()), station: addrOf(socket.LocalAddr())}}
		if refusal := s.admit(c); refusal != "" {
			_ = socket.Close() // nothing was read or written
			s.complain(capture.Limit, fmt.Sprintf("The station refused a connection from %s: %s", c.router.Addr(), refusal))
			continue
		}
		s.workers.Go(func() { s.serve(c) })
	}
}

// admit adds a connection, or says why not.
func (s *Station) admit(c *connection) (refusal string) {
	if !s.allows(c.router.Addr()) {
		return "it is not within --bmp-from"
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.connections) == MostConnections {
		victim := s.expendable(c.router.Addr())
		if victim == nil {
			return fmt.Sprintf("it has its limit of %d", MostConnections)
		}
		s.connections = slices.DeleteFunc(s.connections, func(other *connection) bool { return other == victim })
		victim.displaced.Store(true)
		_ = victim.socket.Close() // it was only read
	}
	s.connections = append(s.connections, c)
	return ""
}

func (s *Station) allows(addr netip.Addr) bool {
	if len(s.from) == 0 {
		return addr.IsLoopback()
	}
	return slices.ContainsFunc(s.from, func(p netip.Prefix) bool { return p.Contains(addr) })
}

// expendable returns the connection that makes way for one from addr: the oldest
// that has sent no whole record, or else the oldest of an address that has more than its share.
func (s *Station) expendable(addr netip.Addr) *connection {
	counts := map[netip.Addr]int{}
	for _, c := range s.connections {
		if !c.spoke.Load() {
			return c
		}
		counts[c.router.Addr()]++
	}
	var victim *connection
	most := counts[addr] + 1
	for _, c := range s.connections {
		if count := counts[c.router.Addr()]; count > most {
			victim, most = c, count
		}
	}
	return victim
}

func (s *Station) release(c *connection) {
	_ = c.socket.Close() // it was only read
	s.mu.Lock()
	defer s.mu.Unlock()
	s.connections = slices.DeleteFunc(s.connections, func(other *connection) bool { return other == c })
}

// complain tells the reader, unless it has been told the same.
func (s *Station) complain(kind capture.DamageKind, words string) {
	s.mu.Lock()
	news := !s.complaints[words] && len(s.complaints) < mostComplaints
	if news {
		s.complaints[words] = true
	}
	if len(s.complaints) == mostComplaints {
		words += "; the station tells of no more such troubles"
	}
	s.mu.Unlock()
	if news {
		s.send(piece{damage: &capture.Damage{Kind: kind, Text: words}})
	}
}

// send waits its turn behind the other connections. It gives up when the station is closed.
func (s *Station) send(p piece) {
	select {
	case s.pieces <- p:
	case <-s.stop.Done():
	}
}

// Next implements capture.Source.
func (s *Station) Next() (*capture.Packet, error) {
	if s.stop.Err() != nil {
		return nil, io.EOF
	}
	var p piece
	select {
	case p = <-s.pieces:
	default:
		s.timer.Reset(record.IdleWait)
		select {
		case p = <-s.pieces:
		case <-s.timer.C:
			return nil, capture.ErrIdle
		}
	}
	if p.damage != nil {
		p.damage.Frame = s.packets.packet.Number
		return nil, p.damage
	}
	return s.packets.make(&p)
}

// Status implements capture.Source.
func (s *Station) Status() capture.Status { return capture.Status{Read: s.read.Load(), Live: true} }

// Close ends all connections.
func (s *Station) Close() error {
	if s.stop.Err() != nil {
		return nil
	}
	s.cancel()
	err := s.listener.Close()
	s.workers.Wait()
	return err
}
