package leak

import (
	"encoding/binary"
	"hash/maphash"
	"net/netip"

	"commscope/dissect"
)

// routeKey identifies a route. Most unicast prefixes fit in it whole, sorted by
// address; every other route is a 62-bit hash. It is never zero.
type routeKey uint64

const (
	ipv4Tag   routeKey = 1 << 62
	ipv6Tag   routeKey = 2 << 62
	hashedTag routeKey = 3 << 62

	// longestPacked is the longest IPv6 prefix that fits beside its length.
	longestPacked = 56
)

var keySeed = maphash.MakeSeed()

func isUnicast(f dissect.Family) bool { return f == dissect.IPv4Unicast || f == dissect.IPv6Unicast }

func (t *Tracker) keyOf(s *dissect.Summary, r *dissect.Route) routeKey {
	if isUnicast(r.Family) {
		if bits := s.Message[r.Offset]; bits <= longestPacked {
			// The route is its length in bits, then its address. One load takes the eight bytes that end with it.
			tail := binary.BigEndian.Uint64(s.Message[int(r.Offset)+int(r.Length)-8:])
			address := tail << (72 - 8*r.Length) &^ (^uint64(0) >> bits)
			if r.Family == dissect.IPv4Unicast {
				return ipv4Tag | routeKey(address>>2) | routeKey(bits)
			}
			return ipv6Tag | routeKey(address>>2) | routeKey(bits)
		}
	}
	t.keyBytes = s.AppendRouteKey(t.keyBytes[:0], *r)
	return hashedTag | routeKey(maphash.Bytes(keySeed, t.keyBytes))
}

// prefix returns the prefix that a key holds whole.
func (k routeKey) prefix() (netip.Prefix, bool) {
	var address [16]byte
	binary.BigEndian.PutUint64(address[:], uint64(k)<<2&^0xff)
	switch bits := int(k & 0x3f); k & hashedTag {
	case ipv4Tag:
		return netip.PrefixFrom(netip.AddrFrom4([4]byte(address[:])), bits), true
	case ipv6Tag:
		return netip.PrefixFrom(netip.AddrFrom16(address), bits), true
	}
	return netip.Prefix{}, false
}

// withPathID returns the key under which one of several paths to a route is kept.
func (k routeKey) withPathID(id uint32) routeKey {
	if id == 0 {
		return k
	}
	return hashedTag | routeKey(maphash.Comparable(keySeed, [2]uint64{uint64(k), uint64(id)}))
}

func mix(x uint64) uint64 {
	x *= 0x9e3779b97f4a7c15
	return x ^ x>>29
}
