package ui

import (
	"fmt"
	"strings"

	"commscope/internal/base/finding"
	"commscope/internal/base/text"
)

var tabNames = []string{"Messages", "Findings", "Sessions", "Communities"}

func (m *inspector) tabs() []page {
	return []page{&m.messages, &m.findings, &m.sessions, &m.communities}
}

// tabLabels names only the current tab where the others' names do not fit.
func (m *inspector) tabLabels() (labels []string, width int) {
	const roomForAll = 104
	for i, tab := range m.tabs() {
		label := fmt.Sprintf(" %d ", i+1)
		if m.width >= roomForAll || tab == m.tab && m.width >= 60 {
			label += tabNames[i] + " "
		}
		labels, width = append(labels, label), width+len(label)
	}
	return labels, width
}

func (m *inspector) header() string {
	labels, tabsWidth := m.tabLabels()
	tabsWidth++
	tabs := m.theme.line(tabsWidth).on(bar).add(rule.text(), "│")
	for i, tab := range m.tabs() {
		if tab == m.tab {
			tabs.add(style{bg: selection, bold: true}, labels[i])
		} else {
			tabs.add(muted.text(), labels[i])
		}
	}
	counts := m.theme.line(m.width - tabsWidth).on(bar).gap(2).text(text.Count(m.view.Status.Messages, "message"))
	for s := finding.Error; s >= finding.Note; s-- {
		if n := m.view.Counts[s]; n > 0 {
			counts.gap(2).add(colorOf(s).strong(), symbolOf(s)+" "+text.Number(n))
		} else if s > finding.Note {
			counts.gap(2).add(muted.text(), symbolOf(s)+" 0")
		}
	}
	name := m.theme.line(m.width - tabsWidth - counts.used - 1).on(bar)
	if name.width >= 24 {
		name.add(accent.strong(), " commscope ")
	}
	name.gap(1).add(normal.strong(), m.config.Title)
	return m.theme.line(m.width).on(bar).join(name).join(counts).right(tabs).String()
}

func (m *inspector) clickHeader(x int) {
	labels, width := m.tabLabels()
	at := m.width - width
	for i, label := range labels {
		if x >= at && x < at+len(label) {
			m.show(m.tabs()[i])
		}
		at += len(label)
	}
}

// readingState shows how the reading goes: progress, liveness, and what was lost.
func (m *inspector) readingState() *line {
	l, status := m.theme.line(m.width), m.view.Status
	if status.Dropped > 0 {
		l.add(warningColor.strong(), "▲ "+text.Number(status.Dropped)+" dropped").gap(2)
	}
	if m.view.Forgotten > 0 || status.ForgottenRoutes > 0 {
		words := fmt.Sprintf("let go: %s, %s", text.Count(m.view.Forgotten, "message"), text.Count(status.ForgottenRoutes, "route"))
		if m.messages.list.filter != nil && m.width < roomyWidth { // the filter needs the room
			words = "let go: " + text.Number(m.view.Forgotten+status.ForgottenRoutes)
		}
		l.add(warningColor.text(), words).gap(2)
	}
	switch {
	case status.Live && status.Done:
		l.add(muted.text(), "capture ended")
	case status.Live && m.messages.list.following:
		l.add(good.strong(), "● live")
	case status.Live:
		l.add(good.text(), "● live").add(muted.text(), ", F follows")
	case !status.Done && status.Size > 0:
		progressBar(l, "loading", int(status.Read*100/status.Size))
	case !status.Done:
		l.add(muted.text(), "loading")
	}
	return l.gap(1)
}

func progressBar(l *line, label string, percent int) {
	const cells = 10
	full := min(max(percent, 0), 100) * cells / 100
	l.add(muted.text(), label+" ").add(accent.text(), strings.Repeat("█", full)).add(rule.text(), strings.Repeat("░", cells-full))
	l.add(muted.text(), fmt.Sprintf(" %2d%%", percent))
}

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
