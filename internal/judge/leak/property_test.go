package leak_test

import (
	"flag"
	"slices"
	"strings"
	"testing"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/dev/pipetest"
	"commscope/internal/pipeline"
	"commscope/internal/query/trace"
	"commscope/internal/store"
)

var networks = flag.Uint64("networks", 300, "how many random networks to simulate")

func TestRandomNetworks(t *testing.T) {
	var leaks, proven int
	for seed := range *networks {
		n := newSimulation(seed)
		for range 150 {
			n.step()
		}
		result := pipetest.Run(t, n.Source(), pipeline.Config{})
		traced := tracedSources(t, result)
		numbers := []int{0} // of each UPDATE's message
		for row, summary := range result.Rows() {
			if summary.Type != dissect.TypeUpdate {
				continue
			}
			about := n.sent[len(numbers)-1]
			numbers = append(numbers, row.N)
			verdicts := slices.DeleteFunc(row.Findings(summary), func(f store.Finding) bool { return !strings.HasPrefix(f.Code.String(), "leak.") })
			for _, f := range verdicts {
				if f.Severity == finding.Error && !about.leak {
					t.Errorf("seed %d: message %d is correct, but: %s", seed, row.N, f.Text)
				}
				if f.Severity == finding.Error && about.leak && !slices.Contains(f.Related, numbers[about.source]) && !n.scrubs {
					t.Errorf("seed %d: message %d leaks message %d, but: %s", seed, row.N, numbers[about.source], f.Text)
				}
				if len(f.Related) > 0 && traced[row.N] != f.Related[0] {
					t.Errorf("seed %d: the trace of message %d names %d, but: %s", seed, row.N, traced[row.N], f.Text)
				}
			}
			if !about.leak {
				continue
			}
			leaks++
			if row.Severity() == finding.Error {
				proven++
			}
			// Where all that tells two paths apart is removed, a leak looks just like the correct path.
			if len(verdicts) == 0 && (!n.scrubs || about.alone) {
				t.Errorf("seed %d: message %d leaks message %d, and has no verdict", seed, row.N, numbers[about.source])
			}
		}
	}
	t.Logf("%d of %d leaks are proven", proven, leaks)
	if leaks < int(*networks) || proven < leaks*2/3 {
		t.Errorf("only %d of %d leaks are proven", proven, leaks)
	}
}

// tracedSources returns, by message, where a trace of the stored rows says that its route came from.
func tracedSources(t *testing.T, result *pipetest.Result) map[int]int {
	sources := map[int]int{}
	for prefix := range simPrefixes {
		target, err := trace.ParseTarget(pipetest.Prefix(prefix).String())
		if err != nil {
			t.Fatal(err)
		}
		tracer := trace.New(target, func(step *trace.Step) { sources[step.N] = step.From })
		tracer.Replay(0).Run(t.Context(), &result.View, result.View.End)
	}
	return sources
}
