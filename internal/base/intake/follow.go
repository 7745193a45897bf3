package intake

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"time"
)

const followPoll = 20 * time.Millisecond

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
