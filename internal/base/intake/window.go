package intake

import "io"

const (
	// A window starts small because a merge opens every file at once.
	firstWindow = 4 << 10
	// fullWindow makes reads rare and still fits the processor's cache.
	fullWindow = 256 << 10
)

// A window shows a stream's next bytes without copying them. A failed Peek
// consumes nothing, so a parser can resume after ErrIdle.
type window struct {
	from       io.Reader
	buf        []byte
	start, end int
	owed       int64 // bytes skipped but not yet read
	err        error // what ended the stream
}

// Peek returns the next n bytes, valid until the next Peek. The caller bounds n.
func (w *window) Peek(n int) ([]byte, error) {
	for w.end-w.start < n {
		if err := w.fill(); err != nil {
			return nil, err
		}
	}
	return w.buf[w.start : w.start+n : w.start+n], nil
}

// Held returns the bytes that Peek can give without reading.
func (w *window) Held() []byte { return w.buf[w.start:w.end:w.end] }

// Read implements io.Reader, but for ErrIdle.
func (w *window) Read(p []byte) (int, error) {
	if _, err := w.Peek(1); err != nil {
		return 0, err
	}
	n := copy(p, w.Held())
	w.start += n
	return n, nil
}

// Skip passes over n bytes, which need not have come yet.
func (w *window) Skip(n int64) {
	held := min(n, int64(w.end-w.start))
	w.start += int(held)
	w.owed += n - held
}

// MidRecord reports whether the stream stopped short of a record's end.
func (w *window) MidRecord() bool { return w.end > w.start || w.owed > 0 }

// fill reads once. The buffer grows only when data has really filled it.
func (w *window) fill() error {
	if w.err != nil {
		return w.err
	}
	if w.end == len(w.buf) {
		held := w.buf[w.start:w.end]
		if len(w.buf) < fullWindow || len(held) > len(w.buf)/2 {
			w.buf = make([]byte, max(firstWindow, 2*len(w.buf)))
		}
		w.start, w.end = 0, copy(w.buf, held)
	}
	n, err := w.from.Read(w.buf[w.end:])
	w.end += n
	owed := w.owed
	w.owed = 0
	w.Skip(owed)
	if err != ErrIdle {
		w.err = err
	}
	if n > 0 {
		return nil
	}
	return err
}
