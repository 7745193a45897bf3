package dissect

import "fmt"

const (
	lsSegment = ls + ".sr.tlv"
	sidType   = 1161
)

// igpVariants holds a field of flags for each protocol that gives them a meaning.
type igpVariants struct{ isis, ospfV2, ospfV3, other *Field }

// read gives the format whose flags suit the source of the message's routes.
func (v igpVariants) read(format func(flags *Field) sized) sized {
	byProtocol := map[uint8]sized{isisLevel1: format(v.isis), isisLevel2: format(v.isis), ospfV2: format(v.ospfV2), ospfV3: format(v.ospfV3)}
	other := format(v.other)
	return func(c cursor) (int, bool) {
		if read, known := byProtocol[c.w.update.linkProtocol]; known {
			return read(c)
		}
		return other(c)
	}
}

func igpFlagsOf(name, help string, isis, ospf []bitField) igpVariants {
	ospfFlags := flagsOf(name, help, ospf...)
	return igpVariants{flagsOf(name, help, isis...), ospfFlags, ospfFlags, plainFlags(name)}
}

func plainFlags(name string) *Field {
	return number(name, "Flags", "Their meaning is the IGP's own.").inHex().frames()
}

// mplsSID holds the two forms of a SID, which its size tells apart.
type mplsSID struct{ label, index *Field }

func newMPLSSID(name string) mplsSID {
	return mplsSID{
		label: number(name+".label", "Label", mplsLabel.help).shown(tagged("label ")),
		index: number(name+".index", "Index", sidIndex.help).shown(tagged("index ")),
	}
}

// after is the format of a value that ends in the SID.
func (s mplsSID) after(head fixed) sized { return oneOf(head.then(s.label, 3), head.then(s.index, 4)) }

// labelRanges is the format of a list of ranges, each with its start in a TLV.
func labelRanges(name string, flags *Field) sized {
	head := runOf(flags, 1).then(reserved, 1)
	size := number(name+".range_size", "Range", srgbRange.help).shown(withUnit("from"))
	entry := runOf(size, 3).then(linkTLVType, 2).then(linkTLVLength, 2)
	start := newMPLSSID(name + ".sid")
	return either(
		startsRanges(3, listOf(head, entry.then(start.label, 3))),
		startsRanges(4, listOf(head, entry.then(start.index, 4))))
}

// startsRanges lets a list be read only if its first range starts with a SID of that size.
func startsRanges(size uint64, read sized) sized {
	return func(c cursor) (int, bool) {
		if c.peek(5, 2) != sidType || c.peek(7, 2) != size {
			return 0, false
		}
		return read(c)
	}
}

func weightField(name string) *Field {
	return number(name+".weight", "Weight", "This link's share of the traffic, among those with the same SID.").frames()
}

func algorithmField(name string) *Field {
	return number(name, "Algorithm", "0 is the shortest path, 1 the strictly shortest, and from 128 on the operator defines it.")
}

// sidBits defines the flags that adjacency and peering SIDs share.
type sidBits struct{ backup, value, local, persistent bitField }

func newSIDBits(name string) sidBits {
	return sidBits{
		backup:     flagBit(name+".b", "Backup", "Another path protects the SID."),
		value:      flagBit(name+".v", "Value", "The SID is a label, not an index."),
		local:      flagBit(name+".l", "Local", "Only this router knows the SID."),
		persistent: flagBit(name+".p", "Persistent", "The SID outlasts a restart."),
	}
}

const (
	adjacencySID = lsSegment + ".adjacency.sid"
	peerSID      = lsSegment + ".peer.sid"
	prefixSID    = lsSegment + ".prefix.sid"
	prefixFlags  = lsSegment + ".prefix.attribute_flags.flags"
	flexAlgo     = lsSegment + ".flex_algo"
)

var (
	capabilityFlags = flagsOf(lsSegment+".capabilities.flags", "Which packets the router can handle with MPLS.",
		flagBit(lsSegment+".capabilities.flags.i", "IPv4", "It handles labelled IPv4."),
		flagBit(lsSegment+".capabilities.flags.v", "IPv6", "It handles labelled IPv6."),
		bitField{reserved, 6})

	adjacencyBits  = newSIDBits(adjacencySID + ".flags")
	adjacencySet   = flagBit(adjacencySID+".flags.s", "Set", "The SID stands for several adjacencies.")
	adjacencyFlags = igpFlagsOf(adjacencySID+".flags", "What kind of SID this is.",
		[]bitField{flagBit(adjacencySID+".flags.f", "IPv6", "The adjacency is for IPv6."), adjacencyBits.backup, adjacencyBits.value, adjacencyBits.local, adjacencySet, adjacencyBits.persistent, {reserved, 2}},
		[]bitField{adjacencyBits.backup, adjacencyBits.value, adjacencyBits.local, adjacencySet, adjacencyBits.persistent, {reserved, 3}})
	adjacencyWeight = weightField(adjacencySID)
	adjacencyValue  = newMPLSSID(adjacencySID)
	lanNeighbour    = octets(lsSegment+".neighbor_id", "Neighbour", "The router on the LAN that the SID leads to.").shown(igpRouterText)

	peerBits    = newSIDBits(peerSID + ".flags")
	peerFlags   = flagsOf(peerSID+".flags", "What kind of SID this is.", peerBits.value, peerBits.local, peerBits.backup, peerBits.persistent, bitField{reserved, 4})
	peerSegment = newMPLSSID(peerSID).after(runOf(peerFlags, 1).then(weightField(peerSID), 1).then(reserved, 2))

	prefixSIDBits = []bitField{
		flagBit(prefixSID+".flags.e", "Explicit NULL", "The router before swaps the label for Explicit NULL."),
		flagBit(prefixSID+".flags.v", "Value", adjacencyBits.value.field.help),
		flagBit(prefixSID+".flags.l", "Local", adjacencyBits.local.field.help),
		{reserved, 2},
	}
	prefixSIDFlags = igpFlagsOf(prefixSID+".flags", "What kind of SID this is, and what the router before does with it.",
		append([]bitField{
			flagBit(prefixSID+".flags.r", "Re-advertised", "The prefix comes from another level or protocol."),
			flagBit(prefixSID+".flags.n", "Node", "The SID names the router itself."),
			flagBit(prefixSID+".flags.p", "No PHP", "The router before must not pop the label."),
		}, prefixSIDBits...),
		append([]bitField{
			{reserved, 1},
			flagBit(prefixSID+".flags.np", "No PHP", "The router before must not pop the label."),
			flagBit(prefixSID+".flags.m", "Mapping server", "The SID comes from a mapping server."),
		}, prefixSIDBits...))
	prefixSIDAlgorithm = algorithmField(prefixSID + ".algo").frames()
	prefixSIDValue     = newMPLSSID(prefixSID)

	nodePrefix           = flagBit(prefixFlags+".n", "Node", "The prefix names the router itself.")
	entropyPrefix        = flagBit(prefixFlags+".e", "Entropy label", "The router can handle entropy labels.")
	otherPrefixFlags     = number(prefixFlags, "Flags", "Their meaning is the IGP's own.").inHex()
	prefixAttributeFlags = igpVariants{
		isis: shownFlags(prefixFlags, "Flags", "Where the prefix comes from.",
			flagBit(prefixFlags+".x", "External", "The prefix comes from another protocol."),
			flagBit(prefixFlags+".r", "Re-advertised", "The prefix comes from another level."),
			nodePrefix, entropyPrefix, bitField{number(prefixFlags+".other", "Other flags", "Flags of later specifications."), 4}),
		ospfV2: shownFlags(prefixFlags, "Flags", "Where the prefix comes from.",
			flagBit(prefixFlags+".a", "Attached", "The prefix is on an area border router, in another area."),
			nodePrefix, entropyPrefix, bitField{number(prefixFlags+".other", "Other flags", "Flags of later specifications."), 5}),
		ospfV3: otherPrefixFlags,
		other:  otherPrefixFlags,
	}

	flexAlgoHead = runOf(number(flexAlgo+".flex_algorithm", "Algorithm", "The number being defined.").shown(tagged("algorithm ")), 1).
			then(number(flexAlgo+".metric_type", "Metric", "What the paths keep least.").named(enum{0: "IGP metric", 1: "least delay", 2: "TE metric"}), 1).
			then(number(flexAlgo+".calculation_type", "Calculation", "0 is the shortest path, 1 the strictly shortest.").frames(), 1).
			then(number(flexAlgo+".priority", "Priority", "Of several definitions, that with the highest holds.").shown(tagged("priority ")), 1)
)

func adjacencyHead(flags *Field) fixed {
	return runOf(flags, 1).then(adjacencyWeight, 1).then(reserved, 2)
}

func adjacencySegment(flags *Field) sized { return adjacencyValue.after(adjacencyHead(flags)) }

func lanSegment(flags *Field) sized {
	head := adjacencyHead(flags)
	return either(adjacencyValue.after(head.then(lanNeighbour, 4)), adjacencyValue.after(head.then(lanNeighbour, 6)))
}

func prefixSegment(flags *Field) sized {
	return prefixSIDValue.after(runOf(flags, 1).then(prefixSIDAlgorithm, 1).then(reserved, 2))
}

func affinityTLV(name, label, help string) *linkTLV {
	return linkTLVOf("sr.tlv.flex_algo."+name+"_affinity", label, help, endingWith(fixed{}, affinityMask)).citing("RFC 9351 section 3")
}

var mplsSegmentTLVs = citing("RFC 9085 section 2", linkTLVs{
	1034: linkTLVOf("sr.tlv.capabilities", "SR capabilities", "The router's global label ranges.", labelRanges(lsSegment+".capabilities", capabilityFlags)),
	1035: linkList("sr.tlv.algorithm", algorithmField(lsSegment+".algorithm.value"), 1),
	1036: linkTLVOf("sr.tlv.local_block", "SR local block", "The labels that the router keeps for local SIDs.", labelRanges(lsSegment+".local_block", unusedFlags(lsSegment+".local_block.flags"))),
	1037: linkValue("sr.tlv.srms_preference", number(lsSegment+".srms_preference.value", "Mapping server preference", "Of several mapping servers, that with the highest is believed."), 1),
	1039: linkTLVOf("sr.tlv.flex_algo", "Flexible algorithm", "Defines how the paths of one algorithm are computed.", startingWith(flexAlgoHead)).nesting().citing("RFC 9351 section 3"),
	1040: affinityTLV("exclude_any", "Exclude any", "A link in any of these groups is not used."),
	1041: affinityTLV("include_any", "Include any", "A link must be in one of these groups."),
	1042: affinityTLV("include_all", "Include all", "A link must be in all of these groups."),
	1099: linkTLVOf("sr.tlv.adjacency.sid", "Adjacency SID", "The segment that sends a packet over this link.", adjacencyFlags.read(adjacencySegment)),
	1100: linkTLVOf("sr.tlv.lan_adjacency.sid", "LAN adjacency SID", "The segment that sends a packet to one router on this LAN.", adjacencyFlags.read(lanSegment)),
	1101: linkTLVOf("sr.tlv.peer_node.sid", "Peer node SID", "The segment that sends a packet to a BGP peer.", peerSegment).citing("RFC 9086 section 5"),
	1102: linkTLVOf("sr.tlv.peer_adj.sid", "Peer adjacency SID", "The segment that sends a packet over one link to a BGP peer.", peerSegment).citing("RFC 9086 section 5"),
	1103: linkTLVOf("sr.tlv.peer_set.sid", "Peer set SID", "The segment that sends a packet to any of several BGP peers.", peerSegment).citing("RFC 9086 section 5"),
	1158: linkTLVOf("sr.tlv.prefix.sid", "Prefix SID", "The segment that sends a packet to this prefix.", prefixSIDFlags.read(prefixSegment)),
	1159: linkTLVOf("sr.tlv.range", "Range", "A mapping server's SIDs for a run of prefixes.", startingWith(runOf(plainFlags(lsSegment+".range.flags"), 1).then(reserved, 1).
		then(number(lsSegment+".range.size", "Size", "How many prefixes the range has.").shown(withUnit("from")), 2))).nesting(),
	sidType: linkTLVOf("sr.tlv.sid", "SID", "A label or an index.", newMPLSSID(lsSegment+".sid").after(fixed{})),
	1170: linkTLVOf("sr.tlv.prefix.attribute_flags", "Prefix flags", "More of what the IGP says of the prefix.",
		prefixAttributeFlags.read(func(flags *Field) sized { return endingWith(runOf(flags, 1), rawValue) })),
	1171: linkValue("sr.tlv.source_router_id", address(lsSegment+".source_router_id.value", "Source router", "The router that first announced the prefix."), 4, 16),
	1172: linkTLVOf("sr.tlv.bundle_member", "Bundle member", "The properties of one link of a bundle.",
		startingWith(runOf(number(lsSegment+".bundle_member.id", "Member", "The number of the link at its near end.").shown(tagged("member ")), 4))).nesting(),
	1174: linkValue("sr.tlv.source_ospf_router_id", address(lsSegment+".source_ospf_router_id.value", "Source OSPF router", "The OSPF router that first announced the prefix."), 4),
})

const lsSRv6 = lsSegment + ".srv6"

var (
	linkSRv6Flags     = plainFlags(lsSRv6 + ".flags")
	linkSRv6Algorithm = algorithmField(lsSRv6 + ".algorithm").frames()
	linkSRv6Weight    = weightField(lsSRv6)
	linkSRv6SID       = address(lsSRv6+".sid", "SID", "The address that sends a packet over this link.")
	linkSRv6Behavior  = runOf(number(lsSRv6+".endpoint_behavior", srv6Behavior.label, srv6Behavior.help).shown(tagged("behavior ")), 2).
				then(linkSRv6Flags, 1).then(linkSRv6Algorithm, 1)
	crossConnect = linkSRv6Behavior.then(linkSRv6Weight, 1).then(reserved, 1)
)

func lanCrossConnect(neighbourSize int) *linkTLV {
	head := crossConnect.then(lanNeighbour, neighbourSize).then(linkSRv6SID, 16)
	return linkTLVOf("sr.tlv.srv6_lan_endx_sid", "SRv6 LAN End.X SID", "The segment that sends a packet to one router on this LAN.", startingWith(head)).nesting()
}

var srv6TLVs = citing("RFC 9514", linkTLVs{
	1038: linkTLVOf("sr.tlv.srv6_capabilities", "SRv6 capabilities", "The router supports SRv6.", oneOf(runOf(linkSRv6Flags, 2).then(reserved, 2))),
	1106: linkTLVOf("sr.tlv.srv6_endx_sid", "SRv6 End.X SID", "The segment that sends a packet over this link.", startingWith(crossConnect.then(linkSRv6SID, 16))).nesting(),
	1107: lanCrossConnect(6),
	1108: lanCrossConnect(4),
	1162: linkTLVOf("sr.tlv.srv6_locator", "SRv6 locator", "The prefix holds the router's SIDs.", startingWith(runOf(linkSRv6Flags, 1).then(linkSRv6Algorithm, 1).then(reserved, 2).
		then(number(lsSRv6+".metric", "Metric", "The cost from the router to the locator.").shown(tagged("metric ")), 4))).nesting(),
	1250: linkTLVOf("sr.tlv.srv6_endpoint_behavior", "SRv6 behavior", "What the router does with a packet to the SID.", oneOf(linkSRv6Behavior)),
	1251: linkTLVOf("sr.tlv.srv6_peer_node_sid", "SRv6 peer", "The BGP peer that the SID leads to.", oneOf(runOf(linkSRv6Flags, 1).then(linkSRv6Weight, 1).then(reserved, 2).
		then(number(lsSRv6+".peer_as", "Peer AS", "The peer's AS.").shown(tagged("AS ")), 4).then(address(lsSRv6+".peer_id", "Peer", "The peer's BGP identifier."), 4))),
	1252: linkTLVOf("sr.tlv.srv6_sid_structure", "SRv6 SID structure", "How the SID's bits are divided.", oneOf(withSIDLengths(fixed{}, sidLengthFields(lsSRv6)))).shown(sidStructureText),
})

// sidStructureText writes the sizes of block, node, function and argument.
func sidStructureText(n *Node) string {
	if n.Length != 8 {
		return n.joinChildren(" ")
	}
	sizes := n.Bytes()[4:]
	return fmt.Sprintf("%d/%d/%d/%d", sizes[0], sizes[1], sizes[2], sizes[3])
}
