package ui

import (
	"fmt"
	"strings"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/output/report"
)

func (p *messagesPage) drawTree(m *inspector, a area) []string {
	f, d := frame{area: a, title: "Fields", focused: p.focus == treePane}, p.detail
	if d == nil {
		return f.draw(m.theme, nil)
	}
	if report.IsBuilt(&d.row) {
		f.title = "Fields, built around a table entry"
	}
	if p.edit != nil {
		f.title, f.titleColor = "Fields of the copy", warningColor
	}
	inner := a.inside()
	if d.recentre {
		d.frameCursor(inner.height)
	}
	d.settle(len(d.visible), inner.height)
	f.top, f.total = d.top, len(d.visible)
	var lines []string
	widths := map[*item]itemColumns{}
	for i, it := range d.visible[d.top:min(d.top+inner.height, len(d.visible))] {
		c, known := widths[it.parent]
		if !known {
			c = d.columnsBelow(it.parent, inner.width)
			widths[it.parent] = c
		}
		out := m.theme.line(inner.width).on(shade(d.top+i == d.cursor, f.focused))
		d.drawItem(m, out, it, c)
		lines = append(lines, out.String())
	}
	return f.draw(m.theme, lines)
}

// frameCursor scrolls so that as much as possible of what the cursor is in can be seen.
func (d *detail) frameCursor(height int) {
	end := d.cursor + 1
	for end < len(d.visible) && d.visible[end].depth > d.selected().depth {
		end++
	}
	start := d.cursor
	for d.visible[start].depth > 0 {
		start--
	}
	d.recentre = false
	if start < d.top || end > d.top+height {
		d.top = min(max(start, end-height), d.cursor)
	}
}

// itemColumns has the widths that line up the items under one parent. Without raw, bytes are not shown.
type itemColumns struct{ raw, label int }

// mostRawBytes is how many of a field's bytes are shown beside it.
const mostRawBytes = 4

func (d *detail) columnsBelow(parent *item, width int) (c itemColumns) {
	const sample, widestLabel, roomForRaw = 40, 22, 56
	siblings := d.roots
	if parent != nil {
		siblings = parent.children
	}
	inCommunity := parent != nil && communityAround(parent.node) != nil
	for _, it := range siblings[:min(len(siblings), sample)] {
		if label := len(it.label()); label <= min(widestLabel, width/3) && (width >= roomForRaw || it.node == nil || it.node.Bits == 0) {
			c.label = max(c.label, label)
		}
		if it.node != nil && (it.node.Bits > 0 && it.node.Length == 1 || inCommunity && width >= roomForRaw) {
			c.raw = max(c.raw, widthOf(rawText(it.node)))
		}
	}
	return c
}

func rawText(n *dissect.Node) string {
	switch {
	case n.Bits > 0 && n.Length <= 2:
		return report.BitPattern(n)
	case n.Field.Kind() == dissect.KindGroup:
		return ""
	case n.Length > mostRawBytes:
		return fmt.Sprintf("% x …", n.Bytes()[:mostRawBytes-1])
	}
	return fmt.Sprintf("% x", n.Bytes())
}

func (d *detail) drawItem(m *inspector, out *line, it *item, c itemColumns) {
	fold := "  "
	if it.open {
		fold = "▾ "
	} else if it.folds() {
		fold = "▸ "
	}
	out.gap(2*it.depth).add(muted.text(), fold)
	n := it.node
	if n == nil {
		out.cell(muted.text(), it.fact.Label, max(c.label, len(it.fact.Label))).add(muted.text(), it.fact.Value)
		return
	}
	name := n.Label()
	label, value := fieldColor(n).text(), style{}
	if c.raw > 0 && n.Field.Kind() != dissect.KindGroup {
		out.cell(label, rawText(n), c.raw)
	}
	if it.isCommunity() {
		label, value = muted.text(), normal.strong()
	}
	if severity := d.severityOf(n); severity != finding.Clean {
		out.add(colorOf(severity).strong(), symbolOf(severity)+" ")
		label = colorOf(severity).strong()
		c.label -= 2
		if !it.open || it.isCommunity() {
			value = label
		}
	}
	if !it.isCommunity() {
		out.cell(label, name, max(c.label, len(name))).add(value, n.Text())
		return
	}
	// The value comes first, since it is what a narrow pane must not cut off.
	out.add(value, n.Text()).gap(2)
	if gloss := report.Gloss(n, m.config.Meanings); gloss != "" && !strings.HasSuffix(name, " Community") {
		out.add(label, name+", ").add(good.text(), gloss)
	} else if gloss != "" {
		out.add(good.text(), gloss)
	} else {
		out.add(label, name)
	}
}

func (d *detail) clickTree(x, y int) {
	if d.top+y >= len(d.visible) {
		return
	}
	it := d.visible[d.top+y]
	if x/2 == it.depth || it == d.selected() {
		d.toggle(it)
	} else {
		d.selectItem(it)
	}
}
