package pipeline

import (
	"commscope/dissect"
	"commscope/internal/feed"
)

// Most of a table comes in runs: sound announcements on one stream that differ only in their routes, their
// values and the far end of their paths. The first of a run teaches the session and the route table all that
// the rest could, so those need only be counted, judged for leaks and kept. That saves about 5% of a check.

// isPlain reports whether an announcement may be part of a run.
func isPlain(s *dissect.Summary) bool {
	return len(s.Findings) == 0 && len(s.Path) > 0 && !s.Confederated && s.Misfit == dissect.Misfit{}
}

// continuesRun reports whether the row with that index is in a run with the one before. Both must be scanned.
func (b *Batch) continuesRun(i int) bool {
	if i == 0 || !b.origins[i-1].plain || !b.origins[i].plain {
		return false
	}
	from, before := &b.origins[i], &b.origins[i-1]
	if from.stream != before.stream || from.options != before.options || from.encoding != before.encoding {
		return false
	}
	s, last := &b.Summaries[i], &b.Summaries[i-1]
	return s.Path[0] == last.Path[0] && s.Has(dissect.AttrLocalPref) == last.Has(dissect.AttrLocalPref)
}

// run judges the rows that continue a run from index first on, up to before end, and returns how many those were.
// The row before first must be the last that message has judged.
func (j *judge) run(b *Batch, first, end int) int {
	m, u := &j.observed, &j.update
	if m.Rescanned || m.Stream.Format == feed.BMP || !j.sessions.Settled() {
		return 0
	}
	i := first
	for ; i < end && b.origins[i].continues; i++ {
		row, s := &b.Rows[i], &b.Summaries[i]
		m.N, m.Time = row.N, row.Frame().Time
		m.Summary = s
		j.sessions.ObserveAlike(m)
		row.Context, j.lastN = u.Context, row.N
		if j.withoutRoutes { // and so without followers
			continue
		}
		u.N, u.Time = m.N, m.Time
		u.Summary, u.Packed = s, b.packedOf(i)
		if verdicts := j.leaks.Verdicts(u); len(verdicts) > 0 {
			row.Remark(s, verdicts, 0, j.config.Ignore)
		}
		j.follow(row, s)
		if !j.oneSided {
			j.routes.ReceiveNext(u)
		}
	}
	return i - first
}
