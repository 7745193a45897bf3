package ui

import (
	"context"
	"fmt"
	"slices"
	"time"

	"commscope/internal/base/text"
	"commscope/internal/query/policy"
)

// policyPage draws one router among its neighbours, and what it did to communities between
// two of them. It replays the capture only while it is shown.
type policyPage struct {
	policy *policy.Policy // nil until the first rows are counted
	router int
	choice pairChoice
	// changes is the table of the chosen pair. It has the keys if inTable is set.
	changes table
	inTable bool
	// columns is where the neighbours were last drawn.
	columns [2]neighbourColumn

	// touched is set once the user has chosen something, which a newer policy must then keep.
	touched bool

	// survey belongs to the job under way, if there is one. It is let go when the capture is counted.
	survey *policy.Survey
	busy   bool
	// counted is the end of the rows that policy was made from, and due when to go on with a capture that grows.
	counted int
	due     time.Time
	// folding is how long the last policy took to make from the survey.
	folding time.Duration
}

// catchUp replays for a moment at a time, so that the drawing fills in, and stops when the user leaves.
func (p *policyPage) catchUp(m *inspector) {
	view := m.view
	behind := view.End - p.counted
	if p.busy || behind == 0 || !view.Status.Done && behind <= fewRows && time.Now().Before(p.due) {
		return
	}
	if p.survey == nil {
		p.survey = policy.NewSurvey(shareOfKeep(&view))
	}
	p.busy = true
	ctx, survey := m.ctx, p.survey
	stretch := nextMoment(p.folding)
	m.work(view.Start, view.End, func() result {
		ctx, cancel := context.WithTimeout(ctx, stretch)
		defer cancel()
		survey.Run(ctx, &view, view.End)
		began := time.Now()
		made, counted := survey.Policy(), survey.Next()
		folding := time.Since(began)
		return func(*inspector) {
			p.busy, p.counted = false, counted
			p.due, p.folding = time.Now().Add(nextMoment(folding)), folding
			if view.Status.Done && counted == view.End {
				p.survey = nil
			}
			p.adopt(made)
		}
	})
}

// adopt shows a newer policy, and stays with the router and the pair that the user has chosen.
func (p *policyPage) adopt(made *policy.Policy) {
	old := p.choice
	p.policy = made
	if len(made.Routers) == 0 {
		p.choice = pairChoice{}
		return
	}
	same := slices.IndexFunc(made.Routers, func(r *policy.Router) bool {
		return old.router != nil && r.Addr == old.router.Addr && r.AS == old.router.AS
	})
	if same < 0 || !p.touched {
		p.showRouter(0)
		return
	}
	p.router = same
	p.choice = newPairChoice(made.Routers[same])
	p.choice.resume(&old)
}

func (p *policyPage) hasRouters() bool { return p.choice.router != nil }

func (p *policyPage) showRouter(i int) {
	p.router = i
	p.choice = newPairChoice(p.policy.Routers[i])
	p.changes, p.inTable = table{}, false
}

func (p *policyPage) nextRouter(_ *inspector, forwards bool) {
	p.showRouter(around(p.router, len(p.policy.Routers), forwards))
}

// around returns the position next to one in a ring.
func around(at, count int, forwards bool) int {
	if forwards {
		return (at + 1) % count
	}
	return (at + count - 1) % count
}

func (p *policyPage) draw(m *inspector, a area) []string {
	lines := []string{p.status(m, a.width)}
	if p.policy != nil && p.policy.Limit != "" {
		lines = append(lines, m.warning(p.policy.Limit, a.width)...)
	}
	_, a = a.split(a.height - len(lines))
	switch {
	case p.counted < m.view.End && !p.hasRouters() && !isLive(m):
		return append(lines, m.notice(a, "Finding where each route came from…")...)
	case !p.hasRouters():
		return append(lines, m.notice(a, "No router was seen sending routes.", "",
			"This view needs what a router receives and what it sends: a capture of all its sessions, as with -i any, or a BMP feed with Adj-RIB-In and Adj-RIB-Out.")...)
	}
	if a.height > airyHeight {
		lines = fit(lines, a.width, len(lines)+1)
		_, a = a.split(a.height - 1)
	}
	drawing := newRouterDrawing(m, &p.choice, a)
	drawing.focused = !p.inTable
	lines = append(lines, drawing.lines()...)
	p.columns = drawing.columns
	_, lower := a.split(a.height - drawing.height)
	return append(lines, p.drawPair(m, lower)...)
}

func (p *policyPage) status(m *inspector, width int) string {
	corner := m.theme.line(width)
	switch {
	case m.view.End-p.counted > fewRows:
		progressBar(corner, "counting", percentOf(max(p.counted-m.view.Start, 0), m.view.End-m.view.Start))
	case p.hasRouters() && len(p.policy.Routers) > 1:
		corner.add(muted.text(), fmt.Sprintf("router %s of %s", text.Number(p.router+1), text.Number(len(p.policy.Routers))))
	}
	out := m.theme.line(width - corner.used - 2).gap(1)
	if p.hasRouters() {
		r := p.choice.router
		out.add(normal.strong(), routerTitle(r)).add(muted.text(), " "+routerSummary(r))
	}
	return m.theme.line(width).join(out).right(corner.gap(1)).String()
}

func routerTitle(r *policy.Router) string {
	if r.Name == "" {
		return r.String()
	}
	return r.Name + ", " + r.String()
}

func routerSummary(r *policy.Router) string {
	switch {
	case r.Unseen == 0:
		return "passed on " + text.Count(r.Passed, "route")
	case r.Passed == 0:
		return "sent " + text.Count(r.Unseen, "route")
	}
	return "passed on " + text.Count(r.Passed, "route") + " and sent " + text.Number(r.Unseen) + " more"
}

// move goes on from the last neighbour into the table, and from the table's first line back.
func (p *policyPage) move(m *inspector, lines int) {
	p.touched = p.hasRouters()
	switch {
	case !p.hasRouters():
	case p.inTable && lines == -1 && p.changes.cursor == 0:
		p.inTable = false
	case p.inTable:
		p.changes.move(m, lines)
	case lines == 1 && p.choice.atLast():
		p.inTable = len(p.choice.pair.Lines) > 0
	default:
		p.choice.move(lines)
		p.changes.scroll = scroll{}
	}
}

func (p *policyPage) sideways(_ *inspector, right bool) {
	p.inTable = false
	if right {
		p.choice.turnTo(outgoing)
	} else {
		p.choice.turnTo(incoming)
	}
}

// cycleFocus goes through the two columns and the table.
func (p *policyPage) cycleFocus(_ *inspector, next bool) {
	const tablePart = 2
	at, parts := int(p.choice.side), 2
	if len(p.choice.pair.Lines) > 0 {
		parts++
	}
	if p.inTable {
		at = tablePart
	}
	at = around(at, parts, next)
	p.inTable = at == tablePart
	if !p.inTable {
		p.choice.turnTo(side(at))
	}
}

// selectedLine is nil unless the table has the keys.
func (p *policyPage) selectedLine() *policy.Line {
	if lines := p.choice.pair.Lines; p.inTable && p.changes.cursor < len(lines) {
		return &lines[p.changes.cursor]
	}
	return nil
}

func (p *policyPage) enter(m *inspector) {
	if !p.hasRouters() {
		return
	}
	p.touched = true
	expression := p.choice.pair.Filter
	if line := p.selectedLine(); line != nil {
		expression = line.Filter
	}
	m.messages.list.following = false
	m.useFilter(expression)
}

func (p *policyPage) click(m *inspector, x, y int) {
	if !p.hasRouters() {
		return
	}
	p.touched = true
	if p.changes.rows.has(x, y) && len(p.choice.pair.Lines) > 0 {
		again := p.changes.pick(x, y) && p.inTable
		p.inTable = true
		if again {
			p.enter(m)
		}
		return
	}
	for s, column := range p.columns {
		if i, drawn := column.at(x, y); drawn {
			p.inTable, p.changes.scroll = false, scroll{}
			p.choice.turnTo(side(s))
			p.choice.move(i - p.choice.cursors[s].cursor)
		}
	}
}
