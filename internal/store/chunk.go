package store

import (
	"slices"

	"commscope/internal/feed"
	"commscope/internal/judge/session"
)

// chunkRows is the most rows in a chunk; records index with 16 bits.
const chunkRows = 4096

// chunk holds consecutive rows. It never changes, so views share it without locks.
type chunk struct {
	firstRow int
	// beforeN is how many messages came before it.
	beforeN  int
	size     int
	records  []record
	data     []byte
	frames   []feed.Frame
	contexts []*session.Context
	remarks  []*Remarks // remarks[0] is nil
	// headers has the size of each row's Header. It is nil where none has one.
	headers []uint32
}

// record has no pointers, so the garbage collector never reads the bulk of a store.
type record struct {
	dataEnd    uint32
	frameAt    uint32
	frameCount uint16
	context    uint16
	remarks    uint16
	laterN     uint16 // zero for a notice
}

// Estimates of what a chunk's parts take in memory.
const (
	chunkOverhead = 256
	recordSize    = 16
	frameSize     = 32
	contextSize   = 64
	remarksSize   = 80
	verdictSize   = 80
)

// newChunk takes the rows' bytes from the front of data, where they lie end to end.
func newChunk(rows []Row, data []byte, firstRow, beforeN int) *chunk {
	c := &chunk{firstRow: firstRow, beforeN: beforeN, size: SizeOf(rows), records: make([]record, len(rows)), remarks: []*Remarks{nil}, frames: make([]feed.Frame, 0, len(rows)/8)}
	size := 0
	for i := range rows {
		row, rec := &rows[i], &c.records[i]
		if len(row.Header) > 0 {
			if c.headers == nil {
				c.headers = make([]uint32, len(rows))
			}
			c.headers[i] = uint32(len(row.Header))
		}
		size += len(row.Header) + len(row.Data)
		rec.dataEnd = uint32(size)
		// Messages of one segment share its frame.
		frames := row.Frames
		rec.frameAt, rec.frameCount = uint32(len(c.frames)), uint16(len(frames))
		if len(c.frames) > 0 && c.frames[len(c.frames)-1] == frames[0] {
			rec.frameAt, frames = rec.frameAt-1, frames[1:]
		}
		if len(frames) > 0 {
			c.frames = append(c.frames, frames...)
		}
		if len(c.contexts) == 0 || c.contexts[len(c.contexts)-1] != row.Context {
			c.contexts = append(c.contexts, row.Context)
		}
		rec.context = uint16(len(c.contexts) - 1)
		if row.Remarks != nil {
			rec.remarks, c.remarks = uint16(len(c.remarks)), append(c.remarks, row.Remarks)
		}
		if row.N != 0 {
			rec.laterN = uint16(row.N - beforeN)
		}
	}
	c.data, c.frames = data[:size:size], slices.Clone(c.frames)
	return c
}

func (c *chunk) row(i int) Row {
	rec, start := c.records[i], uint32(0)
	if i > 0 {
		start = c.records[i-1].dataEnd
	}
	row := Row{
		Context: c.contexts[rec.context], Data: c.data[start:rec.dataEnd:rec.dataEnd],
		Frames: c.frames[rec.frameAt:][:rec.frameCount], Remarks: c.remarks[rec.remarks],
	}
	if c.headers != nil {
		row.Header, row.Data = row.Data[:c.headers[i]], row.Data[c.headers[i]:]
	}
	if rec.laterN != 0 {
		row.N = c.beforeN + int(rec.laterN)
	}
	return row
}

// SizeOf estimates the bytes that rows take in a store.
func SizeOf(rows []Row) int {
	size, frame := chunkOverhead+len(rows)*recordSize, -1
	var context *session.Context
	for i := range rows {
		row := &rows[i]
		size += len(row.Header) + len(row.Data) + len(row.Frames)*frameSize
		if row.Frames[0].Number == frame {
			size -= frameSize
		}
		if row.Context != context {
			size += contextSize
		}
		if row.Remarks != nil {
			size += remarksSize + len(row.Verdicts)*verdictSize + len(row.Notice)
		}
		frame, context = row.Frames[len(row.Frames)-1].Number, row.Context
	}
	return size
}
