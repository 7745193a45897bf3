package route

import (
	"iter"
	"net/netip"
	"slices"

	"github.com/google/btree"

	"commscope/dissect"
	"commscope/internal/judge/session"
)

// mostPaths bounds the ADD-PATH paths followed for one route from one peer.
const mostPaths = 256

// inbound is the routes that a router holds from one session.
type inbound struct {
	context  *session.Context
	listings []listing
	routes   slotTable
	// pathIDs lists the path identifiers other than zero.
	pathIDs map[Key][]uint32
	// paths has a bit for each path key seen, to pass over most sessions quickly.
	paths [4]uint64

	// longPrefixes gives the unicast prefixes that do not fit their key.
	longPrefixes map[Key]netip.Prefix
	// sorted is built when the router first sends an aggregate.
	sorted *btree.BTreeG[prefixKey]
}

type prefixKey struct {
	prefix netip.Prefix
	key    Key
}

// sideEntrySize estimates an entry of the maps and the tree.
const sideEntrySize = 80

func (in *inbound) size() int {
	entries := len(in.pathIDs) + len(in.longPrefixes)
	if in.sorted != nil {
		entries += in.sorted.Len()
	}
	return in.routes.size() + entries*sideEntrySize
}

func (in *inbound) notePath(path pathKey) { in.paths[path/64%4] |= 1 << (path % 64) }

func (in *inbound) mayHave(path pathKey) bool { return in.paths[path/64%4]&(1<<(path%64)) != 0 }

func (in *inbound) set(s *dissect.Summary, r *dissect.Route, key Key, ref recordRef) {
	if r.PathID != 0 && !in.notePathID(key, r.PathID, ref != noRecord) {
		return
	}
	in.routes.set(key.withPathID(r.PathID), ref)
	if long := key&hashedTag == hashedTag; ref != noRecord && isUnicast(r.Family) && (long || in.sorted != nil) {
		prefix, _ := s.Prefix(*r)
		if long {
			if in.longPrefixes == nil {
				in.longPrefixes = map[Key]netip.Prefix{}
			}
			in.longPrefixes[key] = prefix
		}
		if in.sorted != nil {
			in.sorted.ReplaceOrInsert(prefixKey{prefix, key})
		}
	}
}

// notePathID reports whether the path is one that is followed.
func (in *inbound) notePathID(key Key, id uint32, announced bool) bool {
	ids := in.pathIDs[key]
	switch i := slices.Index(ids, id); {
	case i >= 0 && !announced && len(ids) == 1:
		delete(in.pathIDs, key)
	case i >= 0 && !announced:
		in.pathIDs[key] = slices.Delete(ids, i, i+1)
	case i < 0 && (!announced || len(ids) == mostPaths):
		return false
	case i < 0:
		if in.pathIDs == nil {
			in.pathIDs = map[Key][]uint32{}
		}
		in.pathIDs[key] = append(ids, id)
	}
	return true
}

// held yields the record of each path that the router holds for a route.
func (in *inbound) held(key Key) iter.Seq[recordRef] {
	return func(yield func(recordRef) bool) {
		if ref := in.routes.get(key); ref != noRecord && !yield(ref) {
			return
		}
		for _, id := range in.pathIDs[key] {
			if ref := in.routes.get(key.withPathID(id)); ref != noRecord && !yield(ref) {
				return
			}
		}
	}
}

func (in *inbound) holds(key Key) bool {
	for range in.held(key) {
		return true
	}
	return false
}

// moreSpecifics yields the keys of the unicast routes ever held inside aggregate.
func (in *inbound) moreSpecifics(aggregate netip.Prefix) iter.Seq[Key] {
	if in.sorted == nil {
		in.sort()
	}
	return func(yield func(Key) bool) {
		in.sorted.AscendGreaterOrEqual(prefixKey{prefix: aggregate}, func(item prefixKey) bool {
			return item.prefix == aggregate || aggregate.Contains(item.prefix.Addr()) && yield(item.key)
		})
	}
}

func (in *inbound) sort() {
	const degree = 32
	in.sorted = btree.NewG(degree, func(a, b prefixKey) bool {
		if order := a.prefix.Addr().Compare(b.prefix.Addr()); order != 0 {
			return order < 0
		}
		return a.prefix.Bits() < b.prefix.Bits()
	})
	add := func(key Key) {
		if prefix, whole := key.prefix(); whole {
			in.sorted.ReplaceOrInsert(prefixKey{prefix, key})
		}
	}
	for key := range in.routes.all() {
		add(key)
	}
	for key := range in.pathIDs {
		add(key)
	}
	for key, prefix := range in.longPrefixes {
		in.sorted.ReplaceOrInsert(prefixKey{prefix, key})
	}
}

func (in *inbound) forget(last recordRef) (dropped int) {
	dropped, in.sorted = in.routes.forget(last), nil
	for key, ids := range in.pathIDs {
		ids = slices.DeleteFunc(ids, func(id uint32) bool { return in.routes.get(key.withPathID(id)) == noRecord })
		in.pathIDs[key] = ids
		if len(ids) == 0 {
			delete(in.pathIDs, key)
		}
	}
	for key := range in.longPrefixes {
		if !in.holds(key) {
			delete(in.longPrefixes, key)
		}
	}
	return dropped
}
