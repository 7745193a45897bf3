package store

import (
	"slices"

	"commscope/dissect"
	"commscope/internal/judge/route"
)

// Arrival is where the sender of a message had received some of its routes.
type Arrival struct {
	// Arrival is the likeliest source.
	route.Arrival
	// Routes counts the message's routes that came from there, and First is the index of the first in its summary.
	Routes, First int
	// Rivals are other sources that fit just as well.
	Rivals []route.Arrival
	// Doubtful is set if the routes may have come from none of them.
	Doubtful bool
	// Places has, by route, its arrival's index in the row's Arrivals, or -1. It is nil if all announced routes share one.
	Places []int32
}

// Sure reports whether the routes came from this source beyond doubt.
func (a *Arrival) Sure() bool { return !a.Doubtful && len(a.Rivals) == 0 }

// Unseen returns how many of the row's announced routes have no Arrival. s is its summary.
func (r *Row) Unseen(s *dissect.Summary) int {
	unseen := s.Announced
	for i := range r.Arrivals {
		unseen -= r.Arrivals[i].Routes
	}
	return unseen
}

// mostRivals bounds the work on a route that hundreds of neighbours sent.
const mostRivals = 7

// ArrivalFinder is a Follower that gives each row its Arrivals. The zero value is ready to use.
type ArrivalFinder struct {
	// rooms have what rows were given, as a row outlives the call. room is the one in use.
	rooms  [][]Arrival
	room   int
	found  []Arrival
	index  map[uint64]int // of found, by the origin's ID
	places []int32
	update route.Update
	// Sent counts the announced routes so far, and Seen those whose arrival was seen.
	Sent, Seen int
}

// Follow sets the row's Arrivals.
func (f *ArrivalFinder) Follow(row *Row, s *dissect.Summary, routes *route.Table) {
	row.Arrivals = nil
	if s.Announced == 0 || !row.Context.Stream.View.Sent() {
		return
	}
	f.update = row.Update(s)
	f.found, f.places = f.found[:0], f.places[:0]
	f.Sent += s.Announced
	var lastID uint64
	at := -1
	for i := range s.Routes {
		f.places = append(f.places, -1)
		if s.Routes[i].Withdrawn {
			continue
		}
		origin := routes.Origin(&f.update, i)
		if origin.Source() == nil {
			continue
		}
		if at < 0 || origin.ID != lastID {
			at = f.place(origin, i, lastID)
			lastID = origin.ID
		}
		f.found[at].Routes++
		f.places[i] = int32(at)
		f.Seen++
	}
	if len(f.found) > 0 && f.found[0].Routes < s.Announced {
		places := slices.Clone(f.places)
		for i := range f.found {
			f.found[i].Places = places
		}
	}
	row.Arrivals = f.keep()
}

// place returns the index in found of the origin of a route. Most messages have one origin, and need no index.
func (f *ArrivalFinder) place(origin *route.Origin, routeIndex int, lastID uint64) int {
	if len(f.found) == 1 {
		f.index = map[uint64]int{lastID: 0}
	}
	if len(f.found) > 0 {
		if at, known := f.index[origin.ID]; known {
			return at
		}
		f.index[origin.ID] = len(f.found)
	}
	rivals := origin.Fits[1:max(origin.Best, 1)]
	arrival := Arrival{Arrival: *origin.Source(), First: routeIndex}
	arrival.Doubtful = len(rivals) > mostRivals || origin.Doubtful()
	if len(rivals) > 0 {
		arrival.Rivals = slices.Clone(rivals[:min(len(rivals), mostRivals)])
	}
	f.found = append(f.found, arrival)
	return len(f.found) - 1
}

func (f *ArrivalFinder) keep() []Arrival {
	if len(f.found) == 0 {
		return nil
	}
	if f.rooms == nil {
		return slices.Clone(f.found)
	}
	room := &f.rooms[f.room]
	start := len(*room)
	*room = append(*room, f.found...)
	return slices.Clip((*room)[start:])
}

// StartBatch implements BatchFollower.
func (f *ArrivalFinder) StartBatch(index int) {
	for len(f.rooms) <= index {
		f.rooms = append(f.rooms, nil)
	}
	f.room = index
	clear(f.rooms[index]) // so that routes that were let go are not held here
	f.rooms[index] = f.rooms[index][:0]
}

// Size is zero: the finder keeps only the arrivals of the batches in hand.
func (*ArrivalFinder) Size() int { return 0 }

// Forget does nothing.
func (*ArrivalFinder) Forget(int) {}
