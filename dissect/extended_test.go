package dissect_test

import (
	"fmt"
	"strings"
	"testing"

	"commscope/dissect"
)

// extendedVectors follow the figures in the document that each type cites.
// A flag appears both set and clear, so that two swapped bits cannot pass.
var extendedVectors = map[string]string{
	"0002 fbf0 00000064":  "rt:64496:100",
	"0102 c0000201 0064":  "rt:192.0.2.1:100",
	"0202 00010004 0064":  "rt:65540L:100",
	"0202 0000fbf0 0064":  "rt:64496L:100",
	"0003 fbf0 ffffffff":  "ro:64496:4294967295",
	"0103 c0000201 0064":  "ro:192.0.2.1:100",
	"0203 00010004 0064":  "ro:65540L:100",
	"0015 fbf0 00000064":  "rt-derived:64496:100",
	"0115 c0000201 0064":  "rt-derived:192.0.2.1:100",
	"0215 00010004 0064":  "rt-derived:65540L:100",
	"0615 020000000001":   "rt-derived:es-import:02:00:00:00:00:01",
	"4004 fbf0 4cee6b28":  "bw:64496:1G",
	"4004 fbf0 503a43b7":  "bw:64496:100G",
	"0004 fbf0 47f42400":  "bw-transitive:64496:1M",
	"0005 fbf0 00000007":  "ospf-domain:64496:7",
	"0105 c0000201 0007":  "ospf-domain:192.0.2.1:7",
	"0205 00010004 0007":  "ospf-domain:65540L:7",
	"8005 fbf0 00000007":  "ospf-domain-old:64496:7",
	"0107 c0000201 0000":  "ospf-router:192.0.2.1",
	"8001 c0000201 0000":  "ospf-router-old:192.0.2.1",
	"0306 00000000 0501":  "ospf-type:0.0.0.0:external:type2",
	"8000 00000001 0300":  "ospf-type-old:0.0.0.1:inter-area",
	"0008 2a7c 0000 10f2": "collection:10876:4338",
	"0208 00010004 0001":  "collection:65540L:1",
	"0009 fbf0 00000000":  "source-as:64496",
	"0209 00010004 0000":  "source-as:65540L",
	"000a fbf0 00000007":  "l2vpn-id:64496:7",
	"010a c0000201 0007":  "l2vpn-id:192.0.2.1:7",
	"010b c0000201 0007":  "vrf-import:192.0.2.1:7",
	"0112 c0000201 0000":  "p2mp-next-hop:192.0.2.1",
	"0120 c0000201 0000":  "rp-address:192.0.2.1",
	"0013 fbf0 00000007":  "rt-record:64496:7",
	"0113 c0000201 0007":  "rt-record:192.0.2.1:7",
	"0213 00010004 0007":  "rt-record:65540L:7",
	"0109 c0000201 0000":  "node-transitive:192.0.2.1",
	"4109 c0000201 0000":  "node:192.0.2.1",
	"0204 00010004 0007":  "generic-transitive:65540L:7",
	"4204 00010004 0007":  "generic:65540L:7",

	// These have only the template of their type.
	"0006 fbf0 00000007": "aggregation:64496:7",
	"0206 00010004 0007": "aggregation:65540L:7",
	"0010 fbf0 00000007": "vpn-distinguisher:64496:7",
	"0110 c0000201 0007": "vpn-distinguisher:192.0.2.1:7",
	"0210 00010004 0007": "vpn-distinguisher:65540L:7",
	"0080 fbf0 00000007": "vn-id-transitive:64496:7",
	"4080 fbf0 00000007": "vn-id:64496:7",
	"0104 c0000201 0007": "ifit-tail:192.0.2.1:7",
	"0114 c0000201 0007": "vrf-next-hop:192.0.2.1:7",

	"0301 80 81 7fffffff":  "cost-transitive:absolute:1:2147483647:replace",
	"4301 81 02 00000064":  "cost:igp-cost:2:100",
	"0304 000000000000":    "extranet-source",
	"0305 000000000000":    "extranet-separation",
	"0307 000000000001":    "pmsi-flags:dcb",
	"0308 0000 00064000":   "label-space:mpls-label:100",
	"0309 80 00 c0000201":  "upa:192.0.2.1:drop",
	"030b 0000 00000064":   "color:100",
	"030b 4000 00000064":   "color:100:co=specific-or-null",
	"030c 00000000 0008":   "encap:vxlan",
	"030d 000000000000":    "default-gateway",
	"0314 00000007 0000":   "sort-order:7",
	"0317 0001 0000 0007":  "group-policy:1:7",
	"031b 0000 00000064":   "local-color:100",
	"03aa a8 0000 80 0000": "load-balance:l3-src:proto:dst-port:source-bias",
	"03aa 50 0000 00 0000": "load-balance:l3-dst:src-port",
	"4300 0000000000 00":   "validation:valid",
	"4300 0000000000 01":   "validation:not-found",
	"4300 0000000000 02":   "validation:invalid",

	"0600 01 00 00000007":  "mac-mobility:7:sticky",
	"0601 01 0000 000641":  "esi-label:single-active:1601",
	"0601 60 0000 000000":  "esi-label:all-active:0:split-horizon=local-bias:dcb",
	"0602 020000000001":    "rt:es-import:02:00:00:00:00:01",
	"0603 020000000001":    "router-mac:02:00:00:00:00:01",
	"0604 0006 05dc 0000":  "l2-attributes:1500:control-word:primary",
	"0604 0069 0000 0000":  "l2-attributes:0:normalization=single-vid:mode=default-fxc:flow-label:backup",
	"0605 01 0000 000640":  "etree:100:leaf",
	"0606 02 8000 00 7fff": "df-election:highest-preference:no-preempt:preference=32767",
	"0606 01 4800 00 0000": "df-election:hrw:ac-df:bandwidth",
	"0606 00 1400 00 0000": "df-election:default:time-sync:port-mode",
	"0608 09 0000000000":   "arp-nd:immutable:router",
	"0608 06 0000000000":   "arp-nd:proxy:override",
	"0609 0aa9 00000000":   "multicast:single-flow-group:seamless-interop:segmentation:meg:oism:igmp-proxy",
	"0609 1556 00000000":   "multicast:eeg:semg:oism-sbd:ipmg:peg:extended-mh-ar:mld-proxy",
	"060a fbf0 00000064":   "evi-rt:64496:100",
	"060b c0000201 0064":   "evi-rt:192.0.2.1:100",
	"060c 00010004 0064":   "evi-rt:65540L:100",
	"060e 0000 00000007":   "attachment-circuit:7",
	"060f e0000000 8000":   "carving-time:3758096384:32768",

	"8006 fbf0 47f42400":  "rate-bytes:64496:125000",
	"800c 0000 447a0000":  "rate-packets:0:1000",
	"8007 000000000002":   "traffic-action:sample",
	"8007 000000000001":   "traffic-action:terminal",
	"8008 fbf0 00000064":  "redirect:64496:100",
	"8108 c0000201 0064":  "redirect:192.0.2.1:100",
	"8208 00010004 0064":  "redirect:65540L:100",
	"8009 00000000002e":   "mark:46",
	"800d 00000f ff 0029": "sfc-classifier:15:255:41",
	"010c c0000201 0001":  "redirect-ip:192.0.2.1:copy",
	"0702 0000fbf0 8007":  "interface-set-transitive:64496:7:out",
	"4702 0000fbf0 4007":  "interface-set:64496:7:in",
	"0800 000000000001":   "redirect-next-hop:copy",
	"0900 05 02 00000064": "redirect-id:node-sid-label:100:sequence=2:copy",

	"04 28 01 00 002e 0a 00": "qos-transitive:1:dscp:46:10:preserved:ignored",
	"44 14 01 01 0005 05 00": "qos:1:ethernet-priority:5:5:remarked:aggregated",
	"05 a0 000000000000":     "cos:be:af",
	"05 50 000000000000":     "cos:ef:le",
	"0a02 0000 00000064":     "transport-target:100",
	"4a02 0000 00000064":     "transport-target-local:100",
	"0b01 010000000007":      "sfir-pool:1099511627783",
	"0b02 000640 000c80":     "sfc-labels:100:200",
	"0c00 000a 00000014":     "mup:10:20",
	"800a 13 0a 05dc 0000":   "l2-info:vpls:1500:flow-send:control-word",
	"800a 05 85 05dc 0000":   "l2-info:ethernet:1500:down:flow-receive:sequenced",
	"800a 13 20 0000 0064":   "l2-info:vpls:0:flush:preference=100",
	"800b 000a 0014 0002":    "etree-info:10:20:leaf-only",
	"800b 000a 0014 0001":    "etree-info:10:20:vlan-mapping",

	"0002" + ipv6Address + "0064":                "rt:[2001:db8::1]:100",
	"0003" + ipv6Address + "0064":                "ro:[2001:db8::1]:100",
	"0005" + ipv6Address + "0064":                "ifit-tail:[2001:db8::1]:100",
	"000b" + ipv6Address + "0064":                "vrf-import:[2001:db8::1]:100",
	"000c" + ipv6Address + "0001":                "redirect-ip:[2001:db8::1]:copy",
	"000d" + ipv6Address + "0064":                "redirect:[2001:db8::1]:100",
	"0010" + ipv6Address + "0064":                "vpn-distinguisher:[2001:db8::1]:100",
	"0011 f81d4fae7dec11d0a76500a0c91e6bf6 0064": "rt:[f81d4fae-7dec-11d0-a765-00a0c91e6bf6]:100",
	"0012" + ipv6Address + "0000":                "p2mp-next-hop:[2001:db8::1]",
	"0014" + ipv6Address + "0064":                "vrf-next-hop:[2001:db8::1]:100",
	"0015" + ipv6Address + "0064":                "rt-derived:[2001:db8::1]:100",
}

// fieldVectors pin the tree where the text form does not. The EIGRP values are as tshark reads them.
var fieldVectors = map[string]string{
	"4004 fbf0 4cee6b28":  "Sub-type=Link Bandwidth; AS=64496; Bandwidth=125,000,000 bytes/s (1 Gbit/s)",
	"0008 2a7c 0000 10f2": "Sub-type=BGP Data Collection; AS=10876; Category=Oceania, terrestrial, country 242",
	"0601 01 0000 000641": "Sub-type=ESI Label; Split-horizon type=default (0); ESI-DCB=no; Redundancy=single-active (1); Label=label 100 or VNI 1601",
	"0610 010203040506":   "Sub-type=EVPN Link Bandwidth; Value=010203040506",
	"00bf fbf0 00000064":  "Sub-type=unassigned, first come first served; AS=64496; Number=100",
	"41c0 c0000201 0064":  "Sub-type=unassigned, IETF review; Address=192.0.2.1; Number=100",
	"3f 01020304050607":   "Value=01020304050607",
	"8800 8000 00000007":  "Sub-type=EIGRP Flags and Tag; Route type=internal; Unknown=0; Tag=7",
	"8801 8102 03040506":  "Sub-type=EIGRP AS and Delay; EIGRP AS=33026; Delay=50595078",
	"8802 8102 03040506":  "Sub-type=EIGRP Reliability, Hops and Bandwidth; Reliability=129; Hops=2; Bandwidth=50595078",
	"8803 8102 03040506":  "Sub-type=EIGRP Load and MTU; Unknown=0x81; Load=2; MTU=50595078",
	"8804 8102 03040506":  "Sub-type=EIGRP External AS and Router; External AS=33026; External router=3.4.5.6",
	"8805 8102 03040506":  "Sub-type=EIGRP External Protocol and Metric; External protocol=33026; External metric=50595078",
	"8806 8102 03040506":  "Sub-type=EIGRP Originating Router; Unknown=0x8102; Router=3.4.5.6",

	"0206 0000 00000002e90edd00 00010004 00000000": "Sub-type=Link Bandwidth, 64-bit (FRR); Bandwidth=12500000000 bytes/s (100 Gbit/s); AS=65540",
	"0006 0000 00000002e90edd00 0000fbf0 00000000": "Sub-type=Link Bandwidth Extension; Bandwidth=12500000000 bytes/s (100 Gbit/s); AS=64496",
	"00c0" + ipv6Address + "0064":                  "Sub-type=unassigned, first come first served; Address=2001:db8::1; Number=100",
	"0bc0 000000000000":                            "Sub-type=unassigned, first come first served; Value=000000000000",
	"4206 0000 0000000007735940 0000fbf0 00000000": "Sub-type=Link Bandwidth, 64-bit (FRR); Bandwidth=125000000 bytes/s (1 Gbit/s); AS=64496",
	"800b" + ipv6Address + "0064":                  "Sub-type=FlowSpec Redirect to VRF (GoBGP); Address=2001:db8::1; Number=100",
	"4002" + ipv6Address + "00c8":                  "Sub-type=unassigned, first come first served; Address=2001:db8::1; Number=200",
}

// extended returns an extended or IPv6-specific community, by its size.
func extended(digits string) dissect.Community {
	if len(unhex(digits)) == 20 {
		return community(dissect.IPv6Specific, digits)
	}
	return community(dissect.Extended, digits)
}

func TestExtendedTextForms(t *testing.T) {
	for digits, want := range extendedVectors {
		c := extended(digits)
		expect(t, digits, c.String(), want)
		expect(t, "findings of "+want, describeAll(c.Tree()), "")
		checkCommunity(t, c)
	}
}

func TestExtendedFields(t *testing.T) {
	for digits, want := range fieldVectors {
		expect(t, digits, leaves(extended(digits).Tree().Roots[0].Children[1:]...), want)
		checkCommunity(t, extended(digits))
	}
}

func TestEveryDecodedTypeHasAVector(t *testing.T) {
	typeOf := func(c dissect.Community) string { return fmt.Sprint(c.Kind, c.Bytes[0], c.Name()) }
	covered := map[string]bool{}
	for _, vectors := range []map[string]string{extendedVectors, fieldVectors} {
		for digits := range vectors {
			covered[typeOf(extended(digits))] = true
		}
	}
	for c := range dissect.KnownCommunities() {
		checkCommunity(t, c)
		if c.Kind != dissect.Standard && !covered[typeOf(c)] && valuesNamed(c.Tree(), "bgp.ext_com.value_raw") == "" {
			t.Errorf("%s (%s %x) has no vector", c.Name(), c.Kind, c.Bytes[:2])
		}
	}
}

func TestTypeOctet(t *testing.T) {
	for octet, want := range map[string]string{
		"00": "Two-octet AS specific: I=first come first served; T=transitive; Structure=0",
		"43": "Non-transitive opaque: I=first come first served; T=non-transitive; Structure=3",
		"80": "Generic: I=set, yet first come first served (RFC 9184); T=transitive; Structure=0",
		"3f": "unassigned, first come first served: I=first come first served; T=transitive; Structure=63",
		"7f": "unassigned, first come first served: I=first come first served; T=non-transitive; Structure=63",
		"83": "experimental use: I=standards action or experimental; T=transitive; Structure=3",
		"8f": "experimental use: I=standards action or experimental; T=transitive; Structure=15",
		"90": "unassigned, standards action: I=standards action or experimental; T=transitive; Structure=16",
		"c0": "experimental use: I=standards action or experimental; T=non-transitive; Structure=0",
		"d0": "unassigned, standards action: I=standards action or experimental; T=non-transitive; Structure=16",
	} {
		c := extended(octet + "00000000000000")
		n := c.Tree().Roots[0].Children[0]
		expect(t, octet, n.Text()+": "+leaves(n), want)
		expect(t, "stops at the AS, "+octet, c.Scope() == dissect.StopsAtAS, strings.Contains(want, "T=non-transitive"))
	}
}

func TestRTDerivedOnlyUnderTheTypesThatHaveIt(t *testing.T) {
	derived := map[int]string{
		0x00: "rt:49152:33620068", 0x01: "rt:192.0.2.1:100", 0x02: "rt:3221225985L:100",
		0x06: "rt:es-import:c0:00:02:01:00:64", 0x43: "rt:opaque:0xc00002010064",
	}
	for octet := range 256 {
		c := extended(fmt.Sprintf("%02x15 c0000201 0064", octet))
		want, isDerived := derived[octet]
		expect(t, c.String()+" is RT-derived", c.Name() == "RT-derived", isDerived)
		expect(t, "reading of "+c.String(), strings.TrimPrefix(c.Reading(), "derived from "), want)
	}
	for _, digits := range []string{"0a15 000000000064", "4a15 000000000064"} {
		expect(t, digits, extended(digits).Name(), "RT-derived (requested, not assigned)")
	}
	expect(t, "IPv6", extended("0015"+ipv6Address+"0064").Reading(), "derived from rt:[2001:db8::1]:100")
	expect(t, "non-transitive IPv6", extended("4015"+ipv6Address+"0064").Reading(), "")
}

func TestValuesThatTextWouldChangeArePrintedInHex(t *testing.T) {
	for _, digits := range []string{"4002fbf000000064", "4004fbf07fc00000", "4004fbf00001e848", "4004fbf080000000", "030c000000010008"} {
		expect(t, digits, extended(digits).String(), "0x"+digits)
	}
}
