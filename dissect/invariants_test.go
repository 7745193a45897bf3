package dissect_test

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"commscope/dissect"
	"commscope/internal/base/finding"
)

// checkMessage asserts what holds for any bytes at all.
func checkMessage(t failer, data []byte, options dissect.Options) {
	t.Helper()
	tree := dissect.Dissect(data, options)
	checkTree(t, tree)

	var scanned dissect.Summary
	dissect.NewScanner().Scan(&scanned, data, options)
	checkSkimmers(t, &scanned, options)
	expect(t, "the scan's summary", summarize(&scanned), summarize(&tree.Summary))

	for c := range scanned.Communities() {
		checkCommunity(t, c)
	}
	for _, r := range scanned.Routes {
		if text := scanned.RouteText(r); text == "" || !isBareASCII(text) {
			t.Errorf("route text %q", text)
		}
		if len(scanned.AppendRouteKey(nil, r)) <= 4 {
			t.Errorf("the key of %s holds only its family", scanned.RouteText(r))
		}
	}
	if n := scanned.Notification; n != nil {
		checkText(t, n.String())
	}
	if r := scanned.Refresh; r != nil {
		checkText(t, r.String())
	}
}

func summarize(s *dissect.Summary) string {
	var out strings.Builder
	for _, f := range s.Findings {
		fmt.Fprintln(&out, describe(f), f.Offset, f.Length, f.Reference)
	}
	fmt.Fprintln(&out, s.Type, s.Attributes, s.Path, s.Confederated, s.Lists, s.Routes, s.Announced, s.Scopes, s.Families,
		s.EndOfRIB, s.Aggregator, s.Misfit, s.Open, s.Notification, s.Refresh)
	for code := range dissect.AttributeCode(64) {
		if s.Has(code) {
			fmt.Fprint(&out, uint8(code), " ")
		}
	}
	return out.String()
}

func checkTree(t failer, tree *dissect.Tree) {
	t.Helper()
	checkCover(t, nil, tree.Roots, 0, len(tree.Message))
	for n := range tree.All() {
		help, reference := n.Help()
		checkText(t, n.Label(), n.Text(), help, reference)
		if n.Label() == "" || help == "" {
			t.Errorf("%s has label %q and help %q", n.Field.Names()[0], n.Label(), help)
		}
	}
	for _, f := range tree.Findings {
		checkText(t, f.Text())
		if f.Offset < 0 || f.Length < 0 || f.Offset+f.Length > len(tree.Message) {
			t.Errorf("%s is at %d+%d of %d bytes", describe(f), f.Offset, f.Length, len(tree.Message))
		}
		malformed := finding.Named("malformed").Has(f.Code)
		if strings.Contains(f.Text(), "%!") || f.Reference == "" || malformed != (f.Action != finding.NoAction) {
			t.Errorf("%s, citing %q", describe(f), f.Reference)
		}
	}
}

// checkCover asserts that the nodes tile a range of bytes, bit by bit, and that their children tile them.
func checkCover(t failer, parent *dissect.Node, nodes []*dissect.Node, from, to int) {
	t.Helper()
	next := from * 8
	for _, n := range nodes {
		start, bits := n.Offset*8+int(n.FirstBit), n.Length*8
		if n.Bits > 0 {
			bits = int(n.Bits)
		}
		if start != next || n.Offset < from || n.Offset+n.Length > to || n.Parent != parent {
			t.Errorf("%s is at bit %d, not %d, in bytes %d to %d", n.Label(), start, next, from, to)
		}
		if len(n.Children) > 0 {
			checkCover(t, n, n.Children, n.Offset, n.Offset+n.Length)
		}
		next = start + bits
	}
	expect(t, "the bit at which the fields end", next, to*8)
}

func checkText(t failer, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsGraphic(r) }) {
			t.Errorf("%q is not safe for a terminal", text)
		}
	}
}

func isBareASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' || r == '"' || r == '\\' })
}

func checkCommunity(t failer, c dissect.Community) {
	t.Helper()
	text := c.String()
	if !isBareASCII(text) {
		t.Errorf("%x prints as %q", c.Bytes, text)
	}
	if back, err := dissect.ParseCommunity(text); err != nil || !back.Equal(c) {
		t.Errorf("%s %x prints as %s, which reads as %s %x (%v)", c.Kind, c.Bytes, text, back.Kind, back.Bytes, err)
	}
	checkText(t, c.Name(), c.Reading(), c.Request())
	tree := c.Tree()
	checkTree(t, tree)
	expect(t, "roots of "+text, len(tree.Roots), 1)
	for n := range tree.All() {
		if _, reference := n.Help(); reference == "" {
			t.Errorf("%s of %s has no reference", n.Label(), text)
		}
	}
}

// checkRecording asserts that a Scanner made for one field finds what the tree has of it.
func checkRecording(t failer, tree *dissect.Tree, options dissect.Options, field *dissect.Field) {
	t.Helper()
	type place struct {
		offset, length int
		firstBit, bits uint8
		value          uint64
	}
	var got, want []place
	add := func(to *[]place, n *dissect.Node) {
		if n.Field == field {
			*to = append(*to, place{n.Offset, n.Length, n.FirstBit, n.Bits, n.Value})
		}
	}
	var s dissect.Summary
	dissect.NewScanner(field).Scan(&s, tree.Message, options)
	for i := range s.Nodes {
		add(&got, &s.Nodes[i])
		checkText(t, s.Nodes[i].Label(), s.Nodes[i].Text())
	}
	for n := range tree.All() {
		add(&want, n)
	}
	if !slices.Equal(got, want) {
		t.Errorf("%s: the scan has %v, the tree %v", field.Names()[0], got, want)
	}
	var skimmed dissect.Summary
	dissect.NewSkimmer(0, field).Scan(&skimmed, tree.Message, options)
	got = nil
	for i := range skimmed.Nodes {
		add(&got, &skimmed.Nodes[i])
	}
	if !slices.Equal(got, want) {
		t.Errorf("%s: the skimmer has %v, the tree %v", field.Names()[0], got, want)
	}
	expect(t, "the summary while recording", summarize(&s), summarize(&tree.Summary))
}

// checkSkimmers compares each part read by itself with the whole scan.
func checkSkimmers(t failer, whole *dissect.Summary, options dissect.Options) {
	for part, of := range map[dissect.Parts]func(*dissect.Summary) string{
		dissect.PartPath:        func(s *dissect.Summary) string { return s.Path.String() },
		dissect.PartRoutes:      func(s *dissect.Summary) string { return fmt.Sprint(s.Routes, s.Announced) },
		dissect.PartCommunities: func(s *dissect.Summary) string { return fmt.Sprint(slices.Collect(s.Communities())) },
	} {
		var skimmed dissect.Summary
		dissect.NewSkimmer(part).Scan(&skimmed, whole.Message, options)
		expect(t, "a skimmed part", of(&skimmed), of(whole))
	}
}

func fieldsIn(tree *dissect.Tree) (fields []*dissect.Field) {
	for n := range tree.All() {
		if !slices.Contains(fields, n.Field) {
			fields = append(fields, n.Field)
		}
	}
	return fields
}
