package pipeline_test

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"commscope/internal/dev/pipetest"
	"commscope/internal/pipeline"
	"commscope/internal/store"
)

func notices(r *pipetest.Result) string {
	var texts []string
	for _, g := range r.Groups() {
		if g.First.N == 0 {
			texts = append(texts, g.First.Text)
		}
	}
	return strings.Join(texts, "\n")
}

func TestAFileLargerThanKeepOpensWhole(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	s := transfer(20_000, 100, true)
	whole := pipetest.Run(t, s.Source(), pipeline.Config{})
	small := pipetest.Run(t, s.Source(), pipeline.Config{Keep: 1 << 20, Disk: store.WholeDisk})
	if small.View.Forgotten != 0 || small.View.Status.Messages != whole.View.End {
		t.Fatalf("%d of %d messages were let go", small.View.Forgotten, small.View.Status.Messages)
	}
	for index, row := range small.View.Rows(0, whole.View.End) {
		want, alone := whole.View.Row(index), small.View.Row(index)
		if !reflect.DeepEqual(row.Data, want.Data) || !reflect.DeepEqual(row.Frames, want.Frames) || !reflect.DeepEqual(*row, alone) {
			t.Fatalf("row %d is %+v, want %+v", index, row, want)
		}
	}
	if left, _ := os.ReadDir(folder); len(left) > 0 && filepath.Separator == '/' {
		t.Errorf("%s can be seen, and would outlive a crash", left[0].Name())
	}
}

func TestWithoutADiskTheOldestAreLetGo(t *testing.T) {
	t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "missing"))
	result := pipetest.Run(t, transfer(20_000, 100, true).Source(), pipeline.Config{Keep: 1 << 20, Disk: store.WholeDisk})
	told := notices(result)
	if result.View.Forgotten == 0 || !strings.Contains(told, "TMPDIR") || !strings.Contains(told, "the oldest messages are let go") {
		t.Errorf("%d messages were let go, and it says:\n%s", result.View.Forgotten, told)
	}
}
