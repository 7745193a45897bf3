package route

import (
	"hash/maphash"
	"slices"

	"commscope/dissect"
	"commscope/internal/feed"
	"commscope/internal/judge/session"
)

// A step is an arrival compared with a sent route. Steps are earned, so that no input takes quadratic time.
const (
	firstSteps    = 1 << 24
	stepsPerRoute = 256 // received or asked about
)

// search is the work on one UPDATE. It is reused, so that asking allocates nothing.
type search struct {
	update Update
	// message tells this UPDATE from an edited copy with the same number.
	message []byte
	sender  sender
	// routersAt is the table's routerChanges when sender was looked up.
	routersAt int
	// own is the AS that the sender prepends, and ownInDoubt is set if only the path suggests it.
	own        uint32
	ownInDoubt bool
	// whole is the path sent, and stripped that without the leading copies of own.
	whole, stripped, held, rewritten sequence
	overridden                       []uint32
	sent                             sentValues
	// earlier is what pathsBeforeRewrite has found for this UPDATE.
	earlier []pathKey

	// found collects the arrivals of one route. Those of the route before are in origin, if answered is set.
	found    []Arrival
	limited  bool
	origin   Origin
	answered bool

	asked, steps int64
}

// lookup is one form in which a route may have arrived.
type lookup struct {
	key      Key
	families dissect.FamilySet
	form     Rewrite
}

// Origin returns where the sender of an UPDATE got its route with that index. The
// table must not have received that UPDATE yet. The answer is valid until the next call.
func (t *Table) Origin(u *Update, index int) *Origin {
	f, s := &t.search, u.Summary
	if f.update.N != u.N || len(f.message) == 0 || &f.message[0] != &s.Message[0] {
		t.begin(u)
	}
	f.update = *u
	f.asked++
	f.found, f.limited = f.found[:0], false
	r := &s.Routes[index]
	if f.sender.routers == [3]*router{} || !followed(r.Family) || !u.Context.Stream.View.Sent() {
		return t.answer()
	}
	same := lookup{key: KeyOf(s, r), families: r.Family.Set()}
	crowd := t.onlyCrowd(same.key)
	if origin := t.recall(crowd, same); origin != nil {
		return origin
	}
	t.gather(same)
	plain, isVPN := plainKeyOf(s, r)
	switch {
	case !f.sender.hasVRFs && !isVPN:
	case IsUnicast(r.Family):
		t.gather(lookup{same.key.inVPN(), vpnFormsOf(r.Family), FromVPN})
		crowd = nil
	case isVPN && len(f.found) == 0 && !s.Has(dissect.AttrOriginatorID):
		t.gather(lookup{plain, plainFamilyOf(s, r), ToVPN})
		crowd = nil
	}
	compared := len(f.found)
	origin := t.answer()
	if crowd != nil && !f.limited && compared >= MostNamed {
		t.remember(crowd, origin)
	}
	return origin
}

func (t *Table) begin(u *Update) {
	f, c := &t.search, u.Context
	f.message = u.Summary.Message
	// Messages come in runs.
	if f.update.Context != c || f.routersAt != t.routerChanges {
		f.sender, f.routersAt = t.senderOf(c), t.routerChanges
	}
	f.answered, f.sent.ready = false, false
	f.earlier = f.earlier[:0]
	path := sentPath(c, u.Summary.Path)
	f.own, f.ownInDoubt = c.Sender.AS, mayBeOwn(c, path)
	if f.ownInDoubt {
		f.own = path[0].AS
	}
	f.stripped = appendSequence(f.stripped[:0], path, f.own)
	f.whole = appendSequence(f.whole[:0], path, 0)
}

// gather adds the arrivals of one form of the route whose paths fit.
func (t *Table) gather(want lookup) {
	f := &t.search
	for i, r := range f.sender.routers {
		if r == nil || i > 0 && r.allUnder(f.sender.names[0]) {
			continue
		}
		t.indexIfWorthwhile(r)
		if r.index == nil {
			t.gatherEach(r, i, want)
		} else if c := r.index.crowds[want.key]; c != nil {
			t.gatherCrowd(c, i, want)
		} else if few := r.index.few[want.key]; len(few) > 0 {
			few = slices.DeleteFunc(few, holding.void)
			r.index.few[want.key] = few
			for _, h := range few {
				t.consider(h, i, want)
			}
		}
	}
}

func (t *Table) gatherEach(r *router, name int, want lookup) {
	for _, in := range r.inbounds {
		if t.search.sender.metBefore(in, name) {
			continue
		}
		for slot, ref := range in.held(want.key) {
			t.consider(holding{in, slot, ref}, name, want)
		}
	}
}

// gatherCrowd looks only at the arrivals whose paths can fit.
func (t *Table) gatherCrowd(c *crowd, name int, want lookup) {
	for _, path := range t.search.pathsBeforeRewrite() {
		if groups := c.byPath[path]; len(groups) > 0 {
			c.byPath[path] = t.gatherGroups(c, groups, name, want)
		}
	}
}

// spend takes some steps, if that many have been earned.
func (t *Table) spend(steps int) bool {
	f := &t.search
	if f.steps+int64(steps) > firstSteps+stepsPerRoute*(f.asked+t.received) {
		return false
	}
	f.steps += int64(steps)
	return true
}

// gatherGroups returns the groups that still have members.
func (t *Table) gatherGroups(c *crowd, groups []*group, name int, want lookup) []*group {
	f := &t.search
	if !t.spend(len(groups)) {
		f.limited = true
		return groups
	}
	groups = slices.DeleteFunc(groups, c.tidy)
	for _, g := range groups {
		// A group is listed under several paths.
		visit := visit{f.asked, name}
		if g.visited == visit {
			continue
		}
		g.visited = visit
		taken := 0
		for i := 0; i < len(g.members) && taken < MostNamed; i++ {
			h := g.members[i]
			if name > 0 && f.sender.metBefore(h.in, name) {
				taken++
			} else if !h.void() && t.consider(h, name, want) {
				taken++
			}
		}
	}
	return groups
}

// consider adds an arrival if its path fits. It reports whether the sender may hold it at all.
func (t *Table) consider(h holding, name int, want lookup) (held bool) {
	f := &t.search
	if name > 0 && f.sender.metBefore(h.in, name) {
		return false
	}
	doubt, held := f.link(h.in, want)
	if !held {
		return false
	}
	a := t.records.get(h.ref)
	if h.in.purged(a.N, want.families) {
		return false
	}
	a.Context, a.from = h.in.context, h
	rewrite, fits := f.fitPath(&a)
	if !fits {
		return true
	}
	if !rewrite.exact() {
		doubt |= RewrittenPath
	}
	if rewrite&foreign != 0 && (t.forgot || !f.sender.seenWhole()) {
		doubt |= UnseenPath
	}
	if rewrite&Overridden != 0 && f.update.Context.Receiver.ASFrom == session.Missing {
		doubt |= UnknownReceiver
	}
	if !a.path.present || !rewrite.exact() && f.onlyOwn() {
		doubt |= OwnRoute
	}
	if h.in.overfull {
		f.limited = true
	}
	a.Rewrite, a.Doubt = rewrite|want.form, doubt
	f.found = append(f.found, a)
	return true
}

var (
	routerDoubts   = [...]Doubt{session.SameLinkLocal: OtherLink, session.SameMachine: OtherIdentifier, session.Alike: NoOpen, session.SameIdentifier: OtherAS, session.Same: 0}
	standingDoubts = [...]Doubt{session.Live: 0, session.Rivalled: SilentSession, session.Stale: StaleRoute, session.PerhapsStale: UnseenRestart}
	viewDoubts     = [feed.Views]Doubt{feed.Table: AfterPolicy, feed.InPost: AfterPolicy, feed.LocRIB: RouterState, feed.OutPre: RouterState}
)

// link reports whether the sender may hold the routes of a session, and what is in doubt if so.
func (f *search) link(in *inbound, want lookup) (doubt Doubt, held bool) {
	from, to := in.context.Stream, f.update.Context.Stream
	sameness := session.SameRouter(in.context, f.update.Context)
	standing := in.standing(&f.update, want.families)
	if sameness == session.Different || standing == session.Gone {
		return 0, false
	}
	doubt = routerDoubts[sameness] | standingDoubts[standing] | viewDoubts[from.View]
	vrfsKnown := from.Format == feed.BMP && to.Format == feed.BMP
	switch {
	case want.form != 0:
		doubt |= OtherForm
	case sameness == session.SameMachine && !f.sender.hasVRFs:
		return 0, false
	case vrfsKnown && from.Instance != to.Instance:
		return 0, false
	case !vrfsKnown && want.families&unicastFamilies != 0 && f.sender.hasVRFs:
		doubt |= OtherVRF
	}
	return doubt, true
}

// answer chooses among the arrivals found, unless they are those of the route before.
func (t *Table) answer() *Origin {
	f, id := &t.search, uint64(0)
	for i := range f.found {
		a := &f.found[i]
		id += mix(mix(uint64(a.N))*31 + uint64(a.Doubt)<<8 + uint64(a.Rewrite))
	}
	if f.limited {
		id = ^id
	}
	if f.answered && f.origin.ID == id {
		return &f.origin
	}
	spare := f.origin.Fits[:0]
	f.choose()
	f.origin.ID, f.origin.Forgotten = id, t.forgot && len(f.origin.Fits) == 0
	f.found, f.answered = spare, true
	return &f.origin
}

// onlyCrowd returns the crowd under the sender's first name that has sessions, if there is one.
func (t *Table) onlyCrowd(key Key) *crowd {
	if t.indexed == 0 {
		return nil
	}
	for _, r := range t.search.sender.routers {
		if r != nil && r.index != nil {
			return r.index.crowds[key]
		} else if r != nil {
			break
		}
	}
	return nil
}

// question is the same for UPDATEs that get the same answer about a route.
func (f *search) question() uint64 {
	c := f.update.Context
	f.sent.read(f)
	sender := maphash.Comparable(keySeed, struct {
		router   session.Name
		as       uint32
		boundary session.Boundary
		instance string
	}{c.Sender.Router(), c.Sender.AS, c.Boundary, c.Stream.Instance})
	return sender + mix(f.sent.hash+uint64(f.whole.key()))
}

func (t *Table) remember(c *crowd, origin *Origin) {
	// What the receiver's AS decides is no answer for another receiver.
	if slices.ContainsFunc(origin.Fits, func(a Arrival) bool { return a.Rewrite&Overridden != 0 }) {
		return
	}
	kept := *origin
	kept.setFits(slices.Clone(origin.Fits), origin.Best)
	c.answer, c.question = &kept, t.search.question()
}

// recall returns a crowd's last answer if the arrivals that it names still stand. Others that have gone can only have weakened it.
func (t *Table) recall(c *crowd, want lookup) *Origin {
	f := &t.search
	if c == nil || c.answer == nil || c.question != f.question() {
		return nil
	}
	o := c.answer
	for _, part := range [...][]Arrival{o.Fits[:o.Best], o.Fits[o.Best:]} {
		for i := range part[:min(len(part), MostNamed)] {
			h := part[i].from
			if h.void() || h.in.purged(part[i].N, want.families) || h.in.standing(&f.update, want.families) != session.Live {
				return nil
			}
		}
	}
	return o
}
