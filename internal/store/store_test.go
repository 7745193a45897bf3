package store_test

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/feed"
	"commscope/internal/judge/session"
	"commscope/internal/store"
)

// randomRows makes messages and notices whose frames and contexts come in runs.
func randomRows(t *rapid.T) (rows []store.Row) {
	contexts, frame, n := []*session.Context{{}, {}}, 1, 0
	for range rapid.IntRange(1, 40).Draw(t, "rows") {
		frame += rapid.IntRange(0, 1).Draw(t, "later")
		row := store.Row{Frames: []feed.Frame{{Number: frame}}}
		if rapid.IntRange(0, 3).Draw(t, "kind") == 0 {
			row.Remarks = &store.Remarks{Codes: finding.Named("capture.truncated"), Worst: finding.Warning, Notice: "cut"}
		} else {
			n++
			row.N, row.Data = n, fmt.Append(nil, "message ", n)
			row.Context = contexts[rapid.IntRange(0, 1).Draw(t, "context")]
			if rapid.Bool().Draw(t, "header") {
				row.Header = fmt.Append(nil, "header ", n)
			}
			for range rapid.IntRange(0, 2).Draw(t, "more frames") {
				frame++
				row.Frames = append(row.Frames, feed.Frame{Number: frame})
			}
		}
		rows = append(rows, row)
	}
	return rows
}

func same(a, b store.Row) bool {
	return a.Context == b.Context && reflect.DeepEqual(a, b)
}

func TestViewsGiveBackTheRows(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		disk := rapid.SampledFrom([]int64{0, 2000, store.WholeDisk}).Draw(t, "disk")
		rows, s := randomRows(t), store.New(nil, store.Limits{Disk: disk})
		for part := range slices.Chunk(rows, rapid.IntRange(1, 9).Draw(t, "batch")) {
			s.Add(part, make([]dissect.Summary, len(part)))
		}
		whole, size := s.View(), s.Size()
		spare := rapid.IntRange(0, len(rows)).Draw(t, "spare")
		forgot := s.Fit(rapid.IntRange(0, 2*size).Draw(t, "memory"), spare)
		if start := s.View().Start; forgot != (start > 0) || start > spare {
			t.Fatalf("rows from %d are kept, and those from %d were to be spared", start, spare)
		}
		if forgot != (s.Size() < size) || s.Size() <= 0 {
			t.Fatalf("the size went from %d to %d", size, s.Size())
		}
		for _, view := range []store.View{whole, s.View()} {
			var flagged []int
			forgotten := 0
			for i, row := range rows {
				index, found := view.Find(row.N)
				if found != (i >= view.Start && row.N != 0) || found && index != i {
					t.Fatalf("message %d of row %d is found at %d, %t", row.N, i, index, found)
				}
				switch {
				case i < view.Start:
					forgotten = max(forgotten, row.N)
				case !same(view.Row(i), row):
					t.Fatalf("row %d is %+v, want %+v", i, view.Row(i), row)
				case row.Remarks != nil:
					flagged = append(flagged, i)
				}
			}
			next := view.Start
			for index, row := range view.Rows(-1, len(rows)+1) {
				if index != next || !same(*row, rows[index]) || view.Severity(index) != row.Severity() {
					t.Fatalf("row %d is %+v", index, row)
				}
				next++
			}
			from, to := rapid.IntRange(view.Start, len(rows)).Draw(t, "from"), rapid.IntRange(0, len(rows)).Draw(t, "to")
			anyFlagged := slices.ContainsFunc(flagged, func(i int) bool { return i >= from && i < to })
			if worst := view.Worst(from, to); anyFlagged != (worst == finding.Warning) {
				t.Fatalf("the worst is %s", worst)
			}
			backwards := slices.Collect(view.Flagged(len(rows)+5, false))
			slices.Reverse(backwards)
			if forwards := slices.Collect(view.Flagged(-1, true)); !slices.Equal(forwards, flagged) || !slices.Equal(backwards, flagged) {
				t.Fatalf("flagged are %v and %v, want %v", forwards, backwards, flagged)
			}
			if next != len(rows) || view.Forgotten != forgotten {
				t.Fatalf("the rows end at %d and %d are forgotten, want %d and %d", next, view.Forgotten, len(rows), forgotten)
			}
		}
	})
}
