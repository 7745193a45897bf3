package dissect

import (
	"cmp"

	"commscope/internal/base/finding"
)

// attributeType describes a path attribute. Without read, its value is shown as bytes.
type attributeType struct {
	name            string
	category        category
	help, reference string

	read func(*attributeValue)
	text func(*Node) string

	action finding.Action // for a malformed value
	errors string         // the clause that prescribes action
	// flagsAction replaces treat-as-withdraw for wrong flags.
	flagsAction finding.Action
	// internal attributes are dropped unread when they come from another AS.
	internal   bool
	deprecated bool

	// part is partOther unless it is set.
	part Parts
	// A value of silentSize bytes is valid and adds nothing to a Summary but its place, so a scan
	// need not read it. If highest is set, that holds while its first byte is from lowest to highest.
	silentSize, lowest, highest uint8
	// located is set for those that are in Summary.Attributes whatever their flags.
	located bool

	rule, externalRule rule // made from action and errors
}

// flaggedBy reports whether the type is known to have the category in these flags.
func (t *attributeType) flaggedBy(flags byte) bool {
	return t.category != 0 && t.category == category(flags)&optionalTransitive
}

// locates reports whether an attribute with these flags belongs in Summary.Attributes.
func (t *attributeType) locates(flags byte) bool {
	return t.located || t.category == 0 && flags&transitiveFlag != 0
}

// alwaysLocated picks the known attributes that Summary.Attributes promises.
func (t *attributeType) alwaysLocated(code AttributeCode) bool {
	if code == attrNextHop || code == attrAS4Path {
		return false
	}
	holdsCommunities := t.part&^PartCommunities == 0
	return t.internal || t.category&transitiveFlag != 0 && !holdsCommunities
}

const (
	discard  = finding.AttributeDiscard
	withdraw = finding.TreatAsWithdraw
	reset    = finding.SessionReset
)

// attributeTypes follows IANA's "BGP Path Attributes" registry. It is filled by
// a function because ATTR_SET's reader refers back to it.
var attributeTypes [256]attributeType

func init() {
	attributeTypes = knownAttributes()
	for code := range attributeTypes {
		t := &attributeTypes[code]
		t.rule = rule{finding.Attribute, t.action, t.errors}
		t.externalRule = rule{finding.Attribute, discard, t.errors}
		t.part = cmp.Or(t.part, partOther)
		t.located = t.alwaysLocated(AttributeCode(code))
		if t.read == nil {
			t.read = func(v *attributeValue) { v.rest(rawValue) }
		}
	}
	attributeCode.named(attributeNames())
	attribute.helpOf = func(n *Node) (string, string) { return AttributeCode(n.Value).explain() }
}

func deprecatedCode(name string) attributeType {
	return attributeType{name: name, deprecated: true, reference: "RFC 8093", help: "Software once used this code without an assignment, so it was taken out of use."}
}

func communityAttribute(name string, kind CommunityKind, help string) attributeType {
	return attributeType{
		name: name, part: communityFormats[kind].part, category: optionalTransitive, help: help, reference: communityFormats[kind].reference, text: counting("value"),
		read: func(v *attributeValue) { readCommunities(&v.cursor, kind, v.lengthAt) },
	}
}

func knownAttributes() [256]attributeType {
	return [256]attributeType{
		1: {name: "ORIGIN", category: wellKnown, silentSize: 1, highest: highestOrigin, read: readOrigin, action: withdraw, errors: "RFC 7606 section 7.1",
			help: "How the route first entered BGP.", reference: "RFC 4271 section 5.1.1"},
		2: {name: "AS_PATH", category: wellKnown, part: PartPath, read: readASPath, text: pathText, action: withdraw, errors: "RFC 7606 section 7.2",
			help: "The ASes that the route has passed through, the nearest first.", reference: "RFC 4271 section 5.1.2"},
		3: {name: "NEXT_HOP", category: wellKnown, silentSize: 4, lowest: 1, highest: firstMulticast - 1, read: readPlainNextHop, action: withdraw, errors: "RFC 7606 section 7.3",
			help: "Where to send traffic for the IPv4 routes at the end of the message.", reference: "RFC 4271 section 5.1.3"},
		4: {name: "MULTI_EXIT_DISC", category: optionalNonTransitive, silentSize: 4, read: oneWord(multiExitDisc), action: withdraw, errors: "RFC 7606 section 7.4",
			help: "Tells a neighbouring AS which of several links to prefer.", reference: "RFC 4271 section 5.1.4"},
		5: {name: "LOCAL_PREF", category: wellKnown, silentSize: 4, read: oneWord(localPref), internal: true, action: withdraw, errors: "RFC 7606 section 7.5",
			help: "How much the AS prefers this route. It is sent only inside an AS or confederation.", reference: "RFC 4271 section 5.1.5"},
		6: {name: "ATOMIC_AGGREGATE", category: wellKnown, read: func(v *attributeValue) { v.expectSize(0) }, action: discard, errors: "RFC 7606 section 7.6",
			help: "Says that details of the more specific routes were left out of this aggregate.", reference: "RFC 4271 section 5.1.6"},
		7: {name: "AGGREGATOR", category: optionalTransitive, part: PartPath, read: readAggregator, action: discard, errors: "RFC 7606 section 7.7",
			help: "The AS and router that formed this aggregate.", reference: "RFC 4271 section 5.1.7"},
		8: communityAttribute("COMMUNITIES", Standard, "A set of four-byte tags on the routes."),
		9: {name: "ORIGINATOR_ID", category: optionalNonTransitive, silentSize: 4, read: oneWord(originatorID), internal: true, action: withdraw, errors: "RFC 7606 section 7.9",
			help: "The router that brought a reflected route into the AS.", reference: "RFC 4456 section 8"},
		10: {name: "CLUSTER_LIST", category: optionalNonTransitive, read: readClusterList, internal: true, action: withdraw, errors: "RFC 7606 section 7.10",
			help: "The route reflector clusters that the route has passed through.", reference: "RFC 4456 section 8"},
		11: {name: "DPA"},
		12: {name: "ADVERTISER"},
		13: {name: "RCID_PATH / CLUSTER_ID"},
		14: {name: "MP_REACH_NLRI", category: optionalNonTransitive, part: PartRoutes, read: readMPReach, text: multiprotocolText, action: reset, flagsAction: reset, errors: "RFC 7606 section 7.11",
			help: "Announces routes of any address family, with their next hop.", reference: "RFC 4760 section 3"},
		15: {name: "MP_UNREACH_NLRI", category: optionalNonTransitive, part: PartRoutes, read: readMPUnreach, text: multiprotocolText, action: reset, flagsAction: reset, errors: "RFC 7606 section 5.3",
			help: "Withdraws routes of any address family. With no routes it marks the end of the initial table.", reference: "RFC 4760 section 4"},
		16: communityAttribute("EXTENDED_COMMUNITIES", Extended, "A set of eight-byte tags, each with a type that gives its layout and how far it travels."),
		17: {name: "AS4_PATH", category: optionalTransitive, part: PartPath, read: readAS4Path, text: pathText, action: discard, errors: "RFC 6793 section 6",
			help: "Carries four-octet AS numbers past routers that only know two-octet ones.", reference: "RFC 6793 section 3"},
		18: {name: "AS4_AGGREGATOR", category: optionalTransitive, part: PartPath, read: readAS4Aggregator, action: discard, errors: "RFC 6793 section 6",
			help: "The aggregator's four-octet AS, carried past routers that only know two-octet ones.", reference: "RFC 6793 section 3"},
		19: {name: "SAFI Specific Attribute"},
		20: {name: "Connector Attribute"},
		21: {name: "AS_PATHLIMIT"},
		22: {name: "PMSI_TUNNEL", category: optionalTransitive, read: readPMSITunnel, action: withdraw, errors: "RFC 6514 section 5",
			help: "The tunnel that carries multicast or flooded traffic for this route.", reference: "RFC 6514 section 5"},
		23: {name: "Tunnel Encapsulation", category: optionalTransitive, read: readTunnels, text: childLabels, action: withdraw, errors: "RFC 9012 section 13",
			help: "The tunnels through which the route can be reached.", reference: "RFC 9012 section 2"},
		24: {name: "Traffic Engineering", category: optionalNonTransitive},
		25: communityAttribute("IPV6_EXTENDED_COMMUNITIES", IPv6Specific, "A set of 20-byte extended communities with room for an IPv6 address."),
		26: {name: "AIGP", category: optionalNonTransitive, read: readAIGP, action: discard, flagsAction: discard, errors: "RFC 7311 section 3.2",
			help: "The IGP distance to the destination, summed over the ASes of one operator.", reference: "RFC 7311 section 3"},
		27: {name: "PE Distinguisher Labels", category: optionalTransitive},
		28: {name: "Entropy Label Capability", deprecated: true, reference: "RFC 7447",
			help: "Routers passed this attribute on without supporting it, so it was taken out of use."},
		29: {name: "BGP-LS Attribute", category: optionalNonTransitive, read: readLinkState, text: childLabels, action: discard, errors: "RFC 9552 section 8.2.2",
			help: "The properties of the node, link or prefix that the BGP-LS route names.", reference: "RFC 9552 section 5.3"},
		30: deprecatedCode("Deprecated attribute 30"),
		31: deprecatedCode("Deprecated attribute 31"),
		32: communityAttribute("LARGE_COMMUNITY", Large, "A set of 12-byte tags, with room for a four-octet AS and two numbers."),
		33: {name: "BGPsec_Path", category: optionalNonTransitive},
		34: communityAttribute("COMMUNITY_CONTAINER", Container, "A series of containers of any length, each with flags that say how far it travels."),
		35: {name: "ONLY_TO_CUSTOMER", category: optionalTransitive, silentSize: 4, read: oneWord(onlyToCustomer), action: withdraw, errors: "RFC 9234 section 5",
			help: "From the AS named here onwards, the route may be sent to customers only.", reference: "RFC 9234 section 5"},
		36: {name: "BGP Domain Path (D-PATH)", category: optionalTransitive, read: readDomainPath, text: commaList, action: withdraw, errors: "RFC 10039 section 4",
			help: "The EVPN and VPN domains that gateways have passed the route through. It finds loops as AS_PATH does.", reference: "RFC 10039 section 4"},
		37: {name: "SFP attribute", category: optionalTransitive},
		38: {name: "BFD Discriminator", category: optionalTransitive},
		39: {name: "Next Hop Dependent Characteristic"},
		40: {name: "Prefix-SID", category: optionalTransitive, read: readPrefixSID, action: discard, errors: "RFC 8669 section 6",
			help: "The segment routing identifier of the route.", reference: "RFC 8669 section 3"},
		41: {name: "BIER", category: optionalTransitive},
		42: {name: "Edge Metadata Path Attribute"},
		128: {name: "ATTR_SET", category: optionalTransitive, part: AllParts, read: readAttributeSet, text: attributeSetText, action: withdraw, errors: "RFC 7606 section 7.16",
			help: "A VPN customer's own attributes, carried unchanged across the provider.", reference: "RFC 6368 section 5"},
		129: deprecatedCode("Deprecated attribute 129"),
		241: deprecatedCode("Deprecated attribute 241"),
		242: deprecatedCode("Deprecated attribute 242"),
		243: deprecatedCode("Deprecated attribute 243"),
		255: {name: "Reserved for development"},
	}
}
