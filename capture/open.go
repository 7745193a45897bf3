package capture

import (
	"errors"
	"fmt"
	"io"

	"commscope/internal/base/intake"
)

var errNoInput = errors.New("no capture to read: name a file, or - for standard input")

// OpenFiles reads pcap and pcapng files, compressed or not, merged by time.
// Packets of equal time keep the order of paths. The path "-" is standard
// input. With follow, the end of a regular file is a pause, and a new file
// under its name is read next, as in tail -F.
//
// OpenFiles never waits for a pipe: a fault in its header comes from Next.
func OpenFiles(paths []string, follow bool) (Source, error) {
	files, err := intake.Open(paths, follow)
	if err != nil {
		return nil, err
	}
	return merge(files)
}

// OpenReaders is OpenFiles for captures that are open already. It takes a reader
// for a pipe, which may block. The Source closes those that are io.Closers.
func OpenReaders(readers ...io.Reader) (Source, error) {
	var files []*intake.File
	for i, reader := range readers {
		file, ok := reader.(*intake.File)
		if !ok {
			file = intake.FromReader(fmt.Sprintf("input %d", i+1), reader, true)
			file.Index = i
		}
		files = append(files, file)
	}
	return merge(files)
}

func merge(files []*intake.File) (Source, error) {
	if len(files) == 0 {
		return nil, errNoInput
	}
	s := &fileSource{files: files}
	for _, file := range files {
		in := &input{file: file, packet: Packet{Input: file.Index}}
		s.inputs = append(s.inputs, in)
	}
	for _, in := range s.inputs {
		if !in.file.Live {
			err := in.readHeader()
			if in.foreign {
				continue
			}
			if err != nil {
				_ = s.Close() // nothing was written, and err says more
				return nil, err
			}
		}
		s.unread = append(s.unread, in)
	}
	return s, nil
}
