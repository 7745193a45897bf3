package route

import (
	"iter"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// slotTable maps routes to records. A Go map costs three times the memory here,
// and this lookup is most of the work on a full table.
//
// Changes are logged, and hashed only once look-ups have cost more than that
// would: most directions are never asked about, and a router mostly passes on
// what it has just received.
type slotTable struct {
	slots []slot
	used  int
	log   [][]slot
	// logged counts the entries in log.
	logged int
	// searched counts the log entries that look-ups have gone through.
	searched int
	// recent is set once a large table has been asked enough to be hashed.
	recent *recentIndexes
	// fetched keeps the compiler from dropping the loads of fetch.
	fetched uint32
}

// slot splits its key so that it takes 12 bytes, not 16.
type slot struct {
	high, low uint32
	ref       recordRef
}

const (
	slotSize    = 12
	logChunk    = 4096
	mostFetched = 256
	// searchesPerEntry is about how many log entries can be read in the time that hashing one takes.
	searchesPerEntry = 32
)

// scatter keeps crafted prefixes from all landing in one place.
var scatter = rand.Uint64()

func scattered(key Key) uint64 { return mix(uint64(key)^scatter) * 0xd6e8feb86659fd93 }

func (s slot) key() Key { return Key(s.high)<<32 | Key(s.low) }

func (t *slotTable) size() int { return (len(t.slots)+t.logged)*slotSize + t.recent.size() }

// set maps key to ref; noRecord withdraws the route.
func (t *slotTable) set(key Key, ref recordRef) { t.setAll([]Key{key}, ref) }

func (t *slotTable) setAll(keys []Key, ref recordRef) {
	t.logged += len(keys)
	chunk := t.chunkWithRoom()
	for _, key := range keys {
		if len(*chunk) == logChunk {
			chunk = t.chunkWithRoom()
		}
		*chunk = append(*chunk, slot{uint32(key >> 32), uint32(key), ref})
	}
}

// chunkWithRoom returns the end of the log. Its first chunk grows as needed, so that a small table stays small.
func (t *slotTable) chunkWithRoom() *[]slot {
	if len(t.log) == 0 {
		t.log = append(t.log, nil)
	}
	if len(t.log[len(t.log)-1]) == logChunk {
		t.log = append(t.log, make([]slot, 0, logChunk))
	}
	return &t.log[len(t.log)-1]
}

func (t *slotTable) worthHashing() bool { return t.searched > searchesPerEntry*t.logged }

func (t *slotTable) get(key Key) recordRef {
	if t.worthHashing() {
		t.settle()
	}
	for i, chunk := range slices.Backward(t.log) {
		if entry := t.findLogged(i, chunk, key); entry != nil {
			return entry.ref
		}
	}
	if len(t.slots) == 0 {
		return noRecord
	}
	return t.find(key).ref
}

// findLogged returns the last entry for a key in the chunk of the log with that index, or nil.
func (t *slotTable) findLogged(index int, chunk []slot, key Key) *slot {
	if t.recent != nil && len(chunk) > 0 && index >= len(t.log)-len(t.recent) {
		return t.recent[index%len(t.recent)].find(chunk, key)
	}
	high, low := uint32(key>>32), uint32(key)
	for i := len(chunk) - 1; i >= 0; i-- {
		if chunk[i].low == low && chunk[i].high == high {
			t.searched += len(chunk) - i
			return &chunk[i]
		}
	}
	t.searched += len(chunk)
	return nil
}

func (t *slotTable) all() iter.Seq2[Key, recordRef] {
	t.settle()
	return func(yield func(Key, recordRef) bool) {
		for _, s := range t.slots {
			if s.ref != noRecord && !yield(s.key(), s.ref) {
				return
			}
		}
	}
}

func (t *slotTable) settle() {
	if t.logged == 0 {
		return
	}
	for _, chunk := range t.log {
		if (t.used+len(chunk))*4 > len(t.slots)*3 {
			t.rebuild(noRecord, 2*(t.used+len(chunk))+len(t.slots)/2)
		}
		for entries := range slices.Chunk(chunk, mostFetched) {
			t.fetch(entries)
			for _, entry := range entries {
				t.put(entry)
			}
		}
	}
	clear(t.log[1:])
	t.log = append(t.log[:0], t.log[0][:0])
	t.logged, t.searched = 0, 0
	if t.recent == nil && t.used >= logChunk {
		t.recent = new(recentIndexes)
	}
	t.recent.clear()
}

// fetch brings the slots of some entries into the processor's cache. No load waits for another, so the misses overlap.
func (t *slotTable) fetch(entries []slot) {
	var sum uint32
	for _, entry := range entries {
		sum += t.slots[t.home(entry.key())].high
	}
	t.fetched = sum
}

// home returns the first slot to try for a key.
func (t *slotTable) home(key Key) uint64 {
	i, _ := bits.Mul64(scattered(key), uint64(len(t.slots)))
	return i
}

// find returns the key's slot, or the empty one where it belongs.
func (t *slotTable) find(key Key) *slot {
	i := t.home(key)
	for {
		if s := &t.slots[i]; s.high == 0 || s.key() == key {
			return s
		}
		i++
		if i == uint64(len(t.slots)) {
			i = 0
		}
	}
}

func (t *slotTable) put(entry slot) {
	s := t.find(entry.key())
	if s.high == 0 {
		if entry.ref == noRecord {
			return
		}
		t.used++
	}
	*s = entry
}

// rebuild keeps the entries whose records come after forgotten.
func (t *slotTable) rebuild(forgotten recordRef, slots int) {
	old := t.slots
	t.slots, t.used = make([]slot, slots), 0
	for _, s := range old {
		if s.ref > forgotten {
			t.put(s)
		}
	}
}

// forget drops the announcements whose records go up to last, and returns how many
// there were. It hashes nothing, so those in the log count even if they had been replaced.
func (t *slotTable) forget(last recordRef) (dropped int) {
	t.recent = nil
	kept := 0
	for _, s := range t.slots {
		if s.ref > last {
			kept++
		} else if s.ref != noRecord {
			dropped++
		}
	}
	if kept < t.used {
		t.rebuild(last, 2*kept)
	}
	// The log is in the order of its records, and after all that is hashed. A withdrawal matters while anything before it stays.
	for kept == 0 && len(t.log) > 0 {
		chunk := t.log[0]
		for len(chunk) > 0 && chunk[0].ref <= last {
			if chunk[0].ref != noRecord {
				dropped++
			}
			chunk = chunk[1:]
			t.logged--
		}
		t.log[0] = chunk
		if len(chunk) > 0 {
			break
		}
		t.log[0] = nil
		t.log = t.log[1:]
	}
	return dropped
}
