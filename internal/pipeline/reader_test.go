package pipeline_test

import (
	"context"
	"errors"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"commscope/capture"
	"commscope/internal/base/crash"
	"commscope/internal/base/text"
	"commscope/internal/dev/workload"
	"commscope/internal/feed"
	"commscope/internal/feed/tcp"
	"commscope/internal/pipeline"
	"commscope/internal/teach/wire"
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

// burstSource is live, and gives very many messages in one Read. It has a packet waiting behind them.
type burstSource struct {
	interrupt              func()
	interrupted, drainedTo time.Time
}

func (*burstSource) Status() feed.Status { return feed.Status{Live: true} }
func (*burstSource) Flush() error        { return nil }

func (s *burstSource) Read(h feed.Handler) error {
	m := feed.Message{Stream: new(feed.Stream), Data: wire.Keepalive(), Frames: make([]feed.Frame, 1)}
	for i := range buffered {
		if i == buffered/2 && s.interrupted.IsZero() {
			s.interrupted = time.Now()
			s.interrupt()
		}
		// Longer than a stopped capture goes on.
		if i == buffered/4*3 {
			time.Sleep(400 * time.Millisecond)
		}
		h.Message(&m)
	}
	return nil
}

func (s *burstSource) Drain(stopped time.Time) (int, error) {
	s.drainedTo = stopped
	return 0, nil
}

func TestALiveRunStoppedInALongReadSavesAllAndSaysWhatItSkipped(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	source := &burstSource{interrupt: interrupt}
	var notice string
	status, err := pipeline.New(pipeline.Config{Source: source}).Run(ctx, pipeline.Sink{Deliver: func(b *pipeline.Batch) error {
		for _, row := range b.Rows {
			if row.N == 0 {
				notice = row.Notice
			}
		}
		return nil
	}})
	if err != nil || source.drainedTo.Before(source.interrupted) {
		t.Errorf("packets were saved up to %v, and the interrupt came at %v: %v", source.drainedTo, source.interrupted, err)
	}
	if want := text.Count(buffered-status.Messages, "buffered message"); !strings.Contains(notice, want) {
		t.Errorf("the notice is %q, want one of %s", notice, want)
	}
}
