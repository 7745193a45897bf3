package store_test

import (
	"bytes"
	"fmt"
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
			row.N, row.Context, row.Data = n, contexts[rapid.IntRange(0, 1).Draw(t, "context")], fmt.Append(nil, "message ", n)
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
	return a.N == b.N && a.Context == b.Context && a.Remarks == b.Remarks && bytes.Equal(a.Data, b.Data) && slices.Equal(a.Frames, b.Frames)
}

func TestViewsGiveBackTheRows(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows, s := randomRows(t), store.New(nil)
		for part := range slices.Chunk(rows, rapid.IntRange(1, 9).Draw(t, "batch")) {
			var data []byte
			for _, row := range part {
				data = append(data, row.Data...)
			}
			s.Add(part, data, make([]dissect.Summary, len(part)))
		}
		whole, size := s.View(), s.Size()
		s.Forget(rapid.IntRange(0, 40).Draw(t, "forget"))
		if forgot := s.View().Start > 0; forgot != (s.Size() < size) || s.Size() <= 0 {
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
				if next++; index != next-1 || !same(*row, rows[index]) {
					t.Fatalf("row %d is %+v", index, row)
				}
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
