package pipeline

import (
	"cmp"
	"fmt"
	"strings"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/base/text"
	"commscope/internal/feed"
	"commscope/internal/store"
)

// DefaultKeep is the memory that a pipeline may fill unless told otherwise.
const DefaultKeep = 1 << 30

// What a source, and the index of rows on disk, may hold without that counting against Keep.
const (
	sourceAllowance = 16 << 20
	indexAllowance  = 12 << 20
)

// SourceShare returns how much memory a source may hold under a Config's Keep.
func SourceShare(keep int) int { return cmp.Or(keep, DefaultKeep)/4 + sourceAllowance }

// memory is the judge's account of what is kept. It never asks the store, which
// gets a batch later: how much later depends on timing, and verdicts must not.
type memory struct {
	// reserved is for the store and for the command.
	reserved int
	// stubborn is what stayed after the last forgetting, if that was too much.
	stubborn int
	filled   bool
	// forgottenN is the latest message of which nothing is remembered.
	forgottenN                         int
	forgottenRoutes, forgottenSessions int
}

// Reserve sets aside a quarter of Keep, for what the caller counts. It comes before Run.
func (p *Pipeline) Reserve() (keep int) {
	p.judge.memory.reserved += p.config.Keep / 4
	return p.config.Keep
}

// reserveForStore gives a store its least memory. It also gets all that the judge does not need.
func (p *Pipeline) reserveForStore() {
	share := p.config.Keep / 16
	if p.config.Disk == 0 {
		share = p.config.Keep / 5 * 2
	}
	p.judge.memory.reserved += share
}

// stayWithinKeep lets the oldest quarter go when memory is full, and more if that is not enough.
func (j *judge) stayWithinKeep(b *Batch) {
	m, keep := &j.memory, j.config.Keep
	// A fifth is left for garbage that has yet to be collected.
	room := keep/5*4 - max(b.sourceMemory-sourceAllowance, 0)
	limit := max(room-m.reserved, keep/16)
	// Forgetting takes time in proportion to what is kept, so it must make room that lasts.
	if j.size() > max(limit, m.stubborn) {
		first := !m.filled
		m.filled = true
		for quarters := 1; quarters <= 4 && j.size() > limit/5*4; quarters++ {
			j.forget(m.forgottenN + ((j.lastN-m.forgottenN)*quarters+3)/4)
		}
		m.stubborn = j.size() / 4 * 5
		if first && b.Status.Live && !b.last {
			j.addNotice(b, j.limitReached()+"; from here on the oldest routes and sessions are let go"+weakerVerdicts)
		}
	}
	size := j.size()
	if j.config.Kept != nil {
		j.config.Kept(size)
	}
	b.storeRoom = max(room-size, keep/16)
	b.Status.ForgottenRoutes, b.Status.ForgottenSessions = m.forgottenRoutes, m.forgottenSessions
	if b.last && m.filled {
		j.addNotice(b, j.losses())
	}
}

func (j *judge) size() int {
	size := j.routes.Size() + j.sessions.Size()
	for _, f := range j.config.Followers {
		size += f.Size()
	}
	return size
}

// forget lets go of what came up to message n.
func (j *judge) forget(n int) {
	m := &j.memory
	m.forgottenN = n
	m.forgottenRoutes += j.routes.Forget(n + 1)
	for _, f := range j.config.Followers {
		f.Forget(n + 1)
	}
	held := j.sessions.Len()
	j.sessions.Forget(n + 1)
	m.forgottenSessions += held - j.sessions.Len()
}

const weakerVerdicts = ", so a leak of such a route may be missed or show only as suspected"

func (p *Pipeline) limitReached() string {
	return fmt.Sprintf("Memory reached the --keep limit of %d MiB", p.config.Keep>>20)
}

// losses says what was let go in all.
func (j *judge) losses() string {
	m := &j.memory
	var lost []string
	if m.forgottenSessions > 0 {
		lost = append(lost, text.Count(m.forgottenSessions, "session"))
	}
	if m.forgottenRoutes > 0 {
		lost = append(lost, text.Count(m.forgottenRoutes, "route"))
	}
	words := fmt.Sprintf("%s; what was known up to message %d was let go", j.limitReached(), m.forgottenN)
	if lost != nil {
		words += " (" + strings.Join(lost, " and ") + ")"
	}
	if m.forgottenRoutes > 0 {
		words += weakerVerdicts
	}
	return words
}

func (j *judge) addNotice(b *Batch, words string) {
	b.addNotice(finding.Limit, words, b.latestFrame(), origin{})
	b.Summaries = append(b.Summaries, dissect.Summary{})
	j.notice(b, len(b.Rows)-1)
}

// keepRows gives a batch to the store, and says so in a row of its own when the store first fails to keep all.
func (p *Pipeline) keepRows(b *Batch) {
	b.FirstIndex = p.store.View().End
	p.store.Add(b.Rows, b.Summaries)
	room := b.storeRoom
	if p.config.Disk > 0 && p.store.DiskError() == nil {
		room += indexAllowance
	}
	forgot := p.store.Fit(room, b.FirstIndex)
	if err := p.store.DiskError(); err != nil && !p.toldOfDisk {
		p.toldOfDisk = true
		p.storeNotice(b, "Messages are kept in memory only, up to --keep, as "+err.Error())
	}
	if forgot && !p.toldOfRows {
		p.toldOfRows = true
		p.storeNotice(b, p.limitReached()+"; from here on the oldest messages are let go, and their findings stay counted")
	}
	p.store.SetStatus(b.Status)
}

func (p *Pipeline) storeNotice(b *Batch, words string) {
	if !p.config.Ignore.Has(finding.Limit) {
		p.store.Add([]store.Row{noticeRow(finding.Limit, words, b.latestFrame())}, make([]dissect.Summary, 1))
	}
}

func (b *Batch) latestFrame() feed.Frame {
	return feed.Frame{Number: b.Status.Packets, Time: b.Status.End}
}
