package store

import (
	"commscope/dissect"
	"commscope/internal/base/finding"
)

// Bytes returns about how many bytes the messages from one index to before another have.
func (v *View) Bytes(from, to int) int {
	const most = 1 << 30 // so that the sum fits 32 bits
	var total int64
	for c, rows := range v.parts(from, to) {
		total += int64(c.end-c.payloadsAt) * int64(rows.To-rows.From) / int64(c.rows)
	}
	return int(min(total, most))
}

// Worst returns the worst severity of the rows from one index to before another, without reading them.
func (v *View) Worst(from, to int) (worst finding.Severity) {
	for c, rows := range v.parts(from, to) {
		switch {
		case c.worst <= worst:
		case rows.To-rows.From == c.rows:
			worst = c.worst
		default:
			for i := rows.From; i < rows.To; i++ {
				worst = max(worst, c.severity(i))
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
	for i := range r.Notes {
		if note := &r.Notes[i]; note.Length > 0 && inside(note.Code, note.Offset, note.Length) {
			worst = max(worst, note.Severity)
		}
	}
	return worst
}
