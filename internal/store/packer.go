package store

import (
	"slices"

	"commscope/internal/feed"
	"commscope/internal/judge/session"
)

// packer makes chunks of rows, and knows which contexts the chunks keep alive.
type packer struct {
	rows, lastN int // so far
	contexts    map[*session.Context]contextUse

	records, frames []byte
	payloads        encoder
	lastFrame       feed.Frame
}

// contextUse is the latest chunk to have a context, and its place there.
type contextUse struct{ firstRow, index int }

// contextSize estimates a context with its share of a stream and of an OPEN.
const contextSize = 1024

// pack returns a chunk without its body, and the parts of that, which are valid until the next call.
func (p *packer) pack(rows []Row) (*chunk, [][]byte) {
	c := &chunk{firstRow: p.rows, rows: len(rows), beforeN: p.lastN}
	p.rows += len(rows)
	p.records, p.frames = p.records[:0], p.frames[:0]
	p.payloads.out = p.payloads.out[:0]
	var rec record
	for i := range rows {
		row := &rows[i]
		if i == 0 || row.Context != rows[i-1].Context {
			rec.context = p.addContext(c, row.Context)
		}
		rec.start = len(p.payloads.out)
		rec.firstFrame, rec.frames = p.addFrames(row.Frames), len(row.Frames)
		p.records = appendRecord(p.records, rec)
		p.payloads.payload(row)
		p.lastN = max(p.lastN, row.N)
		c.index(i, row)
	}
	p.records = appendRecord(p.records, record{start: len(p.payloads.out)})
	c.framesAt = len(p.records)
	c.payloadsAt = c.framesAt + len(p.frames)
	c.end = c.payloadsAt + len(p.payloads.out)
	c.contexts = slices.Clone(c.contexts)
	return c, [][]byte{p.records, p.frames, p.payloads.out}
}

func (c *chunk) index(i int, row *Row) {
	if row.N == 0 {
		c.notices = append(c.notices, uint16(i))
	}
	if row.CodeSet() == 0 {
		return
	}
	if c.severities == nil {
		c.severities = make([]byte, (c.rows+3)/4)
	}
	c.severities[i/4] |= byte(row.Worst) << (i % 4 * 2)
	c.worst = max(c.worst, row.Worst)
}

func (p *packer) addContext(c *chunk, context *session.Context) (index int) {
	if use, known := p.contexts[context]; known && use.firstRow == c.firstRow {
		return use.index
	}
	if p.contexts == nil {
		p.contexts = map[*session.Context]contextUse{}
	}
	index = len(c.contexts)
	p.contexts[context] = contextUse{c.firstRow, index}
	c.contexts = append(c.contexts, context)
	return index
}

// addFrames returns the index of the first. Messages of one segment share its frame.
func (p *packer) addFrames(frames []feed.Frame) (first int) {
	first = len(p.frames) / frameSize
	if first > 0 && frames[0] == p.lastFrame {
		first--
		frames = frames[1:]
	}
	for i := range frames {
		p.frames = appendFrame(p.frames, &frames[i])
		p.lastFrame = frames[i]
	}
	return first
}

// release forgets the contexts that no chunk after c has.
func (p *packer) release(c *chunk) {
	for _, context := range c.contexts {
		if p.contexts[context].firstRow == c.firstRow {
			delete(p.contexts, context)
		}
	}
}
