package capture

import (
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

// OpenFiles reads pcap and pcapng files, compressed or not, merged by time.
// Packets of equal time keep the order of paths. The path "-" is standard
// input. With follow, the end of a regular file is a pause, as in tail -f.
//
// OpenFiles never waits for a pipe: a fault in its header comes from Next.
func OpenFiles(paths []string, follow bool) (Source, error) {
	if len(paths) == 0 {
		return nil, errors.New("no capture to read: name a file, or - for standard input")
	}
	s := newFileSource()
	for i, path := range paths {
		var err error
		if path == "-" && slices.Contains(paths[:i], path) {
			err = errors.New("standard input is named twice: give - once")
		} else {
			err = s.open(path, follow)
		}
		if err != nil {
			_ = s.Close() // nothing was written, and err says more
			return nil, err
		}
	}
	return s, nil
}

func (s *fileSource) open(path string, follow bool) error {
	in := &input{name: text.Plain(path)}
	var err error
	if path == "-" {
		in.name = "standard input"
		if term.IsTerminal(int(os.Stdin.Fd())) {
			return errors.New("standard input is a terminal: pipe a capture in, as in tcpdump -U -w - | commscope -")
		}
		in.info, err = os.Stdin.Stat()
	} else {
		in.info, err = os.Stat(path)
	}
	if err != nil {
		return fileError(in.name, err)
	}
	if in.info.IsDir() {
		return fmt.Errorf("%s is a directory: name the capture files in it", in.name)
	}
	s.add(in)
	if !in.info.Mode().IsRegular() {
		// Opening a FIFO waits for its writer, so the pump does that too.
		s.pumpInto(in, func() (io.ReadCloser, error) { return openPath(path) })
		return nil
	}
	file, err := openPath(path)
	if err != nil {
		return fileError(in.name, err)
	}
	if follow {
		s.pumpInto(in, func() (io.ReadCloser, error) { return &follower{file: file, stop: s.stop}, nil })
		return nil
	}
	s.size += in.info.Size()
	in.closer = file
	in.window.from = &decompressor{raw: counter{file, &s.read}}
	return in.readHeader()
}

func (s *fileSource) pumpInto(in *input, open func() (io.ReadCloser, error)) {
	p := newPump(s.stop, s.wake)
	in.window.from, s.live = p, true
	go p.run(open, &s.read)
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
