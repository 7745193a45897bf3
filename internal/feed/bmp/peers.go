package bmp

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"net/netip"

	"commscope/internal/feed"
	"commscope/internal/feed/record"
)

// peers is what one feed has told of its router and that router's peers.
type peers struct {
	shared *record.Shared
	name   string
	host   int // zero until it is needed
	// overflowed is set once peers have been let go, so that one without a Peer Up was most likely counted before.
	overflowed bool

	all       []*peering
	byKey     map[peerKey]*peering
	instances map[[8]byte]*instance
}

type peering struct {
	*record.Peering
	locRIB bool
	// ports are the local and the remote one of the last Peer Up.
	ports [2]uint16
	// told is the per-peer header's AS and identifier, as last learned.
	told [8]byte
}

// peerKey leaves out the peer's type, on which a router's own records may disagree.
type peerKey struct {
	locRIB        bool
	distinguisher [8]byte
	addr          [16]byte
	// speaker is the AS and the identifier, where the address may repeat.
	speaker [8]byte
}

// instance is a VRF, or the global table.
type instance struct {
	name string
	// router is the monitored router as it last appeared there.
	router feed.Party
}

func keyOf(rec headers) peerKey {
	key := peerKey{locRIB: rec.peerType() == locRIBPeer, distinguisher: rec.distinguisher()}
	if key.locRIB {
		return key
	}
	addr := rec.peerAddr()
	key.addr = addr.As16()
	if addr.IsUnspecified() || addr.Is6() && addr.IsLinkLocalUnicast() {
		key.speaker = speakerOf(rec)
	}
	return key
}

func speakerOf(rec headers) [8]byte { return [8]byte(rec[32:]) }

// peering returns the peering that a record is about.
func (ps *peers) peering(rec headers) *peering {
	key := keyOf(rec)
	p := ps.byKey[key]
	if p != nil && p.told == speakerOf(rec) && p.Local.Name == ps.name {
		return p
	}
	if ps.host == 0 {
		ps.host = ps.shared.Host()
	}
	in := ps.instance(rec, "")
	local := record.End{Party: feed.Party{Name: ps.name, Host: ps.host}}
	peer := record.End{Addr: netip.AddrPortFrom(rec.peerAddr(), 0), Party: feed.Party{AS: rec.peerAS(), ID: rec.peerID()}}
	if key.locRIB {
		local.AS = cmp.Or(peer.AS, in.router.AS)
		local.ID = cmp.Or(peer.ID, in.router.ID)
		peer = local
		in.router = local.Party
	}
	if p == nil {
		// This stands until a Peer Up tells better.
		local.AS, local.ID = in.router.AS, in.router.ID
		pattern := feed.Stream{Format: feed.BMP, Instance: in.name, Resumed: ps.overflowed && rec.kind() != peerUp}
		p = &peering{Peering: record.NewPeering(pattern, local, peer, &ps.shared.Numbers), locRIB: key.locRIB}
		if ps.byKey == nil {
			ps.byKey = map[peerKey]*peering{}
		}
		ps.byKey[key] = p
		ps.all = append(ps.all, p)
	}
	p.Learn(local, peer)
	p.told = speakerOf(rec)
	return p
}

// instance returns the instance of a record. Its first name stays, so that all its sessions have the same.
func (ps *peers) instance(rec headers, name string) *instance {
	distinguisher := rec.distinguisher()
	if in := ps.instances[distinguisher]; in != nil {
		return in
	}
	in := new(instance)
	if distinguisher != [8]byte{} {
		in.name = cmp.Or(name, distinguisherText(rec.peerType(), distinguisher[:]))
	}
	if ps.instances == nil {
		ps.instances = map[[8]byte]*instance{}
	}
	if len(ps.instances) < ps.shared.MostPeerings() {
		ps.instances[distinguisher] = in
	}
	return in
}

// describeInstance takes what a Peer Up says of its instance.
func (ps *peers) describeInstance(rec headers, router feed.Party, name string) {
	if in := ps.instance(rec, name); router.AS != 0 {
		in.router = router
	}
}

// distinguisherText writes a route distinguisher as in RFC 4364 section 4.2, or a local instance's number.
func distinguisherText(peerType int, value []byte) string {
	number := binary.BigEndian.Uint64(value)
	c := record.Cursor{Rest: value}
	kind := c.U16()
	switch {
	case number == 0:
		return "none"
	case peerType == localPeer || kind > 2 || number>>32 == 0:
		return fmt.Sprintf("instance %d", number)
	case kind == 0:
		return fmt.Sprintf("%d:%d", c.U16(), c.Number(4))
	case kind == 1:
		return fmt.Sprintf("%s:%d", c.Addr(4), c.U16())
	}
	return fmt.Sprintf("%d:%d", c.Number(4), c.U16())
}

// up takes a Peer Up, which some routers repeat for each family and view of one session.
func (p *peering) up(h feed.Handler, localAddr netip.Addr, ports [2]uint16, local feed.Party) {
	if p.ports != ports && p.Confirmed() {
		p.Down(h, record.Replaced)
	}
	p.Up(h)
	p.ports = ports
	if p.locRIB {
		p.Learn(record.End{Party: local}, record.End{Party: local})
		return
	}
	p.Learn(record.End{Addr: netip.AddrPortFrom(localAddr, ports[0]), Party: local},
		record.End{Addr: netip.AddrPortFrom(p.Peer.Addr.Addr(), ports[1])})
}

// leave ends all that the feed will tell of these peers. Whatever follows is taken for another router's.
func (ps *peers) leave(h feed.Handler, how string) {
	for _, p := range ps.all {
		p.Leave(h, how)
	}
	*ps = peers{shared: ps.shared, name: ps.name}
}

// doubt says that the rest of the feed is lost.
func (ps *peers) doubt(h feed.Handler) {
	for _, p := range ps.all {
		p.Doubt(h)
	}
}

func (ps *peers) memory() int {
	const instanceSize = 256
	return len(ps.all)*record.PeeringSize + len(ps.instances)*instanceSize
}
