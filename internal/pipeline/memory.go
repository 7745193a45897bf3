package pipeline

import (
	"fmt"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/feed"
	"commscope/internal/store"
)

// memory is the judge's account of what is kept. It counts stored rows itself:
// how many batches the store has yet to get depends on timing, and verdicts must not.
type memory struct {
	stored     []storedBatch
	storedSize int
	// forgottenN is the latest message that has been let go.
	forgottenN      int
	forgottenRoutes int
	filled          bool
}

type storedBatch struct{ beforeN, size int }

// stayWithinKeep lets the oldest quarter go when memory is full, and more if that
// is not enough. beforeN messages came before b.
func (j *judge) stayWithinKeep(b *Batch, beforeN int) {
	m := &j.memory
	if j.store != nil && len(b.Rows) > 0 {
		size := store.SizeOf(b.Rows)
		m.stored, m.storedSize = append(m.stored, storedBatch{beforeN, size}), m.storedSize+size
	}
	for quarters := 1; quarters <= 4 && len(b.Rows) > 0 && j.full(); quarters++ {
		if !m.filled {
			m.filled = true
			j.noticeLimit(b)
		}
		m.forgottenN += ((j.lastN-m.forgottenN)*quarters + 3) / 4
		b.forgetBefore = m.forgottenN + 1
		m.forgottenRoutes += j.routes.Forget(b.forgetBefore)
		for _, f := range j.config.Followers {
			f.Forget(b.forgetBefore)
		}
		j.sessions.Forget(b.forgetBefore)
		for ; len(m.stored) > 1 && m.stored[0].beforeN < b.forgetBefore; m.stored = m.stored[1:] {
			m.storedSize -= m.stored[0].size
		}
	}
	b.Status.ForgottenRoutes = m.forgottenRoutes
}

// full leaves a fifth of the allowance for garbage that has yet to be collected.
func (j *judge) full() bool {
	size := j.routes.Size() + j.sessions.Size() + j.memory.storedSize
	for _, f := range j.config.Followers {
		size += f.Size()
	}
	return size > j.config.Keep/5*4
}

func (j *judge) noticeLimit(b *Batch) {
	text := fmt.Sprintf("Memory reached the --keep limit of %d MiB; the oldest messages and routes are let go, and a leak of such a route shows only as suspected", j.config.Keep>>20)
	b.addNotice(finding.Limit, text, feed.Frame{Number: b.Status.Packets, Time: b.Status.End}, origin{})
	b.Summaries = append(b.Summaries, dissect.Summary{})
	j.notice(b, len(b.Rows)-1)
}
