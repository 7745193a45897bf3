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

// IsUnicast reports whether a family is IPv4 or IPv6 unicast.
func IsUnicast(f dissect.Family) bool { return f == dissect.IPv4Unicast || f == dissect.IPv6Unicast }

func followed(f dissect.Family) bool { return IsUnicast(f) || f.Followed() }

// KeyOf returns the key of one of a message's routes. Labels and the path identifier are no part of it.
func KeyOf(s *dissect.Summary, r *dissect.Route) Key {
	if IsUnicast(r.Family) && fitsKey(s.Message, r) {
		return unicastKey(s.Message, r)
	}
	if IsUnicast(r.Family) {
		prefix, _ := s.Prefix(*r)
		return keyOfPrefix(prefix)
	}
	var room [96]byte
	return hashedTag | Key(maphash.Bytes(keySeed, s.AppendRouteKey(room[:0], *r)))
}

// fitsKey reports whether a unicast route, which starts with its length in bits, fits its key whole.
func fitsKey(message []byte, r *dissect.Route) bool { return message[r.Offset] <= longestPacked }

func unicastKey(message []byte, r *dissect.Route) Key {
	// One load takes the eight bytes that end with the address. Only an empty one is shifted by 64, and the mask clears that.
	bits, end := message[r.Offset], int(r.Offset)+int(r.Length)
	tail := binary.BigEndian.Uint64(message[end-8 : end])
	address := tail << ((72 - 8*r.Length) % 64) &^ (^uint64(0) >> (bits % 64))
	if r.Family == dissect.IPv4Unicast {
		return ipv4Tag | Key(address>>2) | Key(bits)
	}
	return ipv6Tag | Key(address>>2) | Key(bits)
}

func keyOfPrefix(prefix netip.Prefix) Key {
	if prefix.Bits() > longestPacked {
		return hashedTag | Key(maphash.Comparable(keySeed, prefix))
	}
	if prefix.Addr().Is4() {
		address := prefix.Addr().As4()
		return ipv4Tag | Key(binary.BigEndian.Uint32(address[:]))<<30 | Key(prefix.Bits())
	}
	address := prefix.Addr().As16()
	return ipv6Tag | Key(binary.BigEndian.Uint64(address[:])>>2) | Key(prefix.Bits())
}

// The families whose routes are unicast routes of a VRF in another form (RFC 4364, 4659 and 9136).
const (
	ipv4VPN dissect.Family = 1<<8 | 128
	ipv6VPN dissect.Family = 2<<8 | 128
	evpn    dissect.Family = 25<<8 | 70
)

var (
	unicastFamilies = dissect.IPv4Unicast.Set() | dissect.IPv6Unicast.Set()
	vpnFamilies     = ipv4VPN.Set() | ipv6VPN.Set() | evpn.Set()
)

// vpnFormsOf returns the VPN families that can carry the routes of a unicast one.
func vpnFormsOf(f dissect.Family) dissect.FamilySet {
	if f == dissect.IPv4Unicast {
		return ipv4VPN.Set() | evpn.Set()
	}
	return ipv6VPN.Set() | evpn.Set()
}

// plainFamilyOf returns the family that a VPN route has in a VRF.
func plainFamilyOf(s *dissect.Summary, r *dissect.Route) dissect.FamilySet {
	if prefix, _ := s.Prefix(*r); prefix.Addr().Is4() {
		return dissect.IPv4Unicast.Set()
	}
	return dissect.IPv6Unicast.Set()
}

// IsVPN reports whether the routes of a family that have a prefix are also unicast routes of a VRF.
func IsVPN(f dissect.Family) bool { return f == ipv4VPN || f == ipv6VPN || f == evpn }

// plainKeyOf returns the key that a VPN route has in a VRF.
func plainKeyOf(s *dissect.Summary, r *dissect.Route) (key Key, isVPN bool) {
	if !IsVPN(r.Family) {
		return 0, false
	}
	prefix, found := s.Prefix(*r)
	if !found {
		return 0, false
	}
	return keyOfPrefix(prefix), true
}

// inVPN returns the key under which all VPN routes with a unicast route's prefix are listed.
func (k Key) inVPN() Key {
	return hashedTag | Key(maphash.Comparable(keySeed, k))
}

// Prefix returns the prefix of a unicast route that its key holds whole.
func (k Key) Prefix() (netip.Prefix, bool) {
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
