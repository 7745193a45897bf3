package diff

import (
	"bytes"
	"cmp"
	"slices"

	"commscope/dissect"
	"commscope/internal/judge/session"
)

// Group is the routes of one link that changed in the same way.
type Group struct {
	Link    Link
	Context *session.Context
	Change  Change
	// Added and Removed are set where the communities changed, unless the group is Mixed.
	Added, Removed []dissect.Community
	// Mixed is set on the group of all the changes that there was no room to tell apart.
	Mixed  bool
	Routes int
	// Examples has the first few routes.
	Examples []string
}

const (
	mostExamples = 3
	// mostGroupBytes bounds the groups; two tables of different days can differ in a million ways.
	mostGroupBytes = 16 << 20
	groupSize      = 400
	valueSize      = 48
)

type groupKey struct {
	change         Change
	mixed          bool
	added, removed uint64
}

// Groups gathers differences by their change. The zero value is ready to use.
type Groups struct {
	all []*Group
	// index has the groups of the link in hand, as Compare reports one link after another.
	index map[groupKey]*Group
	link  Link
	size  int
}

// Add counts a difference.
func (g *Groups) Add(d *Difference) {
	if g.index == nil || g.link != d.Link {
		g.makeRoom()
		g.index = map[groupKey]*Group{}
		g.link = d.Link
	}
	key := groupKey{change: d.Change}
	if d.Change == Communities {
		key.added, key.removed = hashOf(d.Added), hashOf(d.Removed)
	}
	group := g.index[key]
	if group == nil && d.Change == Communities && g.size > mostGroupBytes {
		key = groupKey{mixed: true}
		group = g.index[key]
	}
	if group == nil {
		group = &Group{Link: d.Link, Context: d.Context, Change: d.Change, Mixed: key.mixed}
		if d.Change == Communities && !key.mixed {
			group.Added, group.Removed = clone(d.Added), clone(d.Removed)
		}
		g.index[key] = group
		g.all = append(g.all, group)
		g.size += group.size()
	}
	group.Routes++
	if len(group.Examples) < mostExamples {
		group.Examples = append(group.Examples, string(d.AppendRoute(nil)))
	}
}

func (g *Group) size() int {
	size := groupSize
	for _, value := range slices.Concat(g.Added, g.Removed) {
		size += valueSize + len(value.Bytes)
	}
	return size
}

// makeRoom joins the smallest groups into one for each link, so that a link's many do not crowd out the next link's.
func (g *Groups) makeRoom() {
	if g.size <= mostGroupBytes/2 {
		return
	}
	mixed := map[Link]*Group{}
	sorted := g.Sorted()
	g.all = nil
	g.size = 0
	for _, group := range sorted {
		switch {
		case !group.Mixed && group.Change != Communities:
			g.all = append(g.all, group)
		case !group.Mixed && g.size < mostGroupBytes/4:
			g.all = append(g.all, group)
			g.size += group.size()
		case mixed[group.Link] == nil:
			mixed[group.Link] = &Group{Link: group.Link, Context: group.Context, Mixed: true, Routes: group.Routes, Examples: group.Examples}
			g.all = append(g.all, mixed[group.Link])
		default:
			mixed[group.Link].Routes += group.Routes
		}
	}
}

func clone(values []dissect.Community) []dissect.Community {
	cloned := make([]dissect.Community, len(values))
	for i, value := range values {
		cloned[i] = dissect.Community{Kind: value.Kind, Bytes: bytes.Clone(value.Bytes)}
	}
	return cloned
}

// Sorted returns the groups, the largest first.
func (g *Groups) Sorted() []*Group {
	sorted := slices.Clone(g.all)
	slices.SortStableFunc(sorted, func(a, b *Group) int { return cmp.Compare(b.Routes, a.Routes) })
	return sorted
}
