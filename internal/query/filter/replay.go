package filter

import (
	"context"
	"slices"
	"sync"

	"commscope/dissect"
	"commscope/internal/judge/route"
	"commscope/internal/store"
)

// replay is the search of a filter that follows routes. Where a route came from
// depends on all rows before it, so the work of one search is kept for the next.
// Rows have the same index in every view of a store, and a filter serves one store.
type replay struct {
	mu     sync.Mutex
	rows   *store.Replay
	finder store.ArrivalFinder
	filter *Filter
	reader *Reader
	// first is the index of the first row that is still kept.
	first    int
	selected []int
}

func (r *replay) search(ctx context.Context, f *Filter, view *store.View, from, to int) []int {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.rows == nil {
		r.filter = f
		r.reader = NewReader(f)
		r.rows = store.NewReplay(r, view.Keep/4)
	}
	r.reader.SetStart(view.Status.Start)
	r.first = view.Start
	r.rows.Run(ctx, view, to)
	first, _ := slices.BinarySearch(r.selected, max(from, view.Start))
	last, _ := slices.BinarySearch(r.selected, to)
	return slices.Clone(r.selected[first:max(first, last)])
}

func (r *replay) Follow(row *store.Row, s *dissect.Summary, routes *route.Table) {
	r.finder.StartBatch(0)
	r.finder.Follow(row, s, routes)
	if r.filter.Matches(r.reader.Subject(row, s)) {
		r.selected = append(r.selected, max(r.rows.Next(), r.first))
	}
}

func (*replay) Size() int  { return 0 }
func (*replay) Forget(int) {}
