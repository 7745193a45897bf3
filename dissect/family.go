package dissect

import (
	"fmt"
	"iter"
	"strings"
)

// Family is an address family: an AFI and a SAFI.
type Family uint32

// The families that most routes have.
const (
	IPv4Unicast Family = afiIPv4<<8 | 1
	IPv6Unicast Family = afiIPv6<<8 | 1
)

const (
	afiIPv4      = 1
	afiIPv6      = 2
	afiL2VPN     = 25
	afiLinkState = 16388
)

func familyOf(afi, safi int) Family { return Family(afi<<8 | safi&0xff) }

func (f Family) afi() uint64  { return uint64(f >> 8) }
func (f Family) safi() uint64 { return uint64(f & 0xff) }

func (f Family) isFlowSpec() bool { return f.safi() == safiFlowSpec || f.safi() == safiVPNFlowSpec }

// hasFreeNextHop reports whether the next hop carries no traffic, so that
// routers put an address of any family there, or none.
func (f Family) hasFreeNextHop() bool {
	switch f.safi() {
	case safiFlowSpec, safiVPNFlowSpec, safiMulticastVPN, safiPolicy, safiLinkState, safiLinkStateVPN:
		return true
	}
	return f.Set() == 0
}

// article starts a sentence about a route of a decoded family.
func (f Family) article() string {
	if f.afi() == afiLinkState {
		return "A"
	}
	return "An"
}

// String names the family, as in "IPv6 unicast".
func (f Family) String() string {
	afi, known := afiNames[f.afi()]
	if !known {
		afi = fmt.Sprintf("AFI %d", f.afi())
	}
	safi, known := safiNames[f.safi()]
	switch {
	case !known:
		return fmt.Sprintf("%s SAFI %d", afi, f.safi())
	case strings.HasPrefix(safi, afi):
		return safi
	}
	return afi + " " + safi
}

// FamilySet is a set of the families whose routes are decoded.
type FamilySet uint32

// AllFamilies holds every family whose routes are decoded.
const AllFamilies FamilySet = 1<<len(decodedFamilies) - 1

var decodedFamilies = [...]Family{
	IPv4Unicast, IPv6Unicast, afiIPv4<<8 | 2, afiIPv6<<8 | 2, afiIPv4<<8 | 4, afiIPv6<<8 | 4,
	afiIPv4<<8 | 128, afiIPv6<<8 | 128, afiIPv4<<8 | 129, afiIPv6<<8 | 129, afiIPv4<<8 | 132,
	afiIPv4<<8 | 133, afiIPv6<<8 | 133, afiIPv4<<8 | 134, afiIPv6<<8 | 134, afiL2VPN<<8 | 65, afiL2VPN<<8 | 70,
	afiIPv4<<8 | 5, afiIPv6<<8 | 5, afiIPv4<<8 | 73, afiIPv6<<8 | 73, afiLinkState<<8 | 71, afiLinkState<<8 | 72,
}

// Set returns the set of just this family. It is empty if its routes are not decoded.
func (f Family) Set() FamilySet {
	for i, decoded := range &decodedFamilies {
		if f == decoded {
			return 1 << i
		}
	}
	return 0
}

// Followed reports whether the family's routes are followed from router to
// router. Those of BGP-LS are decoded, but describe a topology and lead nowhere.
func (f Family) Followed() bool { return f.Set() != 0 && f.afi() != afiLinkState }

// All yields the families in the set.
func (s FamilySet) All() iter.Seq[Family] {
	return func(yield func(Family) bool) {
		for i, f := range &decodedFamilies {
			if s&(1<<i) != 0 && !yield(f) {
				return
			}
		}
	}
}

// afiNames follows IANA's "Address Family Numbers" registry.
var afiNames = enum{
	1: "IPv4", 2: "IPv6", 3: "NSAP", 4: "HDLC", 5: "BBN 1822", 6: "802", 7: "E.163", 8: "E.164", 9: "F.69", 10: "X.121",
	11: "IPX", 12: "AppleTalk", 13: "DECnet IV", 14: "Banyan Vines", 15: "E.164 with NSAP subaddress", 16: "DNS",
	17: "Distinguished Name", 18: "AS Number", 19: "XTP over IPv4", 20: "XTP over IPv6", 21: "XTP native mode",
	22: "Fibre Channel port name", 23: "Fibre Channel node name", 24: "GWID", 25: "L2VPN",
	26: "MPLS-TP section endpoint", 27: "MPLS-TP LSP endpoint", 28: "MPLS-TP pseudowire endpoint",
	29: "Multi-Topology IPv4", 30: "Multi-Topology IPv6", 31: "SFC",
	16384: "EIGRP common service", 16385: "EIGRP IPv4 service", 16386: "EIGRP IPv6 service", 16387: "LISP LCAF",
	16388: "BGP-LS", 16389: "48-bit MAC", 16390: "64-bit MAC", 16391: "OUI", 16392: "MAC/24", 16393: "MAC/40",
	16394: "IPv6/64", 16395: "RBridge port ID", 16396: "TRILL nickname", 16397: "UUID", 16398: "Routing Policy",
	16399: "MPLS Namespaces",
}

// safiNames follows IANA's "SAFI Values" registry.
var safiNames = enum{
	1: "unicast", 2: "multicast", 4: "labelled unicast", 5: "MCAST-VPN", 6: "multi-segment pseudowire",
	7: "encapsulation", 8: "MCAST-VPLS", 9: "SFC", 64: "tunnel", 65: "VPLS", 66: "MDT", 67: "4over6", 68: "6over4",
	69: "Layer-1 VPN auto-discovery", 70: "EVPN", 71: "BGP-LS", 72: "BGP-LS-VPN", 73: "SR Policy",
	74: "SD-WAN capabilities", 75: "Routing Policy", 76: "Classful Transport", 77: "tunneled FlowSpec",
	78: "MCAST-TREE", 79: "BGP-DPS", 80: "BGP-LS-SPF", 81: "unreachability", 83: "CAR", 84: "VPN CAR", 85: "MUP",
	128: "VPN", 129: "VPN multicast", 132: "RT constraint", 133: "FlowSpec", 134: "VPN FlowSpec", 140: "VPN auto-discovery",
}

func afiField(name string) *Field {
	return number(name+".afi", "AFI", "The kind of address.").named(afiNames)
}

func safiField(name string) *Field {
	return number(name+".safi", "SAFI", "What the routes are used for, which decides their layout.").named(safiNames)
}
