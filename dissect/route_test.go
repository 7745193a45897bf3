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
	evpn         = "0019 46"

	ipv4Hop = "c0000201"
	zeroRD  = "0000000000000000"
	host    = "30 020000000001"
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
	{evpn, ipv4Hop, "63 02 abcd", "L2VPN EVPN", "99 abcd", ""},

	// The examples of RFC 8955 section 4.3 and RFC 8956 section 3.8.
	{ipv4Flow, "", "0b 0118c00002 038106 048119", "IPv4 FlowSpec", "dst 192.0.2.0/24 proto ==6 port ==25", "192.0.2.0/24"},
	{ipv4Flow, "", "12 0118c00002 0218cb0071 04 0389 458b 911f90", "IPv4 FlowSpec", "dst 192.0.2.0/24 src 203.0.113.0/24 port >=137&<=139|==8080", "192.0.2.0/24"},
	{ipv4Flow, "", "09 0120c0000201 0c8005", "IPv4 FlowSpec", "dst 192.0.2.1/32 fragment any:0x05", "192.0.2.1/32"},
	{ipv6Flow, "", "12 01200020010db8 026840123456789a 038106", "IPv6 FlowSpec", "dst 2001:db8::/32 src 0x123456789a/64-104 proto ==6", "2001:db8::/32"},
	{ipv6Flow, "", "0f 01200020010db8 0268412468acf134", "IPv6 FlowSpec", "dst 2001:db8::/32 src 0x2468acf134/65-104", "2001:db8::/32"},
	{ipv4Flow, "", "f003 038111", "IPv4 FlowSpec", "proto ==17", ""},
	{ipv4Flow, "", "06 038111 63abcd", "IPv4 FlowSpec", "proto ==17 99 abcd", ""},
	{"0001 86", "", len8(rd + "098302"), "IPv4 VPN FlowSpec", "rd:64496:1 tcp-flags !all:0x02", ""},

	{"4004 47", ipv4Hop, "0001 0002 abcd", "BGP-LS", "BGP-LS (6 bytes)", ""},
	{"4004 47", ipv4Hop, "0001 0002 abce", "BGP-LS", "BGP-LS (6 bytes)", ""},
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
		{"undecoded family", "4004 47", "0001 0002 abcd", "0001 0002 abce", false},
	} {
		first, second := dissectHex(unreach(c.family, c.first)), dissectHex(unreach(c.family, c.second))
		expect(t, c.name+" makes the same route", keyOf(first) == keyOf(second), c.same)
	}
	plain, multiprotocol := dissectHex(announce("")), dissectHex(unreach("0001 01", prefix))
	expect(t, "IPv4 in either place", keyOf(plain), keyOf(multiprotocol))
	expect(t, "appends", bytes.HasPrefix(plain.AppendRouteKey([]byte("x"), plain.Routes[0]), []byte("x")), true)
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

const badRoute = "malformed.nlri session-reset: "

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
}

func TestMalformedRoutes(t *testing.T) { checkFaults(t, dissect.Options{}, routeFaults) }
