package ui

import (
	"strings"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/output/report"
	"commscope/internal/store"
	"commscope/internal/teach/diagram"
)

func (p *messagesPage) drawWhy(m *inspector, a area) []string {
	f := frame{area: a, title: "Why", focused: p.focus == whyPane}
	d, inner := p.detail, a.inside()
	if d == nil {
		return f.draw(m.theme, nil)
	}
	if p.fresh && m.hasWorseThan(max(d.row.Severity(), finding.Note)) {
		f.title, f.caption = "Found in this capture", "n goes to each in turn; 2 lists them"
		return f.draw(m.theme, m.overview(inner))
	}
	var lines []string
	findings := d.findingsOn()
	for i, found := range findings {
		if i == 0 {
			f.title, f.titleColor = symbolOf(found.Severity)+" "+found.Name(), colorOf(found.Severity)
			f.caption = strings.TrimSuffix(report.Grounds(found), ".")
		} else {
			lines = append(lines, m.theme.line(inner.width).add(colorOf(found.Severity).strong(), symbolOf(found.Severity)+" "+found.Name()).String())
		}
		lines = append(lines, m.explainFinding(found, inner.width)...)
		if i > 0 || widthOf(f.caption) > inner.width {
			lines = append(lines, m.theme.paragraph(muted.text(), report.Grounds(found), inner.width)...)
		}
		lines = append(lines, fit(nil, inner.width, 1)...)
	}
	help, reference := m.helpOn(d.selected(), inner.width)
	if d.row.Context == nil && len(findings) > 0 {
		help = nil
	}
	// In a finding's value, the field that the user has moved to matters more than the finding, which they have seen.
	if n := d.selected().node; len(findings) > 0 && n != nil && n.Length < findings[0].Length && d.finding < 0 {
		lines = append(append(help, fit(nil, inner.width, 1)...), lines...)
		f.caption = reference
	} else {
		lines = append(lines, help...)
	}
	if len(findings) == 0 {
		f.caption = reference
	}
	if value := communityAround(d.selected().node); value != nil && inner.width >= diagram.Width && inner.height-len(lines) >= 7 {
		lines = append(append(lines, fit(nil, inner.width, 1)...), m.drawDiagram([]*dissect.Node{value}, d.selected().node, inner.width)...)
	}
	d.whyTop = max(min(d.whyTop, len(lines)-inner.height), 0)
	f.top, f.total = d.whyTop, len(lines)
	return f.draw(m.theme, lines[d.whyTop:])
}

// findingText tells the outcome of a malformed message once, with the finding that has its cost.
func findingText(f store.Finding) string {
	if f.Cost == "" {
		return f.Text + "."
	}
	return strings.TrimSpace(f.Text+". "+f.Action.Effect()) + " " + f.Cost
}

// nextStep says what to do about a finding.
func (m *inspector) nextStep(code finding.Code, width int) []string {
	return m.theme.marked(good.text(), "→", strings.ReplaceAll(code.Next(), "`", ""), width)
}

// helpOn says what an item means.
func (m *inspector) helpOn(it *item, width int) (lines []string, reference string) {
	if it.node == nil {
		return m.theme.paragraph(style{}, strings.TrimSuffix(it.fact.Label+": "+it.fact.Value, ": ")+". "+it.fact.Help, width), ""
	}
	help, reference := it.node.Help()
	heading := it.node.Label()
	if value := report.NodeText(it.node, m.config.Meanings); value != "" {
		heading += ": " + value
	}
	const mostHeading = 6
	lines = m.theme.paragraph(fieldColor(it.node).strong(), heading, width)
	if it.node.Field.Kind() == dissect.KindGroup || it.node.Field.Kind() == dissect.KindBytes {
		lines = []string{m.theme.line(width).add(fieldColor(it.node).strong(), heading).String()}
	}
	return append(lines[:min(len(lines), mostHeading)], m.theme.paragraph(style{}, help, width)...), reference
}

func (m *inspector) drawDiagram(nodes []*dissect.Node, selected *dissect.Node, width int) (lines []string) {
	for _, spans := range diagram.Draw(nodes) {
		out := m.theme.line(width)
		for _, span := range spans {
			s := muted.text()
			if n := span.Node; n != nil {
				s = fieldColor(n).text()
				if n == selected || n.Parent == selected && n.Bits > 0 && selected.Length == n.Length {
					s.bg, s.bold = selection, true
				}
			}
			out.add(s, span.Text)
		}
		lines = append(lines, out.String())
	}
	return lines
}
