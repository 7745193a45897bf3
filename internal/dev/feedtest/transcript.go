// Package feedtest builds MRT and BMP records, and holds a feed.Source to its contract while it is read.
package feedtest

import (
	"bytes"
	"fmt"
	"io"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"commscope/dissect"
	"commscope/internal/base/intake"
	"commscope/internal/base/text"
	"commscope/internal/feed"
)

// A Transcript is all that a source gave.
type Transcript struct {
	// Lines has one for each call, as in "2 in-pre UPDATE 192.0.2.1>192.0.2.2" or "2 closed: how". Sessions count from 1.
	Lines    []string
	Messages []feed.Message
	Notices  []feed.Notice

	t       testing.TB
	streams map[int]*feed.Stream
	closed  map[int]bool
}

// NewTranscript returns a feed.Handler that fails the test if the contract is broken.
func NewTranscript(t testing.TB) *Transcript {
	return &Transcript{t: t, streams: map[int]*feed.Stream{}, closed: map[int]bool{}}
}

// Read reads a source to its end.
func Read(t testing.TB, source feed.Source) *Transcript {
	t.Helper()
	transcript := NewTranscript(t)
	for {
		err := source.Read(transcript)
		if err == io.EOF {
			return transcript
		}
		if err != nil && err != feed.ErrIdle {
			t.Fatal(err)
		}
	}
}

// File returns an input named "test" of the joined records.
func File(records ...[]byte) *intake.File {
	return intake.FromReader("test", bytes.NewReader(slices.Concat(records...)), false)
}

// Recordings returns the paths of the real routers' feeds in testdata whose names fit a pattern.
func Recordings(t testing.TB, pattern string) []string {
	t.Helper()
	folder, err := os.Getwd()
	for err == nil && folder != filepath.Dir(folder) {
		if paths, _ := filepath.Glob(filepath.Join(folder, "testdata", "feeds", pattern)); paths != nil {
			return paths
		}
		folder = filepath.Dir(folder)
	}
	t.Fatalf("no recording is named %s", pattern)
	return nil
}

// Recording returns the content of one recording.
func Recording(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(Recordings(t, filepath.Base(name))[0])
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// Expect compares the lines, but for those of Closing and Behind, unless one of the wanted lines is such.
func (tr *Transcript) Expect(want ...string) {
	tr.t.Helper()
	minor := func(line string) bool {
		return strings.HasSuffix(line, " closing") || strings.HasSuffix(line, " behind")
	}
	got := slices.Clone(tr.Lines)
	if !slices.ContainsFunc(want, minor) {
		got = slices.DeleteFunc(got, minor)
	}
	if !slices.Equal(got, want) {
		tr.t.Errorf("got\n\t%s\nwant\n\t%s", strings.Join(got, "\n\t"), strings.Join(want, "\n\t"))
	}
}

// Endings returns the lines of Closed.
func (tr *Transcript) Endings() []string {
	return slices.DeleteFunc(slices.Clone(tr.Lines), func(line string) bool { return !strings.Contains(line, " closed: ") })
}

// Sessions returns how many there were.
func (tr *Transcript) Sessions() int {
	connections := map[int]bool{}
	for _, s := range tr.streams {
		connections[s.Connection] = true
	}
	return len(connections)
}

func (tr *Transcript) add(s *feed.Stream, words string) {
	if known := tr.streams[s.ID]; known != nil && known != s {
		tr.t.Errorf("two streams have the number %d", s.ID)
	}
	if tr.closed[s.Connection] {
		tr.t.Errorf("session %d goes on after Closed: %s", s.Connection+1, words)
	}
	if !s.Src.IsValid() || s.Src.Addr().Is4() != s.Dst.Addr().Is4() && !bothNamed(s) {
		tr.t.Errorf("a stream runs from %s to %s", s.Src, s.Dst)
	}
	tr.safe(words, s.Instance, s.Sender.Name, s.Receiver.Name)
	tr.streams[s.ID] = s
	tr.Lines = append(tr.Lines, fmt.Sprint(s.Connection+1, " ", words))
}

func bothNamed(s *feed.Stream) bool {
	return !slices.ContainsFunc([]netip.Addr{s.Src.Addr(), s.Dst.Addr()}, netip.Addr.IsUnspecified)
}

func (tr *Transcript) safe(texts ...string) {
	for _, words := range texts {
		if text.Plain(words) != words {
			tr.t.Errorf("%q is not safe to print", words)
		}
	}
}

// Message implements feed.Handler.
func (tr *Transcript) Message(m *feed.Message) {
	const headerSize = 19
	if len(m.Data) < headerSize || len(m.Data) > dissect.MaxMessage || len(m.Frames) == 0 {
		tr.t.Fatalf("a message has %d bytes and %d frames", len(m.Data), len(m.Frames))
	}
	kept := *m
	kept.Data = bytes.Clone(m.Data)
	kept.Header = bytes.Clone(m.Header)
	kept.Frames = slices.Clone(m.Frames)
	tr.Messages = append(tr.Messages, kept)
	s := m.Stream
	tr.add(s, fmt.Sprintf("%s %s %s>%s", s.View, dissect.MessageType(m.Data[headerSize-1]), s.Src.Addr(), s.Dst.Addr()))
}

// Gap implements feed.Handler.
func (tr *Transcript) Gap(s *feed.Stream, gap feed.Gap) { tr.add(s, "gap: "+gap.Text) }

// Notice implements feed.Handler.
func (tr *Transcript) Notice(n feed.Notice) {
	tr.safe(n.Text)
	tr.Notices = append(tr.Notices, n)
	tr.Lines = append(tr.Lines, fmt.Sprint(n.Code, ": ", n.Text))
}

// Behind implements feed.Handler.
func (tr *Transcript) Behind(s *feed.Stream) { tr.add(s, "behind") }

// Closing implements feed.Handler.
func (tr *Transcript) Closing(s *feed.Stream) { tr.add(s, "closing") }

// Closed implements feed.Handler.
func (tr *Transcript) Closed(s *feed.Stream, how string) {
	tr.add(s, "closed: "+how)
	tr.closed[s.Connection] = true
}
