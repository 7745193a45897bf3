package ui

import (
	"slices"

	"commscope/internal/query/policy"
)

// side is one of the two columns of a router's neighbours.
type side uint8

const (
	incoming side = iota
	outgoing
)

func (s side) other() side { return 1 - s }

// pairChoice is the user's choice of a way in and a way out of a router. It is always a pair that had routes.
type pairChoice struct {
	router *policy.Router
	// links has each side's links. A nil one, the last way in, stands for arrivals that were not seen.
	links   [2][]*policy.Link
	pairs   map[[2]*policy.Link]*policy.Pair
	cursors [2]scroll
	pair    *policy.Pair
	// side has the keys. On the other side the choice returns to wanted whenever that makes a pair.
	side   side
	wanted *policy.Link
}

func endsOf(pair *policy.Pair) [2]*policy.Link { return [2]*policy.Link{pair.From, pair.To} }

func newPairChoice(r *policy.Router) pairChoice {
	c := pairChoice{router: r, links: [2][]*policy.Link{r.In, r.Out}, pairs: map[[2]*policy.Link]*policy.Pair{}, side: outgoing}
	if r.Unseen > 0 {
		c.links[incoming] = append(slices.Clone(r.In), nil)
	}
	for _, pair := range r.Pairs {
		c.pairs[endsOf(pair)] = pair
	}
	if len(r.Out) == 1 && len(c.links[incoming]) > 1 {
		c.side = incoming
	}
	c.choose(r.Pairs[0])
	return c
}

// choose settles on a pair.
func (c *pairChoice) choose(pair *policy.Pair) {
	c.show(pair)
	c.turnTo(c.side)
}

func (c *pairChoice) show(pair *policy.Pair) {
	c.pair = pair
	for s, link := range endsOf(pair) {
		c.cursors[s].cursor = slices.Index(c.links[s], link)
	}
}

func (c *pairChoice) turnTo(s side) { c.side, c.wanted = s, endsOf(c.pair)[s.other()] }

func (c *pairChoice) atLast() bool { return c.cursors[c.side].cursor == len(c.links[c.side])-1 }

func (c *pairChoice) move(lines int) {
	links := c.links[c.side]
	link := links[max(min(c.cursors[c.side].cursor+lines, len(links)-1), 0)]
	if pair := c.pairOf(c.side, link, c.wanted); pair != nil {
		c.show(pair)
		return
	}
	first := slices.IndexFunc(c.router.Pairs, func(pair *policy.Pair) bool { return endsOf(pair)[c.side] == link })
	if first >= 0 {
		c.show(c.router.Pairs[first])
	}
}

// pairOf returns the pair of a link on one side and its partner on the other, or nil.
func (c *pairChoice) pairOf(s side, link, partner *policy.Link) *policy.Pair {
	var ends [2]*policy.Link
	ends[s], ends[s.other()] = link, partner
	return c.pairs[ends]
}

// resume takes up the choice that was made in an earlier policy of the router.
func (c *pairChoice) resume(old *pairChoice) {
	c.side, c.cursors = old.side, old.cursors
	same := slices.IndexFunc(c.router.Pairs, func(pair *policy.Pair) bool {
		return sameNeighbour(pair.From, old.pair.From) && sameNeighbour(pair.To, old.pair.To)
	})
	c.choose(c.router.Pairs[max(same, 0)])
}

func sameNeighbour(a, b *policy.Link) bool {
	if a == nil || b == nil {
		return a == b
	}
	return a.Neighbour.Addr.Addr() == b.Neighbour.Addr.Addr() && a.Neighbour.ID == b.Neighbour.ID
}
