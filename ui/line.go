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
	s.bg = cmp.Or(s.bg, l.bg)
	if s.bg == selection && s.fg == muted {
		s.fg = normal // grey on that is hard to read
	}
	if sequence := l.theme.sequence(s); sequence != l.current {
		if l.current != "" {
			l.out = append(l.out, ansi.ResetStyle...)
		}
		l.out = append(l.out, sequence...)
		l.current = sequence
	}
	l.out = append(l.out, words...)
	l.used += widthOf(words)
	return l
}

// overflow turns the last cell of a full line into an ellipsis, so that it does not look complete.
func (l *line) overflow(text string) *line {
	last := len(l.out) - 1
	endsInASCII := last >= 0 && l.out[last] < utf8.RuneSelf
	if !l.cut && endsInASCII && strings.TrimSpace(text) != "" {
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

// optional is cell for a column that is left out if it has no width.
func (l *line) optional(s style, text string, width int) *line {
	if width == 0 {
		return l
	}
	return l.cell(s, text, width)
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
		l.out = append(l.out, l.closing()...)
		l.out = append(l.out, other.out...)
		l.used += other.used
		l.current = other.current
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

// marked returns a paragraph that hangs behind a mark of one cell.
func (t *theme) marked(s style, mark, text string, width int) []string {
	const indent = 2
	lines := t.paragraph(s, text, width-indent)
	margin := fit([]string{t.line(indent).add(s, mark).String()}, indent, len(lines))
	return beside(margin, lines)
}
