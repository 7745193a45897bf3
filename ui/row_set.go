package ui

import (
	"math/bits"
	"slices"
	"sort"
)

// rowSet is an ordered set of row indexes. It takes two bits a row, where a list of
// the ten million matches of a large file would take more than the rows' records.
type rowSet struct {
	// first is the number of the first block; earlier ones were dropped, with dropped rows in them.
	first, dropped int
	blocks         []rowBlock
	// total counts the dropped rows too.
	total int
}

// rowBlock has a bit for each of blockRows rows, and the number of the set's rows before them.
type rowBlock struct {
	bits   uint64
	before int
}

const blockRows = 64

func (s *rowSet) count() int { return s.total - s.dropped }

// set puts a row in or takes it out. That is cheap near the end of the set.
func (s *rowSet) set(index int, in bool) {
	at, bit := index/blockRows-s.first, uint64(1)<<(index%blockRows)
	if at < 0 {
		return
	}
	for len(s.blocks) <= at {
		s.blocks = append(s.blocks, rowBlock{before: s.total})
	}
	if has := s.blocks[at].bits&bit != 0; has == in {
		return
	}
	change := -1
	if in {
		change = 1
	}
	s.blocks[at].bits ^= bit
	s.total += change
	for i := at + 1; i < len(s.blocks); i++ {
		s.blocks[i].before += change
	}
	for len(s.blocks) > 0 && s.blocks[len(s.blocks)-1].bits == 0 {
		s.blocks = s.blocks[:len(s.blocks)-1]
	}
}

// position returns how many of the set's rows come before an index, and whether it is in the set.
func (s *rowSet) position(index int) (position int, in bool) {
	at, bit := index/blockRows-s.first, uint64(1)<<(index%blockRows)
	switch {
	case index < 0 || at < 0:
		return 0, false
	case at >= len(s.blocks):
		return s.count(), false
	}
	block := s.blocks[at]
	return block.before - s.dropped + bits.OnesCount64(block.bits&(bit-1)), block.bits&bit != 0
}

// at returns the index at a position below count.
func (s *rowSet) at(position int) int {
	position += s.dropped
	at := sort.Search(len(s.blocks), func(i int) bool { return s.blocks[i].before > position }) - 1
	rest := s.blocks[at].bits
	for range position - s.blocks[at].before {
		rest &= rest - 1
	}
	return (s.first+at)*blockRows + bits.TrailingZeros64(rest)
}

// dropBefore takes out the rows before an index, and returns how many they were.
func (s *rowSet) dropBefore(index int) int {
	gone, _ := s.position(index)
	at := index/blockRows - s.first
	if at < 0 {
		return 0
	}
	s.dropped += gone
	s.first += at
	s.blocks = slices.Clone(s.blocks[min(at, len(s.blocks)):])
	if len(s.blocks) > 0 {
		s.blocks[0].bits &^= uint64(1)<<(index%blockRows) - 1
		s.blocks[0].before = s.dropped
	}
	return gone
}
