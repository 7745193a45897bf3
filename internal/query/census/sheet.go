package census

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"math/rand/v2"
	"slices"

	"commscope/dissect"
	"commscope/internal/store"
)

// Sheet is the communities of some rows, ready to be counted. Filling one needs
// no census, so several can be filled side by side. The zero value is ready to use.
type Sheet struct {
	lookups []lookup
	lines   []line
	// long has the values that do not fit a lookup.
	long []byte
}

// line is a message in which values were found. Each long value has a line of its own, which locates it.
type line struct {
	n                int
	routes           uint32
	session          sessionBlock
	longFrom, longTo uint32
}

// lookup is a value on its way into the table. head and tail are a value of up to 12 bytes.
// Of a longer one, head is its hash.
type lookup struct {
	head uint64
	tail uint32
	hash uint32
	line uint32
	kind dissect.CommunityKind
}

func isShort(kind dissect.CommunityKind) bool {
	return kind != dissect.IPv6Specific && kind != dissect.Container
}

// No input can aim at one slot, as these differ in every run.
var (
	seed             = maphash.MakeSeed()
	headMix, tailMix = rand.Uint64(), rand.Uint64()
)

func hashOf(head uint64, tail uint32) uint32 {
	const spread = 0x9e3779b97f4a7c15
	high, low := bits.Mul64(head^headMix, uint64(tail)^tailMix)
	return uint32((high ^ low) * spread >> 32)
}

// Reset empties the sheet.
func (s *Sheet) Reset() {
	s.lookups, s.lines = s.lookups[:0], s.lines[:0]
	s.long = s.long[:0]
}

// Add notes the communities of a row. summary is the row's.
func (s *Sheet) Add(row *store.Row, summary *dissect.Summary) {
	if len(summary.Lists) == 0 {
		return
	}
	in := line{n: row.N, routes: uint32(summary.Announced), session: blockOf(row.Context.Stream.Connection)}
	for _, list := range summary.Lists {
		values := list.Bytes(summary.Message)
		switch list.Kind {
		case dissect.Standard:
			lookups := s.grow(len(values) / 4)
			for i := range lookups {
				s.set(&lookups[i], list.Kind, 0, binary.LittleEndian.Uint32(values[4*i:]))
			}
		case dissect.Extended:
			lookups := s.grow(len(values) / 8)
			for i := range lookups {
				s.set(&lookups[i], list.Kind, binary.LittleEndian.Uint64(values[8*i:]), 0)
			}
		case dissect.Large:
			lookups := s.grow(len(values) / 12)
			for i := range lookups {
				s.set(&lookups[i], list.Kind, binary.LittleEndian.Uint64(values[12*i:]), binary.LittleEndian.Uint32(values[12*i+8:]))
			}
		default:
			for value := range list.Values(summary.Message) {
				s.addLong(value, in)
			}
		}
	}
	s.lines = append(s.lines, in)
}

// grow adds that many lookups, and returns them to be set.
func (s *Sheet) grow(n int) []lookup {
	start := len(s.lookups)
	s.lookups = slices.Grow(s.lookups, n)[:start+n]
	return s.lookups[start:]
}

func (s *Sheet) set(l *lookup, kind dissect.CommunityKind, head uint64, tail uint32) {
	l.head, l.tail = head, tail
	l.hash, l.kind = hashOf(head, tail), kind
	l.line = uint32(len(s.lines)) // the next, which is of the same message
}

func (s *Sheet) addLong(value dissect.Community, in line) {
	s.set(&s.grow(1)[0], value.Kind, maphash.Bytes(seed, value.Bytes), 0)
	in.longFrom = uint32(len(s.long))
	s.long = append(s.long, value.Bytes...)
	in.longTo = uint32(len(s.long))
	s.lines = append(s.lines, in)
}

// bytesOf returns the value of a lookup. A short one is written into room.
func (s *Sheet) bytesOf(l *lookup, room []byte) []byte {
	switch l.kind {
	case dissect.Standard:
		return binary.LittleEndian.AppendUint32(room, l.tail)
	case dissect.Extended:
		return binary.LittleEndian.AppendUint64(room, l.head)
	case dissect.Large:
		return binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint64(room, l.head), l.tail)
	default:
		in := &s.lines[l.line]
		return s.long[in.longFrom:in.longTo]
	}
}
