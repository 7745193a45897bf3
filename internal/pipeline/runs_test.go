package pipeline_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"commscope/internal/dev/pipetest"
	"commscope/internal/feed"
	"commscope/internal/feed/tcp"
	"commscope/internal/judge/session"
	"commscope/internal/pipeline"
	"commscope/internal/store"
	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

// trickle ends the batch after every few packets.
type trickle struct {
	feed.Source
	packets, reads int
}

func (t *trickle) Read(h feed.Handler) error {
	t.reads++
	if t.reads%(t.packets+1) == 0 {
		return feed.ErrIdle
	}
	return t.Source.Read(h)
}

// bursts has r and its neighbours send one another bursts, in which now and then something changes.
func bursts(random *rand.Rand) *scene.Scene {
	s := new(scene.Scene)
	peers := []scene.Router{a, x, pipetest.Router(4, 64500)}
	links := make([]*scene.Link, len(peers))
	rarely := func(words ...string) string {
		if random.IntN(8) > 0 {
			return ""
		}
		return words[random.IntN(len(words))]
	}
	for range 40 {
		at := random.IntN(len(peers))
		if links[at] == nil || random.IntN(10) == 0 {
			links[at] = s.Link(peers[at], r)
			if random.IntN(4) > 0 {
				links[at].Establish()
			}
		}
		from, start := peers[at], [...]string{"64496", "64510", "pref 64496"}[at]
		if random.IntN(2) == 0 {
			from, start = r, "64500 64496"
		}
		for range 1 + random.IntN(12) {
			var attributes [][]byte
			if random.IntN(12) == 0 {
				attributes = append(attributes, wire.Attribute(wire.Optional, 9, r.ID.AsSlice()))
			}
			words := fmt.Sprint("+", pipetest.Prefix(random.IntN(12)), " ", rarely("pref", "64511", "-"+pipetest.Prefix(0).String()), " ", start, " ", rarely("NO_EXPORT", "bw:64496:1G", "64496:1"))
			links[at].Send(from, pipetest.Update(words, attributes...))
		}
	}
	return s
}

// judged describes all that the pipeline concludes from a source.
func judged(t *testing.T, source feed.Source, config session.Config) (lines []string) {
	t.Helper()
	p := pipeline.New(pipeline.Config{Source: source, Sessions: config, Followers: []store.Follower{new(store.ArrivalFinder)}})
	_, err := p.Run(t.Context(), pipeline.Sink{Deliver: func(b *pipeline.Batch) error {
		for row, summary := range b.Selected() {
			line := fmt.Sprint(row.N, row.Findings(summary))
			if c := row.Context; c != nil {
				line += fmt.Sprint(c.Sender, c.Receiver, c.Edge(), c.Reason, c.Options)
			}
			for _, arrival := range row.Arrivals {
				line += fmt.Sprint(" from ", arrival.N, arrival.Routes, arrival.Marks, arrival.Doubt)
			}
			lines = append(lines, line)
		}
		return nil
	}})
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range p.Sessions() {
		lines = append(lines, fmt.Sprint(s.Last, s.LastN, s.Activity, s.Ending))
		for _, side := range s.Sides {
			lines = append(lines, fmt.Sprint(side.Messages, side.Announced, side.Withdrawn))
		}
	}
	return lines
}

func TestARunIsJudgedAsItsMessagesAreAlone(t *testing.T) {
	for seed := range uint64(200) {
		s := bursts(rand.New(rand.NewPCG(seed, 179)))
		var config session.Config
		if seed%2 == 0 { // so that sessions without OPENs have runs too
			config.TwoOctetAS, config.AddPath = session.No, session.No
		}
		// In a single batch there would be few runs, as it is scanned before its sessions' options are known.
		together := judged(t, &trickle{Source: tcp.New(s.Source(), tcp.Options{}), packets: 10}, config)
		alone := judged(t, &trickle{Source: tcp.New(s.Source(), tcp.Options{}), packets: 1}, config)
		if slices.Equal(together, alone) {
			continue
		}
		for i := range min(len(together), len(alone)) {
			if together[i] != alone[i] {
				t.Fatalf("seed %d: in a run\n%s\nand alone\n%s", seed, together[i], alone[i])
			}
		}
		t.Fatalf("seed %d: %d lines in runs, and %d alone", seed, len(together), len(alone))
	}
}
