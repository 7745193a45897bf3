package mrt

import (
	"net/netip"
	"slices"

	"commscope/internal/feed"
	"commscope/internal/feed/record"
)

// writer is what a file has shown of the router that wrote it.
//
// OpenBGPD puts itself in the peer's fields in state changes and in what it
// sends, and no subtype says so. The message's direction is right either way,
// but not which end is the same machine in all sessions.
type writer struct {
	// swaps is set if the file's messages are taken to be swapped where their addresses do not tell.
	swaps     bool
	addresses map[netip.Addr]bool
	// hosts is by AS, since files of several routers may have been joined.
	hosts map[uint32]int
	// known is by the bytes that name the two ends.
	known map[string]knownPeering
	byAS  map[uint32][]*peering
}

type knownPeering struct {
	*peering
	swapped bool
}

// Start looks for the sign of swapped fields that a file without OPENs has: one peer, and several local ASes.
func (d *decoder) Start(ahead []byte) {
	peers, locals := map[uint32]bool{}, map[uint32]bool{}
	for data := range record.All(ahead, d) {
		var p parts
		if header(data).isBGP4MP() && p.split(data) && p.content == received && !record.IsOpen(p.body) {
			named := p.pair()
			peers[named.peer.AS] = true
			locals[named.local.AS] = true
		}
	}
	delete(locals, 0)
	d.writer.swaps = len(peers) == 1 && len(locals) > 1
	d.writer.reset()
}

func (w *writer) reset() {
	w.addresses = map[netip.Addr]bool{}
	w.hosts = map[uint32]int{}
	w.known = map[string]knownPeering{}
	w.byAS = map[uint32][]*peering{}
}

// orient returns a record's ends with the writer as the local one, and whether the record had them the other way.
func (w *writer) orient(p *parts) (named pair, swapped bool) {
	named = p.pair()
	ownPeer, ownLocal := w.addresses[named.peer.Addr.Addr()], w.addresses[named.local.Addr.Addr()]
	isOpen := record.IsOpen(p.body)
	// A router knows its own AS; it is the peer's that it may learn from the OPEN.
	localUnknown := named.local.Addressed() && named.peer.AS != 0 && p.localAS() == 0
	switch {
	case ownPeer != ownLocal:
		swapped = ownPeer
	case localUnknown && (isOpen || p.content == stateChange):
		swapped = true
		w.swaps = w.swaps || isOpen
	default:
		swapped = w.swaps
	}
	if swapped {
		named = named.swapped()
	}
	return named, swapped
}

// peeringOf returns the peering of a record with a message.
func (d *decoder) peeringOf(h feed.Handler, p *parts) knownPeering {
	w := &d.writer
	known, ok := w.known[string(p.ends)]
	if ok && !known.forgotten {
		return known
	}
	if len(w.known) >= 2*d.sessions.shared.MostPeerings() {
		w.reset()
	}
	named, swapped := w.orient(p)
	if named.local.Addressed() {
		w.addresses[named.local.Addr.Addr()] = true
	}
	known = knownPeering{d.sessions.find(named, w), swapped}
	if known.peering == nil {
		known.peering = d.sessions.add(h, named, w, d.message.Frames[0])
	}
	known.learn(named, p.asSize == 4)
	known.Learn(record.End{Party: feed.Party{Host: d.sessions.hostOf(known.Local, w)}}, record.End{})
	w.known[string(p.ends)] = known
	if alike := w.byAS[known.Peer.AS]; len(alike) < mostAlike && !slices.Contains(alike, known.peering) {
		w.byAS[known.Peer.AS] = append(alike, known.peering)
	}
	return known
}
