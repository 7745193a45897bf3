package dissect

import "fmt"

const (
	policyTunnel    = 15
	segmentListType = 128

	segmentList = subTLV + ".segment_list"
	segmentPart = subTLV + ".segment_list_subtlv"
	bindingSID  = subTLV + ".binding_sid"
)

func unusedFlags(name string) *Field { return number(name, "Flags", "None are defined.").zero() }

func flagsOf(name, help string, bits ...bitField) *Field {
	return number(name, "Flags", help).divided(bits).frames().shown(setFlags)
}

// flagBit defines one flag.
func flagBit(name, label, help string) bitField { return bitField{yesNo(name, label, help), 1} }

// taggedAddress is tagged for an address.
func taggedAddress(word string) func(*Node) string {
	return func(n *Node) string { return word + n.Addr().String() }
}

var (
	policyPreference = number(subTLV+".pref.preference", "Preference", "Of a policy's valid candidate paths, the one with the highest is used.").shown(tagged("preference ")).cites("RFC 9830 section 2.4.1")
	policyNullLabel  = number(subTLV+".enlp.preference", "Explicit NULL", "Which unlabelled packets get an Explicit NULL label below the segments.").cites("RFC 9830 section 2.4.5").named(enum{
		1: "push for IPv4", 2: "push for IPv6", 3: "push for both", 4: "push for neither",
	})
	policyPriority = number(subTLV+".priority.priority", "Priority", "After a change of topology, policies with a lower value are computed first.").shown(tagged("priority ")).cites("RFC 9830 section 2.4.6")
	// Wireshark has the name from the drafts in which sub-TLV 129 named the policy.
	policyPathName = freeText(subTLV+".policy_name.name", "Name", "The name of the candidate path, for people.").cites("RFC 9830 section 2.4.7")
	policyName     = freeText(subTLV+".policy_name.name", "Name", "The name of the policy, for people.").cites("RFC 9830 section 2.4.8")

	bindingOnly  = flagBit(bindingSID+".flags.specified", "Specified only", "The path is invalid unless it can have this very binding SID.")
	bindingDrops = flagBit(bindingSID+".flags.invalid", "Drop upon invalid", "Traffic is dropped while the policy is invalid, not routed another way.")
	bindingHead  = runOf(flagsOf(bindingSID+".flags", "How strictly the binding SID applies.", bindingOnly, bindingDrops, bitField{reserved, 6}), 1).then(reserved, 1)
	bindingHead6 = runOf(flagsOf(bindingSID+".flags", "How strictly the binding SID applies.", bindingOnly, bindingDrops,
		flagBit(bindingSID+".flags.behavior", "Behavior", "The SID's behavior and structure follow it."), bitField{reserved, 5}), 1).then(reserved, 1)
	bindingLabel = number(bindingSID+".sid", "Binding SID", "A packet that arrives with this label, in the upper 20 bits, is steered into the policy.").shown(bindingLabelText).cites("RFC 9830 section 2.4.2")
	bindingSRv6  = address(bindingSID+".sid", "Binding SID", "A packet to this address is steered into the policy.").shown(taggedAddress("binding ")).cites("RFC 9830 section 2.4.3")

	// policyProperties has the formats of an SR Policy's sub-TLVs, but for the segment list.
	policyProperties = map[int]sized{
		12:  oneOf(runOf(unusedFlags(subTLV+".pref.flags"), 1).then(reserved, 1).then(policyPreference, 4)),
		13:  oneOf(bindingHead, bindingHead.then(bindingLabel, 4), bindingHead.then(bindingSRv6, 16)),
		14:  oneOf(runOf(unusedFlags(subTLV+".enlp.flags"), 1).then(reserved, 1).then(policyNullLabel, 1)),
		15:  oneOf(runOf(policyPriority, 1).then(reserved, 1)),
		20:  oneOf(bindingHead6.then(bindingSRv6, 16), withBehavior(bindingHead6.then(bindingSRv6, 16))),
		129: endingWith(runOf(reserved, 1), policyPathName),
		130: endingWith(runOf(reserved, 1), policyName),
	}
)

func bindingLabelText(n *Node) string { return fmt.Sprintf("binding %d", n.Value>>12) }

var (
	segmentTLVs = tlvs(segmentList+".subtlv", "Segment", "One step of the path, or the list's weight.", enum{
		1: "Segment A, MPLS label", 3: "Segment C, IPv4 node", 4: "Segment D, IPv6 node", 5: "Segment E, IPv4 interface",
		6: "Segment F, IPv4 adjacency", 7: "Segment G, IPv6 interfaces", 8: "Segment H, IPv6 adjacency", 9: "Weight",
		13: "Segment B, SRv6 SID", 14: "Segment I, SRv6 node", 15: "Segment J, SRv6 interfaces", 16: "Segment K, SRv6 adjacency",
	}, 1, 1).cites("RFC 9830 section 2.4.4")

	segmentFlags = flagsOf(segmentPart+".flags", "Which of the segment's fields count, and whether to check it.",
		flagBit(segmentPart+".flags.verification", "Verify", "The headend checks the SID against its own view of the network."),
		flagBit(segmentPart+".flags.algorithm", "Algorithm", "The algorithm field holds a value."),
		flagBit(segmentPart+".flags.sid", "SID", "The SID is given, not left to the headend to look up."),
		flagBit(segmentPart+".flags.behavior", "Behavior", "The SID's behavior and structure follow it."),
		bitField{reserved, 4})
	segmentWeight = number(segmentPart+".weight", "Weight", "This list's share of the traffic, against the path's other lists.").shown(tagged("weight "))
	segmentLabel  = number(segmentPart+".label_entry", "Label", "An entry for the packet's label stack.").shown(stackEntryText).divided([]bitField{
		{number(segmentPart+".mpls_label", mplsLabel.label, mplsLabel.help), 20},
		{number(segmentPart+".traffic_class", "Traffic class", "Zero leaves the choice to the router."), 3},
		flagBit(segmentPart+".bottom_stack", "Bottom of stack", "The router sets this itself."),
		{number(segmentPart+".ttl", "TTL", "255 leaves the choice to the router."), 8},
	})
	segmentSID       = address(segmentPart+".srv6_sid", "SID", "An address for the packet's segment routing header.")
	segmentAlgorithm = number(segmentPart+".algorithm", "Algorithm", "How the path to the node is computed, if the flag says so.").frames()
	segmentNode      = address(segmentPart+".node", "Node", "The router to go to.").cites("RFC 9831 section 2")
	segmentLocal     = address(segmentPart+".local_address", "Local address", "The near end of the link to take.").cites("RFC 9831 section 2")
	segmentRemote    = address(segmentPart+".remote_address", "Remote address", "The far end of the link to take.").cites("RFC 9831 section 2")
	segmentInterface = number(segmentPart+".interface_id", "Interface", "The number of an interface of the router that follows.").shown(tagged("interface "))
	segmentBehavior  = number(segmentPart+".behavior", srv6Behavior.label, srv6Behavior.help).frames()
	segmentLengths   = sidLengthFields(segmentPart)

	plainSegment     = runOf(segmentFlags, 1).then(reserved, 1)
	algorithmSegment = runOf(segmentFlags, 1).then(segmentAlgorithm, 1)

	segmentFormats = map[int]sized{
		1:  oneOf(plainSegment.then(segmentLabel, 4)),
		3:  mplsSegment(algorithmSegment.then(segmentNode, 4)),
		4:  mplsSegment(algorithmSegment.then(segmentNode, 16)),
		5:  mplsSegment(plainSegment.then(segmentInterface, 4).then(segmentNode, 4)),
		6:  mplsSegment(plainSegment.then(segmentLocal, 4).then(segmentRemote, 4)),
		7:  mplsSegment(withInterfaces(plainSegment)),
		8:  mplsSegment(plainSegment.then(segmentLocal, 16).then(segmentRemote, 16)),
		9:  oneOf(runOf(unusedFlags(segmentPart+".weight_flags"), 1).then(reserved, 1).then(segmentWeight, 4)),
		13: oneOf(plainSegment.then(segmentSID, 16), withBehavior(plainSegment.then(segmentSID, 16))),
		14: srv6Segment(algorithmSegment.then(segmentNode, 16)),
		15: srv6Segment(withInterfaces(algorithmSegment)),
		16: srv6Segment(algorithmSegment.then(segmentLocal, 16).then(segmentRemote, 16)),
	}
)

func stackEntryText(n *Node) string { return fmt.Sprint(n.Value >> 12) }

func withInterfaces(head fixed) fixed {
	return head.then(segmentInterface, 4).then(segmentLocal, 16).then(segmentInterface, 4).then(segmentRemote, 16)
}

// withBehavior appends an SRv6 SID's behavior and structure (RFC 9830 section 2.4.4.2.4).
func withBehavior(head fixed) fixed {
	return withSIDLengths(head.then(segmentBehavior, 2).then(reserved, 2), segmentLengths)
}

// mplsSegment is a segment that may end in its label.
func mplsSegment(head fixed) sized { return oneOf(head, head.then(segmentLabel, 4)) }

// srv6Segment is a segment that may end in its SID.
func srv6Segment(head fixed) sized {
	withSID := head.then(segmentSID, 16)
	return oneOf(head, withSID, withBehavior(withSID))
}

func readPolicyProperty(p tlv) {
	if p.kind != segmentListType {
		p.readSized(policyProperties[p.kind])
		return
	}
	p.u8(reserved)
	p.eachTLV(&segmentTLVs, func(segment tlv) { segment.readSized(segmentFormats[segment.kind]) })
}
