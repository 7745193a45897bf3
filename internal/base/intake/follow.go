package intake

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"sync"
	"time"
)

const followPoll = 20 * time.Millisecond

// A follower waits at the end of a file for it to grow. It gives io.EOF once
// another file has taken the name, and is then ready to read that one.
type follower struct {
	path     string
	stop     context.Context
	followed *followed
	offset   int64
	rotated  bool // the last Read ended a file

	mu              sync.Mutex // Close comes from another goroutine
	file, successor openFile
}

func (f *follower) Read(p []byte) (int, error) {
	if f.rotated {
		return 0, io.EOF
	}
	for f.stop.Err() == nil {
		n, err := f.file.Read(p)
		f.offset += int64(n)
		if err != io.EOF {
			return n, err
		}
		// The old file has been read once more since its successor was seen.
		if f.successor != nil {
			f.rotated = true
			return 0, io.EOF
		}
		if err := f.look(); err != nil {
			return 0, err
		}
		time.Sleep(followPoll)
	}
	return 0, io.EOF
}

// look checks what became of the file and its name.
func (f *follower) look() error {
	current, err := f.file.Stat()
	if err != nil {
		return err
	}
	if current.Size() < f.offset {
		return &fs.PathError{Op: "follow", Path: f.path, Err: errors.New("it shrank while being followed")}
	}
	if f.path == "-" || !f.hasSuccessor() {
		return nil
	}
	successor, err := os.Open(f.path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.stop.Err() != nil {
		return successor.Close()
	}
	f.successor = successor
	f.followed.add(successor)
	return nil
}

// hasSuccessor waits for the new file's first byte: until then its writer may
// still be at the old one.
func (f *follower) hasSuccessor() bool {
	named, err := os.Stat(f.path)
	if err != nil || !named.Mode().IsRegular() {
		return false
	}
	return named.Size() > 0 && !f.followed.has(named)
}

// next goes on to the successor, if the file has ended for one.
func (f *follower) next() bool {
	if !f.rotated {
		return false
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.followed.retire(f.file)
	_ = f.file.Close() // it was only read
	f.file, f.successor = f.successor, nil
	f.offset, f.rotated = 0, false
	return true
}

func (f *follower) Close() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.successor != nil {
		_ = f.successor.Close() // it was never read
	}
	return f.file.Close()
}

// followed has the files of all names that are followed together. Rotation
// moves a file from one such name to the next, and it must not be read again.
type followed struct {
	mu            sync.Mutex
	open, retired []fs.FileInfo
}

func (s *followed) add(file openFile) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if info, err := file.Stat(); err == nil {
		s.open = append(s.open, info)
	}
}

func (s *followed) retire(file openFile) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if info, err := file.Stat(); err == nil {
		s.open = slices.DeleteFunc(s.open, func(open fs.FileInfo) bool { return os.SameFile(open, info) })
		s.retired = append(s.retired, info)
	}
}

func (s *followed) has(info fs.FileInfo) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	same := func(known fs.FileInfo) bool { return os.SameFile(known, info) }
	// Once a file is closed and deleted, a new one may get its number.
	unchanged := func(known fs.FileInfo) bool {
		return same(known) && known.Size() == info.Size() && known.ModTime().Equal(info.ModTime())
	}
	return slices.ContainsFunc(s.open, same) || slices.ContainsFunc(s.retired, unchanged)
}
