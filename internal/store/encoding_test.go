package store

import (
	"reflect"
	"testing"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/feed"
	"commscope/internal/judge/leak"
	"commscope/internal/judge/session"
)

func TestAStoredRowKeepsEveryField(t *testing.T) {
	frame := feed.Frame{Number: 1, Time: -2, Seq: 3, Ack: 4, Length: 5, Window: 6, Flags: 7, TTL: 8}
	note := finding.Worded{Code: 1, Severity: 2, Offset: 3, Length: 4, Text: "a", Reference: "b", Related: []int{5, 600}, Subject: "c", Filter: "d"}
	remarks := Remarks{
		Codes: 1 << 63, Worst: finding.Error, Verdicts: []leak.Verdict{{Code: 1, Related: []int{2}}},
		Notes: []finding.Worded{note, {}}, Cause: 3, Notice: "e",
	}
	want := Row{N: 1, Context: new(session.Context), Data: []byte("data"), Header: []byte("header"), Frames: []feed.Frame{frame}, Remarks: &remarks}
	for _, part := range []reflect.Value{reflect.ValueOf(frame), reflect.ValueOf(note), reflect.ValueOf(remarks), reflect.ValueOf(want)} {
		for field, value := range part.Fields() {
			if value.IsZero() && field.Name != "Arrivals" { // which a filter works out again
				t.Errorf("give %s a value here, and store it", field.Name)
			}
		}
	}
	var p packer
	c, parts := p.pack([]Row{want})
	if d := (disk{limit: WholeDisk}); !d.put(c, parts) {
		t.Fatal(d.err)
	}
	if got := c.row(0); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v with %+v", got, got.Remarks)
	}
}

func TestARowThatTheDiskLostSaysSo(t *testing.T) {
	s := New(nil, Limits{Disk: WholeDisk})
	s.Add([]Row{{N: 1, Data: []byte("data"), Frames: make([]feed.Frame, 1)}}, make([]dissect.Summary, 1))
	if err := s.disk.file.Close(); err != nil {
		t.Fatal(err)
	}
	view := s.View()
	rows := []Row{view.Row(0)}
	for _, row := range view.Rows(0, 1) {
		rows = append(rows, *row)
	}
	for _, row := range rows {
		if row.N != 0 || !row.CodeSet().Has(finding.Limit) {
			t.Errorf("got %+v", row)
		}
	}
}
