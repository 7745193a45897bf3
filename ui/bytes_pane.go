package ui

import (
	"fmt"
	"sort"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/output/report"
)

// offsetWidth is the columns before the first byte's separator.
const offsetWidth = 5

func bytesPerLine(a area) int {
	if a.width >= bytesBroad {
		return 16
	}
	return 8
}

func (p *messagesPage) drawBytes(m *inspector, a area) []string {
	f, d := frame{area: a, title: "Bytes", focused: p.focus == bytesPane}, p.detail
	if d == nil || len(d.row.Data) == 0 {
		return f.draw(m.theme, nil)
	}
	if report.IsBuilt(&d.row) {
		f.title = "Bytes as built"
	}
	inner, perLine := a.inside(), bytesPerLine(a)
	view := bytesView{detail: d, edit: p.edit, focused: f.focused, perLine: perLine}
	if n := d.selected().node; n != nil && n.Length > 0 {
		view.from, view.to = n.Offset, n.Offset+n.Length
		f.caption = fmt.Sprintf("bytes %d-%d of %d", view.from, view.to-1, len(d.row.Data))
		if n.Length == 1 || f.focused {
			f.caption = fmt.Sprintf("byte %d of %d", d.byteAt, len(d.row.Data))
		}
	}
	if p.edit != nil {
		f.title, f.titleColor = "Bytes of the copy", warningColor
		f.caption = p.edit.caption(d)
	}
	window := scroll{cursor: max(view.to-1, 0) / perLine, top: d.bytesTop}
	f.total = (len(d.row.Data) + perLine - 1) / perLine
	if !f.focused {
		window.settle(f.total, inner.height) // the end of the field too, if there is room
	}
	window.cursor = d.byteAt / perLine
	window.settle(f.total, inner.height)
	d.bytesTop, f.top = window.top, window.top
	var lines []string
	for row := window.top; row < min(window.top+inner.height, f.total); row++ {
		lines = append(lines, view.line(m.theme.line(inner.width), row*perLine))
	}
	return f.draw(m.theme, lines)
}

// bytesView draws the lines of the bytes pane. The selected field is from from to before to.
type bytesView struct {
	*detail
	edit     *edit
	focused  bool
	perLine  int
	from, to int
}

func (v *bytesView) line(out *line, start int) string {
	data := v.row.Data[start:min(start+v.perLine, len(v.row.Data))]
	styles, worst := make([]style, len(data)), finding.Clean
	for i := range data {
		var severity finding.Severity
		styles[i], severity = v.styleAt(start + i)
		worst = max(worst, severity)
	}
	// Offsets are decimal, as in findings and in JSON. A fifth digit takes the place of the mark.
	out.add(muted.text(), fmt.Sprintf("%4d", start))
	if out.used < offsetWidth {
		out.add(colorOf(worst).strong(), symbolOf(worst))
	}
	for i := range v.perLine + 1 {
		v.separator(out, start+i, i)
		if i < len(data) {
			out.add(styles[i], fmt.Sprintf("%02x", data[i]))
		} else if i < v.perLine {
			out.gap(2)
		}
	}
	out.gap(1)
	if out.room() < v.perLine {
		return out.String()
	}
	for i, b := range data {
		text, s := string(rune(b)), styles[i]
		if b < ' ' || b > '~' {
			text = "·"
		}
		if s == (style{}) {
			s = muted.text()
		}
		out.add(s, text)
	}
	return out.String()
}

// separator draws what comes before a byte: brackets around the selection, so that it shows without colour.
func (v *bytesView) separator(out *line, offset, column int) {
	const half = 8
	inside := offset > v.from && offset < v.to && column > 0 && column < v.perLine
	filler := style{}
	if inside {
		filler.bg = min(v.light(offset-1), v.light(offset))
	}
	switch {
	case v.from == v.to:
		out.gap(1)
	case offset == v.to && column > 0:
		out.add(accent.strong(), "]")
	case column == half && v.perLine > half || offset != v.from || column == v.perLine:
		out.add(filler, " ")
	default:
		out.add(accent.strong(), "[")
	}
	if column != half || v.perLine == half {
		return
	}
	if offset == v.from && v.from != v.to {
		out.add(accent.strong(), "[")
	} else {
		out.add(filler, " ")
	}
}

func (v *bytesView) styleAt(offset int) (s style, severity finding.Severity) {
	leaf := leafAt(v.tree.Roots, offset)
	s.fg, severity = fieldColor(leaf), v.faults[offset]
	if leaf.Leftover() {
		severity = max(severity, v.severityOf(leaf))
	}
	if severity != finding.Clean {
		s.bold, s.underline = true, true
		if s.fg == normal {
			s.fg = colorOf(severity)
		}
		if severity > finding.Note {
			s.bg = faultShade
		}
	}
	if v.edit != nil && v.edit.Changed(offset) {
		s.fg, s.bold = warningColor, true
	}
	if offset >= v.from && offset < v.to {
		s.bg, s.bold = v.light(offset), true
	}
	if offset == v.byteAt && (v.focused || v.edit != nil) {
		s = style{fg: s.fg, bold: true, reverse: true, underline: true}
	}
	return s, severity
}

// light returns the background of a selected byte.
func (v *bytesView) light(offset int) color {
	if v.faults[offset] > finding.Note {
		return litFault
	}
	return selection
}

func leafAt(nodes []*dissect.Node, offset int) *dissect.Node {
	for {
		n := nodes[sort.Search(len(nodes), func(i int) bool { return nodes[i].Offset+nodes[i].Length > offset })]
		if len(n.Children) == 0 {
			return n
		}
		nodes = n.Children
	}
}

func (d *detail) clickBytes(perLine, x, y int) {
	const perByte = 3
	x -= offsetWidth + 1
	if perLine > 8 && x >= 8*perByte {
		x--
	}
	column := max(x, 0) / perByte
	if text := x - perLine*perByte - 1; text >= 0 {
		column = text
	}
	d.selectByte((d.bytesTop+y)*perLine + min(column, perLine-1))
}
