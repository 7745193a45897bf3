package ui

import (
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
	groups    []store.Group
	headlines []headline
	// counts are those that groups was fetched for.
	counts [finding.Error + 1]int
}

func (p *findingsPage) current(m *inspector) []store.Group {
	if p.counts != m.view.Counts {
		p.groups, p.counts = m.config.Store.Groups(), m.view.Counts
		p.headlines = headlinesOf(p.groups)
	}
	return p.groups
}

func groupSubject(g store.Group) string {
	if g.Subject == "" || g.Subject == g.First.Name() {
		return g.First.Text
	}
	return g.Subject
}

func (p *findingsPage) draw(m *inspector, a area) []string {
	groups := p.current(m)
	if len(groups) == 0 {
		return m.notice(a, "✔ Nothing is malformed or leaking in "+text.Count(m.view.Status.Messages, "message")+".")
	}
	p.cursor = min(p.cursor, len(groups)-1)
	f := groups[p.cursor].First
	words := m.explainFinding(f, a.inside().width)
	// The box keeps its size for most findings, so that the list does not jump.
	upper, lower := a.split(min(max(len(words)+2, a.height/3), a.height*3/5))
	if len(groups) < upper.height {
		upper, lower = a.split(a.height - len(groups) - 1)
	}
	if len(words) < lower.inside().height {
		words = fit(words, lower.inside().width, len(words)+1)
		words = append(words, m.theme.paragraph(muted.text(), strings.ReplaceAll(f.Code.When(), "`", ""), lower.inside().width)...)
	}
	box := frame{area: lower, title: symbolOf(f.Severity) + " " + f.Name(), titleColor: colorOf(f.Severity), caption: strings.TrimSuffix(report.Grounds(f), ".")}
	return append(p.drawGroups(m, upper), box.draw(m.theme, words)...)
}

// explainFinding says what happened and what to do about it.
func (m *inspector) explainFinding(f store.Finding, width int) []string {
	return append(m.theme.paragraph(style{}, findingText(f), width), m.nextStep(f.Code, width)...)
}

func senderOf(m *inspector, g *store.Group) string {
	switch {
	case !g.Sender.IsValid() || g.Sender.IsUnspecified():
		return ""
	case m.width < compactWidth:
		return m.names.of(g.Sender.String())
	}
	return g.Sender.String()
}

func (p *findingsPage) drawGroups(m *inspector, a area) []string {
	p.settle(len(p.groups), a.height-1)
	shown := p.groups[p.top:min(p.top+a.height, len(p.groups))]
	for i := range shown {
		m.names.meet(shown[i].Sender.String())
	}
	code, count := 0, len("Count")
	sender, first := len("Sender"), len("First")
	for i := range shown {
		g := &shown[i]
		code = max(code, min(widthOf(g.First.Name()), a.width/2))
		count = max(count, len(text.Number(g.Count)))
		first = max(first, len(strconv.Itoa(g.First.N)))
		sender = max(sender, min(widthOf(senderOf(m, g)), a.width/4))
	}
	h := accent.strong()
	heading := m.listLine(a.width).gap(listIndent).cell(h, "Finding", code).figure(h, "Count", count).figure(h, "First", first).cell(h, "Sender", sender).add(h, "About")
	return p.lines(m, a, len(p.groups), heading, func(out *line, i int) {
		g, number := &p.groups[i], ""
		if g.First.N != 0 {
			number = strconv.Itoa(g.First.N)
		}
		mark := colorOf(g.First.Severity)
		out.gap(1).add(mark.strong(), symbolOf(g.First.Severity)).gap(1).cell(mark.text(), g.First.Name(), code)
		out.figure(style{}, text.Number(g.Count), count).figure(muted.text(), number, first)
		out.cell(style{}, endOf(senderOf(m, g), sender), sender).text(groupSubject(*g))
	})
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
