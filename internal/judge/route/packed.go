package route

import (
	"encoding/binary"
	"slices"

	"commscope/dissect"
)

// Packed is what a table keeps of an UPDATE. Making it takes nothing but the message,
// so that can be done before the message's turn, on any processor. It points into
// the message wherever that has the bytes as a record has them, as most do.
type Packed struct {
	// path is a sequence, with four big-endian bytes for each AS.
	path   []byte
	values values
	// keys has the routes if all are announced unicast ones that fit their keys, without path identifiers.
	keys  []Key
	marks Marks
	// hash leaves out the start of the path, which in a route passed on has one more AS.
	hash uint32
}

const asSize = 4

func (p *Packed) firstAS() uint32 {
	if len(p.path) == 0 {
		return 0
	}
	return binary.BigEndian.Uint32(p.path)
}

// laterASes returns the path after its first AS, or as much of its end as fits a record.
func (p *Packed) laterASes() []byte {
	room := (mostRecordBytes - len(p.values) - lengthSize) &^ (asSize - 1)
	start := max(asSize, len(p.path)-room)
	return p.path[min(start, len(p.path)):]
}

// Packer makes Packed values, which are valid until its Reset. The zero value is ready to use.
type Packer struct {
	room []byte
	keys []Key
	path sequence
}

// Reset reclaims the memory of all that was packed.
func (k *Packer) Reset() { k.room, k.keys = k.room[:0], k.keys[:0] }

// Pack packs an UPDATE that announces routes.
func (k *Packer) Pack(p *Packed, s *dissect.Summary) {
	path, pathFound := wireSequence(s)
	if !pathFound {
		path = k.pathWithout(s, 0)
	}
	all, valuesFound := wireValues(s)
	if !valuesFound {
		start := len(k.room)
		k.room = appendValues(k.room, s)
		all = k.room[start:]
	}
	p.path, p.values = path, all
	p.keys = k.plainKeys(s)
	p.marks = otherMarks(s)
	if !valuesFound || mayHaveWellKnown(all) {
		p.marks |= wellKnownMarks(s)
	}
	p.hash = hashOfEnds(path, all)
}

// pathWithout leaves out the leading copies of an AS.
func (k *Packer) pathWithout(s *dissect.Summary, own uint32) []byte {
	k.path = appendSequence(k.path[:0], s.Path, own)
	start := len(k.room)
	for _, as := range k.path {
		k.room = binary.BigEndian.AppendUint32(k.room, as)
	}
	return k.room[start:]
}

func (k *Packer) plainKeys(s *dissect.Summary) []Key {
	if s.Families&^unicastFamilies != 0 || s.Announced < len(s.Routes) {
		return nil
	}
	routes, message := s.Routes, s.Message
	start := len(k.keys)
	k.keys = slices.Grow(k.keys, len(routes))[:start+len(routes)]
	keys := k.keys[start:][:len(routes)]
	for i := range routes {
		r := &routes[i]
		if r.PathID != 0 || !fitsKey(message, r) {
			return nil
		}
		keys[i] = unicastKey(message, r)
	}
	return keys
}

func hashOfEnds(path, values []byte) uint32 {
	hash := mix(lastWord(path)) + lastWord(values)
	hash = mix(hash) + lastWord(values[:len(values)/2])
	return uint32(mix(hash) >> 32)
}

func lastWord(data []byte) uint64 {
	if len(data) < 8 {
		return 0
	}
	return binary.LittleEndian.Uint64(data[len(data)-8:])
}
