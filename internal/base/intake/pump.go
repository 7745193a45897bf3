package intake

import (
	"context"
	"io"
	"sync/atomic"
	"time"

	"commscope/internal/base/crash"
)

const (
	pumpChunks    = 4
	pumpChunkSize = 128 << 10
)

// A pump turns a stream that blocks into one that gives ErrIdle. Decompression
// runs on its goroutine, because a decompressor cannot resume after an error.
type pump struct {
	full, empty chan []byte
	wake        atomic.Pointer[chan struct{}] // of the latest Wait
	ended       atomic.Bool
	stop        context.Context
	err         error // set before full is closed
	chunk, rest []byte
}

func newPump(stop context.Context) *pump {
	p := &pump{full: make(chan []byte, pumpChunks), empty: make(chan []byte, pumpChunks), stop: stop}
	for range pumpChunks {
		p.empty <- make([]byte, pumpChunkSize)
	}
	return p
}

func (p *pump) run(open func(context.Context) (io.ReadCloser, error), read *atomic.Int64) {
	defer p.signal()
	defer p.ended.Store(true)
	defer close(p.full)
	defer crash.Catch(func(err error) { p.err = err }) // a decompressor's bug must not leave the terminal raw
	raw, err := open(p.stop)
	if err != nil {
		p.err = err
		return
	}
	// Closing also interrupts a Read that waits on a pipe.
	context.AfterFunc(p.stop, func() { _ = raw.Close() })
	from := &decompressor{raw: counter{raw, read}}
	for p.err == nil {
		select {
		case <-p.stop.Done():
			p.err = io.EOF
		case chunk := <-p.empty:
			var n int
			n, p.err = from.Read(chunk[:cap(chunk)])
			p.full <- chunk[:n]
			p.signal()
		}
	}
}

func (p *pump) signal() {
	wake := p.wake.Load()
	if wake == nil {
		return
	}
	select {
	case *wake <- struct{}{}:
	default:
	}
}

func (p *pump) hasNews() bool { return len(p.rest) > 0 || len(p.full) > 0 || p.ended.Load() }

func (p *pump) Read(into []byte) (int, error) {
	if len(p.rest) == 0 {
		if p.chunk != nil {
			p.empty <- p.chunk
			p.chunk = nil
		}
		select {
		case chunk, open := <-p.full:
			if !open {
				return 0, p.err
			}
			p.chunk, p.rest = chunk, chunk
		default:
			return 0, ErrIdle
		}
	}
	n := copy(into, p.rest)
	p.rest = p.rest[n:]
	return n, nil
}

// Wait waits until one of the live files has news, and reports whether that was
// before the deadline.
func Wait(files []*File, deadline time.Time) bool {
	wake := make(chan struct{}, 1)
	for _, f := range files {
		if f.pump == nil || f.err != nil {
			continue
		}
		f.pump.wake.Store(&wake)
		if f.pump.hasNews() {
			return time.Now().Before(deadline)
		}
	}
	select {
	case <-wake:
		return true
	case <-time.After(time.Until(deadline)):
		return false
	}
}
