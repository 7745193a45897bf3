package policy

import (
	"cmp"
	"fmt"
	"slices"

	"commscope/internal/base/text"
	"commscope/internal/feed"
	"commscope/internal/judge/session"
)

// Outline returns the policy so far without its Lines. Fold and Values give those
// of one pair at a time, until the Tally gets another row.
func (t *Tally) Outline() *Policy {
	t.countWaiting()
	p := new(Policy)
	routers := map[session.Name]*Router{}
	ways := map[way]*Link{}
	partial := false
	for _, out := range t.sending {
		key := out.context.Sender.Router()
		r := routers[key]
		if r == nil {
			r = newRouter(out.context)
			routers[key] = r
			p.Routers = append(p.Routers, r)
		}
		to := &Link{Neighbour: out.context.Receiver, Edge: out.context.Edge()}
		r.Out = append(r.Out, to)
		for _, in := range out.sources {
			c := out.pairs[in]
			pair := &Pair{To: to, Routes: c.routes, Unsure: c.unsure, Filter: pairFilter(in, out), Partial: c.partial, counts: c}
			if in != nil && ways[way{r, in}] == nil {
				ways[way{r, in}] = &Link{Neighbour: in.context.Sender, Edge: in.context.Edge()}
				r.In = append(r.In, ways[way{r, in}])
			}
			pair.From = ways[way{r, in}]
			r.addPair(pair)
			partial = partial || c.partial
		}
	}
	p.sort()
	switch {
	case t.uncounted > 0:
		p.Limit = fmt.Sprintf("%s on further links and pairs went uncounted for want of memory; raise --keep", text.Count(t.uncounted, "route"))
	case partial:
		p.Limit = "Some values were counted only in their patterns for want of memory; raise --keep"
	}
	return p
}

// way is a link on which a router got routes.
type way struct {
	router *Router
	in     *link
}

func newRouter(c *session.Context) *Router {
	return &Router{Addr: cmp.Or(c.Sender.ID, c.Sender.Addr.Addr()), AS: c.Sender.AS, Name: text.Plain(c.Stream.Sender.Name)}
}

func (r *Router) addPair(pair *Pair) {
	r.Pairs = append(r.Pairs, pair)
	for _, marks := range []*Marks{&pair.Marks, &pair.To.Marks, &r.Marks} {
		marks.add(pair.counts.marks)
	}
	pair.To.Routes += pair.Routes
	if pair.From == nil {
		r.Unseen += pair.Routes
		return
	}
	r.Passed += pair.Routes
	pair.From.Routes += pair.Routes
}

func pairFilter(in, out *link) string {
	c := out.context
	sent := fmt.Sprintf("src == %s && dst == %s", c.Sender.Addr.Addr(), c.Receiver.Addr.Addr())
	// A link-local address is the same on many links.
	if c.Receiver.Addr.Addr().IsLinkLocalUnicast() && c.Receiver.AS != 0 {
		sent += fmt.Sprintf(" && dst.as == %d", c.Receiver.AS)
	}
	if out.counted.Format != feed.TCP {
		sent += " && view == " + out.counted.View.String()
	}
	if in == nil {
		return sent + " && unseen"
	}
	from := in.context.Sender
	sent += " && received.src == " + from.Addr.Addr().String()
	if from.Addr.Addr().IsLinkLocalUnicast() && from.AS != 0 {
		sent += fmt.Sprintf(" && received.src.as == %d", from.AS)
	}
	return sent
}

// worstFirst orders by findings, then by routes.
func worstFirst(a, b Marks, aRoutes, bRoutes int) int {
	return cmp.Or(cmp.Compare(b.Worst, a.Worst), cmp.Compare(bRoutes, aRoutes))
}

func trueFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}

func (p *Policy) sort() {
	slices.SortStableFunc(p.Routers, func(a, b *Router) int {
		return cmp.Or(trueFirst(a.Passed > 0, b.Passed > 0), worstFirst(a.Marks, b.Marks, a.Passed+a.Unseen, b.Passed+b.Unseen))
	})
	links := func(a, b *Link) int { return worstFirst(a.Marks, b.Marks, a.Routes, b.Routes) }
	for _, r := range p.Routers {
		slices.SortStableFunc(r.In, links)
		slices.SortStableFunc(r.Out, links)
		slices.SortStableFunc(r.Pairs, func(a, b *Pair) int {
			return cmp.Or(trueFirst(a.From != nil, b.From != nil), worstFirst(a.Marks, b.Marks, a.Routes, b.Routes))
		})
	}
}

// Policy returns the policy so far, whole.
func (t *Tally) Policy() *Policy {
	p := t.Outline()
	for _, r := range p.Routers {
		for _, pair := range r.Pairs {
			pair.Lines = pair.Fold()
			pair.counts = nil
			for i := range pair.Lines {
				if pair.Lines[i].Exception {
					pair.Exceptions++
				}
			}
		}
	}
	return p
}
