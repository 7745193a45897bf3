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
			found := sheet{scanner: dissect.NewSkimmer(dissect.PartCommunities | dissect.PartRoutes)}
			for i := w; i < len(pieces) && ctx.Err() == nil; i += len(turns) {
				found.fill(view, pieces[i])
				select {
				case <-turns[w]:
					c.addSheet(&found)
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

// sheet is the communities of some rows, ready to be counted.
type sheet struct {
	scanner *dissect.Scanner
	lines   []line
	lists   []dissect.CommunityList
	data    []byte
}

// line is a message, and where its lists and bytes end in the sheet.
type line struct {
	occurrence
	listsEnd, dataEnd int
}

func (s *sheet) fill(view *store.View, rows store.Span) {
	s.lines, s.lists = s.lines[:0], s.lists[:0]
	s.data = s.data[:0]
	var summary dissect.Summary
	for _, row := range view.Rows(rows.From, rows.To) {
		row.Scan(s.scanner, &summary)
		if len(summary.Lists) > 0 {
			s.lists = append(s.lists, summary.Lists...)
			s.data = append(s.data, summary.Message...)
			s.lines = append(s.lines, line{occurrenceOf(row, &summary), len(s.lists), len(s.data)})
		}
	}
}

func (c *Census) addSheet(s *sheet) {
	var before line
	for _, l := range s.lines {
		c.add(s.data[before.dataEnd:l.dataEnd], s.lists[before.listsEnd:l.listsEnd], l.occurrence)
		before = l
	}
}
