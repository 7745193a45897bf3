// Package scene makes a capture out of routers and the messages they exchange.
package scene

import (
	"bytes"
	"errors"
	"io"
	"net/netip"
	"time"

	"commscope/capture"
	"commscope/dissect"
	"commscope/internal/feed"
	"commscope/internal/output/export"
	"commscope/internal/teach/wire"
)

// Router is one end of a session.
type Router struct {
	Addr netip.Addr
	AS   uint32
	ID   netip.Addr
}

// Scene is a capture under construction. The zero value is empty.
type Scene struct {
	packets     packets
	writer      *export.Writer
	now         time.Time
	connections int
	err         error
}

type packets []capture.Packet

func (p *packets) Write(packet *capture.Packet) error {
	*p = append(*p, capture.Packet{Number: len(*p) + 1, Time: packet.Time, Link: packet.Link, Data: bytes.Clone(packet.Data), Length: packet.Length})
	return nil
}

// Link is a TCP connection between two routers.
type Link struct {
	scene   *Scene
	routers [2]Router
	streams [2]feed.Stream
}

// Link connects two routers. Nothing is captured until they send.
func (s *Scene) Link(a, b Router) *Link {
	client, server := netip.AddrPortFrom(a.Addr, uint16(40001+s.connections%20000)), netip.AddrPortFrom(b.Addr, 179)
	id := s.connections
	s.connections++
	return &Link{s, [2]Router{a, b}, [2]feed.Stream{
		{ID: 2 * id, Connection: id, Src: client, Dst: server}, {ID: 2*id + 1, Connection: id, Src: server, Dst: client},
	}}
}

// Establish exchanges two OPENs with the given extra capabilities, and two KEEPALIVEs.
func (l *Link) Establish(capabilities ...[]byte) *Link {
	for _, r := range l.routers {
		l.Send(r, wire.Open(r.AS, r.ID, capabilities...))
	}
	for _, r := range l.routers {
		l.Send(r, wire.Keepalive())
	}
	return l
}

// Send has one of the two routers send a message, a millisecond after the last.
func (l *Link) Send(from Router, message []byte) {
	s, side := l.scene, 0
	if from != l.routers[0] {
		side = 1
	}
	if s.writer == nil {
		s.writer, s.now = export.New(&s.packets), time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	s.err = errors.Join(s.err, s.writer.Message(&l.streams[side], s.now, message))
	s.now = s.now.Add(time.Millisecond)
}

// Wait lets time pass after a message.
func (s *Scene) Wait(d time.Duration) { s.now = s.now.Add(d) }

// Source returns the packets so far.
func (s *Scene) Source() capture.Source { return &replay{rest: s.packets, err: s.err} }

// Save writes the packets so far to a file.
func (s *Scene) Save(path string) error {
	out, err := capture.Create(path, nil)
	if err != nil {
		return err
	}
	for i := 0; i < len(s.packets) && err == nil; i++ {
		err = out.Write(&s.packets[i])
	}
	if closeErr := out.Close(); err == nil {
		err = closeErr
	}
	return errors.Join(s.err, err)
}

type replay struct {
	rest packets
	err  error
}

func (r *replay) Next() (*capture.Packet, error) {
	if r.err != nil {
		return nil, r.err
	}
	if len(r.rest) == 0 {
		return nil, io.EOF
	}
	next := &r.rest[0]
	r.rest = r.rest[1:]
	return next, nil
}

func (r *replay) Status() capture.Status { return capture.Status{} }
func (r *replay) Close() error           { return nil }

// Communities returns the attributes that carry communities given in text form.
func Communities(texts ...string) (attributes [][]byte, err error) {
	var values [dissect.Container + 1][]byte
	for _, text := range texts {
		c, err := dissect.ParseCommunity(text)
		if err != nil {
			return nil, err
		}
		values[c.Kind] = append(values[c.Kind], c.Bytes...)
	}
	for kind, code := range [...]byte{8, 16, 25, 32, 34} {
		if values[kind] != nil {
			attributes = append(attributes, wire.Attribute(wire.OptionalTransitive, code, values[kind]))
		}
	}
	return attributes, nil
}
