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

// A pump reads and unpacks a stream on a goroutine of its own. That turns one
// that blocks into one that gives ErrIdle, which a decompressor could not resume after.
type pump struct {
	full  chan chunk
	empty chan []byte
	wake  atomic.Pointer[chan struct{}] // of the latest Wait
	stop  context.Context
	// patient makes Read wait, for a stream that never blocks for long.
	patient bool

	current chunk
	rest    []byte // of current
}

// A chunk is a piece of a stream.
type chunk struct {
	data    []byte
	err     error // what ends the file after data
	rotated bool  // another file follows
}

func newPump(stop context.Context) *pump {
	// full has room for the error of a crash too, so a send never blocks.
	p := &pump{full: make(chan chunk, pumpChunks+1), empty: make(chan []byte, pumpChunks), stop: stop}
	for range pumpChunks {
		p.empty <- make([]byte, pumpChunkSize)
	}
	return p
}

// run pumps a stream that may block, even in opening.
func (p *pump) run(open func(context.Context) (io.ReadCloser, error), read *atomic.Int64) {
	raw, err := open(p.stop)
	if err != nil {
		p.fail(err)
		return
	}
	// Closing also interrupts a Read that waits on a pipe.
	context.AfterFunc(p.stop, func() { _ = raw.Close() })
	next := func() bool { return false }
	if follower, ok := raw.(*follower); ok {
		next = follower.next
	}
	for more := true; more; {
		more = p.pour(&decompressor{raw: counter{raw, read}}, next)
	}
}

// pour pumps one file, and reports whether next found another.
func (p *pump) pour(from io.Reader, next func() bool) bool {
	defer crash.Catch(p.fail) // a decompressor's bug must not leave the terminal raw
	for {
		select {
		case <-p.stop.Done():
			p.fail(io.EOF)
			return false
		case buffer := <-p.empty:
			c := p.fill(from, buffer[:cap(buffer)])
			c.rotated = c.err != nil && next()
			p.full <- c
			p.signal()
			if c.err != nil {
				return c.rotated
			}
		}
	}
}

func (p *pump) fill(from io.Reader, buffer []byte) (c chunk) {
	for c.err == nil && len(c.data) < len(buffer) {
		var n int
		n, c.err = from.Read(buffer[len(c.data):])
		c.data = buffer[:len(c.data)+n]
		if !p.patient {
			break
		}
	}
	return c
}

func (p *pump) fail(err error) {
	p.full <- chunk{err: err}
	p.signal()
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

func (p *pump) hasNews() bool { return len(p.rest) > 0 || p.current.err != nil || len(p.full) > 0 }

func (p *pump) Read(into []byte) (int, error) {
	for len(p.rest) == 0 {
		if p.current.err != nil {
			return 0, p.current.err
		}
		p.release()
		if !p.patient && len(p.full) == 0 {
			return 0, ErrIdle
		}
		p.current = <-p.full
		p.rest = p.current.data
	}
	n := copy(into, p.rest)
	p.rest = p.rest[n:]
	return n, nil
}

func (p *pump) release() {
	if p.current.data != nil {
		p.empty <- p.current.data
	}
	p.current, p.rest = chunk{}, nil
}

// aheadAfter keeps a merge of many compressed files, which reads the start of
// each at once, from having a pump for each.
const aheadAfter = 256 << 10

// readAhead unpacks a compressed file beside its reader, once that is well into it.
type readAhead struct {
	from  *decompressor
	stop  context.Context
	given int64
	pump  *pump
}

func (r *readAhead) Read(p []byte) (int, error) {
	if r.pump == nil && r.from.packed && r.given >= aheadAfter {
		r.pump = newPump(r.stop)
		r.pump.patient = true
		go r.pump.pour(r.from, func() bool { return false })
	}
	if r.pump != nil {
		return r.pump.Read(p)
	}
	n, err := r.from.Read(p)
	r.given += int64(n)
	return n, err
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
