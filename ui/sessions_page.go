package ui

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"commscope/internal/base/finding"
	"commscope/internal/base/text"
	"commscope/internal/judge/session"
	"commscope/internal/output/report"
)

// sessionsPage lists the sessions, and sets the two ends of one side by side.
type sessionsPage struct {
	table
	sessions []session.Session
	// end and done are the view's as of when sessions was fetched.
	end  int
	done bool
	// due is when sessions may be fetched again, which copies them all.
	due time.Time
	// detailsTop is how far the lower box is scrolled.
	detailsTop int
}

func (p *sessionsPage) current(m *inspector) []session.Session {
	const few = 200
	grown := p.end != m.view.End && time.Now().After(p.due)
	if grown || p.done != m.view.Status.Done || len(p.sessions) < few {
		p.due = time.Now().Add(time.Second)
		p.sessions = m.config.Store.Sessions()
		p.end, p.done = m.view.End, m.view.Status.Done
	}
	return p.sessions
}

func sparkline(counts []int) string {
	levels, peak := []rune("▁▂▃▄▅▆▇"), max(slices.Max(counts), 1)
	var out strings.Builder
	for _, count := range counts {
		if count == 0 {
			out.WriteRune('·')
		} else {
			out.WriteRune(levels[(count*len(levels)-1)/peak])
		}
	}
	return out.String()
}

// peerText shortens the address rather than lose the AS.
func peerText(m *inspector, end report.End, width int) string {
	const shortestAddress = 4
	name, as := end.Called(), ""
	if end.ASFrom != session.Missing {
		as = fmt.Sprintf(" AS%d", end.AS)
	}
	if m.width < compactWidth {
		name = m.shortName(end)
	}
	return endOf(name, max(width-len(as), shortestAddress)) + as
}

// sessionColumns has the widths of the list of sessions. One that is zero is left out.
type sessionColumns struct{ number, peer, edge, instance, count, activity, end int }

func sessionColumnsOf(m *inspector, shown []session.Session) sessionColumns {
	const widestSpark, narrowestSpark, roomForEnd = 48, 8, 44
	c := sessionColumns{edge: len("eBGP"), count: len("Messages")}
	for i := range shown {
		context := shown[i].Sides[0].Context
		m.names.meet(report.Sender(context).Called())
		m.names.meet(report.Receiver(context).Called())
	}
	for i := range shown {
		s := &shown[i]
		context := s.Sides[0].Context
		c.number = max(c.number, len(strconv.Itoa(s.Connection+1)))
		for _, end := range []report.End{report.Sender(context), report.Receiver(context)} {
			c.peer = max(c.peer, min(widthOf(peerText(m, end, m.width)), (m.width-34)/2))
		}
		c.edge = max(c.edge, len(edgeWithRole(context)))
		if instance := context.Stream.Instance; instance != "" {
			c.instance = max(c.instance, len("VRF"), min(widthOf(text.Plain(instance)), m.width/8))
		}
		c.count = max(c.count, len(text.Number(s.Total())))
		c.end = max(c.end, min(widthOf(endingText(s)), roomForEnd))
	}
	used := m.listLine(m.width)
	c.drawHeading(used)
	c.activity = min(used.room()-1-used.gutter()-c.end, widestSpark)
	if c.activity < narrowestSpark {
		c.activity = 0
	}
	return c
}

// drawHeading draws all but the last column's.
func (c sessionColumns) drawHeading(out *line) {
	h := accent.strong()
	out.gap(listIndent).figure(h, "#", c.number).cell(h, "Peers", 2*c.peer+out.gutter()).cell(h, "Edge", c.edge)
	out.optional(h, "VRF", c.instance).figure(h, "Messages", c.count).optional(h, "Activity", c.activity)
}

// verdictOn returns the worst finding on why a session ended or stalled, which is Clean if there is none.
func verdictOn(s *session.Session) (worst finding.Worded) {
	for _, f := range s.Diagnosis {
		if f.Severity > worst.Severity {
			worst = f
		}
	}
	return worst
}

// endingText is the shortest account there is of how a session ended.
func endingText(s *session.Session) string {
	verdict := verdictOn(s)
	_, subcode, _ := strings.Cut(verdict.Subject, ": ") // which says more than the code before it
	return cmp.Or(subcode, verdict.Subject, s.Ending, verdict.Text)
}

func (p *sessionsPage) draw(m *inspector, a area) []string {
	sessions := p.current(m)
	if len(sessions) == 0 {
		return m.notice(a, "No sessions yet.")
	}
	var lines []string
	if gone := m.view.Status.ForgottenSessions; gone > 0 {
		lines = m.warning(text.Count(gone, "more session")+" had to be let go; a larger --keep holds them", a.width)
		_, a = a.split(a.height - len(lines))
	}
	upper, lower := a.split(a.height - min(len(sessions)+1, max(a.height/3, 2)))
	p.settle(len(sessions), upper.height-1)
	c := sessionColumnsOf(m, sessions[p.top:min(p.top+upper.height, len(sessions))])
	heading := m.listLine(a.width)
	c.drawHeading(heading)
	if c.end > 0 {
		heading.add(accent.strong(), "End")
	}
	list := p.lines(m, upper, len(sessions), heading, func(out *line, i int) {
		s := &sessions[i]
		context, severity := s.Sides[0].Context, verdictOn(s).Severity
		out.gap(1).add(colorOf(severity).strong(), symbolOf(severity)).gap(1).figure(muted.text(), strconv.Itoa(s.Connection+1), c.number)
		out.cell(style{}, peerText(m, report.Sender(context), c.peer), c.peer).cell(style{}, peerText(m, report.Receiver(context), c.peer), c.peer)
		out.cell(style{}, edgeWithRole(context), c.edge).optional(muted.text(), endOf(text.Plain(context.Stream.Instance), c.instance), c.instance)
		out.figure(style{}, text.Number(s.Total()), c.count)
		if c.activity > 0 {
			out.cell(accent.text(), sparkline(s.Activity.Spread(m.view.Status.Start, m.view.Status.End, c.activity)), c.activity)
		}
		out.add(cmp.Or(colorOf(severity), muted).text(), endingText(s))
	})
	return slices.Concat(lines, list, p.drawDetails(m, lower, &sessions[p.cursor]))
}

// drawDetails tells first what went wrong, and then sets the two ends side by side.
func (p *sessionsPage) drawDetails(m *inspector, a area, s *session.Session) []string {
	inner, c := a.inside(), s.Sides[0].Context
	lines := m.theme.paragraph(style{}, fmt.Sprintf("%s (%s): %s. %s.", c.Boundary.Title(), c.BoundaryFrom, c.Reason, report.Fate(s)), inner.width)
	for i, f := range s.Diagnosis {
		lines = append(lines, m.theme.marked(colorOf(f.Severity).text(), symbolOf(f.Severity), f.Text+".", inner.width)...)
		if i+1 == len(s.Diagnosis) || s.Diagnosis[i+1].Code != f.Code {
			lines = append(lines, m.nextStep(f.Code, inner.width)...)
		}
	}
	facts := report.SideFacts(s)
	for _, fact := range facts {
		if fact.Mismatch {
			lines = append(lines, m.theme.marked(warningColor.text(), "≠", fact.Label+": "+fact.Cost+".", inner.width)...)
		}
	}
	if len(lines)+len(facts) < inner.height {
		lines = fit(lines, inner.width, len(lines)+1)
	}
	lines = append(lines, drawSideFacts(m.theme, facts, inner.width)...)
	p.detailsTop = max(min(p.detailsTop, len(lines)-inner.height), 0)
	f := frame{area: a, title: fmt.Sprintf("Session %d", s.Connection+1), top: p.detailsTop, total: len(lines)}
	if len(lines) > inner.height {
		f.caption = "← → scroll"
	}
	return f.draw(m.theme, lines[p.detailsTop:])
}

func drawSideFacts(t *theme, facts []report.SideFact, width int) (lines []string) {
	label, side := 0, 0
	for _, fact := range facts {
		label = max(label, len(fact.Label))
		side = max(side, widthOf(fact.Values[0])+2)
	}
	label = min(label, width/4)
	side = min(side, (width-label-6)/2)
	for _, fact := range facts {
		out := t.line(width)
		name, value := muted.text(), style{}
		if fact.Mismatch {
			name, value = warningColor.text(), warningColor.text()
			out.add(warningColor.strong(), "≠")
		}
		lines = append(lines, out.to(2).cell(name, fact.Label, label).cell(value, fact.Values[0], side).add(value, fact.Values[1]).String())
	}
	return lines
}

func (p *sessionsPage) move(m *inspector, lines int) {
	p.table.move(m, lines)
	p.detailsTop = 0
}

func (p *sessionsPage) scrollDetails(down bool) {
	const lines = 4
	if down {
		p.detailsTop += lines
	} else {
		p.detailsTop -= lines
	}
}

func (p *sessionsPage) enter(m *inspector) {
	if p.cursor < len(p.sessions) {
		m.useFilter("session == " + strconv.Itoa(p.sessions[p.cursor].Connection+1))
	}
}

func (p *sessionsPage) click(m *inspector, x, y int) {
	if p.pick(x, y) {
		p.enter(m)
	}
}
