package tcp_test

import (
	"testing"

	"commscope/internal/dev/pipetest"
	"commscope/internal/pipeline"
	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

func TestConnectionsThatEndWithoutANotification(t *testing.T) {
	a, b := pipetest.Router(1, 64496), pipetest.Router(2, 64500)
	abort := func(s *scene.Scene, times int) {
		for range times {
			l := s.Link(a, b)
			l.Send(a, wire.Open(a.AS, a.ID))
			l.Send(b, wire.Open(b.AS, b.ID))
			l.Reset(b)
		}
	}
	up := func(s *scene.Scene) *scene.Link {
		l := s.Link(a, b).Establish()
		l.Send(a, wire.Keepalive())
		return l
	}
	for name, c := range map[string]struct {
		want string
		play func(*scene.Scene)
	}{
		"a session":            {"session.closed", func(s *scene.Scene) { up(s).Reset(b) }},
		"twice after the OPEN": {"", func(s *scene.Scene) { abort(s, 2) }},
		"again and again":      {"session.failed", func(s *scene.Scene) { abort(s, 5) }},
		"beside a session":     {"", func(s *scene.Scene) { up(s); abort(s, 5) }},
		"with a reason": {"session.notification note", func(s *scene.Scene) {
			l := s.Link(a, b).Establish()
			l.Send(b, wire.Notification(6, 2, nil))
			l.Reset(b)
		}},
	} {
		var s scene.Scene
		c.play(&s)
		if got := pipetest.Run(t, s.Source(), pipeline.Config{}).Brief(); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
