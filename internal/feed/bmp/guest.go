package bmp

import (
	"fmt"
	"net/netip"

	"commscope/internal/base/finding"
	"commscope/internal/base/text"
	"commscope/internal/feed"
	"commscope/internal/feed/record"
	"commscope/internal/feed/tcp"
)

// Guest finds BMP in the TCP streams of a capture. It implements tcp.Guest.
type Guest struct{ Shared *record.Shared }

// Recognises implements tcp.Guest.
func (Guest) Recognises(payload []byte) bool { return holdsRecord(payload) }

// Open implements tcp.Guest.
func (g Guest) Open(src, _ netip.AddrPort, fromStart bool) tcp.Reader {
	return &stream{router: newRouter("the BMP feed from "+src.Addr().String(), g.Shared), astray: !fromStart}
}

// A stream frames the records of one TCP direction. Their time is that of their last packet.
type stream struct {
	router
	// held is the start of a record, or the bytes in which one may start.
	held []byte
	// astray is set while it is not known where a record starts.
	astray  bool
	skipped int
	records int
}

// Bytes implements tcp.Reader.
func (s *stream) Bytes(h feed.Handler, data []byte, at feed.Frame) {
	if len(s.held) > 0 {
		s.held = append(s.held, data...)
		data = s.held
	}
	rest := s.frame(h, data, at)
	const worthKeeping = 4 << 10
	switch {
	case len(rest) == len(s.held) && len(rest) == len(data):
	case cap(s.held) > max(worthKeeping, 4*len(rest)):
		s.held = append([]byte(nil), rest...)
	default:
		s.held = append(s.held[:0], rest...)
	}
}

// frame decodes the whole records in data, and returns the bytes that must wait for more.
func (s *stream) frame(h feed.Handler, data []byte, at feed.Frame) (rest []byte) {
	for {
		if s.astray {
			data = s.findPlace(h, data, at)
		}
		if s.astray || len(data) < HeaderSize {
			return data
		}
		size, err := Size(data)
		if err != nil {
			s.corrupt(h, err, at)
			continue
		}
		if size > len(data) {
			return data
		}
		s.records++
		s.decode(h, data[:size], at)
		data = data[size:]
	}
}

// findPlace passes over the bytes before the next record.
func (s *stream) findPlace(h feed.Handler, data []byte, at feed.Frame) []byte {
	start := hunt(data)
	if start < 0 {
		start = max(len(data)-proofSize, 0)
		s.skipped += start
		return data[start:]
	}
	s.astray = false
	s.skipped += start
	if s.records == 0 && s.skipped > 0 {
		words := fmt.Sprintf("The capture starts inside a record of %s", s.log.Name)
		h.Notice(feed.Notice{Code: finding.Gap, Text: words, At: at})
	}
	s.skipped = 0
	return data[start:]
}

func (s *stream) corrupt(h feed.Handler, why error, at feed.Frame) {
	s.astray = true
	s.log.Complain(h, finding.Damaged, at, "cannot be read: "+why.Error())
	for _, p := range s.all {
		p.Lose(h, feed.Gap{At: at, Text: record.MayHaveHeld})
	}
}

// Gap implements tcp.Reader.
func (s *stream) Gap(h feed.Handler, missing int, at feed.Frame) {
	// Until the next record is found, this is the same loss.
	if !s.astray {
		words := fmt.Sprintf("%s of %s, which may have been of any of its sessions, were never captured", text.Count(missing, "byte"), s.log.Name)
		s.lose(h, s.all, feed.Gap{Missing: missing, Text: words, At: at})
	}
	s.astray = true
	s.held = s.held[:0]
}

// End implements tcp.Reader.
func (s *stream) End(h feed.Handler, how string, at feed.Frame) {
	cut := len(s.held) > 0 && !s.astray
	if cut {
		words := fmt.Sprintf("After %s, %s ends inside another", text.Count(s.records, "whole record"), s.log.Name)
		h.Notice(feed.Notice{Code: finding.Truncated, Text: words, At: at})
	}
	s.log.Finish(h, at)
	switch {
	case how != "":
		s.leave(h, s.log.Name+" ended"+mayLive)
	case cut || s.astray:
		s.doubt(h)
	}
}

// Memory implements tcp.Reader.
func (s *stream) Memory() int { return cap(s.held) + s.memory() }
