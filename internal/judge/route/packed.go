package route

import (
	"encoding/binary"

	"commscope/dissect"
)

// Packed is what a table keeps of an UPDATE's attributes. Making it takes nothing
// but the message, so that can be done before the message's turn, on any processor.
type Packed struct {
	// bytes is the path, the values and the length of those. A record has the last size of them.
	bytes   []byte
	size    uint16
	marks   Marks
	hasPath bool
	// hash leaves out the start, which in a route passed on has one more AS.
	hash uint32
}

func (p *Packed) firstAS() uint32 {
	if !p.hasPath {
		return 0
	}
	return binary.LittleEndian.Uint32(p.bytes)
}

// Packer makes Packed values, which are valid until its Reset. The zero value is ready to use.
type Packer struct {
	room []byte
	path sequence
}

// Reset reclaims the memory of all that was packed.
func (k *Packer) Reset() { k.room = k.room[:0] }

// Pack packs an UPDATE that announces routes.
func (k *Packer) Pack(p *Packed, s *dissect.Summary) { k.packWithout(p, s, 0) }

// packWithout leaves out the leading copies of an AS.
func (k *Packer) packWithout(p *Packed, s *dissect.Summary, own uint32) {
	k.path = appendSequence(k.path[:0], s.Path, own)
	start, room := len(k.room), k.room
	for _, as := range k.path {
		room = binary.LittleEndian.AppendUint32(room, as)
	}
	valuesAt := len(room)
	room = appendValues(room, s)
	valuesSize := len(room) - valuesAt
	k.room = binary.LittleEndian.AppendUint16(room, uint16(valuesSize))

	hops := min(max(len(k.path)-1, 0), (mostRecordBytes-valuesSize-2)/4)
	p.bytes, p.size = k.room[start:], uint16(4*hops+valuesSize+2)
	p.marks, p.hasPath = carriedMarks(s), len(k.path) > 0
	p.hash = hashOfEnd(p.bytes[len(p.bytes)-int(p.size):])
}

func hashOfEnd(data []byte) uint32 {
	var tail, before uint64
	if len(data) >= 8 {
		tail = binary.LittleEndian.Uint64(data[len(data)-8:])
	}
	if len(data) >= 24 {
		before = binary.LittleEndian.Uint64(data[len(data)-20:])
	}
	return uint32(mix(mix(before)+tail) >> 32)
}
