package dissect_test

import (
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"github.com/osrg/gobgp/v3/pkg/packet/bgp"
	"pgregory.net/rapid"

	"commscope/dissect"
	"commscope/internal/teach/wire"
)

// announcedByGoBGP has GoBGP write an UPDATE, and both read it.
func announcedByGoBGP(t *rapid.T, route bgp.AddrPrefixInterface, more ...bgp.PathAttributeInterface) *dissect.Tree {
	attributes := unhex(origin + asPath)
	reach := bgp.NewPathAttributeMpReachNLRI("2001:db8::1", []bgp.AddrPrefixInterface{route})
	for _, attribute := range append([]bgp.PathAttributeInterface{reach}, more...) {
		data, err := attribute.Serialize()
		if err != nil {
			t.Fatal(err)
		}
		attributes = append(attributes, data...)
	}
	ours, _ := readByBoth(t, wire.RawUpdate(nil, attributes, nil))
	return ours
}

// numbersNamed lists the values of a field.
func numbersNamed(tree *dissect.Tree, name string) string {
	var values []uint64
	for _, n := range nodesNamed(tree, name) {
		values = append(values, n.Value)
	}
	return fmt.Sprint(values)
}

func TestPoliciesEqualGoBGPs(t *testing.T) {
	const subTLV = "bgp.update.encaps_tunnel_tlv_subtlv."
	rapid.Check(t, func(t *rapid.T) {
		word := func(label string) uint32 { return rapid.Uint32().Draw(t, label) }
		distinguisher, color := word("distinguisher"), word("color")
		endpoint := drawPrefix(t).Addr()
		var route bgp.AddrPrefixInterface = bgp.NewSRPolicyIPv4(96, distinguisher, color, endpoint.AsSlice())
		if endpoint.Is6() {
			route = bgp.NewSRPolicyIPv6(192, distinguisher, color, endpoint.AsSlice())
		}

		preference, weight := word("preference"), word("weight")
		list := &bgp.TunnelEncapSubTLVSRSegmentList{
			TunnelEncapSubTLV: bgp.TunnelEncapSubTLV{Type: bgp.ENCAP_SUBTLV_TYPE_SRSEGMENT_LIST},
			Weight:            &bgp.SegmentListWeight{TunnelEncapSubTLV: bgp.TunnelEncapSubTLV{Type: bgp.SegmentListSubTLVWeight}, Weight: weight},
		}
		labels := rapid.SliceOfN(rapid.Uint32Max(0xfffff), 1, 5).Draw(t, "labels")
		for _, label := range labels {
			list.Segments = append(list.Segments, &bgp.SegmentTypeA{TunnelEncapSubTLV: bgp.TunnelEncapSubTLV{Type: bgp.EncapSubTLVType(bgp.TypeA)}, Label: label << 12})
		}
		sid := netip.AddrFrom16([16]byte(sparseBytes(16).Draw(t, "SID")))
		list.Segments = append(list.Segments, &bgp.SegmentTypeB{
			TunnelEncapSubTLV: bgp.TunnelEncapSubTLV{Type: bgp.EncapSubTLVType(bgp.TypeB)},
			SID:               sid.AsSlice(),
			SRv6EBS:           &bgp.SRv6EndpointBehaviorStructure{Behavior: 48, BlockLen: 32, NodeLen: 16, FuncLen: 24, ArgLen: 8},
		})
		name := rapid.StringMatching(`[a-z]{1,20}`).Draw(t, "name")
		ours := announcedByGoBGP(t, route, bgp.NewPathAttributeTunnelEncap([]*bgp.TunnelEncapTLV{bgp.NewTunnelEncapTLV(bgp.TUNNEL_TYPE_SR_POLICY, []bgp.TunnelEncapSubTLVInterface{
			bgp.NewTunnelEncapSubTLVSRPreference(0, preference), bgp.NewTunnelEncapSubTLVSRPriority(7),
			bgp.NewTunnelEncapSubTLVSRENLP(0, bgp.ENLPType2), bgp.NewTunnelEncapSubTLVSRCandidatePathName(name), list,
		})}))

		expect(t, "route", ours.RouteText(ours.Routes[0]), fmt.Sprintf("distinguisher %d color %d %s", distinguisher, color, endpoint))
		expect(t, "path", valuesNamed(ours, "bgp.update.encaps_tunnel"),
			fmt.Sprintf("preference %d priority 7 push for IPv6 %s weight %d %s %s", preference, name, weight, strings.Trim(fmt.Sprint(labels), "[]"), sid))
		expect(t, "labels", numbersNamed(ours, subTLV+"segment_list_subtlv.mpls_label"), fmt.Sprint(labels))
		expect(t, "behavior", numbersNamed(ours, subTLV+"segment_list_subtlv.behavior"), "[48]")
		expect(t, "function", numbersNamed(ours, subTLV+"segment_list_subtlv.func_len"), "[24]")
	})
}

func TestEVPNHostsEqualGoBGPs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rd := bgp.NewRouteDistinguisherFourOctetAS(rapid.Uint32().Draw(t, "AS"), rapid.Uint16().Draw(t, "number"))
		system := net.HardwareAddr(sparseBytes(6).Draw(t, "system"))
		segment, err := bgp.ParseEthernetSegmentIdentifier([]string{"LACP", system.String(), "7"})
		if err != nil {
			t.Fatal(err)
		}
		mac := net.HardwareAddr(sparseBytes(6).Draw(t, "MAC"))
		labels := rapid.SliceOfN(rapid.Uint32Max(0xffffff), 2, 2).Draw(t, "labels")
		ours := announcedByGoBGP(t, bgp.NewEVPNMacIPAdvertisementRoute(rd, segment, 0, mac.String(), "192.0.2.10", labels))

		gotMAC, _ := ours.MAC(ours.Routes[0])
		expect(t, "MAC", gotMAC, [6]byte(mac))
		gotRD, _ := ours.Distinguisher(ours.Routes[0])
		expect(t, "distinguisher", bgp.GetRouteDistinguisher(gotRD[:]).String(), rd.String())
		expect(t, "segment", leaves(nodesNamed(ours, "bgp.evpn.nlri.esi")...), "Type=from LACP (1); LACP system="+system.String()+"; LACP port key=7")
		expect(t, "VNIs", numbersNamed(ours, "bgp.evpn.nlri.vni"), fmt.Sprint(labels))
		expect(t, "second label", numbersNamed(ours, "bgp.evpn.nlri.mpls_ls2"), fmt.Sprint([]uint32{labels[1] >> 4}))
	})
}

// parsedByGoBGP returns GoBGP's reading of one attribute of an UPDATE.
func parsedByGoBGP[Attribute any](t *testing.T, digits string) (found Attribute) {
	t.Helper()
	message, err := bgp.ParseBGPMessage(unhex(digits))
	if err != nil {
		t.Fatalf("GoBGP rejects %s: %v", digits, err)
	}
	for _, attribute := range message.Body.(*bgp.BGPUpdate).PathAttributes {
		if wanted, ok := attribute.(Attribute); ok {
			return wanted
		}
	}
	t.Fatalf("GoBGP finds no %T in %s", found, digits)
	return found
}

func TestLinkStateRoutesEqualGoBGPs(t *testing.T) {
	remote := linkTLV(257, linkTLV(512, "0000fbf4")+linkTLV(515, "19200000200203"))
	link := reach(linkState, ipv4Hop, linkTLV(2, isisInstance+isisNode+remote+linkTLV(259, "c6336401")+linkTLV(260, "c6336402")))
	theirs := parsedByGoBGP[*bgp.PathAttributeMpReachNLRI](t, link).Value[0].(*bgp.LsAddrPrefix).NLRI.(*bgp.LsLinkNLRI)
	near := theirs.LocalNodeDesc.(*bgp.LsTLVNodeDescriptor).Extract()
	far := theirs.RemoteNodeDesc.(*bgp.LsTLVNodeDescriptor).Extract()
	var ends bgp.LsLinkDescriptor
	ends.ParseTLVs(theirs.LinkDesc)
	expect(t, "link", valuesNamed(dissectHex(link), "bgp.route"), fmt.Sprintf("Link IS-IS L2 instance %d [AS %d domain %d %s] to [AS %d %s] %s %s",
		theirs.Identifier, near.Asn, near.BGPLsID, near.IGPRouterID, far.Asn, strings.Replace(far.IGPRouterID, "-", ".", 1), ends.InterfaceAddrIPv4, ends.NeighborAddrIPv4))

	network := reach(linkState, ipv4Hop, linkTLV(4, isisInstance+isisNode+linkTLV(265, "21 20010db880")))
	var reachable bgp.LsPrefixDescriptor
	reachable.ParseTLVs(parsedByGoBGP[*bgp.PathAttributeMpReachNLRI](t, network).Value[0].(*bgp.LsAddrPrefix).NLRI.(*bgp.LsPrefixV6NLRI).PrefixDesc, true)
	expect(t, "prefix", valuesNamed(dissectHex(network), "bgp.ls.nlri_ip_reachability_prefix_ip6"), reachable.IPReachability[0].String())
}

func TestLinkStateAttributeEqualsGoBGPs(t *testing.T) {
	var tlvs strings.Builder
	for _, c := range linkStateCases {
		if c.instance == isisInstance && slices.Contains([]int{1024, 1026, 1034, 1088, 1089, 1092, 1095, 1096, 1098, 1099, 1158}, c.kind) {
			tlvs.WriteString(linkTLV(c.kind, c.value))
		}
	}
	digits := linkStateUpdate(isisInstance, tlvs.String())
	ours := dissectHex(digits)
	theirs := parsedByGoBGP[*bgp.PathAttributeLs](t, digits).Extract()
	for name, want := range map[string]string{
		"node_flag_bits.overload":              fmt.Sprint(bitOf(theirs.Node.Flags.Overload)),
		"node_flag_bits.attached":              fmt.Sprint(bitOf(theirs.Node.Flags.Attached)),
		"node_flag_bits.abr":                   fmt.Sprint(bitOf(theirs.Node.Flags.ABR)),
		"sr.tlv.capabilities.sid.label":        fmt.Sprint(theirs.Node.SrCapabilties.Ranges[0].Begin),
		"tlv.administrative_group_color_value": fmt.Sprint(*theirs.Link.AdminGroup),
		"tlv.te_default_metric_value":          fmt.Sprint(*theirs.Link.DefaultTEMetric),
		"tlv.metric_value":                     fmt.Sprint(*theirs.Link.IGPMetric),
		"tlv.shared_risk_link_group_value":     strings.Trim(fmt.Sprint(*theirs.Link.Srlgs), "[]"),
		"sr.tlv.adjacency.sid.label":           fmt.Sprint(*theirs.Link.SrAdjacencySID),
		"sr.tlv.prefix.sid.index":              fmt.Sprint(*theirs.Prefix.SrPrefixSID),
	} {
		expect(t, name, numbersNamed(ours, "bgp.ls."+name), "["+want+"]")
	}
	expect(t, "node name", valuesNamed(ours, "bgp.ls.tlv.node_name_value"), *theirs.Node.Name)
	expect(t, "link name", valuesNamed(ours, "bgp.ls.tlv.link_name_attribute_value"), *theirs.Link.Name)
	expect(t, "bandwidth", float32(nodesNamed(ours, "bgp.ls.bandwidth_value")[0].Float()), *theirs.Link.Bandwidth)
}
