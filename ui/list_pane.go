package ui

import (
	"fmt"
	"strconv"
	"strings"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/base/text"
	"commscope/internal/output/report"
	"commscope/internal/store"
)

func (p *messagesPage) drawList(m *inspector, a area) []string {
	l := &p.list
	height, total := a.height-1, l.count(m)
	l.settle(total, height)
	var rows []store.Row
	for position := l.top; position < min(l.top+height, total); position++ {
		rows = append(rows, m.view.Row(l.index(m, position)))
	}
	c := p.columns(m, rows)
	lines := []string{p.listHeading(m, c, a.width)}
	if total == 0 {
		return append(lines, m.notice(area{width: a.width, height: height}, m.whyEmpty()...)...)
	}
	var summary dissect.Summary
	scanner, marks := dissect.NewScanner(), p.faultMarks(m, height)
	for i := range rows {
		row, selected := &rows[i], l.top+i == l.cursor
		if selected && p.edit != nil {
			row = &p.detail.row
		}
		row.Scan(scanner, &summary)
		out := m.listLine(a.width - 2).on(shade(selected, p.focus == listPane))
		m.drawRow(out, c, row, &summary)
		gutter := m.theme.line(1)
		switch thumb := onThumb(i, height, l.top, total); {
		case total <= height:
		case thumb:
			gutter.add(max(colorOf(marks[i]), muted).text(), "┃")
		case marks[i] != finding.Clean:
			gutter.add(colorOf(marks[i]).strong(), "┤")
		default:
			gutter.add(rule.text(), "│")
		}
		lines = append(lines, out.String()+" "+gutter.String())
	}
	return fit(lines, a.width, a.height)
}

func (m *inspector) listLine(width int) *line {
	out := m.theme.line(width)
	out.tight = m.width < compactWidth
	return out
}

func (p *messagesPage) listHeading(m *inspector, c columns, width int) string {
	if m.prompt != nil && m.prompt.advice != nil {
		if advice := m.prompt.advice(m); advice != nil {
			return advice.String()
		}
	}
	heading := muted.text()
	if p.focus == listPane {
		heading = accent.strong()
	}
	out := m.listLine(width)
	c.drawHeading(out, heading, p.clock.heading())
	return out.String()
}

// faultMarks returns the worst severity in the part of the list that each line of its scroll bar stands for.
func (p *messagesPage) faultMarks(m *inspector, height int) []finding.Severity {
	const sample = 64
	marks, total := make([]finding.Severity, height), p.list.count(m)
	for line := 0; line < height && total > height; line++ {
		from, to := line*total/height, (line+1)*total/height
		if p.list.filter == nil {
			marks[line] = m.view.Worst(m.view.Start+from, m.view.Start+to)
			continue
		}
		for position := from; position < to; position += (to-from)/sample + 1 {
			marks[line] = max(marks[line], m.view.Severity(p.list.index(m, position)))
		}
	}
	return marks
}

func (m *inspector) drawRow(out *line, c columns, row *store.Row, summary *dissect.Summary) {
	severity := row.Severity()
	mark, quiet := colorOf(severity).strong(), muted.text()
	number := ""
	if row.N != 0 {
		number = strconv.Itoa(row.N)
	}
	if severity == finding.Clean {
		mark = quiet
	}
	out.gap(1).add(mark, symbolOf(severity)).gap(1).figure(mark, number, c.number)
	if c.time > 0 {
		out.figure(quiet, m.timeText(row.Frame().Time), c.time)
	}
	if row.Context != nil {
		c.drawStream(m, out, row.Context)
	}
	kind := map[dissect.MessageType]style{dissect.TypeOpen: accent.text(), dissect.TypeKeepalive: quiet, dissect.TypeNotification: warningColor.strong()}[summary.Type]
	if row.N == 0 {
		kind = mark
	}
	name := report.TypeName(row, summary)
	if c.kind > 0 || summary.Type != dissect.TypeUpdate {
		out.cell(kind, name, max(c.kind, len(name)))
	}
	drawInfo(out, row, summary)
}

func drawInfo(out *line, row *store.Row, summary *dissect.Summary) {
	info, at := report.Brief(row, summary, out.room()), 0
	for _, piece := range info.Pieces {
		s := [...]style{report.Announcement: good.text(), report.Withdrawal: firstField.text(), report.Path: muted.text(), report.Value: {}, report.Remark: muted.text()}[piece.Role]
		if piece.Severity != finding.Clean {
			s = colorOf(piece.Severity).strong()
		}
		out.text(string(info.Text[at:piece.From])).add(s, string(info.Text[piece.From:piece.To]))
		at = piece.To
	}
	out.text(string(info.Text[at:]))
	if row.N == 0 {
		return
	}
	for code, name := range row.Named() {
		if tag := "  " + name; widthOf(tag) <= out.room() {
			out.add(colorOf(min(code.Severity(), row.Worst)).text(), tag)
		}
	}
}

func (m *inspector) whyEmpty() []string {
	switch status, l := m.view.Status, &m.messages.list; {
	case l.searching(m):
		return []string{"Searching…"}
	case l.filter != nil && m.view.End > 0:
		return []string{fmt.Sprintf("None of the %s match. Esc clears the filter.", text.Count(status.Messages, "message"))}
	case isLive(m) && status.Packets == 0:
		if address, station := strings.CutPrefix(m.config.Title, "BMP "); station {
			return []string{"Waiting for a router to connect to " + address + " and report a peer. Routers often retry only every 30 seconds or more."}
		}
		return []string{"Waiting for BGP on " + m.config.Title + ". An idle session sends a KEEPALIVE every 30 to 60 seconds."}
	case status.Done || status.Live:
		return []string{"There are " + status.Advice() + "."}
	}
	return nil
}
