package main

import (
	"cmp"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"commscope/internal/base/text"
	"commscope/internal/dev/termtest"
	"commscope/internal/dev/workload"
	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

// screen is the inspector in a pseudo-terminal. It keeps the first error, and then does nothing.
type screen struct {
	cmd     *exec.Cmd
	session *termtest.Session
	began   time.Time
	err     error
}

func (b *bench) open(path string) *screen {
	s := &screen{cmd: exec.Command(b.commscope, path), began: time.Now()}
	s.cmd.Env = append(os.Environ(), "XDG_STATE_HOME="+b.folder, "TERM=xterm-256color", "LC_ALL=C.UTF-8")
	s.session, s.err = termtest.Open(s.cmd, 120, 40)
	if s.err == nil {
		s.session.Timeout = 5 * time.Minute
	}
	return s
}

// until types keys and returns how long it takes for a text to show.
func (s *screen) until(keys, text string) time.Duration {
	began := time.Now()
	if s.err == nil {
		s.err = cmp.Or(s.session.Send(keys), s.session.WaitFor(text))
	}
	return time.Since(began)
}

func (s *screen) sinceStart(text string) time.Duration {
	s.until("", text)
	return time.Since(s.began)
}

func (s *screen) close() (megabytes, error) {
	if s.session == nil {
		return 0, s.err
	}
	s.err = cmp.Or(s.err, s.session.Send("q"))
	if s.err == nil {
		_, s.err = s.session.Wait()
	}
	if err := cmp.Or(s.err, s.session.Close()); err != nil {
		return 0, err
	}
	return peakMemory(s.cmd.ProcessState), nil
}

// census opens the Communities view, and returns how long it counts.
func (s *screen) census() time.Duration {
	began := time.Now()
	s.until("4", "counting")
	if s.err == nil {
		s.err = s.session.WaitGone("counting")
	}
	return time.Since(began)
}

// largeFile opens ten times the table, and finds the leaks from its start to its end.
func (b *bench) largeFile() error {
	shape := workload.FullTable
	shape.Updates *= 10
	path, err := b.save("variant", shape, 0)
	if err != nil {
		return err
	}
	check, err := race(1, []string{b.commscope, "check", path})
	if err != nil {
		return err
	}
	s := b.open(path)
	loaded := s.sinceStart(text.Count(shape.Messages(), "message"))
	s.until("/"+nonTransitive, "✔")
	filtered := s.until("\r", text.Number(2*shape.Leaks())+" of ")
	peak, err := s.close()
	if err != nil {
		return err
	}
	longer("inspector with ten times the UPDATEs, against check", loaded, check[0].time, 1.5)
	larger("  memory", peak, check[0].memory, 1.25)
	longer("  a filter over every message", filtered, check[0].time, 1)
	return nil
}

func (b *bench) inspector() error {
	loaded := text.Count(workload.FullTable.Messages(), "message")
	var first, whole, filtered, counted, keys, checks, tsharkFilters []time.Duration
	var peaks, tsharkPeaks []megabytes
	for range b.rounds {
		peers, err := race(1, []string{b.commscope, "check", b.table}, b.tsharkExpert(), b.tsharkFilter())
		if err != nil {
			return err
		}
		checks = append(checks, peers[0].time)
		tsharkPeaks = append(tsharkPeaks, peers[1].memory)
		tsharkFilters = append(tsharkFilters, peers[2].time)

		s := b.open(b.table)
		first = append(first, s.sinceStart("Capabilities"))
		whole = append(whole, s.sinceStart(loaded))
		s.until("/"+nonTransitive, "✔")
		filtered = append(filtered, s.until("\r", text.Number(2*workload.FullTable.Leaks())+" of "))
		peak, err := s.close()
		peaks = append(peaks, peak)

		s = b.open(b.table)
		s.until("", "Capabilities")
		for s.err == nil && time.Since(s.began) < whole[0] {
			keys = append(keys, s.until("j", "04 fb f4 00 5a"), s.until("k", "04 fb f0 00 5a"))
		}
		s.until("", loaded)
		counted = append(counted, s.census())
		if _, keysErr := s.close(); err != nil || keysErr != nil {
			return cmp.Or(err, keysErr)
		}
	}
	within("inspector: first rows and tree", median(first), 100*time.Millisecond)
	longer("  fully loaded, against check", median(whole), median(checks), 1.5)
	larger("  memory, against tshark", median(peaks), median(tsharkPeaks), 0.25)
	faster("  a new filter, against tshark -Y", median(filtered), median(tsharkFilters), 20)
	longer("  the Communities view, against check", median(counted), median(checks), 2.5)
	within("  a key while loading", median(append(keys, 0)), 16*time.Millisecond)
	return b.largestMessage()
}

func (b *bench) largestMessage() error {
	const communities, presses = 16371, 20
	a, z := netip.MustParseAddr("192.0.2.1"), netip.MustParseAddr("192.0.2.2")
	sender, path := scene.Router{Addr: a, AS: 64496, ID: a}, filepath.Join(b.folder, "largest.pcap")
	var capture scene.Scene
	link := capture.Link(sender, scene.Router{Addr: z, AS: 64500, ID: z}).Establish(wire.Capability(6))
	for as := range uint32(2) {
		values := make([]uint32, communities)
		for i := range values {
			values[i] = (64496+as)<<16 | uint32(i)
		}
		link.Send(sender, wire.Update{
			Announce: []netip.Prefix{netip.MustParsePrefix("203.0.113.0/24")}, Path: []uint32{64496},
			Attributes: [][]byte{wire.Attribute(wire.OptionalTransitive, 8, wire.Words(values...))},
		}.Bytes())
	}
	if err := capture.Save(path); err != nil {
		return err
	}
	s := b.open(path)
	s.until("", "6 messages")
	s.until("G", "of 65535")
	var keys []time.Duration
	for range presses {
		keys = append(keys, s.until("k", "Community: 64496:0"), s.until("j", "Community: 64497:0"))
	}
	if _, err := s.close(); err != nil {
		return err
	}
	within("  a key that opens a 65,535-byte message", median(keys), 16*time.Millisecond)
	return nil
}
