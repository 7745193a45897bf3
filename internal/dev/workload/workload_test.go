package workload_test

import (
	"cmp"
	"os"
	"path/filepath"
	"testing"

	"commscope/capture"
	"commscope/internal/base/finding"
	"commscope/internal/dev/workload"
	"commscope/internal/feed/tcp"
	"commscope/internal/output/report"
	"commscope/internal/pipeline"
	"commscope/internal/query/census"
	"commscope/internal/query/diff"
	"commscope/internal/query/filter"
	"commscope/internal/query/policy"
	"commscope/internal/query/rules"
	"commscope/internal/store"
)

func saved(tb testing.TB, shape workload.Shape) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "table.pcap")
	if err := shape.Save(path, 1); err != nil {
		tb.Fatal(err)
	}
	return path
}

func read(tb testing.TB, path string, f *filter.Filter, keep bool, sink pipeline.Sink, followers ...store.Follower) (view store.View) {
	tb.Helper()
	source, err := capture.OpenFiles([]string{path}, false)
	if err != nil {
		tb.Fatal(err)
	}
	p := pipeline.New(pipeline.Config{Source: tcp.New(source, tcp.Options{}), Filter: f, Disk: store.WholeDisk, Followers: followers})
	if keep {
		defer func(s *store.Store) { view = s.View() }(p.Store())
	}
	_, err = p.Run(tb.Context(), sink)
	if err := cmp.Or(err, source.Close()); err != nil {
		tb.Fatal(err)
	}
	return view
}

func TestEveryLeakIsFoundAndNothingElse(t *testing.T) {
	for _, shape := range []workload.Shape{{Updates: 20_000, Pairs: 1, LeakEvery: 1000}, {Updates: 20_000, Pairs: 10, LeakEvery: 1}} {
		view := read(t, saved(t, shape), nil, true, pipeline.Sink{})
		want := [finding.Error + 1]int{finding.Warning: shape.Leaks(), finding.Error: shape.Leaks()}
		if view.Status.Messages != shape.Messages() || view.Counts != want {
			t.Errorf("%+v: %d messages with findings %v, want %d with %v", shape, view.Status.Messages, view.Counts, shape.Messages(), want)
		}
	}
}

// BenchmarkFullTable is also the profile that the compiler optimizes the program for.
func BenchmarkFullTable(b *testing.B) {
	path := saved(b, workload.FullTable)
	nonTransitive, err := filter.Compile("bgp.ext_com.type == 0x40", nil)
	if err != nil {
		b.Fatal(err)
	}
	asJSON := pipeline.Sink{Render: func(batch *pipeline.Batch) {
		var objects report.JSON
		for row, summary := range batch.Selected() {
			batch.Text = objects.AppendMessage(batch.Text, row, summary)
		}
	}}
	var counted census.Census
	var sheets [pipeline.MostBatches]census.Sheet
	counting := pipeline.Sink{
		Render: func(batch *pipeline.Batch) {
			sheets[batch.Index].Reset()
			for row, summary := range batch.Selected() {
				sheets[batch.Index].Add(row, summary)
			}
		},
		Deliver: func(batch *pipeline.Batch) error {
			counted.Add(&sheets[batch.Index])
			return nil
		},
	}
	for _, run := range []struct {
		name   string
		filter *filter.Filter
		keep   bool
		sink   pipeline.Sink
	}{{name: "check"}, {name: "load", keep: true}, {name: "filter", filter: nonTransitive}, {name: "json", sink: asJSON}, {name: "stats", sink: counting}} {
		b.Run(run.name, func(b *testing.B) {
			for b.Loop() {
				read(b, path, run.filter, run.keep, run.sink)
			}
		})
	}
	view := read(b, path, nil, true, pipeline.Sink{})
	b.Run("census", func(b *testing.B) {
		for b.Loop() {
			var stored census.Census
			stored.Count(b.Context(), &view, view.Start, view.End)
			stored.Entries(census.ByRoutes)
		}
	})
	b.Run("search", func(b *testing.B) {
		for b.Loop() {
			nonTransitive.Search(b.Context(), &view, view.Start, view.End)
		}
	})
}

// BenchmarkFollowing adds to the profile what asks about every route.
func BenchmarkFollowing(b *testing.B) {
	path, rulePath := saved(b, workload.FullTable), filepath.Join(b.TempDir(), "rules.yaml")
	if err := os.WriteFile(rulePath, []byte(workload.TenRules), 0o600); err != nil {
		b.Fatal(err)
	}
	ten, err := rules.Load([]string{rulePath}, nil, func(doubt string) { b.Error(doubt) })
	if err != nil {
		b.Fatal(err)
	}
	b.Run("rules", func(b *testing.B) {
		for b.Loop() {
			read(b, path, nil, false, pipeline.Sink{}, new(store.ArrivalFinder), rules.NewChecker(ten))
		}
	})
	b.Run("policy", func(b *testing.B) {
		for b.Loop() {
			tally := policy.NewTally(0)
			read(b, path, nil, false, pipeline.Sink{Deliver: func(batch *pipeline.Batch) error {
				for row, summary := range batch.Selected() {
					tally.Add(row, summary)
				}
				return nil
			}}, new(store.ArrivalFinder))
		}
	})
	b.Run("diff", func(b *testing.B) {
		for b.Loop() {
			after := diff.NewInput(pipeline.DefaultKeep)
			read(b, path, nil, false, pipeline.Sink{Deliver: func(batch *pipeline.Batch) (err error) {
				for row, summary := range batch.Selected() {
					err = cmp.Or(err, after.Add(row, summary, true))
				}
				return err
			}})
			if _, err := diff.Compare(b.Context(), diff.NewInput(0), after, func(*diff.Difference) error { return nil }); err != nil {
				b.Fatal(err)
			}
		}
	})
}
