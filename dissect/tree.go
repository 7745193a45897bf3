package dissect

import "iter"

// Tree is every field of a message. Its leaves cover every byte.
type Tree struct {
	Summary
	Roots []*Node
}

// Dissect returns the tree of a whole message.
func Dissect(message []byte, options Options) *Tree {
	return wholeMessage.tree(message, options)
}

// Attributes returns the tree of one or more path attributes.
func Attributes(attributes []byte, options Options) *Tree {
	return bareAttributes.tree(attributes, options)
}

// Tree returns the tree of the community by itself. It has one root.
func (c Community) Tree() *Tree {
	return buildTree(c.Bytes, Options{}, func(value cursor) { readCommunities(&value, c.Kind, value.span()) })
}

// All yields every node, each before its children.
func (t *Tree) All() iter.Seq[*Node] {
	return func(yield func(*Node) bool) { walkNodes(t.Roots, yield) }
}

func walkNodes(nodes []*Node, yield func(*Node) bool) bool {
	for _, n := range nodes {
		if !yield(n) || !walkNodes(n.Children, yield) {
			return false
		}
	}
	return true
}

func buildTree(data []byte, options Options, read func(cursor)) *Tree {
	t := new(Tree)
	treeWalker(data).walk(&t.Summary, data, options, read)
	return t.linked()
}

func (f *messageFormat) tree(data []byte, options Options) *Tree {
	t := new(Tree)
	treeWalker(data).walkMessage(&t.Summary, data, options, f)
	return t.linked()
}

func treeWalker(data []byte) *walker {
	return &walker{recorded: AllParts, nodes: make([]Node, 0, 16+len(data)*3/4)}
}

// linked turns the tree's flat list of nodes into its roots.
func (t *Tree) linked() *Tree {
	l := linker{message: t.Message, flat: t.Nodes, links: make([]*Node, 0, len(t.Nodes))}
	t.Roots, t.Nodes = l.children(nil, 0, span{0, len(t.Message)}), nil
	return t
}

// linker nests the recorded nodes, and puts a node on each byte that has none.
type linker struct {
	message []byte
	flat    []Node
	pending []*Node
	links   []*Node
}

func (l *linker) children(parent *Node, depth uint8, within span) []*Node {
	first, covered := len(l.pending), within.from
	coverTo := func(offset int) {
		if covered < offset {
			l.pending = append(l.pending, &Node{Field: leftover, Offset: covered, Length: offset - covered, Parent: parent, message: l.message})
		}
	}
	for len(l.flat) > 0 && l.flat[0].depth == depth {
		n := &l.flat[0]
		l.flat = l.flat[1:]
		coverTo(n.Offset)
		covered = max(covered, n.Offset+n.Length)
		n.Parent = parent
		if len(l.flat) > 0 && l.flat[0].depth > depth || n.Field.kind == KindGroup {
			n.Children = l.children(n, depth+1, span{n.Offset, n.Offset + n.Length})
		}
		l.pending = append(l.pending, n)
	}
	coverTo(within.to)
	start := len(l.links)
	l.links = append(l.links, l.pending[first:]...)
	l.pending = l.pending[:first]
	return l.links[start:len(l.links):len(l.links)]
}
