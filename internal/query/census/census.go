// Package census counts the distinct communities of a capture.
package census

import (
	"bytes"
	"cmp"
	"slices"

	"commscope/dissect"
	"commscope/internal/store"
)

// MostValues bounds the distinct values that are counted.
const MostValues = 500_000

// Entry is one distinct community.
type Entry struct {
	Community        dissect.Community
	Routes, Messages int
	FirstN           int

	sessions []int32 // sorted
	lastN    int
}

// Sessions returns on how many sessions the community was seen.
func (e *Entry) Sessions() int { return len(e.sessions) }

// Census counts communities. The zero value is ready to use.
type Census struct {
	// Uncounted is how many occurrences came too late to get an entry.
	Uncounted int

	index   [dissect.Container + 1]map[string]int32
	entries []Entry
}

// Add counts the communities of a row. s is its summary.
func (c *Census) Add(row *store.Row, s *dissect.Summary) {
	for value := range s.Communities() {
		e := c.entry(value, row.N)
		if e == nil || e.lastN == row.N {
			continue
		}
		e.Routes += s.Announced
		e.Messages++
		e.lastN = row.N
		session := int32(row.Context.Stream.Connection)
		if at, found := slices.BinarySearch(e.sessions, session); !found {
			e.sessions = slices.Insert(e.sessions, at, session)
		}
	}
}

func (c *Census) entry(value dissect.Community, n int) *Entry {
	if i, known := c.index[value.Kind][string(value.Bytes)]; known {
		return &c.entries[i]
	}
	if len(c.entries) == MostValues {
		c.Uncounted++
		return nil
	}
	if c.index[value.Kind] == nil {
		c.index[value.Kind] = map[string]int32{}
	}
	c.index[value.Kind][string(value.Bytes)] = int32(len(c.entries))
	c.entries = append(c.entries, Entry{Community: dissect.Community{Kind: value.Kind, Bytes: bytes.Clone(value.Bytes)}, FirstN: n})
	return &c.entries[len(c.entries)-1]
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

// Entries returns a copy of the entries in the given order.
func (c *Census) Entries(order Order) []Entry {
	entries := slices.Clone(c.entries)
	slices.SortFunc(entries, func(a, b Entry) int {
		if first := [...]int{
			ByRoutes: b.Routes - a.Routes, BySessions: b.Sessions() - a.Sessions(), ByValue: 0, ByFirstSeen: a.FirstN - b.FirstN,
		}[order]; first != 0 {
			return first
		}
		return cmp.Or(cmp.Compare(a.Community.Kind, b.Community.Kind), bytes.Compare(a.Community.Bytes, b.Community.Bytes))
	})
	return entries
}
