package ui

// footer is one line, but for news that needs more: that covers the page's foot until the next key.
func (m *inspector) footer() []string {
	const mostLines = 4
	l := m.theme.line(m.width)
	switch status := m.view.Status; {
	case m.prompt != nil:
		return []string{m.prompt.footer(m)}
	case m.news != "":
		lines := m.theme.paragraph(m.newsColor.strong(), m.news, m.width-1)
		lines = lines[:min(len(lines), mostLines)]
		return beside(fit(nil, 1, len(lines)), lines)
	case status.Err != nil:
		return []string{l.gap(1).add(errorColor.strong(), "✖ "+status.Err.Error()).String()}
	}
	return []string{drawHints(l, footerHints(m))}
}

// hint is a key and what it does.
type hint struct{ key, does string }

// drawHints keeps the last two, which lead to all the others, and as many more as fit.
func drawHints(l *line, hints []hint) string {
	size := func(h hint) int { return widthOf(h.key) + widthOf(h.does) + 3 }
	kept, room := max(len(hints)-2, 0), l.room()
	for _, h := range hints[kept:] {
		room -= size(h)
	}
	for i, h := range hints {
		if i < kept {
			if size(h) > room {
				continue
			}
			room -= size(h)
		}
		l.gap(1).add(accent.strong(), h.key).gap(1).add(muted.text(), h.does).gap(1)
	}
	return l.String()
}

// notice draws a short text in place of an empty list.
func (m *inspector) notice(a area, texts ...string) []string {
	lines := fit(nil, a.width, min(1, a.height-2))
	for _, text := range texts {
		for _, part := range m.theme.paragraph(muted.text(), text, a.width-4) {
			lines = append(lines, "  "+part+"  ")
		}
	}
	return fit(lines, a.width, a.height)
}

// warning draws a sentence on what a view lacks, in two lines at most.
func (m *inspector) warning(sentence string, width int) []string {
	lines := m.theme.marked(warningColor.text(), "▲", sentence+".", width-1)
	lines = lines[:min(len(lines), 2)]
	return beside(fit(nil, 1, len(lines)), lines)
}
