package intake

import (
	"bufio"
	"errors"
	"io"

	"github.com/mikelolasagasti/xz"
)

const (
	xzMagic = "\xfd7zXZ\x00"
	// xzStep is small because the library drops the output of a call that meets damage.
	xzStep = 1 << 10
)

var errPause = errors.New("the next read may block")

// xzReader gives what is unpacked before it waits for input, where the library
// would wait until the caller's buffer is full.
type xzReader struct{ from *xz.Reader }

func newXZ(in *bufio.Reader) (io.Reader, error) {
	source := &pausing{in: in}
	from, err := xz.NewReader(source, maxHistory)
	source.enabled = true
	return xzReader{from}, xzError(err)
}

func (x xzReader) Read(p []byte) (total int, err error) {
	for total < len(p) && err == nil {
		var n int
		n, err = x.from.Read(p[total:min(total+xzStep, len(p))])
		total += n
		if err == errPause && total == 0 {
			err = nil
		}
	}
	return total, xzError(err)
}

func xzError(err error) error {
	switch err {
	case errPause:
		return nil
	case xz.ErrBuf:
		return io.ErrUnexpectedEOF
	case xz.ErrMemlimit:
		return ErrWindow
	}
	return err
}

// pausing gives errPause once before each read that may block.
type pausing struct {
	in              *bufio.Reader
	enabled, paused bool
}

func (s *pausing) Read(p []byte) (int, error) {
	s.paused = s.enabled && !s.paused && s.in.Buffered() == 0
	if s.paused {
		return 0, errPause
	}
	return s.in.Read(p)
}
