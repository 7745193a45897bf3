package route

import (
	"iter"
	"slices"

	"commscope/dissect"
	"commscope/internal/judge/session"
)

// mostASes bounds the local ASes that are known of a router.
const mostASes = 16

// router is the sessions that receive under one name.
type router struct {
	inbounds []*inbound
	// ases has the first few that it has had on them.
	ases []uint32
	// first is the first name of the first inbound, and mixed is set once one has had another.
	first session.Name
	mixed bool
	// incomplete counts the inbounds that are so.
	incomplete int
	// index is built once asking each session has cost more than that would.
	index  *index
	visits int
}

// allUnder reports whether all its sessions are listed under an identifier too.
func (r *router) allUnder(id session.Name) bool {
	return !r.mixed && r.first == id && id != session.Name{}
}

// listing is an inbound's place in a router.
type listing struct {
	name session.Name
	at   int
}

func (t *Table) list(in *inbound) {
	names := in.context.Holder().Names()
	for _, name := range names {
		if name == (session.Name{}) {
			continue
		}
		r := t.byRouter[name]
		if r == nil {
			r = &router{first: names[0]}
			t.byRouter[name] = r
			t.routerChanges++
		}
		r.mixed = r.mixed || r.first != names[0]
		in.listings = append(in.listings, listing{name, len(r.inbounds)})
		r.inbounds = append(r.inbounds, in)
		if as := in.context.Holder().AS; as != 0 && len(r.ases) < mostASes && !slices.Contains(r.ases, as) {
			r.ases = append(r.ases, as)
		}
		if in.incomplete {
			r.incomplete++
		}
		if r.index != nil {
			t.indexInbound(r.index, in)
		}
	}
}

func (t *Table) unlist(in *inbound) {
	for _, place := range in.listings {
		r := t.byRouter[place.name]
		if in.incomplete {
			r.incomplete--
		}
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
			t.routerChanges++
		}
	}
	in.listings = nil
}

func (t *Table) noteIncomplete(in *inbound) {
	if in.incomplete {
		return
	}
	in.incomplete = true
	for _, place := range in.listings {
		t.byRouter[place.name].incomplete++
	}
}

// noteVRFs remembers that both ends of a session have VPN routes.
func (t *Table) noteVRFs(in *inbound) {
	in.carriesVPN = true
	t.routerChanges++
	for _, speaker := range [...]*session.Speaker{&in.context.Sender, &in.context.Receiver} {
		for _, name := range speaker.Names() {
			if name != (session.Name{}) {
				t.withVRFs[name] = in.lastN
			}
		}
	}
}

// sender is the routers under the names of the sender of an UPDATE. Any may be nil.
type sender struct {
	names   [3]session.Name
	routers [3]*router
	hasVRFs bool
}

func (t *Table) senderOf(c *session.Context) (s sender) {
	s.names = c.Sender.Names()
	for i, name := range s.names {
		if name != (session.Name{}) {
			s.routers[i] = t.byRouter[name]
			s.hasVRFs = s.hasVRFs || t.withVRFs[name] != 0
		}
	}
	return s
}

// metBefore reports whether an inbound under the name with that index is under an earlier one too.
func (s *sender) metBefore(in *inbound, index int) bool {
	for _, place := range in.listings {
		if slices.Contains(s.names[:index], place.name) {
			return true
		}
	}
	return false
}

// inbounds yields each session on which the sender may receive, once.
func (s *sender) inbounds() iter.Seq[*inbound] {
	return func(yield func(*inbound) bool) {
		for i, r := range s.routers {
			if r == nil {
				continue
			}
			for _, in := range r.inbounds {
				if !s.metBefore(in, i) && !yield(in) {
					return
				}
			}
		}
	}
}

// speaksAs reports whether the sender has had an AS on any session.
func (s *sender) speaksAs(as uint32) bool {
	return slices.ContainsFunc(s.routers[:], func(r *router) bool { return r != nil && slices.Contains(r.ases, as) })
}

// seenWhole reports whether the input has all that the sender received on the sessions that it shows.
func (s *sender) seenWhole() bool {
	return !slices.ContainsFunc(s.routers[:], func(r *router) bool { return r != nil && r.incomplete > 0 })
}

// sourcesOf yields the sessions whose unicast routes the sender of u surely holds.
func (t *Table) sourcesOf(u *Update) iter.Seq[*inbound] {
	return func(yield func(*inbound) bool) {
		s := t.senderOf(u.Context)
		for in := range s.inbounds() {
			live := in.context.Stream.View.Sent() && in.standing(u, dissect.AllFamilies) == session.Live
			if live && session.SameRouter(in.context, u.Context) == session.Same && !yield(in) {
				return
			}
		}
	}
}
