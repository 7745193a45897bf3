package dissect_test

import (
	"strings"
	"testing"

	"commscope/dissect"
)

const sidStructure = "0030 0000 20 10 10 00"

func pmsiTunnel(value string) string { return "c016" + len8(value) }
func tunnels(value string) string    { return "d017" + len16(value) }
func policyPath(value string) string { return tunnels("000f" + len16(value)) }
func segments(value string) string   { return policyPath("80" + len16("00"+value)) }

// routeAttributeCases give an attribute, and the lines of its value's first or only part.
var routeAttributeCases = []struct{ attribute, lines string }{
	{pmsiTunnel("01 06 002774 c0000201"), "PMSI_TUNNEL: ingress replication label 631 or VNI 10100 192.0.2.1"},
	{pmsiTunnel("4c 03 000000 c0000201 e8000001"), "PMSI_TUNNEL: PIM-SSM tree label 0 or VNI 0 192.0.2.1 232.0.0.1"},
	{pmsiTunnel("00 00 000000"), "PMSI_TUNNEL: no tunnel information label 0 or VNI 0"},
	{pmsiTunnel("00 01 000000 00000005 0000 0007 c0000201"), "PMSI_TUNNEL: RSVP-TE P2MP LSP label 0 or VNI 0 0.0.0.5 tunnel 7 192.0.2.1"},
	{pmsiTunnel("00 02 000640" + mldpTree), "PMSI_TUNNEL: mLDP P2MP LSP label 100 or VNI 1600 P2MP root 192.0.2.1 tree 9"},
	{pmsiTunnel("00 07 000000 08 0002 10" + ipv6Address + len16("ff 0007 0002 abcd")), "PMSI_TUNNEL: mLDP MP2MP LSP label 0 or VNI 0 MP2MP downstream root 2001:db8::1 abcd"},
	{pmsiTunnel("00 02 000000 06 0001 04 c0000201 0009 01"), "PMSI_TUNNEL: mLDP P2MP LSP label 0 or VNI 0 06000104c0000201000901"},
	{pmsiTunnel("08 0a 002774 c0000201"), "PMSI_TUNNEL: assisted replication label 631 or VNI 10100 192.0.2.1"},

	{tunnels("0008" + len16("010c 80 002774 020000000001 0000  060a 00000000 0001 c0000201  0802 12b5")),
		"VXLAN; Encapsulation: 10100 02:00:00:00:00:01; Egress endpoint: 192.0.2.1; UDP destination port: 4789"},
	{tunnels("0009" + len16("010c c0 002774 020000000001 0000")), "NVGRE; Encapsulation: 10100 02:00:00:00:00:01"},
	{tunnels("0002" + len16("0104 00000007  0502 0018")), "GRE; Encapsulation: 7; Load-balancing block: 24"},
	{tunnels("0002" + len16("0202 0800  0408 030b0000 00000064")), "GRE; Protocol type: 0x0800; Color: 100"},
	{tunnels("0001" + len16("0106 00000007 abcd  0803 000000")), "L2TPv3; Encapsulation: 7 abcd; UDP destination port: 000000"},
	{tunnels("000a" + len16("0901 02  0a08 03e810ff 03e821ff")), "MPLS; Embedded label handling: not in the payload; MPLS label stack: 16001 16002"},

	{policyPath("0c06 0000 000000c8  0d06 8000 05dc0000  0e03 0000 03  0f02 0500  81 0004 00 6c6f77  82 0005 00 676f6c64"),
		"SR Policy; Preference: preference 200; Binding SID: binding 24000; ENLP: push for both; Priority: priority 5; Candidate path name: low; SR Policy name: gold"},
	{policyPath("0d02 4000  14" + len8("2000"+ipv6Address+sidStructure)), "SR Policy; Binding SID: ; SRv6 binding SID: binding 2001:db8::1"},
	{policyPath("0c05 0000000001"), "SR Policy; Preference: 0000000001"},
	{segments("0906 0000 00000003  0106 8000 03e810ff  0106 0000 03e82b40"), "SR Policy; Segment list: weight 3 16001 16002"},
	{segments("0d" + len8("0000"+ipv6Address) + "0d" + len8("1000"+linkLocal+sidStructure)), "SR Policy; Segment list: 2001:db8::1 fe80::1"},
	{segments("0306 4080 c0000201  030a 2000 c0000202 03e810ff  04" + len8("0000"+ipv6Address)), "SR Policy; Segment list: 192.0.2.1 192.0.2.2 16001 2001:db8::1"},
	{segments("050a 0000 00000007 c0000201  060a 0000 c6336401 c6336402  08" + len8("0000"+ipv6Address+linkLocal+"03e810ff")),
		"SR Policy; Segment list: interface 7 192.0.2.1 198.51.100.1 198.51.100.2 2001:db8::1 fe80::1 16001"},
	{segments("07" + len8("0000 00000001"+ipv6Address+"00000002"+linkLocal) + "0f" + len8("0000 00000003"+ipv6Address+"00000004"+linkLocal+ipv6Address)),
		"SR Policy; Segment list: interface 1 2001:db8::1 interface 2 fe80::1 interface 3 2001:db8::1 interface 4 fe80::1 2001:db8::1"},
	{segments("0e" + len8("3000"+linkLocal+ipv6Address+sidStructure) + "10" + len8("0000"+ipv6Address+linkLocal) + "6302 abcd"),
		"SR Policy; Segment list: fe80::1 2001:db8::1 2001:db8::1 fe80::1 abcd"},

	{"c024" + len8("02 0000fbf0 0001 46  0000fbf4 0002 80"), "BGP Domain Path (D-PATH): 64496:1:EVPN, 64500:2:VPN"},
	{"c024" + len8("01 0000fbf0 0001 00"), "BGP Domain Path (D-PATH): 64496:1:local"},
}

func groupsIn(n *dissect.Node) (groups []*dissect.Node) {
	for _, child := range n.Children {
		if child.Field.Kind() == dissect.KindGroup {
			groups = append(groups, child)
		}
	}
	return groups
}

func lineOf(n *dissect.Node) string { return n.Label() + ": " + n.Text() }

func TestAttributesOfTunnelsAndPaths(t *testing.T) {
	for _, c := range routeAttributeCases {
		dissectClean(t, announce(c.attribute), dissect.Options{})
		tree := dissect.Attributes(unhex(c.attribute), dissect.Options{})
		lines := []string{lineOf(tree.Roots[0])}
		for _, tunnel := range nodesNamed(tree, "bgp.update.encaps_tunnel") {
			lines = []string{tunnel.Label()}
			for _, property := range groupsIn(tunnel) {
				lines = append(lines, lineOf(property))
			}
		}
		expect(t, c.attribute, strings.Join(lines, "; "), c.lines)
	}
}

func TestFlagsOfThePMSITunnel(t *testing.T) {
	flags := nodesNamed(dissectHex(announce(pmsiTunnel("4d 00 000000"))), "bgp.update.path_attribute.pmsi.tunnel.flags")
	expect(t, "flags", leaves(flags...), "Extension=yes; Leaf information per flow=no; Assisted replication=1; "+
		"Prune broadcast and multicast=yes; Prune unknown unicast=no; Leaf information required=yes")
}

// linkStateCases give a TLV of the BGP-LS attribute, the source of its route, and its line.
var linkStateCases = []struct {
	instance    string
	kind        int
	value, line string
}{
	{isisInstance, 263, "8002 0000", "Topology: topology 2 topology 0"},
	{isisInstance, 266, "010a", "Node SID depth: labels pushed 10"},
	{isisInstance, 267, "0105 0207", "Link SID depth: labels pushed 5 entropy label depth 7"},
	{isisInstance, 1024, "90", "Node flags: 0x90 Overload, Area border"},
	{isisInstance, 1025, "abcd", "Opaque node attribute: abcd"},
	{isisInstance, 1026, "706531", "Node name: pe1"},
	{isisInstance, 1027, "490001", "IS-IS area: 490001"},
	{isisInstance, 1028, ipv4Hop, "Local router ID: 192.0.2.1"},
	{isisInstance, 1029, ipv6Address, "Local IPv6 router ID: 2001:db8::1"},
	{isisInstance, 1030, ipv4Hop, "Remote router ID: 192.0.2.1"},
	{isisInstance, 1031, ipv6Address, "Remote IPv6 router ID: 2001:db8::1"},
	{isisInstance, 1034, "8000 001f40 0489 0003 003e80", "SR capabilities: 8000 from label 16000"},
	{isisInstance, 1035, "00 01 80", "Algorithm: 0 1 128"},
	{isisInstance, 1036, "0000 0003e8 0489 0004 00000005", "SR local block: 1000 from index 5"},
	{ospfInstance, 1037, "c8", "Mapping server preference: 200"},
	{isisInstance, 1039, "80 01 00 64" + linkTLV(1040, "00000001") + linkTLV(1041, "00000002") + linkTLV(1042, "00000004"),
		"Flexible algorithm: algorithm 128 least delay priority 100 00000001 00000002 00000004"},
	{isisInstance, 1088, "00000005", "Administrative groups: 0x00000005"},
	{isisInstance, 1089, "4cee6b28", "Maximum bandwidth: 125,000,000 bytes/s (1 Gbit/s)"},
	{isisInstance, 1090, "4cee6b28", "Reservable bandwidth: 125,000,000 bytes/s (1 Gbit/s)"},
	{isisInstance, 1091, strings.Repeat("00000000", 8), "Unreserved bandwidth: " + strings.Repeat("0 bytes/s, ", 7) + "0 bytes/s"},
	{isisInstance, 1092, "00000014", "TE metric: 20"},
	{isisInstance, 1093, "0800", "Protection: 0x08 Dedicated 1:1"},
	{isisInstance, 1094, "40", "MPLS protocols: 0x40 RSVP-TE"},
	{isisInstance, 1095, "00000a", "IGP metric: 10"},
	{ospfInstance, 1095, "0100", "IGP metric: 256"},
	{isisInstance, 1096, "00000001 00000002", "Shared risk group: 1 2"},
	{isisInstance, 1097, "abcd", "Opaque link attribute: abcd"},
	{isisInstance, 1098, "657430", "Link name: et0"},
	{isisInstance, 1099, "b0 01 0000 005dc1", "Adjacency SID: label 24001"},
	{ospfInstance, 1099, "90 01 0000 00000007", "Adjacency SID: index 7"},
	{isisInstance, 1100, "30 00 0000 192000002002 005dc1", "LAN adjacency SID: 1920.0000.2002 label 24001"},
	{ospfInstance, 1100, "60 00 0000 c0000202 00000007", "LAN adjacency SID: 192.0.2.2 index 7"},
	{ospfInstance, 1101, "d0 02 0000 005dc1", "Peer node SID: label 24001"},
	{ospfInstance, 1102, "20 02 0000 00000007", "Peer adjacency SID: index 7"},
	{ospfInstance, 1103, "c0 02 0000 005dc1", "Peer set SID: label 24001"},
	{isisInstance, 1114, "80 0003e8", "Delay: 1000 us"},
	{isisInstance, 1115, "00 000384 00 00044c", "Delay range: 900 us, 1100 us"},
	{isisInstance, 1116, "00 000032", "Delay variation: 50 us"},
	{isisInstance, 1117, "00 fffffe", "Loss: 50.331642%"},
	{isisInstance, 1118, "4cee6b28", "Residual bandwidth: 125,000,000 bytes/s (1 Gbit/s)"},
	{isisInstance, 1119, "4cee6b28", "Available bandwidth: 125,000,000 bytes/s (1 Gbit/s)"},
	{isisInstance, 1120, "4cee6b28", "Utilized bandwidth: 125,000,000 bytes/s (1 Gbit/s)"},
	{isisInstance, 1122, "04 04 0000 50000000 00000001" + linkTLV(1092, "00000014"), "Application attributes: TE metric"},
	{isisInstance, 1152, "80", "IGP flags: 0x80 Down"},
	{isisInstance, 1153, "00000064", "Route tag: 100"},
	{isisInstance, 1154, "0000000100000000", "Extended route tag: 4294967296"},
	{isisInstance, 1155, "0000000a", "Prefix metric: 10"},
	{ospfInstance, 1156, ipv4Hop, "Forwarding address: 192.0.2.1"},
	{ospfInstance, 1157, "abcd", "Opaque prefix attribute: abcd"},
	{isisInstance, 1158, "60 00 0000 00000065", "Prefix SID: index 101"},
	{ospfInstance, 1158, "4c 80 0000 003e81", "Prefix SID: label 16001"},
	{isisInstance, 1159, "00 00 000a" + linkTLV(1158, "00 00 0000 00000065"), "Range: 10 from index 101"},
	{isisInstance, 1170, "a0", "Prefix flags: 0xa0 External, Node"},
	{ospfInstance, 1170, "a0", "Prefix flags: 0xa0 Attached, Entropy label"},
	{"05 0000000000000000", 1170, "a0", "Prefix flags: 0xa0"},
	{isisInstance, 1171, ipv6Address, "Source router: 2001:db8::1"},
	{isisInstance, 1172, "00000007" + linkTLV(1092, "00000014"), "Bundle member: member 7 20"},
	{isisInstance, 1173, "00000001 80000000", "Extended groups: 0000000180000000"},
	{ospfInstance, 1174, ipv4Hop, "Source OSPF router: 192.0.2.1"},

	{isisInstance, 1106, "0006 00 00 00 00" + ipv6Address + linkTLV(1252, "20101000"), "SRv6 End.X SID: behavior 6 2001:db8::1 32/16/16/0"},
	{isisInstance, 1107, "0006 00 00 00 00 192000002002" + ipv6Address, "SRv6 LAN End.X SID: behavior 6 1920.0000.2002 2001:db8::1"},
	{ospfInstance, 1108, "0006 00 00 00 00 c0000202" + ipv6Address, "SRv6 LAN End.X SID: behavior 6 192.0.2.2 2001:db8::1"},
	{isisInstance, 1162, "00 80 0000 0000000a", "SRv6 locator: metric 10"},
	{isisInstance, 1250, "0030 00 00", "SRv6 behavior: behavior 48"},
	{isisInstance, 1251, "00 01 0000 0000fbf4 c0000202", "SRv6 peer: AS 64500 192.0.2.2"},
	{isisInstance, 1252, "20101000", "SRv6 SID structure: 32/16/16/0"},

	// A size that does not fit is no fault (RFC 9552 section 8.2.2).
	{isisInstance, 1028, "c000", "Local router ID: c000"},
	{isisInstance, 65000, "abcd", "BGP-LS TLV 65000: abcd"},
}

func linkStateUpdate(instance, tlvs string) string {
	routes := linkState + len8(ipv4Hop) + "00" + linkTLV(1, instance+isisNode)
	return update("", "900e"+len16(routes)+origin+asPath+"901d"+len16(tlvs), "")
}

func TestTLVsOfTheLinkStateAttribute(t *testing.T) {
	for _, c := range linkStateCases {
		tree := dissectClean(t, linkStateUpdate(c.instance, linkTLV(c.kind, c.value)), dissect.Options{})
		attribute := nodesNamed(tree, "bgp.update.path_attribute")[3]
		expect(t, c.value, lineOf(groupsIn(attribute)[0]), c.line)
	}
}

func TestDeepLinkStateTLVsEndAsBytes(t *testing.T) {
	tlvs := ""
	for range 300 {
		tlvs = linkTLV(1172, "00000007"+tlvs)
	}
	tree := dissectClean(t, linkStateUpdate(isisInstance, tlvs), dissect.Options{})
	expect(t, "levels", len(nodesNamed(tree, "bgp.ls.sr.tlv.bundle_member")), 4)
}

const badAttribute = "malformed.attribute treat-as-withdraw: "

var routeAttributeFaults = []faultCase{
	{"segment", announce(segments("01 [07] 0000 03e810ff")), badAttribute + "Segment of type 1 claims 7 bytes, but only 6 bytes are left; a length of 6 fits"},
	{"empty D-PATH", announce("c024 [00]"), badAttribute + "D-PATH is empty; it must name at least one domain"},
	{"no domains", announce("c024 08 [00] 0000fbf0 0001 46"), badAttribute + "A D-PATH segment has no domains; it must have at least one"},
	{"too few domains", announce("c024 08 [02] 0000fbf0 0001 46"), badAttribute + "A D-PATH segment needs 14 bytes for its domains, but only 7 bytes are left; a length of 1 fits"},
	{"BGP-LS TLV", linkStateUpdate(isisInstance, "0402 [0004] 706531"), "malformed.attribute attribute-discard: Node name of type 1026 claims 4 bytes, but only 3 bytes are left; a length of 3 fits"},
}

func TestMalformedAttributesOfRoutes(t *testing.T) {
	checkFaults(t, dissect.Options{}, routeAttributeFaults)
}

// routeAttributeSamples returns a message for each case of this file.
func routeAttributeSamples() (messages []string) {
	for _, c := range routeAttributeCases {
		messages = append(messages, announce(c.attribute))
	}
	for _, c := range linkStateCases {
		messages = append(messages, linkStateUpdate(c.instance, linkTLV(c.kind, c.value)))
	}
	return messages
}
