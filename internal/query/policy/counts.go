package policy

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"

	"commscope/dissect"
)

// node counts the routes of one pair that had a value, or any value of a pattern.
type node struct {
	hash    uint64 // of the name
	routes  [Sent + 1]uint32
	arrived uint32
	// stamp is that of the routes counted last, and changed has a bit for each change counted for them.
	stamp   uint32
	parent  int32 // noNode at the top
	changed uint8
	level   level
	kind    dissect.CommunityKind
	// partial is set on a pattern that has values without a node. On a value, it
	// means that it got its node late, for an exception, and has no other true count.
	partial bool
	// name is a value's bytes, or a pattern's text.
	name string
}

const noNode = -1

func (n *node) community() dissect.Community {
	return dissect.Community{Kind: n.kind, Bytes: []byte(n.name)}
}

// rarity is how many routes must go one way for each that goes the other, for that to be an exception.
const rarity = 10

func (c Change) opposite() Change {
	return [...]Change{Added: Lacking, Removed: Kept, Kept: Removed, Lacking: Added, Sent: Sent}[c]
}

// isRare reports whether the router nearly always did the opposite with the node's values.
func (n *node) isRare(change Change) bool {
	// Removing a few values of a kind is what most policies do.
	if change != Kept && (change != Removed || n.level == oneKind) {
		return false
	}
	return uint64(max(n.routes[change], 1))*rarity <= uint64(n.routes[change.opposite()])
}

// budget is the memory that a Tally may take, and has taken.
type budget struct{ allowed, taken int }

// Estimates of memory in bytes, with the slack of growing slices and maps.
const (
	nodeSize  = 112
	marksSize = 128
	pairSize  = 1024
	linkSize  = 1024
)

// tight is set once what is left is kept for patterns, exceptions and findings.
func (b *budget) tight() bool { return b.taken > b.allowed/4*3 }
func (b *budget) spent() bool { return b.taken > b.allowed }

// counts is what a router did to the routes of one pair.
type counts struct {
	routes, unsure int
	marks          Marks
	partial        bool

	nodes  []node
	index  index
	marked map[place]*Marks
	stamp  uint32
}

// place is a line that may come to be.
type place struct {
	node   int32
	change Change
}

var seed = maphash.MakeSeed()

func hashOf(value dissect.Community) uint64 {
	if value.Kind == dissect.Standard {
		// Multiplying by an odd number gives each value a hash of its own.
		return uint64(binary.BigEndian.Uint32(value.Bytes)) * 0x9e3779b97f4a7c15
	}
	return maphash.Bytes(seed, value.Bytes) + uint64(value.Kind)
}

// counter adds to counts within a budget.
type counter struct {
	budget
	waiting       waiting
	text, pattern []byte
}

// count adds some routes to a node and to its patterns, once for each stamp.
func (c *counts) count(at int32, change Change, routes, stamp uint32) {
	for at != noNode {
		n := &c.nodes[at]
		if n.stamp != stamp {
			n.stamp = stamp
			n.changed = 0
		}
		if n.changed&(1<<change) != 0 {
			return
		}
		const arrivedWith = 1<<Kept | 1<<Removed
		if n.changed&arrivedWith == 0 && 1<<change&arrivedWith != 0 {
			n.arrived += routes
		}
		n.changed |= 1 << change
		n.routes[change] += routes
		at = n.parent
	}
}

// newNode gives a value a node. If there is no room for one, it returns that of its narrowest pattern.
func (t *counter) newNode(c *counts, value dissect.Community, hash uint64, change Change) int32 {
	t.text = value.AppendText(t.text[:0])
	parent := t.patternOf(c, value.Kind, oneOwner, t.patternOf(c, value.Kind, oneKind, noNode))
	n := node{parent: parent, kind: value.Kind}
	if parent != noNode && t.tight() && value.Request() == "" {
		n.partial = c.nodes[parent].partial
		if t.spent() || !c.nodes[parent].isRare(change) {
			c.nodes[parent].partial = true
			c.partial = true
			return parent
		}
	}
	n.name = string(value.Bytes)
	return t.add(c, hash, n)
}

// patternOf returns the node of a level for the value in t.text, or else the wider one.
func (t *counter) patternOf(c *counts, kind dissect.CommunityKind, l level, wider int32) int32 {
	t.pattern = appendPattern(t.pattern[:0], kind, t.text, l)
	if len(t.pattern) == 0 {
		return wider
	}
	hash := ^maphash.Bytes(seed, t.pattern)
	if at := c.index.find(c.nodes, hash); at != noNode {
		return at
	}
	if l == oneOwner && t.spent() {
		return wider
	}
	return t.add(c, hash, node{parent: wider, level: l, kind: kind, name: string(t.pattern)})
}

func (t *counter) add(c *counts, hash uint64, n node) int32 {
	t.taken += nodeSize + len(n.name)
	n.hash = hash
	c.nodes = append(c.nodes, n)
	c.index.addLast(c.nodes)
	return int32(len(c.nodes) - 1)
}

// mark puts a finding on what was just counted for a value, and on its patterns.
func (t *counter) mark(c *counts, value dissect.Community, found Marks) {
	t.countWaiting()
	at := c.index.find(c.nodes, hashOf(value))
	if at == noNode || c.nodes[at].stamp != c.stamp {
		return
	}
	change := Change(bits.TrailingZeros8(c.nodes[at].changed))
	for ; at != noNode; at = c.nodes[at].parent {
		marks := c.marked[place{at, change}]
		if marks == nil && t.spent() {
			continue
		}
		if marks == nil {
			if c.marked == nil {
				c.marked = map[place]*Marks{}
			}
			marks = new(Marks)
			c.marked[place{at, change}] = marks
			t.taken += marksSize
		}
		marks.add(found)
	}
}
