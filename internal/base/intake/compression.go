package intake

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// maxHistory bounds a decompressor's window. It admits xz -9 and zstd --long.
const maxHistory = 128 << 20

// ErrWindow means that a compressed file asks for more memory than it gets.
var ErrWindow = fmt.Errorf("decompressing needs a window over the limit of %d MiB", maxHistory>>20)

// A decompressor passes a stream on, unpacked if its first bytes name a
// compression. It looks at them on the first Read, since that may block.
type decompressor struct {
	raw, plain io.Reader
}

func (d *decompressor) Read(p []byte) (int, error) {
	if d.plain == nil {
		plain, err := decompress(d.raw)
		if err != nil {
			return 0, err
		}
		d.plain = plain
	}
	n, err := d.plain.Read(p)
	if errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		err = ErrWindow
	}
	return n, err
}

func decompress(raw io.Reader) (io.Reader, error) {
	in := bufio.NewReader(raw)
	magic, err := in.Peek(len(xzMagic))
	if err != nil && err != io.EOF {
		return nil, err
	}
	switch {
	case bytes.HasPrefix(magic, []byte("\x1f\x8b")):
		return gzip.NewReader(in)
	case bytes.HasPrefix(magic, []byte("BZh")):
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

// isZstd also accepts a skippable frame, which pzstd writes first.
func isZstd(magic []byte) bool {
	if len(magic) < 4 {
		return false
	}
	number := binary.LittleEndian.Uint32(magic)
	return number == 0xfd2fb528 || number&^0xf == 0x184d2a50
}
