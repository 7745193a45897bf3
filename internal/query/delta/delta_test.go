package delta_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"commscope/dissect"
	"commscope/internal/query/delta"
)

func TestCompareAgreesWithSets(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	list := func(most int) (values []dissect.Community) {
		for range random.IntN(most) {
			// The same bytes in two kinds are two values.
			values = append(values, dissect.Community{Kind: dissect.CommunityKind(random.IntN(2)), Bytes: []byte{byte(random.IntN(most))}})
		}
		return values
	}
	var d delta.Delta
	for round := range 2000 {
		most := []int{4, 20, 200}[round%3]
		before, after := list(most), list(most)
		if round%2 == 0 {
			after = slices.DeleteFunc(slices.Concat(before, after[:len(after)/8]), func(dissect.Community) bool { return random.IntN(3) == 0 })
		}
		d.Compare(before, after)
		only := func(values, others []dissect.Community, shared bool) []dissect.Community {
			return slices.DeleteFunc(slices.Clone(values), func(c dissect.Community) bool { return slices.ContainsFunc(others, c.Equal) != shared })
		}
		for name, lists := range map[string][2][]dissect.Community{
			"kept": {d.Kept, only(after, before, true)}, "added": {d.Added, only(after, before, false)}, "removed": {d.Removed, only(before, after, false)},
		} {
			if !slices.EqualFunc(lists[0], lists[1], dissect.Community.Equal) {
				t.Fatalf("in round %d, %d values are %s, want %d", round, len(lists[0]), name, len(lists[1]))
			}
		}
	}
}
