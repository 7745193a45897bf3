// Package trace follows routes through a capture, hop by hop.
package trace

import (
	"bytes"
	"net/netip"
	"slices"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/feed"
	"commscope/internal/judge/leak"
	"commscope/internal/judge/route"
	"commscope/internal/store"
)

// Tracer turns the rows of a capture into steps. It is a store.Follower.
type Tracer struct {
	target Target
	emit   func(*Step)
	// standing has each sender's latest announcement of a route, and arrivals the same steps by their messages.
	standing map[*feed.Stream]map[pathOf]*Step
	arrivals map[place]*Step
	size     int
}

type pathOf struct {
	route  route.Key
	pathID uint32
}

// place is a route in a message: by its prefix if it has one, since that is the same in all its forms.
type place struct {
	n      int
	prefix netip.Prefix
	route  route.Key
}

// New returns a Tracer that gives emit each step of the target. A route in
// another form comes late, just before the step that it led to.
func New(target Target, emit func(*Step)) *Tracer {
	return &Tracer{target: target, emit: emit, standing: map[*feed.Stream]map[pathOf]*Step{}, arrivals: map[place]*Step{}}
}

// Replay returns what runs the tracer over stored rows, in about keep bytes.
func (t *Tracer) Replay(keep int) *store.Replay {
	replay := store.NewReplay(t, keep)
	replay.Routes.Only = t.target.concerns
	return replay
}

// Follow implements store.Follower.
func (t *Tracer) Follow(row *store.Row, s *dissect.Summary, routes *route.Table) {
	if row.N == 0 && row.Context != nil { // a gap may have replaced anything
		t.forgetOn(row.Context.Stream, func(*Step) bool { return true })
	}
	if len(s.Routes) == 0 || t.target.selects != nil && !t.target.selects(row, s) {
		return
	}
	// Withdrawals go first: a route in both lists counts as announced (RFC 4271 section 4.3).
	for _, withdrawn := range [...]bool{true, false} {
		for index, r := range s.Routes {
			if r.Withdrawn == withdrawn && r.Family.Followed() && t.target.concerns(s, r) {
				t.take(row, s, index, routes)
			}
		}
	}
}

// Size implements store.Follower.
func (t *Tracer) Size() int { return t.size }

// Forget implements store.Follower.
func (t *Tracer) Forget(n int) {
	for stream := range t.standing {
		t.forgetOn(stream, func(step *Step) bool { return step.N < n })
	}
}

func (t *Tracer) forgetOn(stream *feed.Stream, goes func(*Step) bool) {
	for key, step := range t.standing[stream] {
		if goes(step) {
			t.remove(stream, key)
		}
	}
	if len(t.standing[stream]) == 0 {
		delete(t.standing, stream)
	}
}

// remove returns the announcement that stood, or nil.
func (t *Tracer) remove(stream *feed.Stream, key pathOf) *Step {
	step := t.standing[stream][key]
	if step == nil {
		return nil
	}
	delete(t.standing[stream], key)
	if t.arrivals[step.place] == step {
		delete(t.arrivals, step.place)
	}
	t.size -= step.size()
	return step
}

func (t *Tracer) put(key pathOf, step *Step) {
	stream := step.Context.Stream
	if t.standing[stream] == nil {
		t.standing[stream] = map[pathOf]*Step{}
	}
	t.standing[stream][key] = step
	if twin := t.arrivals[step.place]; twin == nil || twin.hidden {
		t.arrivals[step.place] = step
	}
	t.size += step.size()
}

// take makes the step for one route of a row.
func (t *Tracer) take(row *store.Row, s *dissect.Summary, index int, routes *route.Table) {
	r := s.Routes[index]
	key := pathOf{route.KeyOf(s, &r), r.PathID}
	step := &Step{N: row.N, Time: row.Frame().Time, Context: row.Context, Route: s.RouteText(r), PathID: r.PathID, Event: Withdrawn}
	step.hidden, step.place = !t.target.matches(s, r), place{n: row.N, route: key.route}
	if prefix, found := s.Prefix(r); found {
		step.place = place{n: row.N, prefix: prefix}
	}
	previous := t.remove(row.Context.Stream, key)
	if previous != nil {
		step.Replaces, step.Hops = previous.N, previous.Hops
		step.hidden = step.hidden && previous.hidden
	}
	if !r.Withdrawn {
		step.describe(s)
		update := row.Update(s)
		if origin := routes.Origin(&update, index); origin.Source() != nil {
			step.comeFrom(origin)
			t.tie(step)
		} else if previous != nil {
			step.compareWith(previous.Communities)
		}
		step.takeFindings(row)
	}
	if step.Event == Announced {
		t.put(key, step)
	}
	if !step.hidden {
		t.emit(step)
	}
}

// tie links a step to that of its source. If either is shown, both are.
func (t *Tracer) tie(step *Step) {
	step.Hops = 1
	source := t.sourceOf(step)
	if source == nil {
		return
	}
	step.Hops += source.Hops
	step.hidden = step.hidden && source.hidden
	var revealed []*Step
	for ; !step.hidden && source != nil && source.hidden; source = t.sourceOf(source) {
		source.hidden = false
		revealed = append(revealed, source)
	}
	for _, earlier := range slices.Backward(revealed) {
		t.emit(earlier)
	}
}

func (t *Tracer) sourceOf(step *Step) *Step {
	at := step.place
	at.n = step.From
	return t.arrivals[at]
}

func (s *Step) describe(summary *dissect.Summary) {
	s.Event, s.Path = Announced, summary.Path.String()
	if summary.Action() >= finding.TreatAsWithdraw {
		s.Event = Rejected
	}
	s.OTC, _ = route.OTC(summary)
	for value := range summary.Communities() {
		s.Communities = append(s.Communities, dissect.Community{Kind: value.Kind, Bytes: bytes.Clone(value.Bytes)})
	}
}

// takeFindings leaves out the verdicts on the message's other routes.
func (s *Step) takeFindings(row *store.Row) {
	for code, name := range row.Named() {
		judged := slices.ContainsFunc(row.Verdicts, func(v leak.Verdict) bool { return v.Code == code })
		applies := slices.ContainsFunc(row.Verdicts, func(v leak.Verdict) bool { return v.Code == code && !v.Spares(s.From) })
		if applies || !judged {
			severity := min(code.Severity(), row.Severity())
			s.Findings = append(s.Findings, Finding{name, severity})
			s.Severity = max(s.Severity, severity)
		}
	}
}

func (s *Step) comeFrom(origin *route.Origin) {
	source := origin.Source()
	s.From, s.Tied = source.N, origin.Best > 1
	s.Rewrite, s.Doubt = source.Rewrite, origin.Doubt
	if len(origin.Fits) > 1 {
		for _, a := range origin.Fits[:min(len(origin.Fits), route.MostNamed)] {
			s.Fits = append(s.Fits, a.N)
		}
	}
	s.compareWith(slices.Collect(source.Communities()))
	// The step may outlive the table's hold on their bytes.
	for i := range s.Removed {
		s.Removed[i].Bytes = bytes.Clone(s.Removed[i].Bytes)
	}
}
