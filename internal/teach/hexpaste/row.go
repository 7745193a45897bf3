package hexpaste

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// No tool prints wider rows than xxd's 256 bytes; the bound keeps the search for a text column linear.
const maxRowBytes = 256

// beforeTextColumn looks for a place, after at least minGap spaces, where the
// rest of the line is the hex before it shown as text. It returns those bytes.
func (l line) beforeTextColumn(from, minGap int) ([]byte, bool) {
	var data []byte
	words := l.words(from, maxRowBytes+1)
	for i := 0; i+1 < len(words) && isGroup(words[i].text) && len(data) < maxRowBytes; i++ {
		data = appendGroup(data, words[i].text)
		if l.gap(words[i], words[i+1]) >= minGap && shows(l.text[words[i+1].start:], data) {
			return data, true
		}
	}
	return nil, false
}

// gap counts the spaces between two words; a tab is a wide gap.
func (l line) gap(left, right word) int {
	return right.start - left.end + 2*strings.Count(l.text[left.end:right.start], "\t")
}

// shows reports whether column is data as some tool prints it.
func shows(column string, data []byte) bool {
	bare := unframed(column)
	return showsWith(column, data, true) || showsWith(column, data, false) || bare != column && showsWith(bare, data, false)
}

// unframed removes hexdump's |bars| or od's >brackets<.
func unframed(column string) string {
	if n := len(column); n > 2 && (column[0] == '|' && column[n-1] == '|' || column[0] == '>' && column[n-1] == '<') {
		return column[1 : n-1]
	}
	return column
}

func showsWith(column string, data []byte, spaceAsDot bool) bool {
	for i, b := range data {
		if b == ' ' && !spaceAsDot {
			column = strings.TrimLeft(column, " ")
			continue
		}
		if i > 0 && i%8 == 0 {
			column = strings.TrimLeft(column, " ") // Wireshark parts the column in the middle
		}
		r, size := utf8.DecodeRuneInString(column)
		printable := b > ' ' && b <= '~'
		if size == 0 || printable && r != rune(b) || !printable && r != '.' && r <= '~' {
			return false
		}
		column = column[size:]
	}
	return column == ""
}

// A row is the bytes of one line of a dump.
type row struct {
	data       []byte
	groupWidth int
	hasText    bool
}

// readRow reads the hex after an offset and leaves out the text column.
// expectText settles the case of a column that could also be one more group.
func (l line) readRow(from int, expectText bool) (row, error) {
	words := l.words(from, len(l.text))
	if len(words) == 0 {
		return row{}, nil
	}
	r := row{groupWidth: len(words[0].text)}
	regular := func(w word) bool { return isGroup(w.text) && len(w.text) <= r.groupWidth }
	irregular := slices.IndexFunc(words, func(w word) bool { return !regular(w) })
	minGap := 2
	if expectText || irregular >= 0 {
		minGap = 1 // web pages collapse runs of spaces
	}
	r.data, r.hasText = l.beforeTextColumn(from, minGap)
	if r.hasText {
		return r, nil
	}
	for i, w := range words {
		gap := 1
		if i > 0 {
			gap = l.gap(words[i-1], w)
		}
		if column := l.text[w.start:]; gap > 2 || gap == 2 && i == irregular {
			if r.groupWidth > 2 && len(r.data) <= maxRowBytes && shows(column, swapped(r.data, r.groupWidth/2)) {
				return row{}, l.errorAt(words[0].start, "the text column shows that these words are byte-swapped: dump again without -e")
			}
			// Someone who edits a byte seldom edits its character too.
			r.hasText = len(r.data) <= maxRowBytes && fitsWidth(column, len(r.data))
			if r.hasText {
				return r, nil
			}
			if gap > 3 || irregular >= 0 && !regular(w) {
				return row{}, l.errorAt(w.start, "this is neither hex nor the text of the %d bytes before it", len(r.data))
			}
		}
		if !regular(w) {
			return row{}, l.badGroup(w)
		}
		r.data = appendGroup(r.data, w.text)
	}
	return r, nil
}

func fitsWidth(column string, bytes int) bool {
	if len(column) > (bytes+3)*utf8.UTFMax {
		return false
	}
	runes := []rune(unframed(column))
	return len(runes) == bytes || len(runes) == bytes+1 && bytes > 8 && runes[8] == ' '
}

func swapped(data []byte, size int) []byte {
	data = slices.Clone(data)
	for group := range slices.Chunk(data, size) {
		slices.Reverse(group)
	}
	return data
}

func (l line) badGroup(w word) error {
	if n := leadingDigits(w.text); n < len(w.text) {
		r, _ := utf8.DecodeRuneInString(w.text[n:])
		return l.errorAt(w.start+n, "%q is not a hex digit", r)
	}
	if len(w.text)%2 == 1 {
		return l.errorAt(w.start, "%.20q has an odd number of digits (%d): a byte takes two", w.text, len(w.text))
	}
	return l.errorAt(w.start, "%.20q is wider than the groups before it, and is not their text", w.text)
}
