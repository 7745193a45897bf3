package store

import (
	"iter"
	"slices"
	"sort"
	"sync"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/judge/session"
)

// Status says how far the reading of a capture has come.
type Status struct {
	Read, Size      int64 // input bytes; Size is zero if unknown
	Live, Done      bool
	Packets         int
	Messages        int
	Start, End      int64 // the times of the first and the latest packet, in Unix nanoseconds
	Dropped         int   // by the kernel
	ForgottenRoutes int
	// Contents says what a capture without BGP does have, and Hint how else to find BGP in it.
	Contents, Hint string
	Err            error
}

// Advice says what a capture without BGP has instead, and how else to find BGP in it.
func (s Status) Advice() string {
	if s.Messages > 0 {
		return s.Hint
	}
	if s.Packets == 0 {
		return "no BGP messages: no packets were captured"
	}
	advice := "no BGP messages in " + s.Contents
	if s.Hint != "" {
		advice += "; " + s.Hint
	}
	return advice
}

// Store keeps rows for the inspector. One goroutine adds to it while others read.
type Store struct {
	sessions *session.Table

	mu     sync.Mutex
	view   View
	size   int
	lastN  int
	groups Groups
}

// New returns an empty store whose sessions are those of the table.
func New(sessions *session.Table) *Store { return &Store{sessions: sessions} }

// Add keeps rows, with the summary of each. data is their bytes end to end, and must never change again.
func (s *Store) Add(rows []Row, data []byte, summaries []dissect.Summary) {
	for start := 0; start < len(rows); start += chunkRows {
		part := rows[start:min(start+chunkRows, len(rows))]
		c := newChunk(part, data, s.view.End, s.lastN)
		data = data[len(c.data):]
		s.mu.Lock()
		for i := range part {
			s.lastN = max(s.lastN, part[i].N)
			if part[i].Remarks != nil {
				s.groups.Add(&part[i], &summaries[start+i])
			}
		}
		s.view.chunks = append(s.view.chunks, c)
		s.view.End += len(part)
		s.view.Counts = s.groups.Counts
		s.size += c.size
		s.mu.Unlock()
	}
}

// SetStatus publishes the reader's progress.
func (s *Store) SetStatus(status Status) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.view.Status = status
}

// Size estimates the memory of the rows in bytes.
func (s *Store) Size() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.size
}

// Forget lets go of the rows up to about message n.
func (s *Store) Forget(n int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	chunks := s.view.chunks
	for len(chunks) > 1 && chunks[0].beforeN < n {
		s.size -= chunks[0].size
		chunks = chunks[1:]
		s.view.Start, s.view.Forgotten = chunks[0].firstRow, chunks[0].beforeN
	}
	s.view.chunks = slices.Clone(chunks)
}

// View returns the rows as they are now.
func (s *Store) View() View {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.view
}

// Groups returns the findings so far, grouped, the worst first.
func (s *Store) Groups() []Group {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.groups.Sorted()
}

// Sessions returns the sessions so far.
func (s *Store) Sessions() []session.Session { return s.sessions.Sessions() }

// View is a store at one moment. Rows keep their index for good, so after some
// have been let go Start is above zero.
type View struct {
	Start, End int
	// Forgotten is how many messages were let go.
	Forgotten int
	Counts    [finding.Error + 1]int
	Status    Status

	chunks []*chunk
}

func (v *View) chunkOf(index int) int {
	return sort.Search(len(v.chunks), func(i int) bool { return v.chunks[i].firstRow > index }) - 1
}

// Row returns the row with an index from Start to before End.
func (v *View) Row(index int) Row {
	c := v.chunks[v.chunkOf(index)]
	return c.row(index - c.firstRow)
}

// Rows yields the rows from one index to before another, as far as they are kept.
// Each is valid until the next.
func (v *View) Rows(from, to int) iter.Seq2[int, *Row] {
	return func(yield func(int, *Row) bool) {
		var row Row
		index, end := max(from, v.Start), min(to, v.End)
		for at := v.chunkOf(index); index < end; at++ {
			for c := v.chunks[at]; index < min(end, c.firstRow+len(c.records)); index++ {
				row = c.row(index - c.firstRow)
				if !yield(index, &row) {
					return
				}
			}
		}
	}
}

// Find returns the index of message n.
func (v *View) Find(n int) (index int, found bool) {
	at := sort.Search(len(v.chunks), func(i int) bool { return v.chunks[i].beforeN >= n }) - 1
	if at < 0 {
		return 0, false
	}
	c := v.chunks[at]
	i := slices.IndexFunc(c.records, func(rec record) bool { return int(rec.laterN) == n-c.beforeN })
	return c.firstRow + i, i >= 0
}

// Flagged yields the indexes of the rows with findings, starting next to from
// and going forwards or backwards.
func (v *View) Flagged(from int, forwards bool) iter.Seq[int] {
	return func(yield func(int) bool) {
		step, index := -1, min(from, v.End)-1
		if forwards {
			step, index = 1, max(from+1, v.Start)
		}
		for index >= v.Start && index < v.End {
			c := v.chunks[v.chunkOf(index)]
			for i := index - c.firstRow; i >= 0 && i < len(c.records); i, index = i+step, index+step {
				if at := c.records[i].remarks; at != 0 && c.remarks[at].Codes != 0 && !yield(index) {
					return
				}
			}
		}
	}
}
