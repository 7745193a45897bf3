package pipeline

import (
	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/feed"
	"commscope/internal/judge/leak"
	"commscope/internal/judge/route"
	"commscope/internal/judge/session"
	"commscope/internal/store"
)

// judge is the step that needs all that came before: sessions, routes and memory.
type judge struct {
	*Pipeline
	routes *route.Table
	leaks  *leak.Judge
	// observed and update are kept here so that they are not allocated each time.
	observed session.Message
	update   route.Update
	lastN    int
	memory   memory
	// oneSided is set once the source has said that no route is passed on, so that none need be kept.
	oneSided bool
}

func newJudge(p *Pipeline) judge {
	routes := route.NewTable()
	routes.Keep = p.config.Keep
	return judge{Pipeline: p, routes: routes, leaks: leak.NewJudge(routes, p.config.Sessions.AdminDomain)}
}

func (j *judge) batch(b *Batch) {
	j.sessions.Lock()
	defer j.sessions.Unlock()
	for _, f := range j.config.Followers {
		if timed, ok := f.(store.TimedFollower); ok {
			timed.SetStart(b.Status.Start)
		}
		if batched, ok := f.(store.BatchFollower); ok {
			batched.StartBatch(b.Index)
		}
	}
	if b.oneSided && !j.oneSided && len(j.config.Followers) == 0 {
		j.oneSided = true
		*j.routes = *route.NewTable()
	}
	events := b.events
	for i := 0; i < len(b.Rows); i++ {
		for ; len(events) > 0 && events[0].before <= i; events = events[1:] {
			j.event(events[0])
		}
		if b.Rows[i].N == 0 {
			j.notice(b, i)
			continue
		}
		j.message(b, i)
		end := len(b.Rows)
		if len(events) > 0 {
			end = events[0].before
		}
		i += j.run(b, i+1, end)
	}
	for _, e := range events {
		j.event(e)
	}
	j.stayWithinKeep(b)
}

func (j *judge) event(e event) {
	switch e.kind {
	case behind:
		j.sessions.Behind(e.stream, j.lastN)
	case closing:
		j.sessions.Closing(e.stream, j.lastN)
		j.routes.End(e.stream.Connection, j.lastN)
	case closed:
		j.sessions.Close(e.stream, e.how, j.lastN)
		j.routes.End(e.stream.Connection, j.lastN)
	}
}

func (j *judge) message(b *Batch, i int) {
	row, s := &b.Rows[i], &b.Summaries[i]
	from := &b.origins[i]
	// Filling these in place is markedly faster than making new ones.
	m := &j.observed
	m.Stream, m.Summary = from.stream, s
	m.N, m.Time = row.N, row.Frame().Time
	m.Options, m.Scanner = *from.options, b.scanner
	m.Encoding, m.Evidence = from.encoding, from.evidence
	m.Notes, m.Rescanned = nil, false
	context, cause := j.sessions.Observe(m)
	row.Context, j.lastN = context, row.N
	if from.options != &context.Options {
		j.hints.of(from.stream).Store(&context.Options)
	}
	u := &j.update
	u.N, u.Time = row.N, m.Time
	u.Context, u.Summary = context, s
	u.Packed = nil
	if !m.Rescanned {
		u.Packed = b.packedOf(i)
	}
	var verdicts []leak.Verdict
	if !j.withoutRoutes {
		verdicts = j.leaks.Verdicts(u)
	}
	if len(s.Findings) > 0 && s.Type == dissect.TypeUpdate {
		cause = j.routes.PassedOn(u)
	}
	if len(verdicts) > 0 || len(s.Findings) > 0 || cause != 0 {
		row.Remark(s, verdicts, cause, j.config.Ignore)
	}
	if from.stream.Format == feed.BMP && s.Announced > 0 && !j.withoutRoutes {
		if note, found := j.leaks.Late(u); found {
			m.Notes = append(m.Notes, note)
		}
	}
	for _, note := range m.Notes {
		row.AddNote(note, j.config.Ignore)
	}
	j.follow(row, s)
	switch {
	case j.withoutRoutes || j.oneSided:
	case s.Type == dissect.TypeUpdate || s.Refresh != nil:
		j.routes.Receive(u)
	case s.Notification != nil:
		j.routes.End(from.stream.Connection, row.N)
	}
}

func (j *judge) notice(b *Batch, i int) {
	row, from := &b.Rows[i], &b.origins[i]
	if from.gap != nil {
		row.Context = j.sessions.Gap(from.stream, *from.gap, j.lastN)
	}
	if from.gap == nil && from.stream != nil {
		j.sessions.Stalled(from.stream, from.evidence, row.Notice)
	}
	if from.gap != nil && !j.withoutRoutes {
		j.routes.Gap(row.Context, j.lastN)
	}
	row.Codes &^= j.config.Ignore
	if row.Codes == 0 {
		row.Worst = finding.Clean
	}
	j.follow(row, &b.Summaries[i])
}

func (j *judge) follow(row *store.Row, s *dissect.Summary) {
	for _, f := range j.config.Followers {
		f.Follow(row, s, j.routes)
	}
}
