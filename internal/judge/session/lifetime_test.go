package session_test

import (
	"slices"
	"testing"

	"commscope/dissect"
	"commscope/internal/dev/pipetest"
	"commscope/internal/judge/session"
	"commscope/internal/pipeline"
	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

func TestEndings(t *testing.T) {
	cease := wire.Notification(6, 2, nil)
	notified := "10.0.0.1 sent NOTIFICATION 5: " + dissect.Dissect(cease, dissect.Options{}).Notification.String()
	for _, c := range []struct {
		name, want string
		play       func(*scene.Scene, *scene.Link)
	}{
		{"still up", "", func(*scene.Scene, *scene.Link) {}},
		{"FIN", "10.0.0.2 closed the connection", func(_ *scene.Scene, l *scene.Link) { l.Close(b) }},
		{"RST", "10.0.0.1 reset the connection", func(_ *scene.Scene, l *scene.Link) { l.Reset(a) }},
		{"NOTIFICATION, then FIN", notified, func(_ *scene.Scene, l *scene.Link) { l.Send(a, cease); l.Close(a) }},
		{"FIN, then NOTIFICATION", notified, func(_ *scene.Scene, l *scene.Link) { l.Close(b); l.Send(a, cease) }},
		{"a new session", "session 2 took its place", func(s *scene.Scene, _ *scene.Link) { s.Link(b, a).Establish() }},
		{"a parallel session", "", func(s *scene.Scene, l *scene.Link) { s.Link(b, a).Establish(); l.Send(a, wire.Keepalive()) }},
		{"other routers at the same addresses", "", func(s *scene.Scene, _ *scene.Link) {
			s.Link(a, scene.Router{Addr: b.Addr, AS: b.AS, ID: b.Addr}).Establish()
		}},
	} {
		t.Run(c.name, func(t *testing.T) {
			var s scene.Scene
			c.play(&s, s.Link(a, b).Establish())
			if got := pipetest.Run(t, s.Source(), pipeline.Config{}).Sessions()[0].Ending; got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

func TestNotificationPointsToItsCause(t *testing.T) {
	badLarge, badOrigin := wire.Attribute(wire.OptionalTransitive, 32, wire.Words(1)), wire.Attribute(wire.Optional, 9, []byte{1})
	unknown := wire.Attribute(wire.OptionalTransitive, 200, wire.Words(7))
	with := func(attributes ...[]byte) []byte { return update(route+"64496", attributes...) }
	good, fatal := with(), wire.RawUpdate([]byte{40}, nil, nil)
	for _, c := range []struct {
		name         string
		updates      [][]byte // messages 5 and on
		notification []byte
		want         int
	}{
		{"the quoted attribute", [][]byte{with(badOrigin), with(badLarge), with(badOrigin), good}, wire.Notification(3, 9, badLarge), 6},
		{"a quoted attribute that is well formed", [][]byte{good, with(unknown), with(badLarge)}, wire.Notification(3, 9, unknown), 6},
		{"the fault that resets", [][]byte{with(badLarge), fatal, with(badLarge)}, wire.Notification(3, 10, nil), 6},
		{"the latest fault", append(slices.Repeat([][]byte{with(badLarge)}, 20), good), wire.Notification(3, 1, nil), 24},
		{"the OPEN", nil, wire.Notification(2, 2, nil), 1},
		{"a quote that was not captured", [][]byte{with(badLarge)}, wire.Notification(3, 9, unknown), 0},
		{"a fault of another kind", [][]byte{with(badLarge)}, wire.Notification(3, 10, nil), 0},
		{"the graver fault", [][]byte{with(badLarge), with(wire.Attribute(wire.WellKnown, 6, []byte{0}))}, wire.Notification(3, 1, nil), 5},
		{"no fault", [][]byte{good}, wire.Notification(3, 1, nil), 0},
		{"a shutdown", [][]byte{with(badLarge)}, wire.Notification(6, 2, nil), 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			last := run(t, session.Config{}, func(l *scene.Link) {
				l.Establish()
				for _, message := range c.updates {
					l.Send(a, message)
				}
				l.Send(b, c.notification)
			}).Last()
			got := 0
			if last.Remarks != nil {
				got = last.Cause
			}
			if got != c.want {
				t.Errorf("got message %d, want %d", got, c.want)
			}
		})
	}
}

func TestCounts(t *testing.T) {
	s := run(t, session.Config{}, func(l *scene.Link) {
		l.Establish()
		l.Send(a, update(route+"+198.51.100.0/24 -192.0.2.0/24 64496"))
		l.Lose(a, wire.Keepalive())
		l.Send(a, wire.Keepalive())
	}).Sessions()[0]
	side := &s.Sides[0]
	if got, want := [...]int{side.Total(), side.Announced, side.Withdrawn, side.Gaps, side.MissingBytes, s.Sides[1].Total()}, [...]int{4, 2, 1, 1, 19, 2}; got != want {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := s.Activity.Spread(s.First, s.Last, 2); !slices.Equal(got, []int{4, 2}) {
		t.Errorf("activity is %v", got)
	}
}
