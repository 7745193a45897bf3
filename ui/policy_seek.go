package ui

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"commscope/internal/query/policy"
)

// spot is a place in a policy. Its line is -1 for a pair as a whole.
type spot struct{ router, pair, line int }

func (s spot) compare(t spot) int { return cmp.Or(s.router-t.router, s.pair-t.pair, s.line-t.line) }

// oddities returns the places of findings and exceptions, in order.
func oddities(p *policy.Policy) (spots []spot) {
	for r, router := range p.Routers {
		for i, pair := range router.Pairs {
			if pair.Findings == 0 && pair.Exceptions == 0 {
				continue
			}
			before := len(spots)
			for l := range pair.Lines {
				if line := &pair.Lines[l]; line.Findings > 0 || line.Exception {
					spots = append(spots, spot{r, i, l})
				}
			}
			if len(spots) == before { // a finding that is about no community
				spots = append(spots, spot{r, i, -1})
			}
		}
	}
	return spots
}

// nextOddity steps through the findings and exceptions of all routers.
func (p *policyPage) nextOddity(m *inspector, forwards bool) {
	spots := oddities(p.policy)
	if len(spots) == 0 {
		m.tell(good, "No findings or exceptions in what the routers passed on")
		return
	}
	here := spot{p.router, slices.Index(p.choice.router.Pairs, p.choice.pair), -1}
	if p.inTable {
		here.line = p.changes.cursor
	}
	at, onOne := slices.BinarySearchFunc(spots, here, spot.compare)
	switch {
	case !forwards:
		at--
	case onOne:
		at++
	}
	if at < 0 || at == len(spots) {
		m.tell(normal, "Wrapped around")
	}
	to := spots[(at+len(spots))%len(spots)]
	if to.router != p.router {
		p.showRouter(to.router)
	}
	p.choice.choose(p.choice.router.Pairs[to.pair])
	p.inTable, p.changes.cursor = to.line >= 0, max(to.line, 0)
}

func (m *inspector) askNeighbour() {
	m.ask(&prompt{label: "Go to the neighbour or router with this AS or address: ", accept: m.policy.seek}, "")
}

// seek looks among the neighbours, the next after the cursor first, and then among the routers.
// A whole AS or address goes before part of one.
func (p *policyPage) seek(m *inspector, wanted string) {
	wanted = strings.ToLower(strings.TrimSpace(wanted))
	if number := strings.TrimSpace(strings.TrimPrefix(wanted, "as")); strings.Trim(number, "0123456789") == "" {
		wanted = number
	}
	if wanted == "" {
		return
	}
	p.touched = true
	for _, fits := range []func(name, wanted string) bool{strings.EqualFold, strings.Contains} {
		named := func(as uint32, names ...string) bool {
			names = append(names, strconv.FormatUint(uint64(as), 10))
			return slices.ContainsFunc(names, func(name string) bool { return fits(strings.ToLower(name), wanted) })
		}
		if p.seekNeighbour(p.choice.side, named) || p.seekNeighbour(p.choice.side.other(), named) {
			return
		}
		router := slices.IndexFunc(p.policy.Routers, func(r *policy.Router) bool { return named(r.AS, r.Addr.String(), r.Name) })
		if router >= 0 {
			p.showRouter(router)
			return
		}
	}
	m.tell(warningColor, "No neighbour of this router, and no router, is "+wanted)
}

func (p *policyPage) seekNeighbour(s side, named func(as uint32, names ...string) bool) bool {
	links, cursor := p.choice.links[s], p.choice.cursors[s].cursor
	for step := range links {
		at := (cursor + 1 + step) % len(links)
		if link := links[at]; link != nil && named(link.Neighbour.AS, neighbourAddress(link)) {
			p.inTable, p.changes.scroll = false, scroll{}
			p.choice.turnTo(s)
			p.choice.move(at - cursor)
			return true
		}
	}
	return false
}
