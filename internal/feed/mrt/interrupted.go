package mrt

import (
	"hash/maphash"
	"net/netip"
)

// interrupted counts the sessions that were let go while they were up, so that one that goes on is not counted twice.
type interrupted map[peeringDigest]int32

// peeringDigest stands for the addresses of a peering, and for the table if it is one's.
type peeringDigest uint64

var digestSeed = maphash.MakeSeed()

func digestOf(named pair, dumped bool, instance string) peeringDigest {
	return peeringDigest(maphash.Comparable(digestSeed, struct {
		peer, local netip.AddrPort
		dumped      bool
		instance    string
	}{named.peer.Addr, named.local.Addr, dumped, instance}))
}

// interruptedPerPeering is how many digests take about the memory of one peering.
const interruptedPerPeering = 32

// take reports whether a session with that digest was let go, and forgets that.
func (i interrupted) take(digest peeringDigest) bool {
	count := i[digest]
	if count > 1 {
		i[digest]--
	} else {
		delete(i, digest)
	}
	return count > 0
}
