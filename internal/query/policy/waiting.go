package policy

import "commscope/dissect"

// waiting is the values that have yet to be counted. A full table's nodes fit in no cache, so
// those of many messages are loaded first, in loops whose loads do not wait for one another.
type waiting struct {
	groups []valueGroup
	values []waitingValue
	bytes  []byte
	nodes  []int32
	// fetched keeps the compiler from dropping the loads that only fetch memory.
	fetched uint32
}

// valueGroup is the values to which a router did one thing on some routes.
type valueGroup struct {
	pair          *counts
	change        Change
	routes, stamp uint32
	from, to      int // in the waiting values
}

type waitingValue struct {
	hash     uint64
	kind     dissect.CommunityKind
	from, to int32 // in the waiting bytes
}

// countAll adds some routes to values, now or at a later countWaiting.
func (t *counter) countAll(c *counts, values []dissect.Community, change Change, routes int) {
	if len(values) == 0 {
		return
	}
	w := &t.waiting
	first := len(w.values)
	for i := range values {
		value, from := &values[i], len(w.bytes)
		w.bytes = append(w.bytes, value.Bytes...)
		w.values = append(w.values, waitingValue{hashOf(*value), value.Kind, int32(from), int32(len(w.bytes))})
	}
	w.groups = append(w.groups, valueGroup{c, change, uint32(routes), c.stamp, first, len(w.values)})
	const mostValues, mostBytes = 256, 16 << 10
	if len(w.values) >= mostValues || len(w.bytes) >= mostBytes {
		t.countWaiting()
	}
}

// countWaiting must come before any node is read.
func (t *counter) countWaiting() {
	w := &t.waiting
	w.fetch()
	for _, g := range w.groups {
		for _, v := range w.values[g.from:g.to] {
			at := g.pair.index.find(g.pair.nodes, v.hash)
			if at == noNode {
				at = t.newNode(g.pair, dissect.Community{Kind: v.kind, Bytes: w.bytes[v.from:v.to]}, v.hash, g.change)
			}
			g.pair.count(at, g.change, g.routes, g.stamp)
		}
	}
	w.groups, w.values = w.groups[:0], w.values[:0]
	w.bytes = w.bytes[:0]
}

func (w *waiting) fetch() {
	var sum uint32
	for _, g := range w.groups {
		for _, v := range w.fetchable(&g) {
			sum += g.pair.index.slots[g.pair.index.home(v.hash)].tag
		}
	}
	w.nodes = w.nodes[:0]
	for _, g := range w.groups {
		for _, v := range w.fetchable(&g) {
			w.nodes = append(w.nodes, max(g.pair.index.guess(v.hash), 0))
		}
	}
	rest := w.nodes
	for _, g := range w.groups {
		count := len(w.fetchable(&g))
		for _, at := range rest[:count] {
			sum += g.pair.nodes[at].stamp
		}
		rest = rest[count:]
	}
	w.fetched = sum
}

// fetchable returns a group's values, unless its pair has no nodes yet.
func (w *waiting) fetchable(g *valueGroup) []waitingValue {
	if len(g.pair.nodes) == 0 {
		return nil
	}
	return w.values[g.from:g.to]
}
