package session

import (
	"fmt"
	"net/netip"
	"sync/atomic"

	"commscope/dissect"
	"commscope/internal/feed"
)

// stage is where a session stands among those of its two routers.
type stage uint8

const (
	opening stage = iota
	established
	superseded
)

// peering is two routers, the lesser first. The identifiers are invalid unless both OPENs were seen.
type peering struct{ addresses, ids [2]netip.Addr }

func peeringOf(c *Context) peering {
	a, b := c.Sender, c.Receiver
	if order := a.Addr.Addr().Compare(b.Addr.Addr()); order > 0 || order == 0 && a.ID.Compare(b.ID) > 0 {
		a, b = b, a
	}
	p := peering{addresses: [2]netip.Addr{a.Addr.Addr(), b.Addr.Addr()}}
	if a.ID.IsValid() && b.ID.IsValid() {
		p.ids = [2]netip.Addr{a.ID, b.ID}
	}
	return p
}

// establish ends the session that s replaces, whose own end was not captured.
// That waits until both ends have accepted s: the loser of a connection
// collision sends an OPEN too (RFC 4271 section 6.8).
func (t *Table) establish(s *Session, m *Message) {
	kind, peer := m.Summary.Type, &s.Sides[1-t.side]
	opened := s.Sides[0].open != nil || s.Sides[1].open != nil
	if kind != dissect.TypeUpdate && (kind != dissect.TypeKeepalive || opened && peer.Messages[dissect.TypeKeepalive] == 0) {
		return
	}
	if s.stage == superseded {
		// The two run side by side after all. Its earlier contexts stay ended.
		s.stage, s.Ending = established, ""
		s.endedAfter = new(atomic.Int64)
		t.refreshBoth(s)
		return
	}
	s.stage = established
	key := peeringOf(s.Sides[0].Context)
	old := t.current[key]
	// Where both ends share an address, as on loopback, it tells nothing.
	apart := key.addresses[0] != key.addresses[1]
	if old == nil && apart {
		old = t.current[peering{addresses: key.addresses}]
	}
	t.current[key] = s
	if old != nil && old.Ending == "" && old.Connection < s.Connection && opened && (apart || key.ids[0].IsValid()) {
		old.end(m.N-1, fmt.Sprintf("session %d took its place", s.Connection+1))
		old.stage, m.Supersedes = superseded, old.Sides[0].Context.Stream
	}
}

// Closing records that a connection began to close after message n. Its routes
// end there; a NOTIFICATION that says why may still follow.
func (t *Table) Closing(stream *feed.Stream, n int) {
	if s := t.sessions[stream.Connection]; s != nil {
		s.stage = established
		s.endedAfter.CompareAndSwap(0, int64(n)+1)
	}
}

// Close records that a connection ended after message n.
func (t *Table) Close(stream *feed.Stream, how string, n int) {
	if s := t.sessions[stream.Connection]; s != nil {
		s.end(n, how)
	}
}

func (s *Session) end(afterN int, how string) {
	s.stage = established
	if s.Ending == "" {
		s.Ending = how
		s.endedAfter.CompareAndSwap(0, int64(afterN)+1)
	}
}
