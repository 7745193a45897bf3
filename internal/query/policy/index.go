package policy

import "math/bits"

// index finds nodes by their hashes. It is no Go map, so that the slots
// of many values can be fetched from memory at once: see waiting.
type index struct {
	slots []slot // a power of two, at most half full
}

type slot struct {
	tag uint32
	// after is the node's index plus one, and zero in an empty slot.
	after int32
}

// home returns the first slot to try for a hash. There must be slots.
func (x *index) home(hash uint64) int {
	return int(hash >> bits.LeadingZeros64(uint64(len(x.slots)-1)))
}

// find returns the node with a hash, or noNode.
func (x *index) find(nodes []node, hash uint64) int32 {
	if len(x.slots) == 0 {
		return noNode
	}
	for i := x.home(hash); ; i = (i + 1) & (len(x.slots) - 1) {
		s := x.slots[i]
		if s.after == 0 || s.tag == uint32(hash) && nodes[s.after-1].hash == hash {
			return s.after - 1
		}
	}
}

// guess is find without a visit to the nodes, and so may be wrong. There must be slots.
func (x *index) guess(hash uint64) int32 {
	i := x.home(hash)
	for x.slots[i].after != 0 && x.slots[i].tag != uint32(hash) {
		i = (i + 1) & (len(x.slots) - 1)
	}
	return x.slots[i].after - 1
}

// addLast enters the last of the nodes.
func (x *index) addLast(nodes []node) {
	first := len(nodes) - 1
	if 2*len(nodes) > len(x.slots) {
		const fewest = 16
		x.slots = make([]slot, max(2*len(x.slots), fewest))
		first = 0
	}
	for at := first; at < len(nodes); at++ {
		i := x.home(nodes[at].hash)
		for x.slots[i].after != 0 {
			i = (i + 1) & (len(x.slots) - 1)
		}
		x.slots[i] = slot{uint32(nodes[at].hash), int32(at + 1)}
	}
}
