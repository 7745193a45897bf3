package route

import (
	"bytes"
	"iter"

	"commscope/dissect"
	"commscope/internal/judge/session"
)

// MostNamed is how many of several arrivals that are alike an Origin is sure to have.
const MostNamed = 8

// Arrival is a route as a router received it.
type Arrival struct {
	N       int
	Context *session.Context // of the session that brought it
	Marks   Marks
	// Rewrite and Doubt are about the way from here to the route that was asked about.
	Rewrite Rewrite
	Doubt   Doubt

	path     storedPath
	values   values
	from     holding
	evidence evidence
	// undispelled is Doubt before the evidence was weighed.
	undispelled Doubt
}

// Communities yields the communities that the route arrived with, in wire order. Their bytes never change.
func (a *Arrival) Communities() iter.Seq[dissect.Community] {
	return func(yield func(dissect.Community) bool) {
		for list, data := range a.Lists() {
			for value := range list.Values(data) {
				if !yield(value) {
					return
				}
			}
		}
	}
}

// Lists yields the lists of those communities, each with the bytes that it lies in.
func (a *Arrival) Lists() iter.Seq2[dissect.CommunityList, []byte] {
	return func(yield func(dissect.CommunityList, []byte) bool) {
		for list, data := range a.values.lists() {
			if list.Kind == otherAttribute || !yield(list, data) {
				return
			}
		}
	}
}

// Unchanged reports whether a message has just the communities that the route arrived with, in their order.
func (a *Arrival) Unchanged(s *dissect.Summary) bool {
	sent := s.Lists
	for list, data := range a.Lists() {
		if len(sent) == 0 || sent[0].Status != 0 || sent[0].Kind != list.Kind || !bytes.Equal(sent[0].Bytes(s.Message), list.Bytes(data)) {
			return false
		}
		sent = sent[1:]
	}
	return len(sent) == 0
}

// Has reports whether the route arrived with a community.
func (a *Arrival) Has(value dissect.Community) bool { return a.values.has(value) }

// Origin says where a sent route came from.
type Origin struct {
	// Fits has the arrivals that fit, the likeliest first. It is empty if none was seen.
	Fits []Arrival
	// Best is how many of them are the likeliest, with nothing to tell them apart.
	Best int
	// Doubt is what keeps the likeliest from being proven.
	Doubt Doubt
	// OnAll has the marks that all fits had, and OnBest those of all the likeliest.
	OnAll, OnBest Marks
	// Transparent is set if the sender did not prepend its AS, as a route server does not.
	Transparent bool
	// Forgotten is set if nothing fits, and routes have been let go to save memory.
	Forgotten bool
	// ID is the same for the routes of one UPDATE that have the same Origin.
	ID uint64

	best, rivals tally
}

// Source returns the likeliest arrival, or nil.
func (o *Origin) Source() *Arrival {
	if len(o.Fits) == 0 {
		return nil
	}
	return &o.Fits[0]
}

// Sure reports whether exactly one arrival fits, beyond doubt.
func (o *Origin) Sure() bool { return len(o.Fits) == 1 && o.Doubt == 0 }

// Doubtful reports whether the route may have come from elsewhere than the likeliest arrivals.
func (o *Origin) Doubtful() bool { return o.Doubt != 0 || o.Best < len(o.Fits) }

// Holders returns how many of the likeliest arrivals had a community, and how many of all that fit.
func (o *Origin) Holders(value dissect.Community) (best, all int) {
	best = o.best.of(value)
	return best, best + o.rivals.of(value)
}
