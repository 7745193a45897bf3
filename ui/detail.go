package ui

import (
	"slices"
	"sort"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/output/report"
	"commscope/internal/query/filter"
	"commscope/internal/store"
)

// folding says what is unfolded when a message opens.
type folding uint8

const (
	foldedByContent folding = iota
	allFolded
	allUnfolded
)

// detail is the selected message. Its scroll is the tree's.
type detail struct {
	index    int
	row      store.Row
	tree     *dissect.Tree
	findings []store.Finding
	// faults has the worst severity on each byte.
	faults []finding.Severity

	roots, visible []*item
	scroll
	byteAt           int
	bytesTop, whyTop int
	// finding is the one last jumped to, or -1.
	finding int
	// recentre asks the next drawing to show the cursor's surroundings.
	recentre bool
}

func newDetail(m *inspector, index int, row store.Row) *detail {
	d := &detail{index: index, row: row, tree: row.Tree(), faults: make([]finding.Severity, len(row.Data)), finding: -1}
	d.findings = row.Findings(&d.tree.Summary)
	for _, f := range d.findings {
		for i := f.Offset; i < min(f.Offset+f.Length, len(d.faults)); i++ {
			d.faults[i] = max(d.faults[i], f.Severity)
		}
	}
	var nodes []*dissect.Node
	for _, root := range d.tree.Roots {
		if root.Field.Names()[0] == "bgp.update.path_attributes" {
			nodes = append(nodes, root.Children...) // a level less leaves more width for the values
		} else {
			nodes = append(nodes, root)
		}
	}
	facts := report.Transport(&row)
	if facts == nil {
		facts = []report.Detail{{Label: "About the capture", Help: "This row is not a message."}}
	}
	d.roots = itemsOf(nil, nodes, facts)
	d.fold(m.messages.folds, m.messages.layout(m).panes[treePane].inside().height)
	d.selectSought(m.messages.list.filter)
	return d
}

// selectSought moves to the first community that the filter names, unless the cursor is in one already.
func (d *detail) selectSought(f *filter.Filter) {
	if n := communityAround(d.selected().node); n == nil || !f.Seeks(n.Community()) {
		d.selectCommunity(f.Seeks)
	}
}

// selectCommunity moves to the first community that is wanted, if there is one.
func (d *detail) selectCommunity(wanted func(dissect.Community) bool) {
	for c := range d.tree.Communities() {
		if wanted(c) {
			d.selectPlace(place{offset: c.Offset, length: len(c.Bytes)})
			return
		}
	}
}

// fold sets what is unfolded, and puts the cursor on what matters most.
func (d *detail) fold(how folding, height int) {
	const mostFaultsOpened = 32
	var set func(items []*item)
	set = func(items []*item) {
		for _, it := range items {
			it.open = how == allUnfolded && it.folds()
			if it.open {
				it.below()
			}
			set(it.children)
		}
	}
	set(d.roots)
	first := d.roots[0]
	if how == foldedByContent {
		first = d.unfoldContent(height)
		for _, f := range d.findings[:min(len(d.findings), mostFaultsOpened)] {
			d.itemOf(f).reveal()
		}
	}
	if len(d.findings) > 0 && how != allFolded && !isAboutWhole(d.findings[0]) {
		first = d.itemOf(d.findings[0])
	}
	d.top, d.visible = 0, nil
	d.selectItem(first)
	d.recentre = true
}

// unfoldContent unfolds the communities, or what stands in their place, and returns the first.
func (d *detail) unfoldContent(height int) *item {
	var values []*item
	for _, list := range d.tree.Lists {
		if first := d.itemAt(int(list.Offset), 1, (*item).isCommunity); first.parent != nil && !first.parent.open {
			first.reveal()
			values = append(values, first.parent.children...)
		}
	}
	values = slices.DeleteFunc(values, func(it *item) bool { return !it.isCommunity() })
	if len(values) == 0 {
		last := d.roots[len(d.roots)-1]
		for _, it := range d.roots {
			// An OPEN's capabilities and a NOTIFICATION's data are what it is read for.
			it.open = it.folds() && it.node != nil && it.node.Offset > 0 && d.tree.Type != dissect.TypeUpdate
		}
		return last
	}
	lines := len(values) + 4*len(d.tree.Lists)
	for _, it := range values[:min(len(values), height)] {
		lines += len(it.node.Children)
	}
	for _, it := range values {
		it.open = lines <= height
	}
	return values[0]
}

// itemAt returns the innermost item that has a range of bytes, or the first on the way there that is enough.
func (d *detail) itemAt(offset, length int, enough func(*item) bool) *item {
	found := d.roots[0]
	for items := d.roots; len(items) > 0; items = found.below() {
		i := sort.Search(len(items), func(i int) bool { n := items[i].node; return n != nil && n.Offset+n.Length > offset })
		if i == len(items) || offset+length > items[i].node.Offset+items[i].node.Length || offset < items[i].node.Offset {
			break
		}
		// A number's bits are reached in the tree; its byte stands for the whole number.
		if n := items[i].node; n.Bits > 0 && found.node != nil && found.node.Length == n.Length {
			break
		}
		found = items[i]
		if enough(found) {
			break
		}
	}
	return found
}

func never(*item) bool { return false }

// itemOf returns the item to show for a finding. For a value that must not cross, that is the bit which says so.
func (d *detail) itemOf(f store.Finding) *item {
	it := d.itemAt(f.Offset, max(f.Length, 1), func(it *item) bool { return it.node.Length == f.Length && it.node.Field.Kind() != dissect.KindGroup })
	if it.node == nil { // no one field has all of its bytes
		it = d.itemAt(f.Offset, 1, func(*item) bool { return true })
	}
	if it.isCommunity() && it.node.Community().Whole() && it.node.Community().Scope() != 0 && finding.Named("leak").Has(f.Code) {
		it.open = true
		for _, child := range it.below() {
			hasBits := len(child.node.Children) > 0 && child.node.Children[0].Bits > 0
			if hasBits && child.node.Offset < it.node.Offset+3 {
				child.open = true
			}
		}
	}
	return it
}

// itemFor returns the item of a node.
func (d *detail) itemFor(n *dissect.Node) *item {
	items := d.roots
	if n.Parent != nil && !slices.ContainsFunc(d.roots, func(it *item) bool { return it.node == n }) {
		items = d.itemFor(n.Parent).below()
	}
	if i := slices.IndexFunc(items, func(it *item) bool { return it.node == n }); i >= 0 {
		return items[i]
	}
	return d.itemAt(n.Offset, 1, func(*item) bool { return true })
}

func (d *detail) flatten() {
	d.visible = d.visible[:0]
	var add func(items []*item)
	add = func(items []*item) {
		for _, it := range items {
			d.visible = append(d.visible, it)
			if it.open {
				add(it.below())
			}
		}
	}
	add(d.roots)
}

func (d *detail) selected() *item { return d.visible[d.cursor] }

func (d *detail) selectItem(it *item) {
	if it.reveal() || d.visible == nil {
		d.flatten()
	}
	d.cursor = slices.Index(d.visible, it)
	d.whyTop, d.finding = 0, -1
	if it.node != nil {
		d.byteAt = max(min(it.node.Offset+int(it.node.FirstBit)/8, len(d.row.Data)-1), 0)
	}
}

func (d *detail) selectByte(offset int) {
	if len(d.row.Data) > 0 {
		offset = max(min(offset, len(d.row.Data)-1), 0)
		d.selectItem(d.itemAt(offset, 1, never))
		d.byteAt = offset
	}
}

func (d *detail) selectFinding(i int) {
	if !isAboutWhole(d.findings[i]) {
		it := d.itemOf(d.findings[i])
		d.visible = nil
		d.selectItem(it)
	}
	d.whyTop = 0
	d.finding, d.recentre = i, true
}

func (d *detail) toggle(it *item) {
	it.open = !it.open && it.folds()
	d.flatten()
	d.selectItem(it)
}

func (d *detail) stepSideways(right bool) {
	switch it := d.selected(); {
	case it.folds() && it.open != right:
		d.toggle(it)
	case right && it.open:
		d.selectItem(it.below()[0])
	case !right && it.parent != nil:
		d.selectItem(it.parent)
	}
}

// severityOf returns the worst finding inside a node. A field that is only part of what is at fault has none.
func (d *detail) severityOf(n *dissect.Node) (worst finding.Severity) {
	if n.Leftover() && d.tree.Action() != finding.NoAction {
		return finding.Error
	}
	if isBitsOfNumber(n) || n.Length == 0 || slices.Max(d.faults[n.Offset:n.Offset+n.Length]) == finding.Clean {
		return finding.Clean
	}
	for _, f := range d.findings {
		if f.Offset >= n.Offset && f.Offset+f.Length <= n.Offset+n.Length {
			worst = max(worst, f.Severity)
		}
	}
	return worst
}

// isBitsOfNumber reports whether a node is some bits of a field that has the same bytes.
func isBitsOfNumber(n *dissect.Node) bool {
	return n.Bits > 0 && n.Parent != nil && n.Parent.Length == n.Length
}

// isAboutWhole reports whether a finding names no place in its message, as one on a session or by a rule may.
func isAboutWhole(f store.Finding) bool { return f.Offset == 0 && f.Length == 0 }

// overlaps reports whether a finding is on any byte of a node.
func overlaps(f store.Finding, n *dissect.Node) bool {
	return n != nil && f.Offset < n.Offset+n.Length && n.Offset < f.Offset+f.Length
}

// findingsOn returns the findings that bear on the selection, the one last jumped to first.
func (d *detail) findingsOn() (on []store.Finding) {
	const most = 12
	if d.finding >= 0 {
		on = append(on, d.findings[d.finding])
	}
	n := d.selected().node
	if n != nil && n.Leftover() && n.Parent != nil {
		n = n.Parent
	}
	for i, f := range d.findings {
		bears := isAboutWhole(f) || overlaps(f, n)
		if bears && i != d.finding && len(on) < most {
			on = append(on, f)
		}
	}
	return on
}

// communityAround returns the community that a node is, or is part of.
func communityAround(n *dissect.Node) *dissect.Node {
	for n != nil && n.Field.Kind() != dissect.KindCommunity {
		n = n.Parent
	}
	return n
}

// fieldColor gives each field of a community a colour, the same in every pane.
func fieldColor(n *dissect.Node) color {
	if n.Parent == nil || communityAround(n.Parent) == nil || n.Field.Kind() == dissect.KindGroup {
		return normal
	}
	if isBitsOfNumber(n) {
		n = n.Parent
	}
	turn := 0
	for ; n.Field.Kind() != dissect.KindCommunity; n = n.Parent {
		siblings := n.Parent.Children
		turn += sort.Search(len(siblings), func(i int) bool { return siblings[i].Offset >= n.Offset })
	}
	return turnColor(turn)
}
