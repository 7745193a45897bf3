package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"time"

	"commscope/internal/base/crash"
	"commscope/internal/base/finding"
	"commscope/internal/base/text"
	"commscope/internal/feed"
	"commscope/internal/store"
)

const (
	batchRows = 1024
	// mostRows leaves room for the rest of a usual packet.
	mostRows   = batchRows + batchRows/8
	batchBytes = 256 << 10
	batchReads = 8192
	// The text of a tree is up to a hundred times its message.
	treeBatchBytes = 16 << 10
	// batchWait is the longest that a live message waits for its batch to fill.
	batchWait = 20 * time.Millisecond
	// flushEvery bounds what a killed process loses of its -w file.
	flushEvery = 400 * time.Millisecond
	// drainFor is how long a stopped live capture still takes what the kernel holds.
	drainFor = 300 * time.Millisecond
)

// reader fills batches from the source. It is the source's handler.
type reader struct {
	config       *Config
	batch        *Batch
	status       store.Status
	done         bool
	err          error
	sessions     sessionCount
	batchBytes   int
	sourceMemory int
	oneSided     bool

	ctx    context.Context
	resume func() (struct{}, bool)
	pause  func(struct{}) bool
	close  func()
	// abandoned is set if the rest of the present Read is not wanted; unexamined counts its messages.
	abandoned  bool
	unexamined int

	lastFlush, lastDropNotice, stopped time.Time
	dropsNoticed                       int
}

func (r *reader) start(config *Config) {
	r.config = config
	// The findings of a batch can take fifty times its bytes, so a small Keep gets smaller ones.
	r.batchBytes = min(max(config.Keep/512, batchBytes/4), batchBytes)
	r.status.Live = config.Source.Status().Live
}

// open starts the reading, which close ends. It runs as a coroutine, so that it can stop at a full batch in the
// midst of the source's Read: the packet that ends a wait for a hole may bring all that a stream had buffered.
func (r *reader) open(ctx context.Context) {
	r.ctx = ctx
	r.resume, r.close = iter.Pull(func(pause func(struct{}) bool) {
		defer crash.Catch(r.crashed)
		r.pause = pause
		for {
			r.readBatch()
			if !pause(struct{}{}) {
				return
			}
		}
	})
}

func (r *reader) crashed(err error) {
	r.err = err
	r.seal(true)
}

// fill reads the next batch, which may be empty.
func (r *reader) fill(b *Batch) {
	b.reset()
	r.batch = b
	r.resume()
}

func (r *reader) readBatch() {
	began := time.Now()
	idle := r.read(began)
	r.takeStatus()
	if r.isStopped() {
		r.stop(began, idle)
	}
	r.flushCopy()
	r.noticeDrops()
	if r.done && (r.status.Live || r.ctx.Err() == nil) {
		r.noticeEmpty()
	}
	r.seal(r.done)
}

func (r *reader) seal(last bool) {
	r.status.Sessions = r.sessions.total
	r.batch.Status, r.batch.last = r.status, last
	r.batch.sourceMemory, r.batch.oneSided = r.sourceMemory, r.oneSided
}

// makeRoom hands over a batch that is full in the midst of a Read, and comes back with the next.
func (r *reader) makeRoom() {
	if len(r.batch.Rows) < mostRows && len(r.batch.data) <= r.batchBytes/4*5 {
		return
	}
	// What a source says of its routes holds only between two reads.
	oneSided := r.oneSided
	r.takeStatus()
	r.oneSided = oneSided
	r.flushCopy()
	r.seal(false)
	if !r.pause(struct{}{}) {
		r.batch = new(Batch)
		r.done, r.abandoned = true, true
	}
	if r.isStopped() && r.outOfTime() {
		r.abandoned = true
	}
}

// isStopped reports whether the run is to end, and notes when that was first seen.
func (r *reader) isStopped() bool {
	if r.stopped.IsZero() && r.ctx.Err() != nil {
		r.stopped = time.Now()
	}
	return !r.stopped.IsZero()
}

// outOfTime reports whether a stopped run may examine nothing more.
func (r *reader) outOfTime() bool { return !r.status.Live || time.Since(r.stopped) > drainFor }

// read goes on until the batch is full, and reports whether the source fell idle before that.
func (r *reader) read(began time.Time) (idle bool) {
	for range batchReads {
		if r.done || r.abandoned || len(r.batch.Rows) >= batchRows || len(r.batch.data) > r.batchBytes {
			break
		}
		switch err := r.config.Source.Read(r); {
		case err == nil:
		case errors.Is(err, feed.ErrIdle):
			return true
		case errors.Is(err, io.EOF):
			r.done = true
		default:
			r.failOn(err)
		}
		if r.status.Live && time.Since(began) > batchWait {
			break
		}
	}
	return false
}

// finisher is a source that has something left to tell when it is stopped before its end.
type finisher interface{ Finish(feed.Handler) }

// stop ends the reading: of a file at once, and of a live source when it has given what it holds.
func (r *reader) stop(began time.Time, idle bool) {
	// An idle read that began after the stop shows that the kernel has handed over all it had.
	drained := idle && !began.Before(r.stopped)
	if drained || r.outOfTime() {
		r.done = true
	}
	if !r.done || !r.status.Live || r.full() || r.err != nil {
		return
	}
	if source, ok := r.config.Source.(finisher); ok {
		source.Finish(r)
	}
	if r.unexamined > 0 {
		r.notice(finding.Limit, "The capture was stopped with "+text.Count(r.unexamined, "buffered message")+" not yet examined; -w without -Y keeps their packets")
	}
	if drained {
		return
	}
	unread, err := r.config.Source.Drain(r.stopped)
	r.failOn(err)
	if unread > 0 {
		r.notice(finding.Limit, fmt.Sprintf("The capture was stopped with %d packets not yet examined; -w keeps such packets", unread))
	}
}

func (r *reader) failOn(err error) {
	if err != nil && r.err == nil {
		r.done, r.err = true, err
	}
}

func (r *reader) flushCopy() {
	if r.done || time.Since(r.lastFlush) > flushEvery {
		r.failOn(r.config.Source.Flush())
		r.lastFlush = time.Now()
	}
}

func (r *reader) takeStatus() {
	source := r.config.Source.Status()
	r.status.Read, r.status.Size = source.Read, source.Size
	r.status.Start, r.status.End = source.Start, source.End
	r.status.Packets, r.status.Dropped = source.Frames, source.Dropped
	r.status.Contents, r.status.Hint = source.Contents, source.Hint
	r.sourceMemory, r.oneSided = source.Memory, source.OneSided
}

func (r *reader) noticeDrops() {
	dropped := r.status.Dropped - r.dropsNoticed
	if dropped > 0 && (r.done || time.Since(r.lastDropNotice) > time.Second) {
		r.notice(finding.Dropped, fmt.Sprintf("The kernel dropped %d packets", dropped))
		r.dropsNoticed, r.lastDropNotice = r.status.Dropped, time.Now()
	}
}

func (r *reader) noticeEmpty() {
	if r.status.Messages == 0 && r.err == nil {
		r.notice(finding.Empty, "Nothing was checked, as there are "+r.status.Advice())
	}
}

func (r *reader) notice(code finding.Code, words string) {
	r.Notice(feed.Notice{Code: code, Text: words, At: feed.Frame{Number: r.status.Packets, Time: r.status.End}})
}

func (r *reader) full() bool { return r.config.Count > 0 && r.status.Messages >= r.config.Count }
