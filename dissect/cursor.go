package dissect

import (
	"encoding/binary"
	"slices"
)

// span is a range of a message's bytes.
type span struct{ from, to int }

func (s span) size() int { return s.to - s.from }

// cursor reads fields from a bounded part of a message. A read past its end
// gives zero and sets short, so formats check once, after reading.
type cursor struct {
	w        *walker
	pos, end int
	short    bool
}

func (c *cursor) left() int     { return c.end - c.pos }
func (c *cursor) more() bool    { return c.pos < c.end }
func (c *cursor) span() span    { return span{c.pos, c.end} }
func (c *cursor) ahead() []byte { return c.w.data[c.pos:c.end] }

// exact reports whether the reads so far used up the cursor precisely.
func (c *cursor) exact() bool { return !c.short && c.pos == c.end }

// last is the span of the n bytes just read.
func (c *cursor) last(n int) span { return span{c.pos - n, c.pos} }

// peek returns the big-endian number of size bytes that starts skip bytes
// ahead, or zero if it is not all there.
func (c *cursor) peek(skip, size int) uint64 {
	if skip+size > c.left() {
		return 0
	}
	return bigEndian(c.w.data[c.pos+skip : c.pos+skip+size])
}

func bigEndian(b []byte) (value uint64) {
	for _, octet := range b {
		value = value<<8 | uint64(octet)
	}
	return value
}

// take splits off the next n bytes, or all that is left, as a child cursor.
func (c *cursor) take(n int) cursor {
	from := c.pos
	c.pos = min(from+n, c.end)
	return cursor{w: c.w, pos: from, end: c.pos}
}

// exhaust gives up on the rest of the cursor; the tree shows it as left over.
func (c *cursor) exhaust() { c.pos, c.short = c.end, true }

func (c *cursor) u8(f *Field) int {
	if c.pos >= c.end {
		c.short = true
		return 0
	}
	value := c.w.data[c.pos]
	c.advance(f, 1, uint64(value))
	return int(value)
}

func (c *cursor) u16(f *Field) int {
	if c.left() < 2 {
		c.exhaust()
		return 0
	}
	value := binary.BigEndian.Uint16(c.w.data[c.pos:])
	c.advance(f, 2, uint64(value))
	return int(value)
}

func (c *cursor) u32(f *Field) uint32 {
	if c.left() < 4 {
		c.exhaust()
		return 0
	}
	value := binary.BigEndian.Uint32(c.w.data[c.pos:])
	c.advance(f, 4, uint64(value))
	return value
}

// uint reads a number of one to eight bytes.
func (c *cursor) uint(f *Field, size int) uint64 {
	if c.left() < size {
		c.exhaust()
		return 0
	}
	value := bigEndian(c.w.data[c.pos : c.pos+size])
	c.advance(f, size, value)
	return value
}

func (c *cursor) bytes(f *Field, size int) []byte {
	if c.left() < size {
		c.exhaust()
		return nil
	}
	c.advance(f, size, 0)
	return c.w.data[c.pos-size : c.pos]
}

// repeat reads n numbers of one size, which must be there.
func (c *cursor) repeat(f *Field, size, n int) {
	if c.w.recording {
		c.w.recordEach(f, c.pos, size, n)
	}
	c.pos += size * n
}

// fixed is a run of numbers whose sizes never vary.
type fixed struct {
	fields []*Field
	sizes  []int
	size   int
}

func (f fixed) then(field *Field, size int) fixed {
	return fixed{append(slices.Clip(f.fields), field), append(slices.Clip(f.sizes), size), f.size + size}
}

// all reads a whole run, which must be there, at the cost of one read.
func (c *cursor) all(run *fixed) {
	if c.w.recording {
		c.w.recordRun(run, c.pos)
	}
	c.pos += run.size
}

// rest reads whatever is left, if anything is.
func (c *cursor) rest(f *Field) {
	if c.more() {
		c.advance(f, c.left(), 0)
	}
}

func (c *cursor) advance(f *Field, size int, value uint64) {
	if c.w.recording {
		c.w.record(f, c.pos, size, value)
	}
	c.pos += size
}

// begin opens a field that holds the ones read until the matching finish.
func (c *cursor) begin(f *Field, value uint64) mark {
	if !c.w.recording {
		return unrecorded
	}
	return c.w.open(f, c.pos, value)
}

func (c *cursor) finish(m mark) {
	if m != unrecorded {
		c.w.close(m, c.pos)
	}
}

// tlvFormat describes a list of type-length-value items.
type tlvFormat struct {
	item, kind, length   *Field
	kindSize, lengthSize int
	// lengthCoversHeader is set where the length counts the type and itself.
	lengthCoversHeader bool
}

// tlv is the value of one item and where its header is.
type tlv struct {
	cursor
	kind             int
	kindAt, lengthAt span
}

// eachTLV reads items to the end of the cursor.
func (c *cursor) eachTLV(format *tlvFormat, read func(tlv)) {
	for c.more() {
		c.oneTLV(format, read)
	}
}

// oneTLV reads an item. One that overruns is reported, and shown as far as it goes.
func (c *cursor) oneTLV(format *tlvFormat, read func(tlv)) {
	header := format.kindSize + format.lengthSize
	if c.left() < header {
		c.w.misframed(c.span(), "%s needs a %d-byte header, but only %s left", format.item.label, header, remain(c.left()))
		c.exhaust()
		return
	}
	m := c.begin(format.item, c.peek(0, format.kindSize))
	item := tlv{kind: int(c.uint(format.kind, format.kindSize)), kindAt: c.last(format.kindSize)}
	size := int(c.uint(format.length, format.lengthSize))
	item.lengthAt = c.last(format.lengthSize)
	muted := c.w.muted
	if format.lengthCoversHeader {
		if size < header {
			c.w.misframed(item.lengthAt, "%s has length %d, less than its own %d-byte header", format.item.label, size, header)
			c.w.muted = true
			c.exhaust()
		}
		size = max(size-header, 0)
	}
	if size > c.left() {
		c.w.misframed(item.lengthAt, "%s of type %d claims %s, but only %s left", format.item.label, item.kind, byteCount(size), remain(c.left()))
		c.w.muted = true
	}
	item.cursor = c.take(size)
	read(item)
	c.w.muted = muted
	c.finish(m)
}
