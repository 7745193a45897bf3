package tcp

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"commscope/internal/base/text"
)

const (
	// So many failing pairs with one address in common are one finding.
	smallCrowd = 8
	// So many are one too where each has sent no more than a capture that ends in a handshake shows.
	largeCrowd = 100
	mostCrowds = 6
	namedPeers = 3
)

// A crowd is the attempts of many pairs that share an address.
type crowd struct {
	crowdKey
	first           int // frame
	attempts, pairs int
	failures        [failures]int // pairs
	peers           []netip.Addr  // the first few
	reported        int           // attempts
}

// A crowdKey has no address for the crowd of all that were swept away without one.
type crowdKey struct {
	addr     netip.Addr
	isClient bool
	// persistent sets routers, which try again, apart from floods and scans.
	persistent bool
}

// crowdKeys returns the two crowds that a pair may be part of.
func (p *pair) crowdKeys() [2]crowdKey {
	client, _ := p.worst()
	persistent := p.syns() > 1
	return [2]crowdKey{{p.addresses[1-client], false, persistent}, {p.addresses[client], true, persistent}}
}

// gather moves the pairs that are part of a crowd into it, and returns the others.
func (a *attempts) gather(pairs []*pair) (alone []*pair) {
	type size struct{ all, failing int }
	sizes := map[crowdKey]size{}
	for _, p := range pairs {
		_, f := p.worst()
		for _, key := range p.crowdKeys() {
			s := sizes[key]
			s.all++
			if f != undecided {
				s.failing++
			}
			sizes[key] = s
		}
	}
	for _, p := range pairs {
		var c *crowd
		for _, key := range p.crowdKeys() {
			if c == nil {
				c = a.crowd(key, sizes[key].failing >= smallCrowd || sizes[key].all >= largeCrowd)
			}
		}
		if c == nil {
			alone = append(alone, p)
		} else {
			a.absorb(c, p)
		}
	}
	return alone
}

// crowd returns the one with that key. It makes one if told to and if there is room.
func (a *attempts) crowd(key crowdKey, create bool) *crowd {
	if i := slices.IndexFunc(a.crowds, func(c *crowd) bool { return c.crowdKey == key }); i >= 0 {
		return a.crowds[i]
	}
	if !create || len(a.crowds) >= mostCrowds && key.addr.IsValid() {
		return nil
	}
	c := &crowd{crowdKey: key}
	a.crowds = append(a.crowds, c)
	return c
}

func (a *attempts) absorb(c *crowd, p *pair) {
	delete(a.pairs, p.addresses)
	if p.reported {
		return
	}
	if c.pairs == 0 {
		c.first = p.first.frame
	}
	_, f := p.worst()
	c.pairs++
	c.attempts += p.attempts()
	c.failures[f]++
	peer := p.addresses[0]
	if peer == c.addr {
		peer = p.addresses[1]
	}
	if len(c.peers) < namedPeers && !slices.Contains(c.peers, peer) {
		c.peers = append(c.peers, peer)
	}
}

// sweep frees at least half of the table. The pairs that have tried most stay.
func (a *attempts) sweep() {
	all := inOrder(a.pairs)
	for most := 1; len(a.pairs) > len(all)/2; most *= 2 {
		var least []*pair
		for _, p := range all {
			if p.syns() <= most && a.pairs[p.addresses] == p {
				least = append(least, p)
			}
		}
		for _, p := range a.gather(least) {
			a.absorb(a.crowd(crowdKey{}, true), p)
		}
	}
}

// joinFlood counts a first SYN straight into the flood that its server is under,
// if it is. Making a pair of each and sweeping it away doubles the time of a flood.
func (a *attempts) joinFlood(c *conversation) bool {
	flood := a.crowd(crowdKey{addr: c.ends[1-c.attempt.client].Addr()}, false)
	if flood == nil || a.pairs[c.addresses()] != nil {
		return false
	}
	flood.countUndecided(1)
	c.attempt.crowded = true
	return true
}

// leaveFlood gives an attempt its own pair, once there is more to it than one SYN.
func (a *attempts) leaveFlood(c *conversation) {
	if !c.attempt.crowded {
		return
	}
	c.attempt.crowded = false
	a.pardon(c)
	t := &a.pairOf(c).tries[c.attempt.client]
	t.attempts++
	t.syns++
	t.port = c.ends[1-c.attempt.client].Port()
}

func (c *crowd) countUndecided(n int) {
	c.failures[undecided] += n
	c.pairs += n
	c.attempts += n
}

// pardon takes an attempt that has got further out of the crowd that it may have been swept into.
func (a *attempts) pardon(c *conversation) {
	for _, crowd := range a.crowds {
		shares := crowd.addr == c.ends[0].Addr() || crowd.addr == c.ends[1].Addr()
		if (shares || !crowd.addr.IsValid()) && crowd.failures[undecided] > 0 {
			crowd.countUndecided(-1)
			return
		}
	}
}

// isDue reports whether the crowd is worth a finding: a first one, or at the end one with its total.
func (c *crowd) isDue(final bool) bool {
	large := c.pairs >= largeCrowd || c.pairs-c.failures[undecided] >= smallCrowd
	return large && (c.reported == 0 || final && c.attempts > c.reported)
}

func (c *crowd) text() string {
	var peers []string
	for _, peer := range c.peers {
		peers = append(peers, peer.String())
	}
	many := strings.Join(peers, ", ") + " and others"
	var who string
	switch {
	case !c.addr.IsValid():
		who = "between many addresses"
	case c.isClient:
		who = fmt.Sprintf("of %s to connect to %s", c.addr, many)
	default:
		who = fmt.Sprintf("of %s to connect to %s", many, c.addr)
	}
	sentence := fmt.Sprintf("%s %s, from frame %d on, never reached an OPEN", text.Count(c.attempts, "attempt"), who, c.first)
	if !c.persistent {
		return sentence + ": there was one for each address, as in a SYN flood or a scan"
	}
	var kinds []string
	for f := unanswered; f < failures; f++ {
		if c.failures[f] > 0 {
			kinds = append(kinds, text.Count(c.failures[f], "peer")+" "+failureNames[f])
		}
	}
	if kinds == nil {
		return sentence
	}
	return sentence + ": " + strings.Join(kinds, ", ")
}
