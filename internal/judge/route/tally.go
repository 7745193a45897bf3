package route

import "commscope/dissect"

// tally counts how many arrivals have each value.
type tally struct {
	// arrivals are searched as they are until that has cost more than counting them would.
	arrivals []Arrival
	searches int
	counts   map[tallyKey]tallyCount
}

type tallyKey struct {
	kind  dissect.CommunityKind
	bytes string
}

type tallyCount struct{ arrivals, last int }

// fewSearches is how many values are looked for without a map.
const fewSearches = 16

func (t *tally) of(value dissect.Community) (holders int) {
	t.searches++
	if t.searches == fewSearches {
		t.count()
	}
	if t.counts != nil {
		return t.counts[tallyKey{value.Kind, string(value.Bytes)}].arrivals
	}
	for i := range t.arrivals {
		if t.arrivals[i].Has(value) {
			holders++
		}
	}
	return holders
}

func (t *tally) count() {
	t.counts = map[tallyKey]tallyCount{}
	for i := range t.arrivals {
		for value := range t.arrivals[i].Communities() {
			key := tallyKey{value.Kind, string(value.Bytes)}
			if count := t.counts[key]; count.arrivals == 0 || count.last != i {
				t.counts[key] = tallyCount{count.arrivals + 1, i}
			}
		}
	}
}
