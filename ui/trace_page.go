package ui

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"commscope/dissect"
	"commscope/internal/base/text"
	"commscope/internal/output/report"
	"commscope/internal/query/trace"
	"commscope/internal/store"
)

// tracePage shows one route hop by hop. Its cursor and top count steps.
type tracePage struct {
	scroll
	name string
	// reached is the row that the search has come to, and end the one at which it is over.
	reached, end int
	found        stepWindow
	// stepAt has the step that was last drawn on each line of the screen.
	stepAt map[int]int
}

// selectedRoute returns the route under the cursor, or else the message's first.
func (d *detail) selectedRoute() dissect.Route {
	routes := d.tree.Routes
	for n := d.selected().node; n != nil; n = n.Parent {
		if i := slices.IndexFunc(routes, func(r dissect.Route) bool { return int(r.Offset) >= n.Offset && int(r.Offset) < n.Offset+n.Length }); i >= 0 && n.Parent != nil {
			return routes[i]
		}
	}
	return routes[max(slices.IndexFunc(routes, func(r dissect.Route) bool { return !r.Withdrawn }), 0)]
}

func (m *inspector) openTrace() {
	const roomForSteps = 4 << 20
	d := m.messages.detail
	if len(d.tree.Routes) == 0 {
		m.tell(normal, "This message has no route to trace")
		return
	}
	view := m.view
	target := trace.TargetOf(&d.tree.Summary, d.selectedRoute())
	window := &stepWindow{around: d.row.N, room: roomForSteps}
	p := &tracePage{name: target.Name, reached: view.Start, end: view.End}
	m.overlay = p
	p.search(m, &view, trace.New(target, window.add).Replay(shareOfKeep(&view)), window)
}

// search goes on for a moment at a time, and ends early if the page is closed.
func (p *tracePage) search(m *inspector, view *store.View, replay *store.Replay, window *stepWindow) {
	ctx := m.ctx
	m.work(p.reached, p.end, func() result {
		ctx, cancel := context.WithTimeout(ctx, moment)
		defer cancel()
		replay.Run(ctx, view, view.End)
		return func(m *inspector) {
			p.reached = replay.Next()
			switch {
			case m.overlay != p || m.ctx.Err() != nil:
			case p.reached < p.end:
				p.search(m, view, replay, window)
			default:
				p.found = *window
				p.cursor = max(slices.IndexFunc(window.steps, func(s *trace.Step) bool { return s.N == window.around }), 0)
			}
		}
	})
}

func (p *tracePage) draw(m *inspector, a area) []string {
	f, inner := frame{area: a, title: "Trace of " + p.name, focused: true}, a.inside()
	if p.reached < p.end {
		progress := m.theme.line(inner.width)
		progressBar(progress, "Searching…", percentOf(p.reached, p.end))
		return f.draw(m.theme, []string{progress.String()})
	}
	if len(p.found.steps) == 0 {
		return f.draw(m.theme, m.notice(inner, "Routes of this family cannot be followed."))
	}
	first := p.cursor
	for used := len(p.drawStep(m, first, inner.width)); first > p.top; first-- {
		used += len(p.drawStep(m, first-1, inner.width))
		if used > inner.height {
			break
		}
	}
	var lines []string
	p.top, p.stepAt = first, map[int]int{}
	for i := p.top; i < len(p.found.steps) && len(lines) < inner.height; i++ {
		for _, text := range p.drawStep(m, i, inner.width) {
			p.stepAt[inner.y+len(lines)] = i
			lines = append(lines, text)
		}
	}
	w := &p.found
	f.caption = "step " + text.Number(w.earlier+p.cursor+1) + " of " + text.Number(w.earlier+len(w.steps)+w.later)
	if w.earlier+w.later > 0 {
		f.caption += "; only the nearest " + text.Number(len(w.steps)) + " are here"
	}
	return f.draw(m.theme, lines)
}

func (p *tracePage) drawStep(m *inspector, i, width int) []string {
	const mostValueLines = 6
	s, t := p.found.steps[i], m.theme
	number := len(strconv.Itoa(p.found.steps[len(p.found.steps)-1].N))
	head := t.line(width).on(shade(i == p.cursor, true)).add(colorOf(s.Severity).strong(), symbolOf(s.Severity)).gap(1)
	head.figure(normal.strong(), strconv.Itoa(s.N), number).add(muted.text(), m.timeText(s.Time)).gap(2 + 2*min(s.Hops, 4))
	var lines []string
	receiver, edge := report.Receiver(s.Context).String(), report.StepEdge(s)
	start := head.used
	head.add(normal.strong(), report.Sender(s.Context).String())
	if len(" > "+receiver+"  "+edge) > head.room() {
		lines, head = append(lines, head.String()), t.line(width).on(head.bg).to(start-len(" > "))
	}
	head.add(accent.text(), " → ").add(normal.strong(), receiver).gap(2).add(muted.text(), edge)
	indent := number + 4 + 2*min(s.Hops, 4)
	next := func() *line { return t.line(width).gap(indent) }

	lines = append(lines, head.String())
	lines = append(lines, drawStepFacts(t, s, indent, width)...)
	for _, change := range report.Changes(s) {
		look := map[string]style{"+": good.strong(), "-": errorColor.strong()}[change.Sign]
		out, wrapped := next().add(look, change.Sign+" ").cell(muted.text(), change.Word, len("removed")), 1
		start := out.used
		for _, value := range change.Values {
			text := value.String()
			if len(text) > out.room() && out.used > start && wrapped < mostValueLines {
				lines = append(lines, out.String())
				out = t.line(width).gap(start)
				wrapped++
			}
			out.add(look, text).gap(1)
		}
		lines = append(lines, out.String())
	}
	for _, f := range s.Findings {
		lines = append(lines, next().add(colorOf(f.Severity).text(), symbolOf(f.Severity)+" "+f.Name).String())
	}
	return append(lines, t.line(width).String())
}

// drawStepFacts says what a step does and where its route came from, on as many lines as that takes.
func drawStepFacts(t *theme, s *trace.Step, indent, width int) (lines []string) {
	event := [...]color{trace.Announced: good, trace.Withdrawn: firstField, trace.Rejected: errorColor}[s.Event]
	out := t.line(width).gap(indent).add(event.text(), s.Event.String()).gap(1).text(report.StepRoute(s))
	var below []string
	for _, fact := range report.StepFacts(s)[1:] {
		if below == nil && len(fact)+2 <= out.room() {
			out.gap(2).add(muted.text(), fact)
		} else {
			below = append(below, fact)
		}
	}
	lines = t.paragraph(muted.text(), strings.Join(below, ", "), width-indent)
	if s.Doubt != 0 {
		lines = append(lines, t.marked(warningColor.text(), "?", s.Doubt.String(), width-indent)...)
	}
	return append([]string{out.String()}, beside(fit(nil, indent, len(lines)), lines)...)
}

func (p *tracePage) move(_ *inspector, lines int) {
	p.cursor = max(min(p.cursor+lines, len(p.found.steps)-1), 0)
}

func (p *tracePage) enter(m *inspector) {
	if len(p.found.steps) > 0 {
		if d := m.messages.detail; d != nil {
			m.messages.trail = append(m.messages.trail, place{index: d.index})
		}
		m.goToMessage(p.found.steps[p.cursor].N)
	}
}

func (p *tracePage) click(m *inspector, _, y int) {
	if i, drawn := p.stepAt[y]; drawn && i == p.cursor {
		p.enter(m)
	} else if drawn {
		p.cursor = i
	}
}
