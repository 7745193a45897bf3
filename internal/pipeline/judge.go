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
	update route.Update // kept here so that it is not allocated each time
	lastN  int
	memory memory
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
	}
	if b.oneSided && !j.oneSided && len(j.config.Followers) == 0 {
		j.oneSided = true
		*j.routes = *route.NewTable()
	}
	events := b.events
	for i := range b.Rows {
		for ; len(events) > 0 && events[0].before <= i; events = events[1:] {
			j.event(events[0])
		}
		if b.Rows[i].N != 0 {
			j.message(b, i)
		} else {
			j.notice(b, i)
		}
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
	m := session.Message{Stream: from.stream, N: row.N, Time: row.Frame().Time, Summary: s, Options: from.options, Scanner: b.scanner, Encoding: from.encoding, Evidence: from.evidence}
	context, cause := j.sessions.Observe(&m)
	row.Context, j.lastN = context, row.N
	if context.Options != from.options {
		j.hints.of(from.stream).Store(&context.Options)
	}
	j.update = route.Update{N: row.N, Time: m.Time, Context: context, Summary: s}
	if len(b.packed) > 0 && m.Options == from.options { // or else it was scanned again
		j.update.Packed = &b.packed[i]
	}
	var verdicts []leak.Verdict
	if !j.withoutRoutes {
		verdicts = j.leaks.Verdicts(&j.update)
	}
	if len(s.Findings) > 0 && s.Type == dissect.TypeUpdate {
		cause = j.routes.PassedOn(&j.update)
	}
	if len(verdicts) > 0 || len(s.Findings) > 0 || cause != 0 {
		row.Remark(s, verdicts, cause, j.config.Ignore)
	}
	if from.stream.Format == feed.BMP && s.Announced > 0 && !j.withoutRoutes {
		if note, found := j.leaks.Late(&j.update); found {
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
		j.routes.Receive(&j.update)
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
