package ui

import (
	"cmp"
	"strings"

	"github.com/charmbracelet/lipgloss"
)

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
	border, inner := lipgloss.RoundedBorder(), f.inside()
	edge := rule.text()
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
	left := t.line(2).add(edge, border.Left).String()
	right := t.line(2).gap(1).add(edge, border.Right).String()
	thumb := t.line(2).gap(1).add(title, "┃").String()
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

// follow is settle, but puts a cursor that has jumped in the middle.
func (s *scroll) follow(total, height int) {
	if s.cursor < s.top-1 || s.cursor > s.top+height {
		s.centre(height)
	}
	s.settle(total, height)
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

// split divides an area into an upper part and a lower one of a height.
func (a area) split(lower int) (area, area) {
	return area{a.x, a.y, a.width, a.height - lower}, area{a.x, a.y + a.height - lower, a.width, lower}
}
