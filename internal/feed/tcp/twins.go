package tcp

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"

	"commscope/capture"
)

// Two connections on different links can have the same addresses and ports, and
// one connection can be captured in several spots. Sequence numbers tell which it is.
const (
	mostTwins = 256
	// A segment further from a conversation's sequence numbers than these is not part of it.
	mostAhead  = 16 << 20
	mostBehind = 64 << 20
)

// A spot is a digest of a capture.Place that is the same in both directions, where the place allows that.
type spot uint32

func spotOf(p *capture.Place) spot {
	const oddMultiplier = 0x9e3779b97f4a7c15
	digest := uint64(p.Index)
	if p.Index == 0 {
		digest = numberOf(p.From)*oddMultiplier>>8 ^ numberOf(p.To)*oddMultiplier>>8
	}
	digest = digest*oddMultiplier + uint64(p.Network)
	digest = digest*oddMultiplier + uint64(p.Input)<<16 + uint64(p.Interface)
	return spot(digest*oddMultiplier>>32) | 1 // zero is none
}

func numberOf(address [6]byte) uint64 {
	return uint64(binary.BigEndian.Uint16(address[:]))<<32 | uint64(binary.BigEndian.Uint32(address[2:]))
}

// spots has those of a conversation, the latest to be added first.
type spots [6]spot

func (s *spots) has(where spot) bool { return slices.Contains(s[:], where) }

func (s *spots) add(where spot) {
	if !s.has(where) {
		copy(s[1:], s[:])
		s[0] = where
	}
}

func (s *spots) remove(where spot) {
	if i := slices.Index(s[:], where); i >= 0 {
		s[i] = 0
	}
}

// A greeting is the start of a direction's first data, past a marker. In an OPEN it names the router.
type greeting struct {
	seq   uint32
	where spot
	bytes [12]byte
}

const markerSize = 16

func (g *greeting) take(s *capture.Segment) {
	if g.where == 0 && len(s.Payload) >= markerSize+len(g.bytes) {
		g.seq, g.where = s.Seq, spotOf(&s.Place)
		copy(g.bytes[:], s.Payload[markerSize:])
	}
}

// contradicts reports whether another spot shows other bytes under the same sequence number.
func (g *greeting) contradicts(s *capture.Segment, where spot) bool {
	if g.seq != s.Seq || g.where == 0 || g.where == where {
		return false
	}
	return len(s.Payload) >= markerSize+len(g.bytes) && !bytes.HasPrefix(s.Payload[markerSize:], g.bytes[:])
}

// choose returns the one among twins that a segment belongs to, or nil if it is of yet another link.
func choose(first *conversation, s *capture.Segment, where spot) (chosen *conversation, fits bool) {
	const elsewhere, unfit = 1 << 40, 1 << 41 // these outweigh any distance
	best, twins := int64(math.MaxInt64), 0
	for c := first; c != nil; c = c.twin {
		twins++
		if c.directions[c.sender(s.Src)].greeting.contradicts(s, where) {
			c.spots.remove(where)
			continue
		}
		distance, near := c.distance(s, where)
		here := c.spots.has(where)
		switch {
		case near && here:
		case near:
			distance += elsewhere
		case here || c.ended && opens(s):
			distance = unfit
		default:
			continue
		}
		if distance < best {
			chosen, best = c, distance
		}
	}
	if chosen == nil && twins >= mostTwins {
		return first, false
	}
	return chosen, best < unfit
}

// distance returns how far a segment's numbers are from those expected, and whether that is near enough.
func (c *conversation) distance(s *capture.Segment, where spot) (distance int64, near bool) {
	from := c.sender(s.Src)
	d, peer := &c.directions[from], &c.directions[1-from]
	if opens(s) && d.started {
		// A SYN that was captured late lies just before the data.
		before := ahead(d.first, s.Seq+1)
		return int64(before), before == 0 || !d.hasSYN && before > 0 && before < 1<<16
	}
	ackDistance, ackNear := int64(0), true
	if peer.started && s.Flags&capture.ACK != 0 {
		ackDistance, ackNear = peer.distance(s.Ack)
	}
	switch {
	case d.started && s.Flags&(capture.SYN|capture.RST) == 0:
		// Programs that make packets up may leave junk in the acknowledgement.
		distance, near = d.distance(s.Seq)
		return distance + ackDistance, near && (ackNear || distance < 1<<16 || c.spots.has(where))
	case s.Flags&capture.SYN != 0 && peer.hasSYN && c.hasTwins:
		return ackDistance, s.Ack == peer.first
	}
	return ackDistance, ackNear || !c.isLinkLocal() || c.spots.has(where)
}

func (d *direction) distance(seq uint32) (distance int64, near bool) {
	offset := int64(ahead(seq, d.next))
	return max(offset, -offset), offset < mostAhead && offset > -mostBehind
}
