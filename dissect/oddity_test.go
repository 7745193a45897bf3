package dissect_test

import (
	"fmt"
	"strings"
	"testing"

	"commscope/dissect"
)

const (
	implausible  = "community.implausible-value: "
	reservedBits = "community.reserved-bits: "
	large        = "0000fbf0 00000001 00000002"
)

var oddities = []faultCase{
	{"large twice", announce("c02024" + large + "0000fbf0 00000003 00000004 [" + large + "]"), "community.duplicate-large: Large community 64496:1:2 is sent more than once; a receiver removes the copies"},
	{"standard thrice", announce("c0080c fbf00001 [fbf00001] fbf00001"), "community.duplicate: 64496:1 is sent more than once; the copies add nothing"},
	{"extended twice", announce("c01010 0002fbf000000064 [0002fbf000000064]"), "community.duplicate: rt:64496:100 is sent more than once; the copies add nothing"},
	{"IPv6 twice", announce("c01928 0002" + ipv6Address + "0064 [0002" + ipv6Address + "0064]"), "community.duplicate: rt:[2001:db8::1]:100 is sent more than once; the copies add nothing"},
	{"container twice", containers(wide("") + "[" + wide("") + "]"), "community.duplicate: wide:1:64496:64496:T is sent more than once; the copies add nothing"},
	{"atom entry twice", containers(wide("01" + len16("01 0008 00000978 [00000978]"))), "community.duplicate: The AS list has the entry 00000978 more than once"},
	{"atom prefix twice", containers(wide("01" + len16("02 0008 18c00002 [18c00002]"))), "community.duplicate: The IPv4 prefix list has the entry 18c00002 more than once"},

	{"AS 0", announce("c0200c [00000000] 00000001 00000002"), "community.reserved-as: The Global Administrator of 0:1:2 is the reserved AS 0, which nobody owns"},
	{"AS 65535", announce("c0200c [0000ffff] 00000001 00000002"), "community.reserved-as: The Global Administrator of 65535:1:2 is the reserved AS 65535, which nobody owns"},
	{"AS 4294967295", announce("c0200c [ffffffff] 00000001 00000002"), "community.reserved-as: The Global Administrator of 4294967295:1:2 is the reserved AS 4294967295, which nobody owns"},

	{"reserved bytes", announce("c01008 4300 [0000010000] 00"), reservedBits + "Origin Validation State has 0x10000 in bits that should be zero"},
	{"reserved flags", announce("c01008 0600 [81] 00 00000001"), reservedBits + "MAC Mobility has 0x40 in bits that should be zero"},
	{"container flags", containers("0009 [05 00] 0000"), reservedBits + "The container header has 0x0400 in bits that must be zero"},
	{"container reserved byte", containers("0009 [03 01] 0000"), reservedBits + "The container header has 0x0001 in bits that must be zero"},

	{"unknown exclusion", containers(wide("02" + len16("[63] 0001 00"))), "community.container-inert: The Exclude Targets have an atom of unknown type 99, so this wide community never matches"},

	{"NaN", announce("c01008 4004fbf0 [7fc00000]"), implausible + "Link Bandwidth holds 7fc00000, which is not a number"},
	{"infinite", announce("c01008 0004fbf0 [7f800000]"), implausible + "Link Bandwidth holds 7f800000, which is infinite"},
	{"negative", announce("c01008 8006fbf0 [bf800000]"), implausible + "FlowSpec Traffic Rate in Bytes holds bf800000, which is negative (-1)"},
	{"integer", announce("c01008 4004fbf0 [0001e848]"), implausible + "Link Bandwidth holds 0001e848, which as a float is 1.75162e-40; it looks like the integer 125000 (1 Mbit/s), whose float is 47f42400"},
	{"integer like a float", announce("c01008 0004fbf0 [4a817c80]"), implausible + "Link Bandwidth holds 4a817c80, which as a float is 4243008; it looks like the integer 1250000000 (10 Gbit/s), whose float is 4e9502f9"},
	{"integer like a negative float", announce("c01008 0004fbf0 [ba43b740]"), implausible + "Link Bandwidth holds ba43b740, which as a float is -0.0007465966; it looks like the integer 3125000000 (25 Gbit/s), whose float is 4f3a43b7"},
	{"three bandwidths", announce("c01018 4004fbf04a189680 [0004fbf04abebc20] 0004fbf14abebc20"), "community.conflicting: The link bandwidths bw:64496:20M and bw-transitive:64496:50M differ, and receivers may choose either"},
	{"two states", announce("c01010 4300000000000000 [4300000000000002]"), "community.conflicting: The validation states validation:valid and validation:invalid differ; a receiver takes the one with the greater number"},
	{"AS_SET", update("", origin+nextHop+"40020c 0201 0000fbf0 [0101 0000fbfe]", prefix), "attribute.as-set: AS_PATH has an AS_SET, which is deprecated; a receiver that enforces that withdraws the routes"},
	{"AS4_PATH", announce("c0 [11] 06 0201 00010004"), "attribute.forbidden: AS4_PATH was sent on a four-octet session, where it is forbidden; the receiver drops it"},
	{"AS4_AGGREGATOR", announce("c0 [12] 08 00010004 c0000201"), "attribute.forbidden: AS4_AGGREGATOR was sent on a four-octet session, where it is forbidden; the receiver drops it"},
	{"ADD-PATH direction", open("4508 000101 03 000201 [04]"), "capability.ignored: ADD-PATH has the Send/Receive value 4 for IPv6 unicast; only 1 to 3 are defined, so the receiver ignores the whole capability"},
	{"two roles", open("090100 090100 0901 [03]"), "session.role-mismatch: The OPEN claims two roles, 0 and 3, so the receiver must refuse it with Role Mismatch"},
	{"validation state", announce("c01008 4300 0000000000 [03]"), implausible + "The validation state is 3; only 0, 1 and 2 are defined"},

	{"unknown well-known", announce("[40] 6300"), "attribute.unknown-well-known: Attribute 99 is flagged well-known, which makes a receiver that does not know it close the session"},
}

func TestOddities(t *testing.T) {
	checkFaults(t, dissect.Options{}, oddities)
	for _, c := range oddities {
		for _, list := range dissectHex(c.message).Lists {
			expect(t, c.name+" status", list.Status, 0)
		}
	}
}

func TestDeprecatedAttributes(t *testing.T) {
	var cases []faultCase
	for _, code := range []int{28, 30, 31, 129, 241, 242, 243} {
		cases = append(cases, faultCase{
			fmt.Sprint(code), announce(fmt.Sprintf("c0 [%02x] 00", code)), fmt.Sprintf("attribute.deprecated: Attribute code %d is deprecated", code),
		})
	}
	checkFaults(t, dissect.Options{}, cases)
}

func TestDeprecatedCodeFlaggedWellKnownClosesTheSessionToo(t *testing.T) {
	tree := dissectHex(announce("408100"))
	expect(t, "findings", codesOf(tree), "attribute.deprecated attribute.unknown-well-known")
}

func TestBadAddPathCapabilityIsIgnoredWhole(t *testing.T) {
	sender := dissectHex(open("4508 000101 03 000201 04")).Open
	expect(t, "families", sender.AddPathSend|sender.AddPathReceive, 0)
}

func TestConfederationSegmentInAS4Path(t *testing.T) {
	checkFaults(t, dissect.Options{TwoOctetAS: true}, []faultCase{{
		"sequence", update("", origin+nextHop+"400206 0202 fbf0 5ba0  c0110c [0301 0000fbfe] 0201 00010004", prefix),
		"attribute.forbidden: AS4_PATH has a confederation segment, which it must not; a receiver drops the segment, but older ones close the session",
	}})
}

func TestInternalRoutesNeedLocalPref(t *testing.T) {
	internal := dissect.Options{Internal: true}
	checkFaults(t, internal, []faultCase{{
		"missing", message(2, "0000 [0014]"+mandatory+prefix),
		"attribute.missing: The UPDATE announces routes to an internal peer without LOCAL_PREF, which it must have; some receivers withdraw them",
	}})
	dissectClean(t, announce("400504 00000064"), internal)
	dissectClean(t, update(prefix, "", ""), internal)
}

func TestWhatAWriterEncodesAnewIsNoFinding(t *testing.T) {
	writer := dissect.Options{Reencoded: true, Internal: true, NoExtendedMessage: true}
	for name, digits := range map[string]string{
		"no attributes":              update("", "", prefix),
		"next hop of zero":           update("", origin+asPath+"400304 00000000", prefix),
		"IPv6 in NEXT_HOP":           update("", origin+asPath+"400310"+ipv6Address, prefix),
		"short MP_REACH_NLRI":        announce("800e11 10" + ipv6Address),
		"no MP next hop":             reach("000201", "", "20 20010db8"),
		"size":                       announce("d063" + len16(strings.Repeat("00", 5000))),
		"AS4_PATH":                   announce("c01106 0201 00010004"),
		"two-octet numbers":          update("", origin+"400204 0201 fbf0  c00706 fbf0 c0000201", prefix),
		"flags left at zero":         announce("000804 fbf00001"),
		"AS 0":                       update("", origin+"400206 0201 00000000 c00708 00000000 c0000201", prefix),
		"an attribute written twice": announce(origin),
	} {
		t.Run(name, func(t *testing.T) { dissectClean(t, digits, writer) })
	}
	checkFaults(t, writer, []faultCase{
		{"damage inside", announce("c008 [03] fbf000"), badLength + "COMMUNITIES is 3 bytes: less than one 4-byte value"},
		{"a second copy that overruns", announce("4001 [09] 00"), overrun + "ORIGIN claims 9 bytes, but only 1 byte is left in the attribute block; a length of 1 fits"},
	})
}

func TestPlausibleRates(t *testing.T) {
	// Zero bandwidth, a rate that drops everything, and one packet in two seconds.
	dissectClean(t, announce("c01018 4004fbf000000000 8006000000000000 800c00003f000000"), dissect.Options{})
}
