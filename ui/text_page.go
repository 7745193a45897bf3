package ui

import (
	"slices"

	"commscope/dissect"
)

// textPage is an overlay that only scrolls.
type textPage struct {
	title string
	lines func(m *inspector, width int) []string
	top   int
}

func (p *textPage) draw(m *inspector, a area) []string {
	lines := p.lines(m, a.inside().width)
	p.top = max(min(p.top, len(lines)-a.inside().height), 0)
	f := frame{area: a, title: p.title, focused: true, top: p.top, total: len(lines)}
	if len(lines)-p.top > a.inside().height {
		f.caption = "↓ for more"
	}
	return f.draw(m.theme, lines[p.top:])
}

func (p *textPage) move(_ *inspector, lines int) { p.top = max(p.top+lines, 0) }
func (p *textPage) enter(m *inspector)           { m.overlay = nil }
func (p *textPage) click(*inspector, int, int)   {}

// openDiagram shows the community around the selection, or else the smallest group around it.
func (m *inspector) openDiagram() {
	d := m.messages.detail
	selected := d.selected().node
	around := communityAround(selected)
	for n := selected; around == nil && n != nil; n = n.Parent {
		if n.Field.Kind() == dissect.KindGroup {
			around = n
		}
	}
	nodes, title := d.tree.Roots, d.tree.Type.String()
	if around != nil {
		nodes, title = []*dissect.Node{around}, around.Label()+"  "+around.Text()
	}
	m.overlay = &textPage{title: title, lines: func(m *inspector, width int) []string {
		const mostExplained = 40
		lines, explained := m.drawDiagram(nodes, selected, width), map[*dissect.Field]bool{}
		for n := range (&dissect.Tree{Roots: nodes}).All() {
			if !explained[n.Field] && len(explained) < mostExplained {
				explained[n.Field] = true
				help, reference := m.helpOn(&item{node: n}, width)
				lines = slices.Concat(lines, fit(nil, width, 1), help, m.theme.paragraph(muted.text(), reference, width))
			}
		}
		return lines
	}}
}
