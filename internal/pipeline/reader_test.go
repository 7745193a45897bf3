package pipeline_test

import (
	"context"
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"commscope/capture"
	"commscope/internal/base/crash"
	"commscope/internal/dev/workload"
	"commscope/internal/feed"
	"commscope/internal/feed/tcp"
	"commscope/internal/pipeline"
)

const buffered = 100_000

// behindAHole returns a pipeline whose source gives nearly all its messages in one Read.
func behindAHole(t *testing.T) *pipeline.Pipeline {
	t.Helper()
	path := filepath.Join(t.TempDir(), "hole.pcap")
	if err := workload.Save(path, workload.BehindAHole(buffered), 0); err != nil {
		t.Fatal(err)
	}
	packets, err := capture.OpenFiles([]string{path}, false)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = packets.Close() })
	return pipeline.New(pipeline.Config{Source: tcp.New(packets, tcp.Options{})})
}

func TestWhatOneReadGivesComesInSmallBatches(t *testing.T) {
	largest, lastN := 0, 0
	status, err := behindAHole(t).Run(t.Context(), pipeline.Sink{Deliver: func(b *pipeline.Batch) error {
		largest = max(largest, len(b.Rows))
		for _, row := range b.Rows {
			if row.N != 0 && (row.N != lastN+1 || b.Status.Start == 0) {
				t.Errorf("message %d follows %d, with the start at %d", row.N, lastN, b.Status.Start)
			}
			lastN = max(lastN, row.N)
		}
		return nil
	}})
	if err != nil || status.Messages != buffered+4 || lastN != status.Messages || largest > 2000 {
		t.Errorf("%d of %d messages came, up to %d at once: %v", lastN, status.Messages, largest, err)
	}
}

func TestARunEndsInTheMidstOfARead(t *testing.T) {
	full := errors.New("the disk is full")
	for _, failure := range []error{nil, full} {
		ctx, interrupt := context.WithCancel(t.Context())
		status, err := behindAHole(t).Run(ctx, pipeline.Sink{Deliver: func(*pipeline.Batch) error {
			interrupt()
			return failure
		}})
		interrupt()
		if !errors.Is(err, failure) || status.Messages > buffered/4 {
			t.Errorf("got %v after %d messages, want %v after a few batches", err, status.Messages, failure)
		}
	}
}

type faultySource struct{ feed.Source }

func (faultySource) Status() feed.Status { return feed.Status{} }

func (faultySource) Read(feed.Handler) error { panic("a bug in the source") }

func TestAPanicInTheSourceKeepsItsStack(t *testing.T) {
	_, err := pipeline.New(pipeline.Config{Source: faultySource{}}).Run(t.Context(), pipeline.Sink{})
	if _, crashed := errors.AsType[*crash.Error](err); !crashed || !strings.Contains(err.Error(), "faultySource.Read") {
		t.Errorf("got %v", err)
	}
}
