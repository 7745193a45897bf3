package station

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"slices"
	"sync/atomic"
	"time"

	"commscope/capture"
	"commscope/internal/feed/bmp"
)

// firstBuffer grows up to MaxRecord for a router that fills it.
const firstBuffer = 4 << 10

type connection struct {
	socket net.Conn
	ends
	seq uint32
	// spoke is set once a whole record has come, and displaced if the station closed the socket to make room.
	spoke, displaced atomic.Bool
}

// serve passes a router's bytes on in whole records, so that none is held twice while it is unfinished.
func (s *Station) serve(c *connection) {
	defer s.release(c)
	defer context.AfterFunc(s.stop, func() { _ = c.socket.Close() })()
	buffer := make([]byte, 0, firstBuffer)
	for {
		n, err := c.socket.Read(buffer[len(buffer):cap(buffer)])
		s.read.Add(int64(n))
		buffer = buffer[:len(buffer)+n]
		filled := len(buffer) == cap(buffer)
		whole, last, fault := frame(buffer)
		if whole > 0 {
			s.forward(c, buffer[:whole])
			buffer = buffer[:copy(buffer, buffer[whole:])]
		}
		if err != nil || last || fault != nil {
			s.finish(c, buffer, fault, err == io.EOF || last)
			return
		}
		if filled && cap(buffer) < MaxRecord {
			buffer = append(make([]byte, 0, 2*cap(buffer)), buffer...)
		}
	}
}

// frame returns the size of the whole records at the start of data, whether they end in a Termination, and what is wrong after them.
func frame(data []byte) (whole int, last bool, fault *capture.Damage) {
	for !last && len(data)-whole >= bmp.HeaderSize {
		size, err := bmp.Size(data[whole:])
		switch {
		case err != nil:
			return whole, false, &capture.Damage{Kind: capture.Corrupt, Text: err.Error()}
		case size > MaxRecord:
			return whole, false, &capture.Damage{Kind: capture.Limit, Text: fmt.Sprintf("a record has %d bytes, and the limit is %d", size, MaxRecord)}
		case size > len(data)-whole:
			return whole, false, nil
		}
		last = bmp.Terminates(data[whole:])
		whole += size
	}
	return whole, last, nil
}

func (s *Station) forward(c *connection, data []byte) {
	if !c.spoke.Swap(true) {
		// A new number tells a reader that this is no old connection with the same ports.
		c.seq = rand.Uint32()
		s.segment(c, capture.SYN, nil)
	}
	for part := range slices.Chunk(data, maxPayload) {
		s.segment(c, capture.PSH|capture.ACK, bytes.Clone(part))
	}
}

func (s *Station) segment(c *connection, flags capture.TCPFlags, data []byte) {
	s.send(piece{ends: c.ends, seq: c.seq, flags: flags, data: data, time: time.Now()})
	c.seq += uint32(len(data))
	if flags == capture.SYN {
		c.seq++
	}
}

// finish passes on the bytes that made no record, and the end of the connection.
func (s *Station) finish(c *connection, rest []byte, fault *capture.Damage, orderly bool) {
	spoke := c.spoke.Load()
	if len(rest) > 0 && !c.displaced.Load() {
		s.forward(c, rest)
	}
	switch {
	case !c.spoke.Load():
	case orderly:
		s.segment(c, capture.FIN|capture.ACK, nil)
	default:
		s.segment(c, capture.RST, nil)
	}
	switch {
	case fault != nil:
		s.complain(fault.Kind, fmt.Sprintf("The station hung up on %s: %s", c.router.Addr(), fault.Text))
	case c.displaced.Load() && spoke:
		s.complain(capture.Limit, fmt.Sprintf("The station hung up on %s, which had the most of its %d connections", c.router.Addr(), MostConnections))
	}
}
