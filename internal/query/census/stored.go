package census

import (
	"context"
	"runtime"
	"sync"

	"commscope/dissect"
	"commscope/internal/base/crash"
	"commscope/internal/store"
)

// Count adds the stored rows from one index to before another, within the view's limit on
// memory. It gives up when ctx is done. Workers fill sheets side by side, and it adds them in order.
func (c *Census) Count(ctx context.Context, view *store.View, from, to int) {
	c.Keep = view.Keep
	pieces := view.Pieces(from, to)
	fillers := make([]*filler, min(runtime.GOMAXPROCS(0), len(c.sheets)))
	ctx, stop := context.WithCancel(ctx)
	var workers sync.WaitGroup
	for w := range fillers {
		fillers[w] = newFiller(&c.sheets[w])
		workers.Go(func() { fillers[w].run(ctx, view, pieces[min(w, len(pieces)):], len(fillers)) })
	}
	for i := range pieces {
		f := fillers[i%len(fillers)]
		sheet, filled := <-f.full
		if !filled {
			break
		}
		c.Add(sheet)
		f.empty <- sheet
	}
	stop()
	workers.Wait()
	for _, f := range fillers {
		if f.panicked != nil {
			panic(f.panicked) // on the caller's goroutine, which can restore the terminal
		}
	}
}

const mostFillers = 3

// fillerSheets lets a filler go on while its last sheet waits to be added.
type fillerSheets [2]Sheet

// filler is a worker of Count. It closes full when it ends.
type filler struct {
	empty, full chan *Sheet
	panicked    error
}

func newFiller(sheets *fillerSheets) *filler {
	f := &filler{empty: make(chan *Sheet, len(sheets)), full: make(chan *Sheet, len(sheets))}
	for i := range sheets {
		f.empty <- &sheets[i]
	}
	return f
}

// run fills a sheet from the first piece, and from each one a stride later.
func (f *filler) run(ctx context.Context, view *store.View, pieces []store.Span, stride int) {
	defer close(f.full)
	defer crash.Catch(func(err error) { f.panicked = err })
	scanner := dissect.NewSkimmer(dissect.PartCommunities | dissect.PartRoutes)
	for i := 0; i < len(pieces) && ctx.Err() == nil; i += stride {
		select {
		case sheet := <-f.empty:
			sheet.fill(view, pieces[i], scanner)
			f.full <- sheet
		case <-ctx.Done():
		}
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
