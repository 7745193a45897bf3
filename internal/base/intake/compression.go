package intake

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"commscope/internal/base/intake/bzip2"
)

// maxHistory bounds a decompressor's window. It admits xz -9 and zstd --long.
const maxHistory = 128 << 20

// ErrWindow means that a compressed file asks for more memory than it gets.
var ErrWindow = fmt.Errorf("decompressing needs a window over the limit of %d MiB", maxHistory>>20)

// A decompressor passes a stream on, unpacked if its first bytes name a
// compression. It looks at them on the first Read, since that may block.
type decompressor struct {
	raw, plain io.Reader
	packed     bool
}

func (d *decompressor) Read(p []byte) (int, error) {
	if d.plain == nil {
		in := bufio.NewReader(d.raw)
		plain, err := decompress(in)
		if err != nil {
			return 0, err
		}
		d.plain, d.packed = plain, plain != io.Reader(in)
	}
	n, err := d.plain.Read(p)
	if errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		err = ErrWindow
	}
	return n, err
}

func decompress(in *bufio.Reader) (io.Reader, error) {
	magic, err := in.Peek(len(xzMagic))
	if err != nil && err != io.EOF {
		return nil, err
	}
	switch {
	case bytes.HasPrefix(magic, []byte("\x1f\x8b")):
		return newGzip(in)
	case bytes.HasPrefix(magic, []byte("BZh")) && isBzip2(in):
		return bzip2.NewReader(in), nil
	case bytes.HasPrefix(magic, []byte(xzMagic)):
		return newXZ(in)
	case isZstd(magic):
		// With a concurrency of one there are no goroutines to close.
		return zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(true),
			zstd.WithDecoderMaxWindow(maxHistory), zstd.WithDecoderMaxMemory(maxHistory))
	}
	return in, nil
}

// isBzip2 looks further, since "BZh" is also how an MRT file of April 2005 starts.
func isBzip2(in *bufio.Reader) bool {
	start, err := in.Peek(bzip2.MagicSize)
	return err != nil || bzip2.HasMagic(start)
}

// gzipReader gives the end of a member before it waits for the next, which the library does not.
type gzipReader struct {
	in     *bufio.Reader
	member *gzip.Reader
	ended  bool
}

func newGzip(in *bufio.Reader) (io.Reader, error) {
	g := &gzipReader{in: bufio.NewReaderSize(in, 64<<10), member: new(gzip.Reader)}
	return g, g.nextMember()
}

func (g *gzipReader) nextMember() error {
	err := g.member.Reset(g.in)
	g.member.Multistream(false)
	return err
}

func (g *gzipReader) Read(p []byte) (int, error) {
	if g.ended {
		if err := g.nextMember(); err != nil {
			return 0, err
		}
	}
	n, err := g.member.Read(p)
	g.ended = err == io.EOF
	if g.ended {
		return n, nil
	}
	return n, err
}

// isZstd also accepts a skippable frame, which pzstd writes first.
func isZstd(magic []byte) bool {
	if len(magic) < 4 {
		return false
	}
	number := binary.LittleEndian.Uint32(magic)
	return number == 0xfd2fb528 || number&^0xf == 0x184d2a50
}
