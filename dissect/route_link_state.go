package dissect

import (
	"encoding/hex"
	"fmt"
	"net/netip"

	"commscope/internal/base/finding"
)

const (
	ls    = "ls"
	lsTLV = ls + ".tlv"
)

// The sources of link-state information whose flags differ.
const (
	isisLevel1 = 1
	isisLevel2 = 2
	ospfV2     = 3
	ospfV3     = 6
)

// The types of BGP-LS route.
const (
	nodeRoute       = 1
	linkRoute       = 2
	ipv4PrefixRoute = 3
	ipv6PrefixRoute = 4
	srv6SIDRoute    = 6
)

// reachabilityType is the descriptor that holds a route's prefix.
const reachabilityType = 265

var (
	linkRouteType = number(ls+".nlri_type", "Route type", "What the BGP-LS route describes.").identifies().cites("RFC 9552 section 5.2").named(enum{
		nodeRoute: "Node", linkRoute: "Link", ipv4PrefixRoute: "IPv4 Prefix", ipv6PrefixRoute: "IPv6 Prefix", 5: "SR Policy Candidate Path", srv6SIDRoute: "SRv6 SID",
	})
	linkRouteLength = length(ls+".nlri_length", evpnLength.help)
	linkRD          = distinguisherField(ls + ".nlri_safi128_route_distinguisher")
	linkProtocol    = number(ls+".nlri_node.protocol_id", "Protocol", "Where the sender learnt this.").named(enum{
		isisLevel1: "IS-IS L1", isisLevel2: "IS-IS L2", ospfV2: "OSPFv2", 4: "direct", 5: "static", ospfV3: "OSPFv3", 7: "BGP",
	})
	linkInstance = number(ls+".nlri_node.identifier", "Instance", "Keeps apart the topologies of several instances of the protocol.").shown(tagged("instance "))
	linkIPv4     = prefixField(ls+".nlri_ip_reachability_prefix_ip", false)
	linkIPv6     = prefixField(ls+".nlri_ip_reachability_prefix_ip6", true)

	linkRouteBodies = map[int]*Field{
		nodeRoute:       linkRouteBody("nlri_node", "Node"),
		linkRoute:       linkRouteBody("nlri_link", "Link"),
		ipv4PrefixRoute: linkRouteBody("ipv4_topology_prefix", "Prefix"),
		ipv6PrefixRoute: linkRouteBody("ipv6_topology_prefix", "Prefix"),
		srv6SIDRoute:    linkRouteBody("nlri_srv6_sid", "SRv6 SID"),
	}

	// A receiver drops just this route. Of the actions of RFC 7606, a withdrawal is the nearest.
	badLinkRoute = rule{finding.NLRI, withdraw, "RFC 9552 section 8.2.2"}
)

func linkRouteBody(name, label string) *Field {
	return group(ls+"."+name, label, "The descriptors, which together name one object of the topology.").identifies().cites("RFC 9552 section 5.2")
}

var (
	linkIdentifiers = oneOf(runOf(number(ls+".nlri_link_local_identifier", "Local identifier", "The number of the link at its near end.").shown(tagged("local ")), 4).
			then(number(ls+".nlri_link_remote_identifier", "Remote identifier", "The number of the link at its far end, or zero.").shown(tagged("remote ")), 4))
	topologyEntry = number(lsTLV+".multi_topology_entry", "Topology", "One of the IGP's topologies.").shown(topologyText).divided([]bitField{
		{number(lsTLV+".multi_topology_flags", "Flags", "For an IS-IS node: overloaded, then attached, then two reserved bits."), 4},
		{number(ls+".nlri_multi_topology_id", "Identifier", "Zero is the default topology; in IS-IS, 2 is IPv6."), 12},
	})
	ospfPathKind = number(ls+".nlri_ospf_route_type", "Route type", "How OSPF reaches the prefix.").named(enum{
		1: "intra-area", 2: "inter-area", 3: "external 1", 4: "external 2", 5: "NSSA 1", 6: "NSSA 2",
	})
)

// descriptorTLVs are the TLVs that make up a BGP-LS route. Some occur in the attribute too.
var descriptorTLVs = citing("RFC 9552 section 5.2", linkTLVs{
	256:              linkTLVOf("tlv.local_node_descriptors", "Local node", "Names the router.", startingWith(fixed{})).nesting().shown(bracketed),
	257:              linkTLVOf("tlv.remote_node_descriptors", "Remote node", "Names the router at the link's far end.", startingWith(fixed{})).nesting().shown(remoteNodeText),
	258:              linkTLVOf("tlv.link_local_remote_identifiers", "Link identifiers", "Names an unnumbered link.", linkIdentifiers),
	259:              linkValue("tlv.ipv4_interface_address", address(ls+".nlri_ipv4_interface_address", "Interface address", "The near end of the link."), 4),
	260:              linkValue("tlv.ipv4_neighbor_address", address(ls+".nlri_ipv4_neighbor_address", "Neighbour address", "The far end of the link."), 4),
	261:              linkValue("tlv.ipv6_interface_address", address(ls+".nlri_ipv6_interface_address", "Interface address", "The near end of the link."), 16),
	262:              linkValue("tlv.ipv6_neighbor_address", address(ls+".nlri_ipv6_neighbor_address", "Neighbour address", "The far end of the link."), 16),
	263:              linkList("tlv.multi_topology_id", topologyEntry, 2),
	264:              linkValue("tlv.ospf_route_type", ospfPathKind, 1),
	reachabilityType: linkTLVOf("tlv.ip_reachability_information", "Reachability", "The prefix that the router announces in the IGP.", nil),
	512:              linkValue("tlv.autonomous_system", number(lsTLV+".autonomous_system.id", "AS", "The AS of the router.").shown(tagged("AS ")), 4),
	513:              linkValue("tlv.bgp_ls_identifier", number(lsTLV+".bgp_ls_identifier_id", "BGP-LS identifier", "Once kept IGP domains apart. The instance does that now.").shown(tagged("domain ")), 4),
	514:              linkValue("tlv.area_id", number(lsTLV+".area_id.id", "OSPF area", "The area in which the router was seen.").shown(areaText), 4),
	515:              linkRest("tlv.igp_router", octets(lsTLV+".igp_router_id", "IGP router ID", "An IS-IS system ID or an OSPF router ID. That of a LAN goes on with its pseudonode or interface.").shown(igpRouterText)),
	516:              linkValue("tlv.bgp_router_id", address(lsTLV+".bgp_router_id.id", "BGP router ID", "The router's BGP identifier."), 4).citing("RFC 9086 section 4.1"),
	517:              linkValue("tlv.member_as", number(lsTLV+".member_as.id", "Member AS", "The router's AS within its confederation.").shown(tagged("member AS ")), 4).citing("RFC 9086 section 4.1"),
	518:              linkValue("tlv.srv6_sid_info", address(lsTLV+".srv6_sid_info.sid", "SRv6 SID", "The SID that the route describes."), 16).citing("RFC 9514 section 6.1"),
})

func remoteNodeText(n *Node) string { return "to " + bracketed(n) }

func topologyText(n *Node) string { return fmt.Sprintf("topology %d", n.Value&0xfff) }

func areaText(n *Node) string { return "area " + paddedAddr(n.Bytes(), false).String() }

// igpRouterText tells the protocol from the size (RFC 9552 section 5.2.1.4).
func igpRouterText(n *Node) string {
	b := n.Bytes()
	switch len(b) {
	case 4, 16:
		addr, _ := netip.AddrFromSlice(b)
		return addr.String()
	case 6:
		return fmt.Sprintf("%x.%x.%x", b[:2], b[2:4], b[4:])
	case 7:
		return fmt.Sprintf("%x.%x.%x.%x", b[:2], b[2:4], b[4:6], b[6:])
	case 8:
		return fmt.Sprintf("%s-%s", paddedAddr(b[:4], false), paddedAddr(b[4:], false))
	}
	return hex.EncodeToString(b)
}

func (r *routeReader) linkState() bool {
	kind := r.u16(linkRouteType)
	r.u16(linkRouteLength)
	body, known := linkRouteBodies[kind]
	if !known { // it must be passed on, not refused (RFC 9552 section 5.2)
		r.rest(opaqueRoute)
		return true
	}
	if r.Family.safi() == safiLinkStateVPN {
		r.distinguisher(linkRD)
	}
	r.ipv6 = kind == ipv6PrefixRoute
	m := r.begin(body, 0)
	r.w.update.linkProtocol = uint8(r.u8(linkProtocol))
	r.uint(linkInstance, 8)
	whole := true
	for whole && r.more() {
		if r.peek(0, 2) == reachabilityType {
			whole = r.linkTLVSize() <= r.left()
			r.oneTLV(&descriptorTLVs[reachabilityType].format, r.reachability)
		} else {
			whole = readLinkTLVs(r.take(r.linkTLVSize()), descriptorTLVs, 0)
		}
	}
	if !whole {
		r.exhaust()
	}
	r.finish(m)
	return whole
}

// reachability reads the prefix of a route.
func (r *Route) reachability(t tlv) {
	bits := int(t.peek(0, 1))
	if bits > addressBits(r.ipv6) || t.left() != 1+(bits+7)/8 {
		t.rest(rawValue)
		return
	}
	t.u8(prefixLength)
	if r.ipv6 {
		r.readPrefix(&t.cursor, linkIPv6, bits)
	} else {
		r.readPrefix(&t.cursor, linkIPv4, bits)
	}
}
