package store

import (
	"encoding/binary"

	"commscope/capture"
	"commscope/internal/base/finding"
	"commscope/internal/feed"
	"commscope/internal/judge/leak"
)

// A chunk's body has three parts: a record for each row and one more that marks
// the end, the frames, and each row's payload. A payload is the row's header and
// data behind their lengths, and then its remarks if it has any. No body outlives
// the process that wrote it, so the format is free to change.
type layout struct{ framesAt, payloadsAt, end int }

const (
	recordSize = 14
	frameSize  = 32
)

var order = binary.LittleEndian

// record locates a row's payload and frames in their parts.
type record struct {
	start, end         int
	firstFrame, frames int
	context            int
}

func appendRecord(b []byte, r record) []byte {
	b = order.AppendUint32(b, uint32(r.start))
	b = order.AppendUint32(b, uint32(r.firstFrame))
	b = order.AppendUint32(b, uint32(r.frames))
	return order.AppendUint16(b, uint16(r.context))
}

// recordAt reads record i. Its payload ends where that of the next starts.
func recordAt(records []byte, i int) record {
	b := records[i*recordSize:][:2*recordSize]
	return record{
		start:      int(order.Uint32(b)),
		firstFrame: int(order.Uint32(b[4:])),
		frames:     int(order.Uint32(b[8:])),
		context:    int(order.Uint16(b[12:])),
		end:        int(order.Uint32(b[recordSize:])),
	}
}

func appendFrame(b []byte, f *feed.Frame) []byte {
	b = order.AppendUint64(b, uint64(f.Number))
	b = order.AppendUint64(b, uint64(f.Time))
	b = order.AppendUint32(b, f.Seq)
	b = order.AppendUint32(b, f.Ack)
	b = order.AppendUint32(b, f.Length)
	b = order.AppendUint16(b, f.Window)
	return append(b, byte(f.Flags), f.TTL)
}

func decodeFrames(frames []feed.Frame, b []byte) []feed.Frame {
	for ; len(b) >= frameSize; b = b[frameSize:] {
		frames = append(frames, feed.Frame{
			Number: int(order.Uint64(b)),
			Time:   int64(order.Uint64(b[8:])),
			Seq:    order.Uint32(b[16:]),
			Ack:    order.Uint32(b[20:]),
			Length: order.Uint32(b[24:]),
			Window: order.Uint16(b[28:]),
			Flags:  capture.TCPFlags(b[30]),
			TTL:    b[31],
		})
	}
	return frames
}

// encoder appends the values of payloads.
type encoder struct {
	out     []byte
	verdict []byte
}

func (e *encoder) number(n int) { e.out = binary.AppendUvarint(e.out, uint64(n)) }

func (e *encoder) bytes(b []byte) {
	e.number(len(b))
	e.out = append(e.out, b...)
}

func (e *encoder) text(s string) {
	e.number(len(s))
	e.out = append(e.out, s...)
}

func (e *encoder) payload(row *Row) {
	e.bytes(row.Header)
	e.bytes(row.Data)
	if row.Remarks != nil {
		e.remarks(row.Remarks)
	}
}

func (e *encoder) remarks(r *Remarks) {
	e.out = binary.AppendUvarint(e.out, uint64(r.Codes))
	e.number(int(r.Worst))
	e.number(r.Cause)
	e.text(r.Notice)
	e.number(len(r.Verdicts))
	for i := range r.Verdicts {
		e.verdict, _ = r.Verdicts[i].AppendBinary(e.verdict[:0]) // it never fails
		e.bytes(e.verdict)
	}
	e.number(len(r.Notes))
	for i := range r.Notes {
		e.note(&r.Notes[i])
	}
}

func (e *encoder) note(w *finding.Worded) {
	e.number(int(w.Code))
	e.number(int(w.Severity))
	e.number(w.Offset)
	e.number(w.Length)
	e.text(w.Text)
	e.text(w.Reference)
	e.text(w.Subject)
	e.text(w.Filter)
	e.number(len(w.Related))
	for _, n := range w.Related {
		e.number(n)
	}
}

// decoder reads what an encoder wrote, in the same order.
type decoder struct{ rest []byte }

func (d *decoder) wide() uint64 {
	n, size := binary.Uvarint(d.rest)
	d.rest = d.rest[size:]
	return n
}

func (d *decoder) number() int { return int(d.wide()) }

func (d *decoder) bytes() []byte {
	size := d.number()
	if size == 0 {
		return nil
	}
	b := d.rest[:size:size]
	d.rest = d.rest[size:]
	return b
}

func (d *decoder) text() string { return string(d.bytes()) }

func (r *Row) decodePayload(payload []byte) {
	d := decoder{payload}
	r.Header = d.bytes()
	r.Data = d.bytes()
	if len(d.rest) > 0 {
		r.Remarks = d.remarks()
	}
}

func (d *decoder) remarks() *Remarks {
	r := new(Remarks)
	r.Codes = finding.Set(d.wide())
	r.Worst = finding.Severity(d.number())
	r.Cause = d.number()
	r.Notice = d.text()
	if count := d.number(); count > 0 {
		r.Verdicts = make([]leak.Verdict, count)
	}
	for i := range r.Verdicts {
		_ = r.Verdicts[i].UnmarshalBinary(d.bytes()) // these are the bytes that it wrote
	}
	for range d.number() {
		r.Notes = append(r.Notes, d.note())
	}
	return r
}

func (d *decoder) note() (w finding.Worded) {
	w.Code = finding.Code(d.number())
	w.Severity = finding.Severity(d.number())
	w.Offset = d.number()
	w.Length = d.number()
	w.Text = d.text()
	w.Reference = d.text()
	w.Subject = d.text()
	w.Filter = d.text()
	for range d.number() {
		w.Related = append(w.Related, d.number())
	}
	return w
}
