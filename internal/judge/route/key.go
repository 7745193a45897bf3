package route

import (
	"encoding/binary"
	"hash/maphash"
	"net/netip"

	"commscope/dissect"
)

// Key identifies a route. Most unicast prefixes fit in it whole, sorted by
// address; every other route is a 62-bit hash. It is never zero.
type Key uint64

const (
	ipv4Tag   Key = 1 << 62
	ipv6Tag   Key = 2 << 62
	hashedTag Key = 3 << 62

	// longestPacked is the longest IPv6 prefix that fits beside its length.
	longestPacked = 56
)

var keySeed = maphash.MakeSeed()

func isUnicast(f dissect.Family) bool { return f == dissect.IPv4Unicast || f == dissect.IPv6Unicast }

func followed(f dissect.Family) bool { return isUnicast(f) || f.Followed() }

// KeyOf returns the key of one of a message's routes. Labels and the path identifier are no part of it.
func KeyOf(s *dissect.Summary, r *dissect.Route) Key {
	if isUnicast(r.Family) {
		if bits := s.Message[r.Offset]; bits <= longestPacked {
			// The route is its length in bits, then its address. One load takes the eight bytes that end with it.
			tail := binary.BigEndian.Uint64(s.Message[int(r.Offset)+int(r.Length)-8:])
			address := tail << (72 - 8*r.Length) &^ (^uint64(0) >> bits)
			if r.Family == dissect.IPv4Unicast {
				return ipv4Tag | Key(address>>2) | Key(bits)
			}
			return ipv6Tag | Key(address>>2) | Key(bits)
		}
	}
	var room [96]byte
	return hashedTag | Key(maphash.Bytes(keySeed, s.AppendRouteKey(room[:0], *r)))
}

// prefix returns the prefix that a key holds whole.
func (k Key) prefix() (netip.Prefix, bool) {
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
func (k Key) withPathID(id uint32) Key {
	if id == 0 {
		return k
	}
	return hashedTag | Key(maphash.Comparable(keySeed, [2]uint64{uint64(k), uint64(id)}))
}

func mix(x uint64) uint64 {
	x *= 0x9e3779b97f4a7c15
	return x ^ x>>29
}
