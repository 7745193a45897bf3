package policy

import (
	"cmp"
	"slices"
	"strings"
)

// A pattern takes the place of its values once they would need more lines than this.
const (
	mostOfOwner = 4
	// What a router changes says more than what it keeps.
	mostKeptOfKind    = 8
	mostChangedOfKind = 24
	// mostSingledOut bounds the exceptions and findings that get lines beside a pattern's.
	mostSingledOut = 12
)

var counted = [...]Change{Added, Removed, Kept, Sent}

// folder makes the lines of a pair.
type folder struct {
	*counts
	filter   string
	children map[int32][]int32
	shown    []place
}

// Fold returns the lines of a pair from an Outline, with many values folded into their patterns.
func (p *Pair) Fold() []Line {
	if p.counts == nil {
		return p.Lines
	}
	f := newFolder(p)
	for _, change := range counted {
		for _, top := range f.with(noNode, change) {
			f.show(place{top, change})
		}
	}
	f.showLacking()
	return f.arrange()
}

// Values returns the lines of a pair from an Outline unfolded: one for each value and
// change. There are patterns only for the values that there was no room to count.
func (p *Pair) Values() []Line {
	f := newFolder(p)
	for _, change := range counted {
		for at := range f.nodes {
			n := &f.nodes[at]
			if f.has(place{int32(at), change}) && (n.level == oneValue || n.partial) {
				f.shown = append(f.shown, place{int32(at), change})
			}
		}
	}
	f.showLacking()
	slices.SortFunc(f.shown, f.compare)
	lines := make([]Line, len(f.shown))
	for i, p := range f.shown {
		lines[i] = f.line(p)
	}
	return lines
}

func newFolder(p *Pair) *folder {
	f := &folder{counts: p.counts, filter: p.Filter, children: map[int32][]int32{}}
	for at := range f.nodes {
		parent := f.nodes[at].parent
		f.children[parent] = append(f.children[parent], int32(at))
	}
	return f
}

// routesAt returns how many routes had a change.
func (f *folder) routesAt(p place) int {
	n := &f.nodes[p.node]
	if p.change == Lacking {
		return f.routes - int(n.routes[Added]) - int(n.routes[Kept])
	}
	return int(n.routes[p.change])
}

// has reports whether there is a true count at a place, other than zero.
func (f *folder) has(p place) bool {
	n := &f.nodes[p.node]
	if n.level == oneValue && n.partial && !f.nodes[n.parent].isRare(p.change) {
		return false
	}
	return f.routesAt(p) > 0
}

// with returns the children of a node that had a change.
func (f *folder) with(parent int32, change Change) (children []int32) {
	for _, child := range f.children[parent] {
		if f.has(place{child, change}) {
			children = append(children, child)
		}
	}
	return children
}

func (f *folder) values(p place) (total int) {
	if f.nodes[p.node].level == oneValue {
		return 1
	}
	for _, child := range f.with(p.node, p.change) {
		total += f.values(place{child, p.change})
	}
	return total
}

// folds reports whether a place is shown as one line.
func (f *folder) folds(p place) bool {
	n := &f.nodes[p.node]
	switch {
	case n.level == oneValue:
		return true
	case n.level == oneOwner:
		values := f.values(p)
		return values > mostOfOwner || n.partial && !f.isRare(p) || values == 0
	case n.partial:
		return true
	}
	lines := 0
	for _, child := range f.with(p.node, p.change) {
		if f.folds(place{child, p.change}) {
			lines++
		} else {
			lines += f.values(place{child, p.change})
		}
	}
	if p.change == Kept {
		return lines > mostKeptOfKind
	}
	return lines > mostChangedOfKind
}

func (f *folder) isRare(p place) bool { return f.nodes[p.node].isRare(p.change) }

// departsFrom returns the narrowest node at or above a place in which its change is rare, or noNode.
func (f *folder) departsFrom(p place) int32 {
	if p.change == Lacking {
		return p.node
	}
	for at := p.node; at != noNode; at = f.nodes[at].parent {
		n := &f.nodes[at]
		if n.isRare(p.change) && (n.level != oneValue || !n.partial) {
			return at
		}
	}
	return noNode
}

func (f *folder) show(p place) {
	if !f.folds(p) {
		for _, child := range f.with(p.node, p.change) {
			f.show(place{child, p.change})
		}
		return
	}
	f.shown = append(f.shown, p)
	notable := f.appendNotable(nil, p, f.departsFrom(p) == noNode)
	slices.SortFunc(notable, func(a, b place) int {
		return cmp.Or(cmp.Compare(f.marksAt(b).Worst, f.marksAt(a).Worst), cmp.Compare(f.routesAt(a), f.routesAt(b)), f.compare(a, b))
	})
	for _, single := range notable[:min(len(notable), mostSingledOut)] {
		f.show(single)
	}
}

// appendNotable appends what must not vanish in a pattern: findings, well-known values and, if asked for, exceptions.
func (f *folder) appendNotable(dst []place, pattern place, exceptions bool) []place {
	for _, child := range f.with(pattern.node, pattern.change) {
		p := place{child, pattern.change}
		n := &f.nodes[child]
		switch {
		case exceptions && f.isRare(p):
			dst = append(dst, p)
		case n.level != oneValue:
			dst = f.appendNotable(dst, p, exceptions)
		case f.marked[p] != nil || n.community().Request() != "":
			dst = append(dst, p)
		}
	}
	return dst
}

// showLacking adds the values that the router added to nearly every route, for the routes that went without.
func (f *folder) showLacking() {
	shown := 0
	for at := range f.nodes {
		n := &f.nodes[at]
		p := place{int32(at), Lacking}
		lacking := int64(f.routesAt(p))
		isRare := lacking > 0 && lacking*rarity <= int64(n.routes[Added])
		if isRare && n.level == oneValue && !n.partial && shown < mostSingledOut {
			f.shown = append(f.shown, p)
			shown++
		}
	}
}

func (f *folder) marksAt(p place) (marks Marks) {
	if found := f.marked[p]; found != nil {
		marks.add(*found)
	}
	return marks
}

// compare orders by change, then the most routes first, then by value.
func (f *folder) compare(a, b place) int {
	x, y := &f.nodes[a.node], &f.nodes[b.node]
	if first := cmp.Or(cmp.Compare(a.change, b.change), cmp.Compare(f.routesAt(b), f.routesAt(a))); first != 0 {
		return first
	}
	return cmp.Or(cmp.Compare(x.kind, y.kind), cmp.Compare(y.level, x.level), cmp.Compare(len(x.name), len(y.name)), strings.Compare(x.name, y.name))
}

func (f *folder) covers(wide, narrow int32) bool {
	for narrow != noNode && narrow != wide {
		narrow = f.nodes[narrow].parent
	}
	return narrow == wide
}

// arrange orders the lines, and puts each exception after the line that it departs from.
func (f *folder) arrange() []Line {
	slices.SortFunc(f.shown, f.compare)
	var plain, exceptions []place
	for _, p := range f.shown {
		if f.departsFrom(p) == noNode {
			plain = append(plain, p)
		} else {
			exceptions = append(exceptions, p)
		}
	}
	after := map[place][]place{}
	for _, p := range exceptions {
		if host, found := f.hostOf(p, plain); found {
			after[host] = append(after[host], p)
		} else {
			plain = append(plain, p)
		}
	}
	// Within a change, what has an exception comes first, where a small screen shows it.
	slices.SortStableFunc(plain, func(a, b place) int {
		return cmp.Or(cmp.Compare(a.change, b.change), trueFirst(after[a] != nil, after[b] != nil))
	})
	lines := make([]Line, 0, len(f.shown))
	for _, p := range plain {
		lines = append(lines, f.line(p))
		for _, exception := range after[p] {
			lines = append(lines, f.line(exception))
		}
	}
	return lines
}

func (f *folder) hostOf(exception place, plain []place) (host place, found bool) {
	among := f.departsFrom(exception)
	for _, p := range plain {
		if p.change != exception.change.opposite() {
			continue
		}
		if p.node == exception.node {
			return p, true
		}
		if !found && (f.covers(p.node, exception.node) || f.covers(among, p.node)) {
			host, found = p, true
		}
	}
	return host, found
}

func (f *folder) line(p place) Line {
	n := &f.nodes[p.node]
	l := Line{Change: p.change, Text: n.name, Values: f.values(p), Routes: f.routesAt(p), Of: f.routes, Marks: f.marksAt(p)}
	if n.level == oneValue {
		l.Community = n.community()
		l.Text = l.Community.String()
	}
	if p.change == Kept || p.change == Removed {
		l.Of = int(n.arrived)
	}
	among := f.departsFrom(p)
	l.Exception = among != noNode
	if l.Exception && among != p.node {
		l.Of = int(f.nodes[among].arrived)
		l.Among = f.nodes[among].name
	}
	test := " == " + l.Text
	if l.Text == unknownTypes {
		test = ` matches "^0x"`
	}
	switch p.change {
	case Lacking:
		l.Filter = f.filter + " && community != " + l.Text
	case Sent:
		l.Filter = f.filter + " && community" + test
	case Added, Removed, Kept:
		l.Filter = f.filter + " && " + p.change.String() + test
	}
	return l
}
