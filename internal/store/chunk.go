package store

import (
	"slices"
	"sync"

	"commscope/internal/base/finding"
	"commscope/internal/base/tempfile"
	"commscope/internal/feed"
	"commscope/internal/judge/session"
)

// chunkRows is the most rows in a chunk, which indexes them with 16 bits.
const chunkRows = 4096

// chunk holds consecutive rows. It never changes, so views share it without locks.
// What it takes to find a row or draw a scroll bar is in memory; the rest is in its body.
type chunk struct {
	firstRow, rows int
	// beforeN is how many messages came before it.
	beforeN  int
	contexts []*session.Context // distinct
	// notices has the rows that are no message, in order.
	notices []uint16
	// severities has two bits for each row. It is nil where none has a finding.
	severities []byte
	worst      finding.Severity

	layout
	// body is nil if it lies in file, at offset.
	body   []byte
	file   *tempfile.File
	offset int64
}

// size estimates the chunk's memory, without the contexts that it points to.
func (c *chunk) size() int {
	const itself, pointer = 224, 8
	return itself + cap(c.body) + cap(c.severities) + 2*cap(c.notices) + pointer*cap(c.contexts)
}

func (c *chunk) diskSize() int64 {
	if c.file == nil {
		return 0
	}
	return int64(c.end)
}

func (c *chunk) severity(i int) finding.Severity {
	if c.severities == nil {
		return finding.Clean
	}
	return finding.Severity(c.severities[i/4] >> (i % 4 * 2) & 3)
}

// number returns the message number of row i, or zero for a notice.
func (c *chunk) number(i int) int {
	before, isNotice := slices.BinarySearch(c.notices, uint16(i))
	if isNotice {
		return 0
	}
	return c.beforeN + 1 + i - before
}

// find returns the row of message n, which is after beforeN.
func (c *chunk) find(n int) (i int, found bool) {
	i = n - c.beforeN - 1
	for _, notice := range c.notices {
		if int(notice) > i {
			break
		}
		i++
	}
	return i, i < c.rows
}

// part returns a stretch of the body. Where that is on disk, it is read into buffer if it fits.
func (c *chunk) part(buffer []byte, from, to int) ([]byte, error) {
	if c.file == nil {
		return c.body[from:to], nil
	}
	buffer = slices.Grow(buffer[:0], to-from)[:to-from]
	return buffer, c.file.Fill(buffer, c.offset+int64(from))
}

// row reads only the bytes of row i, so that rows far apart cost no more than neighbours.
func (c *chunk) row(i int) (row Row) {
	pair, err := c.part(nil, i*recordSize, (i+2)*recordSize)
	if err != nil {
		return unreadable(err)
	}
	rec := recordAt(pair, 0)
	frames, err := c.part(nil, c.framesAt+rec.firstFrame*frameSize, c.framesAt+(rec.firstFrame+rec.frames)*frameSize)
	if err != nil {
		return unreadable(err)
	}
	payload, err := c.part(nil, c.payloadsAt+rec.start, c.payloadsAt+rec.end)
	if err != nil {
		return unreadable(err)
	}
	row.N, row.Context = c.number(i), c.contexts[rec.context]
	row.Frames = decodeFrames(nil, frames)
	row.decodePayload(payload)
	return row
}

// unreadable stands in for a row that the disk does not give back.
func unreadable(err error) Row {
	remarks := &Remarks{Codes: finding.Set(0).With(finding.Limit), Worst: finding.Limit.Severity()}
	remarks.Notice = "This row cannot be read back from its temporary file: " + err.Error()
	return Row{Frames: make([]feed.Frame, 1), Remarks: remarks}
}

// cursor reads whole chunks, for a pass over many rows.
type cursor struct {
	chunk        *chunk
	buffer, body []byte
	frames       []feed.Frame
	err          error
}

var cursors = sync.Pool{New: func() any { return new(cursor) }}

func (r *cursor) release() {
	r.chunk, r.body = nil, nil
	cursors.Put(r)
}

func (r *cursor) load(c *chunk) {
	r.chunk = c
	r.body, r.err = c.part(r.buffer, 0, c.end)
	if c.file != nil {
		r.buffer = r.body
	}
	r.frames = decodeFrames(r.frames[:0], r.body[c.framesAt:c.payloadsAt])
}

// read fills in row i of the chunk that is loaded.
func (r *cursor) read(row *Row, i int) {
	if r.err != nil {
		*row = unreadable(r.err)
		return
	}
	c, rec := r.chunk, recordAt(r.body, i)
	*row = Row{N: c.number(i), Context: c.contexts[rec.context], Frames: r.frames[rec.firstFrame:][:rec.frames]}
	row.decodePayload(r.body[c.payloadsAt+rec.start : c.payloadsAt+rec.end])
}
