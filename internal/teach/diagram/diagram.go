// Package diagram draws fields in the 32-bit boxes of an RFC, with their values.
package diagram

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"commscope/dissect"
)

const (
	rowBits = 32
	// Width is the number of columns that a diagram takes.
	Width = 2*rowBits + 1
	// mostRows bounds a diagram at 256 bytes.
	mostRows = 64
)

// Span is a piece of a line. Node is set where it shows a field.
type Span struct {
	Text string
	Node *dissect.Node
}

// Line is a line of a diagram.
type Line []Span

func (l Line) String() string {
	var out strings.Builder
	for _, span := range l {
		out.WriteString(span.Text)
	}
	return out.String()
}

// cell is the part of a field that lies in one row.
type cell struct {
	node        *dissect.Node
	first, bits int // counted from the start of the field
	// main is the field's widest cell, which gets its label and value.
	main bool
}

// Draw returns the diagram of adjacent nodes.
func Draw(nodes []*dissect.Node) []Line {
	lines := []Line{
		{{Text: " 0                   1                   2                   3"}},
		{{Text: " 0 1 2 3 4 5 6 7 8 9 0 1 2 3 4 5 6 7 8 9 0 1 2 3 4 5 6 7 8 9 0 1"}},
	}
	rows, whole := layOut(nodes)
	for i, row := range rows {
		if i == 0 {
			lines = append(lines, border(row))
		}
		lines = append(lines, row.line(cell.label), row.line(cell.value))
		if i+1 < len(rows) {
			row = rows[0]
		}
		lines = append(lines, border(row))
	}
	if !whole {
		lines = append(lines, Line{{Text: fmt.Sprintf("(only the first %d bytes are drawn)", mostRows*rowBits/8)}})
	}
	return lines
}

type row []cell

func layOut(nodes []*dissect.Node) (rows []row, whole bool) {
	at := 0
	for n := range (&dissect.Tree{Roots: nodes}).All() {
		if len(n.Children) > 0 {
			continue
		}
		size, labelled := bitsOf(n), false
		for first := 0; first < size; {
			if at%rowBits == 0 {
				if len(rows) == mostRows {
					return rows, false
				}
				rows = append(rows, nil)
			}
			bits := min(size-first, rowBits-at%rowBits)
			main := !labelled && bits >= min(size-first-bits, rowBits)
			rows[len(rows)-1] = append(rows[len(rows)-1], cell{n, first, bits, main})
			first += bits
			at += bits
			labelled = labelled || main
		}
	}
	return rows, true
}

func bitsOf(n *dissect.Node) int {
	if n.Bits > 0 {
		return int(n.Bits)
	}
	return n.Length * 8
}

func border(r row) Line {
	bits := 0
	for _, c := range r {
		bits += c.bits
	}
	return Line{{Text: strings.Repeat("+-", bits) + "+"}}
}

func (r row) line(text func(cell) string) Line {
	line := Line{{Text: "|"}}
	for _, c := range r {
		content := text(c)
		spare := c.width() - utf8.RuneCountInString(content)
		line = append(line, Span{strings.Repeat(" ", spare/2) + content + strings.Repeat(" ", spare-spare/2), c.node}, Span{Text: "|"})
	}
	return line
}

func (c cell) width() int { return 2*c.bits - 1 }

func (c cell) label() string {
	label := c.node.Label()
	if !c.main && len(label)+len(" (cont.)") <= c.width() && c.first > 0 {
		label += " (cont.)"
	}
	return strings.TrimSpace(label[:min(len(label), c.width())])
}

// value returns the most telling form that fits: the meaning, the number, or the cell's own bits.
func (c cell) value() string {
	n := c.node
	var forms []string
	if c.main {
		short, _, _ := strings.Cut(n.Text(), " (")
		switch kind := n.Field.Kind(); {
		case n.Bits > 1 && n.Bits <= 8:
			forms = []string{fmt.Sprintf("%0*b", n.Bits, n.Value)}
		case kind == dissect.KindNumber && (short == "" || short[0] < '0' || short[0] > '9') && n.Bits == 0:
			forms = []string{n.Text(), fmt.Sprintf("0x%0*x", n.Length*2, n.Value)}
		case kind == dissect.KindNumber:
			forms = []string{n.Text(), short, strconv.FormatUint(n.Value, 10)}
		case kind != dissect.KindBytes || c.bits == bitsOf(n):
			forms = []string{n.Text(), short}
		}
	}
	for _, form := range forms {
		if len(form) <= c.width() && len(form) == utf8.RuneCountInString(form) && (n.Bits != 1 || len(form) == 1) {
			return form
		}
	}
	return c.rawBits()
}

func (c cell) rawBits() string {
	start, data := int(c.node.FirstBit)+c.first, c.node.Bytes()
	if start%8 == 0 && c.bits%8 == 0 {
		if c.node.Field.Kind() != dissect.KindBytes {
			return fmt.Sprintf("0x%x", data[start/8:][:c.bits/8])
		}
		return fmt.Sprintf("% x", data[start/8:][:c.bits/8])
	}
	digits := make([]byte, c.bits)
	for i := range digits {
		digits[i] = '0' + data[(start+i)/8]>>(7-(start+i)%8)&1
	}
	return string(digits)
}
