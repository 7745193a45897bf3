package tcp

import (
	"net/netip"

	"commscope/capture"
	"commscope/internal/feed"
)

const (
	// mostLinkEnds bounds the addresses that all links together remember.
	mostLinkEnds = 1 << 14
	// mostCandidates is how many links with one address, or on one interface, are considered.
	mostCandidates = 1024
)

type mac = [6]byte

// A port is where a conversation was captured, in the first input to show it.
type port struct {
	outlet outlet
	macs   [2]mac // by sender; zero if unknown
	rank   portRank
}

// An outlet is an interface of a probe's host, with the VLAN or tunnel on it.
type outlet struct {
	probe          probe
	index, network uint32
}

// A packet passes a bridge and its port, or a VLAN and its parent. The
// interface with the address is the first on the way out, and the last on the way in.
type portRank uint8

const (
	unseen portRank = iota
	passed
	received
	sent
)

func (p *port) note(place *capture.Place, from int) {
	if p.rank != unseen && p.outlet.probe.input != place.Input {
		return
	}
	if p.macs[from] == (mac{}) {
		p.macs[from] = place.From
	}
	if p.macs[1-from] == (mac{}) {
		p.macs[1-from] = place.To
	}
	rank := passed
	switch place.Way {
	case capture.Incoming:
		rank = received
	case capture.Outgoing:
		rank = sent
	default:
	}
	if rank > p.rank || rank == received && p.rank == received {
		p.outlet, p.rank = outlet{probeOf(place), place.Index, place.Network}, rank
	}
}

// A link has the same outlet wherever one input shows it, and one MAC address for each IP address.
type link struct {
	number  int
	outlets map[int]outlet // by input
	macs    map[netip.Addr]mac
}

// links numbers the links on which link-local addresses were seen.
type links struct {
	numbers   *feed.Numbers
	byOutlet  map[outlet][]*link
	byAddress map[netip.Addr][]*link
	ends      int
}

func (c *conversation) isLinkLocal() bool {
	return c.ends[0].Addr().IsLinkLocalUnicast() || c.ends[1].Addr().IsLinkLocalUnicast()
}

// of returns the number of a conversation's link, or zero if its addresses need none.
func (t *links) of(c *conversation) int {
	if !c.isLinkLocal() {
		return 0
	}
	l := t.find(c)
	if l == nil {
		l = &link{number: t.numbers.Link(), outlets: map[int]outlet{}, macs: map[netip.Addr]mac{}}
	}
	if t.ends < mostLinkEnds {
		t.join(l, c)
	}
	return l.number
}

func (t *links) find(c *conversation) *link {
	for _, end := range c.ends {
		for _, l := range t.byAddress[end.Addr()] {
			if l.admits(c) && l.vouchesFor(c) {
				return l
			}
		}
	}
	for _, l := range t.byOutlet[c.port.outlet] {
		if l.admits(c) {
			return l
		}
	}
	return nil
}

// admits reports whether nothing shows the conversation to be on another link.
func (l *link) admits(c *conversation) bool {
	if known, ok := l.outlets[c.port.outlet.probe.input]; ok && known != c.port.outlet {
		return false
	}
	for i, end := range c.ends {
		known, seen := l.macs[end.Addr()], c.port.macs[i]
		if known != (mac{}) && seen != (mac{}) && known != seen {
			return false
		}
	}
	return true
}

// vouchesFor reports whether the link has one of the conversation's interfaces,
// or both of its addresses where there are no MAC addresses to go by.
func (l *link) vouchesFor(c *conversation) bool {
	both := true
	for i, end := range c.ends {
		known, ok := l.macs[end.Addr()]
		if known != (mac{}) && known == c.port.macs[i] {
			return true
		}
		both = both && ok
	}
	return both && c.port.macs == [2]mac{}
}

func (t *links) join(l *link, c *conversation) {
	out := c.port.outlet
	if _, ok := l.outlets[out.probe.input]; !ok {
		l.outlets[out.probe.input] = out
		t.byOutlet[out] = withCandidate(t.byOutlet[out], l)
	}
	for i, end := range c.ends {
		known, ok := l.macs[end.Addr()]
		if !ok {
			t.ends++
			t.byAddress[end.Addr()] = withCandidate(t.byAddress[end.Addr()], l)
		}
		if known == (mac{}) {
			l.macs[end.Addr()] = c.port.macs[i]
		}
	}
}

func withCandidate(candidates []*link, l *link) []*link {
	if len(candidates) == mostCandidates {
		candidates = candidates[1:]
	}
	return append(candidates, l)
}
