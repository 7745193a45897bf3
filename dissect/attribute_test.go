package dissect_test

import (
	"fmt"
	"strings"
	"testing"

	"commscope/dissect"
)

// attributeCases give an attribute's line in the tree, and the fields of its value.
var attributeCases = []struct{ attribute, line, fields string }{
	{"800404 00000032", "MULTI_EXIT_DISC: 50", "MED=50"},
	{"400504 000000c8", "LOCAL_PREF: 200", "Preference=200"},
	{"400600", "ATOMIC_AGGREGATE: ", ""},
	{"c00708 00010004 c0000201", "AGGREGATOR: 65540 192.0.2.1", "AS=65540; Router=192.0.2.1"},
	{"800904 c0000201", "ORIGINATOR_ID: 192.0.2.1", "Originator=192.0.2.1"},
	{"800a08 c0000201 c0000202", "CLUSTER_LIST: 192.0.2.1 192.0.2.2", "Cluster=192.0.2.1; Cluster=192.0.2.2"},
	{"c02304 0000fbf0", "ONLY_TO_CUSTOMER: 64496", "AS=64496"},
	{"c06301 ff", "Attribute 99: ff", "Value=ff"},
	{"801a0f 01000b 0000000100000000 090004 ff", "AIGP: 4294967296 ff", "Type=AIGP (1); Length=11; Metric=4294967296; Type=9; Length=4; Value=ff"},

	{"c028" + len8("010007 00 0000 00000065  030008 0000 003e80 001f40"), "Prefix-SID: index 101 16000 8000 labels",
		"Type=Label-Index (1); Length=7; Flags=0x0000; Label index=index 101; Type=Originator SRGB (3); Length=8; Flags=0x0000; First label=16000; Range=8000 labels"},
	{"c028" + len8("05"+len16("00 01"+len16("00"+ipv6Address+"00 0013 00  01 0006 281810001040"))), "Prefix-SID: 2001:db8::1 behavior 19 40 24 16 0 16 64",
		"Type=SRv6 L3 Service (5); Length=34; Type=SID Information (1); Length=30; SID=2001:db8::1; Flags=0x00; Behavior=behavior 19; Type=SID Structure (1); " +
			"Length=6; Locator block=40; Locator node=24; Function=16; Argument=0; Transposition length=16; Transposition offset=64"},
}

func TestAttributes(t *testing.T) {
	for _, c := range attributeCases {
		dissectClean(t, announce(c.attribute), dissect.Options{})
		n := dissect.Attributes(unhex(c.attribute), dissect.Options{}).Roots[0]
		expect(t, "line", n.Label()+": "+n.Text(), c.line)
		expect(t, "fields of "+n.Label(), leaves(n.Children[3:]...), c.fields)
	}
}

var attributeSet = announce("c00804 fbf00001 c080" + len8("0000fbf4 400101 02  400206 0201 0000fbf5  c00804 ffffff01  c01008 4300000000000002"))

func TestAttributeSetKeepsTheCustomersValuesApart(t *testing.T) {
	tree := dissectClean(t, attributeSet, dissect.Options{})
	expect(t, "communities", communityTexts(&tree.Summary), "64496:1 NO_EXPORT validation:invalid")
	expect(t, "statuses", fmt.Sprint(tree.Lists[0].Status, tree.Lists[1].Status, tree.Lists[2].Status), fmt.Sprint(0, dissect.Nested, dissect.Nested))
	expect(t, "path", tree.Path.String(), "64496")
	expect(t, "attributes", len(tree.Roots[3].Children), 5)
	expect(t, "line", nodesNamed(tree, "bgp.update.path_attribute")[4].Text(), "of AS 64500: ORIGIN, AS_PATH, COMMUNITIES, EXTENDED_COMMUNITIES")
}

func TestAttributeSetTakesBothASWidths(t *testing.T) {
	for _, inner := range []string{"400206 0201 0000fbf5", "400204 0201 fbf5"} {
		tree := dissectClean(t, update("", origin+"400200"+nextHop+"c080"+len8("0000fbf4"+inner), prefix), dissect.Options{TwoOctetAS: true})
		expect(t, inner, valuesNamed(tree, "bgp.update.path_attribute.as_path_segment"), "64501")
	}
}

func TestPathSegments(t *testing.T) {
	path := "4002" + len8("0302 0000fde9 0000fdea  0401 0000fdeb  0202 0000fbf0 00010004  0102 0000fbf1 0000fbf2  0101 0000fbf3")
	tree := dissectHex(update("", origin+path+nextHop, prefix))
	expect(t, "findings", len(tree.Findings), 1) // one for all the sets
	const want = "(65001 65002) [65003] 64496 65540 {64497 64498} {64499}"
	expect(t, "path", tree.Path.String(), want)
	expect(t, "line", nodesNamed(tree, "bgp.update.path_attribute")[1].Text(), want)
	expect(t, "confederated", tree.Confederated, true)
	expect(t, "has AS_PATH", tree.Has(dissect.AttrASPath), true)
	expect(t, "has LOCAL_PREF", tree.Has(dissect.AttrLocalPref), false)
}

func TestAS4PathIsMerged(t *testing.T) {
	const oldAggregator, transAggregator, wideAggregator = "c00706 fbf4 c0000201", "c00706 5ba0 c0000201", "c01208 00010005 c0000201"
	for _, c := range []struct {
		name, path, as4Path, others, want string
		aggregator                        uint32
	}{
		{"same length", "0202 5ba0 fbf0", "0202 00010004 0000fbf0", "", "65540 64496", 0},
		{"old speakers in front", "0203 fbf1 fbf2 5ba0", "0201 00010004", "", "64497 64498 65540", 0},
		{"longer AS4_PATH is ignored", "0201 5ba0", "0202 00010004 00010005", "", "23456", 0},
		{"a set counts once", "0201 fbf1 0102 5ba0 fbf2", "0103 00010004 00010005 0000fbf2", "", "64497 {65540 65541 64498}", 0},
		{"a leading set is kept whole", "0102 fbf1 fbf2 0201 5ba0", "0201 00010004", "", "{64497 64498} 65540", 0},
		{"confederation counts nothing", "0301 fde9 0201 5ba0", "0201 00010004", "", "(65001) 65540", 0},
		{"confederation in AS4_PATH is dropped", "0201 5ba0", "0301 0000fde9 0201 00010004", "", "65540", 0},
		{"aggregated by an old speaker", "0201 5ba0", "0201 00010004", oldAggregator + wideAggregator, "23456", 64500},
		{"aggregated by a new speaker", "0201 5ba0", "0201 00010004", transAggregator + wideAggregator, "65540", 65541},
		{"malformed AS4_PATH is discarded", "0201 5ba0", "0202 00010004", "", "23456", 0},
		{"AS4_PATH with AS 0 is discarded", "0201 5ba0", "0201 00000000", "", "23456", 0},
	} {
		tree := dissectWith(update("", origin+"4002"+len8(c.path)+nextHop+"c011"+len8(c.as4Path)+c.others, prefix), dissect.Options{TwoOctetAS: true})
		expect(t, c.name, tree.Path.String(), c.want)
		expect(t, c.name+", aggregator", tree.Aggregator.AS, c.aggregator)
	}
	expect(t, "between new speakers", dissectHex(announce("c01106 0201 00010004")).Path.String(), "64496")
}

func TestWrongOptionsShowAsMisfit(t *testing.T) {
	twoOctet := update("", origin+"400206 0202 fbf0 fbf1"+nextHop, prefix)
	expect(t, "two octets as two", dissectWith(twoOctet, dissect.Options{TwoOctetAS: true}).Misfit, dissect.Misfit{})
	expect(t, "two octets as four", dissectHex(twoOctet).Misfit, dissect.Misfit{ASWidth: dissect.Impossible})
	addPath := dissect.Options{AddPath: dissect.AllFamilies}
	expect(t, "no path ID, read with", dissectWith(announce(""), addPath).Misfit, dissect.Misfit{AddPath: dissect.Impossible})
	withID := update("", mandatory, "00000000"+prefix)
	expect(t, "path ID, read with", dissectWith(withID, addPath).Misfit, dissect.Misfit{})
	expect(t, "path ID, read without, is doubted", dissectHex(withID).Misfit.AddPath > 0, true)
}

func TestAttributeSetInsideAnotherIsShownAsBytes(t *testing.T) {
	tree := dissectClean(t, announce("c080"+len8("0000fbf4 c08007 0000fbf5 c00800")), dissect.Options{})
	expect(t, "inner set", valuesNamed(tree, "bgp.value"), "0000fbf5c00800")
}

func TestSummaryLocatesWhatTravelsWithARoute(t *testing.T) {
	digits := announce("80040400000001 40050400000064 400600 c00708 0000fbf0 c0000201 c00804 fbf00001 c02304 0000fbf0 c06301 00 806401 00")
	var located []string
	for _, a := range dissectClean(t, digits, dissect.Options{}).Attributes {
		located = append(located, fmt.Sprintf("%x", unhex(digits)[a.Offset:][:a.Length]))
	}
	expect(t, "attributes", strings.Join(located, " "), "40010100 40020602010000fbf0 40050400000064 400600 c007080000fbf0c0000201 c023040000fbf0 c0630100")
}
