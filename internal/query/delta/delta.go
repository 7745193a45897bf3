// Package delta compares the communities of two forms of one route.
package delta

import (
	"slices"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/judge/route"
)

// Delta is what became of a route's communities. A value that a list has twice
// comes twice. The zero value is ready to use, and its memory is reused.
type Delta struct {
	Kept, Added, Removed []dissect.Community

	before, after side
}

// AppendCarried appends the communities that apply to a message's routes.
func AppendCarried(dst []dissect.Community, s *dissect.Summary) []dissect.Community {
	for _, list := range s.Lists {
		if list.Status == 0 {
			dst = slices.AppendSeq(dst, list.Values(s.Message))
		}
	}
	return dst
}

// Readable reports whether a message's routes stand, so that what it lacks was removed and not just unreadable.
func Readable(s *dissect.Summary) bool { return s.Action() < finding.TreatAsWithdraw }

// Passed compares a route as it arrived with the message that sent it on.
func (d *Delta) Passed(arrival *route.Arrival, sent *dissect.Summary) {
	if arrival.Unchanged(sent) {
		d.Kept = AppendCarried(d.Kept[:0], sent)
		d.Added, d.Removed = d.Added[:0], d.Removed[:0]
		return
	}
	before := slices.AppendSeq(d.before.values[:0], arrival.Communities())
	d.Compare(before, AppendCarried(d.after.values[:0], sent))
}

// Compare divides the values of two lists.
func (d *Delta) Compare(before, after []dissect.Community) {
	d.before = side{values: before}
	d.after = side{values: after}
	same := 0
	for same < min(len(before), len(after)) && before[same].Equal(after[same]) {
		same++
	}
	d.Kept = append(d.Kept[:0], after[:same]...)
	d.Added = d.Added[:0]
	d.Removed = d.Removed[:0]
	// Routers mostly keep the order, so most values are found without a search.
	// Until the end, Removed has all that were stepped over.
	const lookAhead = 8
	rest := before[same:]
	for _, value := range after[same:] {
		at := indexOf(rest[:min(len(rest), lookAhead)], value)
		switch {
		case at >= 0:
			d.Kept = append(d.Kept, value)
			if at > 0 {
				d.Removed = append(d.Removed, rest[:at]...)
			}
			rest = rest[at+1:]
		case d.before.has(value):
			d.Kept = append(d.Kept, value)
		default:
			d.Added = append(d.Added, value)
		}
	}
	d.Removed = slices.DeleteFunc(append(d.Removed, rest...), d.after.has)
}

func indexOf(values []dissect.Community, value dissect.Community) int {
	for i := range values {
		if values[i].Equal(value) {
			return i
		}
	}
	return -1
}

// side is one of the two lists, with an index if it is long and is searched.
type side struct {
	values []dissect.Community
	index  map[valueKey]bool
}

type valueKey struct {
	kind  dissect.CommunityKind
	bytes string
}

func (s *side) has(value dissect.Community) bool {
	const longestUnindexed = 64
	if len(s.values) <= longestUnindexed {
		return indexOf(s.values, value) >= 0
	}
	if s.index == nil {
		s.index = make(map[valueKey]bool, len(s.values))
		for _, held := range s.values {
			s.index[valueKey{held.Kind, string(held.Bytes)}] = true
		}
	}
	return s.index[valueKey{value.Kind, string(value.Bytes)}]
}
