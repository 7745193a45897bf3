package dissect_test

import (
	"strings"
	"testing"

	"commscope/dissect"
	"commscope/internal/base/finding"
)

const (
	badLength    = "malformed.community-length treat-as-withdraw: "
	badFlags     = "malformed.attribute-flags treat-as-withdraw: "
	withdrawing  = "malformed.attribute treat-as-withdraw: "
	discarding   = "malformed.attribute attribute-discard: "
	resetting    = "malformed.attribute session-reset: "
	badHeader    = "malformed.header session-reset: "
	badContainer = "malformed.container treat-as-withdraw: "
)

var attributeFaults = []faultCase{
	{"standard empty", announce("c008 [00]"), badLength + "COMMUNITIES is empty; it must hold at least one 4-byte value"},
	{"standard short", announce("c008 [03] fbf000"), badLength + "COMMUNITIES is 3 bytes: less than one 4-byte value"},
	{"standard odd", announce("d008 [000a] fbf00001 fbf00002 0000"), badLength + "COMMUNITIES is 10 bytes: 2 values of 4 bytes and 2 left over"},
	{"extended empty", announce("c010 [00]"), badLength + "EXTENDED_COMMUNITIES is empty; it must hold at least one 8-byte value"},
	{"extended odd", announce("c010 [0c] 0002fbf000000064 00000000"), badLength + "EXTENDED_COMMUNITIES is 12 bytes: one 8-byte value and 4 left over"},
	{"IPv6 empty", announce("c019 [00]"), badLength + "IPV6_EXTENDED_COMMUNITIES is empty; it must hold at least one 20-byte value"},
	{"IPv6 short", announce("c019 [08] 0002fbf000000064"), badLength + "IPV6_EXTENDED_COMMUNITIES is 8 bytes: less than one 20-byte value"},
	{"large empty", announce("c020 [00]"), badLength + "LARGE_COMMUNITY is empty; it must hold at least one 12-byte value"},
	{"large odd", announce("c020 [10] 0000fbf0 00000001 00000002 00000003"), badLength + "LARGE_COMMUNITY is 16 bytes: one 12-byte value and 4 left over"},

	{"standard well-known", announce("[40] 0804 fbf00001"), badFlags + "COMMUNITIES is optional transitive, but its flags 0x40 say well-known"},
	{"extended non-transitive", announce("[80] 1008 0002fbf000000064"), badFlags + "EXTENDED_COMMUNITIES is optional transitive, but its flags 0x80 say optional non-transitive"},
	{"large non-transitive", announce("[80] 200c 0000fbf0 00000001 00000002"), badFlags + "LARGE_COMMUNITY is optional transitive, but its flags 0x80 say optional non-transitive"},
	{"container well-known", announce("[40] 22" + len8(wide(""))), badFlags + "COMMUNITY_CONTAINER is optional transitive, but its flags 0x40 say well-known"},
	{"optional ORIGIN", update("", "[c0] 0101 00"+asPath+nextHop, prefix), badFlags + "ORIGIN is well-known, but its flags 0xc0 say optional transitive"},
	{"transitive BGPsec", announce("[c0] 2101 00"), badFlags + "BGPsec_Path is optional non-transitive, but its flags 0xc0 say optional transitive"},
	{"transitive AIGP", announce("[c0] 1a0b 01000b 0000000000000001"), "malformed.attribute-flags attribute-discard: AIGP is optional non-transitive, but its flags 0xc0 say optional transitive"},
	{"transitive MP_UNREACH", announce("[c0] 0f03 000201"), "malformed.attribute-flags session-reset: MP_UNREACH_NLRI is optional non-transitive, but its flags 0xc0 say optional transitive"},

	{"value overruns", announce("c008 [08] fbf00001"), "malformed.attribute-overrun treat-as-withdraw: COMMUNITIES claims 8 bytes, but only 4 bytes are left in the attribute block; a length of 4 fits"},
	{"header overruns", announce("[d008 00]"), "malformed.attribute-overrun treat-as-withdraw: An attribute needs a 4-byte header, but only 3 bytes are left in the attribute block"},
	{"overrun hides mandatory", update("", origin+"c008 [ff] fbf00001"+asPath, prefix), "malformed.attribute-overrun treat-as-withdraw: COMMUNITIES claims 255 bytes, but only 13 bytes are left in the attribute block"},

	{"repeated", announce("c00804 fbf00001 c0 [08] 04 fbf00002"), "malformed.attribute-repeated attribute-discard: COMMUNITIES appears a second time in this UPDATE"},
	{"container repeated", announce("c022" + len8(wide("")) + "c0 [22]" + len8(wide(""))), "malformed.attribute-repeated attribute-discard: COMMUNITY_CONTAINER appears a second time in this UPDATE"},
	{"unknown repeated", announce("c06300 c0 [63] 00"), "malformed.attribute-repeated attribute-discard: Attribute 99 appears a second time in this UPDATE"},
	{"MP_UNREACH repeated", update("", "800f03 000201 80 [0f] 03 000101", ""), "malformed.attribute-repeated session-reset: MP_UNREACH_NLRI appears a second time in this UPDATE"},

	{"ORIGIN value", update("", "400101 [03]"+asPath+nextHop, prefix), withdrawing + "ORIGIN is 3; only 0, 1 and 2 are defined"},
	{"ORIGIN length", update("", "4001 [02] 0000"+asPath+nextHop, prefix), withdrawing + "ORIGIN is 2 bytes; it must be 1"},
	{"segment type", update("", origin+nextHop+"400206 [05] 01 0000fbf0", prefix), withdrawing + "AS_PATH has a segment of type 5; only 1 to 4 are defined"},
	{"segment empty", update("", origin+nextHop+"400202 02 [00]", prefix), withdrawing + "AS_PATH has a segment with no ASes"},
	{"segment overruns", update("", origin+nextHop+"400206 02 [02] 0000fbf0", prefix), withdrawing + "AS_PATH has a segment of 2 ASes of 4 bytes, but only 4 bytes are left; a count of 1 fits"},
	{"segment underruns", update("", origin+nextHop+"400207 0201 0000fbf0 [02]", prefix), withdrawing + "AS_PATH has one byte left, too few for a segment header"},
	{"AS 0", update("", origin+nextHop+"40020a 0202 0000fbf0 [00000000]", prefix), withdrawing + "AS_PATH holds AS 0, which is never valid in a path"},
	{"NEXT_HOP", update("", origin+asPath+"4003 [00]", prefix), withdrawing + "NEXT_HOP is 0 bytes; it must be 4"},
	{"NEXT_HOP zero", update("", origin+asPath+"400304 [00000000]", prefix), withdrawing + "NEXT_HOP is 0.0.0.0, which is the unspecified address and no host's"},
	{"NEXT_HOP multicast", update("", origin+asPath+"400304 [e0000005]", prefix), withdrawing + "NEXT_HOP is 224.0.0.5, which is a multicast address and no host's"},
	{"NEXT_HOP broadcast", update("", origin+asPath+"400304 [ffffffff]", prefix), withdrawing + "NEXT_HOP is 255.255.255.255, which is the broadcast address and no host's"},
	{"IPv6 next hop zero", reach("000201", "["+zeroIPv6+"]", "20 20010db8"), withdrawing + "The next hop is ::, which is the unspecified address and no host's"},
	{"VPN-IPv6 next hop of IPv4", announce("800e11 000280 [0c] 0000000000000000 c0000201 00"), resetting + "A next hop of 12 bytes does not fit IPv6 VPN"},
	{"MP_UNREACH overruns", announce("800f [0e] 000201 30 20010db80001"), "malformed.attribute-overrun session-reset: MP_UNREACH_NLRI claims 14 bytes, but only 10 bytes are left in the attribute block; a length of 10 fits"},
	{"MED", announce("8004 [02] 0001"), withdrawing + "MULTI_EXIT_DISC is 2 bytes; it must be 4"},
	{"LOCAL_PREF", announce("4005 [01] 64"), withdrawing + "LOCAL_PREF is 1 byte; it must be 4"},
	{"ATOMIC_AGGREGATE", announce("4006 [01] 00"), discarding + "ATOMIC_AGGREGATE is 1 byte; it must be 0"},
	{"AGGREGATOR", announce("c007 [06] fbf0 c0000201"), discarding + "AGGREGATOR is 6 bytes; it must be 8"},
	{"AGGREGATOR AS 0", announce("c00708 [00000000] c0000201"), discarding + "AGGREGATOR names AS 0, which is never valid"},
	{"ORIGINATOR_ID", announce("8009 [03] c00002"), withdrawing + "ORIGINATOR_ID is 3 bytes; it must be 4"},
	{"CLUSTER_LIST", announce("800a [06] c0000201 0000"), withdrawing + "CLUSTER_LIST is 6 bytes, not a non-zero multiple of 4"},
	{"AS4_PATH", announce("c011 [00]"), discarding + "AS4_PATH is empty; it must hold at least one AS"},
	{"AS4_AGGREGATOR", announce("c012 [06] fbf0 c0000201"), discarding + "AS4_AGGREGATOR is 6 bytes; it must be 8"},
	{"OTC", announce("c023 [02] fbf0"), withdrawing + "ONLY_TO_CUSTOMER is 2 bytes; it must be 4"},
	{"MP_REACH short", announce("800e [04] 00020100"), resetting + "MP_REACH_NLRI is 4 bytes; it takes at least 5"},
	{"MP_UNREACH short", announce("800f [02] 0002"), resetting + "MP_UNREACH_NLRI is 2 bytes; it takes at least 3"},
	{"next hop overruns", announce("800e06 000201 [10] 0000"), resetting + "The next hop claims 16 bytes, but MP_REACH_NLRI has room for 1"},
	{"next hop of another family", announce("800e09 000201 [04] c0000201 00"), resetting + "A next hop of 4 bytes does not fit IPv6 unicast"},
	{"VPN next hop without RD", announce("800e09 000180 [04] c0000201 00"), resetting + "A next hop of 4 bytes does not fit IPv4 VPN"},
	{"no ORIGIN", message(2, "0000 [0010]"+asPath+nextHop+prefix), withdrawing + "The UPDATE announces routes without the mandatory ORIGIN"},
	{"no AS_PATH", message(2, "0000 [000b]"+origin+nextHop+prefix), withdrawing + "The UPDATE announces routes without the mandatory AS_PATH"},
	{"no NEXT_HOP", message(2, "0000 [000d]"+origin+asPath+prefix), withdrawing + "The UPDATE announces routes without the mandatory NEXT_HOP"},

	{"PMSI short", announce("c016 [04] 00060000"), withdrawing + "PMSI_TUNNEL is 4 bytes; it takes at least 5"},
	{"PMSI identifier", announce("c016 [08] 0006 000000 c00002"), withdrawing + "PMSI_TUNNEL has an identifier of 3 bytes, which does not fit tunnel type 6"},
	{"tunnel empty", announce("c017 [00]"), withdrawing + "Tunnel Encapsulation is empty; it must describe at least one tunnel"},
	{"tunnel sub-TLV overruns", announce("c01707 0008 0003 08 [02] 12"), withdrawing + "Tunnel sub-TLV of type 8 claims 2 bytes, but only 1 byte is left; a length of 1 fits"},
	{"AIGP empty", announce("801a [00]"), discarding + "AIGP is empty; it must hold at least one TLV"},
	{"AIGP size", announce("801a07 01 [0007] 00000001"), discarding + "The AIGP TLV has length 7; it must be 11"},
	{"AIGP under its header", announce("801a03 01 [0002]"), discarding + "AIGP TLV has length 2, less than its own 3-byte header"},
	{"AIGP all ones", announce("801a0b 01000b [ffffffffffffffff]"), discarding + "The AIGP metric is all ones, to which nothing can be added"},
	{"label index", announce("c02807 01 [0004] 00000000"), discarding + "A Prefix-SID TLV of type 1 cannot be 4 bytes"},
	{"SRv6 SID", announce("c02808 050005 00 01 [0001] 00"), withdrawing + "SRv6 SID Information is 1 byte; it takes at least 21"},
	{"ATTR_SET short", announce("c080 [02] 0000"), withdrawing + "ATTR_SET is 2 bytes, too short for its origin AS"},
	{"ATTR_SET with routes", announce("c0800a 0000fbf0 80 [0f] 03 000201"), withdrawing + "ATTR_SET holds MP_UNREACH_NLRI, which it must not"},
	{"fault in ATTR_SET", announce("c08008 0000fbf0 4006 [01] 00"), withdrawing + "ATOMIC_AGGREGATE is 1 byte; it must be 0"},

	{"nothing announced", update("", mandatory+"c008 [00]", ""), "malformed.community-length session-reset: COMMUNITIES is empty; it must hold at least one 4-byte value"},
	{"nothing announced, discard stays", update(prefix, mandatory+"4006 [01] 00", ""), discarding + "ATOMIC_AGGREGATE is 1 byte; it must be 0"},
	{"withdrawn length", message(2, "[0005] 18cb0071 0000"), "malformed.update-length session-reset: Withdrawn Routes Length is 5, but the message has room for 4 bytes; a length of 4 fits"},
	{"attributes length", message(2, "0000 [00ff]"+mandatory+prefix), "malformed.update-length session-reset: Total Path Attribute Length is 255, but only 24 bytes are left in the message; a length of 20 fits"},
}

func TestMalformedAttributes(t *testing.T) { checkFaults(t, dissect.Options{}, attributeFaults) }

func TestInternalAttributesFromAnotherASAreOnlyDiscarded(t *testing.T) {
	checkFaults(t, dissect.Options{External: true}, []faultCase{
		{"LOCAL_PREF", announce("4005 [01] 64"), discarding + "LOCAL_PREF is 1 byte; it must be 4"},
		{"ORIGINATOR_ID", announce("8009 [00]"), discarding + "ORIGINATOR_ID is 0 bytes; it must be 4"},
		{"CLUSTER_LIST", announce("800a [00]"), discarding + "CLUSTER_LIST is 0 bytes, not a non-zero multiple of 4"},
		{"flags", announce("[c0] 0504 00000064"), "malformed.attribute-flags attribute-discard: LOCAL_PREF is well-known, but its flags 0xc0 say optional transitive"},
	})
}

var headerFaults = []faultCase{
	{"marker", "[ffffffff ffffffff ffffffff ffffff00] 0013 04", badHeader + "The marker is ffffffffffffffffffffffffffffff00, not all ones"},
	{"cut", "[ffffffff]", badHeader + "The message is 4 bytes; its header alone takes 19"},
	{"long OPEN", marker + "[1020] 01 04 fbf0 005a c0000201 ff ff 1000 09 0ffd" + strings.Repeat("00", 4093), badHeader + "The OPEN is 4128 bytes; it may have at most 4096, with or without Extended Messages"},
	{"type", marker + "0013 [07]", badHeader + "Message type 7 is not defined"},
	{"under 19", marker + "[0012] 04", badHeader + "The length is 18, but the smallest KEEPALIVE is 19 bytes"},
	{"long KEEPALIVE", marker + "[0014] 04 00", badHeader + "The length is 20, but a KEEPALIVE is always 19 bytes"},
	{"short OPEN", marker + "[0014] 01 04", badHeader + "The length is 20, but the smallest OPEN is 29 bytes"},
	{"short UPDATE", marker + "[0015] 02 0000", badHeader + "The length is 21, but the smallest UPDATE is 23 bytes"},
	{"short NOTIFICATION", marker + "[0014] 03 06", badHeader + "The length is 20, but the smallest NOTIFICATION is 21 bytes"},
	{"bytes missing", marker + "[0030] 02 0000 0019" + origin, badHeader + "The length is 48, but the message has 27 bytes"},
}

func TestMalformedHeaders(t *testing.T) { checkFaults(t, dissect.Options{}, headerFaults) }

func TestLongMessageIsAFaultOnlyIfTheReceiverRefusesIt(t *testing.T) {
	long := marker + "[1001] 03 0600" + strings.Repeat("00", 4097-21)
	dissectClean(t, long, dissect.Options{})
	refusing := dissect.Options{NoExtendedMessage: true}
	dissectClean(t, message(3, "0600"+strings.Repeat("00", 4096-21)), refusing)
	checkFaults(t, refusing, []faultCase{
		{"4097", long, badHeader + "The message is 4097 bytes, but the receiver did not offer Extended Messages and takes at most 4096"},
	})
}

func TestDissectionGoesOnPastDamage(t *testing.T) {
	tree := dissectHex(announce("c00806 fbf00001 0000  400601 00  c01008 0002fbf000000064  c02000"))
	expect(t, "findings", describeAll(tree), badLength+"COMMUNITIES is 6 bytes: one 4-byte value and 2 left over\n"+
		withdrawing+"ATOMIC_AGGREGATE is 1 byte; it must be 0\n"+
		badLength+"LARGE_COMMUNITY is empty; it must hold at least one 12-byte value")
	expect(t, "action", tree.Action(), finding.TreatAsWithdraw)
	expect(t, "communities", communityTexts(&tree.Summary), "64496:1 rt:64496:100")
	expect(t, "statuses", [2]dissect.ListStatus{tree.Lists[0].Status, tree.Lists[1].Status}, [2]dissect.ListStatus{dissect.Damaged, 0})
	expect(t, "left over", valuesNamed(tree, "bgp.leftover"), "0000, 00")
	expect(t, "route", tree.RouteText(tree.Routes[0]), "203.0.113.0/24")
}

func TestFaultsInARepeatedAttributeAreDiscardedWithIt(t *testing.T) {
	for name, attributes := range map[string]string{
		"length":   "c00804 fbf00001 c00805 fbf00002 00",
		"flags":    "c00804 fbf00001 400804 fbf00002",
		"ATTR_SET": "c08004 0000fbf0 c08007 0000fbf0 c00800",
	} {
		tree := dissectHex(announce(attributes))
		expect(t, name+" findings", len(tree.Findings), 2)
		expect(t, name+" action", tree.Action(), finding.AttributeDiscard)
	}
	tree := dissectHex(announce("c00804 fbf00001 c00804 fbf00002"))
	expect(t, "statuses", [2]dissect.ListStatus{tree.Lists[0].Status, tree.Lists[1].Status}, [2]dissect.ListStatus{0, dissect.Damaged})
}

func TestFindingsCiteTheirClause(t *testing.T) {
	for digits, want := range map[string]string{
		announce("c00800"):       "RFC 7606 section 7.8",
		announce("c01000"):       "RFC 7606 section 7.14",
		announce("c01900"):       "RFC 7606 section 7.15",
		announce("c02000"):       "RFC 8092 section 6",
		announce("c02200"):       "draft-ietf-idr-wide-bgp-communities-06 section 8.1",
		update("", "c00800", ""): "RFC 7606 section 7.8; RFC 7606 section 5.2, as nothing is announced",
	} {
		expect(t, digits, dissectHex(digits).Findings[0].Reference, want)
	}
}

func TestWhatLooksOddButIsValid(t *testing.T) {
	for name, digits := range map[string]string{
		"Partial flag":                announce("e00804 fbf00001"),
		"long length on short value":  announce("d0080004 fbf00001"),
		"unused flag bits":            announce("c70804 fbf00001"),
		"unknown optional attribute":  announce("c06302 0102"),
		"empty AS_PATH":               update("", origin+"400200"+nextHop, prefix),
		"BGPsec in place of AS_PATH":  update("", origin+"802101 00"+nextHop, prefix),
		"attributes without routes":   update("", mandatory, ""),
		"unassigned extended type":    announce("c01008 3f01020304050607"),
		"unassigned sub-type":         announce("c01008 00fffbf000000064"),
		"private large AS":            announce("c0200c fa56ea00 00000000 00000000"),
		"reserved standard ranges":    announce("c00808 0000fbf0 ffff1234"),
		"same value in two templates": announce("c01010 0002fbf000000064 02020000fbf00064"),
		"loopback NEXT_HOP":           update("", origin+asPath+"400304 7f000001", prefix),
		"reserved NEXT_HOP":           update("", origin+asPath+"400304 f0000001", prefix),
		"NEXT_HOP that is ignored":    update("", "800e"+len8("000201"+len8(ipv6Address)+"00 20 20010db8")+origin+asPath+"400304 00000000", ""),
		"only a link-local next hop":  reach("000201", zeroIPv6+linkLocal, "20 20010db8"),
		"AS4_PATH, width not shown":   update("", origin+"400200"+nextHop+"c01106 0201 00010004", prefix),
		"equal bandwidths":            announce("c01010 4004fbf04a189680 0004fbf44a189680"),
		"CAPABILITY message":          message(6, "00 01 04 00020001"),
	} {
		t.Run(name, func(t *testing.T) { dissectClean(t, digits, dissect.Options{}) })
	}
}
