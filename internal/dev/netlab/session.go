//go:build linux

package netlab

import (
	"context"
	"errors"
	"io"
	"net"
	"net/netip"
	"slices"
	"time"
)

const (
	bgpPort = 179
	// patience bounds a handshake, and the wait for the last bytes to arrive.
	patience = 30 * time.Second
	// burst is the most that Send writes at once.
	burst = 64 << 10
)

// A Session is a TCP connection across a link. Write to either end; what
// arrives is read and thrown away.
type Session struct {
	A, B    *net.TCPConn
	drained chan error
}

// Dial connects from address a at the link's end A to port 179 of address b at
// its end B. Addresses that the ends lack, IPv4 or IPv6, are added to them.
func (l *Link) Dial(a, b netip.Addr) (*Session, error) {
	if err := errors.Join(l.A.claim(a, b), l.B.claim(b, a)); err != nil {
		return nil, err
	}
	var listener *net.TCPListener
	server := netip.AddrPortFrom(b, bgpPort)
	err := l.B.Do(func() (err error) {
		listener, err = net.ListenTCP("tcp", net.TCPAddrFromAddrPort(server))
		return err
	})
	if err != nil {
		return nil, err
	}
	defer func() { _ = listener.Close() }()
	s := &Session{drained: make(chan error, 2)}
	err = l.A.Do(func() (err error) {
		dialer := net.Dialer{Timeout: patience}
		s.A, err = dialer.DialTCP(context.Background(), "tcp", netip.AddrPortFrom(a, 0), server)
		return err
	})
	if err != nil {
		return nil, err
	}
	if s.B, err = listener.AcceptTCP(); err != nil {
		return nil, errors.Join(err, s.A.Close())
	}
	go s.drain(s.A)
	go s.drain(s.B)
	return s, nil
}

// drain reads more at a time than io.Discard does, to leave the processors to
// what is being measured.
func (s *Session) drain(conn *net.TCPConn) {
	buffer := make([]byte, 4*burst)
	var err error
	for err == nil {
		_, err = conn.Read(buffer)
	}
	if err == io.EOF {
		err = nil
	}
	s.drained <- err
}

// Close waits until all that was written has arrived, and ends the connection.
// Call it once.
func (s *Session) Close() error {
	deadline := time.Now().Add(patience)
	return errors.Join(
		s.A.SetDeadline(deadline), s.B.SetDeadline(deadline), s.A.CloseWrite(), s.B.CloseWrite(),
		<-s.drained, <-s.drained, s.A.Close(), s.B.Close(),
	)
}

// A Rate is in bits of TCP payload a second.
type Rate float64

// Units of Rate. Unpaced is as fast as the connection takes it.
const (
	Unpaced Rate = 0
	Megabit Rate = 1e6
	Gigabit Rate = 1e9
)

// A Turn is a stretch of one speaker's byte stream.
type Turn struct {
	From io.Writer // an end of a Session
	Data []byte
}

// Send writes the turns in order, together no faster than rate. After a stall
// it catches up. Each turn costs at least a packet, so a high rate needs turns
// of many kilobytes.
func Send(ctx context.Context, rate Rate, turns ...Turn) error {
	start, bits := time.Now(), 0.0
	for _, turn := range turns {
		for piece := range slices.Chunk(turn.Data, burst) {
			bits += 8 * float64(len(piece))
			if rate != Unpaced {
				sleepUntil(ctx, start.Add(time.Duration(bits/float64(rate)*float64(time.Second))))
			}
			if err := ctx.Err(); err != nil {
				return err
			}
			if _, err := turn.From.Write(piece); err != nil {
				return err
			}
		}
	}
	return nil
}

func sleepUntil(ctx context.Context, due time.Time) {
	if wait := time.Until(due); wait > 0 {
		select {
		case <-time.After(wait):
		case <-ctx.Done():
		}
	}
}
