package ui

import (
	"strconv"
	"strings"

	"commscope/internal/base/text"
	"commscope/internal/judge/session"
	"commscope/internal/output/report"
	"commscope/internal/store"
)

// columns has the widths of the list's columns. One that is zero is left out.
type columns struct {
	number, time, source, destination, edge, view, instance, kind int
	// short is set if addresses are cut to their ends, and withRoles if the edge says what the receiver is to the sender.
	short, withRoles bool
}

// measures has the columns with whole and with short addresses. They only grow while the
// screen's width and the clock stay the same, so that scrolling does not shake the list.
type measures struct {
	whole, short columns
	width        int
	clock        clock
}

// columns gives Info, where the communities are, about half the screen. Addresses
// give way first, then the time, then the word UPDATE.
func (p *messagesPage) columns(m *inspector, rows []store.Row) columns {
	for i := range rows {
		if context := rows[i].Context; context != nil {
			m.names.meet(report.Sender(context).Called())
			m.names.meet(report.Receiver(context).Called())
		}
	}
	if p.measures.width != m.width || p.measures.clock != p.clock {
		withRoles := m.width >= roomyWidth
		p.measures = measures{columns{withRoles: withRoles}, columns{short: true, withRoles: withRoles}, m.width, p.clock}
	}
	p.measures.whole.measure(m, rows)
	p.measures.short.measure(m, rows)
	c := p.measures.whole
	crowded := func() bool { return c.beforeInfo(m) > m.width*11/20 }
	if m.width < compactWidth || crowded() {
		c = p.measures.short
	}
	// A clock that the user has asked for stays.
	if crowded() && m.width < compactWidth && p.clock == relativeTime {
		c.time = 0
	}
	if crowded() && m.width < roomyWidth {
		c.kind = 0
	}
	if m.width < 60 {
		c.source, c.destination = 0, 0
	}
	return c
}

func (c *columns) measure(m *inspector, rows []store.Row) {
	c.number = max(len(strconv.Itoa(m.view.Status.Messages)), len("No"))
	c.time = max(c.time, len(m.timeText(m.view.Status.End)), len("Time"))
	c.source = max(c.source, len("Source"))
	c.destination = max(c.destination, len(c.destinationHeading()))
	c.edge = max(c.edge, len("eBGP"))
	c.kind = len("KEEPALIVE")
	if m.width < roomyWidth {
		c.kind = len("UPDATE")
	}
	for i := range rows {
		context := rows[i].Context
		if context == nil {
			continue
		}
		c.time = max(c.time, len(m.timeText(rows[i].Frame().Time)))
		c.source = max(c.source, widthOf(c.nameOf(m, report.Sender(context))))
		c.destination = max(c.destination, widthOf(c.nameOf(m, report.Receiver(context))))
		c.edge = max(c.edge, len(c.edgeOf(context)))
		c.view = max(c.view, len(report.ViewName(context.Stream)))
		if instance := context.Stream.Instance; instance != "" {
			c.instance = max(c.instance, len("VRF"), min(widthOf(text.Plain(instance)), m.width/10))
		}
	}
	if c.short {
		widest := max(m.width/6, len("…168.100.200"))
		c.source, c.destination = min(c.source, widest), min(c.destination, widest)
	}
}

func (c *columns) beforeInfo(m *inspector) int {
	used, gutter := listIndent, m.listLine(0).gutter()
	for _, width := range []int{c.number, c.time, c.source, c.destination, c.edge, c.view, c.instance, c.kind} {
		if width > 0 {
			used += width + gutter
		}
	}
	return used
}

func (c *columns) destinationHeading() string {
	if c.short {
		return "Dest"
	}
	return "Destination"
}

func (c *columns) nameOf(m *inspector, end report.End) string {
	if c.short {
		return m.shortName(end)
	}
	return end.Called()
}

func (c *columns) edgeOf(context *session.Context) string {
	if c.withRoles {
		return edgeWithRole(context)
	}
	return context.Edge()
}

// edgeWithRole adds to the boundary what the receiver is to the sender, as in "eBGP to peer".
func edgeWithRole(context *session.Context) string {
	role := context.Role().Opposite()
	if role == session.NoRole {
		return context.Edge()
	}
	return strings.TrimSpace(context.Edge() + " to " + strings.Replace(role.String(), session.RouteServer.String(), "RS", 1))
}

// listIndent is the width of the severity mark and its margins.
const listIndent = 3

func (c *columns) drawHeading(out *line, s style, time string) {
	out.gap(listIndent).figure(s, "No", c.number).optional(s, time, c.time)
	out.optional(s, "Source", c.source).optional(s, c.destinationHeading(), c.destination).cell(s, "Edge", c.edge)
	out.optional(s, "View", c.view).optional(s, "VRF", c.instance).optional(s, "Type", c.kind).add(s, "Info")
}

// drawStream fills the columns that say between whom a row passed.
func (c *columns) drawStream(m *inspector, out *line, context *session.Context) {
	out.optional(style{}, endOf(c.nameOf(m, report.Sender(context)), c.source), c.source)
	out.optional(style{}, endOf(c.nameOf(m, report.Receiver(context)), c.destination), c.destination)
	out.cell(muted.text(), c.edgeOf(context), c.edge)
	view := muted.text()
	if context.Stream.View.Sent() {
		view = noteColor.text()
	}
	out.optional(view, report.ViewName(context.Stream), c.view)
	out.optional(muted.text(), endOf(text.Plain(context.Stream.Instance), c.instance), c.instance)
}
