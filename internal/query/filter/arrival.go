package filter

import (
	"commscope/dissect"
	"commscope/internal/judge/route"
	"commscope/internal/judge/session"
	"commscope/internal/query/delta"
	"commscope/internal/store"
)

// arrivalProperties compare a message with the one in which its sender had received the route.
var arrivalProperties = []property{
	{name: "received", kind: presence, follows: true, help: "A route of the message was seen arriving at its sender.",
		each: when(func(s *Subject) bool { return s.arrival != nil })},
	{name: "received.community", kind: communityKind, follows: true, help: "A community that the route arrived with.", each: eachReceived, has: hasReceived},
	{name: "received.src", kind: addressKind, follows: true, help: "The neighbour that it arrived from.", each: ofSource(addressOf)},
	{name: "received.src.as", kind: numeric, follows: true, help: "That neighbour's AS.", each: ofSource(asOf)},
	{name: "received.boundary", kind: numeric, follows: true, help: "The boundary that it arrived across.", names: namesOf(session.Unknown, session.EBGP),
		each: ofArrival(func(a *route.Arrival) float64 { return float64(a.Context.Boundary) })},
	{name: "received.n", kind: numeric, follows: true, help: "The message that it arrived in.", each: ofArrival(func(a *route.Arrival) float64 { return float64(a.N) })},
	{name: "unseen", kind: presence, follows: true, help: "A route of the message was not seen arriving at its sender.", each: when(func(s *Subject) bool {
		return s.Row.Unseen(s.Summary) > 0
	})},
	{name: "added", kind: communityKind, follows: true, help: "A community that the sender added to a route that it had received.",
		each: eachChanged(func(d *delta.Delta) []dissect.Community { return d.Added })},
	{name: "removed", kind: communityKind, follows: true, help: "A community that it removed.",
		each: eachChanged(func(d *delta.Delta) []dissect.Community { return d.Removed })},
	{name: "kept", kind: communityKind, follows: true, help: "A community that it passed on.",
		each: eachChanged(func(d *delta.Delta) []dissect.Community { return d.Kept })},
}

func ofArrival(get func(*route.Arrival) float64) visitor {
	return func(s *Subject, passes test) bool { return s.arrival != nil && passes(value{number: get(s.arrival)}) }
}

func ofSource(check func(*session.Speaker, test) bool) visitor {
	return func(s *Subject, passes test) bool {
		return s.arrival != nil && check(&s.arrival.Context.Sender, passes)
	}
}

func eachReceived(s *Subject, passes test) bool {
	return hasReceived(s, pattern{allKinds, func(c dissect.Community) bool { return passes(communityValue(c)) }})
}

func hasReceived(s *Subject, p pattern) bool {
	if s.arrival == nil {
		return false
	}
	for list, data := range s.arrival.Lists() {
		if p.inList(list, data) {
			return true
		}
	}
	return false
}

func eachChanged(which func(*delta.Delta) []dissect.Community) visitor {
	return func(s *Subject, passes test) bool {
		if s.arrival == nil || !delta.Readable(s.Summary) {
			return false
		}
		if messages := [2]int{s.arrival.N, s.Row.N}; messages != s.compared {
			s.compared = messages
			s.delta.Passed(s.arrival, s.Summary)
		}
		for _, c := range which(&s.delta) {
			if passes(communityValue(c)) {
				return true
			}
		}
		return false
	}
}

// matchingArrival tries a predicate on each place that the routes of a message came from,
// so that conditions joined by && hold of one and the same route. The arrival is nil if none was seen.
func matchingArrival(s *Subject, holds predicate) (arrival *store.Arrival, found bool) {
	outer, outerPlace := s.arrival, s.place
	defer func() { s.arrival, s.place = outer, outerPlace }()
	if len(s.Row.Arrivals) == 0 {
		s.arrival = nil
		return nil, holds(s)
	}
	for i := range s.Row.Arrivals {
		s.arrival, s.place = &s.Row.Arrivals[i].Arrival, int32(i)
		if holds(s) {
			return &s.Row.Arrivals[i], true
		}
	}
	s.arrival, s.place = nil, -1
	return nil, s.Row.Unseen(s.Summary) > 0 && holds(s)
}

// inHand reports whether the route with that index is among those whose arrival is being tried.
func (s *Subject) inHand(index int) bool {
	if !s.follows || len(s.Row.Arrivals) == 0 || s.Summary.Routes[index].Withdrawn {
		return true
	}
	places := s.Row.Arrivals[0].Places
	return places == nil || places[index] == s.place
}

// ofAnyRoute frees a predicate from the route in hand: under a negation it is about all routes.
// The answer is kept, as nested negations would otherwise take exponential time.
func ofAnyRoute(holds predicate) predicate {
	return func(s *Subject) bool {
		if len(s.Row.Arrivals) == 0 || s.Row.Arrivals[0].Places == nil {
			return holds(s)
		}
		found, known := s.settled[&holds]
		if known {
			return found
		}
		_, found = matchingArrival(s, holds)
		if s.settled == nil {
			s.settled = map[*predicate]bool{}
		}
		s.settled[&holds] = found
		return found
	}
}

// Match is why a filter selects a message.
type Match struct {
	// Arrival is that of the routes that it was selected for. It is nil if the filter looks at none.
	Arrival *store.Arrival
	// Sure is false if the routes may have come from elsewhere, and would then not be selected.
	Sure bool
}

// Match is Matches with the grounds. Where several sources fit a route equally well, any of them may select it.
func (f *Filter) Match(s *Subject) (match Match, selected bool) {
	if !f.Follows() {
		return Match{Sure: true}, f.Matches(s)
	}
	s.settled, s.follows = nil, true
	defer func() { s.follows = false }()
	match.Arrival, selected = matchingArrival(s, f.matches)
	if !selected {
		return f.matchRival(s)
	}
	if match.Arrival == nil {
		return Match{Sure: true}, true
	}
	match.Sure = !match.Arrival.Doubtful
	if match.Arrival.Places != nil {
		s.place = match.Arrival.Places[match.Arrival.First]
	}
	for i := range match.Arrival.Rivals {
		s.arrival = &match.Arrival.Rivals[i]
		match.Sure = match.Sure && f.matches(s)
	}
	return match, true
}

func (f *Filter) matchRival(s *Subject) (match Match, selected bool) {
	for i := range s.Row.Arrivals {
		likeliest := &s.Row.Arrivals[i]
		for j := range likeliest.Rivals {
			s.arrival, s.place = &likeliest.Rivals[j], int32(i)
			if f.matches(s) {
				return Match{Arrival: &store.Arrival{Arrival: *s.arrival, Routes: likeliest.Routes, First: likeliest.First}}, true
			}
		}
	}
	return Match{}, false
}
