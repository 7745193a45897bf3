package trace_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"commscope/capture"
	"commscope/dissect"
	"commscope/internal/dev/pipetest"
	"commscope/internal/pipeline"
	"commscope/internal/query/trace"
	"commscope/internal/store"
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

func TestSeveralFit(t *testing.T) {
	var s scene.Scene
	s.Link(a, r).Send(a, update(route+"64496 64496:1"))
	s.Link(pipetest.Router(9, 64496), r).Send(pipetest.Router(9, 64496), update(route+"64496 64496:2"))
	out := s.Link(r, x)
	out.Send(r, update(route+"64500 64496 64496:2"))
	out.Send(r, update(route+"64500 64496"))
	all := steps(t, &s, parse(t, "203.0.113.0/24"))
	if told := all[2]; told.From != 2 || told.Fits != nil {
		t.Errorf("got %+v", told)
	}
	if tied := all[3]; !tied.Tied || !slices.Equal(tied.Fits, []int{1, 2}) {
		t.Errorf("got %+v", tied)
	}
}

// A PE gets one prefix from a CE (10) and sends it into a VPN (16); it gets the
// same prefix in another VPN (17) and sends that to another CE (18).
func TestAcrossVPNs(t *testing.T) {
	for target, want := range map[string]string{
		"64500:1:203.0.113.16/28":     "10<0 16<10",
		"rd:64500:22 203.0.113.16/28": "17<0 18<17",
		"64500:22:203.0.113.20":       "17<0 18<17",
		"192.0.2.1:1:203.0.113.16/28": "",
		"203.0.113.16/28":             "10<0 16<10 17<0 18<17",
	} {
		source, err := capture.OpenFiles([]string{"../../judge/leak/testdata/vrf-overlap.pcap"}, false)
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		tracer := trace.New(parse(t, target), func(step *trace.Step) { got = append(got, fmt.Sprint(step.N, "<", step.From)) })
		pipetest.Run(t, source, pipeline.Config{Followers: []store.Follower{tracer}})
		if err := source.Close(); err != nil || strings.Join(got, " ") != want {
			t.Errorf("%s: got %q, %v; want %q", target, got, err, want)
		}
	}
}

func TestByMAC(t *testing.T) {
	// RFC 7432 section 7.2: a distinguisher, a segment, a tag, the MAC address, no IP address and a label.
	host := func(last byte, words string) []byte {
		nlri := slices.Concat([]byte{2, 33}, wire.Words(64496, 1), make([]byte, 14), []byte{48, 0, 0, 0x5e, 0, 0x53, last, 0, 0, 0, 100})
		u := pipetest.Describe(words)
		return wire.RawUpdate(nil, slices.Concat(
			wire.Attribute(wire.Optional, 14, []byte{0, 25, 70, 4, 192, 0, 2, 1, 0}, nlri), wire.Attribute(wire.WellKnown, 1, []byte{0}),
			wire.Attribute(wire.WellKnown, 2, []byte{2, byte(len(u.Path))}, wire.Words(u.Path...)), slices.Concat(u.Attributes...),
		), nil)
	}
	var s scene.Scene
	in := s.Link(a, r)
	in.Send(a, host(1, "64496 rt:64496:100 encap:vxlan"))
	in.Send(a, host(2, "64496 rt:64496:100"))
	s.Link(r, x).Send(r, host(1, "64500 64496 rt:64496:100"))
	for _, mac := range []string{"00:00:5E:00:53:01", "0000.5e00.5301"} {
		if all := steps(t, &s, parse(t, mac)); len(all) != 2 || all[1].From != 1 || fmt.Sprint(all[1].Removed) != "[encap:vxlan]" {
			t.Errorf("%s: got %+v", mac, all)
		}
	}
}
