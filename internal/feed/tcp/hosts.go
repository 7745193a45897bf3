package tcp

import (
	"commscope/capture"
	"commscope/internal/feed"
)

// A probe is one capturing process: a file, or an interface of a pcapng file, which may be a merger of several.
type probe struct{ input, iface int }

func probeOf(p *capture.Place) probe { return probe{p.Input, p.Interface} }

// A vantage is how a conversation's packets passed one host that made a cooked capture.
type vantage struct {
	probe   probe
	used    bool
	passage [2]passage // by sender
}

// vantages has room for a capture from each end.
type vantages [2]vantage

// A passage has the ways in which one end's packets were seen.
type passage struct {
	incoming, outgoing, overheard, looped bool
	inTTL, outTTL                         uint8
}

// note records a segment of the end with that index. It returns nil if there is no room.
func (all *vantages) note(s *capture.Segment, from int) *passage {
	for i := range all {
		v := &all[i]
		if v.used && v.probe != probeOf(&s.Place) {
			continue
		}
		v.used, v.probe = true, probeOf(&s.Place)
		v.passage[from].note(s)
		return &v.passage[from]
	}
	return nil
}

func (p *passage) note(s *capture.Segment) {
	switch s.Place.Way {
	case capture.Incoming:
		p.incoming, p.inTTL = true, s.TTL
	case capture.Outgoing:
		p.outgoing, p.outTTL = true, s.TTL
	case capture.Overheard:
		p.overheard = true
	case capture.Looped:
		p.looped = true
	case capture.UnknownWay:
	}
}

// isLocal reports whether the end with that index is the host itself.
func (v *vantage) isLocal(end int) bool {
	own, peer := &v.passage[end], &v.passage[1-end]
	switch {
	case own.looped, peer.looped: // two daemons on one machine are two routers
		return false
	case own.incoming, own.overheard, peer.outgoing: // in and out again
		return false
	case peer.overheard && !peer.incoming: // bridged to another host
		return false
	case own.outgoing:
		return !wasForwarded(own.outTTL)
	}
	return peer.incoming
}

// wasForwarded reports whether a TTL is a few hops below one that systems start with.
func wasForwarded(ttl uint8) bool {
	const mostHops = 24
	for _, initial := range [...]uint8{64, 128, 255} {
		if ttl < initial && initial-ttl <= mostHops {
			return true
		}
	}
	return false
}

// hosts gives each probe's machine its number.
type hosts struct {
	numbers *feed.Numbers
	byProbe map[probe]int
}

// shared is the number of a machine that is known to hold several routers.
const shared = 0

// observe learns from a segment of a cooked capture.
func (h *hosts) observe(c *conversation, s *capture.Segment, from int) {
	p := c.vantages.note(s, from)
	// Neither forwarded nor bridged, but sent and received: both ends of a
	// veth pair are here, or this file is a merger of two hosts' captures.
	if p != nil && p.incoming && p.outgoing && p.inTTL == p.outTTL && s.Flags&capture.SYN == 0 {
		h.byProbe[probeOf(&s.Place)] = shared
	}
}

// of returns the host of a conversation's end, or zero if that is not sure.
func (h *hosts) of(c *conversation, end int) int {
	for i := range c.vantages {
		v := &c.vantages[i]
		if !v.isLocal(end) {
			continue
		}
		number, known := h.byProbe[v.probe]
		if !known {
			number = h.numbers.Host()
			h.byProbe[v.probe] = number
		}
		return number
	}
	return 0
}
