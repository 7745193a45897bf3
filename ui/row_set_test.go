package ui

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestRowSetIsASortedList(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		var set rowSet
		var want []int
		start := 0
		for range 200 {
			index := start + rapid.IntRange(0, 300).Draw(r, "index")
			at, has := slices.BinarySearch(want, index)
			if position, in := set.position(index); position != at || in != has {
				r.Fatalf("%d is at %d (%t) in %v", index, position, in, want)
			}
			switch {
			case rapid.IntRange(0, 30).Draw(r, "drop") == 30:
				if gone := set.dropBefore(index); gone != at {
					r.Fatalf("%d of %v went before %d", gone, want, index)
				}
				want, start = want[at:], index
			case has:
				set.set(index, false)
				want = slices.Delete(want, at, at+1)
			default:
				set.set(index, true)
				want = slices.Insert(want, at, index)
			}
			var got []int
			for position := range set.count() {
				got = append(got, set.at(position))
			}
			if !slices.Equal(got, want) {
				r.Fatalf("the set has %v, want %v", got, want)
			}
		}
	})
}
