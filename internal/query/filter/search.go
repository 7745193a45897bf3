package filter

import (
	"context"
	"runtime"
	"slices"
	"sync"

	"commscope/dissect"
	"commscope/internal/base/crash"
	"commscope/internal/store"
)

// Search returns the indexes of the rows from one index to before another that
// the filter selects, using every processor. It gives up when ctx is done.
func (f *Filter) Search(ctx context.Context, view *store.View, from, to int) []int {
	if f.Follows() {
		return f.replay.search(ctx, f, view, from, to)
	}
	workers := runtime.GOMAXPROCS(0)
	share := (to-from)/workers + 1
	found := make([][]int, workers)
	panics := make([]error, workers)
	var running sync.WaitGroup
	for w := range workers {
		running.Go(func() {
			defer crash.Catch(func(err error) { panics[w] = err })
			var summary dissect.Summary
			scanner := f.skimmer()
			subject := Subject{Summary: &summary, Start: view.Status.Start}
			for index, row := range view.Rows(from+w*share, min(from+(w+1)*share, to)) {
				if index%1024 == 0 && ctx.Err() != nil {
					return
				}
				row.Scan(scanner, &summary)
				subject.Row = row
				if f.Matches(&subject) {
					found[w] = append(found[w], index)
				}
			}
		})
	}
	running.Wait()
	for _, err := range panics {
		if err != nil {
			panic(err) // on the caller's goroutine, which can restore the terminal
		}
	}
	return slices.Concat(found...)
}
