package pipeline

import (
	"commscope/internal/base/finding"
	"commscope/internal/feed"
)

// Message implements feed.Handler.
func (r *reader) Message(m *feed.Message) {
	r.makeRoom()
	if r.abandoned {
		r.unexamined++
	}
	if r.abandoned || r.full() {
		return
	}
	r.status.Messages++
	r.sessions.see(m.Stream)
	r.batch.addMessage(r.status.Messages, m)
	r.done = r.done || r.full()
}

// Gap implements feed.Handler.
func (r *reader) Gap(stream *feed.Stream, gap feed.Gap) {
	r.makeRoom()
	if !r.abandoned && !r.full() {
		r.sessions.see(stream)
		r.batch.addNotice(finding.Gap, gap.Text, gap.At, origin{stream: stream, gap: &gap})
	}
}

// Notice implements feed.Handler.
func (r *reader) Notice(n feed.Notice) {
	r.makeRoom()
	r.batch.addNotice(n.Code, n.Text, n.At, origin{stream: n.Stream, evidence: n.Subject})
}

// Behind implements feed.Handler.
func (r *reader) Behind(stream *feed.Stream) { r.event(event{stream: stream, kind: behind}) }

// Closing implements feed.Handler.
func (r *reader) Closing(stream *feed.Stream) { r.event(event{stream: stream, kind: closing}) }

// Closed implements feed.Handler.
func (r *reader) Closed(stream *feed.Stream, how string) {
	r.event(event{stream: stream, kind: closed, how: how})
}

func (r *reader) event(e event) {
	e.before = len(r.batch.Rows)
	r.batch.events = append(r.batch.events, e)
}
