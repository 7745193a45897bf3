package bzip2

import "slices"

// Undoing the Burrows-Wheeler sort is a walk through a table that no cache
// holds, and each step waits for the one before. So the walk is cut into
// stretches, several of which are walked in turns, and their waits overlap.
const (
	laneCount = 12
	// A stretch starts at every row that is a multiple of this away from the origin.
	stretchRows = 1024
)

// A lane walks one stretch after another.
type lane struct {
	row     uint32
	stretch int
	start   int // of the stretch in text
	text    []byte
}

type stretch struct {
	text []byte
	next uint32
}

// unsort appends the block's text to a buffer.
func (w *workspace) unsort(origin uint32, text []byte) []byte {
	w.link()
	first := w.links[origin] >> 8
	w.walk(first % stretchRows)
	size := len(w.links)
	text = slices.Grow(text, size)
	// The stretches of a text that repeats itself form a shorter ring, which is gone round again.
	for at := first / stretchRows; len(text) < size; at = w.stretches[at].next {
		part := w.stretches[at].text
		text = append(text, part[:min(len(part), size-len(text))]...)
	}
	return text
}

// link puts above each byte the row that has the next byte of the text.
func (w *workspace) link() {
	var firstRow [256]uint32
	for value := 1; value < len(firstRow); value++ {
		firstRow[value] = firstRow[value-1] + w.counts[value-1]
	}
	links := w.links
	for row, link := range links {
		value := byte(link)
		links[firstRow[value]] |= uint32(row) << 8
		firstRow[value]++
	}
}

// walk fills stretches, which start at the given row and every stretchRows after it.
func (w *workspace) walk(offset uint32) {
	links := w.links
	count := (len(links) - int(offset) + stretchRows - 1) / stretchRows
	w.stretches = slices.Grow(w.stretches[:0], count)[:count]
	started := 0
	begin := func(l *lane) {
		l.row = uint32(started)*stretchRows + offset
		l.stretch, l.start = started, len(l.text)
		started++
	}
	busy := w.lanes[:min(count, laneCount)]
	for i := range busy {
		busy[i].text = busy[i].text[:0]
		begin(&busy[i])
	}
	for len(busy) > 0 {
		l := stepUntilOneEnds(busy, links, offset)
		w.stretches[l.stretch] = stretch{text: l.text[l.start:], next: l.row / stretchRows}
		if started < count {
			begin(l)
			continue
		}
		last := len(busy) - 1
		*l, busy[last] = busy[last], *l
		busy = busy[:last]
	}
}

func stepUntilOneEnds(lanes []lane, links []uint32, offset uint32) *lane {
	for {
		for i := range lanes {
			l := &lanes[i]
			link := links[l.row]
			l.text = append(l.text, byte(link))
			l.row = link >> 8
			if l.row%stretchRows == offset {
				return l
			}
		}
	}
}
