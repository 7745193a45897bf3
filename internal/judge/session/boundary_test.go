package session_test

import (
	"fmt"
	"net/netip"
	"testing"

	"commscope/internal/dev/pipetest"
	"commscope/internal/judge/session"
	"commscope/internal/pipeline"
	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

const route = "+203.0.113.0/24 "

var (
	a      = pipetest.Router(1, 64496)
	b      = pipetest.Router(2, 64500)
	update = pipetest.Update
)

func run(t *testing.T, config session.Config, play func(*scene.Link)) *pipetest.Result {
	var s scene.Scene
	play(s.Link(a, b))
	return pipetest.Run(t, s.Source(), pipeline.Config{Sessions: config})
}

func TestBoundaries(t *testing.T) {
	given := func(ofA, ofB uint32) session.Config {
		return session.Config{AS: map[netip.Addr]uint32{a.Addr: ofA, b.Addr: ofB}}
	}
	for _, c := range []struct {
		name    string
		opens   []uint32
		config  session.Config
		updates []string
		want    string
	}{
		{name: "one AS", opens: []uint32{64496, 64496}, want: "ibgp seen"},
		{name: "two ASes", opens: []uint32{64496, 64500}, want: "ebgp seen"},
		{name: "both behind AS_TRANS", opens: []uint32{65540, 65541}, want: "ebgp seen"},
		{name: "OPENs outrank LOCAL_PREF", opens: []uint32{64496, 64500}, updates: []string{route + "64496 pref"}, want: "ebgp seen"},
		{name: "a confederation segment", opens: []uint32{65001, 65002}, updates: []string{route + "(65001) pref", route + "pref"}, want: "confed seen"},
		{name: "inside a member AS", opens: []uint32{65001, 65001}, updates: []string{route + "(65002) pref"}, want: "ibgp seen"},
		{name: "both listed", opens: []uint32{65001, 65002}, config: session.Config{Confed: []uint32{65001, 65002}}, want: "confed given"},
		{name: "one listed", opens: []uint32{65001, 65002}, config: session.Config{Confed: []uint32{65001}}, updates: []string{route + "(65001)"}, want: "ebgp given"},
		{name: "LOCAL_PREF", updates: []string{route + "pref"}, want: "ibgp inferred"},
		{name: "no LOCAL_PREF", updates: []string{route + "64496"}, want: "ebgp inferred"},
		{name: "one OPEN", opens: []uint32{64496}, updates: []string{route + "64496"}, want: "ebgp inferred"},
		{name: "only withdrawals", updates: []string{"-203.0.113.0/24", ""}, want: "unknown unknown"},
		{name: "a withdrawal changes nothing", updates: []string{route + "pref", "-203.0.113.0/24"}, want: "ibgp inferred"},
		{name: "given ASes outrank LOCAL_PREF", config: given(64496, 64500), updates: []string{route + "64496 pref"}, want: "ebgp given"},
		{name: "one OPEN and one given AS", opens: []uint32{64496}, config: session.Config{AS: map[netip.Addr]uint32{b.Addr: 64496}}, want: "ibgp given"},
	} {
		t.Run(c.name, func(t *testing.T) {
			context := run(t, c.config, func(l *scene.Link) {
				for i, as := range c.opens {
					from := []scene.Router{a, b}[i]
					l.Send(from, wire.Open(as, from.ID))
				}
				for _, words := range c.updates {
					l.Send(a, update(words))
				}
				l.Send(b, wire.Keepalive())
			}).Last().Context
			if got := fmt.Sprint(context.Boundary, context.BoundaryFrom); got != c.want {
				t.Errorf("got %s (%s), want %s", got, context.Reason, c.want)
			}
		})
	}
}
