package route

import (
	"iter"
	"net/netip"
	"slices"

	"commscope/dissect"
	"commscope/internal/judge/session"
)

// mostListed bounds the ADD-PATH paths of one route, and the VPN routes of one prefix, that are followed from one peer.
const mostListed = 1024

// inbound is the routes that a router holds from one session.
type inbound struct {
	context  *session.Context
	listings []listing
	lastN    int
	// counted is its part of total, the size of all inbounds.
	counted int
	total   *int
	// incomplete is set if some of its UPDATEs were lost, or came before the input began.
	incomplete bool
	carriesVPN bool
	refreshes  []refresh
	// dumped has the families whose End-of-RIB has come.
	dumped dissect.FamilySet
	heldRoutes

	// predecessor is the session before this one between the same routers, and successor the one after.
	predecessor *inbound
	successor   *session.Context
	// refreshed has the families that the successor has sent in full.
	refreshed dissect.FamilySet
}

type heldRoutes struct {
	// routes has a slot for each path: under the route's own key, or one made with its path identifier.
	routes slotTable
	// listed leads to the slots that are not under the key that is asked for.
	listed map[Key][]Key
	// overfull is set once a list has had no room.
	overfull bool

	// longPrefixes gives the unicast prefixes that do not fit their key.
	longPrefixes map[Key]netip.Prefix
	// sorted is built when the router first sends an aggregate.
	sorted *sortedRoutes
}

const (
	// sideEntrySize estimates an entry of the maps and the tree.
	sideEntrySize = 80
	// emptySize estimates an inbound without routes, with its places in the table.
	emptySize = 640
)

func (in *inbound) size() int {
	entries := len(in.listed) + len(in.longPrefixes)
	return emptySize + in.routes.size() + entries*sideEntrySize + in.sorted.size()
}

// recount must follow any change in size.
func (in *inbound) recount() {
	size := in.size()
	*in.total += size - in.counted
	in.counted = size
}

// setAll gives a record to routes that need only their slots.
func (in *inbound) setAll(keys []Key, ref recordRef) {
	in.routes.setAll(keys, ref)
	in.counted += len(keys) * slotSize
	*in.total += len(keys) * slotSize
}

// get returns the record in a slot. That may hash the routes, which changes their size.
func (in *inbound) get(slot Key) recordRef {
	if in.routes.worthHashing() {
		in.routes.settle()
		in.recount()
	}
	return in.routes.get(slot)
}

// all yields every slot that has a record.
func (in *inbound) all() iter.Seq2[Key, recordRef] {
	in.routes.settle()
	in.recount()
	return in.routes.all()
}

// set puts a record in the slot of one path to a route, and reports whether that path is followed.
func (in *inbound) set(s *dissect.Summary, r *dissect.Route, key, slot Key, ref recordRef) bool {
	if slot != key && !in.listUnder(key, slot, ref != noRecord) {
		return false
	}
	in.routes.set(slot, ref)
	long := key&hashedTag == hashedTag
	if ref == noRecord || !IsUnicast(r.Family) || !long && in.sorted == nil {
		return true
	}
	prefix, _ := s.Prefix(*r)
	if long {
		if in.longPrefixes == nil {
			in.longPrefixes = map[Key]netip.Prefix{}
		}
		in.longPrefixes[key] = prefix
	}
	if in.sorted != nil {
		in.sorted.add(key, prefix)
	}
	return true
}

// listUnder adds a slot to the list of a key or takes it out, and reports whether it is or was there.
func (in *inbound) listUnder(key, slot Key, announced bool) bool {
	slots := in.listed[key]
	i := slices.Index(slots, slot)
	switch {
	case i >= 0 && announced:
	case i >= 0 && len(slots) == 1:
		delete(in.listed, key)
	case i >= 0:
		in.listed[key] = slices.Delete(slots, i, i+1)
	case !announced:
		return false
	case len(slots) == mostListed:
		in.overfull = true
		return false
	default:
		if in.listed == nil {
			in.listed = map[Key][]Key{}
		}
		in.listed[key] = append(slots, slot)
	}
	return true
}

// withdrawAll takes away every path to a route.
func (in *inbound) withdrawAll(key Key) {
	in.routes.set(key, noRecord)
	for _, slot := range in.listed[key] {
		in.routes.set(slot, noRecord)
	}
	delete(in.listed, key)
}

// held yields the slot and the record of each path that the router holds for a route.
func (in *inbound) held(key Key) iter.Seq2[Key, recordRef] {
	return func(yield func(Key, recordRef) bool) {
		if ref := in.get(key); ref != noRecord && !yield(key, ref) {
			return
		}
		for _, slot := range in.listed[key] {
			if ref := in.get(slot); ref != noRecord && !yield(slot, ref) {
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

func (in *inbound) forget(last recordRef) (dropped int) {
	dropped, in.sorted = in.routes.forget(last), nil
	for key, slots := range in.listed {
		slots = slices.DeleteFunc(slots, func(slot Key) bool { return in.get(slot) == noRecord })
		in.listed[key] = slots
		if len(slots) == 0 {
			delete(in.listed, key)
		}
	}
	for key := range in.longPrefixes {
		if !in.holds(key) {
			delete(in.longPrefixes, key)
		}
	}
	return dropped
}
