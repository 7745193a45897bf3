package route

import (
	"iter"

	"commscope/dissect"
	"commscope/internal/judge/session"
)

const (
	// fewSessions is how many sessions are always asked one by one.
	fewSessions = 16
	// visitsPerRoute is about how many sessions can be asked in the time that indexing a route takes.
	visitsPerRoute = 32
)

// router is the sessions that receive at one address or identifier.
type router struct {
	inbounds []*inbound
	// index leads to the sessions that have a route. It is built once asking
	// each of them has cost more than that would.
	index           map[routeAndPath][]holding
	entries, visits int
}

type routeAndPath struct {
	route Key
	path  pathKey
}

// holding is an entry of an index. It is stale once its session has another record there.
type holding struct {
	in  *inbound
	key Key // with the path identifier
	ref recordRef
}

// listing is an inbound's place in a router.
type listing struct {
	name session.Name
	at   int
}

func (t *Table) list(in *inbound) {
	for _, name := range in.context.Receiver.Names() {
		if !name.IsValid() {
			continue
		}
		r := t.byRouter[name]
		if r == nil {
			r = new(router)
			t.byRouter[name] = r
		}
		in.listings, r.inbounds = append(in.listings, listing{name, len(r.inbounds)}), append(r.inbounds, in)
		if r.index != nil {
			t.indexInbound(r, in)
		}
	}
}

func (t *Table) unlist(in *inbound) {
	for _, place := range in.listings {
		r := t.byRouter[place.name]
		last := len(r.inbounds) - 1
		moved := r.inbounds[last]
		for i := range moved.listings {
			if moved.listings[i].name == place.name {
				moved.listings[i].at = place.at
			}
		}
		r.inbounds[place.at] = moved
		r.inbounds[last] = nil
		r.inbounds = r.inbounds[:last]
		if last == 0 {
			t.dropIndex(r)
			delete(t.byRouter, place.name)
		}
	}
	in.listings = nil
}

// feeds reports whether the sender of u holds the routes of in, which is listed
// under name. It does so for only one of the names.
func (in *inbound) feeds(u *Update, name session.Name) bool {
	out, receiver := u.Context, &in.context.Receiver
	address := out.Sender.Addr.Addr()
	repeated := name != address && (receiver.Addr.Addr() == address || receiver.ID == address)
	if repeated || in.context.EndedBefore(u.N) || in.context.BehindAt(u.N) {
		return false
	}
	return session.SameRouter(in.context, out)
}

// sourcesOf yields the sessions on which the sender of u receives.
func (t *Table) sourcesOf(u *Update) iter.Seq[*inbound] {
	return func(yield func(*inbound) bool) {
		for _, name := range u.Context.Sender.Names() {
			if r := t.byRouter[name]; r != nil {
				for _, in := range r.inbounds {
					if in.feeds(u, name) && !yield(in) {
						return
					}
				}
			}
		}
	}
}

func (t *Table) arrival(in *inbound, ref recordRef) Arrival {
	a := t.records.get(ref)
	a.Context = in.context
	return a
}

// appendHeld appends what the sender holds for a route and path. It stops soon after mostFits.
func (t *Table) appendHeld(fits []Arrival, key Key, path sequence) []Arrival {
	u, want := t.search.update, routeAndPath{key, path.key()}
	for _, name := range u.Context.Sender.Names() {
		r := t.byRouter[name]
		if r == nil {
			continue
		}
		if r.index == nil && len(r.inbounds) > fewSessions {
			r.visits += len(r.inbounds)
			if r.visits > visitsPerRoute*t.inboundSize/slotSize {
				t.buildIndex(r)
			}
		}
		if r.index != nil {
			fits = t.appendIndexed(fits, r, name, want)
			continue
		}
		for _, in := range r.inbounds {
			if len(fits) > mostFits || !in.mayHave(want.path) || !in.feeds(u, name) {
				continue
			}
			for ref := range in.held(key) {
				if held := t.arrival(in, ref); t.search.hasPath(&held, path) {
					fits = append(fits, held)
				}
			}
		}
	}
	return fits
}

func (t *Table) appendIndexed(fits []Arrival, r *router, name session.Name, want routeAndPath) []Arrival {
	all, known := r.index[want]
	for i := 0; i < len(all) && len(fits) <= mostFits; {
		h := all[i]
		if h.in.routes.get(h.key) != h.ref {
			all[i], all = all[len(all)-1], all[:len(all)-1]
			continue
		}
		i++
		if h.in.feeds(t.search.update, name) {
			fits = append(fits, t.arrival(h.in, h.ref))
		}
	}
	if known {
		r.index[want] = all
	}
	return fits
}

func (t *Table) buildIndex(r *router) {
	// The index counts as an entry itself, so that an empty one is kept up too.
	r.index, r.entries = map[routeAndPath][]holding{}, 1
	t.indexed++
	for _, in := range r.inbounds {
		t.indexInbound(r, in)
	}
}

func (t *Table) dropIndex(r *router) {
	t.indexed -= r.entries
	r.index = nil
	r.entries, r.visits = 0, 0
}

func (t *Table) indexInbound(r *router, in *inbound) {
	for key, ref := range in.routes.all() {
		t.index(r, key, holding{in, key, ref})
	}
	for key, ids := range in.pathIDs {
		for _, id := range ids {
			t.index(r, key, holding{in, key.withPathID(id), in.routes.get(key.withPathID(id))})
		}
	}
}

// indexRoutes adds the routes that an UPDATE announces to the indexes of its receiver.
func (t *Table) indexRoutes(in *inbound, s *dissect.Summary, ref recordRef) {
	for _, place := range in.listings {
		r := t.byRouter[place.name]
		for i := 0; i < len(s.Routes) && r.index != nil; i++ {
			if route := &s.Routes[i]; !route.Withdrawn && t.takes(s, route) {
				key := KeyOf(s, route)
				t.index(r, key, holding{in, key.withPathID(route.PathID), ref})
			}
		}
	}
}

func (t *Table) index(r *router, route Key, h holding) {
	key := routeAndPath{route, t.records.get(h.ref).path.appendTo(nil).key()}
	if all := r.index[key]; len(all) == 0 || all[len(all)-1] != h {
		r.index[key] = append(all, h)
		r.entries++
		t.indexed++
	}
}
