// Package merge tells captures, MRT and BMP apart by their content, and reads
// them as one source, in the order of time.
package merge

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"sync/atomic"

	"commscope/capture"
	"commscope/internal/base/intake"
	"commscope/internal/base/text"
	"commscope/internal/feed"
	"commscope/internal/feed/bmp"
	"commscope/internal/feed/mrt"
)

// Inputs are the opened inputs of a run.
type Inputs struct {
	// Packets has all captures, and all pipes until they turn out to be none. It is nil if there are only feeds.
	Packets capture.Source
	Files   []*intake.File
	// Feeds are the files that are known to be no captures.
	Feeds []*intake.File

	// scouted is the only input, opened again; collects is set once that has shown it to be a collector's.
	scouted  *os.File
	collects atomic.Bool
}

// Open opens files as intake.Open does. It never waits for a pipe: a fault in its start comes from Read.
func Open(paths []string, follow bool) (*Inputs, error) {
	files, err := intake.Open(paths, follow)
	if err != nil {
		return nil, err
	}
	in, err := FromFiles(files...)
	if err == nil && len(paths) == 1 && len(in.Feeds) == 1 {
		in.scout(paths[0])
	}
	return in, err
}

// scout reads a large file ahead, in the background. It gives up at once on anything but unpacked MRT.
func (in *Inputs) scout(path string) {
	const worthwhile = 8 << 20
	info := in.Files[0].Info
	if path == "-" || info.Size() < worthwhile {
		return
	}
	file, err := os.Open(path)
	if err != nil {
		return
	}
	in.scouted = file
	go func() {
		// The answer holds only for the very file that is being read, and as long as that has not grown.
		collects := mrt.OnlyCollects(file)
		after, err := file.Stat()
		in.collects.Store(collects && err == nil && os.SameFile(info, after) && after.Size() == info.Size())
	}()
}

// FromFiles is Open for files that are open already. It closes them if it fails.
func FromFiles(files ...*intake.File) (*Inputs, error) {
	in := &Inputs{Files: files}
	err := in.sort()
	if err != nil {
		_ = intake.CloseAll(files) // nothing was written, and err says more
		return nil, err
	}
	return in, nil
}

func (in *Inputs) sort() (err error) {
	var captures []io.Reader
	var empty error
	for _, f := range in.Files {
		format := feed.TCP
		if !f.Live {
			format, err = formatOf(f)
		}
		if err != nil && isEmpty(f) {
			empty = cmp.Or(empty, err)
			continue
		}
		if err != nil {
			return err
		}
		if format != feed.TCP {
			in.Feeds = append(in.Feeds, f)
			continue
		}
		f.Foreign = func(f *intake.File) { in.Feeds = append(in.Feeds, f) }
		captures = append(captures, f)
	}
	switch {
	case len(captures) == 0 && len(in.Feeds) > 0:
		// A router leaves an empty dump for a time in which nothing came.
		return nil
	case empty != nil:
		return empty
	}
	in.Packets, err = capture.OpenReaders(captures...)
	return err
}

func isEmpty(f *intake.File) bool {
	_, err := f.Peek(1)
	return err == io.EOF
}

// formatOf tells a file's format, which is feed.TCP for a capture. A pipe may give feed.ErrIdle.
func formatOf(f *intake.File) (feed.Format, error) {
	_, err := f.Peek(mrt.HeaderSize)
	start := f.Held()
	const magicSize = 4
	switch {
	case intake.IsCapture(start):
		return feed.TCP, nil
	case bmp.Recognises(start):
		return feed.BMP, nil
	case mrt.Recognises(start):
		return feed.MRT, nil
	case err != nil && (err != io.EOF || len(start) < magicSize):
		return feed.TCP, f.StartError(err)
	}
	return feed.TCP, fmt.Errorf("%s is not a pcap or pcapng file, nor MRT or BMP (it starts with \"%s\"): record one with tcpdump -w, or convert it with editcap",
		f.Name, text.Plain(string(start[:magicSize])))
}

// Piped reports whether an input may yet turn out to be a feed.
func (in *Inputs) Piped() bool {
	return slices.ContainsFunc(in.Files, func(f *intake.File) bool { return f.Live })
}

// Close closes every input.
func (in *Inputs) Close() (err error) {
	if in.scouted != nil {
		_ = in.scouted.Close() // it was only read
	}
	if in.Packets != nil {
		err = in.Packets.Close()
	}
	return errors.Join(err, intake.CloseAll(in.Files))
}
