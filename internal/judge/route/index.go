package route

import (
	"hash/maphash"
	"slices"
)

const (
	// fewSessions is how many sessions are always asked one by one.
	fewSessions = 16
	// visitsPerRoute is about how many sessions can be asked in the time that indexing a route takes.
	visitsPerRoute = 8
	// fewHoldings is how many arrivals of a route are always compared one by one.
	fewHoldings = 64
)

// index leads from a route to the sessions of a router that have it.
type index struct {
	few     map[Key][]holding
	crowds  map[Key]*crowd
	entries int
}

// holding is an entry of an index. It is void once its session has another record in that slot.
type holding struct {
	in   *inbound
	slot Key
	ref  recordRef
}

func (h holding) void() bool { return h.in.get(h.slot) != h.ref }

// crowd is the arrivals of a route that very many peers have sent.
type crowd struct {
	byContent map[uint64]*group
	// byPath lists a group under its path, and under what is left of that without private ASes.
	byPath map[pathKey][]*group
	// answer is the last one given, kept while nothing changes, since a router sends a route to many peers alike.
	answer   *Origin
	question uint64
}

// group is the arrivals that have the same path and values, the oldest first.
type group struct {
	content uint64
	members []holding
	visited visit
}

// visit is a question, and the name of the sender under which it is being answered.
type visit struct {
	question int64
	name     int
}

func (t *Table) indexIfWorthwhile(r *router) {
	if r.index != nil || len(r.inbounds) <= fewSessions {
		return
	}
	r.visits += len(r.inbounds)
	if r.visits <= visitsPerRoute*t.inboundSize/slotSize {
		return
	}
	// The index counts as an entry itself, so that an empty one is kept up too.
	r.index = &index{few: map[Key][]holding{}, crowds: map[Key]*crowd{}, entries: 1}
	t.indexed++
	for _, in := range r.inbounds {
		t.indexInbound(r.index, in)
	}
}

func (t *Table) dropIndex(r *router) {
	if r.index != nil {
		t.indexed -= r.index.entries
	}
	r.index, r.visits = nil, 0
}

func (t *Table) indexInbound(x *index, in *inbound) {
	for key, ref := range in.all() {
		t.add(x, key, holding{in, key, ref})
	}
	for key, slots := range in.listed {
		for _, slot := range slots {
			t.add(x, key, holding{in, slot, in.get(slot)})
		}
	}
}

// indexRoute tells the indexes of a router that a route of one of its sessions has changed.
func (t *Table) indexRoute(key Key, h holding) {
	for _, place := range h.in.listings {
		if x := t.byRouter[place.name].index; x != nil {
			t.add(x, key, h)
		}
	}
}

func (t *Table) add(x *index, key Key, h holding) {
	c := x.crowds[key]
	if c != nil {
		c.answer = nil
	}
	if h.ref == noRecord {
		return
	}
	x.entries++
	t.indexed++
	if c != nil {
		t.join(x, c, h)
		return
	}
	all := append(x.few[key], h)
	if len(all) > fewHoldings {
		all = slices.DeleteFunc(all, holding.void)
	}
	if len(all) <= fewHoldings*3/4 || len(x.few[key]) < fewHoldings {
		x.few[key] = all
		return
	}
	c = &crowd{byContent: map[uint64]*group{}, byPath: map[pathKey][]*group{}}
	for _, member := range all {
		t.join(x, c, member)
	}
	x.crowds[key] = c
	delete(x.few, key)
}

func (t *Table) join(x *index, c *crowd, h holding) {
	arrival := t.records.get(h.ref)
	var room [16]uint32
	hops := arrival.path.appendTo(room[:0])
	path := hops.key()
	content := maphash.Bytes(keySeed, arrival.values) + mix(uint64(path)<<8|uint64(arrival.Marks))
	g := c.byContent[content]
	if g == nil {
		g = &group{content: content}
		c.byContent[content] = g
		for len(hops) > 0 && isPrivate(hops[0]) {
			hops = hops[1:]
		}
		withoutLeading := hops.key()
		for _, key := range slices.Compact([]pathKey{path, withoutLeading, slices.DeleteFunc(hops, isPrivate).key()}) {
			c.byPath[key] = append(c.byPath[key], g)
		}
		const entriesPerGroup = 3
		x.entries += entriesPerGroup
		t.indexed += entriesPerGroup
	}
	g.members = append(g.members, h)
}

// tidy drops the void members among the first few that are not, and reports whether none is left.
func (c *crowd) tidy(g *group) (empty bool) {
	valid, end := 0, 0
	for ; end < len(g.members) && valid < MostNamed; end++ {
		if !g.members[end].void() {
			g.members[valid] = g.members[end]
			valid++
		}
	}
	copy(g.members[end-valid:end], g.members[:valid])
	g.members = g.members[end-valid:]
	if valid == 0 && c.byContent[g.content] == g {
		delete(c.byContent, g.content)
	}
	return valid == 0
}
