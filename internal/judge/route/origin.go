package route

import (
	"iter"
	"slices"

	"commscope/dissect"
	"commscope/internal/judge/session"
)

// Arrival is a route as a router received it.
type Arrival struct {
	N       int
	Context *session.Context // of the session that brought it
	Marks   Marks

	path   storedPath
	values values
}

// Communities yields the communities that the route arrived with, in wire order. Their bytes never change.
func (a *Arrival) Communities() iter.Seq[dissect.Community] {
	return func(yield func(dissect.Community) bool) {
		for value := range a.values.all() {
			if value.Kind != otherAttribute && !yield(value) {
				return
			}
		}
	}
}

// Has reports whether the route arrived with a community.
func (a *Arrival) Has(value dissect.Community) bool { return a.values.has(value) }

// Origin says where a sent route came from.
type Origin struct {
	// Fits has the arrivals that fit, the likeliest first. It is empty if none was seen.
	Fits []Arrival
	// Best is how many of them are the likeliest, with nothing to tell them apart.
	Best int
	// Transparent is set if the sender did not prepend its AS, as a route server does not.
	Transparent bool
	// ID is the same for the routes of one UPDATE that have the same Origin.
	ID uint64

	holders tally
}

// Source returns the likeliest arrival, or nil.
func (o *Origin) Source() *Arrival {
	if len(o.Fits) == 0 {
		return nil
	}
	return &o.Fits[0]
}

// Sure reports whether exactly one arrival fits, beyond doubt.
func (o *Origin) Sure() bool { return len(o.Fits) == 1 }

// Holders returns how many of the fitting arrivals had a community.
func (o *Origin) Holders(value dissect.Community) int { return o.holders.of(value) }

// mostFits bounds the received routes that are compared with one sent route. Past it, none counts.
const mostFits = 1024

// search is the work on one sent route. It is reused, so that asking allocates nothing.
type search struct {
	update                *Update
	stripped, whole, held sequence
	origin                Origin
}

// Origin returns where the sender of an UPDATE got its route with that index. The
// table must not have received that UPDATE yet. The answer is valid until the next call.
func (t *Table) Origin(u *Update, index int) *Origin {
	f := &t.search
	c := u.Context
	s := u.Summary
	f.update = u
	own, unsure := c.Sender.AS, mayBeOwn(c, s.Path)
	if unsure {
		own = s.Path[0].AS
	}
	f.stripped = appendSequence(f.stripped[:0], s.Path, own)
	f.whole = appendSequence(f.whole[:0], s.Path, 0)
	unsure = unsure && len(f.stripped) != len(f.whole)

	fits, unchanged := f.origin.Fits[:0], false
	if r := &s.Routes[index]; followed(r.Family) {
		key := KeyOf(s, r)
		fits = t.appendHeld(fits, key, f.stripped)
		if unsure {
			prepended := len(fits)
			fits = t.appendHeld(fits, key, f.whole)
			unchanged = len(fits) > prepended
		}
	}
	if len(fits) > mostFits {
		fits, unchanged = fits[:0], false
	}
	slices.SortFunc(fits, func(a, b Arrival) int { return a.N - b.N })
	fits = slices.CompactFunc(fits, func(a, b Arrival) bool { return a.N == b.N })
	f.origin = Origin{Fits: fits, Best: len(fits), Transparent: unchanged, holders: tally{arrivals: fits}}
	if !unsure {
		f.origin.Transparent = c.Boundary == session.EBGP && len(s.Path) > 0 && s.Path[0].Segment == dissect.ASSequence && s.Path[0].AS != c.Sender.AS
	}
	for i := range fits {
		f.origin.ID = mix(f.origin.ID + uint64(fits[i].N))
	}
	return &f.origin
}

func (f *search) hasPath(a *Arrival, want sequence) bool {
	f.held = a.path.appendTo(f.held[:0])
	return slices.Equal(f.held, want)
}
