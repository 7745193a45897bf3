package leak

import (
	"bytes"

	"commscope/dissect"
)

// tally counts in how many lists each value occurs.
type tally struct {
	// lists are searched as they are until that has cost more than counting them would.
	lists    []received
	searches int
	counts   map[tallyKey]tallyCount
}

type tallyKey struct {
	kind  dissect.CommunityKind
	bytes string
}

type tallyCount struct{ lists, lastList int }

// fewSearches is how many values are looked for without a map.
const fewSearches = 16

func sentValues(s *dissect.Summary) (t tally) {
	for _, list := range s.Lists {
		if list.Kind == dissect.Standard || list.Status&dissect.Nested != 0 {
			continue
		}
		for value := range list.Values(s.Message) {
			t.add(value, 0)
		}
	}
	return t
}

func (t *tally) add(value dissect.Community, list int) {
	if t.counts == nil {
		t.counts = map[tallyKey]tallyCount{}
	}
	key := tallyKey{value.Kind, string(value.Bytes)}
	if count := t.counts[key]; count.lists == 0 || count.lastList != list {
		t.counts[key] = tallyCount{count.lists + 1, list}
	}
}

func (t *tally) of(value dissect.Community) (lists int) {
	if t.searches++; t.searches == fewSearches {
		for list, r := range t.lists {
			for held := range r.communities() {
				t.add(held, list)
			}
		}
	}
	if t.counts != nil {
		return t.counts[tallyKey{value.Kind, string(value.Bytes)}].lists
	}
	for _, r := range t.lists {
		if r.has(value) {
			lists++
		}
	}
	return lists
}

func (r received) has(value dissect.Community) bool {
	if !bytes.Contains(r.values, value.Bytes) {
		return false
	}
	for held := range r.communities() {
		if held.Equal(value) {
			return true
		}
	}
	return false
}
