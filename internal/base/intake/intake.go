// Package intake opens the files and pipes that are to be read, whatever they
// hold. It unpacks them, follows them as they grow, and shows their bytes to a
// parser without copying them or blocking on a pipe.
package intake

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"sync/atomic"

	"golang.org/x/term"

	"commscope/internal/base/text"
)

// ErrIdle means that a live File has no more bytes now.
var ErrIdle = errors.New("no packet yet")

// A File is the unpacked content of a file or pipe. Only Progress may be called
// from several goroutines.
type File struct {
	Name  string      // safe to print
	Info  fs.FileInfo // nil for a reader
	Index int         // among those opened together
	Live  bool        // a pipe or a followed file
	// Foreign, if set, takes over a file that turns out to be no capture. Package
	// capture then leaves it open and reads it no more.
	Foreign func(*File)

	window
	pump   *pump // of a live file
	closer io.Closer
	cancel context.CancelFunc
	read   atomic.Int64
}

// Open opens files. The path "-" is standard input. With follow, the end of a
// regular file is a pause, as in tail -F.
// Open reads nothing and never waits for a pipe.
func Open(paths []string, follow bool) ([]*File, error) {
	var files []*File
	var following *followed
	if follow {
		following = new(followed)
	}
	for i, path := range paths {
		f, err := open(path, following, paths[:i])
		if err != nil {
			_ = CloseAll(files) // nothing was written, and err says more
			return nil, err
		}
		f.Index = i
		files = append(files, f)
	}
	return files, nil
}

func open(path string, following *followed, earlier []string) (*File, error) {
	f := &File{Name: text.Plain(path)}
	var err error
	switch {
	case path != "-":
		f.Info, err = os.Stat(path)
	case slices.Contains(earlier, path):
		return nil, errors.New("standard input is named twice: give - once")
	case term.IsTerminal(int(os.Stdin.Fd())):
		return nil, errors.New("standard input is a terminal: pipe a capture in, as in tcpdump -U -w - | commscope -")
	default:
		f.Name = "standard input"
		f.Info, err = os.Stdin.Stat()
	}
	if err != nil {
		return nil, f.systemError(err)
	}
	if f.Info.IsDir() {
		return nil, fmt.Errorf("%s is a directory: name the capture files in it", f.Name)
	}
	if !f.Info.Mode().IsRegular() {
		// Opening a FIFO waits for its writer, so the pump does that too.
		f.pumpFrom(func(context.Context) (io.ReadCloser, error) { return openPath(path) })
		return f, nil
	}
	file, err := openPath(path)
	if err != nil {
		return nil, f.systemError(err)
	}
	if following == nil {
		f.readFrom(file)
		return f, nil
	}
	following.add(file)
	f.pumpFrom(func(stop context.Context) (io.ReadCloser, error) {
		return &follower{path: path, file: file, stop: stop, followed: following}, nil
	})
	return f, nil
}

// FromReader returns the File of a reader, which is live if it may block.
// Closing the File closes a reader that is an io.Closer.
func FromReader(name string, r io.Reader, live bool) *File {
	f := &File{Name: text.Plain(name)}
	raw, ok := r.(io.ReadCloser)
	if !ok {
		raw = io.NopCloser(r)
	}
	if live {
		f.pumpFrom(func(context.Context) (io.ReadCloser, error) { return raw, nil })
	} else {
		f.readFrom(raw)
	}
	return f
}

func (f *File) readFrom(raw io.ReadCloser) {
	f.closer = raw
	var stop context.Context
	stop, f.cancel = context.WithCancel(context.Background())
	f.from = &readAhead{from: &decompressor{raw: counter{raw, &f.read}}, stop: stop}
}

func (f *File) pumpFrom(open func(stop context.Context) (io.ReadCloser, error)) {
	var stop context.Context
	stop, f.cancel = context.WithCancel(context.Background())
	f.Live = true
	f.pump = newPump(stop)
	f.from = f.pump
	go f.pump.run(open, &f.read)
}

// Progress returns the bytes read and the size, both before unpacking. The size
// is zero if it is unknown.
func (f *File) Progress() (read, size int64) {
	if f.Live || f.Info == nil {
		return f.read.Load(), 0
	}
	return f.read.Load(), f.Info.Size()
}

// TotalProgress adds up the progress of files. The size is zero if any of them is live.
func TotalProgress(files []*File) (read, size int64, live bool) {
	for _, f := range files {
		fileRead, fileSize := f.Progress()
		read += fileRead
		size += fileSize
		live = live || f.Live
	}
	if live {
		size = 0
	}
	return read, size, live
}

// Resume reports, after io.EOF, whether a new file has taken the name of a
// followed one. Reading then goes on at the new file's first byte.
func (f *File) Resume() bool {
	if f.pump == nil || !f.pump.current.rotated {
		return false
	}
	f.pump.release()
	f.window = window{from: f.pump}
	return true
}

// Abandon makes the file end here. A followed file that has been rotated may still Resume.
func (f *File) Abandon() { f.window = window{err: io.EOF} }

// Close ends the file. Closing again does nothing.
func (f *File) Close() error {
	f.Abandon()
	f.cancel()
	f.pump = nil
	closer := f.closer
	f.closer = nil
	if closer == nil {
		return nil
	}
	return closer.Close()
}

// CloseAll closes every file.
func CloseAll(files []*File) (err error) {
	for _, f := range files {
		err = errors.Join(err, f.Close())
	}
	return err
}

type openFile interface {
	io.ReadCloser
	Stat() (fs.FileInfo, error)
}

func openPath(path string) (openFile, error) {
	if path == "-" {
		return borrowed{os.Stdin}, nil
	}
	return os.Open(path)
}

// borrowed is a standard stream, which stays open for the rest of the program.
type borrowed struct{ *os.File }

func (borrowed) Close() error { return nil }

type counter struct {
	from  io.Reader
	total *atomic.Int64
}

func (c counter) Read(p []byte) (int, error) {
	n, err := c.from.Read(p)
	c.total.Add(int64(n))
	return n, err
}
