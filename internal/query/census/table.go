package census

import (
	"bytes"
	"encoding/binary"
	"slices"

	"commscope/dissect"
)

// table finds the entry of a value. A full table has ten values a message, so
// this look-up is most of a census: it touches one slot and one cache line,
// where a map keyed by strings takes several times as long.
type table struct {
	slots   []slot // by open addressing, at most half full
	counts  []counts
	details []details

	// arena is where the next values' bytes go. Those already there never move.
	arena     []byte
	bytesSize int
	// warmed keeps the compiler from dropping the loads of guess.
	warmed uint32
}

// slot has an entry's index plus one, and above that a tag from its hash, so that a collision costs no visit to the entry.
type slot uint32

// entryMask has room for MostValues.
const entryMask = 1<<19 - 1

func (s slot) entry() uint32           { return uint32(s) & entryMask }
func (s slot) tagged(hash uint32) bool { return uint32(s)^hash <= entryMask }

// counts is what every occurrence reads and changes, in half a cache line.
type counts struct {
	head uint64
	tail uint32
	// lastN is the low half of the number of the last message counted.
	lastN uint32
	// sessions is the block of the first session.
	sessions sessionBlock
	// These move on to the details whenever messages is full, so routes cannot overflow.
	routes   uint32
	messages uint16
	kind     dissect.CommunityKind
}

// details is the rest of an entry.
type details struct {
	bytes                    []byte
	firstN, routes, messages int
	// sessions has all other blocks, in order.
	sessions []sessionBlock
}

func (c *counts) isOf(l *lookup) bool {
	return c.head == l.head && c.tail == l.tail && c.kind == l.kind
}

// mostGuessed is how many lookups are best brought into the cache at once.
const mostGuessed = 256

// guess gives each lookup the entry that its hash leads to, or zero, and brings that into the processor's
// cache. No loop waits for a load that misses, so the misses overlap; that halves the time of a census.
func (t *table) guess(lookups []lookup, entries []uint32) {
	if len(t.counts) == 0 {
		return
	}
	mask, sum := uint32(len(t.slots)-1), uint32(0)
	for i := range lookups {
		sum += uint32(t.slots[lookups[i].hash&mask])
	}
	for i := range lookups {
		hash := lookups[i].hash
		entries[i] = max(t.slots[t.probe(hash, hash)].entry(), 1) - 1
	}
	for _, entry := range entries {
		sum += t.counts[entry].tail
	}
	t.warmed = sum
}

// probe returns the next slot from a position on that is empty or has a hash's tag.
func (t *table) probe(at, hash uint32) uint32 {
	mask := uint32(len(t.slots) - 1)
	for t.slots[at&mask] != 0 && !t.slots[at&mask].tagged(hash) {
		at++
	}
	return at & mask
}

func (t *table) find(l *lookup, s *Sheet) (i int, found bool) {
	if t.slots == nil {
		return 0, false
	}
	for at := t.probe(l.hash, l.hash); t.slots[at] != 0; at = t.probe(at+1, l.hash) {
		i = int(t.slots[at].entry() - 1)
		if t.counts[i].isOf(l) && (isShort(l.kind) || bytes.Equal(t.details[i].bytes, s.bytesOf(l, nil))) {
			return i, true
		}
	}
	return 0, false
}

// insert adds a value that find has not found.
func (t *table) insert(l *lookup, s *Sheet) (i int) {
	i = len(t.counts)
	if 2*i >= len(t.slots) {
		t.grow()
	}
	var room [12]byte
	t.counts = append(t.counts, counts{head: l.head, tail: l.tail, kind: l.kind})
	t.details = append(t.details, details{bytes: t.keep(s.bytesOf(l, room[:0]))})
	t.place(i)
	return i
}

// grow doubles the room for entries, where append would copy them five times as often.
func (t *table) grow() {
	t.slots = make([]slot, max(2*len(t.slots), 256))
	more := len(t.slots)/2 - len(t.counts)
	t.counts = slices.Grow(t.counts, more)
	t.details = slices.Grow(t.details, more)
	for i := range t.counts {
		t.place(i)
	}
}

func (t *table) place(i int) {
	hash, mask := hashOf(t.counts[i].head, t.counts[i].tail), uint32(len(t.slots)-1)
	at := hash & mask
	for t.slots[at] != 0 {
		at = (at + 1) & mask
	}
	t.slots[at] = slot(hash&^entryMask | uint32(i+1))
}

// carry moves an entry's counts on to its details.
func (t *table) carry(i int) {
	c, d := &t.counts[i], &t.details[i]
	d.routes += int(c.routes)
	d.messages += int(c.messages)
	c.routes, c.messages = 0, 0
}

func (t *table) keep(value []byte) []byte {
	const arenaSize = 64 << 10
	if len(value) > len(t.arena) {
		t.arena = make([]byte, max(arenaSize, len(value)))
		t.bytesSize += len(t.arena)
	}
	kept := t.arena[:len(value):len(value)]
	t.arena = t.arena[len(value):]
	copy(kept, value)
	return kept
}

// size estimates the table's memory in bytes, with one sorted copy of its entries.
func (t *table) size() int {
	const entrySize = 224
	return len(t.counts)*entrySize + t.bytesSize
}

// leadingBytes orders values as their first eight bytes do.
func leadingBytes(value []byte) uint64 {
	var head [8]byte
	copy(head[:], value)
	return binary.BigEndian.Uint64(head[:])
}
