package diff

import (
	"slices"

	"commscope/internal/base/tempfile"
)

// blockSize holds the largest record: the communities of a message, or a route of that size.
const blockSize = 256 << 10

// ref locates a record in a spool. The zero ref is an empty record.
type ref uint64

const lengthBits = 19

func (r ref) offset() int64 { return int64(r >> lengthBits) }
func (r ref) length() int   { return int(r & (1<<lengthBits - 1)) }

// spool keeps records: the first in memory, and the rest in a temporary file.
type spool struct {
	mostBlocks int
	blocks     [][]byte
	file       *tempfile.File
	// last is the block being filled, and start its offset.
	last  []byte
	start int64
	// err is the first failure of the file. Records read as zeros after it.
	err error
}

// add keeps a record of at most blockSize bytes.
func (s *spool) add(record []byte) ref {
	if len(s.last)+len(record) > blockSize {
		s.closeBlock()
	}
	if s.last == nil {
		s.last = make([]byte, 0, blockSize)
	}
	offset := s.start + int64(len(s.last))
	s.last = append(s.last, record...)
	return ref(offset)<<lengthBits | ref(len(record))
}

func (s *spool) closeBlock() {
	s.start += blockSize
	if len(s.blocks) < s.mostBlocks {
		s.blocks = append(s.blocks, s.last)
		s.last = nil
		return
	}
	if s.file == nil && s.err == nil {
		s.file, s.err = tempfile.Create()
	}
	if s.err == nil {
		_, s.err = s.file.Append(s.last[:blockSize])
	}
	s.last = s.last[:0]
}

func (s *spool) close() error {
	if s.file == nil {
		return nil
	}
	return s.file.Close()
}

// window is the part of the file that one reader looked at last.
type window struct {
	start int64
	data  []byte
}

// read returns a record, which is valid until the window's next.
func (s *spool) read(r ref, w *window) []byte {
	offset, length := r.offset(), r.length()
	inMemory := int64(len(s.blocks)) * blockSize
	switch {
	case length == 0:
		return nil
	case offset >= s.start:
		return s.last[offset-s.start:][:length]
	case offset < inMemory:
		return s.blocks[offset/blockSize][offset%blockSize:][:length]
	}
	if offset < w.start || offset+int64(length) > w.start+int64(len(w.data)) {
		// Records are often read in the order in which they were added.
		const readAhead = 4096
		size := int(min(int64(max(length, readAhead)), s.start-offset))
		w.start = offset
		w.data = slices.Grow(w.data[:0], size)[:size]
		if s.err == nil {
			s.err = s.file.Fill(w.data, offset-inMemory)
		}
		if s.err != nil {
			clear(w.data)
		}
	}
	return w.data[offset-w.start:][:length]
}
