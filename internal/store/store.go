package store

import (
	"slices"
	"sync"

	"commscope/dissect"
	"commscope/internal/judge/session"
)

// Store keeps rows for the inspector. One goroutine adds to it while others read.
type Store struct {
	sessions *session.Table

	// These belong to the goroutine that adds.
	packer    packer
	disk      disk
	chunkSize int

	mu     sync.Mutex
	view   View
	groups Groups
}

// Limits bound a store.
type Limits struct {
	// Keep is the memory of the whole program, in bytes.
	Keep int
	// Disk is how many bytes may go into temporary files; with zero, all stays in memory.
	Disk int64
}

// New returns an empty store whose sessions are those of the table.
func New(sessions *session.Table, limits Limits) *Store {
	return &Store{sessions: sessions, disk: disk{limit: limits.Disk}, view: View{Keep: limits.Keep}}
}

// Add keeps a copy of rows, whose messages are numbered in a row. summaries has one for each.
func (s *Store) Add(rows []Row, summaries []dissect.Summary) {
	for start := 0; start < len(rows); start += chunkRows {
		part := rows[start:min(start+chunkRows, len(rows))]
		c, body := s.packer.pack(part)
		if s.small(c) || !s.disk.put(c, body) {
			c.body = slices.Concat(body...)
		}
		s.chunkSize += c.size()
		s.publish(c, part, summaries[start:])
	}
}

// small spares the disk a capture that is not worth it.
func (s *Store) small(next *chunk) bool {
	const most = 2 << 20
	return s.disk.file == nil && s.chunkSize+next.end < min(most, s.view.Keep/64)
}

func (s *Store) publish(c *chunk, rows []Row, summaries []dissect.Summary) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for i := range rows {
		if rows[i].Remarks != nil {
			s.groups.Add(&rows[i], &summaries[i])
		}
	}
	s.view.chunks = append(s.view.chunks, c)
	s.view.End += len(rows)
	s.view.Counts = s.groups.Counts
}

// SetStatus publishes the reader's progress.
func (s *Store) SetStatus(status Status) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.view.Status = status
}

// Size estimates the memory of the rows in bytes. It is for the goroutine that adds.
func (s *Store) Size() int { return s.chunkSize + len(s.packer.contexts)*contextSize }

// DiskError returns why rows stay in memory that were to go to disk, or nil. It is for the goroutine that adds.
func (s *Store) DiskError() error { return s.disk.err }

// Fit lets the oldest rows go if they take more than that much memory, or more
// disk than they may, and reports whether it did. Rows from the index spare on stay.
func (s *Store) Fit(memory, spare int) (forgot bool) {
	if s.Size() <= memory && s.disk.used <= s.disk.limit {
		return false
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	// Making some room spares the next calls this work.
	memory, disk := memory/8*7, s.disk.limit/8*7
	chunks := s.view.chunks
	for len(chunks) > 1 && chunks[1].firstRow <= spare && (s.Size() > memory || s.disk.used > disk) {
		s.chunkSize -= chunks[0].size()
		s.disk.used -= chunks[0].diskSize()
		s.packer.release(chunks[0])
		chunks = chunks[1:]
		s.view.Start, s.view.Forgotten = chunks[0].firstRow, chunks[0].beforeN
		forgot = true
	}
	s.view.chunks = slices.Clone(chunks)
	return forgot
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
