package route

import (
	"cmp"
	"iter"
	"net/netip"

	"github.com/google/btree"

	"commscope/dissect"
)

// sortedRoutes has the unicast routes that were ever held, in the order of their addresses.
type sortedRoutes struct {
	// packed keys sort as their prefixes do.
	packed *btree.BTreeG[Key]
	long   *btree.BTreeG[longPrefix]
}

type longPrefix struct {
	prefix netip.Prefix
	key    Key
}

func (s *sortedRoutes) size() int {
	const packedEntrySize = 20
	if s == nil {
		return 0
	}
	return s.packed.Len()*packedEntrySize + s.long.Len()*sideEntrySize
}

func (s *sortedRoutes) add(key Key, prefix netip.Prefix) {
	if key&hashedTag != hashedTag {
		s.packed.ReplaceOrInsert(key)
	} else if prefix.IsValid() {
		s.long.ReplaceOrInsert(longPrefix{prefix, key})
	}
}

func (in *inbound) sort() {
	const degree = 64
	in.sorted = &sortedRoutes{btree.NewOrderedG[Key](degree), btree.NewG(degree, func(a, b longPrefix) bool {
		return cmp.Or(a.prefix.Addr().Compare(b.prefix.Addr()), a.prefix.Bits()-b.prefix.Bits()) < 0
	})}
	for key := range in.all() {
		in.sorted.add(key, netip.Prefix{})
	}
	for key := range in.listed {
		in.sorted.add(key, netip.Prefix{})
	}
	for key, prefix := range in.longPrefixes {
		in.sorted.add(key, prefix)
	}
}

// moreSpecifics yields the keys of the unicast routes ever held inside aggregate.
func (in *inbound) moreSpecifics(aggregate netip.Prefix) iter.Seq[Key] {
	if in.sorted == nil {
		in.sort()
	}
	return func(yield func(Key) bool) {
		stopped := false
		visit := func(key Key, prefix netip.Prefix) bool {
			if !aggregate.Contains(prefix.Addr()) {
				return false
			}
			stopped = prefix != aggregate && !yield(key)
			return !stopped
		}
		in.sorted.packed.AscendGreaterOrEqual(keyOfPrefix(aggregate), func(key Key) bool {
			prefix, _ := key.Prefix()
			return visit(key, prefix)
		})
		if !stopped {
			in.sorted.long.AscendGreaterOrEqual(longPrefix{prefix: aggregate}, func(item longPrefix) bool { return visit(item.key, item.prefix) })
		}
	}
}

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
			// Hashing and sorting a table take about four times its size.
			if in.sorted == nil && t.Keep > 0 && 4*in.routes.size() > t.Keep {
				*budget = -1
				return
			}
			specifics := in.moreSpecifics(aggregate)
			in.recount()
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
