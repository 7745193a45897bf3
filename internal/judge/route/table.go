// Package route holds what each router has received, and answers where a route
// that a router sends came from. Verdicts, traces, rules and the policy view all ask here.
package route

import (
	"maps"
	"slices"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/judge/session"
)

// Update is an UPDATE with its place in the input.
type Update struct {
	N       int
	Time    int64 // Unix nanoseconds
	Context *session.Context
	Summary *dissect.Summary
	// Packed, if set, was made from Summary.
	Packed *Packed
}

// Table remembers the routes that each router has received. It must get the UPDATEs in order.
type Table struct {
	// Only, if set, limits the table to some routes. It must take a prefix in all its forms.
	Only func(*dissect.Summary, dissect.Route) bool
	// Keep, if set, is the memory allowed. No look-up that would take more at once is made.
	Keep int

	records      records
	byConnection map[int][]*inbound
	// byRouter lists each inbound under every name of the router that holds it.
	byRouter map[session.Name]*router
	latest   map[peering]*inbound
	// waysOut has, by the host that writes a BMP feed, the streams on which it sends.
	waysOut map[int][]*inbound
	// withVRFs has the routers that have sent or received a VPN route, and a message that showed it.
	withVRFs map[session.Name]int
	// marked has the routes that anyone has received with a mark.
	marked      slotTable
	everyMark   Marks
	damage      damage
	inboundSize int
	indexed     int // entries in the routers' indexes
	received    int64
	// routerChanges counts the changes to byRouter and withVRFs.
	routerChanges int
	forgot        bool

	last *inbound // messages come in runs
	// runOn is where the last UPDATE went, if it was plain and changed nothing else.
	runOn  *inbound
	path   sequence
	packer Packer
	packed Packed
	search search
}

// NewTable returns an empty table.
func NewTable() *Table {
	return &Table{byConnection: map[int][]*inbound{}, byRouter: map[session.Name]*router{}, latest: map[peering]*inbound{}, withVRFs: map[session.Name]int{}}
}

// Received returns how many routes have been announced.
func (t *Table) Received() int64 { return t.received }

// Marks returns every mark with which a route has arrived anywhere.
func (t *Table) Marks() Marks { return t.everyMark }

// MayBeMarked reports whether any arrival of a route had a mark. It costs far less than Origin.
func (t *Table) MayBeMarked(s *dissect.Summary, r *dissect.Route) bool {
	if !followed(r.Family) {
		return false
	}
	if t.marked.get(KeyOf(s, r)) != noRecord {
		return true
	}
	plain, isVPN := plainKeyOf(s, r)
	return isVPN && t.marked.get(plain) != noRecord
}

// Receive gives the routes of an UPDATE to its receiver. It also heeds a ROUTE-REFRESH.
func (t *Table) Receive(u *Update) {
	c, s := u.Context, u.Summary
	t.runOn = nil
	if s.Refresh != nil {
		t.noteRefresh(u)
	}
	if len(s.Routes) == 0 && s.EndOfRIB == 0 || c.EndedBefore(u.N) {
		return
	}
	if t.records.exhausted() {
		fresh := NewTable()
		fresh.Only, fresh.Keep = t.Only, t.Keep
		*t = *fresh
		t.forgot = true
	}
	in := t.inboundOf(c, u.N)
	if s.EndOfRIB != 0 {
		in.dumped |= s.EndOfRIB.Set()
	}
	if in.predecessor != nil {
		t.replaceStale(in.predecessor, u)
	}
	if s.Families&vpnFamilies != 0 && !in.carriesVPN {
		t.noteVRFs(in)
	}
	if len(s.Findings) > 0 {
		t.damage.note(u)
	}
	t.received += int64(s.Announced)
	if s.Announced == 0 || s.Action() >= finding.TreatAsWithdraw || looped(c, s) || !t.wants(s) {
		t.changeRoutes(in, s, noRecord, 0)
		return
	}
	packed := t.pack(u)
	marks := packed.marks | sessionMarks(c)
	ref := t.records.add(u, packed, marks)
	t.everyMark |= marks
	// Most routes are in no list but their session's.
	if packed.keys != nil && marks == 0 && t.listsOnlyIn(in) {
		in.setAll(packed.keys, ref)
		if packed == u.Packed && in.predecessor == nil {
			t.runOn = in
		}
		return
	}
	t.changeRoutes(in, s, ref, marks)
}

// ReceiveNext is Receive for an UPDATE without findings that follows the last one received at
// once, with the same Context and first AS. It spares what that one has settled.
func (t *Table) ReceiveNext(u *Update) {
	in, p := t.runOn, u.Packed
	if in == nil || p.keys == nil || p.marks != 0 || u.Summary.Has(dissect.AttrOriginatorID) {
		t.Receive(u)
		return
	}
	// Asking about the UPDATE may have made an index.
	if !t.listsOnlyIn(in) || t.records.exhausted() {
		t.Receive(u)
		return
	}
	in.lastN = u.N
	t.received += int64(len(p.keys))
	in.setAll(p.keys, t.records.add(u, p, 0))
}

// listsOnlyIn reports whether a session's slots are all that a plain route changes.
func (t *Table) listsOnlyIn(in *inbound) bool {
	return t.Only == nil && t.indexed == 0 && in.sorted == nil
}

// changeRoutes applies an UPDATE's withdrawals, and gives the other routes a record, or noRecord.
func (t *Table) changeRoutes(in *inbound, s *dissect.Summary, ref recordRef, marks Marks) {
	// Withdrawals go first: a route in both lists counts as announced (RFC 4271 section 4.3).
	if s.Announced < len(s.Routes) {
		t.setRoutes(in, s, true, noRecord, 0)
	}
	t.setRoutes(in, s, false, ref, marks)
	in.recount()
}

// pack returns the UPDATE's own Packed, unless it has none or its session changes the path.
func (t *Table) pack(u *Update) *Packed {
	own := unheldAS(u.Context)
	if u.Packed != nil && (own == 0 || u.Packed.firstAS() != own) {
		return u.Packed
	}
	t.packer.Reset()
	t.packer.Pack(&t.packed, u.Summary)
	if own != 0 && t.packed.firstAS() == own {
		t.packed.path = t.packer.pathWithout(u.Summary, own)
	}
	return &t.packed
}

func (t *Table) wants(s *dissect.Summary) bool {
	return t.Only == nil || slices.ContainsFunc(s.Routes, func(r dissect.Route) bool { return t.Only(s, r) })
}

func (t *Table) setRoutes(in *inbound, s *dissect.Summary, withdrawn bool, ref recordRef, marks Marks) {
	for i := range s.Routes {
		r := &s.Routes[i]
		if r.Withdrawn != withdrawn || !followed(r.Family) || t.Only != nil && !t.Only(s, *r) {
			continue
		}
		key := KeyOf(s, r)
		slot := key.withPathID(r.PathID)
		if !in.set(s, r, key, slot, ref) {
			continue
		}
		if marks != 0 {
			t.marked.set(key, ref)
		}
		if t.indexed > 0 {
			t.indexRoute(key, holding{in, slot, ref})
		}
		plain, isVPN := plainKeyOf(s, r)
		if !isVPN || !in.listUnder(plain.inVPN(), slot, ref != noRecord) {
			continue
		}
		if marks != 0 {
			t.marked.set(plain, ref)
		}
		if t.indexed > 0 {
			t.indexRoute(plain.inVPN(), holding{in, slot, ref})
		}
	}
}

// inboundOf returns the routes of a stream, on which message n has come.
func (t *Table) inboundOf(c *session.Context, n int) *inbound {
	if t.last == nil || t.last.context != c {
		t.last = t.findInbound(c)
	}
	t.last.lastN = n
	return t.last
}

func (t *Table) findInbound(c *session.Context) *inbound {
	streams := t.byConnection[c.Stream.Connection]
	i := slices.IndexFunc(streams, func(in *inbound) bool { return in.context.SameWay(c) })
	if i >= 0 && !streams[i].context.SameLife(c) {
		t.drop(streams[i])
		return t.findInbound(c)
	}
	if i < 0 {
		in := &inbound{context: c, incomplete: c.SenderOpen == nil, total: &t.inboundSize}
		t.byConnection[c.Stream.Connection] = append(streams, in)
		in.recount()
		t.list(in)
		t.succeed(in)
		t.noteWayOut(in)
		return in
	}
	in := streams[i]
	renamed := in.context != c && *in.context.Holder() != *c.Holder()
	in.context = c
	if renamed {
		t.unlist(in)
		t.list(in)
	}
	return in
}

// End frees the routes of a session that ended after message n, unless they may
// outlive it. Answers are the same without it.
func (t *Table) End(connection, n int) {
	for _, in := range slices.Clone(t.byConnection[connection]) {
		if in.context.StandingAt(n+1, 0, dissect.AllFamilies) == session.Gone {
			t.drop(in)
		}
	}
}

func (t *Table) drop(in *inbound) {
	connection := in.context.Stream.Connection
	streams := t.byConnection[connection]
	i := slices.Index(streams, in)
	switch {
	case i < 0:
		return
	case len(streams) == 1:
		delete(t.byConnection, connection)
	default:
		t.byConnection[connection] = slices.Delete(streams, i, i+1)
	}
	if key := peeringOf(in.context); t.latest[key] == in {
		delete(t.latest, key)
	}
	t.unlist(in)
	t.inboundSize -= in.counted
	*in = inbound{context: in.context}
	t.last = nil
}

// Gap forgets the routes received on a stream after message n, since the bytes lost may have replaced any of them.
func (t *Table) Gap(c *session.Context, n int) {
	if c.EndedBefore(n+1) && t.byConnection[c.Stream.Connection] == nil {
		return
	}
	in := t.inboundOf(c, n)
	in.heldRoutes = heldRoutes{}
	t.noteIncomplete(in)
	in.recount()
	if in.predecessor != nil && in.predecessor.context.EndedBefore(n+1) {
		t.drop(in.predecessor)
	}
}

// Size estimates the table's memory in bytes.
func (t *Table) Size() int {
	return t.records.size + t.marked.size() + t.inboundSize + (t.indexed+t.damage.entries+len(t.withVRFs))*sideEntrySize
}

// Forget lets go of the routes received up to about message n, and returns how many announcements those were.
func (t *Table) Forget(n int) (routes int) {
	last := t.records.forget(n)
	t.marked.forget(last)
	t.damage.forget(n)
	for _, r := range t.byRouter {
		t.dropIndex(r)
	}
	maps.DeleteFunc(t.withVRFs, func(_ session.Name, shown int) bool { return shown < n })
	t.routerChanges++
	var idle []*inbound
	for _, streams := range t.byConnection {
		for _, in := range streams {
			routes += in.forget(last)
			in.recount()
			if in.lastN < n && in.routes.size() == 0 {
				idle = append(idle, in)
			} else if in.carriesVPN {
				t.noteVRFs(in)
			}
		}
	}
	for _, in := range idle {
		t.drop(in)
	}
	maps.DeleteFunc(t.waysOut, func(_ int, ways []*inbound) bool {
		return !slices.ContainsFunc(ways, func(in *inbound) bool { return !in.dropped() })
	})
	t.forgot = t.forgot || routes > 0
	return routes
}
