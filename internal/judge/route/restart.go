package route

import (
	"net/netip"

	"commscope/dissect"
	"commscope/internal/feed"
	"commscope/internal/judge/session"
)

// peering is what one session after another between two routers has in common.
type peering struct {
	from, to netip.Addr
	link     int
	format   feed.Format
	view     feed.View
}

func peeringOf(c *session.Context) peering {
	p := peering{from: c.Stream.Src.Addr(), to: c.Stream.Dst.Addr(), format: c.Stream.Format, view: c.Stream.View}
	if p.from.IsLinkLocalUnicast() {
		p.link = c.Stream.Link
	}
	return p
}

// succeed ties a new inbound to the one before it, whose routes may have outlived their session.
func (t *Table) succeed(in *inbound) {
	key := peeringOf(in.context)
	before := t.latest[key]
	t.latest[key] = in
	if before == nil {
		return
	}
	if id := before.context.Sender.ID; id.IsValid() && id != in.context.Sender.ID {
		return
	}
	in.predecessor, before.successor = before, in.context
	// No route outlives two sessions (RFC 4724 section 4.2).
	if first := before.predecessor; first != nil && first.context.EndedBefore(before.lastN) {
		t.drop(first)
	}
	before.predecessor = nil
}

// replaceStale takes from the stale routes of an ended session those that an UPDATE on its successor settles.
func (t *Table) replaceStale(stale *inbound, u *Update) {
	s := u.Summary
	if stale.routes.size() == 0 || !stale.context.StandingAt(u.N, u.Time, dissect.AllFamilies).Kept() {
		return
	}
	stale.refreshed |= s.EndOfRIB.Set()
	for i := range s.Routes {
		if r := &s.Routes[i]; followed(r.Family) {
			stale.withdrawAll(KeyOf(s, r))
		}
	}
	stale.recount()
}

// standing returns what has become of the routes of some families when an UPDATE is sent.
func (in *inbound) standing(u *Update, families dissect.FamilySet) session.Standing {
	if in.context.BehindAt(u.N) {
		return session.Gone
	}
	standing := in.context.StandingAt(u.N, u.Time, families&^in.refreshed)
	if !standing.Kept() || in.successor == nil {
		return standing
	}
	if families&^in.refreshed == 0 || in.successor.EndedBefore(u.N) || !in.successor.Restartable() {
		return session.Gone
	}
	return standing
}
