package ui

import (
	"cmp"
	"strconv"
	"strings"

	"commscope/internal/base/finding"
	"commscope/internal/base/text"
	"commscope/internal/output/report"
	"commscope/internal/store"
)

// findingsPage lists the findings in groups, the worst first.
type findingsPage struct {
	table
	groups []store.Group
	// counts are those that groups was fetched for.
	counts [finding.Error + 1]int
}

func (p *findingsPage) current(m *inspector) []store.Group {
	if p.counts != m.view.Counts {
		p.groups, p.counts = m.config.Store.Groups(), m.view.Counts
	}
	return p.groups
}

func groupSubject(g store.Group) string { return cmp.Or(g.Subject, g.First.Text) }

func (p *findingsPage) draw(m *inspector, a area) []string {
	groups := p.current(m)
	if len(groups) == 0 {
		return m.notice(a, "✔ Nothing is malformed or leaking in "+text.Count(m.view.Status.Messages, "message")+".")
	}
	upper, lower := a.split(min(max(a.height/3, 4), 9))
	code, count := 0, len("Count")
	sender, first := len("Sender"), len("First")
	for _, g := range groups[min(p.top, len(groups)):min(p.top+2*upper.height, len(groups))] {
		count, code = max(count, len(text.Number(g.Count))), max(code, len(g.First.Code.String()))
		first = max(first, len(strconv.Itoa(g.First.N)))
		if g.Sender.IsValid() {
			sender = max(sender, min(len(g.Sender.String()), a.width/4))
		}
	}
	h := accent.strong()
	heading := m.theme.line(a.width).gap(3).cell(h, "Finding", code).figure(h, "Count", count).figure(h, "First", first).cell(h, "Sender", sender).add(h, "About")
	lines := p.lines(m, upper, len(groups), heading, func(out *line, i int) {
		g := groups[i]
		var number, from string
		if g.First.N != 0 {
			number = strconv.Itoa(g.First.N)
		}
		if g.Sender.IsValid() {
			from = endOf(g.Sender.String(), sender)
		}
		mark := colorOf(g.First.Severity)
		out.gap(1).add(mark.strong(), symbolOf(g.First.Severity)).gap(1).cell(mark.text(), g.First.Code.String(), code)
		out.figure(style{}, text.Number(g.Count), count).figure(muted.text(), number, first).cell(style{}, from, sender).text(groupSubject(g))
	})
	f, width := groups[p.cursor].First, lower.inside().width
	box := frame{area: lower, title: symbolOf(f.Severity) + " " + f.Code.String(), titleColor: colorOf(f.Severity), caption: strings.TrimSuffix(report.Grounds(f), ".")}
	text := append(m.theme.paragraph(style{}, findingText(f), width), m.theme.paragraph(muted.text(), f.Code.When(), width)...)
	return append(lines, box.draw(m.theme, text)...)
}

func (p *findingsPage) enter(m *inspector) {
	if groups := p.current(m); p.cursor < len(groups) {
		m.messages.list.following = false
		m.useFilter(groups[p.cursor].Filter)
	}
}

func (p *findingsPage) click(m *inspector, x, y int) {
	if p.pick(x, y) {
		p.enter(m)
	}
}
