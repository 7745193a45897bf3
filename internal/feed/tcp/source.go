// Package tcp is the source of the messages that packets carry as BGP over TCP.
package tcp

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"commscope/capture"
	"commscope/internal/base/finding"
	"commscope/internal/feed"
	"commscope/reassembly"
)

// Options says what to do with the packets. The zero value reads port 179.
type Options struct {
	// Ports are further ports that carry BGP.
	Ports []uint16
	// Copy gets every packet, if it is set.
	Copy *capture.Writer
}

// Source implements feed.Source.
type Source struct {
	packets   capture.Source
	copy      *capture.Writer
	decoder   *capture.Decoder
	assembler *reassembly.Assembler
	relay     relay
	status    feed.Status

	// idleSince is when the source fell idle, after idleAfter packets.
	idleSince time.Time
	idleAfter int
}

// New returns the source of the messages in some packets, which the caller closes.
func New(packets capture.Source, options Options) *Source {
	s := &Source{packets: packets, copy: options.Copy, decoder: capture.NewDecoder(options.Ports), idleSince: time.Now()}
	s.assembler = reassembly.New(&s.relay)
	return s
}

// Read implements feed.Source.
func (s *Source) Read(h feed.Handler) error {
	s.relay.handler = h
	packet, err := s.packets.Next()
	if err != nil {
		return s.trouble(err)
	}
	at := packet.Time.UnixNano()
	if s.status.Frames == 0 {
		s.status.Start = at
	}
	s.status.Frames++
	s.status.End = max(s.status.End, at)
	err = s.save(packet)
	segment, damage := s.decoder.Decode(packet)
	if damage != nil {
		s.report(damage)
	}
	if segment != nil {
		s.assembler.Add(segment)
	}
	return err
}

func (s *Source) trouble(err error) error {
	if errors.Is(err, capture.ErrIdle) {
		s.tick()
		return feed.ErrIdle
	}
	if damage, ok := errors.AsType[*capture.Damage](err); ok {
		s.report(damage)
		return nil
	}
	s.assembler.Flush()
	if errors.Is(err, io.EOF) || s.status.Frames == 0 {
		return err
	}
	s.notice(finding.Damaged, "Reading stopped: "+err.Error())
	return io.EOF
}

func (s *Source) tick() {
	if s.idleAfter != s.status.Frames {
		s.idleSince, s.idleAfter = time.Now(), s.status.Frames
	}
	s.assembler.Tick(time.Since(s.idleSince))
}

var damageCodes = [...]finding.Code{
	capture.Truncated: finding.Truncated, capture.Corrupt: finding.Damaged,
	capture.Limit: finding.Limit, capture.Unsupported: finding.Unsupported,
}

func (s *Source) report(d *capture.Damage) {
	s.notice(damageCodes[d.Kind], strings.TrimSuffix(d.Text, "."))
}

func (s *Source) notice(code finding.Code, text string) {
	s.relay.handler.Notice(feed.Notice{Code: code, Text: text, At: feed.Frame{Number: s.status.Frames, Time: s.status.End}})
}

func (s *Source) save(packet *capture.Packet) error {
	if s.copy == nil {
		return nil
	}
	return s.copy.Write(packet)
}

// Drain implements feed.Source. It decodes nothing, so even a full buffer is quick.
func (s *Source) Drain(stopped time.Time) (unread int, err error) {
	const mostBytes = 256 << 20 // a pipe's timestamps may never reach the present
	for size := 0; err == nil && size < mostBytes; unread++ {
		packet, readErr := s.packets.Next()
		if readErr != nil || packet.Time.After(stopped) {
			break
		}
		size += len(packet.Data) + 1
		err = s.save(packet)
	}
	return unread, err
}

// Flush implements feed.Source.
func (s *Source) Flush() error {
	if s.copy == nil {
		return nil
	}
	return s.copy.Flush()
}

// Status implements feed.Source.
func (s *Source) Status() feed.Status {
	status, input := s.status, s.packets.Status()
	status.Read, status.Size = input.Read, input.Size
	status.Live, status.Dropped = input.Live, input.Dropped
	if s.relay.messages == 0 {
		status.Contents = s.decoder.Contents()
	}
	var flags []string
	for _, port := range s.decoder.OtherPorts() {
		flags = append(flags, fmt.Sprintf("--port %d", port))
	}
	if flags != nil {
		status.Hint = "traffic on another port looks like BGP: add " + strings.Join(flags, " ")
	}
	return status
}
