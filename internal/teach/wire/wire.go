// Package wire builds BGP messages, for lessons, demonstrations and tests. It
// shares no code with the dissector, and builds malformed ones just as readily.
package wire

import (
	"bytes"
	"encoding/binary"
	"net/netip"
	"slices"
)

// The flags of a path attribute.
const (
	WellKnown          = 0x40
	Optional           = 0x80
	OptionalTransitive = 0xc0
	longLength         = 0x10
)

// U16 returns a big-endian number of two bytes.
func U16(n int) []byte { return binary.BigEndian.AppendUint16(nil, uint16(n)) }

// Words returns big-endian numbers of four bytes each.
func Words(numbers ...uint32) (out []byte) {
	for _, n := range numbers {
		out = binary.BigEndian.AppendUint32(out, n)
	}
	return out
}

// Message puts a header before a body.
func Message(kind byte, body ...[]byte) []byte {
	all := slices.Concat(body...)
	return slices.Concat(bytes.Repeat([]byte{0xff}, 16), U16(19+len(all)), []byte{kind}, all)
}

// Keepalive returns a KEEPALIVE.
func Keepalive() []byte { return Message(4) }

// Notification returns a NOTIFICATION.
func Notification(code, subcode byte, data []byte) []byte {
	return Message(3, []byte{code, subcode}, data)
}

// Capability returns one capability of an OPEN.
func Capability(code byte, value ...byte) []byte {
	return append([]byte{code, byte(len(value))}, value...)
}

// Open returns an OPEN that offers IPv4 and IPv6 unicast, four-octet AS numbers, and the given capabilities.
func Open(as uint32, id netip.Addr, more ...[]byte) []byte {
	return BareOpen(as, id, Capability(1, 0, 1, 0, 1), Capability(1, 0, 2, 0, 1), Capability(65, Words(as)...), slices.Concat(more...))
}

// BareOpen returns an OPEN with just the given capabilities.
func BareOpen(as uint32, id netip.Addr, capabilities ...[]byte) []byte {
	const asTrans, holdTime = 23456, 90
	if as > 0xffff {
		as = asTrans
	}
	parameters := slices.Concat(capabilities...)
	if len(parameters) > 0 {
		parameters = append([]byte{2, byte(len(parameters))}, parameters...)
	}
	return Message(1, []byte{4}, U16(int(as)), U16(holdTime), id.AsSlice(), []byte{byte(len(parameters))}, parameters)
}

// Attribute returns a path attribute, with a two-byte length if it needs one.
func Attribute(flags, code byte, value ...[]byte) []byte {
	all := slices.Concat(value...)
	if len(all) > 0xff || flags&longLength != 0 {
		return slices.Concat([]byte{flags | longLength, code}, U16(len(all)), all)
	}
	return append([]byte{flags, code, byte(len(all))}, all...)
}

// Prefixes returns routes as they are in an UPDATE, each behind the path identifier unless that is zero.
func Prefixes(pathID uint32, prefixes ...netip.Prefix) (out []byte) {
	for _, p := range prefixes {
		if pathID != 0 {
			out = append(out, Words(pathID)...)
		}
		out = append(append(out, byte(p.Bits())), p.Addr().AsSlice()[:(p.Bits()+7)/8]...)
	}
	return out
}

// RawUpdate returns an UPDATE of its three parts.
func RawUpdate(withdrawn, attributes, announced []byte) []byte {
	return Message(2, U16(len(withdrawn)), withdrawn, U16(len(attributes)), attributes, announced)
}

// Update describes an ordinary UPDATE of IPv4 or IPv6 unicast routes.
type Update struct {
	Announce, Withdraw []netip.Prefix
	PathID             uint32
	ConfedPath, Path   []uint32
	TwoOctetAS         bool
	LocalPref          bool
	// NextHop replaces the default of its family.
	NextHop netip.Addr
	// Attributes come after those that the other fields make.
	Attributes [][]byte
}

// Bytes returns the message.
func (u Update) Bytes() []byte {
	announce4, announce6 := byFamily(u.Announce)
	withdraw4, withdraw6 := byFamily(u.Withdraw)
	var attributes []byte
	add := func(flags, code byte, value ...[]byte) {
		attributes = append(attributes, Attribute(flags, code, value...)...)
	}
	if len(withdraw6) > 0 {
		add(Optional, 15, []byte{0, 2, 1}, Prefixes(u.PathID, withdraw6...))
	}
	if len(announce6) > 0 {
		add(Optional, 14, []byte{0, 2, 1, 16}, u.nextHop("2001:db8::1"), []byte{0}, Prefixes(u.PathID, announce6...))
	}
	if len(u.Announce) > 0 {
		add(WellKnown, 1, []byte{0})
		add(WellKnown, 2, u.segment(3, u.ConfedPath), u.segment(2, u.Path))
	}
	if len(announce4) > 0 {
		add(WellKnown, 3, u.nextHop("192.0.2.1"))
	}
	if u.LocalPref && len(u.Announce) > 0 {
		add(WellKnown, 5, Words(100))
	}
	return RawUpdate(Prefixes(u.PathID, withdraw4...), append(attributes, slices.Concat(u.Attributes...)...), Prefixes(u.PathID, announce4...))
}

func (u Update) nextHop(fallback string) []byte {
	if addr := netip.MustParseAddr(fallback); addr.BitLen() != u.NextHop.BitLen() {
		return addr.AsSlice()
	}
	return u.NextHop.AsSlice()
}

func (u Update) segment(kind byte, path []uint32) (out []byte) {
	for run := range slices.Chunk(path, 0xff) {
		out = append(out, kind, byte(len(run)))
		for _, as := range run {
			if u.TwoOctetAS {
				out = append(out, U16(int(as))...)
			} else {
				out = append(out, Words(as)...)
			}
		}
	}
	return out
}

func byFamily(prefixes []netip.Prefix) (ipv4, ipv6 []netip.Prefix) {
	for _, p := range prefixes {
		if p.Addr().Is4() {
			ipv4 = append(ipv4, p)
		} else {
			ipv6 = append(ipv6, p)
		}
	}
	return ipv4, ipv6
}
