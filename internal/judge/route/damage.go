package route

import (
	"hash/maphash"
	"maps"
	"slices"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/judge/session"
)

// mostDamaged is how many arrivals of one damaged attribute on one route are remembered.
const mostDamaged = 8

// damage remembers the malformed attributes that routes arrived with. A correct
// receiver holds no such route, but a faulty one passes it on.
type damage struct {
	arrivals map[damagedRoute][]damagedArrival
	entries  int

	scanner *dissect.Scanner
	summary dissect.Summary
	hashes  []uint64
}

type damagedRoute struct {
	route     Key
	attribute uint64
}

type damagedArrival struct {
	n       int
	context *session.Context
}

// attributes returns a hash of each malformed attribute of an UPDATE, and whether they hold all its faults.
func (d *damage) attributes(u *Update) (hashes []uint64, all bool) {
	if u.Summary.Announced == 0 || u.Summary.Action() == finding.NoAction {
		return nil, false
	}
	if d.scanner == nil {
		d.scanner = dissect.NewScanner(session.Field("bgp.update.path_attribute"))
	}
	d.scanner.Reset()
	d.scanner.Scan(&d.summary, u.Summary.Message, u.Context.Options)
	d.hashes = d.hashes[:0]
	for _, f := range u.Summary.Findings {
		if f.Action == finding.NoAction {
			continue
		}
		i := slices.IndexFunc(d.summary.Nodes, func(n dissect.Node) bool { return f.Offset >= n.Offset && f.Offset < n.Offset+n.Length })
		if i < 0 || len(d.hashes) == mostDamaged {
			return d.hashes, false
		}
		d.hashes = append(d.hashes, hashAttribute(u.Summary, &d.summary.Nodes[i]))
	}
	return d.hashes, true
}

// hashAttribute leaves out what a router may change as it passes one on: the Partial flag, and the width of the length.
func hashAttribute(s *dissect.Summary, n *dissect.Node) uint64 {
	const category = 0xc0
	value := valueOf(s, dissect.Attribute{Offset: uint16(n.Offset), Length: uint16(n.Length)})
	return maphash.Bytes(keySeed, value) + mix(n.Value<<8|uint64(s.Message[n.Offset]&category))
}

func (d *damage) note(u *Update) {
	hashes, _ := d.attributes(u)
	s := u.Summary
	for _, hash := range hashes {
		for i := range s.Routes {
			if r := &s.Routes[i]; !r.Withdrawn && followed(r.Family) {
				d.add(damagedRoute{KeyOf(s, r), hash}, damagedArrival{u.N, u.Context})
			}
		}
	}
}

func (d *damage) add(key damagedRoute, arrival damagedArrival) {
	if d.arrivals == nil {
		d.arrivals = map[damagedRoute][]damagedArrival{}
	}
	all := d.arrivals[key]
	d.entries -= len(all)
	all = slices.DeleteFunc(all, func(a damagedArrival) bool { return a.context.Stream == arrival.context.Stream })
	// A router's way in comes before its many ways out, so the first are kept.
	all = append(all[:min(len(all), mostDamaged-1)], arrival)
	d.arrivals[key] = all
	d.entries += len(all)
}

func (d *damage) forget(n int) {
	maps.DeleteFunc(d.arrivals, func(_ damagedRoute, all []damagedArrival) bool {
		old := all[len(all)-1].n < n
		if old {
			d.entries -= len(all)
		}
		return old
	})
}

// PassedOn returns the message in which the sender of a malformed UPDATE had
// received the same faults on one of its routes, or zero.
func (t *Table) PassedOn(u *Update) int {
	if t.damage.entries == 0 || !u.Context.Stream.View.Sent() {
		return 0
	}
	hashes, all := t.damage.attributes(u)
	if !all {
		return 0
	}
	s := u.Summary
	for i := range s.Routes {
		r := &s.Routes[i]
		if r.Withdrawn || !followed(r.Family) {
			continue
		}
		key, n := KeyOf(s, r), 0
		for _, hash := range hashes {
			n = t.damage.arrival(damagedRoute{key, hash}, u.Context)
			if n == 0 {
				break
			}
		}
		if n != 0 {
			return n
		}
	}
	return 0
}

func (d *damage) arrival(key damagedRoute, out *session.Context) int {
	for _, a := range slices.Backward(d.arrivals[key]) {
		if a.context.Stream.View.Sent() && session.SameRouter(a.context, out) >= session.Alike {
			return a.n
		}
	}
	return 0
}
