package dissect_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"commscope/dissect"
	"commscope/internal/teach/wire"
)

const (
	overrun   = "malformed.attribute-overrun treat-as-withdraw: "
	target    = "0002fbf000000064"
	localPref = "400504 00000064"
)

var slips = []faultCase{
	{"one value short", announce("c010 [08]" + target + "0002000000000000"), overrun + "EXTENDED_COMMUNITIES claims 8 bytes, 1 value too few; a length of 16 fits"},
	{"one value long", announce("c008 [08] fbf00001 c01008" + target), overrun + "COMMUNITIES claims 8 bytes, 1 value too many; a length of 4 fits"},
	{"two values short", announce("d020 [000c]" + large + "0000fbf0 00000003 00000004 0000fbf0 00000005 00000006"), overrun + "LARGE_COMMUNITY claims 12 bytes, 2 values too few; a length of 36 fits"},
	{"inside a value", announce("c008 [06] fbf00064 fbf000c8"), badLength + "COMMUNITIES is 6 bytes: one 4-byte value and 2 left over; a length of 8 fits"},
	{"the rest reads as MED", announce("c010 [08]" + target + "4004 0513 4a189680"), overrun + "EXTENDED_COMMUNITIES claims 8 bytes, 1 value too few; a length of 16 fits"},
	{"swallows ORIGIN", update("", "c008 [08] fbf00001"+mandatory, prefix), withdrawing + "COMMUNITIES claims 8 bytes, 1 value too many; a length of 4 fits"},
	{"swallows NEXT_HOP", update("", origin+"4002 [0d] 0201 0000fbf0"+nextHop, prefix), withdrawing + "AS_PATH claims 13 bytes, 7 bytes too many; a length of 6 fits"},
	{"ORIGIN after communities", update("", "c00804 fbf00001 4001 [09] 00"+asPath+nextHop, prefix), withdrawing + "ORIGIN is 9 bytes; it must be 1; a length of 1 fits"},
	{"hides the routes", update("", origin+asPath+"c008 [08] fbf00001 800e"+len8("000201"+len8(ipv6Address)+"00 20 20010db8"), ""),
		"malformed.attribute-overrun session-reset: COMMUNITIES claims 8 bytes, 1 value too many; a length of 4 fits"},
	{"a value that reads as a route", update("", mandatory+"c008 [04] fbf00001 18cb0071", prefix),
		overrun + "COMMUNITIES claims 4 bytes, 1 value too few; a length of 8 fits, and is the likeliest of several repairs"},
	{"block short", message(2, "0000 [001b]"+mandatory+"c00808 fbf00001 fbf00002"+prefix), "malformed.update-length session-reset: Total Path Attribute Length is 27, 4 bytes too few; a length of 31 fits"},
	{"block short by an attribute", message(2, "0000 [0014]"+mandatory+localPref+prefix), "malformed.update-length session-reset: Total Path Attribute Length is 20, 7 bytes too few; a length of 27 fits"},
	{"block long", message(2, "0000 [001f]"+mandatory+"c00804 fbf00001"+prefix), "malformed.update-length session-reset: Total Path Attribute Length is 31, 4 bytes too many; a length of 27 fits"},
	{"withdrawn short", message(2, "[0004] 18c00002"+prefix+"0000"), "malformed.update-length session-reset: Withdrawn Routes Length is 4, 4 bytes too few; a length of 8 fits"},
	{"segment short", update("", origin+nextHop+"40020a 02 [01] 0000fbf0 0000fbf4", prefix), withdrawing + "A segment of AS_PATH counts 1, 1 too few; a count of 2 fits"},
	{"atom short", containers(wide(targets("01 [0004] 00000978 000022b8"))), badContainer + "In COMMUNITY_CONTAINER, the AS list claims 4 bytes, 4 too few; a length of 8 fits"},
	{"two-octet path", update("", origin+nextHop+"400206 02 [02] fbf0 fbf4", prefix), withdrawing + "AS_PATH has a segment of 2 ASes of 4 bytes, but only 4 bytes are left; a count of 1 fits, and so does the other AS width"},
	{"no single repair", announce("c00804 fbf00001 [000000 000000 00]"), overrun + "The last 7 bytes of the attribute block are no attributes; a length before them is probably wrong, but no single one mends them"},

	// A longer COMMUNITIES would swallow each of these faults, but they stand: routers make such mistakes.
	{"unknown well-known", announce("c00804 fbf00001 [40] 6301 00"), "attribute.unknown-well-known: Attribute 99 is flagged well-known, which makes a receiver that does not know it close the session; or else COMMUNITIES claims 4 bytes, 1 value too few, and a length of 8 fits"},
	{"repeated", announce("c00804 fbf00001 d0 [08] 0004 fbf00002"), "malformed.attribute-repeated attribute-discard: COMMUNITIES appears a second time in this UPDATE; or else COMMUNITIES claims 4 bytes, 2 values too few, and a length of 12 fits"},
	{"stray byte", announce("c00804 fbf00001 c01008" + target + "[00]"), overrun + "An attribute needs a 3-byte header, but only 1 byte is left in the attribute block"},
	{"cut attribute", announce("c00804 fbf00001 c010 [10] 0002fbf000"), overrun + "EXTENDED_COMMUNITIES claims 16 bytes, but only 5 bytes are left in the attribute block"},
}

func TestFirstCauseIsNamed(t *testing.T) { checkFaults(t, dissect.Options{}, slips) }

func TestWhatFollowsASlipIsShownButNotJudged(t *testing.T) {
	tree := dissectHex(announce("c00804 fbf00001 fbf00002" + localPref + "c01010 4004fbf0bf800000" + target))
	expect(t, "findings", codesOf(tree), "malformed.attribute-overrun")
	expect(t, "lengths as sent", valuesNamed(tree, "bgp.update.path_attribute.length"), "1, 6, 4, 4, 4, 16")
	expect(t, "communities", communityTexts(&tree.Summary), "64496:1 64496:2 0x4004fbf0bf800000 rt:64496:100")
	expect(t, "statuses", [2]dissect.ListStatus{tree.Lists[0].Status, tree.Lists[1].Status}, [2]dissect.ListStatus{dissect.Damaged, dissect.Damaged})
	expect(t, "LOCAL_PREF located", slices.ContainsFunc(tree.Attributes, func(a dissect.Attribute) bool { return a.Code == dissect.AttrLocalPref }), false)
}

func TestSlipInBareAttributes(t *testing.T) {
	tree := dissect.Attributes(unhex("c00804 fbf00001 fbf00002"), dissect.Options{})
	expect(t, "findings", describeAll(tree), overrun+"COMMUNITIES claims 4 bytes, 1 value too few; a length of 8 fits")
	expect(t, "cost", tree.Cost(&tree.Findings[0]), "")
}

func TestAMessageStatesItsCostOnce(t *testing.T) {
	for digits, want := range map[string]string{
		announce("400601 00 c00800 c02000"):                           "This costs the route 203.0.113.0/24.",
		update("080a", mandatory+"c00800", prefix+"18c00002"):         "This costs the routes 203.0.113.0/24 and 192.0.2.0/24.",
		update("", mandatory+"c00800", "0801 0802 0803 0804 0805 00"): "This costs the 6 routes 1.0.0.0/8, 2.0.0.0/8, 3.0.0.0/8, 4.0.0.0/8 and 2 more.",
		announce("400601 00"):                                         "This costs no route: the receiver keeps the route 203.0.113.0/24 without the attribute.",
		announce("c00800 800f02 0002"):                                "This costs the session and every route learnt over it, with the route 203.0.113.0/24.",
		update("", "c00800", ""):                                      "This costs the session and every route learnt over it.",
		message(1, "04 fbf0 0001 c0000201 00"):                        "The session does not come up.",
		announce("c00808 fbf00001 fbf00001"):                          "",
	} {
		tree, costs := dissectHex(digits), ""
		for i, f := range tree.Findings {
			costs += tree.Cost(&tree.Findings[i])
			expect(t, "action of "+describe(f), f.Action, tree.Action())
		}
		expect(t, digits, costs, want)
	}
}

// changeable is a length in a message, and the size of one value that it measures.
type changeable struct{ at, size, value, step int }

func (c changeable) set(data []byte, value int) []byte {
	changed := bytes.Clone(data)
	copy(changed[c.at:], wire.U16(value)[2-c.size:])
	return changed
}

func drawUpdate(t *rapid.T) []byte {
	count := func(name string, least, most int) int { return rapid.IntRange(least, most).Draw(t, name) }
	numbers := func(n int) (words []byte) {
		for range n {
			words = append(words, wire.Words(rapid.Uint32Range(1, 400_000).Draw(t, "number"))...)
		}
		return words
	}
	routes := func(n int) (list []byte) {
		for range n {
			list = append(append(list, 24), sparseBytes(3).Draw(t, "prefix")...)
		}
		return list
	}
	hops := count("hops", 1, 5)
	attributes := [][]byte{unhex(origin), unhex(nextHop), wire.Attribute(0x40, 2, []byte{2, byte(hops)}, numbers(hops))}
	for _, code := range rapid.SliceOfNDistinct(rapid.SampledFrom([]byte{4, 5, 8, 10, 16, 25, 32, 34}), 1, 5, rapid.ID).Draw(t, "attributes") {
		switch code {
		case 4, 10:
			attributes = append(attributes, wire.Attribute(0x80, code, numbers(1)))
		case 5:
			attributes = append(attributes, unhex(localPref))
		case 34:
			atom := "01" + len16(fmt.Sprintf("%x", numbers(count("entries", 1, 3))))
			attributes = append(attributes, wire.Attribute(0xc0, code, unhex(wide(targets(atom)+parameters("04 0004 00000004")))))
		default:
			attributes = append(attributes, wire.Attribute(0xc0, code, sparseBytes(valueSizes[code]*count("values", 1, 4)).Draw(t, "values")))
		}
	}
	if rapid.Bool().Draw(t, "out of order") {
		attributes = rapid.Permutation(attributes).Draw(t, "order")
	}
	return wire.RawUpdate(routes(count("withdrawn", 0, 2)), slices.Concat(attributes...), routes(count("announced", 1, 3)))
}

var valueSizes = map[byte]int{8: 4, 16: 8, 25: 20, 32: 12}

func lengthsOf(data []byte) (lengths []changeable) {
	for n := range dissect.Dissect(data, dissect.Options{}).All() {
		c := changeable{n.Offset, n.Length, int(n.Value), 4}
		switch name := n.Field.Names()[0]; {
		case name == "bgp.update.path_attribute.as_path_segment.length":
			c.step = 1
		case name == "bgp.update.path_attribute.length":
			c.step = max(valueSizes[byte(n.Parent.Value)], 4)
		case name == "bgp.length" || !strings.HasSuffix(name, ".length"):
			continue
		}
		lengths = append(lengths, c)
	}
	return lengths
}

// parses reports whether a message has nothing that a receiver would object to.
func parses(scanner *dissect.Scanner, data []byte) bool {
	var s dissect.Summary
	scanner.Reset()
	scanner.Scan(&s, data, dissect.Options{})
	return s.Action() == dissect.NoAction && !slices.ContainsFunc(s.Findings, func(f dissect.Finding) bool { return f.Code == dissect.CodeUnknownWellKnown })
}

// repairsOf tries every value of each length, and counts those with which the message parses.
func repairsOf(scanner *dissect.Scanner, data []byte, lengths []changeable) (repairs int) {
	for _, c := range lengths {
		for value := range min(len(data), 256) {
			if parses(scanner, c.set(data, value)) {
				repairs++
			}
		}
	}
	return repairs
}

func TestAChangedLengthIsNamedWhereOnlyOneRepairFits(t *testing.T) {
	scanner := dissect.NewScanner()
	rapid.Check(t, func(t *rapid.T) {
		valid := drawUpdate(t)
		lengths := lengthsOf(valid)
		c := rapid.SampledFrom(lengths).Draw(t, "length")
		wrong := c.value + c.step*rapid.SampledFrom([]int{-3, -2, -1, 1, 2, 3}).Draw(t, "values")
		if wrong < 0 {
			wrong = 2*c.value - wrong
		}
		broken := c.set(valid, wrong)
		if parses(scanner, broken) {
			return
		}
		checkMessage(t, broken, dissect.Options{})
		tree := dissect.Dissect(broken, dissect.Options{})
		faults := slices.DeleteFunc(slices.Clone(tree.Findings), func(f dissect.Finding) bool { return f.Action == dissect.NoAction })
		named := len(faults) == 1 && faults[0].Offset == c.at && strings.Contains(faults[0].Text(), fmt.Sprintf(" of %d fits", c.value))
		offered := strings.Contains(describeAll(tree), fmt.Sprintf(", and a length of %d fits", c.value))
		for _, other := range lengthsOf(broken) { // values can pass for further lengths
			if !slices.ContainsFunc(lengths, func(known changeable) bool { return known.at == other.at }) {
				lengths = append(lengths, other)
			}
		}
		if !named && !offered && repairsOf(scanner, broken, lengths) == 1 {
			t.Errorf("%x: the length at %d is %d and should be %d, but the findings are\n%s", broken[19:], c.at, wrong, c.value, describeAll(tree))
		}
	})
}
