package dissect_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"commscope/dissect"
)

const (
	ipv4Labelled = "0001 04"
	ipv4VPN      = "0001 80"
	constraint   = "0001 84"
	ipv4Flow     = "0001 85"
	ipv6Flow     = "0002 85"
	vpls         = "0019 41"
	ipv4MVPN     = "0001 05"
	ipv6MVPN     = "0002 05"
	ipv4Policy   = "0001 49"
	ipv6Policy   = "0002 49"
	linkState    = "4004 47"
	evpn         = "0019 46"

	ipv4Hop = "c0000201"
	zeroRD  = "0000000000000000"
	host    = "30 020000000001"

	ipv4Source = "20 c000020a"
	ipv4Group  = "20 e8000001"
	ipv6Group  = "80 ff3e0000 00000000 00000000 80000001"
	originator = "20 c0000201"
	mldpTree   = "06 0001 04 c0000201 0007 01 0004 00000009"

	isisInstance = "02 0000000000000000"
	ospfInstance = "03 0000000000000001"
)

// linkTLV returns a TLV of BGP-LS, or a whole route.
func linkTLV(kind int, value string) string { return fmt.Sprintf(" %04x %s", kind, len16(value)) }

var (
	selectiveRoute = "03" + len8(rd+ipv4Source+ipv4Group+ipv4Hop)
	isisNode       = linkTLV(256, linkTLV(512, "0000fbf0")+linkTLV(513, "00000007")+linkTLV(515, "192000002001"))
	ospfNode       = linkTLV(256, linkTLV(514, "00000001")+linkTLV(515, ipv4Hop))
)

var routeCases = []struct{ family, hop, route, name, text, prefix string }{
	{"0001 01", ipv6Address, "17 cb0071", "IPv4 unicast", "203.0.112.0/23", "203.0.112.0/23"},
	{"0001 02", ipv4Hop, "00", "IPv4 multicast", "0.0.0.0/0", "0.0.0.0/0"},
	{"0002 01", ipv6Address + linkLocal, "20 20010db8", "IPv6 unicast", "2001:db8::/32", "2001:db8::/32"},
	{"0002 02", ipv6Address, "80" + ipv6Address, "IPv6 multicast", "2001:db8::1/128", "2001:db8::1/128"},
	{ipv4Labelled, ipv4Hop, "30 000641 cb0071", "IPv4 labelled unicast", "203.0.113.0/24", "203.0.113.0/24"},
	{ipv4Labelled, ipv4Hop, "48 000640 000c81 cb0071", "IPv4 labelled unicast", "203.0.113.0/24", "203.0.113.0/24"},
	{ipv4Labelled, ipv4Hop, "30 000640 c00002", "IPv4 labelled unicast", "192.0.2.0/24", "192.0.2.0/24"},
	{"0002 04", ipv6Address, "38 000021 20010db8", "IPv6 labelled unicast", "2001:db8::/32", "2001:db8::/32"},
	{ipv4VPN, zeroRD + ipv4Hop, "70 000641" + rd + "cb0071", "IPv4 VPN", "rd:64496:1 203.0.113.0/24", "203.0.113.0/24"},
	{ipv4VPN, zeroRD + ipv6Address, "58 000641 0001 c0000201 0007", "IPv4 VPN", "rd:192.0.2.1:7 0.0.0.0/0", "0.0.0.0/0"},
	{"0002 80", zeroRD + ipv6Address + zeroRD + linkLocal, "78 000641 0002 00010004 0007 20010db8", "IPv6 VPN", "rd:65540L:7 2001:db8::/32", "2001:db8::/32"},
	{"0001 81", zeroRD + ipv4Hop, "58" + rd + "cb0071", "IPv4 VPN multicast", "rd:64496:1 203.0.113.0/24", "203.0.113.0/24"},

	{constraint, ipv4Hop, "00", "IPv4 RT constraint", "rt:*", ""},
	{constraint, ipv4Hop, "20 0000fbf0", "IPv4 RT constraint", "AS 64496", ""},
	{constraint, ipv4Hop, "40 0000fbf0 0002fbf0", "IPv4 RT constraint", "AS 64496 0x0002fbf0/32", ""},
	{constraint, ipv4Hop, "5c 0000fbf0 0002fbf000000060", "IPv4 RT constraint", "AS 64496 0x0002fbf000000060/60", ""},
	{constraint, ipv6Address, "60 0000fbf0 0002fbf000000064", "IPv4 RT constraint", "AS 64496 rt:64496:100", ""},
	{vpls, ipv4Hop, "0011" + rd + "0005 0001 0008 000641", "L2VPN VPLS", "rd:64496:1 ve 5 offset 1", ""},
	{vpls, ipv4Hop, "000c" + rd + ipv4Hop, "L2VPN VPLS", "rd:64496:1 192.0.2.1", ""},

	{evpn, ipv4Hop, "01" + len8(rd+esi+"00000007 000641"), "L2VPN EVPN", "Ethernet A-D rd:64496:1 esi:00112233445566778899 tag 7", ""},
	{evpn, ipv4Hop, "02" + len8(rd+esi+"00000000"+host+"00 002774"), "L2VPN EVPN", "MAC/IP rd:64496:1 tag 0 02:00:00:00:00:01", ""},
	{evpn, ipv6Address, "02" + len8(rd+esi+"00000000"+host+"20 c000020a 002774 00c350"), "L2VPN EVPN", "MAC/IP rd:64496:1 tag 0 02:00:00:00:00:01 192.0.2.10", "192.0.2.10/32"},
	{evpn, ipv4Hop, "03" + len8(rd+"00000000 80"+ipv6Address), "L2VPN EVPN", "Inclusive Multicast rd:64496:1 tag 0 2001:db8::1", ""},
	{evpn, ipv4Hop, "04" + len8(rd+esi+"20"+ipv4Hop), "L2VPN EVPN", "Ethernet Segment rd:64496:1 esi:00112233445566778899 192.0.2.1", ""},
	{evpn, ipv4Hop, "05" + len8(rd+esi+"00000000 18 cb007100 00000000 00c350"), "L2VPN EVPN", "IP Prefix rd:64496:1 tag 0 203.0.113.0/24", "203.0.113.0/24"},
	{evpn, ipv4Hop, "05" + len8(rd+esi+"00000000 80"+ipv6Address+linkLocal+"00c350"), "L2VPN EVPN", "IP Prefix rd:64496:1 tag 0 2001:db8::1/128", "2001:db8::1/128"},
	{evpn, ipv4Hop, "01" + len8(rd+"01 020000000001 0007 00 00000007 000641"), "L2VPN EVPN", "Ethernet A-D rd:64496:1 esi:01020000000001000700 tag 7", ""},
	{evpn, ipv4Hop, "04" + len8(rd+"02 020000000001 8000 00"+originator), "L2VPN EVPN", "Ethernet Segment rd:64496:1 esi:02020000000001800000 192.0.2.1", ""},
	{evpn, ipv4Hop, "04" + len8(rd+"03 020000000001 000007"+originator), "L2VPN EVPN", "Ethernet Segment rd:64496:1 esi:03020000000001000007 192.0.2.1", ""},
	{evpn, ipv4Hop, "04" + len8(rd+"04 c0000201 00000007 00"+originator), "L2VPN EVPN", "Ethernet Segment rd:64496:1 esi:04c00002010000000700 192.0.2.1", ""},
	{evpn, ipv4Hop, "04" + len8(rd+"05 0000fbf0 00000007 00"+originator), "L2VPN EVPN", "Ethernet Segment rd:64496:1 esi:050000fbf00000000700 192.0.2.1", ""},
	{evpn, ipv4Hop, "06" + len8(rd+"00000007 00"+ipv4Group+originator+"02"), "L2VPN EVPN", "Selective Multicast rd:64496:1 tag 7 (*,232.0.0.1) 192.0.2.1", ""},
	{evpn, ipv4Hop, "06" + len8(rd+"00000007 80"+ipv6Address+ipv6Group+"80"+linkLocal+"0a"), "L2VPN EVPN", "Selective Multicast rd:64496:1 tag 7 (2001:db8::1,ff3e::8000:1) fe80::1", ""},
	{evpn, ipv4Hop, "07" + len8(rd+esi+"00000007"+ipv4Source+ipv4Group+originator+"0c"), "L2VPN EVPN",
		"Membership Report Synch rd:64496:1 esi:00112233445566778899 tag 7 (192.0.2.10,232.0.0.1) 192.0.2.1", ""},
	{evpn, ipv4Hop, "08" + len8(rd+esi+"00000007"+ipv4Source+ipv4Group+originator+"00000000 19 04"), "L2VPN EVPN",
		"Leave Synch rd:64496:1 esi:00112233445566778899 tag 7 (192.0.2.10,232.0.0.1) 192.0.2.1", ""},
	{evpn, ipv4Hop, "09" + len8(rd+"00000007 0009fbf000000000"), "L2VPN EVPN", "Per-Region I-PMSI A-D rd:64496:1 tag 7 region source-as:64496", ""},
	{evpn, ipv4Hop, "0a" + len8(rd+"00000007"+ipv4Source+ipv4Group+originator), "L2VPN EVPN", "S-PMSI A-D rd:64496:1 tag 7 (192.0.2.10,232.0.0.1) 192.0.2.1", ""},
	{evpn, ipv4Hop, "0b" + len8("03"+len8(rd+"00000007"+originator)+"20 c0000202"), "L2VPN EVPN", "Leaf A-D [Inclusive Multicast rd:64496:1 tag 7 192.0.2.1] 192.0.2.2", ""},
	{evpn, ipv4Hop, "63 02 abcd", "L2VPN EVPN", "99 abcd", ""},

	// The examples of RFC 8955 section 4.3 and RFC 8956 section 3.8.
	{ipv4Flow, "", "0b 0118c00002 038106 048119", "IPv4 FlowSpec", "dst 192.0.2.0/24 proto ==6 port ==25", "192.0.2.0/24"},
	{ipv4Flow, "", "12 0118c00002 0218cb0071 04 0389 458b 911f90", "IPv4 FlowSpec", "dst 192.0.2.0/24 src 203.0.113.0/24 port >=137&<=139|==8080", "192.0.2.0/24"},
	{ipv4Flow, "", "09 0120c0000201 0c8005", "IPv4 FlowSpec", "dst 192.0.2.1/32 fragment any:0x05", "192.0.2.1/32"},
	{ipv6Flow, "", "12 01200020010db8 026840123456789a 038106", "IPv6 FlowSpec", "dst 2001:db8::/32 src 0x123456789a/64-104 proto ==6", "2001:db8::/32"},
	{ipv6Flow, "", "0f 01200020010db8 0268412468acf134", "IPv6 FlowSpec", "dst 2001:db8::/32 src 0x2468acf134/65-104", "2001:db8::/32"},
	{ipv4Flow, "", "09 098112 0b812e 0c8102", "IPv4 FlowSpec", "tcp-flags all:0x12 dscp ==46 fragment all:0x02", ""},
	{ipv4Flow, "", "f003 038111", "IPv4 FlowSpec", "proto ==17", ""},
	{ipv4Flow, "", "06 038111 63abcd", "IPv4 FlowSpec", "proto ==17 99 abcd", ""},
	{"0001 86", "", len8(rd + "098302"), "IPv4 VPN FlowSpec", "rd:64496:1 tcp-flags !all:0x02", ""},

	{ipv4MVPN, ipv4Hop, "01" + len8(rd+ipv4Hop), "IPv4 MCAST-VPN", "Intra-AS I-PMSI A-D rd:64496:1 192.0.2.1", ""},
	{ipv6MVPN, ipv6Address, "01" + len8(rd+ipv6Address), "IPv6 MCAST-VPN", "Intra-AS I-PMSI A-D rd:64496:1 2001:db8::1", ""},
	{ipv4MVPN, ipv4Hop, "02" + len8(rd+"0000fbf4"), "IPv4 MCAST-VPN", "Inter-AS I-PMSI A-D rd:64496:1 AS 64500", ""},
	{ipv4MVPN, ipv4Hop, selectiveRoute, "IPv4 MCAST-VPN", "S-PMSI A-D rd:64496:1 (192.0.2.10,232.0.0.1) 192.0.2.1", ""},
	{ipv4MVPN, ipv4Hop, "03" + len8(rd+"00 00"+ipv4Hop), "IPv4 MCAST-VPN", "S-PMSI A-D rd:64496:1 (*,*) 192.0.2.1", ""},
	{ipv4MVPN, ipv4Hop, "03" + len8(rd+"00 0800"+ipv4Hop), "IPv4 MCAST-VPN", "S-PMSI A-D rd:64496:1 (*,00) 192.0.2.1", ""},
	// The provider's addresses need not be of the customer's family (RFC 6515).
	{ipv6MVPN, ipv4Hop, "03" + len8(rd+"80"+ipv6Address+ipv6Group+ipv4Hop), "IPv6 MCAST-VPN", "S-PMSI A-D rd:64496:1 (2001:db8::1,ff3e::8000:1) 192.0.2.1", ""},
	{ipv4MVPN, ipv4Hop, "04" + len8(selectiveRoute+"c0000202"), "IPv4 MCAST-VPN", "Leaf A-D [S-PMSI A-D rd:64496:1 (192.0.2.10,232.0.0.1) 192.0.2.1] 192.0.2.2", ""},
	{ipv4MVPN, ipv4Hop, "04" + len8("0402 abcd c0000202"), "IPv4 MCAST-VPN", "Leaf A-D [Leaf A-D abcd] 192.0.2.2", ""},
	{ipv4MVPN, ipv4Hop, "04" + len8(zeroRD+"00 00"+ipv4Hop+ipv4Hop), "IPv4 MCAST-VPN", "Leaf A-D 00000000000000000000c0000201c0000201", ""},
	{ipv4MVPN, ipv4Hop, "05" + len8(rd+ipv4Source+ipv4Group), "IPv4 MCAST-VPN", "Source Active A-D rd:64496:1 (192.0.2.10,232.0.0.1)", ""},
	{ipv4MVPN, ipv4Hop, "06" + len8(rd+"0000fbf4"+ipv4Source+"20 ef000001"), "IPv4 MCAST-VPN", "Shared Tree Join rd:64496:1 AS 64500 (192.0.2.10,239.0.0.1)", ""},
	{ipv6MVPN, ipv6Address, "07" + len8(rd+"0000fbf4 80"+ipv6Address+ipv6Group), "IPv6 MCAST-VPN", "Source Tree Join rd:64496:1 AS 64500 (2001:db8::1,ff3e::8000:1)", ""},
	{ipv4MVPN, ipv4Hop, "43" + len8(rd+mldpTree+"c0000202"), "IPv4 MCAST-VPN", "mLDP S-PMSI A-D rd:64496:1 P2MP root 192.0.2.1 tree 9 192.0.2.2", ""},
	{ipv4MVPN, ipv4Hop, "47" + len8(rd+"0000fbf4"+mldpTree), "IPv4 MCAST-VPN", "mLDP Source Tree Join rd:64496:1 AS 64500 P2MP root 192.0.2.1 tree 9", ""},
	{ipv4MVPN, ipv4Hop, "20 02 abcd", "IPv4 MCAST-VPN", "32 abcd", ""},

	{ipv4Policy, ipv4Hop, "60 00000002 00000064 c0000209", "IPv4 SR Policy", "distinguisher 2 color 100 192.0.2.9", ""},
	{ipv6Policy, ipv4Hop, "c0 00000002 00000064" + ipv6Address, "IPv6 SR Policy", "distinguisher 2 color 100 2001:db8::1", ""},

	{linkState, ipv4Hop, linkTLV(1, isisInstance+isisNode), "BGP-LS", "Node IS-IS L2 instance 0 [AS 64496 domain 7 1920.0000.2001]", ""},
	{linkState, ipv4Hop, linkTLV(2, isisInstance+isisNode+linkTLV(257, linkTLV(515, "19200000200203"))+linkTLV(261, ipv6Address)+linkTLV(262, linkLocal)+linkTLV(263, "0002")), "BGP-LS",
		"Link IS-IS L2 instance 0 [AS 64496 domain 7 1920.0000.2001] to [1920.0000.2002.03] 2001:db8::1 fe80::1 topology 2", ""},
	{linkState, ipv4Hop, linkTLV(2, ospfInstance+ospfNode+linkTLV(257, linkTLV(515, "c0000202 c6336402"))+linkTLV(258, "00000005 00000006")+linkTLV(259, "c6336401")+linkTLV(260, "c6336402")), "BGP-LS",
		"Link OSPFv2 instance 1 [area 0.0.0.1 192.0.2.1] to [192.0.2.2-198.51.100.2] local 5 remote 6 198.51.100.1 198.51.100.2", ""},
	{linkState, ipv4Hop, linkTLV(1, "07 0000000000000000"+linkTLV(256, linkTLV(516, ipv4Hop)+linkTLV(517, "0000fde9"))), "BGP-LS", "Node BGP instance 0 [192.0.2.1 member AS 65001]", ""},
	{linkState, ipv4Hop, linkTLV(3, ospfInstance+ospfNode+linkTLV(264, "01")+linkTLV(265, prefix)), "BGP-LS",
		"IPv4 Prefix OSPFv2 instance 1 [area 0.0.0.1 192.0.2.1] intra-area 203.0.113.0/24", "203.0.113.0/24"},
	{linkState, ipv6Address, linkTLV(4, isisInstance+isisNode+linkTLV(265, "20 20010db8")), "BGP-LS",
		"IPv6 Prefix IS-IS L2 instance 0 [AS 64496 domain 7 1920.0000.2001] 2001:db8::/32", "2001:db8::/32"},
	{linkState, ipv4Hop, linkTLV(6, ospfInstance+ospfNode+linkTLV(518, ipv6Address)), "BGP-LS", "SRv6 SID OSPFv2 instance 1 [area 0.0.0.1 192.0.2.1] 2001:db8::1", ""},
	{linkState, ipv4Hop, linkTLV(3, ospfInstance+linkTLV(259, "c000")+linkTLV(265, "21 cb00710000")+linkTLV(999, "ab")+linkTLV(1026, "22")), "BGP-LS", "IPv4 Prefix OSPFv2 instance 1 c000 21cb00710000 ab 22", ""},
	{linkState, ipv4Hop, linkTLV(99, "abcd"), "BGP-LS", "99 abcd", ""},
	{"4004 48", zeroRD + ipv4Hop, linkTLV(1, rd+ospfInstance+ospfNode), "BGP-LS-VPN", "Node rd:64496:1 OSPFv2 instance 1 [area 0.0.0.1 192.0.2.1]", ""},

	{"0001 55", ipv4Hop, "0001 0002 abcd", "IPv4 MUP", "IPv4 MUP (6 bytes)", ""},
	{"0063 01", "", "ff", "AFI 99 unicast", "AFI 99 unicast (1 byte)", ""},
}

func TestRoutesOfEveryFamily(t *testing.T) {
	for _, c := range routeCases {
		t.Run(c.text, func(t *testing.T) {
			announced := dissectClean(t, reach(c.family, c.hop, c.route), dissect.Options{})
			withdrawn := dissectClean(t, unreach(c.family, c.route), dissect.Options{})
			if len(announced.Routes) != 1 || len(withdrawn.Routes) != 1 {
				t.Fatalf("%d routes announced and %d withdrawn", len(announced.Routes), len(withdrawn.Routes))
			}
			r := announced.Routes[0]
			expect(t, "family", r.Family.String(), c.name)
			expect(t, "text", announced.RouteText(r), c.text)
			expect(t, "announced", [2]int{announced.Announced, withdrawn.Announced}, [2]int{1, 0})
			expect(t, "key when withdrawn", keyOf(withdrawn), keyOf(announced))
			if p, ok := announced.Prefix(r); ok || c.prefix != "" {
				expect(t, "prefix", p.String(), c.prefix)
			}
			if r.Family.Set() != 0 {
				expect(t, "families", fmt.Sprint(slices.Collect(announced.Families.All())), "["+c.name+"]")
				withID := dissectClean(t, reach(c.family, c.hop, "00000007"+c.route), dissect.Options{AddPath: r.Family.Set()})
				expect(t, "path ID", withID.Routes[0].PathID, 7)
				expect(t, "key with a path ID", keyOf(withID), keyOf(announced))
			}
		})
	}
}

func TestDistinguisherAndMACAreThoseInTheText(t *testing.T) {
	distinguishers := map[string]string{"rd:64496:1": rd, "rd:192.0.2.1:7": "0001 c0000201 0007", "rd:65540L:7": "0002 00010004 0007"}
	for _, c := range routeCases {
		tree := dissectHex(reach(c.family, c.hop, c.route))
		r := tree.Routes[0]
		var wantRD, gotRD, wantMAC, gotMAC []byte
		for word := range strings.FieldsSeq(c.text) {
			if digits, ok := distinguishers[word]; ok {
				wantRD = unhex(digits)
			}
		}
		if strings.HasPrefix(c.text, "MAC/IP") {
			wantMAC = unhex(host)[1:]
		}
		if value, ok := tree.Distinguisher(r); ok {
			gotRD = value[:]
		}
		if value, ok := tree.MAC(r); ok {
			gotMAC = value[:]
		}
		expect(t, c.text, fmt.Sprintf("%x %x", gotRD, gotMAC), fmt.Sprintf("%x %x", wantRD, wantMAC))
		allocations := testing.AllocsPerRun(1, func() {
			tree.Distinguisher(r)
			tree.MAC(r)
		})
		expect(t, "allocations", allocations, 0)
	}
}

func keyOf(tree *dissect.Tree) string {
	return fmt.Sprintf("%x", tree.AppendRouteKey(nil, tree.Routes[0]))
}

func TestRouteKeys(t *testing.T) {
	macIP := func(segment, tag, address, labels string) string {
		return "02" + len8(rd+segment+tag+host+address+labels)
	}
	otherESI := strings.Repeat("00", 10)
	for _, c := range []struct {
		name, family, first, second string
		same                        bool
	}{
		{"trailing bits", "0001 01", "17 cb0071", "17 cb0070", true},
		{"prefix length", "0001 01", "17 cb0070", "18 cb0070", false},
		{"label", ipv4Labelled, "30 000641 cb0071", "30 000c81 cb0071", true},
		{"Compatibility 800000", ipv4VPN, "70 000641" + rd + "cb0071", "70 800000" + rd + "cb0071", true},
		{"Compatibility 000000", ipv4Labelled, "30 000641 cb0071", "30 000000 cb0071", true},
		{"Compatibility of any value", ipv4Labelled, "30 000641 cb0071", "30 123450 cb0071", true},
		{"route distinguisher", ipv4VPN, "70 000641" + rd + "cb0071", "70 000641" + zeroRD + "cb0071", false},
		{"MAC/IP segment and labels", evpn, macIP(esi, "00000000", "00", "000641"), macIP(otherESI, "00000000", "00", "000000 000001"), true},
		{"MAC/IP tag", evpn, macIP(esi, "00000000", "00", "000641"), macIP(esi, "00000001", "00", "000641"), false},
		{"MAC/IP address", evpn, macIP(esi, "00000000", "00", "000641"), macIP(esi, "00000000", "20c000020a", "000641"), false},
		{"A-D segment", evpn, "0119" + rd + esi + "00000000 000641", "0119" + rd + otherESI + "00000000 000641", false},
		{"IP Prefix gateway", evpn, "0522" + rd + esi + "00000000 18 cb007100 00000000 000641", "0522" + rd + otherESI + "00000000 18 cb007100 c0000201 000000", true},
		{"VPLS label block", vpls, "0011" + rd + "0005 0001 0008 000641", "0011" + rd + "0005 0001 0010 000c81", true},
		{"FlowSpec value", ipv4Flow, "08 0118c00002 038106", "08 0118c00002 038111", false},
		{"route target", constraint, "60 0000fbf0 0002fbf000000064", "60 0000fbf0 0002fbf000000065", false},
		{"VPLS length in bits", vpls, "000c" + rd + ipv4Hop, "60" + rd + ipv4Hop, true},
		{"IGMP version", evpn, "06" + len8(rd+"00000007 00"+ipv4Group+originator+"02"), "06" + len8(rd+"00000007 00"+ipv4Group+originator), true},
		{"member's router", evpn, "06" + len8(rd+"00000007 00"+ipv4Group+originator+"02"), "06" + len8(rd+"00000007 00"+ipv4Group+"20 c0000202 02"), false},
		{"report's segment", evpn, "07" + len8(rd+esi+"00000007 00 00"+originator+"02"), "07" + len8(rd+otherESI+"00000007 00 00"+originator+"02"), false},
		{"response time", evpn, "08" + len8(rd+esi+"00000007 00 00"+originator+"00000000 19 04"), "08" + len8(rd+esi+"00000007 00 00"+originator+"00000001 0a 02"), true},
		{"which end is the wildcard", ipv4MVPN, "05" + len8(rd+"00"+ipv4Group), "05" + len8(rd+ipv4Group+"00"), false},
		{"kind of join", ipv4MVPN, "06" + len8(rd+"0000fbf4"+ipv4Source+ipv4Group), "07" + len8(rd+"0000fbf4"+ipv4Source+ipv4Group), false},
		{"leaf", ipv4MVPN, "04" + len8(selectiveRoute+"c0000202"), "04" + len8(selectiveRoute+"c0000203"), false},
		{"candidate path", ipv4Policy, "60 00000002 00000064 c0000209", "60 00000003 00000064 c0000209", false},
		{"topology instance", linkState, linkTLV(1, isisInstance+isisNode), linkTLV(1, "02 0000000000000001"+isisNode), false},
		{"undecoded family", "0001 55", "0001 0002 abcd", "0001 0002 abce", false},
	} {
		first, second := dissectHex(unreach(c.family, c.first)), dissectHex(unreach(c.family, c.second))
		expect(t, c.name+" makes the same route", keyOf(first) == keyOf(second), c.same)
	}
	plain, multiprotocol := dissectHex(announce("")), dissectHex(unreach("0001 01", prefix))
	expect(t, "IPv4 in either place", keyOf(plain), keyOf(multiprotocol))
	expect(t, "appends", bytes.HasPrefix(plain.AppendRouteKey([]byte("x"), plain.Routes[0]), []byte("x")), true)
}

func TestDifferentRoutesHaveDifferentKeys(t *testing.T) {
	texts := map[string]string{}
	for _, c := range routeCases {
		key := keyOf(dissectHex(unreach(c.family, c.route)))
		if other, taken := texts[key]; taken {
			expect(t, "the route with key "+key, c.text, other)
		}
		texts[key] = c.text
	}
}

func TestAllDecodedFamiliesButBGPLSAreFollowed(t *testing.T) {
	for _, c := range routeCases {
		family := dissectHex(unreach(c.family, c.route)).Routes[0].Family
		expect(t, c.name, family.Followed(), family.Set() != 0 && !strings.HasPrefix(c.name, "BGP-LS"))
	}
}

func TestVPLSLengthInBitsIsShownAndNamed(t *testing.T) {
	tree := dissectHex(reach(vpls, ipv4Hop, "60"+rd+ipv4Hop+"88"+rd+"0005 0001 0008 000641"))
	expect(t, "routes", valuesNamed(tree, "bgp.route"), "rd:64496:1 192.0.2.1, rd:64496:1 ve 5 offset 1")
	expect(t, "length", nodesNamed(tree, "bgp.vplsad.length_in_bits")[0].Text(), "96 bits (a one-byte length, not the two bytes of RFC 4761)")
	expect(t, "findings", len(tree.Findings), 1)
	expect(t, "action", tree.Action(), 0)
}

func TestABadRouteWithASoundLengthIsSteppedOver(t *testing.T) {
	const good, bad = "60 00000002 00000064 c0000209", "08 00"
	for routes, want := range map[string][2]int{bad + good: {1, 1}, bad + good + bad + good + bad: {1, 2}} {
		tree := dissectHex(reach(ipv4Policy, ipv4Hop, routes))
		expect(t, "routes and findings of "+routes, [2]int{len(tree.Routes), len(tree.Findings)}, want)
		expect(t, "misfit", tree.Misfit.AddPath, dissect.Impossible)
	}
}

func TestRouteFieldsMeanWhatTheyDoInWireshark(t *testing.T) {
	labelled := dissectHex(reach(ipv4Labelled, ipv4Hop, "48 000640 000c81 cb0071"))
	expect(t, "label as a number", nodesNamed(labelled, "bgp.label_stack")[1].Value, 200)
	expect(t, "bottom of stack", valuesNamed(labelled, "bgp.update.path_attribute.mpls_bottom_stack"), "no, yes")

	hosts := dissectHex(reach(evpn, ipv4Hop, "03"+len8(rd+"00000000 20 c000020a")+"03"+len8(rd+"00000000 80"+ipv6Address)))
	expect(t, "IPv4", valuesNamed(hosts, "bgp.evpn.nlri.ip.addr"), "192.0.2.10")
	expect(t, "IPv6", valuesNamed(hosts, "bgp.evpn.nlri.ipv6.addr"), "2001:db8::1")
	expect(t, "next hop", valuesNamed(hosts, "bgp.update.path_attribute.mp_reach_nlri.next_hop"), "192.0.2.1")

	expect(t, "16-bit values", valuesNamed(dissectHex(reach(ipv4Flow, "", "06 04 0119 911f90")), "bgp.flowspec_nlri.dec_val_16"), "8080")

	both := dissectHex(reach("0002 80", zeroRD+ipv6Address+zeroRD+linkLocal, ""))
	expect(t, "link-local", valuesNamed(both, "bgp.update.path_attribute.mp_reach_nlri.next_hop.ipv6.link_local"), "fe80::1")
}

func TestEndOfRIB(t *testing.T) {
	for digits, want := range map[string]dissect.Family{
		update("", "", ""):                     dissect.IPv4Unicast,
		unreach("0002 01", ""):                 dissect.IPv6Unicast,
		unreach("0002 01", "00"):               0,
		update(prefix, "", ""):                 0,
		update(prefix, "800f03 000201", ""):    0,
		update("", "800f03 000201"+origin, ""): 0,
	} {
		expect(t, digits, dissectClean(t, digits, dissect.Options{}).EndOfRIB, want)
	}
}

const (
	badRoute     = "malformed.nlri session-reset: "
	skippedRoute = "malformed.nlri treat-as-withdraw: "
)

var routeFaults = []faultCase{
	{"/33", update("", mandatory, "[21] cb00710000"), badRoute + "An IPv4 unicast route has a prefix length of 33; it must be 0 to 32"},
	{"cut", update("", mandatory, prefix+"[18 cb00]"), badRoute + "An IPv4 unicast route needs 4 bytes, but only 3 bytes are left"},
	{"withdrawn cut", update("[18 cb]", "", ""), badRoute + "An IPv4 unicast route needs 4 bytes, but only 2 bytes are left"},
	{"/129", unreach("0002 01", "[81]"+ipv6Address+"00"), badRoute + "An IPv6 unicast route has a prefix length of 129; it must be 0 to 128"},
	{"no room for a label", unreach(ipv4Labelled, "[10] 0006"), badRoute + "An IPv4 labelled unicast route is 16 bits, too short for the fields before its prefix"},
	{"no room for an RD", unreach(ipv4VPN, "[30] 000641 cb0071"), badRoute + "An IPv4 VPN route is 48 bits, too short for the fields before its prefix"},
	{"RT constraint", unreach(constraint, "[10] 0000"), badRoute + "An RT constraint route is 16 bits; it must be 0, or 32 to 96"},
	{"VPLS", unreach(vpls, "[0009"+rd+"00]"), badRoute + "The fields of this L2VPN VPLS route do not add up to its 11 bytes"},
	{"EVPN size", unreach(evpn, "[01 08"+rd+"]"), badRoute + "The fields of this L2VPN EVPN route do not add up to its 10 bytes"},
	{"EVPN address", unreach(evpn, "03"+len8(rd+"00000000 [18] c00002")), badRoute + "An EVPN route has an IP address of 24 bits; it must be 32 or 128"},
	{"EVPN prefix size", unreach(evpn, "05 [08]"+rd), badRoute + "An EVPN IP Prefix route is 8 bytes; it must be 34 or 58"},
	{"EVPN /33", unreach(evpn, "0522"+rd+esi+"00000000 [21] cb007100 00000000 000000"), badRoute + "An EVPN route has a prefix length of 33; it must be 0 to 32"},
	{"FlowSpec order", unreach(ipv4Flow, "06 048119 [03] 8106"), badRoute + "FlowSpec component 3 follows component 4; types must ascend"},
	{"FlowSpec empty", unreach(ipv4Flow, "[00]"), badRoute + "A FlowSpec rule has no components; it must have at least one"},
	{"FlowSpec type 0", unreach(ipv4Flow, "01 [00]"), badRoute + "A FlowSpec rule has a component of the reserved type 0"},
	{"FlowSpec without an end", unreach(ipv4Flow, "[03 030106]"), badRoute + "The fields of this IPv4 FlowSpec route do not add up to its 4 bytes"},
	{"FlowSpec offset", unreach(ipv6Flow, "03 0110 [20]"), badRoute + "A FlowSpec prefix has length 16 and offset 32, which no address has"},
	{"FlowSpec whole prefix", unreach(ipv6Flow, len8("01 80 40 ["+ipv6Address+"] 038106")),
		badRoute + "A FlowSpec prefix of length 128 and offset 64 is sent whole, in 16 bytes; the bits before the offset must be left out, which leaves 8"},
	{"FlowSpec whole prefix that ends like an unknown component", unreach(ipv6Flow, len8("02 20 08 [20010db8] 038106")),
		badRoute + "A FlowSpec prefix of length 32 and offset 8 is sent whole, in 4 bytes; the bits before the offset must be left out, which leaves 3"},
	{"VPLS length in bits", unreach(vpls, "[60]"+rd+ipv4Hop),
		"route.unusual-encoding: A VPLS route has a one-byte length in bits, which only some routers read; the RFC has two bytes that count bytes"},
	{"EVPN originator", unreach(evpn, "06"+len8(rd+"00000007 00 00 [18] c00002 02")), badRoute + "An EVPN route has an IP address of 24 bits; it must be 32 or 128"},
	{"EVPN leaf's key", unreach(evpn, "[0b 07 0320 20c0000202]"), badRoute + "The fields of this L2VPN EVPN route do not add up to its 9 bytes"},
	{"MCAST-VPN originator", unreach(ipv4MVPN, "[01 0b"+rd+"c00002]"), badRoute + "The fields of this IPv4 MCAST-VPN route do not add up to its 13 bytes"},
	{"MCAST-VPN group", unreach(ipv4MVPN, "[05 0c"+rd+"00 20 e800]"), badRoute + "The fields of this IPv4 MCAST-VPN route do not add up to its 14 bytes"},
	{"SR Policy size", reach(ipv6Policy, ipv4Hop, "[60] 00000002 00000064 c0000209"), skippedRoute + "An IPv6 SR Policy route is 96 bits; it must be 192"},
	{"SR Policy cut", reach(ipv4Policy, ipv4Hop, "[60 00000002]"), badRoute + "An IPv4 SR Policy route needs 13 bytes, but only 5 bytes are left"},
	{"BGP-LS descriptor", reach(linkState, ipv4Hop, linkTLV(1, isisInstance+linkTLV(256, "0200 [0005] 0000fbf0"))), skippedRoute + "AS of type 512 claims 5 bytes, but only 4 bytes are left; a length of 4 fits"},
	{"BGP-LS without a protocol", reach(linkState, ipv4Hop, "[0001 0002 abcd]"), skippedRoute + "The fields of this BGP-LS route do not add up to its 6 bytes"},
	{"BGP-LS cut", reach(linkState, ipv4Hop, "[0001 0003 abcd]"), badRoute + "A BGP-LS route needs 7 bytes, but only 6 bytes are left"},
}

func TestMalformedRoutes(t *testing.T) { checkFaults(t, dissect.Options{}, routeFaults) }
