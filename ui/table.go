package ui

// table is a list under a heading, with a box below that tells of the selected line.
type table struct {
	scroll
	total int
	// rows is where the lines were last drawn.
	rows area
}

func (t *table) move(_ *inspector, lines int) { t.cursor = max(min(t.cursor+lines, t.total-1), 0) }

// pick selects the line that was clicked, and reports whether it was selected already.
func (t *table) pick(x, y int) (again bool) {
	if at := t.top + y - t.rows.y; t.rows.has(x, y) && at < t.total {
		again, t.cursor = at == t.cursor, at
	}
	return again
}

// lines draws the heading and the visible lines into a.
func (t *table) lines(m *inspector, a area, total int, heading *line, draw func(out *line, i int)) []string {
	t.total, t.rows = total, area{a.x, a.y + 1, a.width, a.height - 1}
	t.settle(total, t.rows.height)
	lines := []string{heading.String()}
	for i := t.top; i < min(t.top+t.rows.height, total); i++ {
		out, gutter := m.listLine(a.width-1).on(shade(i == t.cursor, true)), m.theme.line(1)
		draw(out, i)
		if onThumb(i-t.top, t.rows.height, t.top, total) {
			gutter.add(muted.text(), "┃")
		}
		lines = append(lines, out.String()+gutter.String())
	}
	return fit(lines, a.width, a.height)
}
