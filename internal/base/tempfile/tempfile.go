// Package tempfile makes private files that are gone once they are closed or the program ends, however it ends.
package tempfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
)

// File is written from start to end by one goroutine, and may be read by any.
// The garbage collector closes one that is dropped.
type File struct {
	file   *os.File
	folder string
	size   int64
}

// Create returns an empty file. Its errors, and those of Append, name the folder and the cause.
func Create() (*File, error) {
	var first error
	for _, folder := range folders() {
		file, err := create(folder)
		if err == nil {
			return &File{file: file, folder: folder}, nil
		}
		if first == nil {
			first = explain(folder, err)
		}
	}
	return nil, first
}

// Size returns how many bytes have been appended.
func (f *File) Size() int64 { return f.size }

// Append adds data, and returns where it starts.
func (f *File) Append(data []byte) (offset int64, err error) {
	offset = f.size
	if _, err := f.file.WriteAt(data, offset); err != nil {
		return 0, explain(f.folder, err)
	}
	f.size += int64(len(data))
	return offset, nil
}

// Fill reads as many bytes as into has, from an offset on.
func (f *File) Fill(into []byte, offset int64) error {
	_, err := f.file.ReadAt(into, offset)
	return err
}

// Close gives the file's space back.
func (f *File) Close() error { return f.file.Close() }

func explain(folder string, err error) error {
	if inPath, ok := errors.AsType[*fs.PathError](err); ok {
		err = inPath.Err
	}
	return fmt.Errorf("no temporary file can be written in %q (%w; set TMPDIR to another folder)", folder, err)
}
