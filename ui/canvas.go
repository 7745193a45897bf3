package ui

import (
	"cmp"
	"strings"
	"unicode/utf8"

	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"

	"commscope/internal/base/text"
	"commscope/internal/output/report"
)

// line builds one line of exactly its width. All text reaches the terminal
// through it, so this is where control characters are kept out.
type line struct {
	theme       *theme
	out         []byte
	used, width int
	bg          color
	// tight sets columns one space apart instead of two.
	tight   bool
	current string // the sequence in force
	// cut is set once the line ends in an ellipsis, or in another line.
	cut bool
}

func (t *theme) line(width int) *line { return &line{theme: t, width: max(width, 0)} }

func (l *line) on(bg color) *line {
	l.bg = bg
	return l
}

func (l *line) room() int { return l.width - l.used }

func isPrintableASCII(text string) bool {
	for i := range len(text) {
		if text[i] < ' ' || text[i] > '~' {
			return false
		}
	}
	return true
}

func widthOf(text string) int {
	if isPrintableASCII(text) {
		return len(text)
	}
	return ansi.StringWidth(text)
}

// add appends text, cut with an ellipsis if it does not fit.
func (l *line) add(s style, words string) *line {
	if l.room() <= 0 || words == "" {
		return l.overflow(words)
	}
	if most := 16 * (l.room() + 1); len(words) > most {
		words = words[:most]
	}
	if !isPrintableASCII(words) {
		words = text.Plain(words)
	}
	if widthOf(words) > l.room() {
		words, l.cut = ansi.Truncate(words, l.room(), "…"), true
	}
	if l.theme.ascii {
		words = toASCII(words)
	}
	if s.bg = cmp.Or(s.bg, l.bg); s.bg == selection && s.fg == muted {
		s.fg = normal // grey on that is hard to read
	}
	if sequence := l.theme.sequence(s); sequence != l.current {
		if l.current != "" {
			l.out = append(l.out, ansi.ResetStyle...)
		}
		l.out, l.current = append(l.out, sequence...), sequence
	}
	l.out, l.used = append(l.out, words...), l.used+widthOf(words)
	return l
}

// overflow turns the last cell of a full line into an ellipsis, so that it does not look complete.
func (l *line) overflow(text string) *line {
	if last := len(l.out) - 1; !l.cut && last >= 0 && l.out[last] < utf8.RuneSelf && strings.TrimSpace(text) != "" {
		ellipsis := "…"
		if l.theme.ascii {
			ellipsis = toASCII(ellipsis)
		}
		l.out, l.cut = append(l.out[:last], ellipsis...), true
	}
	return l
}

func toASCII(text string) string {
	return strings.Map(func(r rune) rune {
		if r < utf8.RuneSelf {
			return r
		}
		if lipgloss.Width(string(r)) == 0 {
			return -1
		}
		return rune(cmp.Or(asciiFor[r], '?'))
	}, text)
}

func (l *line) text(text string) *line { return l.add(style{}, text) }

func (l *line) gap(n int) *line { return l.text(strings.Repeat(" ", max(min(n, l.room()), 0))) }

// to moves on to a column, if that is still ahead.
func (l *line) to(column int) *line { return l.gap(column - l.used) }

// cell adds text in a column of its own, and the gap after it.
func (l *line) cell(s style, text string, width int) *line {
	end := l.used + width + l.gutter()
	if widthOf(text) > width {
		text = ansi.Truncate(text, width, "…")
	}
	return l.add(s, text).to(end)
}

// figure is cell with the text at the right.
func (l *line) figure(s style, text string, width int) *line {
	return l.gap(width-widthOf(text)).add(s, text).gap(l.gutter())
}

func (l *line) gutter() int {
	if l.tight {
		return 1
	}
	return 2
}

// join appends another line as it is, if it fits.
func (l *line) join(other *line) *line {
	if other.used <= l.room() {
		l.out, l.used, l.current = append(append(l.out, l.closing()...), other.out...), l.used+other.used, other.current
		l.cut = true
	}
	return l
}

// right puts another line at the right edge, if it fits.
func (l *line) right(other *line) *line {
	if other.used > l.room() {
		return l
	}
	return l.to(l.width - other.used).join(other)
}

func (l *line) closing() string {
	if l.current == "" {
		return ""
	}
	return ansi.ResetStyle
}

func (l *line) String() string { return string(l.to(l.width).out) + l.closing() }

// paragraph returns text wrapped into lines.
func (t *theme) paragraph(s style, text string, width int) (lines []string) {
	const longest = 8000
	if text == "" {
		return nil
	}
	for part := range strings.SplitSeq(report.Wrap(text[:min(len(text), longest)], max(width, 1)), "\n") {
		lines = append(lines, t.line(width).add(s, part).String())
	}
	return lines
}

// fit cuts or fills lines to a height.
func fit(lines []string, width, height int) []string {
	lines = lines[:min(len(lines), max(height, 0))]
	for len(lines) < height {
		lines = append(lines, strings.Repeat(" ", max(width, 0)))
	}
	return lines
}

// beside joins two blocks of one height.
func beside(left, right []string) []string {
	for i := range left {
		left[i] += right[i]
	}
	return left
}

// area is a rectangle of the screen.
type area struct{ x, y, width, height int }

func (a area) has(x, y int) bool { return x >= a.x && x < a.x+a.width && y >= a.y && y < a.y+a.height }

// inside is what a frame around the area leaves.
func (a area) inside() area { return area{a.x + 2, a.y + 1, max(a.width-4, 0), max(a.height-2, 0)} }

// frame is a box with a title.
type frame struct {
	area
	title, caption string
	titleColor     color
	focused        bool
	// top and total say which part of the content is shown.
	top, total int
}

// draw puts the box around lines, which must have the width of its inside.
func (f frame) draw(t *theme, lines []string) []string {
	border, inner, edge := lipgloss.RoundedBorder(), f.inside(), rule.text()
	title := cmp.Or(f.titleColor, muted).text()
	if f.focused {
		edge, title = accent.text(), cmp.Or(f.titleColor, accent).strong()
		title.reverse = t.colorless
	}
	across := func(left, right string, s style, label string) string {
		l := t.line(f.width-1).add(edge, left)
		if label != "" {
			l.add(s, " "+label+" ")
		}
		return l.add(edge, strings.Repeat(border.Top, l.room())).String() + t.line(1).add(edge, right).String()
	}
	out := []string{across(border.TopLeft, border.TopRight, title, f.title)}
	left, right, thumb := t.line(2).add(edge, border.Left).String(), t.line(2).gap(1).add(edge, border.Right).String(), t.line(2).gap(1).add(title, "┃").String()
	for i, content := range fit(lines, inner.width, inner.height) {
		if onThumb(i, inner.height, f.top, f.total) {
			out = append(out, left+content+thumb)
		} else {
			out = append(out, left+content+right)
		}
	}
	return append(out, across(border.BottomLeft, border.BottomRight, muted.text(), f.caption))[:f.height]
}

// onThumb reports whether a line of a scroll bar stands for something that is on the screen.
func onThumb(line, height, top, total int) bool {
	if total <= height {
		return false
	}
	size := max(height*height/total, 1)
	start := (top*(height-size) + (total-height)/2) / (total - height)
	return line >= start && line < start+size
}

// scroll is a cursor in a list, of which a window is shown.
type scroll struct{ cursor, top int }

// settle keeps the cursor inside the list and the window over the cursor.
func (s *scroll) settle(total, height int) {
	s.cursor = max(min(s.cursor, total-1), 0)
	s.top = max(min(s.top, s.cursor, total-height), s.cursor-height+1, 0)
}

// centre brings the cursor towards the middle if it is out of sight.
func (s *scroll) centre(height int) {
	if s.cursor < s.top || s.cursor >= s.top+height {
		s.top = max(s.cursor-height/2, 0)
	}
}

// shade returns the background of a line that may be the selected one.
func shade(selected, focused bool) color {
	switch {
	case selected && focused:
		return selection
	case selected:
		return dimSelection
	}
	return normal
}
