package ui

// layout is where the parts of the messages page are. A part without room has no height.
type layout struct {
	lesson, filter area
	panes          [paneCount]area
}

// The widths of the bytes pane, for 8 and for 16 bytes a line, each without and with text.
const (
	bytesNarrow = 34
	bytesMedium = 44
	bytesBroad  = 60
	bytesWide   = 77
)

// sideWidth returns the widest bytes pane that leaves the tree room for its values.
func sideWidth(screen int) int {
	const roomForTree = 60
	switch {
	case screen >= bytesWide+roomForTree:
		return bytesWide
	case screen >= bytesBroad+roomForTree:
		return bytesBroad
	case screen >= 100:
		return bytesMedium
	}
	return bytesNarrow
}

// bytesHeight divides a column between the bytes and the explanation. The border between
// them stays put for ordinary messages, and gives way to a long one.
func (p *messagesPage) bytesHeight(column area) int {
	const usualBytes, roomForWhy = 128, 11
	size := usualBytes
	if p.detail != nil {
		size = max(size, len(p.detail.row.Data))
	}
	perLine := bytesPerLine(column)
	needed := (size+perLine-1)/perLine + 2
	return min(needed, max(column.height-roomForWhy, column.height*2/5))
}

func (p *messagesPage) layout(m *inspector) (l layout) {
	rest := m.body()
	take := func(height int) area {
		part := area{0, rest.y, rest.width, max(min(height, rest.height), 0)}
		rest.y, rest.height = rest.y+part.height, rest.height-part.height
		return part
	}
	if m.class != nil {
		l.lesson = take(min(m.class.height(m), rest.height/2))
	}
	if m.needsFilterBar() {
		l.filter = take(1)
	}
	if p.zoomed {
		l.panes[p.focus] = rest
		return l
	}
	listHeight := max(rest.height*3/10, 3)
	if m.class != nil {
		listHeight = min(listHeight, max(rest.height/3-3, 2), p.list.count(m)+1)
	}
	l.panes[listPane] = take(listHeight)

	if d := p.detail; d != nil && d.row.Context == nil { // a notice has only its words
		l.panes[whyPane] = rest
		return l
	}
	side := sideWidth(m.width)
	if side > bytesNarrow && rest.height >= 18 {
		bytesHeight := p.bytesHeight(area{width: side, height: rest.height})
		l.panes[treePane] = area{0, rest.y, m.width - side, rest.height}
		l.panes[bytesPane] = area{m.width - side, rest.y, side, bytesHeight}
		l.panes[whyPane] = area{m.width - side, rest.y + bytesHeight, side, rest.height - bytesHeight}
		return l
	}
	whyHeight := min(max(rest.height/3, 5), 8)
	if rest.height < 11 {
		whyHeight = 4 * (rest.height / 9)
	}
	middle := take(rest.height - whyHeight)
	l.panes[whyPane] = rest
	switch {
	case m.width >= 2*bytesNarrow:
		l.panes[treePane] = area{0, middle.y, m.width - side, middle.height}
		l.panes[bytesPane] = area{m.width - side, middle.y, side, middle.height}
	case p.focus == bytesPane:
		l.panes[bytesPane] = middle
	default:
		l.panes[treePane] = middle
	}
	return l
}
