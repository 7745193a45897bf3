package census

import (
	"cmp"
	"math/bits"
	"slices"
)

// sessionBlock has a bit for each of 32 sessions with consecutive numbers.
type sessionBlock struct{ number, bits uint32 }

const blockSize = 8

func blockOf(session int) sessionBlock {
	return sessionBlock{uint32(session / 32), 1 << (session % 32)}
}

func (c *Census) addSession(d *details, session sessionBlock) {
	// New sessions have the highest numbers.
	at, found := len(d.sessions)-1, true
	if at < 0 || d.sessions[at].number != session.number {
		at, found = slices.BinarySearchFunc(d.sessions, session.number, func(b sessionBlock, number uint32) int {
			return cmp.Compare(b.number, number)
		})
	}
	switch {
	case found:
		d.sessions[at].bits |= session.bits
	case c.exceeds(4):
		c.sessionsLost = true
	default:
		before := cap(d.sessions)
		d.sessions = slices.Insert(d.sessions, at, session)
		c.sessionsSize += (cap(d.sessions) - before) * blockSize
	}
}

func countSessions(first sessionBlock, others []sessionBlock) int {
	count := bits.OnesCount32(first.bits)
	for _, block := range others {
		count += bits.OnesCount32(block.bits)
	}
	return count
}
