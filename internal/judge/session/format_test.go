package session_test

import (
	"slices"
	"testing"

	"commscope/dissect"
	"commscope/internal/judge/session"
	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

func TestFormat(t *testing.T) {
	const (
		modern  = "four-octet AS numbers, no ADD-PATH"
		narrow  = "two-octet AS numbers, no ADD-PATH"
		addPath = "four-octet AS numbers, ADD-PATH for IPv4 unicast"
	)
	raw := func(path []byte, routes ...byte) []byte {
		return wire.RawUpdate(nil, slices.Concat(
			wire.Attribute(wire.WellKnown, 1, []byte{0}), wire.Attribute(wire.WellKnown, 2, path), wire.Attribute(wire.WellKnown, 3, a.Addr.AsSlice()),
		), routes)
	}
	offers := func(direction byte) []byte { return wire.Capability(69, 0, 1, 1, direction) }
	wide, plain := update(route+"64496 64497"), []byte{2, 1, 0, 0, 0xfb, 0xf0}
	for _, c := range []struct {
		name            string
		config          session.Config
		answer          []byte // b's OPEN
		messages        [][]byte
		format, finding string
		from            session.Evidence
	}{
		{name: "modern", messages: [][]byte{wide}, format: modern, from: session.Inferred},
		{name: "two octets", messages: [][]byte{update(route + "64496 as2")}, format: narrow, from: session.Inferred},
		{name: "two octets after an empty path", messages: [][]byte{update(route + "pref"), update(route + "64496 64497 pref as2")}, format: narrow, from: session.Inferred},
		{name: "ADD-PATH", messages: [][]byte{update(route + "64496 id=1")}, format: addPath, from: session.Inferred},
		{name: "ADD-PATH in a withdrawal", messages: [][]byte{update("-203.0.113.0/24 id=7")}, format: addPath, from: session.Inferred},
		{name: "an address for a path identifier", messages: [][]byte{update(route + "64496 id=3221225985")}, format: addPath, from: session.Inferred},
		{name: "ADD-PATH for one family", messages: [][]byte{update(route + "64496 id=1"), update("+2001:db8::/32 64496")}, format: addPath, from: session.Inferred},
		{name: "both", messages: [][]byte{update(route + "64496 as2 id=1")}, format: "two-octet AS numbers, ADD-PATH for IPv4 unicast", from: session.Inferred},
		{name: "a default route", messages: [][]byte{update("+0.0.0.0/0 +10.0.0.0/24 64496")}, format: modern, from: session.Inferred},
		{name: "a prefix that is too long", messages: [][]byte{raw(plain, 33, 203, 0, 113, 0)}, format: modern, finding: "1 malformed.nlri", from: session.Inferred},
		{name: "a cut prefix", messages: [][]byte{raw(plain, 24, 203, 0)}, format: modern, finding: "1 malformed.nlri", from: session.Inferred},
		{name: "a short path", messages: [][]byte{raw([]byte{2, 2, 0, 0, 0xfb, 0xf0}, 8, 10)}, format: modern, finding: "1 malformed.attribute", from: session.Inferred},
		{name: "a settled guess stands", messages: [][]byte{wide, wide, wide, update(route + "64496 as2")}, format: modern, finding: "4 malformed.attribute", from: session.Inferred},
		{name: "given", config: session.Config{TwoOctetAS: session.No, AddPath: session.No}, messages: [][]byte{update(route + "64496 as2")}, format: modern, finding: "1 malformed.attribute", from: session.Given},
		{name: "OPENs end the guessing", answer: wire.Open(b.AS, b.ID), messages: [][]byte{wire.Open(a.AS, a.ID), update(route + "64496 as2")}, format: modern, finding: "1 malformed.attribute", from: session.Seen},
		{name: "one old OPEN", answer: wire.BareOpen(b.AS, b.ID), messages: [][]byte{update(route + "64496 as2")}, format: narrow, from: session.Seen},
		{name: "ADD-PATH this way", answer: wire.Open(b.AS, b.ID, offers(1)), messages: [][]byte{wire.Open(a.AS, a.ID, offers(2))}, format: addPath, from: session.Seen},
		{name: "ADD-PATH the other way", answer: wire.Open(b.AS, b.ID, offers(2)), messages: [][]byte{wire.Open(a.AS, a.ID, offers(1))}, format: modern, from: session.Seen},
	} {
		t.Run(c.name, func(t *testing.T) {
			result := run(t, c.config, func(l *scene.Link) {
				if c.answer != nil {
					l.Send(b, c.answer)
				}
				for _, message := range c.messages {
					l.Send(a, message)
				}
			})
			if got := result.Last().Context; got.Format() != c.format || got.FormatFrom != c.from || result.Brief() != c.finding {
				t.Errorf("got %s, %s, %q; want %s, %s, %q", got.Format(), got.FormatFrom, result.Brief(), c.format, c.from, c.finding)
			}
		})
	}
}

func TestGuess(t *testing.T) {
	want := dissect.Options{TwoOctetAS: true, AddPath: dissect.IPv6Unicast.Set()}
	if got := session.Guess(update("+2001:db8::/32 64496 as2 id=1")); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
