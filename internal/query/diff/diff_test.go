package diff_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"commscope/capture"
	"commscope/dissect"
	"commscope/internal/dev/pipetest"
	"commscope/internal/pipeline"
	"commscope/internal/query/diff"
	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

var (
	a = pipetest.Router(1, 64496)
	b = pipetest.Router(2, 64500)
)

const plenty = 64 << 20

func read(t *testing.T, source capture.Source, memory int) *diff.Input {
	in := diff.NewInput(memory)
	t.Cleanup(func() { _ = in.Close() })
	for row, summary := range pipetest.Run(t, source, pipeline.Config{}).Rows() {
		if err := in.Add(row, summary, true); err != nil {
			t.Fatal(err)
		}
	}
	return in
}

func compare(t *testing.T, before, after *diff.Input) (lines []string, totals diff.Totals) {
	totals, err := diff.Compare(t.Context(), before, after, func(d *diff.Difference) error {
		lines = append(lines, fmt.Sprintf("%s %s %s +%v -%v", d.Link.Src, d.AppendRoute(nil), d.Change, d.Added, d.Removed))
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return lines, totals
}

func expect(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got\n%.2000s\nwant\n%.2000s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func file(t *testing.T, path string) *diff.Input {
	source, err := capture.OpenFiles([]string{path}, false)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = source.Close() }()
	return read(t, source, plenty)
}

// session returns the routes of a session in which a sends the UPDATEs that pipetest.Describe reads.
func session(t *testing.T, updates ...string) *diff.Input {
	var s scene.Scene
	l := s.Link(a, b)
	if strings.Contains(strings.Join(updates, " "), "id=") {
		l.Establish(wire.Capability(69, 0, 1, 1, 3))
	} else {
		l.Establish()
	}
	for _, words := range updates {
		switch words {
		case "reset":
			l.Reset(b)
		case "again":
			l = s.Link(a, b).Establish()
		case "malformed":
			l.Send(a, pipetest.Update("+10.1.0.0/16 64496", wire.Attribute(wire.OptionalTransitive, 8, []byte{1})))
		default:
			l.Send(a, pipetest.Update(words+" 64496"))
		}
	}
	return read(t, s.Source(), plenty)
}

// FRR drops attribute 25 where BIRD passes it on. It also sends attributes in another order, which is no difference.
func TestBIRDAgainstFRR(t *testing.T) {
	const recordings = "../../../testdata/pcaps/ibgp-nontransitive-"
	lines, totals := compare(t, file(t, recordings+"bird.pcap"), file(t, recordings+"frr.pcap"))
	const attribute25 = "[rt:[2001:db8::1]:100 0x400220010db800000000000000000000000100c8]"
	expect(t, lines, "198.51.100.2 203.0.113.176/28 communities +[] -"+attribute25, "198.51.100.2 2001:db8:100::/48 communities +[] -"+attribute25)
	if totals.Same != 23 {
		t.Errorf("%d routes are the same, want 23", totals.Same)
	}
}

func TestOnlyWhatStandsAtTheEndCounts(t *testing.T) {
	for name, c := range map[string]struct{ before, after, want []string }{
		"order and repeats": {[]string{"+10.1.0.0/16 1:1 1:2"}, []string{"+10.1.0.0/16 1:2 1:1 1:2"}, nil},
		"replaced":          {[]string{"+10.1.0.0/16 1:9", "+10.1.0.0/16 1:1"}, []string{"+10.1.0.0/16 1:2"}, []string{"10.1.0.0/16 communities +[1:2] -[1:1]"}},
		"withdrawn":         {[]string{"+10.1.0.0/16 1:1"}, []string{"+10.1.0.0/16 1:1", "-10.1.0.0/16"}, []string{"10.1.0.0/16 disappeared +[] -[1:1]"}},
		"in both lists":     {nil, []string{"-10.1.0.0/16 +10.1.0.0/16"}, []string{"10.1.0.0/16 appeared +[] -[]"}},
		"treat-as-withdraw": {[]string{"+10.1.0.0/16", "malformed"}, nil, nil},
		"session ended":     {[]string{"+10.1.0.0/16"}, []string{"+10.1.0.0/16", "reset"}, []string{"10.1.0.0/16 disappeared +[] -[]"}},
		"session came back": {[]string{"+10.2.0.0/16"}, []string{"+10.1.0.0/16", "reset", "again", "+10.2.0.0/16"}, nil},
		"long prefix":       {[]string{"+2001:db8::1/128 1:1"}, []string{"+2001:db8::1/128"}, []string{"2001:db8::1/128 communities +[] -[1:1]"}},
		"new path identifiers": {
			[]string{"+10.1.0.0/16 id=1 1:1 1:5", "+10.1.0.0/16 id=2 1:2"},
			[]string{"+10.1.0.0/16 id=1 1:3", "+10.1.0.0/16 id=7 1:5 1:1", "+10.1.0.0/16 id=8", "-10.1.0.0/16 id=8"},
			[]string{"10.1.0.0/16 communities +[1:3] -[1:2]"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			lines, _ := compare(t, session(t, c.before...), session(t, c.after...))
			for i := range lines {
				lines[i] = strings.TrimPrefix(lines[i], "10.0.0.1 ")
			}
			expect(t, lines, c.want...)
		})
	}
}

func TestRoutesOfOtherFamiliesArePrintedAsEverywhere(t *testing.T) {
	const path = "../filter/testdata/evpn-flowspec-vpn.pcap"
	source, err := capture.OpenFiles([]string{path}, false)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = source.Close() }()
	printed := map[string]bool{}
	for _, s := range pipetest.Run(t, source, pipeline.Config{}).Rows() {
		for _, r := range s.Routes {
			printed[s.RouteText(r)] = true
		}
	}
	totals, err := diff.Compare(t.Context(), session(t), file(t, path), func(d *diff.Difference) error {
		if route := string(d.AppendRoute(nil)); !printed[route] {
			t.Errorf("no message has the %s route %q", d.Family, route)
		}
		return nil
	})
	if err != nil || totals.Changed[diff.Appeared] < 10 {
		t.Errorf("got %+v, %v", totals, err)
	}
}

// churn returns a session with enough changes for several runs, and the community that each route ends with.
func churn(seed uint64) (capture.Source, map[netip.Prefix]int) {
	random := rand.New(rand.NewPCG(seed, 0))
	var s scene.Scene
	l := s.Link(a, b).Establish()
	standing := map[netip.Prefix]int{}
	for range 700 {
		tag := random.IntN(3)
		u := pipetest.Describe(fmt.Sprintf("64496 64496:%d", tag))
		for range 300 {
			prefix := pipetest.Prefix(random.IntN(50_000))
			if tag == 0 {
				u.Withdraw = append(u.Withdraw, prefix)
				delete(standing, prefix)
			} else {
				u.Announce = append(u.Announce, prefix)
				standing[prefix] = tag
			}
		}
		l.Send(a, u.Bytes())
	}
	return s.Source(), standing
}

func TestAgreesWithMapsInMemoryAndOnDisk(t *testing.T) {
	for _, memory := range []int{plenty, 300 << 10, 0} {
		first, before := churn(1)
		second, after := churn(2)
		all := maps.Clone(before)
		maps.Copy(all, after)
		var want []string
		for _, prefix := range slices.SortedFunc(maps.Keys(all), netip.Prefix.Compare) {
			switch old, current := before[prefix], after[prefix]; {
			case old == 0:
				want = append(want, fmt.Sprintf("10.0.0.1 %s appeared +[64496:%d] -[]", prefix, current))
			case current == 0:
				want = append(want, fmt.Sprintf("10.0.0.1 %s disappeared +[] -[64496:%d]", prefix, old))
			case old != current:
				want = append(want, fmt.Sprintf("10.0.0.1 %s communities +[64496:%d] -[64496:%d]", prefix, current, old))
			}
		}
		lines, _ := compare(t, read(t, first, memory), read(t, second, memory))
		expect(t, lines, want...)
	}
}

func TestGroupsPutTheLargestFirst(t *testing.T) {
	before := session(t, "+10.1.0.0/16 1:1", "+10.2.0.0/16 +10.3.0.0/16 1:2", "+10.4.0.0/16 +10.5.0.0/16 1:2 1:7")
	after := session(t, "+10.1.0.0/16 +10.2.0.0/16 +10.3.0.0/16", "+10.4.0.0/16 +10.5.0.0/16 +10.6.0.0/16 1:7", "+10.7.0.0/16")
	var groups diff.Groups
	if _, err := diff.Compare(t.Context(), before, after, func(d *diff.Difference) error { groups.Add(d); return nil }); err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, g := range groups.Sorted() {
		got = append(got, fmt.Sprint(g.Routes, " ", g.Change, " ", g.Removed, g.Examples))
	}
	expect(t, got, "4 communities [1:2] [10.2.0.0/16 10.3.0.0/16 10.4.0.0/16]", "2 appeared [] [10.6.0.0/16 10.7.0.0/16]", "1 communities [1:1] [10.1.0.0/16]")
}

func TestGroupsAreBoundedAndLeaveRoomForTheNextLink(t *testing.T) {
	var groups diff.Groups
	change := func(link diff.Link, tag uint32) {
		groups.Add(&diff.Difference{Link: link, Added: []dissect.Community{{Kind: dissect.Standard, Bytes: wire.Words(tag)}}})
	}
	const scattered, alike = 60_000, 5
	for tag := range uint32(scattered) {
		change(diff.Link{Src: a.Addr}, tag)
	}
	for range alike {
		change(diff.Link{Src: b.Addr}, 1)
	}
	sorted := groups.Sorted()
	routes := 0
	for _, g := range sorted {
		routes += g.Routes
	}
	if len(sorted) > scattered/4 || routes != scattered+alike || !sorted[0].Mixed || sorted[1].Mixed || sorted[1].Routes != alike {
		t.Errorf("%d groups have %d routes; the largest are %+v and %+v", len(sorted), routes, sorted[0], sorted[1])
	}
}
