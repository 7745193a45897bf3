package ui

import (
	"fmt"
	"strings"

	"commscope/internal/base/finding"
	"commscope/internal/base/text"
)

var tabNames = []string{"Messages", "Findings", "Sessions", "Communities", "Policy"}

func (m *inspector) tabs() []page {
	return []page{&m.messages, &m.findings, &m.sessions, &m.communities, &m.policy}
}

// roomForOneLine is the width at which the title, the counts and the names of the views share a line.
const roomForOneLine = 120

// tabsBelow reports whether the views' names have a line of their own, for want of room beside
// the title. A lesson needs that line more.
func (m *inspector) tabsBelow() bool {
	const leastHeight = 16
	return m.width < roomForOneLine && m.width >= widthOfAll(m.tabLabels(true)) && m.height >= leastHeight && m.class == nil
}

func (m *inspector) headerHeight() int {
	if m.tabsBelow() {
		return 2
	}
	return 1
}

// tabLabels names all tabs, or only the current one.
func (m *inspector) tabLabels(all bool) (labels []string) {
	for i, tab := range m.tabs() {
		label := fmt.Sprintf(" %d ", i+1)
		if all || tab == m.tab && m.width >= 60 {
			label += tabNames[i] + " "
		}
		labels = append(labels, label)
	}
	return labels
}

func widthOfAll(labels []string) int { return len(strings.Join(labels, "")) }

// tabStrip returns the tabs' labels and where they are.
func (m *inspector) tabStrip() ([]string, area) {
	if m.tabsBelow() {
		labels := m.tabLabels(true)
		return labels, area{0, 1, widthOfAll(labels), 1}
	}
	labels := m.tabLabels(m.width >= roomForOneLine || m.class != nil && m.width >= 80)
	return labels, area{m.width - widthOfAll(labels), 0, widthOfAll(labels), 1}
}

func (m *inspector) header() []string {
	labels, strip := m.tabStrip()
	tabs := m.theme.line(m.width).on(bar)
	if !m.tabsBelow() {
		tabs.add(rule.text(), "│")
	}
	for i, tab := range m.tabs() {
		if tab == m.tab {
			tabs.add(style{bg: selection, bold: true}, labels[i])
		} else {
			tabs.add(muted.text(), labels[i])
		}
	}
	if !m.tabsBelow() {
		return []string{m.titleLine(tabs)}
	}
	if m.page() == &m.messages && !m.needsFilterBar() {
		tabs.on(normal).join(m.filterInvitation(m.width - strip.width))
	}
	return []string{m.titleLine(m.readingState(bar)), tabs.String()}
}

// titleLine names the capture and counts what is in it, in the room that the corner leaves.
func (m *inspector) titleLine(corner *line) string {
	const brand, shortestTitle = " commscope ", 6
	counts := m.theme.line(m.width - corner.used).on(bar)
	if m.class == nil || m.width >= roomForOneLine { // a lesson has only a few
		counts.gap(2).text(text.Count(m.view.Status.Messages, "message"))
	}
	for s := finding.Error; s >= finding.Note; s-- {
		if n := m.view.Counts[s]; n > 0 {
			counts.gap(2).add(colorOf(s).strong(), symbolOf(s)+" "+text.Number(n))
		} else if s > finding.Note {
			counts.gap(2).add(muted.text(), symbolOf(s)+" 0")
		}
	}
	name := m.theme.line(m.width - corner.used - counts.used - 1).on(bar)
	if name.width > len(brand)+widthOf(m.config.Title) {
		name.add(accent.strong(), brand)
	}
	if name.room() > min(widthOf(m.config.Title), shortestTitle) {
		name.gap(1).add(normal.strong(), m.config.Title)
	}
	return m.theme.line(m.width).on(bar).join(name).join(counts).right(corner).String()
}

func (m *inspector) clickHeader(x, y int) {
	labels, strip := m.tabStrip()
	if y != strip.y {
		return
	}
	at := strip.x
	for i, label := range labels {
		if x >= at && x < at+len(label) {
			m.show(m.tabs()[i])
		}
		at += len(label)
	}
	if x >= at && m.page() == &m.messages {
		m.askFilter()
	}
}

// readingState shows how the reading goes: progress, liveness, and what was lost.
func (m *inspector) readingState(bg color) *line {
	l, status := m.theme.line(m.width).on(bg), m.view.Status
	if status.Dropped > 0 {
		l.add(warningColor.strong(), "▲ "+text.Number(status.Dropped)+" dropped").gap(2)
	}
	if m.view.Forgotten > 0 || status.ForgottenRoutes > 0 {
		words := "let go: " + text.Count(status.ForgottenRoutes, "route")
		if m.view.Forgotten > 0 {
			words = fmt.Sprintf("let go: %s, %s", text.Count(m.view.Forgotten, "message"), text.Count(status.ForgottenRoutes, "route"))
		}
		if m.width < compactWidth || m.messages.list.filter != nil && m.width < roomyWidth { // the counts or the filter need the room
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
		progressBar(l, "loading", percentOf(status.Read, status.Size))
	case !status.Done:
		l.add(muted.text(), "loading")
	}
	return l.gap(1)
}

func percentOf[N int | int64](part, whole N) int {
	return int(int64(part) * 100 / max(int64(whole), 1))
}

func progressBar(l *line, label string, percent int) {
	const cells = 10
	full := min(max(percent, 0), 100) * cells / 100
	l.add(muted.text(), label+" ").add(accent.text(), strings.Repeat("█", full)).add(rule.text(), strings.Repeat("░", cells-full))
	l.add(muted.text(), fmt.Sprintf(" %2d%%", percent))
}
