package mrt

import (
	"fmt"
	"net/netip"
	"slices"

	"commscope/internal/base/finding"
	"commscope/internal/base/text"
	"commscope/internal/feed"
	"commscope/internal/feed/record"
)

// mostAlike bounds the peerings that are searched one by one, for having the same address or AS.
const mostAlike = 256

// Sessions holds the peerings of all MRT files that are read together, so that a
// session goes on from one file of an archive into the next.
type Sessions struct {
	shared *record.Shared
	all    []*peering
	byPeer map[netip.Addr][]*peering
	dumped map[dumpedPeer]*peering
	hosts  map[hostName]int
	letGo  interrupted
}

// NewSessions returns an empty set.
func NewSessions(shared *record.Shared) *Sessions {
	return &Sessions{
		shared: shared,
		byPeer: map[netip.Addr][]*peering{},
		dumped: map[dumpedPeer]*peering{},
		hosts:  map[hostName]int{},
		letGo:  interrupted{},
	}
}

type peering struct {
	*record.Peering
	writer *writer // the first to name it
	link   int
	digest peeringDigest
	// wide is set once the ASes are known from fields of four octets.
	wide      bool
	forgotten bool
}

// hostName is an address or identifier of a writer, with its AS.
type hostName struct {
	addr netip.Addr
	as   uint32
}

// find returns the peering of two ends, or nil.
func (s *Sessions) find(named pair, w *writer) *peering {
	for _, p := range slices.Backward(s.byPeer[named.peer.Addr.Addr()]) {
		if p.fits(named, w) {
			return p
		}
	}
	return nil
}

func (p *peering) fits(named pair, w *writer) bool {
	if !sameAS(p.Peer.AS, named.peer.AS) || !sameAS(p.Local.AS, named.local.AS) {
		return false
	}
	bothAddressed := p.Local.Addressed() && named.local.Addressed()
	if bothAddressed && p.Local.Addr != named.local.Addr {
		return false
	}
	if named.peer.Addr.Addr().IsLinkLocalUnicast() {
		return p.writer == w && p.link == named.link
	}
	return bothAddressed || p.writer == w
}

// sameAS allows for zero, and for Quagga, which cuts an AS to its low half in a field of two octets.
func sameAS(a, b uint32) bool { return a == 0 || b == 0 || a == b || a&0xffff == b || b&0xffff == a }

func (p *peering) learn(named pair, wide bool) {
	if p.wide && !wide {
		named.local.AS, named.peer.AS = 0, 0
	}
	p.wide = p.wide || wide
	p.Learn(named.local, named.peer)
}

func (s *Sessions) add(h feed.Handler, named pair, w *writer, at feed.Frame) *peering {
	p := s.start(h, feed.Stream{}, named, digestOf(named, false, ""), at)
	p.writer = w
	addr := named.peer.Addr.Addr()
	alike := append(s.byPeer[addr], p)
	s.byPeer[addr] = alike[max(len(alike)-mostAlike, 0):]
	return p
}

func (s *Sessions) start(h feed.Handler, pattern feed.Stream, named pair, digest peeringDigest, at feed.Frame) *peering {
	if len(s.all) >= s.shared.MostPeerings() {
		s.forget(h, at)
	}
	pattern.Format, pattern.Resumed = feed.MRT, s.letGo.take(digest)
	p := &peering{Peering: record.NewPeering(pattern, named.local, named.peer, &s.shared.Numbers), link: named.link, digest: digest}
	s.all = append(s.all, p)
	return p
}

func (s *Sessions) forget(h feed.Handler, at feed.Frame) {
	words := fmt.Sprintf("The MRT records name more than %s, so their sessions start afresh here", text.Count(len(s.all), "peer"))
	h.Notice(feed.Notice{Code: finding.Limit, At: at, Text: words})
	letGo := s.letGo
	for _, p := range s.all {
		if p.Counted() && len(letGo) < interruptedPerPeering*s.shared.MostPeerings() {
			letGo[p.digest]++
		}
		p.Leave(h, "no longer followed: too many peers")
		p.forgotten = true
	}
	*s = *NewSessions(s.shared)
	s.letGo = letGo
}

// hostOf returns the number of a file's writer, which is that of an earlier file with the same address or identifier.
func (s *Sessions) hostOf(local record.End, w *writer) int {
	name := hostName{local.ID, local.AS}
	if local.Addressed() && !local.Addr.Addr().IsLinkLocalUnicast() {
		name.addr = local.Addr.Addr()
	}
	host := w.hosts[local.AS]
	if host == 0 {
		host = s.hosts[name]
	}
	if host == 0 {
		host = s.shared.Host()
	}
	w.hosts[local.AS] = host
	if name.addr.IsValid() && len(s.hosts) < s.shared.MostPeerings() {
		s.hosts[name] = host
	}
	return host
}

// dumpedPeer names a peer in the tables of one writer.
type dumpedPeer struct {
	ends pair
	view string
}

// dumpedPeering returns the peering of a table's entries. Later dumps of the same table go on with it.
func (d *decoder) dumpedPeering(h feed.Handler, named pair, view string) *peering {
	s := d.sessions
	named.local.Host = s.hostOf(named.local, &d.writer)
	key := dumpedPeer{named, view}
	p := s.dumped[key]
	if p == nil {
		p = s.start(h, feed.Stream{Instance: instanceOf(view)}, named, digestOf(named, true, view), d.message.Frames[0])
		s.dumped[key] = p
	}
	return p
}
