// Package pipeline turns messages into judged rows. The inspector and every text
// command run on it.
//
// Workers take batches through five steps. Reading, judging and delivering go in
// capture order, one worker at a time; scanning and rendering run side by side.
package pipeline

import (
	"context"
	"runtime"
	"sync"

	"commscope/dissect"
	"commscope/internal/base/crash"
	"commscope/internal/base/finding"
	"commscope/internal/feed"
	"commscope/internal/judge/session"
	"commscope/internal/query/filter"
	"commscope/internal/store"
)

// Config says what to read and how to judge it.
type Config struct {
	Source   feed.Source
	Sessions session.Config
	Ignore   finding.Set
	// Filter selects rows; nil selects all.
	Filter *filter.Filter
	// Count stops reading after that many messages, if it is above zero.
	Count int
	// Keep bounds the memory for routes, sessions and stored rows, in bytes.
	Keep int
	// Kept, if set, is told after each batch how many bytes routes, sessions and Followers take.
	Kept func(bytes int)
	// Disk bounds the temporary files in which a store keeps its rows; with zero they stay in memory.
	Disk int64
	// Followers see each row once it is judged, before Filter does. Their memory counts against Keep.
	Followers []store.Follower
	// Remark may add findings to a judged batch's rows, before Filter sees them. It may run for several batches at once.
	Remark func(*Batch)
}

// Sink takes the results. Either function may be nil.
type Sink struct {
	// Render may run for several batches at once, and in any order.
	Render func(*Batch)
	// Deliver runs for one batch at a time, in order. An error ends the run.
	Deliver func(*Batch) error
}

// Pipeline reads one source, once.
type Pipeline struct {
	config   Config
	sessions *session.Table
	store    *store.Store

	reader                 reader
	judge                  judge
	hints                  optionHints
	failure                sync.Once
	err                    error
	status                 store.Status // of the last batch delivered
	toldOfDisk, toldOfRows bool
	withoutRoutes          bool
}

// New prepares a pipeline.
func New(config Config) *Pipeline {
	if config.Keep == 0 {
		config.Keep = DefaultKeep
	}
	p := &Pipeline{config: config, sessions: session.NewTable(config.Sessions)}
	p.reader.start(&p.config)
	p.judge = newJudge(p)
	return p
}

// Store makes the pipeline keep all its rows, selected or not, and returns where.
func (p *Pipeline) Store() *store.Store {
	if p.store == nil {
		p.store = store.New(p.sessions, store.Limits{Keep: p.config.Keep, Disk: p.config.Disk})
		p.reserveForStore()
		status := p.config.Source.Status()
		p.store.SetStatus(store.Status{Size: status.Size, Live: status.Live})
	}
	return p.store
}

// SkipRoutes spares the work of following routes, for a caller that shows no verdicts. It comes before Run.
func (p *Pipeline) SkipRoutes() {
	p.withoutRoutes = p.config.Filter == nil && len(p.config.Followers) == 0 && p.config.Remark == nil
}

// ExpectTrees makes batches small enough for Render to write out every field. It comes before Run.
func (p *Pipeline) ExpectTrees() { p.reader.batchBytes = treeBatchBytes }

// Live reports whether the source goes on until it is stopped. It comes before Run.
func (p *Pipeline) Live() bool { return p.reader.status.Live }

// Sessions returns the sessions seen so far.
func (p *Pipeline) Sessions() []session.Session { return p.sessions.Sessions() }

// Run reads to the end of the source, or until ctx is done.
func (p *Pipeline) Run(ctx context.Context, sink Sink) (store.Status, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	s := newSchedule(p.newBatches(p.workers()))
	fail := func(err error) {
		p.failure.Do(func() { p.err = err })
		s.abort()
		stop()
	}
	p.reader.open(ctx)
	var workers sync.WaitGroup
	for range p.workers() {
		workers.Go(func() { p.work(s, sink, fail) })
	}
	workers.Wait()
	p.reader.close()
	if p.reader.err != nil {
		fail(p.reader.err)
	}
	// The routes are of no more use, and views of the store need the room.
	p.judge = judge{}
	p.status.Done, p.status.Err = true, p.err
	if p.store != nil {
		p.store.SetStatus(p.status)
	}
	return p.status, p.err
}

// workers is one more than there are processors, so that none idles while one waits for
// input or output. Each has a batch and its text, so a small Keep allows fewer.
func (p *Pipeline) workers() int {
	const fewest, keepForAnother = 3, 64 << 20
	return min(runtime.GOMAXPROCS(0)+1, MostBatches, fewest+p.config.Keep/keepForAnother)
}

func (p *Pipeline) newBatches(n int) []*Batch {
	batches := make([]*Batch, n)
	for i := range batches {
		batches[i] = newBatch(dissect.NewScanner(p.config.Filter.Fields()...))
		batches[i].Index = i
	}
	return batches
}

// work takes steps until the run is over, or one fails.
func (p *Pipeline) work(s *schedule, sink Sink, abort func(error)) {
	defer crash.Catch(abort)
	for t := s.next(task{}); t.batch != nil; t = s.next(t) {
		if err := p.take(t, sink); err != nil {
			abort(err)
		}
	}
}

func (p *Pipeline) take(t task, sink Sink) error {
	switch b := t.batch; t.step {
	case reading:
		p.reader.fill(b)
	case scanning:
		b.scan(&p.hints, !p.withoutRoutes && !b.oneSided)
	case judging:
		p.judge.batch(b)
	case rendering:
		p.render(b, sink)
	default:
		return p.deliver(b, sink)
	}
	return nil
}

func (p *Pipeline) render(b *Batch, sink Sink) {
	if p.config.Remark != nil {
		p.config.Remark(b)
	}
	b.choose(p.config.Filter)
	if sink.Render != nil {
		sink.Render(b)
	}
}

func (p *Pipeline) deliver(b *Batch, sink Sink) error {
	p.status = b.Status
	if p.store != nil {
		p.keepRows(b)
	}
	if sink.Deliver == nil {
		return nil
	}
	return sink.Deliver(b)
}
