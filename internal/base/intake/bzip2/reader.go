// Package bzip2 unpacks bzip2 streams. It is several times as fast as the standard
// library on captures, and gives no byte of a block whose checksum is wrong.
package bzip2

import (
	"encoding/binary"
	"errors"
	"io"
	"math/bits"
)

const (
	streamMagic = 'B'<<16 | 'Z'<<8 | 'h'
	blockMagic  = 0x314159265359
	endMagic    = 0x177245385090
	// levelSize times the digit in a stream's header is the most that a block holds.
	levelSize = 100_000
)

var (
	errHeader   = errors.New("bzip2: bad header")
	errData     = errors.New("bzip2: a block is corrupt")
	errChecksum = errors.New("bzip2: wrong checksum")
)

// MagicSize is how many bytes HasMagic needs.
const MagicSize = 10

// HasMagic reports whether a stream starts with these bytes.
func HasMagic(start []byte) bool {
	magic := binary.BigEndian.Uint64(start[2:]) & (1<<48 - 1)
	return string(start[:3]) == "BZh" && (magic == blockMagic || magic == endMagic)
}

type reader struct {
	in        bitReader
	blockSize int // zero between streams
	streamSum uint32
	block     expander
	err       error
}

// NewReader returns the content of one or more streams. It reads no further
// than it must to give the next block.
func NewReader(from io.Reader) io.Reader {
	return &reader{in: bitReader{from: from, buf: make([]byte, 0, 32<<10)}}
}

func (r *reader) Read(p []byte) (int, error) {
	for r.err == nil {
		n := r.block.expand(p)
		if n > 0 || len(p) == 0 {
			return n, nil
		}
		r.err = r.advance()
		if r.in.overrun {
			r.err = r.in.failure()
		}
	}
	return 0, r.err
}

// advance reads a stream's header, a block, or a stream's end.
func (r *reader) advance() error {
	if r.blockSize == 0 {
		return r.startStream()
	}
	magic := uint64(r.in.take(24)) << 24
	magic |= uint64(r.in.take(24))
	sum := r.in.take(32)
	switch magic {
	case blockMagic:
		r.streamSum = bits.RotateLeft32(r.streamSum, 1) ^ sum
		return r.readBlock(sum)
	case endMagic:
		r.in.align()
		r.blockSize = 0
		if sum != r.streamSum {
			return errChecksum
		}
		return nil
	}
	return errHeader
}

func (r *reader) startStream() error {
	if !r.in.has(8) {
		return r.in.err
	}
	magic := r.in.take(24)
	level := r.in.take(8) - '0'
	if magic != streamMagic || level < 1 || level > 9 {
		return errHeader
	}
	r.blockSize = int(level) * levelSize
	r.streamSum = 0
	return nil
}

func (r *reader) readBlock(sum uint32) error {
	work := workspaces.Get().(*workspace)
	defer workspaces.Put(work)
	if r.in.take(1) != 0 {
		return errors.New("bzip2: a randomized block, as versions before 0.9.5 wrote")
	}
	origin := r.in.take(24)
	if err := work.readColumn(&r.in, r.blockSize); err != nil {
		return err
	}
	if int(origin) >= len(work.links) {
		return errData
	}
	r.block.start(work.unsort(origin, r.block.text[:0]))
	if r.block.checksum(work.chunk[:]) != sum {
		return errChecksum
	}
	return nil
}
