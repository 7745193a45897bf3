package census_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"commscope/dissect"
	"commscope/internal/dev/pipetest"
	"commscope/internal/feed"
	"commscope/internal/judge/session"
	"commscope/internal/pipeline"
	"commscope/internal/query/census"
	"commscope/internal/store"
	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

func add(c *census.Census, row *store.Row, summary *dissect.Summary) {
	var sheet census.Sheet
	sheet.Add(row, summary)
	c.Add(&sheet)
}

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
		add(&counted, row, summary)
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

// TestAgreesWithPlainCounting covers many sessions, several chunks, and values of every kind.
func TestAgreesWithPlainCounting(t *testing.T) {
	random, hub := rand.New(rand.NewPCG(1, 2)), pipetest.Router(1, 64500)
	var s scene.Scene
	var links []*scene.Link
	for i := range 100 {
		links = append(links, s.Link(pipetest.Router(2+i, 64496), hub))
	}
	for i := range 4000 {
		words := fmt.Sprintf("+%s 64496", pipetest.Prefix(i))
		for range random.IntN(50) {
			forms := []string{" 0:%d", " rt:0:%d", " 0:0:%d", " rt:[2001:db8::1]:%d", " wide:%d:1:1"}
			words += fmt.Sprintf(forms[random.IntN(len(forms))], random.IntN(1+i))
		}
		links[random.IntN(len(links))].Send(hub, pipetest.Update(words))
	}
	type tally struct {
		first              int
		messages, sessions map[int]bool
	}
	result, want := pipetest.Run(t, s.Source(), pipeline.Config{Disk: store.WholeDisk, Keep: 32 << 20}), map[string]*tally{}
	var added, stored census.Census
	for row, summary := range result.Rows() {
		add(&added, row, summary)
		for value := range summary.Communities() {
			key := value.Kind.String() + string(value.Bytes)
			if want[key] == nil {
				want[key] = &tally{row.N, map[int]bool{}, map[int]bool{}}
			}
			want[key].messages[row.N], want[key].sessions[row.Context.Stream.Connection] = true, true
		}
	}
	stored.Count(t.Context(), &result.View, 0, 1500)
	stored.Count(t.Context(), &result.View, 1500, result.View.End)
	entries := added.Entries(census.ByValue)
	if len(entries) != len(want) || !reflect.DeepEqual(entries, stored.Entries(census.ByValue)) || stored.Loss() != "" {
		t.Fatalf("%d values, want %d, and the same from the store. %s", len(entries), len(want), stored.Loss())
	}
	for i, e := range entries {
		c := e.Community
		w := want[c.Kind.String()+string(c.Bytes)]
		if e.FirstN != w.first || e.Messages != len(w.messages) || e.Routes != e.Messages || e.Sessions() != len(w.sessions) {
			t.Fatalf("%s: got %+v, want %+v", c, e, w)
		}
		if before := entries[max(i-1, 0)].Community; before.Kind == c.Kind && bytes.Compare(before.Bytes, c.Bytes) > 0 {
			t.Fatalf("%s comes before %s", before, c)
		}
	}
}

func TestKeepBoundsTheCensus(t *testing.T) {
	const values = 8000
	var s scene.Scene
	sender := pipetest.Router(1, 64496)
	link := s.Link(sender, pipetest.Router(2, 64500))
	for i := range values {
		// Each has the first value again, and an unknown container of its own.
		container := slices.Concat([]byte{0, 9, 3, 0}, wire.U16(3904), wire.Words(uint32(i)), make([]byte, 3900))
		link.Send(sender, pipetest.Update("+192.0.2.0/24 64496 64496:1", wire.Attribute(wire.OptionalTransitive, 34, container)))
	}
	counted := census.Census{Keep: 1 << 20}
	for row, summary := range pipetest.Run(t, s.Source(), pipeline.Config{}).Rows() {
		add(&counted, row, summary)
	}
	entries := counted.Entries(census.ByRoutes)
	if counted.Uncounted == 0 || len(entries)-1+counted.Uncounted != values || entries[0].Routes != values {
		t.Errorf("%d entries, the first with %d routes, and %d uncounted", len(entries), entries[0].Routes, counted.Uncounted)
	}
	if !strings.Contains(counted.Loss(), "--keep") {
		t.Errorf("the loss is %q", counted.Loss())
	}
}

func TestCountsGoBeyondThirtyTwoBits(t *testing.T) {
	const messages, routes = 200_000, 30_000
	var summary dissect.Summary
	dissect.NewScanner().Scan(&summary, pipetest.Update("+192.0.2.0/24 64496 64496:1"), dissect.Options{})
	summary.Announced = routes
	row := store.Row{Context: &session.Context{Stream: new(feed.Stream)}}
	var sheet census.Sheet
	for row.N = 1; row.N <= messages; row.N++ {
		sheet.Add(&row, &summary)
	}
	var counted census.Census
	counted.Add(&sheet)
	got, want := counted.Entries(census.ByRoutes)[0], int64(messages)*routes
	if got.Messages != messages || got.Routes != int(want) {
		t.Errorf("%d messages and %d routes, want %d and %d", got.Messages, got.Routes, messages, want)
	}
}
