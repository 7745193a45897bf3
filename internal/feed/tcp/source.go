// Package tcp is the source of the messages that packets carry as BGP over TCP.
// It also reads what only the packets show: a session's link and host, and why
// it stalled or never started.
package tcp

import (
	"errors"
	"fmt"
	"hash/maphash"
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
	// Keep bounds the memory for connections and their buffers, in bytes. Zero leaves the assembler's limits.
	Keep int
	// Guest, if set, gets the connections that it recognises.
	Guest Guest
	// Numbers is shared with the other sources of a run, if there are any.
	Numbers *feed.Numbers
}

// Source implements feed.Source.
type Source struct {
	packets   capture.Source
	copy      *capture.Writer
	decoder   *capture.Decoder
	assembler *reassembly.Assembler
	observer  *observer
	queue     lookahead
	guests    *guests // nil without a guest
	relay     relay
	limits    limits
	status    feed.Status
	// noticed is what has been said of the relay's losses.
	noticed losses

	// idleSince is when the source fell idle, after idleAfter packets.
	idleSince time.Time
	idleAfter int
	reviewed  time.Time
}

// New returns the source of the messages in some packets, which the caller closes.
func New(packets capture.Source, options Options) *Source {
	s := &Source{packets: packets, copy: options.Copy, decoder: capture.NewDecoder(options.Ports), idleSince: time.Now()}
	numbers := options.Numbers
	if numbers == nil {
		numbers = new(feed.Numbers)
	}
	s.limits = limitsWithin(options.Keep)
	s.observer = newObserver(&s.limits, numbers, s.relay.notice)
	s.relay = relay{
		numbers: numbers, observer: s.observer, connections: map[int]*connection{},
		evicted: evicted{seed: maphash.MakeSeed(), digests: map[uint64]struct{}{}, most: s.limits.evicted},
	}
	s.assembler = reassembly.New(&s.relay)
	s.assembler.SetLimits(reassembly.Limits{Connections: s.limits.connections, Buffered: s.limits.buffered, Spare: sessionCost})
	s.queue.assembler = s.assembler
	if options.Guest != nil {
		s.guests = &guests{guest: options.Guest, queue: &s.queue, relay: &s.relay, claimed: map[way]bool{}, ports: map[uint16]bool{}}
	}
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
	s.relay.now = moment{s.status.Frames, instant(s.status.End)}
	err = s.save(packet)
	segment, damage := s.decoder.Decode(packet)
	if damage != nil {
		s.report(damage)
	}
	if segment != nil {
		s.take(segment, moment{packet.Number, instant(at)})
		return err
	}
	s.queue.releaseDue(packet.Time)
	if s.guests != nil {
		s.takeOther(s.decoder.Other())
	}
	return err
}

// take passes on a segment of a BGP port.
func (s *Source) take(segment *capture.Segment, now moment) {
	if s.guests != nil && s.guests.follow(segment) {
		return
	}
	c := s.observer.observe(segment, now)
	first := c.examined == 0 && len(segment.Payload) > 0
	if !c.opened && c.examined < mostExamined {
		c.examined += len(segment.Payload)
		if s.guests != nil && s.guests.offer(segment) {
			s.observer.dismiss(c)
			return
		}
	}
	var awaits *conversation
	if first && segment.Place.Way != capture.UnknownWay && !c.isTwoWay() {
		awaits = c
	}
	s.queue.add(segment, awaits)
}

// takeOther passes on a segment of another port if it is the guest's.
func (s *Source) takeOther(segment *capture.Segment) {
	if segment != nil && !s.guests.follow(segment) {
		s.guests.offer(segment)
	}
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
	s.queue.flush()
	s.assembler.Flush()
	s.Finish(s.relay.handler)
	if errors.Is(err, io.EOF) || s.status.Frames == 0 {
		return err
	}
	s.relay.notice(feed.Notice{Code: finding.Damaged, Text: "Reading stopped: " + err.Error()})
	return io.EOF
}

func (s *Source) tick() {
	if s.idleAfter != s.status.Frames {
		s.idleSince, s.idleAfter = time.Now(), s.status.Frames
	}
	idle := time.Since(s.idleSince)
	if idle > lookaheadWait {
		s.queue.flush()
	}
	s.assembler.Tick(idle)
	// The end of a live capture may be hours away.
	if time.Since(s.reviewed) >= reviewEvery {
		s.reviewed = time.Now()
		s.observer.attempts.report(review{conversations: &s.observer.conversations, now: instant(s.status.End) + instant(idle)})
		if s.noticed == (losses{}) {
			s.noticeLosses()
		}
	}
}

// Finish gives the findings that wait for the end of the input. Read calls it
// there; whoever stops reading before that may do so.
func (s *Source) Finish(h feed.Handler) {
	s.relay.handler = h
	s.queue.flush()
	s.observer.finish(instant(s.status.End), s.relay.sawBGP())
	s.noticeLosses()
}

func (s *Source) noticeLosses() {
	if s.noticed != s.relay.losses {
		s.noticed = s.relay.losses
		s.relay.notice(feed.Notice{Code: finding.Limit, Text: s.noticed.text(&s.limits)})
	}
}

var damageCodes = [...]finding.Code{
	capture.Truncated: finding.Truncated, capture.Corrupt: finding.Damaged,
	capture.Limit: finding.Limit, capture.Unsupported: finding.Unsupported,
}

func (s *Source) report(d *capture.Damage) {
	s.relay.notice(feed.Notice{Code: damageCodes[d.Kind], Text: strings.TrimSuffix(d.Text, ".")})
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
	status.Memory = s.assembler.Memory() + s.observer.memory() + len(s.relay.connections)*relayCost + len(s.relay.evicted.digests)*evictedCost
	if !s.relay.sawBGP() {
		status.Contents = s.decoder.Contents()
	}
	var flags []string
	for _, port := range s.decoder.OtherPorts() {
		if s.guests == nil || !s.guests.ports[port] {
			flags = append(flags, fmt.Sprintf("--port %d", port))
		}
	}
	if flags != nil {
		status.Hint = "traffic on another port looks like BGP: add " + strings.Join(flags, " ")
	}
	return status
}
