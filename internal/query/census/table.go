package census

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"math/rand/v2"

	"commscope/dissect"
)

// table finds the entry of a value. A full table has ten values a message, so
// this look-up is most of a census: it touches one slot and one cache line,
// where a map keyed by strings takes several times as long.
type table struct {
	// slots has an entry's index plus one, by open addressing.
	slots   []uint32
	counts  []counts
	details []details

	// arena is where the next values' bytes go. Those already there never move.
	arena     []byte
	bytesSize int
}

// counts is what every occurrence changes.
type counts struct {
	key                     key
	routes, messages, lastN int
	// sessions is the block of the first session.
	sessions sessionBlock
}

// details is the rest of an entry.
type details struct {
	bytes  []byte
	firstN int
	// sessions has all other blocks, in order.
	sessions []sessionBlock
}

// key is a value of up to 12 bytes, or else its hash.
type key struct {
	head   uint64
	tail   uint32
	kind   dissect.CommunityKind
	hashed bool
}

// No input can aim at one slot, as these differ in every run.
var (
	seed             = maphash.MakeSeed()
	headMix, tailMix = rand.Uint64(), rand.Uint64()
)

func keyOf(value dissect.Community) key {
	k, b := key{kind: value.Kind}, value.Bytes
	switch len(b) {
	case 4:
		k.tail = binary.LittleEndian.Uint32(b)
	case 8:
		k.head = binary.LittleEndian.Uint64(b)
	case 12:
		k.head, k.tail = binary.LittleEndian.Uint64(b), binary.LittleEndian.Uint32(b[8:])
	default:
		k.head = maphash.Bytes(seed, b)
	}
	k.hashed = value.Kind == dissect.IPv6Specific || value.Kind == dissect.Container
	return k
}

func (k key) hash() uint64 {
	const spread = 0x9e3779b97f4a7c15
	high, low := bits.Mul64(k.head^headMix, uint64(k.tail)^tailMix)
	return (high ^ low) * spread >> 32
}

func (t *table) find(value dissect.Community) (i int, found bool) {
	if t.slots == nil {
		return 0, false
	}
	k, mask := keyOf(value), uint64(len(t.slots)-1)
	for at := k.hash() & mask; t.slots[at] != 0; at = (at + 1) & mask {
		i = int(t.slots[at] - 1)
		if t.counts[i].key == k && (!k.hashed || bytes.Equal(t.details[i].bytes, value.Bytes)) {
			return i, true
		}
	}
	return 0, false
}

// insert adds a value that find has not found.
func (t *table) insert(value dissect.Community) (i int) {
	i = len(t.counts)
	// A table at most a third full has few collisions, each of which costs a cache line.
	if 3*i >= len(t.slots) {
		t.slots = make([]uint32, max(2*len(t.slots), 256))
		for earlier := range i {
			t.place(earlier)
		}
	}
	t.counts = append(t.counts, counts{key: keyOf(value)})
	t.details = append(t.details, details{bytes: t.keep(value.Bytes)})
	t.place(i)
	return i
}

func (t *table) place(i int) {
	mask := uint64(len(t.slots) - 1)
	at := t.counts[i].key.hash() & mask
	for t.slots[at] != 0 {
		at = (at + 1) & mask
	}
	t.slots[at] = uint32(i + 1)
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
