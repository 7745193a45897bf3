package diff

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"hash/maphash"
	"maps"
	"slices"

	"commscope/dissect"
	"commscope/internal/judge/route"
	"commscope/internal/judge/session"
	"commscope/internal/query/delta"
)

// Change is how a route differs.
type Change uint8

// The changes.
const (
	Communities Change = iota
	Appeared
	Disappeared
)

func (c Change) String() string { return [...]string{"communities", "appeared", "disappeared"}[c] }

// Difference is one path to a route that is not the same in both inputs.
type Difference struct {
	Link Link
	// Context is that of the link's latest session, in the later input that has one.
	Context *session.Context
	Change  Change
	Family  dissect.Family
	PathID  uint32
	// Added and Removed are sorted. A route that appeared or disappeared has all its communities in one of them.
	Added, Removed []dissect.Community

	key route.Key
	// bytes is the route as it was sent, if key does not hold it whole.
	bytes []byte
}

// AppendRoute appends the route as it is printed.
func (d *Difference) AppendRoute(dst []byte) []byte {
	if prefix, whole := d.key.Prefix(); whole {
		return prefix.AppendTo(dst)
	}
	alone := dissect.Summary{Message: d.bytes}
	return alone.AppendRouteText(dst, dissect.Route{Family: d.Family, Length: uint16(len(d.bytes))})
}

// Totals counts the paths of both inputs.
type Totals struct {
	// Same counts those that do not differ, and Changed the others by their change.
	Same    int
	Changed [Disappeared + 1]int
	// Links counts the links of either input, and Shared those of both.
	Links, Shared int
}

// Different returns how many paths differ.
func (t *Totals) Different() int {
	return t.Changed[Communities] + t.Changed[Appeared] + t.Changed[Disappeared]
}

// side reads the records of one input.
type side struct {
	input         *Input
	routes, lists window
	values        []dissect.Community
}

// open returns the record of a path's communities, and puts its route into d.
func (s *side) open(e *entry, d *Difference) ref {
	d.key = e.key
	d.PathID = e.pathID
	if prefix, whole := e.key.Prefix(); whole {
		d.Family = dissect.IPv6Unicast
		if prefix.Addr().Is4() {
			d.Family = dissect.IPv4Unicast
		}
		return e.record
	}
	record := s.input.spool.read(e.record, &s.routes)
	d.Family = dissect.Family(binary.BigEndian.Uint32(record[8:]))
	d.bytes = record[routeHeader:]
	return ref(binary.BigEndian.Uint64(record))
}

// read returns a record of communities, which is valid until the next call.
func (s *side) read(record ref) []byte { return s.input.spool.read(record, &s.lists) }

// communities returns those of a record. They are valid until the next call.
func (s *side) communities(record []byte) []dissect.Community {
	s.values = appendCommunities(s.values[:0], record)
	return s.values
}

type comparison struct {
	before, after side
	totals        Totals
	report        func(*Difference) error
	difference    Difference
	delta         delta.Delta
	// compared has the records that difference has the values of. The routes of one message share theirs.
	compared [2]ref
}

var noRecords = [2]ref{^ref(0), ^ref(0)}

// Compare reports each difference, by link and then by prefix. A Difference is valid during
// the call. The inputs take no more rows afterwards.
func Compare(ctx context.Context, before, after *Input, report func(*Difference) error) (Totals, error) {
	c := comparison{before: side{input: before}, after: side{input: after}, report: report}
	old, current := before.links(), after.links()
	adopt(old, current)
	adopt(current, old)
	links := slices.AppendSeq(slices.Collect(maps.Keys(old)), maps.Keys(current))
	slices.SortFunc(links, Link.compare)
	links = slices.Compact(links)
	c.totals.Links = len(links)
	c.totals.Shared = len(old) + len(current) - len(links)
	for _, link := range links {
		streams := slices.Concat(old[link], current[link])
		c.difference.Link = link
		c.difference.Context = streams[len(streams)-1].context
		if err := c.link(ctx, before.standing(old[link]), after.standing(current[link])); err != nil {
			return c.totals, err
		}
	}
	return c.totals, c.failure()
}

func (c *comparison) failure() error {
	return cmp.Or(c.before.input.spool.err, c.after.input.spool.err)
}

func (in *Input) standing(streams []*stream) *standing {
	var runs []run
	for _, s := range streams {
		runs = append(runs, s.runs...)
	}
	return newStanding(&in.spool, runs)
}

func (c *comparison) link(ctx context.Context, before, after *standing) error {
	for step := 0; len(before.paths)+len(after.paths) > 0; step++ {
		const checkEvery = 256
		if step%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		old, current := before.paths, after.paths
		switch {
		case len(old) == 0 || len(current) == 0:
		case old[0].key < current[0].key:
			current = nil
		case old[0].key > current[0].key:
			old = nil
		}
		if err := c.route(old, current); err != nil {
			return err
		}
		if len(old) > 0 {
			before.next()
		}
		if len(current) > 0 {
			after.next()
		}
	}
	return nil
}

// route compares the paths to one route.
func (c *comparison) route(old, current []entry) error {
	if len(old) > 1 || len(current) > 1 {
		old, current = c.dropAlike(old, current)
	}
	for i := range max(len(old), len(current)) {
		var from, to *entry
		if i < len(old) {
			from = &old[i]
		}
		if i < len(current) {
			to = &current[i]
		}
		if err := c.path(from, to); err != nil {
			return err
		}
	}
	return nil
}

// dropAlike returns the paths without those that both inputs have with the same communities.
// Path identifiers cannot pair them: a sender may choose new ones in every session (RFC 7911 section 2).
func (c *comparison) dropAlike(old, current []entry) (oldRest, currentRest []entry) {
	c.compared = noRecords // their bytes are about to be overwritten
	waiting := map[uint64][]int{}
	for i := range old {
		hash := c.before.hashOfSet(&old[i])
		waiting[hash] = append(waiting[hash], i)
	}
	paired := make([]bool, len(old))
	for i := range current {
		hash := c.after.hashOfSet(&current[i])
		alike := waiting[hash]
		if len(alike) == 0 {
			currentRest = append(currentRest, current[i])
			continue
		}
		waiting[hash] = alike[1:]
		paired[alike[0]] = true
		if (old[alike[0]].state|current[i].state)&selected != 0 {
			c.totals.Same++
		}
	}
	for i := range old {
		if !paired[i] {
			oldRest = append(oldRest, old[i])
		}
	}
	return oldRest, currentRest
}

func (s *side) hashOfSet(e *entry) uint64 {
	return hashOf(sorted(s.communities(s.read(s.open(e, new(Difference))))))
}

func hashOf(values []dissect.Community) (hash uint64) {
	for _, value := range values {
		hash += maphash.Bytes(seed, value.Bytes) * (2*uint64(value.Kind) + 1)
	}
	return hash
}

func compareValues(a, b dissect.Community) int {
	return cmp.Or(cmp.Compare(a.Kind, b.Kind), bytes.Compare(a.Bytes, b.Bytes))
}

// sorted sorts values in place, and drops those that come twice.
func sorted(values []dissect.Community) []dissect.Community {
	slices.SortFunc(values, compareValues)
	return slices.CompactFunc(values, dissect.Community.Equal)
}

// path compares two forms of a path. One of them may be nil.
func (c *comparison) path(from, to *entry) error {
	var states [2]uint64
	for i, e := range [...]*entry{from, to} {
		if e != nil {
			states[i] = e.state
		}
	}
	if (states[0]|states[1])&selected == 0 {
		return nil
	}
	if states[0]|selected == states[1]|selected {
		c.totals.Same++
		return nil
	}
	d := &c.difference
	d.Change = Communities
	var records [2]ref
	if from == nil {
		d.Change = Appeared
	} else {
		records[0] = c.before.open(from, d)
	}
	if to == nil {
		d.Change = Disappeared
	} else {
		records[1] = c.after.open(to, d)
	}
	if records != c.compared {
		c.compared = records
		old, current := withoutSameLists(c.before.read(records[0]), c.after.read(records[1]))
		c.delta.Compare(c.before.communities(old), c.after.communities(current))
		d.Added = sorted(c.delta.Added)
		d.Removed = sorted(c.delta.Removed)
	}
	if err := c.failure(); err != nil {
		return err
	}
	if d.Change == Communities && len(d.Added)+len(d.Removed) == 0 {
		c.totals.Same++ // only their order differs
		return nil
	}
	c.totals.Changed[d.Change]++
	return c.report(d)
}
