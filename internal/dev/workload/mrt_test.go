package workload_test

import (
	"cmp"
	"path/filepath"
	"testing"

	"commscope/internal/dev/workload"
	"commscope/internal/feed/merge"
	"commscope/internal/output/report"
	"commscope/internal/pipeline"
	"commscope/internal/store"
)

func savedFeed(tb testing.TB, save func(string) error) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "collector.mrt")
	if err := save(path); err != nil {
		tb.Fatal(err)
	}
	return path
}

func readFeed(tb testing.TB, path string, sink pipeline.Sink) store.Status {
	tb.Helper()
	inputs, err := merge.Open([]string{path}, false)
	if err != nil {
		tb.Fatal(err)
	}
	status, err := pipeline.New(pipeline.Config{Source: inputs.Source(merge.Options{})}).Run(tb.Context(), sink)
	if err := cmp.Or(err, inputs.Close()); err != nil {
		tb.Fatal(err)
	}
	return status
}

func TestCollectorIsClean(t *testing.T) {
	c := workload.Collector{Updates: 5000, Peers: 10}
	for _, save := range []func(string) error{c.SaveUpdates, c.SaveTable} {
		status := readFeed(t, savedFeed(t, save), pipeline.Sink{Deliver: func(b *pipeline.Batch) error {
			for row, summary := range b.Selected() {
				if row.CodeSet() != 0 || summary.Announced == 0 || summary.Path[0].AS != row.Context.Sender.AS {
					t.Errorf("message %d has the path %v and %+v", row.N, summary.Path, row.Findings(summary))
				}
			}
			return nil
		}})
		if status.Messages != c.Updates || status.Sessions != c.Peers {
			t.Errorf("got %+v", status)
		}
	}
}

// BenchmarkCollector is part of the profile that the compiler optimizes the program for.
func BenchmarkCollector(b *testing.B) {
	updates, table := savedFeed(b, workload.Archive.SaveUpdates), savedFeed(b, workload.Archive.SaveTable)
	asText := pipeline.Sink{Render: func(batch *pipeline.Batch) {
		var text report.Dump
		for row, summary := range batch.Selected() {
			batch.Text = text.Append(batch.Text, row, summary)
		}
	}}
	for _, run := range []struct {
		name, path string
		sink       pipeline.Sink
	}{{name: "check", path: updates}, {name: "dump", path: updates, sink: asText}, {name: "table", path: table}} {
		b.Run(run.name, func(b *testing.B) {
			for b.Loop() {
				readFeed(b, run.path, run.sink)
			}
		})
	}
}
