// Package census counts the distinct communities of a capture.
package census

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"

	"commscope/dissect"
	"commscope/internal/base/text"
)

// MostValues bounds the distinct values that are counted.
const MostValues = 500_000

// Entry is one distinct community.
type Entry struct {
	Community        dissect.Community
	Routes, Messages int
	FirstN           int

	sessions int
}

// Sessions returns on how many sessions the community was seen.
func (e *Entry) Sessions() int { return e.sessions }

// Census counts communities. The zero value is ready to use, and takes any memory that it needs.
type Census struct {
	// Keep is the memory of the whole program in bytes, of which a census takes a share. Zero is no limit.
	Keep int
	// Uncounted is how many occurrences came too late to get an entry.
	Uncounted int

	values table
	// sheets are kept for the next Count.
	sheets [mostFillers]fillerSheets
	// sessionsSize is the memory of all sets of sessions.
	sessionsSize int
	// sessionsLost is set once one of them could not grow.
	sessionsLost bool
}

// Add counts what a sheet has. Sheets must come in the order of their rows.
func (c *Census) Add(s *Sheet) {
	var room [mostGuessed]uint32
	for lookups := range slices.Chunk(s.lookups, mostGuessed) {
		guesses := room[:len(lookups)]
		c.values.guess(lookups, guesses)
		for at := range lookups {
			l := &lookups[at]
			i := int(guesses[at])
			known := i < len(c.values.counts) && c.values.counts[i].isOf(l) && isShort(l.kind)
			if !known {
				i, known = c.findOrEnter(l, s)
			}
			if known {
				c.count(i, &s.lines[l.line])
			}
		}
	}
}

func (c *Census) count(i int, in *line) {
	counts := &c.values.counts[i]
	if counts.lastN == uint32(in.n) {
		return
	}
	counts.lastN = uint32(in.n)
	counts.routes += in.routes
	counts.messages++
	if counts.messages == math.MaxUint16 {
		c.values.carry(i)
	}
	if counts.sessions.number == in.session.number {
		counts.sessions.bits |= in.session.bits
	} else {
		c.addSession(&c.values.details[i], in.session)
	}
}

// findOrEnter gives a new value its entry if there is room. Once one is refused all are, so no entry misses an occurrence.
func (c *Census) findOrEnter(l *lookup, s *Sheet) (i int, known bool) {
	i, known = c.values.find(l, s)
	if known {
		return i, true
	}
	// A quarter of the room is left for the sessions of the values that have an entry.
	if c.Uncounted > 0 || len(c.values.counts) == MostValues || c.exceeds(3) {
		c.Uncounted++
		return 0, false
	}
	in := &s.lines[l.line]
	i = c.values.insert(l, s)
	c.values.details[i].firstN = in.n
	c.values.counts[i].lastN = uint32(in.n - 1)
	c.values.counts[i].sessions.number = in.session.number
	return i, true
}

// exceeds reports whether the census fills more than that many quarters of its room.
func (c *Census) exceeds(quarters int) bool {
	const beyondKeep = 24 << 20 // so that a small limit still gives a useful census
	return c.Keep > 0 && c.values.size()+c.sessionsSize > (c.Keep/4+beyondKeep)/4*quarters
}

// Loss says in a sentence without its full stop what was not counted. It is empty if all was.
func (c *Census) Loss() string {
	const fewSessions = "some values were on more sessions than are counted"
	counted := len(c.values.counts)
	loss := fmt.Sprintf("%s past the first %s distinct values are not counted", text.Count(c.Uncounted, "occurrence"), text.Number(counted))
	switch {
	case c.Uncounted == 0 && !c.sessionsLost:
		return ""
	case c.Uncounted == 0:
		loss = fewSessions
	case c.sessionsLost:
		loss += ", and " + fewSessions
	case counted == MostValues:
		return loss
	}
	return "The census reached its share of --keep: " + loss
}

// Order is a way to sort entries.
type Order uint8

// The orders. Counts sort the greatest first.
const (
	ByRoutes Order = iota
	BySessions
	ByValue
	ByFirstSeen
	Orders
)

func (o Order) String() string { return [...]string{"routes", "sessions", "value", "first seen"}[o] }

// Entries returns a copy of the entries in the given order, and by value where that leaves a tie.
func (c *Census) Entries(order Order) []Entry {
	// Small keys settle nearly every comparison without a visit to the entries.
	type ranked struct {
		rank int
		head uint64
		i    int32
		kind dissect.CommunityKind
	}
	keys := make([]ranked, len(c.values.counts))
	for i := range keys {
		e := c.entry(i)
		keys[i] = ranked{e.rank(order), leadingBytes(e.Community.Bytes), int32(i), e.Community.Kind}
	}
	slices.SortFunc(keys, func(a, b ranked) int {
		switch {
		case a.rank != b.rank:
			return cmp.Compare(a.rank, b.rank)
		case a.kind != b.kind:
			return cmp.Compare(a.kind, b.kind)
		case a.head != b.head:
			return cmp.Compare(a.head, b.head)
		}
		return bytes.Compare(c.values.details[a.i].bytes, c.values.details[b.i].bytes)
	})
	entries := make([]Entry, len(keys))
	for at, key := range keys {
		entries[at] = c.entry(int(key.i))
	}
	return entries
}

func (c *Census) entry(i int) Entry {
	counts, details := &c.values.counts[i], &c.values.details[i]
	return Entry{
		Community: dissect.Community{Kind: counts.kind, Bytes: details.bytes},
		Routes:    details.routes + int(counts.routes), Messages: details.messages + int(counts.messages), FirstN: details.firstN,
		sessions: countSessions(counts.sessions, details.sessions),
	}
}

// rank is less for an entry that comes earlier.
func (e *Entry) rank(order Order) int {
	switch order {
	case ByRoutes:
		return -e.Routes
	case BySessions:
		return -e.sessions
	case ByFirstSeen:
		return e.FirstN
	default:
		return 0
	}
}
