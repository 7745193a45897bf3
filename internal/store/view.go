package store

import (
	"iter"
	"sort"

	"commscope/internal/base/finding"
)

// View is a store at one moment. Rows keep their index for good, so after some
// have been let go Start is above zero.
type View struct {
	Start, End int
	// Forgotten is how many messages were let go.
	Forgotten int
	Counts    [finding.Error + 1]int
	Status    Status
	// Keep is the memory of the whole program in bytes. What is worked out from a view may take a quarter.
	Keep int

	chunks []*chunk
}

func (v *View) chunkOf(index int) int {
	return sort.Search(len(v.chunks), func(i int) bool { return v.chunks[i].firstRow > index }) - 1
}

// Row returns the row with an index from Start to before End. It stays valid.
func (v *View) Row(index int) Row {
	c := v.chunks[v.chunkOf(index)]
	return c.row(index - c.firstRow)
}

// Severity returns that of a row's worst finding, without reading the row.
func (v *View) Severity(index int) finding.Severity {
	c := v.chunks[v.chunkOf(index)]
	return c.severity(index - c.firstRow)
}

// Span is the rows from one index to before another.
type Span struct{ From, To int }

// Pieces divides the kept rows of a span into small ones that are each read at one go.
func (v *View) Pieces(from, to int) (pieces []Span) {
	for c, rows := range v.parts(from, to) {
		pieces = append(pieces, Span{c.firstRow + rows.From, c.firstRow + rows.To})
	}
	return pieces
}

// parts yields each chunk that has kept rows from one index to before another, and their places in it.
func (v *View) parts(from, to int) iter.Seq2[*chunk, Span] {
	from, to = max(from, v.Start), min(to, v.End)
	return func(yield func(*chunk, Span) bool) {
		if from >= to {
			return
		}
		for _, c := range v.chunks[v.chunkOf(from) : v.chunkOf(to-1)+1] {
			if !yield(c, Span{max(from-c.firstRow, 0), min(to-c.firstRow, c.rows)}) {
				return
			}
		}
	}
}

// Rows yields the rows from one index to before another, as far as they are kept.
// Each, with its bytes and frames, is valid until the next.
func (v *View) Rows(from, to int) iter.Seq2[int, *Row] {
	return func(yield func(int, *Row) bool) {
		var row Row
		at := cursors.Get().(*cursor)
		defer at.release()
		for c, rows := range v.parts(from, to) {
			at.load(c)
			for i := rows.From; i < rows.To; i++ {
				at.read(&row, i)
				if !yield(c.firstRow+i, &row) {
					return
				}
			}
		}
	}
}

// Find returns the index of message n.
func (v *View) Find(n int) (index int, found bool) {
	at := sort.Search(len(v.chunks), func(i int) bool { return v.chunks[i].beforeN >= n }) - 1
	if at < 0 {
		return 0, false
	}
	c := v.chunks[at]
	i, found := c.find(n)
	return c.firstRow + i, found
}

// Flagged yields the indexes of the rows with findings, starting next to from
// and going forwards or backwards.
func (v *View) Flagged(from int, forwards bool) iter.Seq[int] {
	return func(yield func(int) bool) {
		step, index := -1, min(from, v.End)-1
		if forwards {
			step, index = 1, max(from+1, v.Start)
		}
		for index >= v.Start && index < v.End {
			c := v.chunks[v.chunkOf(index)]
			for ; index >= c.firstRow && index < c.firstRow+c.rows; index += step {
				if c.severity(index-c.firstRow) != finding.Clean && !yield(index) {
					return
				}
			}
		}
	}
}
