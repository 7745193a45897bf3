package store

import (
	"context"

	"commscope/dissect"
	"commscope/internal/judge/route"
)

// A Follower sees every row in order, and may ask where its routes came from.
type Follower interface {
	// Follow runs before routes has the row's own routes. All three are valid during the call.
	Follow(row *Row, s *dissect.Summary, routes *route.Table)
	// Size estimates the follower's memory in bytes.
	Size() int
	// Forget lets go of what came before message n.
	Forget(n int)
}

// A TimedFollower is also told the time of the first packet, in Unix nanoseconds, before it sees a row.
type TimedFollower interface {
	Follower
	SetStart(int64)
}

// A BatchFollower is also told when rows start to come in a batch with some index.
// The rows of the last batch with that index are then no longer in use.
type BatchFollower interface {
	Follower
	StartBatch(index int)
}

// Update returns the row as the route table takes it. s is its summary.
func (r *Row) Update(s *dissect.Summary) route.Update {
	return route.Update{N: r.N, Time: r.Frame().Time, Context: r.Context, Summary: s}
}

// Replay takes a follower through stored rows. It gets the answers that it would have got while they were read.
type Replay struct {
	// Routes may be given its Only before the first Run.
	Routes *route.Table
	// Forgotten counts the routes that were let go to stay within the memory allowed.
	Forgotten int

	follower                Follower
	keep                    int
	next, lastN, forgottenN int
	scanner                 *dissect.Scanner
}

// NewReplay returns a Replay whose routes and follower take about keep bytes at most; zero is no limit.
func NewReplay(follower Follower, keep int) *Replay {
	return &Replay{Routes: route.NewTable(), follower: follower, keep: keep, scanner: dissect.NewScanner()}
}

// Next returns the index of the row at which Run goes on.
func (r *Replay) Next() int { return r.next }

// Run goes on to before the row with that index, or until ctx is done.
func (r *Replay) Run(ctx context.Context, view *View, to int) {
	const checkEvery = 256
	var summary dissect.Summary
	for index, row := range view.Rows(r.next, to) {
		if index%checkEvery == 0 {
			if ctx.Err() != nil {
				return
			}
			r.stayWithinKeep(row.N)
		}
		row.Scan(r.scanner, &summary)
		r.follower.Follow(row, &summary, r.Routes)
		if summary.Type == dissect.TypeUpdate || summary.Refresh != nil {
			update := row.Update(&summary)
			r.Routes.Receive(&update)
		} else if row.N == 0 && row.Context != nil {
			r.Routes.Gap(row.Context, r.lastN)
		}
		r.next, r.lastN = index+1, max(r.lastN, row.N)
	}
}

// stayWithinKeep lets the older half go when memory is full at message n.
func (r *Replay) stayWithinKeep(n int) {
	if r.keep == 0 || n == 0 || r.Routes.Size()+r.follower.Size() <= r.keep {
		return
	}
	r.forgottenN += (n - r.forgottenN) / 2
	r.Forgotten += r.Routes.Forget(r.forgottenN)
	r.follower.Forget(r.forgottenN)
}
