// Package outfile is the file that -w names, whatever goes into it. It spares
// the inputs, and an existing file until there is something to put in its place.
package outfile

import (
	"bufio"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"syscall"

	"golang.org/x/term"

	"commscope/internal/base/intake"
	"commscope/internal/base/text"
)

const bufferSize = 256 << 10

// A File is written in place, so that its links, owner and mode stay, and a
// reader can follow it. After its first error every method returns that error.
type File struct {
	Name string // safe to print

	file     *os.File // nil once closed
	out      *bufio.Writer
	standard bool // it stays open for the rest of the program
	created  bool
	old      bool // it still has its earlier content
	begun    bool
	err      error
}

// Create opens a file, or standard output for "-". It refuses one of the inputs.
func Create(path string, inputs []*intake.File) (*File, error) {
	f := &File{Name: text.Plain(path)}
	target, err := os.Stat(path)
	if path == "-" {
		if term.IsTerminal(int(os.Stdout.Fd())) {
			return nil, errors.New("standard output is a terminal: redirect it, or name a file to write")
		}
		f = &File{Name: "standard output", file: os.Stdout, standard: true}
		target, err = os.Stdout.Stat()
	}
	for _, in := range inputs {
		if err == nil && os.SameFile(target, in.Info) {
			return nil, fmt.Errorf("writing %s would overwrite the input (%s): choose another name", f.Name, in.Name)
		}
	}
	if !f.standard {
		f.old = err == nil && target.Mode().IsRegular() && target.Size() > 0
		if err := f.open(path); err != nil {
			return nil, intake.Explain(err, "cannot create %s (%s): choose a file in a folder that you can write to", f.Name, intake.Reason(err))
		}
	}
	f.out = bufio.NewWriterSize(f.file, bufferSize)
	return f, nil
}

func (f *File) open(path string) (err error) {
	f.file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	f.created = err == nil
	if errors.Is(err, fs.ErrExist) {
		f.file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
	}
	return err
}

// Write adds a record to the buffer. The first replaces an existing file.
func (f *File) Write(record []byte) (int, error) {
	f.Begin(len(record))
	if err := f.Append(record); err != nil {
		return 0, err
	}
	return len(record), nil
}

// Begin announces a record that will come through Append. Flushing only between
// records makes a killed program leave whole ones.
func (f *File) Begin(size int) {
	f.begun = true
	if f.old && f.err == nil {
		f.old = false
		f.fail(f.file.Truncate(0))
	}
	if size > f.out.Available() {
		_ = f.Flush() // the error stays
	}
}

// Append adds part of a record, or before the first record a short header.
func (f *File) Append(data []byte) error {
	if f.err == nil {
		_, err := f.out.Write(data)
		f.fail(err)
	}
	return f.err
}

// Refuse flushes, and makes err the file's error.
func (f *File) Refuse(err error) {
	if f.err == nil {
		_ = f.Flush() // a failure here is replaced by the cause
		f.err = err
	}
}

func (f *File) fail(err error) {
	switch {
	case err == nil || f.err != nil:
	case errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT):
		f.err = intake.Explain(err, "cannot write %s: the disk is full; free some space or write elsewhere", f.Name)
	default:
		f.err = intake.Explain(err, "cannot write %s: %s", f.Name, intake.Reason(err))
	}
}

// Flush hands the buffer to the operating system, unless an old file is in the way.
func (f *File) Flush() error {
	if f.err == nil && f.file != nil && !f.old {
		f.fail(f.out.Flush())
	}
	return f.err
}

// Close completes the file, even if it got no record. Closing again does nothing.
func (f *File) Close() error {
	if f.file != nil {
		f.Begin(0)
		_ = f.Flush() // the error stays
		f.release()
	}
	return f.err
}

// Discard is Close for a run that failed. If there was no record, it leaves an
// existing file as it was, and removes one that Create made.
func (f *File) Discard() error {
	if f.file == nil || f.begun {
		return f.Close()
	}
	path := f.file.Name()
	f.release()
	if f.created {
		_ = os.Remove(path) // at worst an empty file stays
	}
	return f.err
}

func (f *File) release() {
	if !f.standard {
		f.fail(f.file.Close())
	}
	f.file = nil
}
