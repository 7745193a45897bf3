package dissect

import (
	"fmt"
	"strconv"
)

// The tables here and in the files beside it follow IANA's "BGP Extended
// Communities" registries.

var extendedStructures = []structure{
	{0x00, "Two-octet AS specific", ext + ".stype_tr_as2", as2Template},
	{0x01, "IPv4 address specific", ext + ".stype_tr_IP4", ipv4Template},
	{0x02, "Four-octet AS specific", ext + ".stype_tr_as4", as4Template},
	{0x03, "Opaque", ext + ".stype_tr_opaque", opaque},
	{0x04, "QoS Marking", "", nil},
	{0x05, "CoS Capability", "", nil},
	{0x06, "EVPN", ext + ".stype_tr_evpn", opaque},
	{0x07, "FlowSpec", ext + ".stype_flowspec", opaque},
	{0x08, "FlowSpec redirect to next hop", ext + ".stype_flowspec", opaque},
	{0x09, "FlowSpec redirect to indirection ID", ext + ".stype_flowspec", opaque},
	{0x0a, "Transport Class", ext + ".stype_transport", opaque},
	{0x0b, "SFC", ext + ".stype_sfc", opaque},
	{0x0c, "SRv6 MUP", ext + ".stype_mup", opaque},
	{0x0d, "Source PE", "", nil},
	{0x40, "Non-transitive two-octet AS specific", ext + ".stype_ntr_as2", as2Template},
	{0x41, "Non-transitive IPv4 address specific", ext + ".stype_ntr_IP4", ipv4Template},
	{0x42, "Non-transitive four-octet AS specific", ext + ".stype_ntr_as4", as4Template},
	{0x43, "Non-transitive opaque", ext + ".stype_ntr_opaque", opaque},
	{0x44, "Non-transitive QoS Marking", "", nil},
	{0x47, "Non-transitive FlowSpec", ext + ".stype_flowspec", opaque},
	{0x4a, "Non-transitive Transport Class", ext + ".stype_transport", opaque},
	{0x80, "Generic", ext + ".stype_tr_exp", opaque},
	{0x81, "Generic part 2", ext + ".stype_tr_exp_2", opaque},
	{0x82, "Generic part 3", ext + ".stype_tr_exp_3", opaque},
	{0x88, "Cisco EIGRP (experimental use)", ext + "_eigrp", opaque},
}

const (
	registryOnly = "IANA BGP Extended Communities registry"
	unpublished  = "IANA has registered this name. commscope knows no published layout or meaning for it."

	targetReference  = "RFC 4360 section 4"
	targetHelp       = "Says which routers, or which of their VRFs, should import the route."
	originReference  = "RFC 4360 section 5"
	originHelp       = "Names the site or router that put the route into BGP, so that it is not sent back there."
	derivedName      = "RT-derived"
	derivedReference = "draft-ietf-idr-rt-derived-community section 2"
	derivedHelp      = "A route target with its sub-type changed to 0x15. It ties the route to that VPN, but is not a route target and causes no import."

	ospfReference   = "RFC 4577 section 4.2.6"
	ospfDomainHelp  = "The OSPF domain that the route came from. Another site of the same domain sees it as inter-area rather than external."
	ospfTypeHelp    = "What kind of OSPF route this was, so that the far side can rebuild it."
	ospfRouterHelp  = "The OSPF router that brought the route into BGP."
	bandwidthHelp   = "The capacity behind this path, for sharing traffic in proportion among several."
	collectionHelp  = "Tells route collectors what kind of route this is, or where it was learnt."
	sourceASHelp    = "The AS of the provider edge that leads to a multicast source."
	vplsIDHelp      = "Names the VPLS that an auto-discovery route belongs to."
	recordHelp      = "A route target that the route had before a service chain re-originated it."
	chaining        = "draft-ietf-bess-service-chaining section 10"
	genericHelp     = "A plain policy tag for a four-octet AS. Large communities replaced it."
	genericDraft    = "draft-ietf-idr-as4octet-extcomm-generic-subtype section 2"
	nodeHelp        = "Addresses the route to one router, by its BGP identifier."
	nodeDraft       = "draft-ietf-idr-node-target-ext-comm"
	vrfImportHelp   = "Identifies a VRF on a provider edge. Multicast joins use it as their route target."
	segmentedHelp   = "The router where the next segment of a point-to-multipoint path starts."
	costHelp        = "Adds a cost of the operator's own at a chosen step of best path selection."
	costDraft       = "draft-ietf-idr-custom-decision section 3"
	transportHelp   = "A route target that sorts transport routes into classes, such as low latency."
	requestedHelp   = "The RT-derived draft asks for this sub-type, but IANA has not assigned it, so it derives nothing yet."
	qosHelp         = "How a class of service is marked, as first sent and as it is now."
	qosDraft        = "draft-knoll-idr-qos-attribute section 4"
	requestedName   = "RT-derived (requested, not assigned)"
	requestedClause = "draft-ietf-idr-rt-derived-community section 3"
)

var (
	linkBandwidth = layout{as2Part, {field: bandwidth, bits: 32, form: formBitRate}}
	nodeTarget    = layout{ipv4Part, zeros(16)}
	ospfRouter    = layout{{field: address(ext+".value_ospf_rid", "Router ID", "The OSPF router ID of the provider edge in this VRF."), bits: 32, form: formIPv4}, zeros(16)}
	collected     = num(number(ext+".collection", "Category", "One of six kinds of route, or from 0x0800 on a region, a satellite flag and an ISO 3166 country number.").shown(collectionText), 16)
)

func collectionText(n *Node) string {
	kinds := enum{1: "customer route", 2: "peer route", 3: "internal route", 4: "internal more specific", 5: "special purpose", 6: "upstream route"}
	regions := enum{1: "Africa", 2: "Oceania", 3: "Asia", 4: "Antarctica", 5: "Europe", 6: "Latin America and the Caribbean", 7: "North America"}
	if kind, known := kinds[n.Value]; known {
		return kind
	}
	if region, known := regions[n.Value>>11]; known {
		return fmt.Sprintf("%s, %s, country %d", region, [...]string{"terrestrial", "satellite"}[n.Value>>10&1], n.Value&0x3ff)
	}
	return "reserved (" + strconv.FormatUint(n.Value, 10) + ")"
}

// addressedTypes are those built on the AS and IPv4 templates.
var addressedTypes = []extendedRow{
	{0x0002, "Route Target", "rt", as2Template, targetReference, targetHelp},
	{0x0003, "Route Origin", "ro", as2Template, originReference, originHelp},
	{0x0004, "Link Bandwidth", "bw-transitive", linkBandwidth, "RFC 10005 section 2", bandwidthHelp + " This form may leave the AS."},
	{0x0005, "OSPF Domain Identifier", "ospf-domain", as2Template, ospfReference, ospfDomainHelp},
	{0x0006, "Route Aggregation Parameter", "aggregation", as2Template, registryOnly, unpublished},
	{0x0008, "BGP Data Collection", "collection", layout{as2Part, zeros(16), collected}, "RFC 4384 section 4", collectionHelp},
	{0x0009, "Source AS", "source-as", layout{as2Part, zeros(32)}, "RFC 6514 section 6", sourceASHelp},
	{0x000a, "L2VPN Identifier", "l2vpn-id", as2Template, "RFC 6074 section 6", vplsIDHelp},
	{0x0010, "Cisco VPN-Distinguisher", "vpn-distinguisher", as2Template, registryOnly, unpublished},
	{0x0013, "Route-Target Record", "rt-record", as2Template, chaining, recordHelp},
	{0x0015, derivedName, "rt-derived", as2Template, derivedReference, derivedHelp},
	{0x0080, "Virtual-Network Identifier", "vn-id-transitive", as2Template, registryOnly, unpublished},
	{0x4004, "Link Bandwidth", "bw", linkBandwidth, "RFC 10005 section 2", bandwidthHelp + " This form stays inside the AS."},
	{0x4080, "Virtual-Network Identifier", "vn-id", as2Template, registryOnly, unpublished},

	{0x0102, "Route Target", "rt", ipv4Template, targetReference, targetHelp},
	{0x0103, "Route Origin", "ro", ipv4Template, originReference, originHelp},
	{0x0104, "IFIT Tail", "ifit-tail", ipv4Template, registryOnly, unpublished},
	{0x0105, "OSPF Domain Identifier", "ospf-domain", ipv4Template, ospfReference, ospfDomainHelp},
	{0x0107, "OSPF Router ID", "ospf-router", ospfRouter, ospfReference, ospfRouterHelp},
	{0x0109, "Node Target", "node-transitive", nodeTarget, nodeDraft, nodeHelp},
	{0x010a, "L2VPN Identifier", "l2vpn-id", ipv4Template, "RFC 6074 section 6", vplsIDHelp},
	{0x010b, "VRF Route Import", "vrf-import", ipv4Template, "RFC 6514 section 7", vrfImportHelp},
	{0x0110, "Cisco VPN-Distinguisher", "vpn-distinguisher", ipv4Template, registryOnly, unpublished},
	{0x0112, "Inter-Area P2MP Segmented Next-Hop", "p2mp-next-hop", layout{ipv4Part, zeros(16)}, "RFC 7524 section 4", segmentedHelp},
	{0x0113, "Route-Target Record", "rt-record", ipv4Template, chaining, recordHelp},
	{0x0114, "VRF Recursive Next-Hop", "vrf-next-hop", ipv4Template, registryOnly, unpublished},
	{0x0115, derivedName, "rt-derived", ipv4Template, derivedReference, derivedHelp},
	{0x0120, "MVPN SA RP-address", "rp-address", layout{ipv4Part, zeros(16)}, "RFC 9081 section 3", "The rendezvous point to name when this active source is passed on to MSDP."},
	{0x4109, "Node Target", "node", nodeTarget, nodeDraft, nodeHelp},

	{0x0202, "Route Target", "rt", as4Template, "RFC 5668 section 2", targetHelp},
	{0x0203, "Route Origin", "ro", as4Template, "RFC 5668 section 2", originHelp},
	{0x0204, "Generic (deprecated)", "generic-transitive", as4Template, genericDraft, genericHelp},
	{0x0205, "OSPF Domain Identifier", "ospf-domain", as4Template, ospfReference, ospfDomainHelp},
	{0x0206, "Route Aggregation Parameter", "aggregation", as4Template, registryOnly, unpublished},
	{0x0208, "BGP Data Collection", "collection", layout{as4Part, collected}, "RFC 4384 section 4.2", collectionHelp},
	{0x0209, "Source AS", "source-as", layout{as4Part, zeros(16)}, "RFC 6514 section 6", sourceASHelp},
	{0x0210, "Cisco VPN Identifier", "vpn-distinguisher", as4Template, registryOnly, unpublished},
	{0x0213, "Route-Target Record", "rt-record", as4Template, chaining, recordHelp},
	{0x0215, derivedName, "rt-derived", as4Template, derivedReference, derivedHelp},
	{0x4204, "Generic (deprecated)", "generic", as4Template, genericDraft, genericHelp},
}

var ipv6Structures = []structure{
	{0x00, "IPv6 address specific", "ipv6_ext_com.subtype", ipv6Template},
	{0x40, "Non-transitive IPv6 address specific", "ipv6_ext_com.subtype", ipv6Template},
	{0x02, "Vendor type 0x02", "ipv6_ext_com.subtype", raw(144)},
	{0x42, "Vendor type 0x42", "ipv6_ext_com.subtype", raw(144)},
	{0x80, "Vendor type 0x80", "ipv6_ext_com.subtype", raw(144)},
}

const (
	frrBandwidth = "FRR puts a 64-bit link bandwidth under this type. IANA has not assigned it."
	vendorUse    = "vendor use, not assigned"
)

var (
	wideBandwidthField = number("ipv6_ext_com.bandwidth", "Bandwidth", "The link's capacity in bytes per second, as an integer.").shown(func(n *Node) string {
		return strconv.FormatUint(n.Value, 10) + " bytes/s (" + bitRateText(float64(n.Value)) + ")"
	})
	wideBandwidthAS = number(ext+".value_as4", "AS", "The AS of the router that attached the bandwidth.")
	wideBandwidth   = layout{zeros(16), num(wideBandwidthField, 64), num(wideBandwidthAS, 32), zeros(32)}
	uuidTemplate    = layout{
		{field: octets("ipv6_ext_com.uuid", "UUID", "Sixteen bytes that name the VPN. They sit where an address would, but are not one.").
			shown(func(n *Node) string { return string(appendUUID(nil, n.Bytes())) }), bits: 128, form: formUUID},
		num(local2, 16),
	}
)

// ipv6Fields has the fields of the types whose text form is hex, which stored filters and dictionaries rely on.
var ipv6Fields = map[uint16]layout{0x0006: wideBandwidth}

var ipv6Types = []extendedRow{
	{0x0002, "Route Target", "rt", ipv6Template, "RFC 5701 section 3", targetHelp},
	{0x0003, "Route Origin", "ro", ipv6Template, "RFC 5701 section 3", originHelp},
	{0x0004, "OSPFv3 Route Attributes (deprecated)", "ospfv3", raw(144), registryOnly, unpublished},
	{0x0005, "IFIT Tail", "ifit-tail", ipv6Template, registryOnly, unpublished},
	{0x0006, "Link Bandwidth Extension", "bw-extension", raw(144), "draft-li-idr-link-bandwidth-ext-01, as FRR implements it", bandwidthHelp + " This form has 64 bits for it, and a four-octet AS."},
	{0x000b, "VRF Route Import", "vrf-import", ipv6Template, "RFC 6514 section 7", vrfImportHelp},
	{0x000c, "FlowSpec Redirect to IPv6", "redirect-ip", layout{ipv6Part, zeros(15), copyBit}, redirectIPDraft, redirectIPHelp},
	{0x000d, "FlowSpec Redirect to VRF", "redirect", ipv6Template, "RFC 8956 section 6.1", redirectHelp},
	{0x0010, "Cisco VPN-Distinguisher", "vpn-distinguisher", ipv6Template, registryOnly, unpublished},
	{0x0011, "UUID-based Route Target", "rt", uuidTemplate, "draft-ietf-idr-rt-derived-community section 4", targetHelp},
	{0x0012, "Inter-Area P2MP Segmented Next-Hop", "p2mp-next-hop", layout{ipv6Part, zeros(16)}, "RFC 7524 section 4", segmentedHelp},
	{0x0014, "VRF Recursive Next-Hop", "vrf-next-hop", ipv6Template, registryOnly, unpublished},
	{0x0015, derivedName, "rt-derived", ipv6Template, derivedReference, derivedHelp},
	{0x0206, "Link Bandwidth, 64-bit (FRR)", "", wideBandwidth, vendorUse, frrBandwidth},
	{0x4206, "Link Bandwidth, 64-bit (FRR)", "", wideBandwidth, vendorUse, frrBandwidth},
	{0x800b, "FlowSpec Redirect to VRF (GoBGP)", "", ipv6Template, vendorUse, "GoBGP 3.10 sends its IPv6 redirect under this type. The assigned one is 0x000d."},
}
