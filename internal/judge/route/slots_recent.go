package route

import "unsafe"

// recentIndexes serve the last two chunks of a slotTable's log. While a router passes on only
// what it has just received, they answer every look-up, and the log need not be hashed.
type recentIndexes [2]chunkIndex

func (r *recentIndexes) size() int {
	if r == nil {
		return 0
	}
	return int(unsafe.Sizeof(*r))
}

// clear must follow any change to the log other than an addition.
func (r *recentIndexes) clear() {
	if r != nil {
		r[0].first, r[1].first = nil, nil
	}
}

// chunkIndex finds the last entry for a key in one chunk of a slotTable's log. It is
// small enough to stay in the processor's cache, which the hashed table is not.
type chunkIndex struct {
	// places has an entry's index plus one, by open addressing.
	places [2 * logChunk]uint16
	// first identifies the chunk, and entries is how many of them are in places.
	first   *slot
	entries int
}

// find returns the last entry of a chunk with a key, or nil. The chunk has at most logChunk entries.
func (x *chunkIndex) find(chunk []slot, key Key) *slot {
	if x.first != &chunk[0] {
		*x = chunkIndex{first: &chunk[0]}
	}
	for ; x.entries < len(chunk); x.entries++ {
		*x.place(chunk, chunk[x.entries].key()) = uint16(x.entries + 1)
	}
	if after := *x.place(chunk, key); after != 0 {
		return &chunk[after-1]
	}
	return nil
}

// place returns the key's place, or the empty one where it belongs.
func (x *chunkIndex) place(chunk []slot, key Key) *uint16 {
	for i := scattered(key) >> 32; ; i++ {
		place := &x.places[i%uint64(len(x.places))]
		if *place == 0 || chunk[*place-1].key() == key {
			return place
		}
	}
}
