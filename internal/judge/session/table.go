package session

import (
	"cmp"
	"slices"
	"sync"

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
	heard      map[hearing]int // the session on which it was
	recent     recentUpdates
	current    map[peering]*Session
	faultBytes int
	greeter    greeter
	// lastN and now are of the latest message.
	lastN int
	now   int64

	// The last look-up, since messages come in runs.
	stream  *feed.Stream
	session *Session
	side    int
}

// sessionState is what only the table needs of a session.
type sessionState struct {
	sawConfedSegment bool
	// routeEvidence is the boundary that LOCAL_PREF suggests.
	routeEvidence Boundary
	stage         stage
	life          *life
}

// sideState is what only the table needs of a side.
type sideState struct {
	open    *Greeting
	firstAS uint32 // of the paths it sends; its own AS, if the session is eBGP and it is not transparent
	// transparent is set once the side is seen to pass paths on without its own AS, as a route server does.
	transparent bool
	format      formatGuess
	encoding    feed.Encoding
	views       *[feed.Views]viewState
	faulty      []pastUpdate
	lastUpdate  int
}

// NewTable returns an empty table.
func NewTable(config Config) *Table {
	t := &Table{config: config, sessions: map[int]*Session{}, members: map[uint32]bool{}, heard: map[hearing]int{}, current: map[peering]*Session{}}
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

func (t *Table) find(stream *feed.Stream, at int64) (*Session, *Side) {
	if stream == t.stream {
		return t.session, &t.session.Sides[t.side]
	}
	s := t.sessions[stream.Connection]
	if s == nil {
		s = t.start(stream, at)
	}
	t.stream, t.session = stream, s
	t.side = 0
	if first := s.Sides[0].Context.Stream; !sameWay(first, stream) {
		t.side = 1
	}
	side := &s.Sides[t.side]
	if side.Context.Stream != stream && !side.switchTo(stream) {
		t.refresh(s, t.side, stream)
	}
	return s, side
}

func sameWay(a, b *feed.Stream) bool {
	if a.Format == feed.TCP {
		return a.Src == b.Src
	}
	return a.Outbound == b.Outbound
}

func (t *Table) start(stream *feed.Stream, at int64) *Session {
	s := &Session{Connection: stream.Connection, First: at, Last: at, Activity: Activity{start: at}}
	s.life = new(life)
	t.sessions[stream.Connection] = s
	t.refresh(s, 0, stream)
	// This stands in until the other side speaks.
	back := *stream
	back.ID, back.Outbound = -1, !stream.Outbound
	back.Src, back.Dst = stream.Dst, stream.Src
	back.Sender, back.Receiver = stream.Receiver, stream.Sender
	t.refresh(s, 1, &back)
	return s
}

func (t *Table) refresh(s *Session, side int, stream *feed.Stream) {
	next := t.describe(s, side, stream)
	if now := s.Sides[side].Context; now == nil || *now != next {
		s.Sides[side].Context = new(next)
	}
}

func (t *Table) refreshBoth(s *Session) {
	for side := range s.Sides {
		s.Sides[side].outdateViews()
		t.refresh(s, side, s.Sides[side].Context.Stream)
	}
}

// Message is a message on its way through the table.
type Message struct {
	Stream *feed.Stream
	N      int
	Time   int64
	// Summary was made with Options. Observe scans again if those were wrong, and then sets Rescanned.
	Summary   *dissect.Summary
	Options   dissect.Options
	Scanner   *dissect.Scanner
	Rescanned bool
	// Encoding is what a feed's record claims.
	Encoding feed.Encoding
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
	t.lastN, t.now = m.N, m.Time
	s.life.behind[t.side].set(m.N, false)
	if s.stage == opening || s.stage == superseded {
		t.establish(s, m)
	}
	if m.Encoding != side.encoding && summary.Type == dissect.TypeUpdate {
		side.encoding, side.format = m.Encoding, formatGuess{}
		t.refresh(s, t.side, m.Stream)
	}
	if side.Context.Options != m.Options {
		m.rescan(side.Context.Options)
	}
	switch {
	case summary.Type == dissect.TypeUpdate:
		t.observeUpdate(s, side, m)
	case summary.Open != nil:
		side.open = t.greeter.read(m)
		t.refreshBoth(s)
		checkRoles(m, side.Context)
	case summary.Notification != nil && m.Stream.Format != feed.TCP && side.Messages[dissect.TypeNotification] > 0:
		// A feed repeats it, as for each view.
		cause, _ = t.causeOf(summary.Notification, &s.Sides[1-t.side])
	case summary.Notification != nil:
		cause = t.explainNotification(m, s)
		t.notified(s, m)
	}
	if len(summary.Findings) > 0 {
		t.faultBytes += side.rememberFault(m)
	}
	s.count(side, m)
	return side.Context, cause
}

// Settled reports whether nothing is left to learn from an UPDATE like the one that was observed last.
func (t *Table) Settled() bool {
	s := t.session
	guessing := t.stream.Format == feed.TCP && s.Sides[t.side].Context.FormatFrom == Inferred
	return s.stage != opening && s.stage != superseded && !guessing
}

// ObserveAlike is Observe for a sound announcement, once the table is Settled by one on the same
// stream. The two have the same first AS, no confederation segment, and both LOCAL_PREF or neither.
func (t *Table) ObserveAlike(m *Message) {
	side := &t.session.Sides[t.side]
	t.lastN, t.now = m.N, m.Time
	t.countUpdate(side, m)
	t.session.count(side, m)
}

func (s *Session) count(side *Side, m *Message) {
	side.Messages[m.Summary.Type]++
	s.Last, s.LastN = max(s.Last, m.Time), m.N
	s.Activity.add(m.Time)
}

func (t *Table) countUpdate(side *Side, m *Message) {
	side.lastUpdate = m.N
	side.Announced += m.Summary.Announced
	side.Withdrawn += len(m.Summary.Routes) - m.Summary.Announced
	if m.Stream.View.Sent() {
		t.recent.add(m)
	}
}

func (m *Message) rescan(options dissect.Options) {
	m.Options, m.Rescanned = options, true
	m.Scanner.Scan(m.Summary, m.Summary.Message, options)
}

func (t *Table) observeUpdate(s *Session, side *Side, m *Message) {
	changed := false
	if m.Stream.Format != feed.TCP {
		changed = m.Summary.Misfit != dissect.Misfit{} && side.doubtFormat(m)
	} else if side.Context.FormatFrom == Inferred {
		changed = t.inferFormat(s, side, m)
	}
	t.countUpdate(side, m)
	if m.Summary.Announced > 0 && t.gatherEvidence(s, side, m.Summary) {
		changed = true
	}
	if changed {
		t.refreshBoth(s)
		if side.Context.Options != m.Options {
			m.rescan(side.Context.Options)
		}
	}
}

// Behind records that after message n the receiver of a stream has read more than the input has shown.
func (t *Table) Behind(stream *feed.Stream, n int) {
	if t.sessions[stream.Connection] != nil {
		s, _ := t.find(stream, 0)
		s.life.behind[t.side].set(n, true)
	}
}

// Gap counts bytes that the input lost on a stream after message n.
func (t *Table) Gap(stream *feed.Stream, gap feed.Gap, n int) *Context {
	s, side := t.find(stream, gap.At.Time)
	s.life.behind[t.side].set(n, false)
	side.Gaps++
	side.MissingBytes += gap.Missing
	return side.Context
}
