package ui

import (
	"commscope/dissect"
	"commscope/internal/output/report"
)

// item is a line of the tree: a field of the message, or a detail of how it was carried.
type item struct {
	node   *dissect.Node
	fact   *report.Detail
	parent *item
	// children are made when they are first needed; a message can have 50,000 fields.
	children []*item
	depth    int
	open     bool
}

func (it *item) folds() bool {
	return it.node != nil && len(it.node.Children) > 0 || it.fact != nil && len(it.fact.Children) > 0
}

func (it *item) below() []*item {
	if it.children == nil && it.node != nil {
		it.children = itemsOf(it, it.node.Children, nil)
	} else if it.children == nil {
		it.children = itemsOf(it, nil, it.fact.Children)
	}
	return it.children
}

func itemsOf(parent *item, nodes []*dissect.Node, facts []report.Detail) []*item {
	all, items := make([]item, len(facts)+len(nodes)), make([]*item, len(facts)+len(nodes))
	for i := range all {
		items[i] = &all[i]
		if i < len(facts) {
			all[i].fact = &facts[i]
		} else {
			all[i].node = nodes[i-len(facts)]
		}
		if parent != nil {
			all[i].parent, all[i].depth = parent, parent.depth+1
		}
	}
	return items
}

func (it *item) isCommunity() bool {
	return it.node != nil && it.node.Field.Kind() == dissect.KindCommunity
}

func (it *item) reveal() (changed bool) {
	for up := it.parent; up != nil; up = up.parent {
		changed = changed || !up.open
		up.open = true
	}
	return changed
}

func (it *item) label() string {
	if it.node == nil {
		return it.fact.Label
	}
	return it.node.Label()
}
