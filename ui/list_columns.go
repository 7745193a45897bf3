package ui

import (
	"strconv"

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

// columns gives Info, where the communities are, half the screen if it can. Addresses give way first.
func (p *messagesPage) columns(m *inspector, rows []store.Row) columns {
	for i := range rows {
		if context := rows[i].Context; context != nil {
			m.names.meet(report.Sender(context).Called())
			m.names.meet(report.Receiver(context).Called())
		}
	}
	c := columns{withRoles: m.width >= roomyWidth}
	c.measure(m, rows)
	if m.width < compactWidth || c.beforeInfo(m) > m.width*3/5 {
		c = columns{short: true, withRoles: c.withRoles}
		c.measure(m, rows)
	}
	if m.width < 76 || c.beforeInfo(m) > m.width*3/5 && m.width < compactWidth {
		c.time = 0
	}
	if m.width < 60 {
		c.source, c.destination = 0, 0
	}
	return c
}

func (c *columns) measure(m *inspector, rows []store.Row) {
	c.number = max(len(strconv.Itoa(m.view.Status.Messages)), len("No"))
	c.time = max(len(m.timeText(m.view.Status.End)), len("Time"))
	source, destination := c.headings()
	c.source, c.destination = len(source), len(destination)
	c.edge, c.kind = len("eBGP"), len("KEEPALIVE")
	if m.width < roomyWidth {
		c.kind = len("UPDATE")
	}
	widest := max(m.width/6, len("…168.100.200"))
	for i := range rows {
		context := rows[i].Context
		if context == nil {
			continue
		}
		c.time = max(c.time, len(m.timeText(rows[i].Frame().Time)))
		c.source = max(c.source, min(widthOf(c.nameOf(m, report.Sender(context))), widest))
		c.destination = max(c.destination, min(widthOf(c.nameOf(m, report.Receiver(context))), widest))
		c.edge = max(c.edge, len(c.edgeOf(context)))
		c.view = max(c.view, len(report.ViewName(context.Stream)))
		if instance := context.Stream.Instance; instance != "" {
			c.instance = max(c.instance, len("VRF"), min(widthOf(text.Plain(instance)), m.width/10))
		}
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

func (c *columns) headings() (source, destination string) {
	if c.short {
		return "Source", "Dest"
	}
	return "Source", "Destination"
}

func (c *columns) nameOf(m *inspector, end report.End) string {
	if c.short {
		return m.names.of(end.Called())
	}
	return end.Called()
}

func (c *columns) edgeOf(context *session.Context) string {
	return context.Edge()
}

// listIndent is the width of the severity mark and its margins.
const listIndent = 3

func (c *columns) drawHeading(out *line, s style, time string) {
	source, destination := c.headings()
	out.gap(listIndent).figure(s, "No", c.number).optional(s, time, c.time)
	out.optional(s, source, c.source).optional(s, destination, c.destination).cell(s, "Edge", c.edge)
	out.optional(s, "View", c.view).optional(s, "VRF", c.instance).cell(s, "Type", c.kind).add(s, "Info")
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
