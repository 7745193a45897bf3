package dissect

import "fmt"

const lsMetric = ls + ".igp_te_metric"

// shownFlags is flagsOf for flags that are all of their TLV, and so its summary.
func shownFlags(name, label, help string, bits ...bitField) *Field {
	return number(name, label, help).divided(bits).shown(setFlags)
}

func routerIDField(name string) *Field {
	return address(lsTLV+"."+name, "Router ID", "An address that names the router for traffic engineering.")
}

func opaqueTLV(name, label string) *linkTLV {
	return linkRest("tlv."+name, octets(lsTLV+"."+name+"_value", label, "TLVs of the IGP that BGP-LS has no type for."))
}

var (
	ipv4RouterID = single(routerIDField("ipv4_router_id_value"), 4)
	ipv6RouterID = single(routerIDField("ipv6_router_id_of_local_node_value"), 16)
	stackDepths  = listOf(fixed{}, runOf(number(lsTLV+".igp_msd_type", "Limit", "Which limit follows.").named(enum{1: "labels pushed", 2: "entropy label depth"}), 1).
			then(number(lsTLV+".igp_msd_value", "Depth", "How many segments the router can handle."), 1))

	nodeFlags = shownFlags(ls+".node_flag_bits", "Node flags", "The router's state and part in the IGP.",
		flagBit(ls+".node_flag_bits.overload", "Overload", "The router takes no transit traffic."),
		flagBit(ls+".node_flag_bits.attached", "Attached", "The router leads to other IS-IS areas."),
		flagBit(ls+".node_flag_bits.external", "External", "The router brings outside routes into OSPF."),
		flagBit(ls+".node_flag_bits.abr", "Area border", "The router is in several OSPF areas."),
		flagBit(ls+".node_flag_bits.router", "Router", "The OSPFv3 node forwards traffic."),
		flagBit(ls+".node_flag_bits.v6", "IPv6", "The OSPFv3 node takes part in IPv6 routing."),
		bitField{reserved, 2})
)

var nodeTLVs = citing("RFC 9552 section 5.3.1", linkTLVs{
	266:  linkTLVOf("tlv.node_msd", "Node SID depth", "The longest segment lists that the router can handle.", stackDepths).citing("RFC 8814 section 3"),
	1024: linkValue("tlv.node_flags_bits", nodeFlags, 1),
	1025: opaqueTLV("opaque_node_properties", "Opaque node attribute"),
	1026: linkRest("tlv.node_name", freeText(lsTLV+".node_name_value", "Node name", "The router's name, for people.")),
	1027: linkRest("tlv.is_is_area_identifier", octets(lsTLV+".is_is_area_identifier_value", "IS-IS area", "An area address of the router.")),
	1028: linkTLVOf("tlv.ipv4_router_id_of_local_node", "Local router ID", "The router's IPv4 identifier.", ipv4RouterID),
	1029: linkTLVOf("tlv.ipv6_router_id_of_local_node", "Local IPv6 router ID", "The router's IPv6 identifier.", ipv6RouterID),
})

var (
	linkCapacity   = float(ls+".bandwidth_value", "Bandwidth", "In bytes a second.").shown(bandwidthText)
	affinityMask   = octets(lsTLV+".extended_administrative_group_value", "Groups", "One bit for each administrative group.")
	linkProtection = shownFlags(lsTLV+".link_protection_type_value", "Protection", "How the layer below protects the link.",
		bitField{reserved, 2},
		flagBit(ls+".link_protection_type.enhanced", "Enhanced", "Better than 1+1."),
		flagBit(ls+".link_protection_type.dedicated_1plus1", "Dedicated 1+1", "A second link carries a copy."),
		flagBit(ls+".link_protection_type.dedicated_1colon1", "Dedicated 1:1", "A second link stands by for this one."),
		flagBit(ls+".link_protection_type.shared", "Shared", "Spare links stand by for several."),
		flagBit(ls+".link_protection_type.unprotected", "Unprotected", "Nothing protects the link."),
		flagBit(ls+".link_protection_type.extra_traffic", "Extra traffic", "The link is itself a spare, and can be taken away."))
	mplsProtocols = shownFlags(ls+".protocol_mask_tlv.mpls_protocol", "MPLS protocols", "Which protocols signal labels on the link.",
		flagBit(ls+".protocol_mask_tlv.mpls_protocol.l", "LDP", "LDP runs on the link."),
		flagBit(ls+".protocol_mask_tlv.mpls_protocol.r", "RSVP-TE", "RSVP-TE runs on the link."),
		bitField{reserved, 6})
)

var linkPropertyTLVs = citing("RFC 9552 section 5.3.2", linkTLVs{
	267:  linkTLVOf("tlv.link_msd", "Link SID depth", "The longest segment lists that the router can send on the link.", stackDepths).citing("RFC 8814 section 4"),
	1030: linkTLVOf("tlv.ipv4_router_id_of_remote_node", "Remote router ID", "The IPv4 identifier of the router at the far end.", ipv4RouterID),
	1031: linkTLVOf("tlv.ipv6_router_id_of_remote_node", "Remote IPv6 router ID", "The IPv6 identifier of the router at the far end.", ipv6RouterID),
	1088: linkValue("tlv.administrative_group_color", number(lsTLV+".administrative_group_color_value", "Administrative groups", "One bit for each group that the link is in.").inHex(), 4),
	1089: linkTLVOf("tlv.maximum_link_bandwidth", "Maximum bandwidth", "The capacity of the link.", single(linkCapacity, 4)),
	1090: linkTLVOf("tlv.maximum_reservable_link_bandwidth", "Reservable bandwidth", "How much may be reserved in all.", single(linkCapacity, 4)),
	1091: linkTLVOf("tlv.unreserved_bandwidth", "Unreserved bandwidth", "What is left at each of eight priorities.", listOf(fixed{}, runOf(linkCapacity, 4))).shown(commaList),
	1092: linkValue("tlv.te_default_metric", number(lsTLV+".te_default_metric_value", "TE metric", "The link's cost for traffic engineering."), 4, 3), // three bytes in the drafts
	1093: linkTLVOf("tlv.link_protection_type", linkProtection.label, linkProtection.help, oneOf(runOf(linkProtection, 1).then(reserved, 1))),
	1094: linkValue("tlv.mpls_protocol_mask", mplsProtocols, 1),
	1095: linkValue("tlv.metric", number(lsTLV+".metric_value", "IGP metric", "The link's cost."), 1, 2, 3),
	1096: linkList("tlv.shared_risk_link_group", number(lsTLV+".shared_risk_link_group_value", "Shared risk group", "Links with the same number may fail together."), 4),
	1097: opaqueTLV("opaque_link_attribute", "Opaque link attribute"),
	1098: linkRest("tlv.link_name_attribute", freeText(lsTLV+".link_name_attribute_value", "Link name", "The link's name, for people.")),
	1122: linkTLVOf(applications, "Application attributes", "Properties of the link that hold for some applications only.", readApplications).nesting().shown(childLabels).citing("RFC 9294 section 2"),
	1173: linkTLVOf("tlv.extended_administrative_group", "Extended groups", "The groups that the link is in, past the first 32 too.", endingWith(fixed{}, affinityMask)).citing("RFC 9104 section 2"),
})

const applications = "tlv.application_specific_link_attributes"

var (
	applicationsHead = runOf(number(ls+"."+applications+".sabm_length", "Standard mask length", "How many bytes the first mask has.").frames(), 1).
				then(number(ls+"."+applications+".udabm_length", "User mask length", "How many bytes the second mask has.").frames(), 1).then(reserved, 2)
	standardApplications = shownFlags(ls+"."+applications+".sabm", "Applications", "The standard applications that use these properties.",
		flagBit(ls+"."+applications+".sabm.r", "RSVP-TE", "They hold for RSVP-TE."),
		flagBit(ls+"."+applications+".sabm.s", "SR Policy", "They hold for segment routing policies."),
		flagBit(ls+"."+applications+".sabm.f", "Loop-free alternates", "They hold for backup paths."),
		flagBit(ls+"."+applications+".sabm.x", "Flexible Algorithm", "They hold for flexible algorithms."),
		bitField{reserved, 28})
	userApplications = octets(ls+"."+applications+".udabm", "User applications", "One bit for each application that the operator defined.")
)

func readApplications(c cursor) (int, bool) {
	standard := int(c.peek(0, 1))
	user := int(c.peek(1, 1))
	if applicationsHead.size+standard+user > c.left() || standard%4 != 0 {
		return 0, false
	}
	c.all(&applicationsHead)
	if standard > 0 {
		c.u32(standardApplications)
	}
	if standard > 4 {
		c.bytes(rawValue, standard-4)
	}
	if user > 0 {
		c.bytes(userApplications, user)
	}
	return c.pos, true
}

var (
	measurementFlags = flagsOf(lsMetric+".flags", "Whether the measurement is out of bounds.",
		flagBit(lsMetric+".flags.a", "Anomalous", "The value has passed its configured limit."), bitField{reserved, 7})
	measured = runOf(measurementFlags, 1)
)

func delayField(name, label string) *Field {
	return number(lsMetric+"."+name, label, "One way, in microseconds.").shown(withUnit("us"))
}

func measuredBandwidth(name, label, help string) *linkTLV {
	return linkValue("igp_te_metric."+name, float(lsMetric+"."+name+"_value", label, help).shown(bandwidthText), 4)
}

func bandwidthText(n *Node) string { return byteRateText(n.Float()) }

func lossText(n *Node) string { return fmt.Sprintf("%.6f%%", float64(n.Value)*0.000003) }

var performanceTLVs = citing("RFC 8571 section 2", linkTLVs{
	1114: linkTLVOf("igp_te_metric.delay", "Delay", "The link's average delay.", oneOf(measured.then(delayField("delay_value", "Delay"), 3))),
	1115: linkTLVOf("igp_te_metric.delay_min_max", "Delay range", "The link's least and greatest delay.",
		oneOf(measured.then(delayField("delay_min", "Least"), 3).then(reserved, 1).then(delayField("delay_max", "Greatest"), 3))).shown(commaList),
	1116: linkTLVOf("igp_te_metric.delay_variation", "Delay variation", "The link's jitter.", oneOf(runOf(reserved, 1).then(delayField("delay_variation_value", "Variation"), 3))),
	1117: linkTLVOf("igp_te_metric.link_loss", "Loss", "The share of packets that the link loses.",
		oneOf(measured.then(number(lsMetric+".link_loss_value", "Loss", "In units of 0.000003 percent.").shown(lossText), 3))),
	1118: measuredBandwidth("residual_bandwidth", "Residual bandwidth", "The capacity less what RSVP-TE has reserved."),
	1119: measuredBandwidth("available_bandwidth", "Available bandwidth", "The residual bandwidth less the other traffic."),
	1120: measuredBandwidth("utilized_bandwidth", "Utilized bandwidth", "The traffic on the link."),
})

var (
	igpFlags = shownFlags(ls+".protocol_mask_tlv.igp_flags", "IGP flags", "What the IGP says of the prefix.",
		flagBit(ls+".protocol_mask_tlv.igp_flags_flag_d.d", "Down", "IS-IS passed the prefix down from level 2."),
		flagBit(ls+".protocol_mask_tlv.igp_flags.n", "No unicast", "OSPF leaves the prefix out of unicast routing."),
		flagBit(ls+".protocol_mask_tlv.igp_flags.l", "Local address", "The prefix is an address of the OSPF router."),
		flagBit(ls+".protocol_mask_tlv.igp_flags.p", "Propagate", "OSPF passes the prefix on out of its NSSA."),
		bitField{reserved, 4})
	forwardingAddress = newEitherAddress(lsTLV+".ospf_forwarding_address", "Forwarding address", "Where OSPF sends the traffic, if not to the router itself.")
)

var prefixTLVs = citing("RFC 9552 section 5.3.3", linkTLVs{
	1152: linkValue("tlv.igp_flags", igpFlags, 1),
	1153: linkList("tlv.route_tag", number(lsTLV+".route_tag_value", "Route tag", "A number that the operator put on the prefix in the IGP."), 4),
	1154: linkList("tlv.route_extended_tag", number(lsTLV+".extended_route_tag_value", "Extended route tag", "A 64-bit number that the operator put on the prefix in IS-IS."), 8),
	1155: linkValue("tlv.prefix_metric", number(lsTLV+".prefix_metric_value", "Prefix metric", "The cost from the router to the prefix."), 4),
	1156: linkTLVOf("tlv.ospf_forwarding_address", forwardingAddress.ipv4.label, forwardingAddress.ipv4.help,
		oneOf(runOf(forwardingAddress.ipv4, 4), runOf(forwardingAddress.ipv6, 16))),
	1157: opaqueTLV("opaque_prefix_attribute", "Opaque prefix attribute"),
})
