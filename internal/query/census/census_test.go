package census_test

import (
	"fmt"
	"strings"
	"testing"

	"commscope/internal/dev/pipetest"
	"commscope/internal/pipeline"
	"commscope/internal/query/census"
	"commscope/internal/teach/scene"
)

func TestCountsInEveryOrder(t *testing.T) {
	a, b, c := pipetest.Router(1, 64496), pipetest.Router(2, 64500), pipetest.Router(3, 64510)
	var s scene.Scene
	first := s.Link(a, b)
	first.Send(a, pipetest.Update("+192.0.2.0/24 64496 64496:1:2"))
	first.Send(a, pipetest.Update("+198.51.100.0/25 +198.51.100.128/25 +203.0.113.0/24 -192.0.2.0/24 64496 rt:64496:1 rt:64496:1"))
	first.Send(b, pipetest.Update("+10.0.0.0/8 64500 64500:1"))
	s.Link(b, c).Send(b, pipetest.Update("+10.0.0.0/8 64500 64500:1"))
	var counted census.Census
	for row, summary := range pipetest.Run(t, s.Source(), pipeline.Config{}).Rows() {
		counted.Add(row, summary)
	}
	// Each is its routes, messages, sessions and first message.
	const large, target, standard = "64496:1:2 1 1 1 1;", "rt:64496:1 3 1 1 2;", "64500:1 2 2 2 3;"
	for order, want := range map[census.Order]string{
		census.ByRoutes: target + standard + large, census.BySessions: standard + target + large,
		census.ByValue: standard + target + large, census.ByFirstSeen: large + target + standard,
	} {
		var got strings.Builder
		for _, e := range counted.Entries(order) {
			fmt.Fprintf(&got, "%s %d %d %d %d;", e.Community, e.Routes, e.Messages, e.Sessions(), e.FirstN)
		}
		if got.String() != want {
			t.Errorf("by %s: got %s, want %s", order, &got, want)
		}
	}
}
