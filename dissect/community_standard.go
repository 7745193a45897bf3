package dissect

import (
	"encoding/binary"
	"strconv"

	"commscope/internal/base/finding"
)

// The well-known communities that limit where a route may be sent.
const (
	NoExport          uint32 = 0xffffff01
	NoAdvertise       uint32 = 0xffffff02
	NoExportSubconfed uint32 = 0xffffff03
)

type wellKnownCommunity struct{ name, reference, help string }

const legacyRTC = "draft-l3vpn-legacy-rtc"

// wellKnownCommunities follows IANA's "BGP Well-known Communities" registry.
var wellKnownCommunities = map[uint32]wellKnownCommunity{
	0xffff0000:        {"GRACEFUL_SHUTDOWN", "RFC 8326", "The link is about to go down. Give the route the lowest preference, so that traffic moves away first."},
	0xffff0001:        {"ACCEPT_OWN", "RFC 7611", "Accept this VPN route from a reflector even though you originated it, to import it into another VRF."},
	0xffff0002:        {"ROUTE_FILTER_TRANSLATED_v4", legacyRTC, "Treat this route as a request for IPv4 VPN routes, whose route targets are given in translated form."},
	0xffff0003:        {"ROUTE_FILTER_v4", legacyRTC, "Treat this route as a request for the IPv4 VPN routes that have its route targets."},
	0xffff0004:        {"ROUTE_FILTER_TRANSLATED_v6", legacyRTC, "Treat this route as a request for IPv6 VPN routes, whose route targets are given in translated form."},
	0xffff0005:        {"ROUTE_FILTER_v6", legacyRTC, "Treat this route as a request for the IPv6 VPN routes that have its route targets."},
	0xffff0006:        {"LLGR_STALE", "RFC 9494", "The session that this route came from is down. Use the route only if there is no other."},
	0xffff0007:        {"NO_LLGR", "RFC 9494", "Do not keep this route as long-lived stale when its session goes down."},
	0xffff0008:        {"accept-own-nexthop", "draft-agrewal-idr-accept-own-nexthop", "Accept this route even though its next hop is one of your own addresses."},
	0xffff0009:        {"Standby PE", "RFC 9026", "This multicast join goes to a backup upstream router, which gets ready to take over."},
	0xffff029a:        {"BLACKHOLE", "RFC 7999", "Drop all traffic to this prefix, usually because it is under attack."},
	NoExport:          {"NO_EXPORT", "RFC 1997", "Keep this route inside your AS or confederation. Tagging a route on its way to a neighbour is the normal use."},
	NoAdvertise:       {"NO_ADVERTISE", "RFC 1997", "Use this route yourself, but send it to no peer at all."},
	NoExportSubconfed: {"NO_EXPORT_SUBCONFED", "RFC 1997", "Keep this route inside your own AS, even from the other members of your confederation."},
	0xffffff04:        {"NOPEER", "RFC 3765", "There is no need to send this route to settlement-free peers; customers and providers may have it."},
}

var (
	standardAS        = number(attr+".community_as", "AS", "By convention, the AS that defines what the value means. Only a two-octet AS fits.")
	standardValue     = number(attr+".community_value", "Value", "Means whatever that AS says it means.")
	standardWellKnown = number(attr+".community_wellknown", "Well-known", "Values that start with ff ff belong to no AS. IANA gives each one meaning for everyone.").inHex().named(wellKnownNames())

	largeAdministrator = number("large_communities.ga", "Global Administrator", "The AS that defines what the two other numbers mean. Any four-octet AS fits.")
	largeData1         = number("large_communities.ldp1", "Local Data 1", "Defined by that AS; often the function, such as \"do not announce to\".")
	largeData2         = number("large_communities.ldp2", "Local Data 2", "Defined by that AS; often the parameter, such as a neighbour's AS.")
)

func wellKnownNames() enum {
	names := enum{}
	for value, known := range wellKnownCommunities {
		names[uint64(value)] = known.name
	}
	return names
}

func readStandard(c *cursor) {
	if c.peek(0, 2) == 0xffff {
		c.u32(standardWellKnown)
		return
	}
	c.u16(standardAS)
	c.u16(standardValue)
}

var largeCommunity = fixed{}.then(largeAdministrator, 4).then(largeData1, 4).then(largeData2, 4)

func reservedAS(as uint32) bool { return as == 0 || as == 0xffff || as == 0xffffffff }

func readLarge(c *cursor) {
	if as := binary.BigEndian.Uint32(c.ahead()); reservedAS(as) {
		value := Community{Large, c.pos, c.ahead()[:largeCommunity.size]}
		c.w.remark(finding.ReservedAS, "", span{c.pos, c.pos + 4}, "The Global Administrator of %s is the reserved AS %d, which nobody owns", value, as)
	}
	c.all(&largeCommunity)
}

func lookUpWellKnown(b []byte) (wellKnownCommunity, bool) {
	if b[0] != 0xff {
		return wellKnownCommunity{}, false
	}
	known, found := wellKnownCommunities[binary.BigEndian.Uint32(b)]
	return known, found
}

func standardName(b []byte) string {
	if _, found := lookUpWellKnown(b); found {
		return "Well-known Community"
	}
	if as := binary.BigEndian.Uint16(b); as == 0 || as == 0xffff {
		return "Reserved Community"
	}
	return "Standard Community"
}

func explainStandard(b []byte) (help, reference string) {
	if known, found := lookUpWellKnown(b); found {
		return known.help, known.reference
	}
	switch binary.BigEndian.Uint16(b) {
	case 0:
		return "Values that start with 0 are reserved. Many route servers use them anyway, for \"do not announce to this AS\".", "RFC 1997"
	case 0xffff:
		return "Values that start with 65535 are reserved for well-known communities, and IANA has not assigned this one.", "RFC 1997"
	}
	return "A tag made of an AS and a number. That AS defines the meaning; nothing in the bytes limits how far it travels.", "RFC 1997"
}

func appendStandard(dst, b []byte) []byte {
	if known, found := lookUpWellKnown(b); found {
		return append(dst, known.name...)
	}
	dst = strconv.AppendUint(dst, uint64(binary.BigEndian.Uint16(b)), 10)
	return strconv.AppendUint(append(dst, ':'), uint64(binary.BigEndian.Uint16(b[2:])), 10)
}

func appendLarge(dst, b []byte) []byte {
	dst = strconv.AppendUint(dst, uint64(binary.BigEndian.Uint32(b)), 10)
	dst = strconv.AppendUint(append(dst, ':'), uint64(binary.BigEndian.Uint32(b[4:])), 10)
	return strconv.AppendUint(append(dst, ':'), uint64(binary.BigEndian.Uint32(b[8:])), 10)
}
