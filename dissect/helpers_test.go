package dissect_test

import (
	"encoding/hex"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"commscope/dissect"
)

// TestMain fixes rapid's seed; -rapid.seed=0 picks a random one.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "179", "rapid.nofailfile": "true", "rapid.checks": "500"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// Messages are written in hex. Square brackets mark the bytes that a finding must point to.
const (
	marker      = "ffffffff ffffffff ffffffff ffffffff"
	origin      = "400101 00"
	asPath      = "400206 0201 0000fbf0"
	nextHop     = "400304 c0000201"
	mandatory   = origin + asPath + nextHop
	prefix      = "18 cb0071"
	ipv6Address = "20010db8 00000000 00000000 00000001"
	zeroIPv6    = "00000000 00000000 00000000 00000000"
	linkLocal   = "fe800000 00000000 00000000 00000001"
	rd          = "0000 fbf0 00000001"
	esi         = "00 112233445566778899"
)

var hexOnly = strings.NewReplacer(" ", "", "[", "", "]", "")

func unhex(digits string) []byte {
	b, err := hex.DecodeString(hexOnly.Replace(digits))
	if err != nil {
		panic(fmt.Sprintf("%q: %v", digits, err))
	}
	return b
}

func len8(value string) string  { return fmt.Sprintf(" %02x %s ", len(unhex(value)), value) }
func len16(value string) string { return fmt.Sprintf(" %04x %s ", len(unhex(value)), value) }

func message(kind int, body string) string {
	return fmt.Sprintf("%s %04x %02x %s", marker, 19+len(unhex(body)), kind, body)
}

func update(withdrawn, attributes, announced string) string {
	return message(2, len16(withdrawn)+len16(attributes)+announced)
}

// announce returns a valid UPDATE of one route, with further attributes.
func announce(attributes string) string { return update("", mandatory+attributes, prefix) }

func reach(family, hop, routes string) string {
	return update("", "900e"+len16(family+len8(hop)+"00"+routes)+origin+asPath, "")
}

func unreach(family, routes string) string { return update("", "900f"+len16(family+routes), "") }

func open(capabilities string) string {
	return message(1, "04 fbf0 005a c0000201"+len8("02"+len8(capabilities)))
}

// wide returns a container with T set, for action 1 of AS 64496.
func wide(tlvs string) string { return "0001 01 00" + len16("00000001 0000fbf0 0000fbf0"+tlvs) }

func containers(values string) string { return announce("d022" + len16(values)) }

func dissectHex(digits string) *dissect.Tree { return dissectWith(digits, dissect.Options{}) }

func dissectWith(digits string, options dissect.Options) *dissect.Tree {
	return dissect.Dissect(unhex(digits), options)
}

// dissectClean returns the tree of a message that must have no findings.
func dissectClean(t *testing.T, digits string, options dissect.Options) *dissect.Tree {
	t.Helper()
	checkMessage(t, unhex(digits), options)
	tree := dissectWith(digits, options)
	for _, f := range tree.Findings {
		t.Errorf("unexpected %s", describe(f))
	}
	return tree
}

func describe(f dissect.Finding) string {
	return strings.TrimSpace(fmt.Sprintf("%s %s", f.Code, f.Action)) + ": " + f.Text()
}

func nodesNamed(tree *dissect.Tree, name string) (nodes []*dissect.Node) {
	for n := range tree.All() {
		if slices.Contains(n.Field.Names(), name) {
			nodes = append(nodes, n)
		}
	}
	return nodes
}

// valuesNamed returns the texts of a filter field.
func valuesNamed(tree *dissect.Tree, name string) string {
	var texts []string
	for _, n := range nodesNamed(tree, name) {
		texts = append(texts, n.Text())
	}
	return strings.Join(texts, ", ")
}

// leaves lists the innermost fields, without the reserved ones, as "label=text".
func leaves(nodes ...*dissect.Node) string {
	var parts []string
	for _, n := range nodes {
		switch {
		case len(n.Children) > 0:
			parts = append(parts, leaves(n.Children...))
		case n.Label() != "Reserved":
			parts = append(parts, n.Label()+"="+n.Text())
		}
	}
	return strings.Join(parts, "; ")
}

func communityTexts(s *dissect.Summary) string {
	var texts []string
	for c := range s.Communities() {
		texts = append(texts, c.String())
	}
	return strings.Join(texts, " ")
}

func community(kind dissect.CommunityKind, digits string) dissect.Community {
	return dissect.Community{Kind: kind, Bytes: unhex(digits)}
}

// failer is what testing.T and rapid.T have in common.
type failer interface {
	Helper()
	Errorf(format string, args ...any)
}

func expect[T comparable](t failer, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

// faultCase is a message with exactly one finding, at the bytes in brackets.
type faultCase struct{ name, message, finding string }

func checkFaults(t *testing.T, options dissect.Options, cases []faultCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			checkMessage(t, unhex(c.message), options)
			tree := dissectWith(c.message, options)
			expect(t, "findings", describeAll(tree), c.finding)
			if len(tree.Findings) != 1 {
				return
			}
			before, rest, _ := strings.Cut(c.message, "[")
			marked, _, _ := strings.Cut(rest, "]")
			f := tree.Findings[0]
			expect(t, "offset and length", [2]int{f.Offset, f.Length}, [2]int{len(unhex(before)), len(unhex(marked))})
		})
	}
}

func describeAll(tree *dissect.Tree) string {
	var lines []string
	for _, f := range tree.Findings {
		lines = append(lines, describe(f))
	}
	return strings.Join(lines, "\n")
}

func codesOf(tree *dissect.Tree) string {
	var codes []string
	for _, f := range tree.Findings {
		codes = append(codes, f.Code.String())
	}
	return strings.Join(codes, " ")
}
