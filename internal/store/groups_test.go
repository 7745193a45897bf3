package store_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"commscope/internal/dev/pipetest"
	"commscope/internal/pipeline"
	"commscope/internal/query/filter"
	"commscope/internal/store"
	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

var (
	inside = pipetest.Router(1, 64500)
	r      = pipetest.Router(2, 64500)
	x      = pipetest.Router(3, 64510)
	update = pipetest.Update
)

func selected(t *testing.T, view *store.View, g store.Group) (numbers []int) {
	f, err := filter.Compile(g.Filter, nil)
	if err != nil {
		t.Fatalf("%s: %v", g.Filter, err)
	}
	for _, index := range f.Search(t.Context(), view, view.Start, view.End) {
		numbers = append(numbers, view.Row(index).N)
	}
	return numbers
}

func TestGroupsAndTheirFilters(t *testing.T) {
	const bw, route = " bw:64496:1G", "+203.0.113.0/24 "
	var s scene.Scene
	in, out, confed := s.Link(inside, r).Establish(), s.Link(r, x).Establish(), s.Link(r, pipetest.Router(4, 65002)).Establish()
	in.Send(inside, update(route+"64496 pref NO_EXPORT rt:64496:1"+bw)) // message 13
	out.Send(r, update(route+"64500 64496"+bw))
	out.Send(r, update(route+"64500 64496 NO_EXPORT"))
	out.Send(r, update(route+"64500 64496"))
	out.Send(x, update("+192.0.2.0/24 64510 pref"+bw)) // 17
	out.Send(x, update("+192.0.2.0/24 64510 wide:1:64496:64500:C"))
	confed.Send(r, update(route+"(64500) 64496 pref"))
	for _, size := range []int{5, 5, 6} { // 20 to 22
		in.Send(r, update(route+"pref", wire.Attribute(wire.OptionalTransitive, 8, make([]byte, size))))
	}
	aggregator := wire.Attribute(wire.OptionalTransitive, 7, wire.Words(r.AS), r.ID.AsSlice())
	out.Send(r, update("+203.0.0.0/16 64500", aggregator))
	in.Send(inside, update(route+"pref rt:64496:10"))
	out.Send(r, update("+203.0.0.0/16 64500", aggregator)) // 25
	out.Lose(x, wire.Keepalive())

	result := pipetest.Run(t, s.Source(), pipeline.Config{})
	var got []string
	for _, g := range result.Groups() {
		got = append(got, fmt.Sprintf("%d %s %s %q %d %v", g.Count, g.First.Code, g.Sender, g.Subject, g.First.N, selected(t, &result.View, g)))
	}
	want := []string{
		`3 leak.no-export 10.0.0.2 "NO_EXPORT" 14 [14 15 16]`,
		`2 malformed.community-length 10.0.0.2 "" 20 [20 21]`,
		`1 leak.non-transitive 10.0.0.2 "bw:64496:1G" 14 [14]`,
		`1 malformed.community-length 10.0.0.2 "" 22 [22]`,
		`1 leak.internal-attribute 10.0.0.3 "LOCAL_PREF" 17 [17]`,
		`1 leak.suspected 10.0.0.3 "bw:64496:1G" 17 [17]`,
		`1 community.stripped 10.0.0.2 "bw:64496:1G" 19 [19]`,
		`1 capture.gap 10.0.0.3 "" 0 [0]`,
		`1 community.scope-unknown 10.0.0.3 "wide:1:64496:64500:C" 18 [18]`,
		`1 community.aggregate-incomplete 10.0.0.2 "rt:64496:1" 23 [23]`,
		`1 community.aggregate-incomplete 10.0.0.2 "rt:64496:10" 25 [25]`,
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
	if want := [4]int{0, 3, 4, 7}; result.View.Counts != want {
		t.Errorf("counts are %v, want %v", result.View.Counts, want)
	}
}

func TestGroupsAreBounded(t *testing.T) {
	var s scene.Scene
	out := s.Link(r, x).Establish()
	for i := range 2100 {
		out.Send(r, update(fmt.Sprintf("+203.0.113.0/24 64500 0x40f0%012x", i)))
	}
	result := pipetest.Run(t, s.Source(), pipeline.Config{})
	groups := result.Groups()
	rest := groups[0]
	if len(groups) != 2001 || rest.Count != 100 || rest.Subject != "all past the first 2000 groups" || !slices.Contains(selected(t, &result.View, rest), 2104) {
		t.Errorf("got %d groups, the first %+v", len(groups), rest)
	}
}

func TestGroupsOfLongValuesAreBoundedByTheirSize(t *testing.T) {
	var s scene.Scene
	out := s.Link(r, x).Establish()
	const messages = 500
	for i := range uint32(messages) {
		container := slices.Concat([]byte{0, 9, 0, 0}, wire.U16(3000), wire.Words(i), make([]byte, 2996))
		out.Send(r, update("+203.0.113.0/24 64500", wire.Attribute(wire.OptionalTransitive, 34, container)))
	}
	size, findings := 0, 0
	for _, g := range pipetest.Run(t, s.Source(), pipeline.Config{}).Groups() {
		size += len(g.First.Text) + len(g.Subject) + len(g.Filter)
		findings += g.Count
	}
	if size > 3<<20 || findings != messages {
		t.Errorf("the groups have %d bytes of text and %d findings", size, findings)
	}
}
