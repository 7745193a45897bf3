package pipeline

import (
	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/judge/leak"
	"commscope/internal/judge/session"
)

// judge is the step that needs all that came before: sessions, routes and memory.
type judge struct {
	*Pipeline
	tracker *leak.Tracker
	lastN   int
	memory  memory
}

func (j *judge) batch(b *Batch) {
	j.sessions.Lock()
	defer j.sessions.Unlock()
	events, beforeN := b.events, j.lastN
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
	j.stayWithinKeep(b, beforeN)
}

func (j *judge) event(e event) {
	switch e.kind {
	case behind:
		j.tracker.SetBehind(e.stream, true)
	case closing:
		j.sessions.Closing(e.stream, j.lastN)
		j.tracker.End(e.stream.Connection)
	case closed:
		j.sessions.Close(e.stream, e.how, j.lastN)
		j.tracker.End(e.stream.Connection)
	}
}

func (j *judge) message(b *Batch, i int) {
	row, from, s := &b.Rows[i], &b.origins[i], &b.Summaries[i]
	m := session.Message{Stream: from.stream, N: row.N, Time: row.Frame().Time, Summary: s, Options: from.options, Scanner: b.scanner}
	context, cause := j.sessions.Observe(&m)
	row.Context, j.lastN = context, row.N
	if context.Options != from.options {
		j.hints.of(from.stream).Store(&context.Options)
	}
	if m.Supersedes != nil {
		j.tracker.End(m.Supersedes.Connection)
	}
	var verdicts []leak.Verdict
	switch {
	case s.Type == dissect.TypeUpdate:
		verdicts = j.tracker.Update(nil, row.N, context, s)
	case s.Notification != nil:
		j.tracker.End(from.stream.Connection)
	default:
		j.tracker.SetBehind(from.stream, false)
	}
	if len(verdicts) > 0 || len(s.Findings) > 0 || cause != 0 {
		row.Remark(s, verdicts, cause, j.config.Ignore)
	}
}

func (j *judge) notice(b *Batch, i int) {
	row, from := &b.Rows[i], &b.origins[i]
	if from.gap != nil {
		row.Context = j.sessions.Gap(from.stream, *from.gap)
		j.tracker.Gap(row.Context)
	}
	if row.Codes &^= j.config.Ignore; row.Codes == 0 {
		row.Worst = finding.Clean
	}
}
