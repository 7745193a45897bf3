package filter_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"commscope/capture"
	"commscope/dissect"
	"commscope/internal/dev/pipetest"
	"commscope/internal/pipeline"
	"commscope/internal/query/filter"
	"commscope/internal/store"
	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

var seen = filter.Seen{
	Communities: []string{"64496:100", "rt:64496:1"}, Prefixes: []string{"203.0.113.0/24"},
	Addresses: []string{"192.0.2.1"}, ASes: []string{"64496"}, Codes: []string{"leak.suspected"},
}

func TestComplete(t *testing.T) {
	// The bar marks where the completion starts; the words are the first few offered.
	for marked, want := range map[string]string{
		"|":                            "leak malformed community",
		"leak && !|COMM":               "community community.kind",
		"|ldp":                         "bgp.large_communities.ldp1 bgp.large_communities.ldp2",
		"|203":                         "203.0.113.0/24",
		"community |":                  "== != in",
		"community == |":               "64496:100 rt:64496:1",
		"community == |64496":          "64496:100 rt:64496:1",
		"community in {64496:1, |no_e": "NO_EXPORT NO_EXPORT_SUBCONFED",
		"src not in {|":                "192.0.2.1",
		"origin_as ==|":                "64496",
		"type == |up":                  "UPDATE",
		"finding == |leak":             "leak.suspected leak.non-transitive",
		"n in {1} |":                   "&& ||",
		"n == 1 |a":                    "and",
	} {
		before, typed, _ := strings.Cut(marked, "|")
		start, words := filter.Complete(before+typed, &seen)
		if start != len(before) || !strings.HasPrefix(strings.Join(words, " ")+" ", want+" ") {
			t.Errorf("%s: got %d, %q; want %s", marked, start, words, want)
		}
	}
}

func TestEveryFieldAndItsNamedValuesCompile(t *testing.T) {
	for _, name := range filter.Names() {
		if _, err := filter.Compile(name.Name, nil); err != nil {
			t.Errorf("%s: %v", name.Name, err)
		}
		_, words := filter.Complete(name.Name+" == ", &seen)
		for _, word := range words {
			if _, err := filter.Compile(name.Name+" == "+word, nil); err != nil {
				t.Errorf("%s == %s: %v", name.Name, word, err)
			}
		}
	}
}

func mustSelect(t *testing.T, row *store.Row, text string) {
	t.Helper()
	if f, err := filter.Compile(text, nil); err != nil || !f.MatchesRow(row, 0) {
		t.Errorf("%s does not select %x: %v", text, row.Data, err)
	}
}

// oddities has every known type of community, and messages that routers seldom send.
func oddities(t *testing.T) *store.View {
	a, b := pipetest.Router(1, 64496), pipetest.Router(2, 64500)
	var s scene.Scene
	l := s.Link(a, b).Establish(wire.Capability(73, 3, 'a', '"', 8, 2, '\\', 0xff), wire.Capability(64, 0, 120), wire.Capability(200))
	send := func(kind dissect.CommunityKind, value []byte) {
		l.Send(a, pipetest.Update("+0.0.0.0/0 64496", wire.Attribute(wire.OptionalTransitive, [...]byte{8, 16, 25, 32, 34}[kind], value)))
	}
	for c := range dissect.KnownCommunities() {
		send(c.Kind, c.Bytes)
		for _, fill := range []byte{0x01, 0x4c, 0xff} {
			send(c.Kind, append(slices.Clone(c.Bytes[:2]), slices.Repeat([]byte{fill}, len(c.Bytes)-2)...))
		}
	}
	atoms := slices.Concat([]byte{1, 0, 4}, wire.Words(64496), []byte{2, 0, 4, 24, 203, 0, 113}, []byte{5, 0, 4}, wire.Words(0x3fc00000), []byte{8, 0, 5}, []byte(`a "b)`))
	wide := slices.Concat(wire.Words(1, 64496, 64500), []byte{1}, wire.U16(len(atoms)), atoms)
	send(dissect.Container, slices.Concat([]byte{0, 1, 3, 0}, wire.U16(len(wide)), wide))
	send(dissect.Container, []byte{0, 9, 3, 0, 0, 2, 1, 2})
	send(dissect.Container, []byte{0, 1, 3, 0, 0, 20, 1})
	send(dissect.Large, wire.Words(4294967295, 0, 1, 2))
	l.Send(a, wire.Message(5, []byte{0, 1, 0, 1}))
	l.Send(a, wire.Message(99, []byte{1}))
	l.Send(a, wire.RawUpdate([]byte{33, 1}, []byte{0x40}, nil))
	l.Send(a, wire.Notification(6, 2, append([]byte{7}, "b'y\"e\n\\"...)))
	return &pipetest.Run(t, s.Source(), pipeline.Config{}).View
}

func TestEveryNodeAndCommunitySelectsItsMessage(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.pcap")
	source, err := capture.OpenFiles(paths, false)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = source.Close() }()
	for _, view := range []*store.View{sample(t), oddities(t), &pipetest.Run(t, source, pipeline.Config{}).View} {
		tried := map[string]bool{}
		for _, row := range view.Rows(view.Start, view.End) {
			tree := row.Tree()
			for node := range tree.All() {
				if text := filter.ForNode(node); !tried[text] {
					tried[text] = true
					mustSelect(t, row, text)
				}
			}
			for c := range tree.Communities() {
				mustSelect(t, row, "("+c.String()+")&&community in {"+c.String()+",1:1}")
			}
		}
	}
}
