package dissect_test

import (
	"fmt"
	"net/netip"
	"strings"
	"testing"

	"github.com/osrg/gobgp/v3/pkg/packet/bgp"
	"pgregory.net/rapid"

	"commscope/dissect"
	"commscope/internal/teach/wire"
)

func TestCommunitiesThatGoBGPSerializes(t *testing.T) {
	const mac = "02:00:00:00:00:01"
	for want, value := range map[string]bgp.ExtendedCommunityInterface{
		"rt:64496:100":                   bgp.NewTwoOctetAsSpecificExtended(bgp.EC_SUBTYPE_ROUTE_TARGET, 64496, 100, true),
		"ro:192.0.2.1:100":               bgp.NewIPv4AddressSpecificExtended(bgp.EC_SUBTYPE_ROUTE_ORIGIN, "192.0.2.1", 100, true),
		"rt:65540L:100":                  bgp.NewFourOctetAsSpecificExtended(bgp.EC_SUBTYPE_ROUTE_TARGET, 65540, 100, true),
		"rt:[2001:db8::1]:100":           bgp.NewIPv6AddressSpecificExtended(bgp.EC_SUBTYPE_ROUTE_TARGET, "2001:db8::1", 100, true),
		"validation:not-found":           bgp.NewValidationExtended(bgp.VALIDATION_STATE_NOT_FOUND),
		"bw:64496:10G":                   bgp.NewLinkBandwidthExtended(64496, 1.25e9),
		"color:100":                      bgp.NewColorExtended(100),
		"encap:mpls-in-udp":              bgp.NewEncapExtended(bgp.TUNNEL_TYPE_MPLS_IN_UDP),
		"default-gateway":                bgp.NewDefaultGatewayExtended(),
		"esi-label:single-active:300":    bgp.NewESILabelExtended(300, true),
		"rt:es-import:" + mac:            bgp.NewESImportRouteTarget(mac),
		"mac-mobility:7:sticky":          bgp.NewMacMobilityExtended(7, true),
		"router-mac:" + mac:              bgp.NewRoutersMacExtended(mac),
		"rate-bytes:64496:1000":          bgp.NewTrafficRateExtended(64496, 1000),
		"traffic-action:terminal":        bgp.NewTrafficActionExtended(true, false),
		"traffic-action:sample":          bgp.NewTrafficActionExtended(false, true),
		"redirect:64496:100":             bgp.NewRedirectTwoOctetAsSpecificExtended(64496, 100),
		"redirect:192.0.2.1:100":         bgp.NewRedirectIPv4AddressSpecificExtended("192.0.2.1", 100),
		"redirect:65540L:100":            bgp.NewRedirectFourOctetAsSpecificExtended(65540, 100),
		"mark:46":                        bgp.NewTrafficRemarkExtended(46),
		"mup:10:20":                      bgp.NewMUPExtended(10, 20),
		"l2-info:vpls:1500:control-word": bgp.NewVPLSExtended(2, 1500),
	} {
		data, err := value.Serialize()
		if err != nil {
			t.Fatal(err)
		}
		expect(t, value.String(), extended(fmt.Sprintf("%x", data)).String(), want)
	}
}

// readByBoth returns commscope's and GoBGP's reading of a valid UPDATE.
func readByBoth(t *rapid.T, data []byte) (*dissect.Tree, *bgp.BGPUpdate) {
	theirs, err := bgp.ParseBGPMessage(data)
	if err != nil {
		t.Fatalf("GoBGP rejects %x: %v", data, err)
	}
	ours := dissect.Dissect(data, dissect.Options{})
	expect(t, "action on "+describeAll(ours), ours.Action(), 0)
	return ours, theirs.Body.(*bgp.BGPUpdate)
}

// numbersIn lists the numbers, floats and addresses after a community's type.
func numbersIn(n *dissect.Node) (values []string) {
	for _, child := range n.Children[2:] {
		switch kind := child.Field.Kind(); {
		case child.Label() == "Reserved":
		case kind == dissect.KindNumber:
			values = append(values, fmt.Sprint(child.Value))
		case kind == dissect.KindFloat:
			values = append(values, fmt.Sprint(float32(child.Float())))
		default:
			values = append(values, child.Text())
		}
	}
	return values
}

func bitOf(set bool) int {
	if set {
		return 1
	}
	return 0
}

// goBGPFields lists a value's fields in wire order.
func goBGPFields(value bgp.ExtendedCommunityInterface) string {
	switch v := value.(type) {
	case *bgp.TwoOctetAsSpecificExtended:
		return fmt.Sprint(v.AS, v.LocalAdmin)
	case *bgp.IPv4AddressSpecificExtended:
		return fmt.Sprint(v.IPv4, v.LocalAdmin)
	case *bgp.FourOctetAsSpecificExtended:
		return fmt.Sprint(v.AS, v.LocalAdmin)
	case *bgp.RedirectTwoOctetAsSpecificExtended:
		return fmt.Sprint(v.AS, v.LocalAdmin)
	case *bgp.RedirectIPv4AddressSpecificExtended:
		return fmt.Sprint(v.IPv4, v.LocalAdmin)
	case *bgp.RedirectFourOctetAsSpecificExtended:
		return fmt.Sprint(v.AS, v.LocalAdmin)
	case *bgp.LinkBandwidthExtended:
		return fmt.Sprint(v.AS, v.Bandwidth)
	case *bgp.TrafficRateExtended:
		return fmt.Sprint(v.AS, v.Rate)
	case *bgp.TrafficActionExtended:
		return fmt.Sprint(bitOf(v.Sample), bitOf(v.Terminal))
	case *bgp.TrafficRemarkExtended:
		return fmt.Sprint(v.DSCP & 0x3f)
	case *bgp.ValidationExtended:
		return fmt.Sprint(uint8(v.State))
	case *bgp.EncapExtended:
		return fmt.Sprint(uint16(v.TunnelType))
	case *bgp.ESImportRouteTarget:
		return v.ESImport.String()
	case *bgp.RouterMacExtended:
		return v.Mac.String()
	case *bgp.MUPExtended:
		return fmt.Sprint(v.SegmentID2, v.SegmentID4)
	}
	return fmt.Sprintf("%T", value)
}

func TestExtendedValuesEqualGoBGPs(t *testing.T) {
	codes := []int{
		0x0002, 0x0003, 0x0005, 0x000a, 0x0015, 0x4002, 0x0102, 0x0103, 0x010b, 0x0202, 0x0203, 0x4004, 0x4300, 0x030c,
		0x0602, 0x0603, 0x0c00, 0x8006, 0x8007, 0x8008, 0x8108, 0x8208, 0x8009,
	}
	rapid.Check(t, func(t *rapid.T) {
		code, value := rapid.SampledFrom(codes).Draw(t, "type"), sparseBytes(6).Draw(t, "value")
		ours, theirs := readByBoth(t, unhex(announce(fmt.Sprintf("c01008 %04x %x", code, value))))
		want := theirs.PathAttributes[3].(*bgp.PathAttributeExtendedCommunities).Value[0]
		expect(t, "fields", strings.Join(numbersIn(nodesNamed(ours, "bgp.ext_community")[0]), " "), goBGPFields(want))
	})
}

func drawPrefix(t *rapid.T) netip.Prefix {
	size := rapid.SampledFrom([]int{4, 16}).Draw(t, "address size")
	addr, _ := netip.AddrFromSlice(append([]byte{0x20}, sparseBytes(size-1).Draw(t, "address")...))
	return netip.PrefixFrom(addr, rapid.IntRange(0, size*8).Draw(t, "bits")).Masked()
}

func TestUpdatesEqualGoBGPs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		words := func(each int, label string) []byte {
			return sparseBytes(4*each*rapid.IntRange(1, 30).Draw(t, label+" count")).Draw(t, label)
		}
		ours, theirs := readByBoth(t, wire.Update{
			Announce:   rapid.SliceOfN(rapid.Custom(drawPrefix), 1, 5).Draw(t, "announced"),
			Withdraw:   rapid.SliceOfN(rapid.Custom(drawPrefix), 0, 5).Draw(t, "withdrawn"),
			Path:       rapid.SliceOfN(rapid.Uint32Min(1), 0, 8).Draw(t, "path"),
			Attributes: [][]byte{wire.Attribute(wire.OptionalTransitive, 8, words(1, "standard")), wire.Attribute(wire.OptionalTransitive, 32, words(3, "large"))},
		}.Bytes())

		var got, want strings.Builder
		for _, r := range ours.Routes {
			fmt.Fprintln(&got, ours.RouteText(r), r.Withdrawn)
		}
		listRoutes(&want, theirs.WithdrawnRoutes, true)
		var path, communities []string
		for _, attribute := range theirs.PathAttributes {
			switch a := attribute.(type) {
			case *bgp.PathAttributeMpUnreachNLRI:
				listRoutes(&want, a.Value, true)
			case *bgp.PathAttributeMpReachNLRI:
				listRoutes(&want, a.Value, false)
			case *bgp.PathAttributeAsPath:
				for _, segment := range a.Value {
					path = append(path, segment.String())
				}
			case *bgp.PathAttributeCommunities:
				for _, value := range a.Value {
					parsed, _ := dissect.ParseCommunity(fmt.Sprintf("%d:%d", value>>16, value&0xffff))
					communities = append(communities, parsed.String())
				}
			case *bgp.PathAttributeLargeCommunities:
				for _, value := range a.Values {
					communities = append(communities, value.String())
				}
			}
		}
		listRoutes(&want, theirs.NLRI, false)
		expect(t, "routes", got.String(), want.String())
		expect(t, "path", ours.Path.String(), strings.Join(path, " "))
		expect(t, "communities", communityTexts(&ours.Summary), strings.Join(communities, " "))
	})
}

func listRoutes[Route fmt.Stringer](out *strings.Builder, routes []Route, withdrawn bool) {
	for _, r := range routes {
		fmt.Fprintln(out, r, withdrawn)
	}
}

func TestVPNRoutesEqualGoBGPs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, labels := drawPrefix(t), rapid.SliceOfN(rapid.Uint32Range(16, 0x7ffff), 1, 2).Draw(t, "labels")
		rd := bgp.NewRouteDistinguisherTwoOctetAS(rapid.Uint16().Draw(t, "AS"), rapid.Uint32().Draw(t, "number"))
		var route bgp.AddrPrefixInterface = bgp.NewLabeledVPNIPAddrPrefix(uint8(p.Bits()), p.Addr().String(), *bgp.NewMPLSLabelStack(labels...), rd)
		if p.Addr().Is6() {
			route = bgp.NewLabeledVPNIPv6AddrPrefix(uint8(p.Bits()), p.Addr().String(), *bgp.NewMPLSLabelStack(labels...), rd)
		}
		data, err := bgp.NewPathAttributeMpReachNLRI("2001:db8::1", []bgp.AddrPrefixInterface{route}).Serialize()
		if err != nil {
			t.Fatal(err)
		}
		ours, _ := readByBoth(t, wire.RawUpdate(nil, append(data, unhex(origin+asPath)...), nil))
		expect(t, "route", ours.RouteText(ours.Routes[0]), fmt.Sprintf("rd:%s %s", rd, p))
		expect(t, "labels", "["+strings.ReplaceAll(valuesNamed(ours, "bgp.label_stack"), ",", "")+"]", fmt.Sprint(labels))
	})
}
