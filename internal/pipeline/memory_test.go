package pipeline_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"commscope/internal/base/finding"
	"commscope/internal/dev/pipetest"
	"commscope/internal/feed/tcp"
	"commscope/internal/pipeline"
	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

func liveHeap() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

func TestKeepBoundsMemory(t *testing.T) {
	const keep = 2 << 20
	for _, c := range []struct {
		name  string
		build func() *scene.Scene
	}{
		{"a full table", func() *scene.Scene { return transfer(80_000, 1000, true) }},
		{"every route leaks", func() *scene.Scene { return transfer(40_000, 1, false) }},
		{"huge messages", func() *scene.Scene {
			s := new(scene.Scene)
			var values []byte
			for i := range uint32(5000) {
				values = append(values, wire.Words(64496, 1, i)...)
			}
			l := s.Link(a, r)
			for i := range 200 {
				l.Send(a, pipetest.Update(fmt.Sprintf("+%s 64496", pipetest.Prefix(i)), wire.Attribute(wire.OptionalTransitive, 32, values)))
			}
			return s
		}},
		{"short sessions", func() *scene.Scene {
			s := new(scene.Scene)
			for i := range 4000 {
				peer := pipetest.Router(100+i, 64496)
				l := s.Link(peer, r).Establish()
				l.Send(peer, pipetest.Update("+203.0.113.0/24 64496", wire.Attribute(wire.OptionalTransitive, 8, make([]byte, 1001))))
				l.Reset(r)
			}
			return s
		}},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := c.build()
			before := liveHeap()
			p := pipeline.New(pipeline.Config{Source: tcp.New(s.Source(), tcp.Options{Keep: keep}), Keep: keep, Ignore: finding.Named("malformed").With(finding.Closed)})
			kept := p.Store()
			if _, err := p.Run(t.Context(), pipeline.Sink{}); err != nil {
				t.Fatal(err)
			}
			// The source has as much again, and five megabytes are for the last batch, the recent UPDATEs and the groups.
			if used, most := liveHeap()-before, 2*keep+5<<20; used > most {
				t.Errorf("holds %d bytes, want at most %d", used, most)
			}
			if view := kept.View(); view.Forgotten == 0 || view.Forgotten+view.End-view.Start < view.Status.Messages {
				t.Errorf("forgot %d of %d messages and keeps %d rows", view.Forgotten, view.Status.Messages, view.End-view.Start)
			}
			runtime.KeepAlive(p)
			runtime.KeepAlive(s)
		})
	}
}

func TestVerdictsAfterForgetting(t *testing.T) {
	const bw = " bw:64496:1G"
	var s scene.Scene
	inside := pipetest.Router(4, r.AS)
	in, out := s.Link(inside, r).Establish(), s.Link(r, x).Establish()
	in.Send(inside, pipetest.Update("+192.0.2.0/24 pref"+bw))
	in.Send(inside, pipetest.Update("+198.51.100.0/24 pref NO_EXPORT"))
	sendAll(in, inside, 40_000, func(i int) []byte { return pipetest.Update(fmt.Sprintf("+%s pref", pipetest.Prefix(i))) })
	in.Send(inside, pipetest.Update("+203.0.113.0/24 pref"+bw))
	for _, words := range []string{"+192.0.2.0/24" + bw, "+198.51.100.0/24", "+203.0.113.0/24" + bw} {
		out.Send(r, pipetest.Update(words+" 64500"))
	}
	result := pipetest.Run(t, s.Source(), pipeline.Config{Keep: 2 << 20})
	var got []string
	for _, g := range result.Groups() {
		got = append(got, fmt.Sprint(g.Count, " ", g.First.Code, " ", g.First.N, g.First.Related))
	}
	if want := "1 leak.non-transitive 40014 [40011]; 1 capture.limit 0 []; 1 leak.suspected 40012 []; 1 capture.limit 0 []"; strings.Join(got, "; ") != want {
		t.Errorf("got %q, want %s", got, want)
	}
	if routes := result.View.Status.ForgottenRoutes; routes < 2 || routes > 40_000 {
		t.Errorf("forgot %d routes", routes)
	}
}

func TestNoticesAreLetGoToo(t *testing.T) {
	var s scene.Scene
	for i := range 5000 {
		peer := pipetest.Router(100+i, 64496)
		l := s.Link(peer, r)
		l.Send(peer, wire.Keepalive()[:17])
		l.Reset(peer)
	}
	result := pipetest.Run(t, s.Source(), pipeline.Config{Keep: 1 << 20})
	cut := 0
	for _, g := range result.Groups() {
		if g.First.Code != finding.Limit && g.First.Code != finding.Empty {
			cut += g.Count
		}
	}
	if view := result.View; cut != 5000 || view.Status.Sessions != 5000 || view.Start == 0 || len(result.Sessions()) > 2500 {
		t.Errorf("%d findings in %d sessions; keeps rows from %d, and %d sessions", cut, view.Status.Sessions, view.Start, len(result.Sessions()))
	}
}
