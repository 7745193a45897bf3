package reference

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"commscope/dissect"
)

func communitiesPage() string {
	p := newPage("Communities")
	p.paragraph("How commscope writes and reads communities, and every type that it knows. Whatever it prints reads back\n" +
		"to the same bytes, in filters and in `commscope explain`.")
	writeTextForms(p)
	writeWideForm(p)

	p.heading("Well-known communities")
	p.paragraph("Other values that start with `0:` or `65535:` are reserved, and are named so.")
	p.table("Value", "Text", "Asks of a router", "Reference")
	for c := range dissect.KnownCommunities() {
		if c.Kind == dissect.Standard {
			p.row(code(fmt.Sprintf("0x%x", c.Bytes)), code(c.String()), c.Request(), referenceOf(c))
		}
	}

	p.heading("Extended communities")
	p.paragraph("Attribute 16. A code with `0x40` set in its first octet is non-transitive; a code of one octet is a regular\n" +
		"type, without a sub-type. Fields are in wire order, with their size in bits; reserved bits are left out.\n" +
		"\n" +
		"In the text form, the word comes first, then the fields that are always there, then flags and `name=value`\n" +
		"options, which are left out when zero. The examples have every one of them set. A value with a name is\n" +
		"written by that name, and read by name or number. `Value` stands for bytes whose layout commscope does not know.")
	writeTypes(p, dissect.Extended)

	p.heading("IPv6-address-specific communities")
	p.paragraph("Attribute 25. The rules are those of extended communities.")
	writeTypes(p, dissect.IPv6Specific)
	return p.String()
}

func writeTextForms(p *page) {
	p.heading("Text forms")
	p.table("Kind", "Printed", "Also read")
	for _, form := range []struct {
		kind   string
		inputs []string // all of one value
	}{
		{"Standard", []string{"(64496, 100)", "0xfbf00064"}},
		{"Well-known", []string{"no-export", "65535:65281"}},
		{"Well-known", []string{"local-AS"}},
		{"Well-known", []string{"gshut"}},
		{"Large", []string{"large:65540:1:2", "(65540, 1, 2)", "1.4:1:2"}},
		{"Route target, two-octet AS", []string{"target:64496:100", "route-target:64496:100", "(rt, 64496, 100)"}},
		{"Route target, IPv4", []string{"RT:192.0.2.1:100"}},
		{"Route target, four-octet AS", []string{"rt:65540:100", "rt:1.4:100"}},
		{"Route target, IPv6", []string{"target:[2001:db8::1]:100"}},
		{"Route origin", []string{"origin:64496:100", "SoO:64496:100", "site-of-origin:64496:100"}},
		{"RT-derived", []string{"0x0015fbf000000064"}},
		{"Link bandwidth, in bits a second", []string{"bw:64496:1000M", "bw:64496:1000000000"}},
		{"Encapsulation", []string{"encapsulation:vxlan", "encap:8"}},
		{"Router's MAC", []string{"rmac:02-00-00-00-00-01"}},
		{"ES-Import route target", []string{"es-import:0200.0000.0001"}},
		{"Unassigned", []string{"0x3F01020304050607"}},
	} {
		p.row(form.kind, code(mustParse(form.inputs...).String()), codeList(form.inputs))
	}
	p.paragraph("Letter case does not matter. `L` marks the four-octet template, so `rt:64496:100` and `rt:64496L:100` are\n" +
		"different values. `0x` and 4, 8, 12 or 20 bytes gives a standard, extended, large or IPv6-specific community.\n" +
		"A known type is printed that way too if its text would lose a bit, as with a reserved bit that is set.")
}

func writeWideForm(p *page) {
	p.heading("Wide communities")
	p.paragraph("Attribute 34 holds containers; type 1 is the wide community.")
	p.paragraph("```text\nwide:ACTION:SOURCE_AS:CONTEXT_AS[:FLAGS][:rev12][:LIST[ATOM=ENTRY,...;...]]...\n```")
	p.table("Part", "Form")
	p.row("Action", "A number; `iana-7` if the I bit says that it is registered")
	p.row("Flags", "`T` (may leave the administrative domain), `C` (may cross member ASes) or `TC`")
	p.row("Revision", "`rev12` for the encoding of revision -12; otherwise that of -06")
	p.row("Lists", "`target`, `exclude` and `param`, in wire order")
	p.row("Atoms", "`as`, `ipv4`, `ipv6`, `int`, `float`, `neighbor`, `class`, `text` (URL-encoded), and `atom99=HEX` for an unknown type")
	p.row("Named entries", "`as=no-as`, `as=all-ases`, `neighbor=peers`, `neighbor=customers`, `neighbor=upstreams`")
	p.paragraph("Each also reads as a sentence. One matching target is enough, no targets means all, and an exclusion wins.")
	p.table("Text", "Sentence")
	for _, text := range []string{
		"wide:1:64496:64496:T:target[as=2424,8888;class=100]:exclude[class=101]:param[int=4]",
		"wide:iana-7:64496:64496:TC:exclude[neighbor=peers;ipv6=2001:db8::/32]:param[text=two+words]",
		"wide:2:64496:64500:exclude[atom99=00]",
	} {
		c := mustParse(text)
		p.row(code(c.String()), c.Reading())
	}
	p.paragraph("Any other container, and a wide community that this form cannot hold exactly, is `container:0x` and all its\n" +
		"bytes, header included.")
	p.paragraph("The revisions of draft-ietf-idr-wide-bgp-communities differ on the wire, and nothing there names them:")
	p.table("", "-06 and -08", "-12")
	p.row("Length", "Of the content", "Includes the six bytes of the header")
	p.row("Flags", "C is 0x02, T is 0x01", "T is 0x02, C is 0x01")
	p.row("The attribute twice", "`attribute-discard`", "`treat-as-withdraw`")
	p.paragraph("An attribute is read in the revision whose lengths fill it exactly, and the tree names it beside the Length. If both do,\n" +
		"the one with fewer containers is taken; if neither does, -06. The flags of -12 follow its figure and example, while its prose\n" +
		"still calls T bit 0, so a verdict that depends on which flag is which is at most a warning.")
}

// mustParse returns the value that all the texts stand for. It panics, and so
// fails the package's test, if a page would show an example that is wrong.
func mustParse(texts ...string) (value dissect.Community) {
	for i, text := range texts {
		c, err := dissect.ParseCommunity(text)
		if err != nil || i > 0 && !c.Equal(value) {
			panic(fmt.Sprintf("%q does not read as %q: %v", text, texts[0], err))
		}
		value = c
	}
	return value
}

func referenceOf(c dissect.Community) string {
	_, reference := c.Tree().Roots[0].Help()
	return reference
}

func writeTypes(p *page, kind dissect.CommunityKind) {
	p.table("Code", "Name", "Example", "Fields", "Reference")
	for c := range dissect.KnownCommunities() {
		if c.Kind != kind {
			continue
		}
		nodes, typeSize := c.Tree().Roots[0].Children, 1
		if nodes[1].Label() == "Sub-type" {
			typeSize = 2
		}
		example := dissect.Community{Kind: kind, Bytes: slices.Clone(c.Bytes)}
		var fields []string
		for _, n := range nodes[typeSize:] {
			if n.Label() != "Reserved" {
				fields = append(fields, fmt.Sprintf("%s (%d)", n.Label(), bitSize(n)))
				fillIn(example.Bytes, n)
			}
		}
		p.row(code(fmt.Sprintf("0x%x", c.Bytes[:typeSize])), c.Name(), code(example.String()), strings.Join(fields, ", "), referenceOf(c))
	}
}

func bitSize(n *dissect.Node) int {
	if n.Bits > 0 {
		return int(n.Bits)
	}
	return n.Length * 8
}

// fillIn gives a field of a community a typical value.
func fillIn(community []byte, n *dissect.Node) {
	switch field := community[n.Offset:][:n.Length]; {
	case n.Field.Kind() == dissect.KindAddress && n.Length == 4:
		copy(field, []byte{192, 0, 2, 1})
	case n.Field.Kind() == dissect.KindAddress:
		copy(field, []byte{0x20, 0x01, 0x0d, 0xb8, 15: 1})
	case n.Field.Kind() == dissect.KindBytes:
		field[0], field[n.Length-1] = 2, 1
	default:
		end := int(n.FirstBit) + bitSize(n)
		for value, bit := typicalNumber(n), end-1; value > 0; value, bit = value>>1, bit-1 {
			field[bit/8] |= byte(value&1) << (7 - bit%8)
		}
	}
}

func typicalNumber(n *dissect.Node) uint64 {
	for value := range n.Field.Values() {
		if value > 0 {
			return value
		}
	}
	switch size := bitSize(n); {
	case n.Field.Kind() == dissect.KindFloat:
		return uint64(math.Float32bits(125000))
	case n.Label() == "AS" && size == 32:
		return 65540
	case n.Label() == "AS":
		return 64496
	case size >= 8:
		return 100
	}
	return 1
}
