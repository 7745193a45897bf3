package export

import (
	"math/bits"
	"slices"

	"commscope/internal/base/finding"
	"commscope/internal/store"
)

// Proof returns the rows that the findings of some rows rest on, unless they are
// among those, and how many such messages the view has let go. All indexes are in order.
func Proof(view *store.View, indexes []int) (proof []int, lost int) {
	var numbers []int
	for _, index := range indexes {
		if view.Severity(index) != finding.Clean {
			row := view.Row(index)
			numbers = appendRelated(numbers, row.Remarks)
		}
	}
	slices.Sort(numbers)
	for _, n := range slices.Compact(numbers) {
		index, kept := view.Find(n)
		_, listed := slices.BinarySearch(indexes, index)
		if !kept {
			lost++
		} else if !listed {
			proof = append(proof, index)
		}
	}
	return proof, lost
}

func appendRelated(numbers []int, r *store.Remarks) []int {
	for i := range r.Verdicts {
		if r.Codes.Has(r.Verdicts[i].Code) {
			numbers = append(numbers, r.Verdicts[i].Related...)
		}
	}
	for i := range r.Notes {
		numbers = append(numbers, r.Notes[i].Related...)
	}
	if r.Cause != 0 {
		numbers = append(numbers, r.Cause)
	}
	return numbers
}

// Proven saves rows with their proof while a store still fills. Proof comes
// before what it proves, so rows wait until Write, which puts them in order.
type Proven struct {
	// Lost counts the messages of proof that were let go before they were asked for.
	Lost int

	selection       *Selection
	view            store.View
	chosen, written bitSet
	// waiting spans the rows that are chosen and not written.
	waiting store.Span
}

// NewProven returns a Proven that writes to a selection.
func NewProven(selection *Selection) *Proven { return &Proven{selection: selection} }

// Choose marks some rows and their proof. view is later than that of the last call.
func (p *Proven) Choose(view store.View, indexes []int) error {
	if view.Start > p.waiting.From {
		// Only the earlier view still has them.
		if err := p.Write(); err != nil {
			return err
		}
	}
	p.view = view
	proof, lost := Proof(&view, indexes)
	p.Lost += lost
	for _, index := range slices.Concat(proof, indexes) {
		if !p.chosen.add(index) {
			continue
		}
		if p.waiting.To == 0 {
			p.waiting.From = index
		}
		p.waiting = store.Span{From: min(p.waiting.From, index), To: max(p.waiting.To, index+1)}
	}
	return nil
}

// Write writes the rows that are waiting.
func (p *Proven) Write() error {
	waiting := p.waiting
	p.waiting = store.Span{}
	for index := p.chosen.next(waiting.From); index < waiting.To; index = p.chosen.next(index + 1) {
		if !p.written.add(index) {
			continue
		}
		row := p.view.Row(index)
		if err := p.selection.Add(&row); err != nil {
			return err
		}
	}
	return nil
}

type bitSet []uint64

// add reports whether i is new.
func (s *bitSet) add(i int) bool {
	word, bit := i/64, uint64(1)<<(i%64)
	for len(*s) <= word {
		*s = append(*s, 0)
	}
	isNew := (*s)[word]&bit == 0
	(*s)[word] |= bit
	return isNew
}

// next returns the least member from i on, or else a number past all members.
func (s bitSet) next(i int) int {
	for ; i/64 < len(s); i = (i/64 + 1) * 64 {
		if rest := s[i/64] >> (i % 64); rest != 0 {
			return i + bits.TrailingZeros64(rest)
		}
	}
	return i
}
