package main

import (
	"context"
	"io"
	"os"
	"sync"
	"time"

	"commscope/internal/base/backlog"
	"commscope/internal/base/text"
	"commscope/internal/store"
)

// A display shows what a text command has to say of each batch.
type display interface {
	// show may keep none of its arguments. An error ends the run.
	show(lines []byte, warnings []string, status *store.Status) error
	// close returns when all has been shown, or soon after a signal.
	close() error
}

// direct writes at once, and so makes the pipeline wait for whoever reads.
type direct struct {
	out io.Writer
	bar *progress
}

func (d *direct) show(lines []byte, warnings []string, status *store.Status) (err error) {
	if len(lines) > 0 {
		d.bar.makeWayFor(os.Stdout)
		_, err = d.out.Write(lines)
	}
	for _, warning := range warnings {
		d.bar.makeWayFor(os.Stderr)
		warn(warning)
	}
	d.bar.show(status)
	return err
}

func (d *direct) close() error {
	d.bar.makeWayFor(os.Stderr)
	return nil
}

// detached writes from a goroutine of its own, so that saving goes on while the
// reader of standard output waits, and after it has left.
type detached struct {
	to      direct
	stopped context.Context
	lines   *backlog.Backlog
	wake    chan struct{}
	done    chan error
	// skipped counts the bytes for which the backlog had no room.
	skipped int

	mu       sync.Mutex
	warnings []string
	status   store.Status
}

// mostBacklog bounds the disk that a waiting pager costs.
const mostBacklog = 1 << 30

func detach(ctx context.Context, to direct) *detached {
	d := &detached{to: to, stopped: ctx, lines: backlog.New(mostBacklog), wake: make(chan struct{}, 1), done: make(chan error, 1)}
	go func() { d.done <- d.run() }()
	return d
}

func (d *detached) show(lines []byte, warnings []string, status *store.Status) error {
	for !d.lines.Put(lines) {
		if status.Live || d.stopped.Err() != nil {
			d.skipped += len(lines)
			break
		}
		// A file loses nothing by waiting.
		time.Sleep(time.Millisecond)
	}
	d.mu.Lock()
	d.warnings, d.status = append(d.warnings, warnings...), *status
	d.mu.Unlock()
	select {
	case d.wake <- struct{}{}:
	default:
	}
	return nil
}

// run returns the first error of standard output, from which on it drops the lines.
func (d *detached) run() (failure error) {
	for range d.wake {
		d.mu.Lock()
		warnings, status := d.warnings, d.status
		d.warnings = nil
		d.mu.Unlock()
		for {
			lines, err := d.lines.Take()
			if failure == nil && err == nil {
				err = d.to.show(lines, nil, &status)
			}
			if failure == nil && err != nil {
				failure = err
				if status.Live {
					warnings = append(warnings, "standard output is closed; saving goes on until Ctrl-C")
				}
			}
			if len(lines) == 0 {
				break
			}
		}
		_ = d.to.show(nil, warnings, &status) // without lines it cannot fail
	}
	d.to.bar.makeWayFor(os.Stderr)
	return failure
}

func (d *detached) close() (err error) {
	close(d.wake)
	select {
	case err = <-d.done:
	case <-d.stopped.Done():
		select {
		case err = <-d.done:
		case <-time.After(2 * stallTime):
			return exitInterrupted
		}
	}
	if d.skipped > 0 {
		warn(text.Count(d.skipped, "byte") + " of text were left out while standard output was not being read; the saved file has every message")
	}
	return err
}
