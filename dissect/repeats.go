package dissect

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
	"math/bits"
)

// repeatFinder finds values that occur twice in a list, in linear time and
// without allocating once its table has grown.
type repeatFinder struct {
	slots []seenValue
	shift int
	// stamps has, by hash, the list in which a value was last seen. A stale entry only
	// costs time. Only a Scanner has it: it is too large to make for each tree.
	stamps *stampTable
	stamp  uint16
}

type stampTable [1 << 12]uint16

type seenValue struct {
	from, to uint16
	reported bool
}

var repeatSeed = maphash.MakeSeed()

// each calls found with the second occurrence of each repeated value in c,
// whose values all have one size.
func (r *repeatFinder) each(c cursor, size int, found func(span)) {
	r.start(c.left() / size)
	for c.left() >= size {
		value := c.take(size)
		if r.second(c.w.data, value.span()) {
			found(value.span())
		}
	}
}

// possible rules out most short lists at a glance. size is at least four.
func (r *repeatFinder) possible(data []byte, list span, size int) bool {
	stamps, stamp := r.newList()
	if stamps == nil || list.from < 8 {
		return true
	}
	// Each value is told by its last eight bytes, less those that come before it.
	keep := ^uint64(0) >> ((64 - 8*min(size, 8)) & 63)
	for end := list.from + size; end <= list.to; end += size {
		if stamps.met(binary.BigEndian.Uint64(data[end-8:end])&keep, stamp) {
			return true
		}
	}
	return false
}

func (r *repeatFinder) newList() (stamps *stampTable, stamp uint16) {
	r.stamp++
	return r.stamps, r.stamp
}

// met stamps a value, and reports whether the list with that stamp may have had it before.
func (t *stampTable) met(value uint64, stamp uint16) bool {
	slot := &t[value*0x9e3779b97f4a7c15>>52]
	before := *slot
	*slot = stamp
	return before == stamp
}

// start empties the table and makes room for up to most values.
func (r *repeatFinder) start(most int) {
	width := bits.Len(uint(most)) + 1
	if cap(r.slots) < 1<<width {
		r.slots = make([]seenValue, 1<<width)
	}
	r.slots, r.shift = r.slots[:1<<width], 64-width
	clear(r.slots)
}

// second adds a value, and reports whether it had been added exactly once before.
func (r *repeatFinder) second(data []byte, at span) bool {
	value := data[at.from:at.to]
	for i := int(maphash.Bytes(repeatSeed, value) >> r.shift); ; i = (i + 1) & (len(r.slots) - 1) {
		switch slot := &r.slots[i]; {
		case slot.to == 0:
			slot.from, slot.to = uint16(at.from), uint16(at.to)
			return false
		case bytes.Equal(data[slot.from:slot.to], value):
			first := !slot.reported
			slot.reported = true
			return first
		}
	}
}
