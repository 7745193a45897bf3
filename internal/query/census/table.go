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
	// warmed keeps the compiler from dropping the loads of warm.
	warmed int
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

// key is a value of up to 12 bytes, or else its hash. The upper half of tail has its kind.
type key struct{ head, tail uint64 }

func (k key) kind() dissect.CommunityKind { return dissect.CommunityKind(k.tail >> 32) }

// No input can aim at one slot, as these differ in every run.
var (
	seed             = maphash.MakeSeed()
	headMix, tailMix = rand.Uint64(), rand.Uint64()
)

func (k key) hash() uint32 {
	const spread = 0x9e3779b97f4a7c15
	high, low := bits.Mul64(k.head^headMix, k.tail^tailMix)
	return uint32((high ^ low) * spread >> 32)
}

// lookup is a value on its way into the table.
type lookup struct {
	key          key
	hash         uint32
	offset, size uint16 // in the message
}

func (l *lookup) bytes(message []byte) []byte { return message[l.offset:][:l.size] }

func (l *lookup) set(value dissect.Community) {
	var head, tail uint64
	switch b := value.Bytes; value.Kind {
	case dissect.Standard:
		tail = uint64(binary.LittleEndian.Uint32(b))
	case dissect.Extended:
		head = binary.LittleEndian.Uint64(b)
	case dissect.Large:
		head, tail = binary.LittleEndian.Uint64(b), uint64(binary.LittleEndian.Uint32(b[8:]))
	default:
		head = maphash.Bytes(seed, b)
	}
	k := key{head, tail | uint64(value.Kind)<<32}
	l.key, l.hash = k, k.hash()
	l.offset, l.size = uint16(value.Offset), uint16(len(value.Bytes))
}

// warm brings what the lookups will need into the processor's cache. Nothing
// here waits for a load, so the misses overlap; that halves the time of a census.
func (t *table) warm(lookups []lookup) {
	if len(t.counts) == 0 {
		return
	}
	mask, sum := uint32(len(t.slots)-1), 0
	for i := range lookups {
		counts := &t.counts[max(t.slots[lookups[i].hash&mask], 1)-1]
		sum += int(counts.key.head) + int(counts.sessions.bits)
	}
	t.warmed = sum
}

func (t *table) find(l *lookup, message []byte) (i int, found bool) {
	if t.slots == nil {
		return 0, false
	}
	const longestKey = 12
	mask := uint32(len(t.slots) - 1)
	for at := l.hash & mask; t.slots[at] != 0; at = (at + 1) & mask {
		i = int(t.slots[at] - 1)
		if t.counts[i].key != l.key {
			continue
		}
		whole := l.size <= longestKey && l.key.kind() != dissect.Container
		if whole || bytes.Equal(t.details[i].bytes, l.bytes(message)) {
			return i, true
		}
	}
	return 0, false
}

// insert adds a value that find has not found.
func (t *table) insert(k key, value []byte) (i int) {
	i = len(t.counts)
	// A table at most a third full has few collisions, each of which costs a cache line.
	if 3*i >= len(t.slots) {
		t.slots = make([]uint32, max(2*len(t.slots), 256))
		for earlier := range i {
			t.place(earlier)
		}
	}
	t.counts = append(t.counts, counts{key: k})
	t.details = append(t.details, details{bytes: t.keep(value)})
	t.place(i)
	return i
}

func (t *table) place(i int) {
	mask := uint32(len(t.slots) - 1)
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
