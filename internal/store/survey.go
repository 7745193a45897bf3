package store

import (
	"iter"

	"commscope/dissect"
	"commscope/internal/base/finding"
)

// parts yields each chunk that has rows from one index to before another, with the records of those rows.
func (v *View) parts(from, to int) iter.Seq2[*chunk, []record] {
	return func(yield func(*chunk, []record) bool) {
		for from, to := max(from, v.Start), min(to, v.End); from < to; {
			c := v.chunks[v.chunkOf(from)]
			records := c.records[from-c.firstRow : min(to-c.firstRow, len(c.records))]
			from += len(records)
			if !yield(c, records) {
				return
			}
		}
	}
}

// Bytes returns about how many bytes the messages from one index to before another have.
func (v *View) Bytes(from, to int) (total int) {
	for c, records := range v.parts(from, to) {
		total += len(c.data) * len(records) / len(c.records)
	}
	return total
}

// Worst returns the worst severity of the rows from one index to before another.
// Of a whole chunk it looks at the first few findings only, so that it can run for every frame.
func (v *View) Worst(from, to int) (worst finding.Severity) {
	const sample = 8
	for c, records := range v.parts(from, to) {
		if len(records) == len(c.records) && len(records) > sample*sample && to-from > chunkRows {
			for _, remarks := range c.remarks[1:min(len(c.remarks), sample)] {
				worst = max(worst, remarks.Worst)
			}
			continue
		}
		for _, rec := range records {
			if rec.remarks != 0 {
				worst = max(worst, c.remarks[rec.remarks].Worst)
			}
		}
	}
	return worst
}

// SeverityAt returns the worst of the row's findings that lie inside a range of its bytes. s is its summary.
func (r *Row) SeverityAt(s *dissect.Summary, offset, length int) (worst finding.Severity) {
	if r.CodeSet() == 0 || length == 0 {
		return finding.Clean
	}
	inside := func(code finding.Code, at, size int) bool {
		return at >= offset && at+size <= offset+length && r.Codes.Has(code)
	}
	for i := range s.Findings {
		if f := &s.Findings[i]; inside(f.Code, f.Offset, f.Length) {
			worst = max(worst, f.Code.Severity())
		}
	}
	for i := range r.Verdicts {
		if v := &r.Verdicts[i]; inside(v.Code, int(v.Offset), int(v.Length)) {
			worst = max(worst, v.Severity())
		}
	}
	return worst
}
