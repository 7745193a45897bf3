package main

import (
	"context"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"
)

const (
	// graceTime is how long the program has to end by itself after a signal.
	graceTime = 700 * time.Millisecond
	// stallTime is how long a write may wait for its reader before that counts as gone.
	stallTime = 250 * time.Millisecond
)

// stoppedBySignals returns a context that Ctrl-C and its like end. The program
// then ends within a second whatever it is doing, unless that would lose data.
func stoppedBySignals() context.Context {
	stopping := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		stopping = append(stopping, syscall.SIGHUP)
	}
	ctx, restore := signal.NotifyContext(context.Background(), stopping...)
	context.AfterFunc(ctx, func() {
		// Shells, sudo and timeout send a signal twice, so only a later one ends the program at once.
		time.Sleep(graceTime)
		restore()
		leaving.await()
		os.Exit(int(exitInterrupted))
	})
	return ctx
}

// leaving knows what a signal must not cut short.
var leaving departure

type departure struct {
	// saving is set until the file of -w is complete.
	saving atomic.Bool
	// reporting is set for a live capture, of which a signal is the normal end and the report is the result.
	reporting atomic.Bool
	// writingSince is when the write to a standard stream that is under way began.
	writingSince atomic.Pointer[time.Time]
}

func (d *departure) await() {
	const poll = 10 * time.Millisecond
	for d.saving.Load() || d.reporting.Load() && !d.stalled() {
		time.Sleep(poll)
	}
}

func (d *departure) stalled() bool {
	since := d.writingSince.Load()
	return since != nil && time.Since(*since) > stallTime
}

// watched is a standard stream whose writes tell leaving when they stall.
type watched struct{ file *os.File }

func (w watched) Write(p []byte) (int, error) {
	began := new(time.Now())
	leaving.writingSince.CompareAndSwap(nil, began)
	defer leaving.writingSince.CompareAndSwap(began, nil)
	return w.file.Write(p)
}
