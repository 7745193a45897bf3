package session

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/feed"
)

// Table holds every session. The goroutine that feeds it holds its lock while doing so.
type Table struct {
	sync.Mutex
	config     Config
	sessions   map[int]*Session
	members    map[uint32]bool // ASes known to be in a confederation
	recent     recentUpdates
	current    map[peering]*Session
	faultBytes int

	// The last look-up, since messages come in runs.
	stream  *feed.Stream
	session *Session
	side    int
}

// NewTable returns an empty table.
func NewTable(config Config) *Table {
	t := &Table{config: config, sessions: map[int]*Session{}, members: map[uint32]bool{}, current: map[peering]*Session{}}
	for _, as := range config.Confed {
		t.members[as] = true
	}
	return t
}

// Sessions returns a copy of each session, in the order of their first messages. It takes the lock.
func (t *Table) Sessions() []Session {
	t.Lock()
	all := make([]Session, 0, len(t.sessions))
	for _, s := range t.sessions {
		all = append(all, *s)
	}
	t.Unlock()
	slices.SortFunc(all, func(a, b Session) int { return cmp.Compare(a.Connection, b.Connection) })
	return all
}

// Size estimates the table's memory in bytes.
func (t *Table) Size() int { return len(t.sessions)*sessionSize + t.faultBytes }

// sessionSize estimates a session with its OPENs, its contexts and an empty route table.
const sessionSize = 3584

// Forget drops the sessions that ended, and the malformed messages that came, before message n.
func (t *Table) Forget(n int) {
	t.faultBytes = 0
	for connection, s := range t.sessions {
		if s.Ending != "" && s.LastN < n {
			delete(t.sessions, connection)
			continue
		}
		for side := range s.Sides {
			t.faultBytes += s.Sides[side].forgetFaults(n)
		}
	}
	maps.DeleteFunc(t.current, func(_ peering, s *Session) bool { return s.Ending != "" })
	t.stream = nil
}

func (t *Table) find(stream *feed.Stream, at int64) (*Session, *Side) {
	if stream != t.stream {
		s := t.sessions[stream.Connection]
		if s == nil {
			s = t.start(stream, at)
		}
		t.stream, t.session = stream, s
		t.side = 0
		if first := s.Sides[0].Context.Stream; first.Src != stream.Src {
			t.side = 1
		}
		if side := &s.Sides[t.side]; side.Context.Stream != stream {
			t.refresh(s, t.side, stream)
		}
	}
	return t.session, &t.session.Sides[t.side]
}

func (t *Table) start(stream *feed.Stream, at int64) *Session {
	s := &Session{Connection: stream.Connection, First: at, Last: at, Activity: Activity{start: at}, endedAfter: new(atomic.Int64), behind: new([2]timeline)}
	t.sessions[stream.Connection] = s
	t.refresh(s, 0, stream)
	// This stands in until the other side speaks.
	t.refresh(s, 1, &feed.Stream{ID: -1, Connection: stream.Connection, Src: stream.Dst, Dst: stream.Src})
	return s
}

func (t *Table) refresh(s *Session, side int, stream *feed.Stream) {
	if next := t.describe(s, side, stream); s.Sides[side].Context == nil || *s.Sides[side].Context != next {
		s.Sides[side].Context = &next
	}
}

func (t *Table) refreshBoth(s *Session) {
	for side := range s.Sides {
		t.refresh(s, side, s.Sides[side].Context.Stream)
	}
}

// Message is a message on its way through the table.
type Message struct {
	Stream *feed.Stream
	N      int
	Time   int64
	// Summary was made with Options. Observe scans again if those were wrong.
	Summary *dissect.Summary
	Options dissect.Options
	Scanner *dissect.Scanner
	// Supersedes is set by Observe to a stream of the session whose place this message's has just taken.
	Supersedes *feed.Stream
	// Evidence is what the source saw that may explain a NOTIFICATION.
	Evidence string
	// Notes gets the findings about the session that this message raises.
	Notes []finding.Worded
}

// Observe learns from a message. It returns the message's context, and for a
// NOTIFICATION the number of the message that caused it, if that is known.
func (t *Table) Observe(m *Message) (context *Context, cause int) {
	s, side := t.find(m.Stream, m.Time)
	summary := m.Summary
	s.behind[t.side].set(m.N, false)
	if s.stage != established {
		t.establish(s, m)
	}
	if side.Context.Options != m.Options {
		m.rescan(side.Context.Options)
	}
	switch {
	case summary.Type == dissect.TypeUpdate:
		t.observeUpdate(s, side, m)
	case summary.Open != nil:
		side.open = &Greeting{*summary.Open, m.Stream, m.N, m.Time, bytes.Clone(summary.Message)}
		t.refreshBoth(s)
	case summary.Notification != nil:
		cause = t.causeOf(summary.Notification, &s.Sides[1-t.side])
		s.end(m.N, fmt.Sprintf("%s sent NOTIFICATION %d: %s", m.Stream.Src.Addr(), m.N, summary.Notification))
	}
	if len(summary.Findings) > 0 {
		t.faultBytes += side.rememberFault(m)
	}
	side.Messages[summary.Type]++
	s.Last, s.LastN = max(s.Last, m.Time), m.N
	s.Activity.add(m.Time)
	return side.Context, cause
}

func (m *Message) rescan(options dissect.Options) {
	m.Options = options
	m.Scanner.Scan(m.Summary, m.Summary.Message, options)
}

func (t *Table) observeUpdate(s *Session, side *Side, m *Message) {
	changed := side.Context.FormatFrom == Inferred && t.inferFormat(s, side, m)
	announced := m.Summary.Announced
	side.Announced += announced
	side.Withdrawn += len(m.Summary.Routes) - announced
	if announced > 0 && t.gatherEvidence(s, side, m.Summary) || changed {
		t.refreshBoth(s)
		if side.Context.Options != m.Options {
			m.rescan(side.Context.Options)
		}
	}
	t.recent.add(m)
}

// Behind records that after message n the receiver of a stream has read more than the input has shown.
func (t *Table) Behind(stream *feed.Stream, n int) {
	if t.sessions[stream.Connection] != nil {
		s, _ := t.find(stream, 0)
		s.behind[t.side].set(n, true)
	}
}

// Gap counts bytes that the input lost on a stream after message n.
func (t *Table) Gap(stream *feed.Stream, gap feed.Gap, n int) *Context {
	s, side := t.find(stream, gap.At.Time)
	s.behind[t.side].set(n, false)
	side.Gaps++
	side.MissingBytes += gap.Missing
	return side.Context
}
