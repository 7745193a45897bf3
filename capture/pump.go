package capture

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"sync/atomic"
	"time"

	"commscope/internal/base/crash"
)

const (
	pumpChunks    = 4
	pumpChunkSize = 128 << 10
	followPoll    = 20 * time.Millisecond
)

// A pump turns a stream that blocks into one that gives ErrIdle. Decompression
// runs on its goroutine, because a decompressor cannot resume after an error.
type pump struct {
	full, empty chan []byte
	wake        chan<- struct{}
	stop        context.Context
	err         error // set before full is closed
	chunk, rest []byte
}

func newPump(stop context.Context, wake chan<- struct{}) *pump {
	p := &pump{full: make(chan []byte, pumpChunks), empty: make(chan []byte, pumpChunks), wake: wake, stop: stop}
	for range pumpChunks {
		p.empty <- make([]byte, pumpChunkSize)
	}
	return p
}

func (p *pump) run(open func() (io.ReadCloser, error), read *atomic.Int64) {
	defer p.signal()
	defer close(p.full)
	defer crash.Catch(func(err error) { p.err = err }) // a decompressor's bug must not leave the terminal raw
	raw, err := open()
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
	select {
	case p.wake <- struct{}{}:
	default:
	}
}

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

// A follower waits at the end of a file for it to grow.
type follower struct {
	file   openFile
	stop   context.Context
	offset int64
}

func (f *follower) Read(p []byte) (int, error) {
	for f.stop.Err() == nil {
		n, err := f.file.Read(p)
		f.offset += int64(n)
		if err != io.EOF {
			return n, err
		}
		if info, err := f.file.Stat(); err == nil && info.Size() < f.offset {
			return 0, &fs.PathError{Op: "follow", Path: info.Name(), Err: errors.New("it shrank while being followed")}
		}
		time.Sleep(followPoll)
	}
	return 0, io.EOF
}

func (f *follower) Close() error { return f.file.Close() }
