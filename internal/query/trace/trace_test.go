package trace_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"commscope/dissect"
	"commscope/internal/dev/pipetest"
	"commscope/internal/pipeline"
	"commscope/internal/query/trace"
	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

const route = "+203.0.113.0/24 "

var (
	a      = pipetest.Router(1, 64496)
	r      = pipetest.Router(2, 64500)
	x      = pipetest.Router(3, 64510)
	y      = pipetest.Router(4, 64511)
	update = pipetest.Update
)

func steps(t *testing.T, s *scene.Scene, target trace.Target) (all []*trace.Step) {
	view := pipetest.Run(t, s.Source(), pipeline.Config{}).View
	trace.New(target, func(step *trace.Step) { all = append(all, step) }).Replay(0).Run(t.Context(), &view, view.End)
	return all
}

func parse(t *testing.T, text string) trace.Target {
	target, err := trace.ParseTarget(text)
	if err != nil {
		t.Fatal(err)
	}
	return target
}

func TestHopByHop(t *testing.T) {
	var s scene.Scene
	first, second, third := s.Link(a, r), s.Link(r, x), s.Link(x, y)
	first.Send(a, update(route+"64496 64496:1 64496:2 rt:64496:1"))
	second.Send(r, update(route+"64500 64500 64496 64496:1 64500:1:2"))
	second.Send(r, update("+198.51.100.0/24 64500"))
	third.Send(x, update(route+"64510 64500 64500 64496 64500:1:2"))
	first.Send(a, update(route+"64496 64496:1"))
	first.Send(a, update(route+"64496 64496:1", wire.Attribute(wire.OptionalTransitive, 32, wire.Words(1))))
	second.Send(r, update("-203.0.113.0/24"))
	var got []string
	for _, step := range steps(t, &s, parse(t, "203.0.113.9/24")) {
		got = append(got, fmt.Sprintf("%d %s hops %d against %d =%v +%v -%v", step.N, step.Event, step.Hops, step.Compared(), step.Kept, step.Added, step.Removed))
	}
	want := []string{
		"1 announce hops 0 against 0 =[] +[] -[]",
		"2 announce hops 1 against 1 =[64496:1] +[64500:1:2] -[64496:2 rt:64496:1]",
		"4 announce hops 2 against 2 =[64500:1:2] +[] -[64496:1]",
		"5 announce hops 0 against 1 =[64496:1] +[] -[64496:2 rt:64496:1]",
		"6 treat-as-withdraw hops 0 against 5 =[64496:1] +[] -[]",
		"7 withdraw hops 1 against 0 =[] +[] -[]",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestWhatBreaksTheChain(t *testing.T) {
	for _, c := range []struct {
		name  string
		from  int
		event func(*scene.Scene, *scene.Link)
	}{
		{"nothing", 5, func(*scene.Scene, *scene.Link) {}},
		{"a withdrawal", 0, func(_ *scene.Scene, in *scene.Link) { in.Send(a, update("-203.0.113.0/24")) }},
		{"another path", 0, func(_ *scene.Scene, in *scene.Link) { in.Send(a, update(route+"64496 64497")) }},
		{"a FIN", 0, func(_ *scene.Scene, in *scene.Link) { in.Close(a) }},
		{"a new session", 0, func(s *scene.Scene, _ *scene.Link) { s.Link(a, r).Establish() }},
		{"a gap", 0, func(_ *scene.Scene, in *scene.Link) {
			in.Lose(a, wire.Keepalive())
			in.Send(a, wire.Keepalive())
			in.Send(r, wire.Keepalive())
		}},
	} {
		var s scene.Scene
		in := s.Link(a, r).Establish()
		in.Send(a, update(route+"64496"))
		c.event(&s, in)
		s.Link(r, x).Send(r, update(route+"64500 64496"))
		if all := steps(t, &s, parse(t, "203.0.113.0/24")); all[len(all)-1].From != c.from {
			t.Errorf("after %s the route comes from message %d, want %d", c.name, all[len(all)-1].From, c.from)
		}
	}
}

func TestTargets(t *testing.T) {
	var s scene.Scene
	message := update("+203.0.0.0/16 +203.0.113.0/24 +203.0.113.0/25 +2001:db8::/32 64496")
	s.Link(a, r).Send(a, message)
	tree := dissect.Dissect(message, dissect.Options{})
	for want, target := range map[string]trace.Target{
		"203.0.113.0/24":              parse(t, "203.0.113.0/24"),
		"203.0.0.0/16 203.0.113.0/24": parse(t, "203.0.113.200"),
		"2001:db8::/32":               trace.TargetOf(&tree.Summary, tree.Routes[0]),
		"":                            parse(t, "192.0.2.0/24"),
	} {
		var routes []string
		for _, step := range steps(t, &s, target) {
			routes = append(routes, step.Route)
		}
		if got := strings.Join(routes, " "); got != want {
			t.Errorf("%s follows %q, want %q", target.Name, got, want)
		}
	}
	if _, err := trace.ParseTarget("edge.pcap"); err == nil || !strings.HasPrefix(err.Error(), `"edge.pcap" is not a prefix`) {
		t.Errorf("got %v", err)
	}
}
