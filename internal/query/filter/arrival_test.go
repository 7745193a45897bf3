package filter_test

import (
	"slices"
	"strings"
	"testing"

	"commscope/internal/dev/pipetest"
	"commscope/internal/pipeline"
	"commscope/internal/store"
	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

// passing has a router that passes routes of two neighbours on to a third.
func passing(t *testing.T) *store.View {
	a, b := pipetest.Router(1, 64496), pipetest.Router(4, 64500)
	r, x := pipetest.Router(2, 64500), pipetest.Router(3, 64510)
	var s scene.Scene
	outside, inside, out := s.Link(a, r).Establish(), s.Link(b, r).Establish(), s.Link(r, x).Establish()
	update := pipetest.Update
	outside.Send(a, update("+203.0.113.0/26 +203.0.113.64/26 64496 64496:100 64500:3010")) // message 13
	inside.Send(b, update("+203.0.113.128/26 pref 64496 64500:80 rt:64496:1"))
	out.Send(r, update("+203.0.113.0/26 64500 64496 64496:100 64500:1")) // 15
	out.Send(r, update("+203.0.113.128/26 64500 64496 rt:64496:1"))
	out.Send(r, update("+192.0.2.0/24 64500 64500:1"))                                // 17: its own
	out.Send(r, update("+203.0.113.64/26 +203.0.113.128/26 +10.0.0.0/8 64500 64496")) // 18: of both and of neither
	out.Send(r, update("-203.0.113.0/26"))
	out.Send(r, update("+203.0.113.0/26 64500 64496", wire.Attribute(wire.OptionalTransitive, 8, []byte{1}))) // 20
	return &pipetest.Run(t, s.Source(), pipeline.Config{}).View
}

func TestFieldsOfTheArrival(t *testing.T) {
	view := passing(t)
	for text, want := range map[string]string{
		"received": "15 16 18 20", "announced && !received": "13 14 17", "unseen": "13 14 17 18",
		"received.community == 64500:3010": "15 18 20", "received.community == rt:*": "16 18", "received.community": "15 16 18 20",
		"received.src == 10.0.0.1": "15 18 20", "received.src.as == 64500": "16 18", "received.n == 14": "16 18", "received.boundary == ibgp": "16 18",
		"added": "15", "added == 64500:1": "15", "added == 64496:100": "", "kept == 64496:100": "15", "kept": "15 16",
		"removed == 64500:*": "15 16 18", "removed == 64496:100": "18", `removed matches "^rt:"`: "18",
		"received && bgp.update.path_attribute.community_as == 64496": "15",

		// Conditions joined by && are about one route, and a negation is about all.
		"received.src == 10.0.0.1 && removed == 64500:80":            "",
		"received.src == 10.0.0.4 && removed == 64500:80":            "16 18",
		"received.src == 10.0.0.4 && prefix == 203.0.113.64/26":      "",
		"received.src == 10.0.0.1 && prefix == 203.0.113.64/26":      "18",
		"received && prefix == 10.0.0.0/8":                           "",
		"removed == 1:1 || prefix == 10.0.0.0/8":                     "18",
		"received && received.src != 10.0.0.1":                       "16",
		"received.src == 10.0.0.1 && !(removed == 64500:80)":         "15 20",
		"received.src == 10.0.0.1 ^^ received.src == 10.0.0.4":       "15 16 20",
		strings.Repeat("!", 62) + "(received.n == 14 && added != *)": "16 18",
	} {
		if got := numbers(t, view, text); got != want {
			t.Errorf("%.80s selects %q, want %q", text, got, want)
		}
	}
}

func TestSearchOfArrivalsGoesInAnySteps(t *testing.T) {
	view := passing(t)
	f := compile(t, "received")
	late := f.Search(t.Context(), view, 16, 18)
	early := f.Search(t.Context(), view, 0, 16)
	last := f.Search(t.Context(), view, 18, view.End)
	if got, want := slices.Concat(early, late, last), []int{14, 15, 17, 19}; !slices.Equal(got, want) {
		t.Errorf("got the rows %v, want %v", got, want)
	}
}
