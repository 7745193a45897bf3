package tcp

import (
	"container/list"
	"fmt"
	"hash/maphash"
	"strings"
	"unsafe"

	"commscope/internal/base/text"
	"commscope/internal/feed"
	"commscope/reassembly"
)

// Costs in bytes. An entry of a map counts twice, for the room that the map keeps spare.
const (
	conversationCost = int(unsafe.Sizeof(conversation{}) + unsafe.Sizeof(list.Element{}) + 2*unsafe.Sizeof(tuple{}))
	relayCost        = int(2*unsafe.Sizeof(feed.Stream{})+unsafe.Sizeof(connection{})) + 32
	pairCost         = int(unsafe.Sizeof(pair{}) + 2*unsafe.Sizeof(addresses{}))
	linkEndCost      = 512
	evictedCost      = 24
	// assemblerCost is above what the assembler needs for a connection, with a handshake and its alarms.
	assemblerCost = 2048
	sessionCost   = conversationCost + relayCost + assemblerCost
)

// limits divides Options.Keep: five eighths for sessions, a quarter for
// buffers, which also get what sessions leave, and the rest for what is known of handshakes and of sessions that were let go.
type limits struct {
	connections int // that carry data
	buffered    int // bytes
	quiet       int // conversations without data, or ended
	pairs       int // of addresses that failed to connect
	evicted     int // connections that are recognised if they come back
}

func limitsWithin(keep int) limits {
	most := limits{connections: 1 << 16, buffered: 256 << 20, quiet: 1 << 14, pairs: 1 << 12, evicted: 1 << 20}
	if keep <= 0 {
		return most
	}
	const least = 64
	share := func(bytes, cost, ceiling int) int { return min(max(bytes/cost, least), ceiling) }
	return limits{
		connections: share(keep/8*5, sessionCost, most.connections),
		buffered:    min(max(keep/4, 1<<20), most.buffered),
		quiet:       share(keep/32, conversationCost, most.quiet),
		pairs:       share(keep/32, pairCost, most.pairs),
		evicted:     share(keep/16, evictedCost, most.evicted),
	}
}

// losses is what the limits have cost so far.
type losses struct {
	connections int // no longer followed
	streams     int // that gave up a hole or a part of a message
}

func (l losses) text(within *limits) string {
	var parts []string
	if l.connections > 0 {
		parts = append(parts, fmt.Sprintf("let go of %s, the least active, with their routes (it follows %s at once)",
			text.Count(l.connections, "open connection"), text.Number(within.connections)))
	}
	if l.streams > 0 {
		parts = append(parts, "gave up waiting for the rest of a message "+times(l.streams))
	}
	return "To stay within its share of --keep, TCP reassembly " + strings.Join(parts, ", and ")
}

// evicted remembers a digest of each connection that was let go, so that one that goes on is not counted twice.
type evicted struct {
	seed    maphash.Seed
	digests map[uint64]struct{}
	most    int
}

func (e *evicted) add(s *reassembly.Stream) {
	if len(e.digests) < e.most {
		e.digests[maphash.Comparable(e.seed, tupleOf(s.Src, s.Dst))] = struct{}{}
	}
}

// take reports whether a connection with these ends was let go, and forgets that.
func (e *evicted) take(s *reassembly.Stream) bool {
	if len(e.digests) == 0 {
		return false
	}
	digest := maphash.Comparable(e.seed, tupleOf(s.Src, s.Dst))
	_, found := e.digests[digest]
	delete(e.digests, digest)
	return found
}
