package dissect_test

import (
	"testing"

	"commscope/dissect"
)

// draftExample is the container draft's figure 6, with the lengths that its rules give.
const draftExample = "0001 01 00 0039 00000001 0000fbf0 0000fbf0" +
	"01 0016  01 0008 00000978 000022b8  07 0008 00000064 00000068" +
	"02 0007  07 0004 00000065" +
	"03 0007  04 0004 00000004"

// laterExample is the same figure in revision -12, as printed.
const laterExample = "0001 01 00 003f 00000001 0000fbf0 0000fbf0" +
	"01 0016  01 0008 00000978 000022b8  07 0008 00000064 00000068" +
	"02 0007  07 0004 00000065" +
	"03 0007  04 0004 00000004"

func targets(atoms string) string    { return "01" + len16(atoms) }
func excludes(atoms string) string   { return "02" + len16(atoms) }
func parameters(atoms string) string { return "03" + len16(atoms) }

var wideCases = []struct{ name, container, text, sentence string }{
	{"draft example", draftExample,
		"wide:1:64496:64496:T:target[as=2424,8888;class=100,104]:exclude[class=101]:param[int=4]",
		"action 1 of AS 64496, for AS 2424, AS 8888, class 100 or class 104, except class 101, with parameter 4"},
	{"example of revision -12", laterExample,
		"wide:1:64496:64496:C:rev12:target[as=2424,8888;class=100,104]:exclude[class=101]:param[int=4]",
		"action 1 of AS 64496, for AS 2424, AS 8888, class 100 or class 104, except class 101, with parameter 4"},
	{"ends like a container of revision -12", wide(parameters("04 0004 00000006")), "wide:1:64496:64496:T:param[int=6]", "action 1 of AS 64496, for all, with parameter 6"},
	{"no targets", wide(""), "wide:1:64496:64496:T", "action 1 of AS 64496, for all"},
	{"empty lists", wide(targets("") + excludes("") + parameters("")),
		"wide:1:64496:64496:T:target[]:exclude[]:param[]", "action 1 of AS 64496, for all"},
	{"the context AS defines the action", "0001 02 00 000c 00000007 00010004 0000fbf4", "wide:7:65540:64500:C", "action 7 of AS 64500, for all"},
	{"registered", "0001 03 00 000c 80000007 0000fbf0 00000000", "wide:iana-7:64496:0:TC", "registered action 7, for all"},
	{"special ASes", wide(targets("01 0004 ffffffff") + excludes("01 0004 00000000")),
		"wide:1:64496:64496:T:target[as=all-ases]:exclude[as=no-as]", "action 1 of AS 64496, for all ASes, except no AS"},
	{"prefixes", wide(targets("02 000a 00 18c00002 20cb007101  03 0005 2020010db8")),
		"wide:1:64496:64496:T:target[ipv4=0.0.0.0/0,192.0.2.0/24,203.0.113.1/32;ipv6=2001:db8::/32]",
		"action 1 of AS 64496, for 0.0.0.0/0, 192.0.2.0/24, 203.0.113.1/32 or 2001:db8::/32"},
	{"neighbor classes", wide(excludes("06 0010 00000001 00000002 00000003 00000009")),
		"wide:1:64496:64496:T:exclude[neighbor=peers,customers,upstreams,9]",
		"action 1 of AS 64496, for all, except peers, customers, upstreams and neighbor class 9"},
	{"float and text", wide(parameters("05 0004 3fc00000  08 0005 61203bc3a9  08 0000")),
		"wide:1:64496:64496:T:param[float=1.5;text=a+%3B%C3%A9;text=]", `action 1 of AS 64496, for all, with parameters 1.5, "a ;é" and ""`},
	{"cut UTF-8", wide(parameters("08 0003 61e282")), "wide:1:64496:64496:T:param[text=a%E2%82]", `action 1 of AS 64496, for all, with parameter "a"`},
	{"control characters", wide(parameters("08 0003 1b5b48")), "wide:1:64496:64496:T:param[text=%1B%5BH]", `action 1 of AS 64496, for all, with parameter "\x1b[H"`},
	{"unknown target is skipped", wide(targets("63 0002 abcd  01 0004 00000978")),
		"wide:1:64496:64496:T:target[atom99=abcd;as=2424]", "action 1 of AS 64496, for AS 2424"},
	{"only unknown targets", wide(targets("ff 0000")), "wide:1:64496:64496:T:target[atom255=]", "action 1 of AS 64496, for targets of an unknown kind only"},
	{"unknown TLV", wide("09 0001 ff"), "container:0x000101000010000000010000fbf00000fbf0090001ff", "action 1 of AS 64496, for all"},
	{"unknown container", "0002 01 00 0002 abcd", "container:0x000201000002abcd", ""},
}

func TestWideCommunities(t *testing.T) {
	for _, c := range wideCases {
		t.Run(c.name, func(t *testing.T) {
			tree := dissectClean(t, containers(c.container), dissect.Options{})
			expect(t, "text", communityTexts(&tree.Summary), c.text)
			expect(t, "sentence", community(dissect.Container, c.container).Reading(), c.sentence)
		})
	}
}

func TestUnknownExclusionBeatsEveryTarget(t *testing.T) {
	c := community(dissect.Container, wide(targets("01 0004 ffffffff")+excludes("63 0000")))
	expect(t, "sentence", c.Reading(), "action 1 of AS 64496, for nobody, as one of its exclusions is of an unknown kind")
}

func TestContainerTree(t *testing.T) {
	c := community(dissect.Container, wide(targets("01 0004 00000978")))
	expect(t, "fields", leaves(c.Tree().Roots...), "Type=Wide Community (1); C=stops at a member AS; T=crosses all ASes; Length=22 (revision -06: without the header); "+
		"I=locally defined; Action=1; Source AS=64496; Context AS=64496; Type=Targets (1); Length=7; Type=AS list (1); Length=4; AS=2424")
}

func TestContainersFollowOneAnother(t *testing.T) {
	tree := dissectClean(t, containers("ff01 00 00 0003 010203"+wide("")+"0001 01 00 000c 00000002 0000fbf0 0000fbf0"), dissect.Options{})
	expect(t, "text", communityTexts(&tree.Summary), "container:0xff0100000003010203 wide:1:64496:64496:T wide:2:64496:64496:T")
	expect(t, "name", nodesNamed(tree, "bgp.container")[0].Label(), "Container type 65281")
}

func TestContainerScope(t *testing.T) {
	for flags, want := range map[string]dissect.Scope{
		"00": dissect.StopsAtMemberAS | dissect.StopsAtDomain, "01": dissect.StopsAtMemberAS, "02": dissect.StopsAtDomain, "03": 0,
	} {
		value := "0009" + flags + "00 0000"
		expect(t, "scope of flags "+flags, community(dissect.Container, value).Scope(), want)
		expect(t, "scopes of its message", dissectHex(containers(value)).Scopes, want)
	}
}

func TestLaterRevisionSwapsTheFlags(t *testing.T) {
	for flags, want := range map[string]dissect.Scope{
		"00": dissect.StopsAtMemberAS | dissect.StopsAtDomain, "01": dissect.StopsAtDomain, "02": dissect.StopsAtMemberAS, "03": 0,
	} {
		value := "0009" + flags + "00 0006"
		c := community(dissect.Container, value)
		expect(t, "scope of flags "+flags, c.Scope(), want)
		expect(t, "scopes of its message", dissectHex(containers(value)).Scopes, want)
		expect(t, "doubt", c.ScopeInDoubt(), flags == "01" || flags == "02")
		expect(t, "reference", c.ScopeReference(), "draft-ietf-idr-wide-bgp-communities-12 section 3.1")
	}
	expect(t, "doubt in -06", community(dissect.Container, wide("")).ScopeInDoubt(), false)
}

func TestRevisionIsThatOfTheWholeAttribute(t *testing.T) {
	// As -06, these two would fill the attribute too, as three containers.
	tree := dissectClean(t, containers("0001 0300 0012 80000001 0000fbf0 00000000  0001 0300 0012 80000002 0000fbf0 00000000"), dissect.Options{})
	expect(t, "text", communityTexts(&tree.Summary), "wide:iana-1:64496:0:TC:rev12 wide:iana-2:64496:0:TC:rev12")
	expect(t, "lengths", valuesNamed(tree, "bgp.container.length"), "18 (revision -12: with the header), 18 (revision -12: with the header)")
	_, reference := nodesNamed(tree, "bgp.wide.source_as")[0].Help()
	expect(t, "reference", reference, "draft-ietf-idr-wide-bgp-communities-12 section 4.2")
	expect(t, "mixed", dissectHex(containers(wide("")+laterExample)).Action(), dissect.TreatAsWithdraw)
}

var containerFaults = []faultCase{
	{"empty", announce("c022 [00]"), badContainer + "COMMUNITY_CONTAINER is empty; it must hold at least one container"},
	{"twice in revision -12", announce("c022" + len8(laterExample) + "c0 [22]" + len8(laterExample)), "malformed.attribute-repeated treat-as-withdraw: COMMUNITY_CONTAINER appears a second time in this UPDATE"},
	{"header cut", containers(wide("") + "[0001 01]"), badContainer + "A container needs a 6-byte header, but only 3 bytes are left in the attribute"},
	{"container overruns", containers("0001 0100 [0020] 00000001"), badContainer + "The container claims 32 bytes, but only 4 bytes are left in the attribute"},
	{"under 12", containers("0001 0100 [0008] 00000001 0000fbf0"), badContainer + "The wide community is 8 bytes; its value and two AS numbers take 12"},
	{"TLV header cut", containers(wide("[0100]")), badContainer + "TLV needs a 3-byte header, but only 2 bytes are left"},
	{"TLV overruns", containers(wide("01 [0009] 01 0004 00000978")), badContainer + "TLV of type 1 claims 9 bytes, but only 7 bytes are left; a length of 7 fits"},
	{"TLV twice", containers(wide("01 0000 [01] 0000")), badContainer + "The wide community has a second TLV of sub-type 1; each may appear once"},
	{"unknown TLV twice", containers(wide("09 0000 [09] 0000")), badContainer + "The wide community has a second TLV of sub-type 9; each may appear once"},
	{"atom overruns", containers(wide(targets("01 [0008] 00000978"))), badContainer + "Atom of type 1 claims 8 bytes, but only 4 bytes are left; a length of 4 fits"},
	{"empty AS list", containers(wide(targets("01 [0000]"))), badContainer + "The AS list is 0 bytes, not a non-zero multiple of 4"},
	{"two-octet AS", containers(wide(targets("01 [0002] 0978"))), badContainer + "The AS list is 2 bytes, not a non-zero multiple of 4"},
	{"integer list", containers(wide(parameters("04 [0005] 0000000400"))), badContainer + "The Integer list is 5 bytes, not a non-zero multiple of 4"},
	{"float list", containers(wide(parameters("05 [0000]"))), badContainer + "The Float list is 0 bytes, not a non-zero multiple of 4"},
	{"neighbor list", containers(wide(targets("06 [0001] 01"))), badContainer + "The Neighbor class list is 1 byte, not a non-zero multiple of 4"},
	{"class list", containers(wide(targets("07 [0003] 000064"))), badContainer + "The User-defined class list is 3 bytes, not a non-zero multiple of 4"},
	{"IPv4 /33", containers(wide(targets("02 0006 [21] c000020100"))), badContainer + "The IPv4 prefix list has a prefix length of 33; it must be 0 to 32"},
	{"IPv6 /129", containers(wide(targets("03 0001 [81]"))), badContainer + "The IPv6 prefix list has a prefix length of 129; it must be 0 to 128"},
	{"prefix cut", containers(wide(targets("02 [0003] 18c000"))), badContainer + "The IPv4 prefix list ends inside a /24 prefix"},
}

func TestMalformedContainers(t *testing.T) { checkFaults(t, dissect.Options{}, containerFaults) }

func TestDraftExampleAsPrintedIsMalformed(t *testing.T) {
	tree := dissectHex(containers("0001 01 00 0035 00000001 0000fbf0 0000fbf0" +
		"01 0012  01 0008 00000978 000022b8  07 0008 00000064 00000068  02 0005 07 0004 00000065  03 0005 04 0004 00000004"))
	expect(t, "first finding", describe(tree.Findings[0]), badContainer+"Atom of type 7 claims 8 bytes, but only 4 bytes are left")
	expect(t, "status", tree.Lists[0].Status, dissect.Damaged)
	expect(t, "whole values before the damage", valuesNamed(tree, "bgp.wide.as"), "2424, 8888")
}
