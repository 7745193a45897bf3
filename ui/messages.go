package ui

import (
	"slices"
)

// pane is a part of the messages page.
type pane uint8

const (
	listPane pane = iota
	treePane
	bytesPane
	whyPane
	paneCount
)

// messagesPage is the list, and the selected message's fields, bytes and explanation.
type messagesPage struct {
	list     list
	detail   *detail // nil while the list is empty
	edit     *edit
	focus    pane
	zoomed   bool
	folds    folding
	clock    clock
	measures measures
	// trail has where each jump to a related message started.
	trail []place
	// fresh is set until the user moves; the explanation pane then sums the capture up.
	fresh bool
}

func (p *messagesPage) draw(m *inspector, _ area) (lines []string) {
	l := p.layout(m)
	if l.lesson.height > 0 {
		lines = m.class.draw(m, l.lesson)
	}
	if l.filter.height > 0 {
		lines = append(lines, m.filterBar())
	}
	var drawn [paneCount][]string
	for i, draw := range [...]func(*inspector, area) []string{p.drawList, p.drawTree, p.drawBytes, p.drawWhy} {
		if l.panes[i].height > 0 {
			drawn[i] = draw(m, l.panes[i])
		}
	}
	if l.panes[whyPane].x > 0 {
		drawn[bytesPane], drawn[whyPane] = append(drawn[bytesPane], drawn[whyPane]...), nil
	}
	if l.panes[bytesPane].x > 0 {
		drawn[treePane], drawn[bytesPane] = beside(drawn[treePane], drawn[bytesPane]), nil
	}
	return append(lines, slices.Concat(drawn[:]...)...)
}

// catchUp follows the list's selection with the other panes.
func (p *messagesPage) catchUp(m *inspector) {
	p.list.catchUp(m)
	if p.edit != nil {
		return
	}
	switch index, some := p.list.selected(m); {
	case !some:
		p.detail = nil
	case p.detail == nil || p.detail.index != index:
		p.detail = newDetail(m, index, m.view.Row(index))
	}
}

// resized opens a message that the user has not touched afresh, since what is unfolded depends on the room.
func (p *messagesPage) resized(m *inspector) {
	if p.fresh {
		p.detail = nil
		p.catchUp(m)
	}
	if m.class != nil && p.edit == nil {
		m.class.show(m)
	}
}

func (p *messagesPage) cycleFocus(next bool) {
	step := pane(1)
	if !next {
		step = paneCount - 1
	}
	p.fresh = false
	p.focus = (p.focus + step) % paneCount
	if p.edit != nil && p.focus == listPane {
		p.focus = (p.focus + step) % paneCount
	}
}

func (p *messagesPage) move(m *inspector, lines int) { p.movePane(m, p.focus, lines) }

func (p *messagesPage) movePane(m *inspector, which pane, lines int) {
	p.fresh = false
	switch d := p.detail; {
	case which == listPane && p.edit == nil:
		p.list.move(m, lines)
	case d == nil:
	case which == treePane:
		d.selectItem(d.visible[max(min(d.cursor+lines, len(d.visible)-1), 0)])
	case which == bytesPane:
		lines = max(min(lines, len(d.row.Data)), -len(d.row.Data)) // so that the product fits 32 bits
		d.selectByte(d.byteAt + lines*bytesPerLine(p.layout(m).panes[bytesPane]))
	case which == whyPane:
		d.whyTop = max(d.whyTop+lines, 0)
	}
	p.moved(which)
}

// moved notes that the user is looking at this message, so that the list must stay on it.
func (p *messagesPage) moved(which pane) {
	if which != listPane {
		p.list.following = false
	}
	if p.edit != nil {
		p.edit.arrive(p.detail)
	}
}

func (p *messagesPage) sideways(right bool) {
	p.fresh = false
	switch d := p.detail; {
	case d == nil:
	case p.focus == listPane && right:
		p.focus = treePane
	case p.focus == treePane:
		d.stepSideways(right)
	case p.focus == bytesPane && right:
		d.selectByte(d.byteAt + 1)
	case p.focus == bytesPane:
		d.selectByte(d.byteAt - 1)
	}
	p.moved(p.focus)
}

func (p *messagesPage) enter(*inspector) {
	p.fresh = false
	switch {
	case p.detail == nil:
	case p.focus == treePane:
		p.detail.toggle(p.detail.selected())
	default:
		p.focus = treePane
	}
	p.moved(p.focus)
}

func (p *messagesPage) paneAt(m *inspector, x, y int) pane {
	for which, a := range p.layout(m).panes {
		if a.has(x, y) {
			return pane(which)
		}
	}
	return p.focus
}

func (p *messagesPage) click(m *inspector, x, y int) {
	l, which := p.layout(m), p.paneAt(m, x, y)
	if l.filter.has(x, y) {
		m.askFilter()
	}
	a := l.panes[which]
	if !a.has(x, y) || which == listPane && p.edit != nil {
		return
	}
	p.focus, p.fresh = which, false
	switch d, inner := p.detail, a.inside(); {
	case which == listPane && y > a.y:
		p.list.move(m, p.list.top+y-a.y-1-p.list.cursor)
	case d == nil || !inner.has(x, y):
	case which == treePane:
		d.clickTree(x-inner.x, y-inner.y)
	case which == bytesPane:
		d.clickBytes(bytesPerLine(a), x-inner.x, y-inner.y)
	}
	p.moved(which)
}

func (p *messagesPage) foldAll(m *inspector, open bool) {
	want := allFolded
	if open {
		want = allUnfolded
	}
	if p.folds == want {
		want = foldedByContent
	}
	p.folds, p.fresh = want, false
	if p.detail != nil {
		p.detail.fold(want, p.layout(m).panes[treePane].inside().height)
	}
}
