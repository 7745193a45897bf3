package leak

import (
	"iter"
	"net/netip"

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
	route routeKey
	path  PathKey
}

// holding is an entry of an index. It is stale once its session has another record there.
type holding struct {
	in  *inbound
	key routeKey // with the path identifier
	ref recordRef
}

// listing is an inbound's place in a router.
type listing struct {
	name netip.Addr
	at   int
}

func (t *Tracker) list(in *inbound) {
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

func (t *Tracker) unlist(in *inbound) {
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
		if r.inbounds[last], r.inbounds = nil, r.inbounds[:last]; last == 0 {
			t.dropIndex(r)
			delete(t.byRouter, place.name)
		}
	}
	in.listings = nil
}

// feeds reports whether the sender of out receives on in, which is listed under
// name. It does so for only one of the names.
func (in *inbound) feeds(out *session.Context, name netip.Addr) bool {
	address, receiver := out.Sender.Addr.Addr(), &in.context.Receiver
	repeated := name != address && (receiver.Addr.Addr() == address || receiver.ID == address)
	return !repeated && !in.behind && session.SameRouter(in.context, out)
}

// sourcesOf yields the sessions on which the sender of out receives.
func (t *Tracker) sourcesOf(out *session.Context) iter.Seq[*inbound] {
	return func(yield func(*inbound) bool) {
		for _, name := range out.Sender.Names() {
			if r := t.byRouter[name]; r != nil {
				for _, in := range r.inbounds {
					if in.feeds(out, name) && !yield(in) {
						return
					}
				}
			}
		}
	}
}

// appendHeld appends what the sender of out holds for a route and path. It stops soon after mostFits.
func (t *Tracker) appendHeld(fits []received, out *session.Context, want routeAndPath) []received {
	for _, name := range out.Sender.Names() {
		r := t.byRouter[name]
		if r == nil {
			continue
		}
		if r.index == nil && len(r.inbounds) > fewSessions {
			if r.visits += len(r.inbounds); r.visits > visitsPerRoute*t.inboundSize/slotSize {
				t.buildIndex(r)
			}
		}
		if r.index != nil {
			fits = t.appendIndexed(fits, r, name, out, want)
			continue
		}
		for _, in := range r.inbounds {
			if len(fits) > mostFits || !in.mayHave(want.path) || !in.feeds(out, name) {
				continue
			}
			for ref := range in.held(want.route) {
				if held := t.records.get(ref); held.path == want.path {
					fits = append(fits, held)
				}
			}
		}
	}
	return fits
}

func (t *Tracker) appendIndexed(fits []received, r *router, name netip.Addr, out *session.Context, want routeAndPath) []received {
	all, known := r.index[want]
	for i := 0; i < len(all) && len(fits) <= mostFits; {
		h := all[i]
		if h.in.routes.get(h.key) != h.ref {
			all[i], all = all[len(all)-1], all[:len(all)-1]
			continue
		}
		if i++; h.in.feeds(out, name) {
			fits = append(fits, t.records.get(h.ref))
		}
	}
	if known {
		r.index[want] = all
	}
	return fits
}

func (t *Tracker) buildIndex(r *router) {
	// The index counts as an entry itself, so that an empty one is kept up too.
	r.index, r.entries = map[routeAndPath][]holding{}, 1
	t.indexed++
	for _, in := range r.inbounds {
		t.indexInbound(r, in)
	}
}

func (t *Tracker) dropIndex(r *router) {
	t.indexed -= r.entries
	r.index, r.entries, r.visits = nil, 0, 0
}

func (t *Tracker) indexInbound(r *router, in *inbound) {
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
func (t *Tracker) indexRoutes(in *inbound, s *dissect.Summary, ref recordRef) {
	for _, place := range in.listings {
		r := t.byRouter[place.name]
		for i := 0; i < len(s.Routes) && r.index != nil; i++ {
			if route := &s.Routes[i]; !route.Withdrawn && route.Family.Set() != 0 {
				key := t.keyOf(s, route)
				t.index(r, key, holding{in, key.withPathID(route.PathID), ref})
			}
		}
	}
}

func (t *Tracker) index(r *router, route routeKey, h holding) {
	key := routeAndPath{route, t.records.get(h.ref).path}
	if all := r.index[key]; len(all) == 0 || all[len(all)-1] != h {
		r.index[key] = append(all, h)
		r.entries++
		t.indexed++
	}
}
