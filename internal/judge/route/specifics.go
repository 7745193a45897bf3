package route

import (
	"iter"
	"net/netip"

	"commscope/dissect"
)

// Budget counts down the sessions and routes that a search may still examine.
type Budget int64

// Spend takes one step, and reports whether there was one left.
func (b *Budget) Spend() bool {
	*b--
	return *b >= 0
}

// MoreSpecifics yields each unicast route inside a prefix that the sender of an UPDATE holds, without its Context.
func (t *Table) MoreSpecifics(u *Update, aggregate netip.Prefix, budget *Budget) iter.Seq2[Key, Arrival] {
	return func(yield func(Key, Arrival) bool) {
		for in := range t.sourcesOf(u) {
			if !budget.Spend() {
				return
			}
			t.inboundSize -= in.size()
			specifics := in.moreSpecifics(aggregate)
			t.inboundSize += in.size()
			for key := range specifics {
				if !budget.Spend() {
					return
				}
				for _, ref := range in.held(key) {
					if !yield(key, t.records.get(ref)) {
						return
					}
				}
			}
		}
	}
}

// EveryPathHas reports whether all paths that the sender of an UPDATE holds for a route have a community.
func (t *Table) EveryPathHas(u *Update, key Key, value dissect.Community, budget *Budget) bool {
	for in := range t.sourcesOf(u) {
		budget.Spend()
		for _, ref := range in.held(key) {
			budget.Spend()
			if !t.records.get(ref).values.has(value) {
				return false
			}
		}
	}
	return true
}
