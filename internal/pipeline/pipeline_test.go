package pipeline_test

import (
	"errors"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"commscope/capture"
	"commscope/internal/base/finding"
	"commscope/internal/dev/pipetest"
	"commscope/internal/feed/tcp"
	"commscope/internal/pipeline"
	"commscope/internal/query/filter"
	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

func TestResultsDoNotDependOnProcessors(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	s := transfer(20_000, 7, false)
	for _, keep := range []int{pipeline.DefaultKeep, 2 << 20} {
		var first *pipetest.Result
		for _, processors := range []int{1, 2, 8} {
			runtime.GOMAXPROCS(processors)
			got := pipetest.Run(t, s.Source(), pipeline.Config{Keep: keep})
			if first == nil {
				first = got
			}
			if got.View.Start != first.View.Start || got.View.Status != first.View.Status ||
				!reflect.DeepEqual(got.Groups(), first.Groups()) || !reflect.DeepEqual(got.Findings(), first.Findings()) {
				t.Errorf("with %d bytes, %d processors keep from row %d and one from %d, or their findings differ", keep, processors, got.View.Start, first.View.Start)
			}
		}
		if errs := first.View.Counts[finding.Error]; keep == pipeline.DefaultKeep && errs != 20_000/7 {
			t.Errorf("got %d errors, want %d", errs, 20_000/7)
		}
	}
}

func TestWellFormedUpdatesDoNotAllocate(t *testing.T) {
	allocations := func(routes int) float64 {
		s := transfer(routes, 5000, true)
		return testing.AllocsPerRun(1, func() {
			if _, err := pipeline.New(pipeline.Config{Source: tcp.New(s.Source(), tcp.Options{})}).Run(t.Context(), pipeline.Sink{}); err != nil {
				t.Fatal(err)
			}
		})
	}
	// Buffers grow during the first batches, so only the difference counts.
	if each := (allocations(60_000) - allocations(10_000)) / 100_000; each > 0.02 {
		t.Errorf("%.3f allocations a message", each)
	}
}

func TestFilterAndCountSelectInOrder(t *testing.T) {
	f, err := filter.Compile("leak && bgp.nlri_prefix == 11.0.0.0/8", nil)
	if err != nil {
		t.Fatal(err)
	}
	var got []int
	p := pipeline.New(pipeline.Config{Source: tcp.New(transfer(5000, 1000, true).Source(), tcp.Options{}), Filter: f, Count: 6008})
	status, err := p.Run(t.Context(), pipeline.Sink{Deliver: func(b *pipeline.Batch) error {
		for row := range b.Selected() {
			got = append(got, row.N)
		}
		return nil
	}})
	if want := []int{2008, 4008, 6008}; err != nil || status.Messages != 6008 || !slices.Equal(got, want) {
		t.Errorf("got %v of %d messages, %v; want %v", got, status.Messages, err, want)
	}
}

func TestDeliveryErrorEndsTheRun(t *testing.T) {
	full, deliveries := errors.New("disk full"), 0
	_, err := pipeline.New(pipeline.Config{Source: tcp.New(transfer(5000, 1000, true).Source(), tcp.Options{})}).Run(t.Context(), pipeline.Sink{
		Deliver: func(*pipeline.Batch) error { deliveries++; return full },
	})
	if !errors.Is(err, full) || deliveries != 1 {
		t.Errorf("got %v after %d deliveries", err, deliveries)
	}
}

func TestRouteIsFollowedAcrossFiles(t *testing.T) {
	var in, out scene.Scene
	in.Link(a, r).Establish().Send(a, pipetest.Update("+203.0.113.0/24 64496 NO_EXPORT"))
	later := out.Link(r, x).Establish()
	later.Send(r, wire.Keepalive())
	later.Send(r, pipetest.Update("+203.0.113.0/24 64500 64496"))
	paths := []string{filepath.Join(t.TempDir(), "out.pcap"), filepath.Join(t.TempDir(), "in.pcap")}
	if err := errors.Join(out.Save(paths[0]), in.Save(paths[1])); err != nil {
		t.Fatal(err)
	}
	source, err := capture.OpenFiles(paths, false)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = source.Close() }()
	if got := pipetest.Run(t, source, pipeline.Config{}).Brief(); got != "2 leak.no-export 1" {
		t.Errorf("got %q", got)
	}
}
