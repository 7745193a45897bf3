package ui

import (
	"context"
	"slices"
	"strconv"

	"commscope/dissect"
	"commscope/internal/base/text"
	"commscope/internal/output/report"
	"commscope/internal/query/trace"
	"commscope/internal/store"
)

// mostSteps bounds the trace of a route that flaps; the latest are kept.
const mostSteps = 10_000

// tracePage shows one route hop by hop. Its cursor and top count steps.
type tracePage struct {
	scroll
	name  string
	steps []*trace.Step
	done  bool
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
	d := m.messages.detail
	if len(d.tree.Routes) == 0 {
		m.tell(normal, "This message has no route to trace")
		return
	}
	view, from := m.view, d.row.N
	target := trace.TargetOf(&d.tree.Summary, d.selectedRoute())
	p := &tracePage{name: target.Name}
	m.overlay = p
	m.work(view.Start, view.End, func() result {
		steps := stepsOf(&view, target)
		return func(*inspector) {
			p.steps, p.done = steps, true
			p.cursor = max(slices.IndexFunc(steps, func(s *trace.Step) bool { return s.N == from }), 0)
		}
	})
}

func stepsOf(view *store.View, target trace.Target) (steps []*trace.Step) {
	tracer := trace.New(target, func(step *trace.Step) {
		steps = append(steps, step)
		steps = steps[max(len(steps)-mostSteps, 0):]
	})
	tracer.Replay(0).Run(context.Background(), view, view.End)
	return steps
}

func (p *tracePage) draw(m *inspector, a area) []string {
	f, inner := frame{area: a, title: "Trace of " + p.name, focused: true}, a.inside()
	if len(p.steps) == 0 {
		text := "Searching…"
		if p.done {
			text = "Routes of this family cannot be followed."
		}
		return f.draw(m.theme, m.notice(inner, text))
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
	for i := p.top; i < len(p.steps) && len(lines) < inner.height; i++ {
		for _, text := range p.drawStep(m, i, inner.width) {
			p.stepAt[inner.y+len(lines)] = i
			lines = append(lines, text)
		}
	}
	f.caption = "step " + text.Number(p.cursor+1) + " of " + text.Number(len(p.steps))
	return f.draw(m.theme, lines)
}

func (p *tracePage) drawStep(m *inspector, i, width int) []string {
	const mostValueLines = 6
	s, t := p.steps[i], m.theme
	number := len(strconv.Itoa(p.steps[len(p.steps)-1].N))
	head := t.line(width).on(shade(i == p.cursor, true)).add(colorOf(s.Severity).strong(), symbolOf(s.Severity)).gap(1)
	head.figure(normal.strong(), strconv.Itoa(s.N), number).add(muted.text(), m.timeText(s.Time)).gap(2 + 2*min(s.Hops, 4))
	var lines []string
	receiver, edge := s.Context.Receiver.String(), s.Context.Edge()
	start := head.used
	head.add(normal.strong(), s.Context.Sender.String())
	if len(" > "+receiver+"  "+edge) > head.room() {
		lines, head = append(lines, head.String()), t.line(width).on(head.bg).to(start-len(" > "))
	}
	head.add(accent.text(), " → ").add(normal.strong(), receiver).gap(2).add(muted.text(), edge)
	indent := number + 4 + 2*min(s.Hops, 4)
	next := func() *line { return t.line(width).gap(indent) }

	event := next().add([...]color{trace.Announced: good, trace.Withdrawn: firstField, trace.Rejected: errorColor}[s.Event].text(), s.Event.String()).gap(1).text(report.StepRoute(s))
	if s.Path != "" {
		event.add(muted.text(), "  path "+s.Path)
	}
	lines = append(lines, head.String(), event.gap(2).add(muted.text(), report.StepOrigin(s)).String())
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

func (p *tracePage) move(_ *inspector, lines int) {
	p.cursor = max(min(p.cursor+lines, len(p.steps)-1), 0)
}

func (p *tracePage) enter(m *inspector) {
	if len(p.steps) > 0 {
		if d := m.messages.detail; d != nil {
			m.messages.trail = append(m.messages.trail, place{index: d.index})
		}
		m.goToMessage(p.steps[p.cursor].N)
	}
}

func (p *tracePage) click(m *inspector, _, y int) {
	if i, drawn := p.stepAt[y]; drawn && i == p.cursor {
		p.enter(m)
	} else if drawn {
		p.cursor = i
	}
}
