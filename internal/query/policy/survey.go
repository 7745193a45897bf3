package policy

import (
	"context"

	"commscope/dissect"
	"commscope/internal/base/text"
	"commscope/internal/judge/route"
	"commscope/internal/store"
)

// Survey works out the policy of a store, a stretch of rows at a time. It is for one goroutine at a time.
type Survey struct {
	replay   *store.Replay
	follower follower
}

// follower puts the finder before the tally.
type follower struct {
	*Tally
	finder store.ArrivalFinder
}

func (f *follower) Follow(row *store.Row, s *dissect.Summary, routes *route.Table) {
	f.finder.StartBatch(0)
	f.finder.Follow(row, s, routes)
	f.Add(row, s)
}

// Forget does nothing: counts are totals, and have their own limit.
func (*follower) Forget(int) {}

// NewSurvey returns a Survey that takes about that much memory at most; zero is no limit.
func NewSurvey(memory int) *Survey {
	s := &Survey{follower: follower{Tally: NewTally(memory / 2)}}
	s.replay = store.NewReplay(&s.follower, memory)
	return s
}

// Next returns the index of the row at which Run goes on.
func (s *Survey) Next() int { return s.replay.Next() }

// Run goes on to before the row with that index, or until ctx is done.
func (s *Survey) Run(ctx context.Context, view *store.View, to int) { s.replay.Run(ctx, view, to) }

// Policy returns the policy of the rows so far.
func (s *Survey) Policy() *Policy {
	p := s.follower.Policy()
	if s.replay.Forgotten > 0 && p.Limit == "" {
		p.Limit = text.Count(s.replay.Forgotten, "received route") + " had to be let go, and any that were sent on later count as not seen arriving; raise --keep"
	}
	return p
}
