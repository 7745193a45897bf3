package merge

import (
	"cmp"
	"container/heap"
	"io"
	"slices"
	"strings"
	"time"

	"commscope/capture"
	"commscope/internal/base/intake"
	"commscope/internal/feed"
	"commscope/internal/feed/bmp"
	"commscope/internal/feed/mrt"
	"commscope/internal/feed/record"
	"commscope/internal/feed/tcp"
)

// Options says how to read the inputs.
type Options struct {
	// Ports and Keep are as in tcp.Options.
	Ports []uint16
	Keep  int
	// CopyPackets gets every packet, if it is set.
	CopyPackets *capture.Writer
	// CopyFeed, if set, is asked where the bytes of a feed go, once it is known to be one. An error ends the source.
	CopyFeed func(*intake.File) (record.Copy, error)
}

// Source returns the source of all the inputs' messages. It may be called once.
func (in *Inputs) Source(options Options) feed.Source {
	s := &source{inputs: in, options: options, shared: record.Shared{Keep: options.Keep}, receivers: receivers{}}
	s.sessions = mrt.NewSessions(&s.shared)
	if in.Packets == nil {
		return s
	}
	packets := tcp.Options{
		Ports: options.Ports, Keep: options.Keep, Copy: options.CopyPackets,
		Numbers: &s.shared.Numbers, Guest: bmp.Guest{Shared: &s.shared},
	}
	if len(in.Feeds) == 0 && !in.Piped() {
		return tcp.New(in.Packets, packets)
	}
	s.packets = newPacketLane(in.Packets, packets)
	return s
}

// source implements feed.Source.
type source struct {
	inputs   *Inputs
	options  Options
	shared   record.Shared
	sessions *mrt.Sessions

	packets *packetLane // nil if there are only feeds
	lanes   []*lane
	// ready have a record; waiting are to be asked for one; unknown are pipes too short to tell yet.
	ready     queue
	waiting   []*lane
	unknown   []*intake.File
	taken     int // of inputs.Feeds
	receivers receivers
	start     int64
}

// A lane is one feed.
type lane struct {
	*record.File
	in *intake.File
	silence
	next upcoming
}

// Read implements feed.Source.
func (s *source) Read(h feed.Handler) error {
	if s.taken < len(s.inputs.Feeds) || len(s.unknown) > 0 {
		if err := s.identify(); err != nil {
			return err
		}
	}
	if s.alone() {
		return s.waiting[0].Read(h)
	}
	stepped, err := s.prepare(h)
	if stepped || err != nil {
		return err
	}
	first := s.firstLane()
	switch {
	case s.heldBack():
	case s.packets.holds() && (first == nil || s.packets.precedes(&first.next)):
		return s.packets.step(h, s.receivers)
	case first != nil:
		heap.Pop(&s.ready)
		s.waiting = append(s.waiting, first)
		return first.Step(h)
	}
	return s.wait()
}

// alone reports whether there is nothing left to merge one feed with.
func (s *source) alone() bool {
	return len(s.waiting) == 1 && len(s.ready) == 0 && len(s.unknown) == 0 && !s.packets.running()
}

// identify makes lanes of the files that are no captures.
func (s *source) identify() error {
	files := append(s.unknown, s.inputs.Feeds[s.taken:]...)
	s.taken = len(s.inputs.Feeds)
	s.unknown = nil
	for _, f := range files {
		format, err := formatOf(f)
		if err == feed.ErrIdle {
			s.unknown = append(s.unknown, f)
			continue
		}
		if err != nil {
			return err
		}
		if err := s.addLane(f, format); err != nil {
			return err
		}
	}
	return nil
}

func (s *source) addLane(f *intake.File, format feed.Format) (err error) {
	l := &lane{in: f}
	if format == feed.BMP {
		l.File = bmp.New(f, &s.shared)
	} else {
		l.File = mrt.New(f, s.sessions)
	}
	s.lanes = append(s.lanes, l)
	s.waiting = append(s.waiting, l)
	if s.options.CopyFeed != nil {
		l.Copy, err = s.options.CopyFeed(f)
	}
	return err
}

// prepare asks each input that has nothing in hand for more. It stops after one
// that had something else to tell first, such as damage or its end.
func (s *source) prepare(h feed.Handler) (stepped bool, err error) {
	for i := len(s.waiting) - 1; i >= 0; i-- {
		l := s.waiting[i]
		at, none := l.Upcoming()
		if none == nil {
			s.waiting = slices.Delete(s.waiting, i, i+1)
			s.enqueue(l, at)
			continue
		}
		err := l.Step(h)
		if err == feed.ErrIdle {
			l.fallSilent()
			continue
		}
		if err == io.EOF {
			s.waiting = slices.Delete(s.waiting, i, i+1)
			err = nil
		}
		return true, err
	}
	if !s.packets.due(len(s.ready) > 0) {
		return false, nil
	}
	stepped, err = s.packets.fetch(h)
	// A pipe that has just turned out to be a feed may have the earliest record.
	return stepped || s.taken < len(s.inputs.Feeds), err
}

// heldBack reports whether a pipe that has just fallen silent may yet bring something earlier.
func (s *source) heldBack() bool {
	if s.packets.running() && !s.packets.holds() && s.packets.brief() {
		return true
	}
	return slices.ContainsFunc(s.waiting, func(l *lane) bool { return l.brief() })
}

func (s *source) wait() error {
	files := slices.Clone(s.unknown)
	for _, l := range s.waiting {
		files = append(files, l.in)
	}
	switch {
	case s.packets.running() && !s.packets.holds():
		return feed.ErrIdle // it has waited
	case len(files) == 0:
		return io.EOF
	case intake.Wait(files, time.Now().Add(record.IdleWait)):
		return nil
	}
	return feed.ErrIdle
}

// Drain implements feed.Source.
func (s *source) Drain(stopped time.Time) (unread int, err error) {
	for _, part := range s.parts() {
		more, failure := part.Drain(stopped)
		unread += more
		err = cmp.Or(err, failure)
	}
	return unread, err
}

// Finish gives the findings that wait for the end, for a live source that is stopped before it.
func (s *source) Finish(h feed.Handler) {
	if s.packets.running() {
		s.packets.source.Finish(h)
	}
	for _, l := range s.lanes {
		l.Finish(h)
	}
}

// Flush implements feed.Source.
func (s *source) Flush() (err error) {
	if s.options.CopyFeed == nil && s.options.CopyPackets == nil {
		return nil
	}
	for _, part := range s.parts() {
		err = cmp.Or(err, part.Flush())
	}
	return err
}

// parts returns the sources that are merged. That of packets is one only once
// it has had a packet, since all its pipes may turn out to be feeds.
func (s *source) parts() []feed.Source {
	parts := make([]feed.Source, 0, len(s.lanes)+1)
	if s.packets != nil && s.packets.spoke {
		parts = append(parts, s.packets.source)
	}
	for _, l := range s.lanes {
		parts = append(parts, l.File)
	}
	return parts
}

// Status implements feed.Source.
func (s *source) Status() (total feed.Status) {
	parts := s.parts()
	if len(parts) == 0 && s.packets != nil {
		parts = append(parts, s.packets.source)
	}
	var contents []string
	for _, part := range parts {
		status := part.Status()
		if status.Frames > 0 && (total.Frames == 0 || status.Start < total.Start) {
			total.Start = status.Start
		}
		total.Frames += status.Frames
		total.End = max(total.End, status.End)
		total.Memory += status.Memory
		total.OneSided = len(s.inputs.Files) == 1 && (status.OneSided || s.inputs.collects.Load())
		total.Hint = cmp.Or(total.Hint, status.Hint)
		const mostContents = 3
		if status.Contents != "" && len(contents) < mostContents {
			contents = append(contents, status.Contents)
		}
	}
	total.Contents = strings.Join(contents, " and ")
	// Times are shown from the start, so it must stay.
	s.start = cmp.Or(s.start, total.Start)
	total.Start = s.start
	total.Read, total.Size, total.Live = intake.TotalProgress(s.inputs.Files)
	return total
}

// A silent pipe may only be slow, and its next record the earliest. It holds the other inputs back for this long.
const (
	firstGrace = time.Second
	nextGrace  = 100 * time.Millisecond
)

// silence is how long a pipe has had nothing.
type silence struct {
	spoke bool
	since time.Time
}

func (s *silence) speak() { *s = silence{spoke: true} }

func (s *silence) fallSilent() {
	if s.since.IsZero() {
		s.since = time.Now()
	}
}

func (s *silence) brief() bool {
	if s.spoke {
		return time.Since(s.since) < nextGrace
	}
	return time.Since(s.since) < firstGrace
}
