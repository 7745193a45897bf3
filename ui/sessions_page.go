package ui

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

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
	// detailsTop is how far the lower box is scrolled.
	detailsTop int
}

func (p *sessionsPage) current(m *inspector) []session.Session {
	if p.end != m.view.End || p.done != m.view.Status.Done || len(p.sessions) < fewRows {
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
func peerText(s session.Speaker, width int) string {
	const shortestAddress = 4
	as := ""
	if s.ASFrom != session.Missing {
		as = fmt.Sprintf(" AS%d", s.AS)
	}
	return endOf(s.Addr.Addr().String(), max(width-len(as), shortestAddress)) + as
}

func (p *sessionsPage) draw(m *inspector, a area) []string {
	sessions := p.current(m)
	if len(sessions) == 0 {
		return m.notice(a, "No sessions yet.")
	}
	upper, lower := a.split(a.height - min(len(sessions)+1, max(a.height/3, 2)))
	number, peer := len(strconv.Itoa(sessions[len(sessions)-1].Connection+1)), 0
	for i := min(p.top, len(sessions)); i < min(p.top+2*upper.height, len(sessions)); i++ {
		c := sessions[i].Sides[0].Context
		peer = min(max(peer, widthOf(peerText(c.Sender, a.width)), widthOf(peerText(c.Receiver, a.width))), (a.width-34)/2)
	}
	const edge, count, widestSpark = 6, 9, 48
	h := accent.strong()
	heading := m.theme.line(a.width).gap(1).figure(h, "#", number).cell(h, "Peers", 2*peer+2).cell(h, "Edge", edge).figure(h, "Messages", count).add(h, "Activity")
	lines := p.lines(m, upper, len(sessions), heading, func(out *line, i int) {
		s := &sessions[i]
		c := s.Sides[0].Context
		out.gap(1).figure(muted.text(), strconv.Itoa(s.Connection+1), number).cell(style{}, peerText(c.Sender, peer), peer).cell(style{}, peerText(c.Receiver, peer), peer)
		out.cell(style{}, c.Edge(), edge).figure(style{}, text.Number(s.Sides[0].Total()+s.Sides[1].Total()), count)
		if width := min(out.room()-1, widestSpark); width > 0 {
			out.add(accent.text(), sparkline(s.Activity.Spread(m.view.Status.Start, m.view.Status.End, width)))
		}
		if s.Ending != "" {
			out.gap(2).add(warningColor.text(), "ended")
		}
	})
	return append(lines, p.drawDetails(m, lower, &sessions[p.cursor])...)
}

func (p *sessionsPage) drawDetails(m *inspector, a area, s *session.Session) []string {
	inner, c := a.inside(), s.Sides[0].Context
	lines := m.theme.paragraph(style{}, fmt.Sprintf("%s (%s): %s. %s.", c.Boundary.Title(), c.BoundaryFrom, c.Reason, report.Fate(s)), inner.width)
	facts, label := report.SideFacts(s), 0
	for _, fact := range facts {
		label = min(max(label, len(fact.Label)), inner.width/4)
	}
	side := min((inner.width-label-6)/2, 56)
	for _, fact := range facts {
		out := m.theme.line(inner.width)
		name, value := muted.text(), style{}
		if fact.Mismatch {
			name, value = warningColor.text(), warningColor.text()
			out.add(warningColor.strong(), "≠")
		}
		lines = append(lines, out.to(2).cell(name, fact.Label, label).cell(value, fact.Values[0], side).add(value, fact.Values[1]).String())
	}
	p.detailsTop = max(min(p.detailsTop, len(lines)-inner.height), 0)
	f := frame{area: a, title: fmt.Sprintf("Session %d", s.Connection+1), top: p.detailsTop, total: len(lines)}
	if len(lines) > inner.height {
		f.caption = "← → scroll"
	}
	return f.draw(m.theme, lines[p.detailsTop:])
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
