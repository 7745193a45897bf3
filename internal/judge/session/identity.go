package session

import (
	"fmt"
	"net/netip"

	"commscope/internal/feed"
)

// Speaker is one end of a session.
type Speaker struct {
	Addr   netip.AddrPort
	ID     netip.Addr // invalid until its OPEN is seen, or a feed gives it
	AS     uint32
	ASFrom Evidence
	// Member is set if the AS is known to be part of a confederation.
	Member bool
	// Role is the one that its own OPEN claims.
	Role Role
	// host is as in feed.Party.
	host int32
}

// String names the speaker by its AS, where that is known, and its address.
func (s Speaker) String() string {
	name := s.Addr.Addr()
	if name.IsUnspecified() && s.ID.IsValid() {
		name = s.ID
	}
	if s.ASFrom == Missing {
		return name.String()
	}
	return fmt.Sprintf("AS %d (%s)", s.AS, name)
}

// Name is something by which a router is known: an address, an identifier or a host. The zero value names nobody.
type Name struct {
	addr netip.Addr
	host int32
}

// Names returns the speaker's distinct names, the surest first. Some may be zero.
func (s *Speaker) Names() (names [3]Name) {
	names[0].addr = s.ID
	if addr := s.Addr.Addr(); addr != s.ID && !addr.IsUnspecified() {
		names[1].addr = addr
	}
	names[2].host = s.host
	return names
}

// Router returns the name under which to gather a router's sessions.
func (s *Speaker) Router() Name {
	names := s.Names()
	switch {
	case s.ID.IsValid():
		return names[0]
	case s.host != 0:
		return names[2]
	}
	return names[1]
}

// Sameness says how surely two ends of sessions are one router.
type Sameness uint8

// The degrees of sameness.
const (
	Different Sameness = iota
	// SameLinkLocal ends have one link-local address, on links that may differ.
	SameLinkLocal
	// SameMachine ends are on one host, with two identifiers: two routers, or two VRFs of one.
	SameMachine
	// Alike ends share a host or a name, and an OPEN that would settle it is missing.
	Alike
	// SameIdentifier ends have one identifier in two ASes, as with local-as.
	SameIdentifier
	Same
)

// Holder returns the router that has a stream's routes: the receiver, unless they were never sent.
func (c *Context) Holder() *Speaker {
	if c.Stream.View == feed.OutPre {
		return &c.Sender
	}
	return &c.Receiver
}

// SameRouter says whether the holder of in's routes is the sender of out.
func SameRouter(in, out *Context) Sameness {
	a, b := in.Holder(), &out.Sender
	addr := b.Addr.Addr()
	sameHost := a.host != 0 && a.host == b.host
	// Where both ends share an address, as on loopback, it tells nothing.
	sameAddr := a.Addr.Addr() == addr && !addr.IsUnspecified() && addr != out.Receiver.Addr.Addr()
	linkLocal := addr.IsLinkLocalUnicast()
	if a.ID.IsValid() && b.ID.IsValid() {
		return byIdentifier(a, b, sameHost || sameAddr && !linkLocal, sameHost)
	}
	inLink, outLink := in.Stream.Link, out.Stream.Link
	twoHosts := a.host != 0 && b.host != 0 && !sameHost
	switch {
	case sameAddr && !linkLocal:
		return Same
	case sameAddr && inLink != 0 && inLink == outLink && !twoHosts:
		return Same
	case sameHost && in.Stream.Format != feed.TCP:
		return Same
	case sameHost || a.ID == addr || b.ID == a.Addr.Addr():
		return Alike
	case sameAddr && (inLink == 0 || outLink == 0):
		return SameLinkLocal
	}
	return Different
}

// byIdentifier compares two ends whose identifiers are known. An identifier is unique only within an AS (RFC 6286).
func byIdentifier(a, b *Speaker, corroborated, sameHost bool) Sameness {
	switch {
	case a.ID != b.ID && sameHost:
		return SameMachine
	case a.ID != b.ID:
		return Different
	case a.AS == b.AS || a.Member || b.Member || corroborated:
		return Same
	}
	return SameIdentifier
}
