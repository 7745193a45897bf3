package ui

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"strconv"

	"commscope/dissect"
	"commscope/internal/query/filter"
	"commscope/internal/store"
)

// sampleOf yields the rows that completions are drawn from. They come in runs spread
// over the capture, since rows far apart are read from disk one by one.
func sampleOf(view *store.View) iter.Seq[*store.Row] {
	const runs, runRows, mostBytes = 100, 30, 8 << 20
	return func(yield func(*store.Row) bool) {
		taken := 0
		stride := max((view.End-view.Start)/runs, runRows)
		for start := view.Start; start < view.End; start += stride {
			for _, row := range view.Rows(start, start+runRows) {
				taken += len(row.Data)
				if taken > mostBytes || !yield(row) {
					return
				}
			}
		}
	}
}

// collectSeen hands the values in the capture to use, at once if there are few.
func (m *inspector) collectSeen(use func(*inspector, filter.Seen)) {
	view, codes := m.view, map[string]int{}
	for _, name := range m.config.RuleNames {
		codes[name] = 0
	}
	for _, g := range m.findings.current(m) {
		codes[g.First.Name()] += g.Count
	}
	m.work(view.Start, view.End, func() result {
		seen := seenIn(&view)
		seen.Codes = commonestFirst(codes)
		return func(m *inspector) { use(m, seen) }
	})
}

func seenIn(view *store.View) filter.Seen {
	const mostEach = 100_000
	communities, prefixes := map[string]int{}, map[string]int{}
	addresses, ases := map[string]int{}, map[string]int{}
	var summary dissect.Summary
	scanner := dissect.NewSkimmer(dissect.PartPath | dissect.PartRoutes | dissect.PartCommunities)
	for row := range sampleOf(view) {
		row.Scan(scanner, &summary)
		if row.Context != nil {
			addresses[row.Context.Stream.Src.Addr().String()]++
			addresses[row.Context.Stream.Dst.Addr().String()]++
		}
		for value := range summary.Communities() {
			if len(communities) < mostEach {
				communities[value.String()]++
			}
		}
		for _, r := range summary.Routes {
			if prefix, has := summary.Prefix(r); has && len(prefixes) < mostEach {
				prefixes[prefix.String()]++
			}
		}
		for _, hop := range summary.Path {
			ases[strconv.FormatUint(uint64(hop.AS), 10)]++
		}
	}
	return filter.Seen{Communities: commonestFirst(communities), Prefixes: commonestFirst(prefixes), Addresses: commonestFirst(addresses), ASes: commonestFirst(ases)}
}

// commonestFirst keeps no more words than can be gone through between two keys.
func commonestFirst(counts map[string]int) []string {
	const most = 10_000
	words := slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
	return words[:min(len(words), most)]
}
