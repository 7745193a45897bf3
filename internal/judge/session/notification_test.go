package session_test

import (
	"strings"
	"testing"

	"commscope/internal/base/finding"
	"commscope/internal/dev/pipetest"
	"commscope/internal/judge/session"
	"commscope/internal/pipeline"
	"commscope/internal/store"
	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

func notificationFinding(r *pipetest.Result) store.Finding {
	for _, f := range r.Findings() {
		if f.Code == finding.Notification {
			return f
		}
	}
	return store.Finding{}
}

func TestNotificationSaysWhy(t *testing.T) {
	const clean, note, warning = finding.Clean, finding.Note, finding.Warning
	badLarge, communities := wire.Attribute(wire.OptionalTransitive, 32, wire.Words(1)), wire.Attribute(wire.OptionalTransitive, 8, wire.Words(7))
	unknown := wire.Attribute(wire.OptionalTransitive, 200, wire.Words(7))
	with := func(attribute []byte) []byte { return update(route+"64496", attribute) }
	for _, c := range []struct {
		update, notification []byte
		severity             finding.Severity
		ends                 string
	}{
		{with(badLarge), wire.Notification(3, 9, badLarge), warning, "over message 5; RFC 7606 asks only for treat-as-withdraw there, not for a reset"},
		{wire.RawUpdate([]byte{40}, nil, nil), wire.Notification(3, 10, nil), warning, "over message 5; RFC 7606 too asks for a reset there"},
		{with(communities), wire.Notification(3, 9, communities), warning, "nothing malformed; for such a fault RFC 7606 asks at most for treat-as-withdraw, not for a reset"},
		{with(unknown), wire.Notification(3, 9, unknown), warning, "over message 5, in which commscope finds nothing malformed"},
		{nil, wire.Notification(3, 1, nil), warning, "Malformed Attribute List; the capture does not show which UPDATE it rejects"},
		{nil, wire.Notification(2, 2, nil), warning, "Bad Peer AS, over message 1; it expects another AS than the 64496 of that OPEN"},
		{nil, wire.Notification(4, 0, nil), warning, " s earlier"},
		{nil, wire.Notification(6, 1, []byte{0, 1, 1, 0, 0, 3, 232}), warning, "Prefixes Reached; its limit is 1000"},
		{nil, wire.Notification(6, 5, nil), warning, "Connection Rejected"},
		{nil, wire.Notification(6, 10, nil), warning, "BFD Down"},
		{nil, wire.Notification(6, 2, []byte("\x04gone")), note, `Administrative Shutdown "gone"`},
		{nil, wire.Notification(6, 9, []byte{6, 4}), note, "Hard Reset, Cease: Administrative Reset"},
		{nil, wire.Notification(6, 0, nil), note, ": Cease"},
		{nil, wire.Notification(6, 7, nil), clean, ""},
	} {
		result := run(t, session.Config{}, func(l *scene.Link) {
			l.Establish()
			if c.update != nil {
				l.Send(a, c.update)
			}
			l.Send(b, c.notification)
		})
		got := notificationFinding(result)
		if got.Severity != c.severity || !strings.HasSuffix(got.Text, c.ends) {
			t.Errorf("got %s %q, want %s that ends with %q", got.Severity, got.Text, c.severity, c.ends)
		}
		kept := result.Sessions()[0].Diagnosis
		if c.severity != clean && (!strings.HasPrefix(got.Text, "AS 64500 ") || len(kept) != 1 || kept[0].Text != got.Text) {
			t.Errorf("got %q, and the session keeps %+v", got.Text, kept)
		}
	}
}

func TestSecondConnectionIsTurnedAwayInSilence(t *testing.T) {
	for _, subcode := range []byte{0, 5} {
		var s scene.Scene
		s.Link(a, b).Establish()
		s.Link(b, a).Send(a, wire.Notification(6, subcode, nil))
		if got := notificationFinding(pipetest.Run(t, s.Source(), pipeline.Config{})); got.Text != "" {
			t.Errorf("got %q", got.Text)
		}
	}
}
