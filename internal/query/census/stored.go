package census

import (
	"cmp"
	"context"
	"runtime"
	"sync"

	"commscope/dissect"
	"commscope/internal/base/crash"
	"commscope/internal/store"
)

// Count adds the stored rows from one index to before another, within the view's
// limit on memory. It gives up when ctx is done. Workers scan side by side and
// count in turn, so the result is that of Add.
func (c *Census) Count(ctx context.Context, view *store.View, from, to int) {
	c.Keep = view.Keep
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	const mostWorkers = 4
	pieces := view.Pieces(from, to)
	turns := make([]chan struct{}, min(runtime.GOMAXPROCS(0)+1, mostWorkers))
	for w := range turns {
		turns[w] = make(chan struct{}, 1)
	}
	turns[0] <- struct{}{}
	panics := make([]error, len(turns))
	var workers sync.WaitGroup
	for w := range turns {
		workers.Go(func() {
			defer crash.Catch(func(err error) {
				panics[w] = err
				stop()
			})
			var found Sheet
			scanner := dissect.NewSkimmer(dissect.PartCommunities | dissect.PartRoutes)
			for i := w; i < len(pieces) && ctx.Err() == nil; i += len(turns) {
				found.fill(view, pieces[i], scanner)
				select {
				case <-turns[w]:
					c.Add(&found)
					turns[(w+1)%len(turns)] <- struct{}{}
				case <-ctx.Done():
				}
			}
		})
	}
	workers.Wait()
	if err := cmp.Or(panics...); err != nil {
		panic(err) // on the caller's goroutine, which can restore the terminal
	}
}

// fill replaces what a sheet has with some stored rows.
func (s *Sheet) fill(view *store.View, rows store.Span, scanner *dissect.Scanner) {
	s.Reset()
	var summary dissect.Summary
	for _, row := range view.Rows(rows.From, rows.To) {
		row.Scan(scanner, &summary)
		s.Add(row, &summary)
	}
}
