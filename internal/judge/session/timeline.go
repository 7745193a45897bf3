package session

import (
	"sort"
	"sync"
	"sync/atomic"
)

// mostSpells bounds the spells that a timeline remembers.
const mostSpells = 4096

// timeline says in which spells of messages something held. Rows that are read
// again later get the answers that they got at first.
type timeline struct {
	used atomic.Bool // spares most timelines the lock
	mu   sync.Mutex
	// turns has the messages after which it began and ceased to hold, in turn.
	turns []int
}

// set records whether it holds after message n.
func (t *timeline) set(n int, holds bool) {
	if !holds && !t.used.Load() {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.used.Store(true)
	last := len(t.turns) - 1
	switch {
	case holds == (len(t.turns)%2 == 1):
	case last >= 0 && t.turns[last] == n:
		t.turns = t.turns[:last]
	case len(t.turns) == 2*mostSpells:
		t.turns = append(t.turns[:0], t.turns[mostSpells:]...)
		fallthrough
	default:
		t.turns = append(t.turns, n)
	}
}

// at reports whether it held when message n came.
func (t *timeline) at(n int) bool {
	if !t.used.Load() {
		return false
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	return sort.SearchInts(t.turns, n)%2 == 1
}
