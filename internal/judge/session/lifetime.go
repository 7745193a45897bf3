package session

import (
	"fmt"
	"net/netip"

	"commscope/dissect"
	"commscope/internal/feed"
)

// stage is where a session stands among those of its two routers.
type stage uint8

const (
	opening stage = iota
	established
	// superseded sessions have been silent since a newer one between the same routers began.
	superseded
	over
)

// peering is two routers, the lesser first. The identifiers are invalid unless both OPENs were seen.
type peering struct {
	addresses, ids [2]netip.Addr
	// link is set for link-local addresses, which mean nothing beyond it.
	link int
}

func peeringOf(c *Context) peering {
	a, b := &c.Sender, &c.Receiver
	if order := a.Addr.Addr().Compare(b.Addr.Addr()); order > 0 || order == 0 && a.ID.Compare(b.ID) > 0 {
		a, b = b, a
	}
	p := peering{addresses: [2]netip.Addr{a.Addr.Addr(), b.Addr.Addr()}}
	if a.ID.IsValid() && b.ID.IsValid() {
		p.ids = [2]netip.Addr{a.ID, b.ID}
	}
	if p.addresses[0].IsLinkLocalUnicast() {
		p.link = c.Stream.Link
	}
	return p
}

// establish ends the session that s replaces, whose own end was not captured.
// That waits until both ends have accepted s: the loser of a connection
// collision sends an OPEN too (RFC 4271 section 6.8).
func (t *Table) establish(s *Session, m *Message) {
	kind, peer := m.Summary.Type, &s.Sides[1-t.side]
	opened := s.Sides[0].open != nil || s.Sides[1].open != nil
	accepted := kind == dissect.TypeKeepalive && (!opened || peer.Messages[dissect.TypeKeepalive] > 0)
	if kind != dissect.TypeUpdate && !accepted {
		return
	}
	if s.stage == superseded {
		// The two run side by side after all.
		s.stage, s.Ending = established, ""
		s.life.overtaken.set(m.N-1, false)
		s.life.rivalled.set(m.N-1, false)
		return
	}
	s.stage = established
	// A feed tells when its sessions end, and may show one that another input has too.
	if m.Stream.Format != feed.TCP {
		return
	}
	key := peeringOf(s.Sides[0].Context)
	old := t.current[key]
	// Where both ends share an address, as on loopback, it tells nothing.
	apart := key.addresses[0] != key.addresses[1]
	if old == nil && apart {
		old = t.current[peering{addresses: key.addresses, link: key.link}]
	}
	t.current[key] = s
	if old == nil || old.stage != established || old.Connection > s.Connection {
		return
	}
	if opened && (apart || key.ids[0].IsValid()) {
		t.supersede(old, m)
	}
}

func (t *Table) supersede(old *Session, m *Message) {
	old.stage = superseded
	old.life.since.Store(m.Time)
	link := old.Sides[0].Context.Stream.Link
	unknownLink := link == 0 && m.Stream.Src.Addr().IsLinkLocalUnicast()
	if unknownLink || link != m.Stream.Link {
		old.life.rivalled.set(m.N-1, true)
		return
	}
	old.life.overtaken.set(m.N-1, true)
	old.Ending = fmt.Sprintf("session %d took its place", m.Stream.Connection+1)
}

// Closing records that a connection began to close after message n. Its routes
// end there, or go stale; a NOTIFICATION that says why may still follow.
func (t *Table) Closing(stream *feed.Stream, n int) {
	if s := t.sessions[stream.Connection]; s != nil {
		t.end(s, n, "")
	}
}

// Close records that a connection ended after message n.
func (t *Table) Close(stream *feed.Stream, how string, n int) {
	s := t.sessions[stream.Connection]
	if s == nil {
		return
	}
	if s.stage != over { // it was lost sight of, so nothing is known of its routes
		s.lose(n)
	}
	t.end(s, n, how)
}

func (t *Table) notified(s *Session, m *Message) {
	if !s.Sides[0].Context.survives(m.Summary.Notification) {
		s.lose(m.N)
	}
	t.end(s, m.N, fmt.Sprintf("%s sent NOTIFICATION %d: %s", m.Stream.Src.Addr(), m.N, m.Summary.Notification))
}

func (t *Table) end(s *Session, afterN int, how string) {
	if s.stage != over && s.stage != superseded {
		s.life.since.Store(t.now)
	}
	s.stage = over
	s.life.ended.CompareAndSwap(0, int64(afterN)+1)
	if s.Ending == "" {
		s.Ending = how
	}
}

// lose records that none of the session's routes is known to stand after message n.
func (s *Session) lose(n int) {
	s.life.ended.CompareAndSwap(0, int64(n)+1)
	s.life.lost.CompareAndSwap(0, int64(n)+1)
}
