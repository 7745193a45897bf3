package route

import (
	"cmp"
	"net/netip"
	"slices"

	"commscope/internal/feed"
	"commscope/internal/judge/session"
)

// choose makes the origin from the arrivals whose paths fit.
func (f *search) choose() {
	fits := withoutCopies(f.found)
	best := len(fits)
	if len(fits) > 1 || len(fits) == 1 && fits[0].Doubt != 0 {
		fits, best = f.rank(fits)
	}
	o := &f.origin
	*o = Origin{OnAll: ^Marks(0)}
	o.setFits(fits, best)
	for i := range fits {
		o.OnAll &= fits[i].Marks
		if i < best {
			o.OnBest = o.OnAll
		}
	}
	if len(fits) == 0 {
		o.OnAll = 0
	} else {
		o.Doubt = fits[0].Doubt
	}
	if f.limited {
		o.Doubt |= Limited
	}
	o.Transparent = f.transparent(fits[:best])
}

func (o *Origin) setFits(fits []Arrival, best int) {
	o.Fits, o.Best = fits, best
	o.best, o.rivals = tally{arrivals: fits[:best]}, tally{arrivals: fits[best:]}
}

func (f *search) transparent(best []Arrival) bool {
	if f.update.Context.Boundary != session.EBGP || len(f.whole) == 0 {
		return false
	}
	if !f.ownInDoubt {
		return len(f.stripped) == len(f.whole)
	}
	return slices.ContainsFunc(best, func(a Arrival) bool {
		f.held = a.path.appendTo(f.held[:0])
		return slices.Equal(f.held, f.whole)
	})
}

// viewOrder has the views of one arrival, the most faithful first.
var viewOrder = [feed.Views]int{feed.Wire: 1, feed.InPre: 2, feed.OutPost: 3, feed.InPost: 4, feed.Table: 5, feed.LocRIB: 6, feed.OutPre: 7}

// withoutCopies keeps, of the views that feeds have of what one peer sent, the most faithful.
func withoutCopies(fits []Arrival) []Arrival {
	if len(fits) < 2 {
		return fits
	}
	order := func(a *Arrival) int { return viewOrder[a.Context.Stream.View] }
	first, last := order(&fits[0]), 0
	for i := range fits {
		first, last = min(first, order(&fits[i])), max(last, order(&fits[i]))
	}
	if first == last {
		return fits
	}
	byPeer := map[netip.Addr]int{}
	for _, a := range fits {
		peer := a.Context.Stream.Src.Addr()
		byPeer[peer] = min(order(&a), cmp.Or(byPeer[peer], order(&a)))
	}
	return slices.DeleteFunc(fits, func(a Arrival) bool {
		if a.Doubt&RouterState != 0 { // it names no peer
			return order(&a) > first
		}
		return order(&a) > byPeer[a.Context.Stream.Src.Addr()]
	})
}

// rank lets the values of the arrivals choose among them, and dispel doubts. It
// returns those that still fit, the likeliest first, and how many are the likeliest.
func (f *search) rank(fits []Arrival) ([]Arrival, int) {
	f.sent.read(f)
	for i := range fits {
		f.weigh(&fits[i])
	}
	fits = slices.DeleteFunc(fits, f.farFetched)
	if len(fits) < 2 {
		return fits, len(fits)
	}
	slices.SortFunc(fits, func(a, b Arrival) int { return cmp.Or(likelier(&a, &b), a.N-b.N) })
	fits = slices.CompactFunc(fits, func(a, b Arrival) bool { return a.N == b.N })
	top := fits[0]
	f.sent.markLikeliest(&top)
	fits = slices.DeleteFunc(fits, func(a Arrival) bool { return f.ruledOut(&a, &top) })
	best := 1
	for best < len(fits) && likelier(&top, &fits[best]) == 0 {
		best++
	}
	return fits, best
}

func (f *search) weigh(a *Arrival) {
	e := f.sent.weigh(a)
	a.evidence, a.undispelled = e, a.Doubt
	if e.alienAlong || e.anyAlong && !e.changed {
		a.Doubt &^= OwnRoute
	}
	if e.along && !e.lost {
		a.Doubt &^= dispellable
	}
}

// farFetched reports whether little speaks for an arrival, and its communities speak against it.
func (f *search) farFetched(a Arrival) bool {
	if a.Rewrite&foreign == 0 && a.Doubt&guesses == 0 || !a.evidence.lost || a.evidence.anyAlong {
		return false
	}
	fromElsewhere := slices.ContainsFunc(f.sent.sorted, func(v sentValue) bool { return v.worth == telling })
	return fromElsewhere || a.Doubt&(UnseenPath|UnknownReceiver) != 0
}

// ruledOut reports whether an arrival is no explanation beside the likeliest.
func (f *search) ruledOut(a, top *Arrival) bool {
	// Any shorter path can be made to fit by prepending.
	if a.Rewrite&foreign != 0 && top.Rewrite.exact() || a.Doubt&guesses != 0 && top.Doubt&guesses == 0 {
		return true
	}
	return a.evidence.telling < top.evidence.telling && f.sent.weigh(a).unshared == 0
}

// likelier is negative if a is the likelier source, and zero if nothing tells them apart.
func likelier(a, b *Arrival) int {
	return cmp.Or(
		cmp.Compare(b.evidence.telling, a.evidence.telling),
		before(a.Doubt&guesses == 0, b.Doubt&guesses == 0),
		before(a.Rewrite.exact(), b.Rewrite.exact()),
		cmp.Compare(b.evidence.kept, a.evidence.kept),
		before(a.steady(), b.steady()),
		before(!a.evidence.changed, !b.evidence.changed),
	)
}

// steady reports whether the router surely had the route when it sent.
func (a *Arrival) steady() bool {
	return a.undispelled&(StaleRoute|SilentSession) == 0
}

// before orders true before false.
func before(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}
