package ui

import (
	"cmp"
	"fmt"
	"strings"

	"commscope/internal/base/finding"
	"commscope/internal/base/text"
	"commscope/internal/judge/session"
	"commscope/internal/output/report"
	"commscope/internal/query/policy"
)

// routerDrawing is a router as a box, with routes flowing in from the left and out to the right.
type routerDrawing struct {
	m      *inspector
	choice *pairChoice
	area
	focused bool
	columns [2]neighbourColumn

	// The widths of the box, of the marks of findings, of the margin and of the plain stretches of a link.
	box, marks, margin, stretch int
	// With shortNames addresses are cut to their ends, and with roundCounts counts to three digits.
	shortNames, roundCounts bool
}

// neighbourColumn is where the neighbours of one side are drawn.
type neighbourColumn struct {
	area
	// From the link top on, shown links are drawn, spacing lines apart.
	top, shown, spacing int
	// The widths of the parts of a link.
	name, edge, count int
}

// at returns the link that is drawn at a place.
func (c *neighbourColumn) at(x, y int) (link int, drawn bool) {
	if !c.has(x, y) || (y-c.y)%c.spacing != 0 {
		return 0, false
	}
	return c.top + (y-c.y)/c.spacing, true
}

func (c *neighbourColumn) lineOf(link int) int { return c.y + (link-c.top)*c.spacing }

// airyHeight is the height from which the table can spare lines for air in the drawing.
const airyHeight = 28

const unseenLabel = "arrival not seen"

// linkRest is the width of a link at its shortest, without its name, boundary and count.
const linkRest = 8

// newRouterDrawing takes what it needs of the upper half of a.
func newRouterDrawing(m *inspector, choice *pairChoice, a area) *routerDrawing {
	d := &routerDrawing{m: m, choice: choice, area: a}
	most := max(len(choice.links[incoming]), len(choice.links[outgoing]))
	room := max(a.height/2-3, 1)
	rows, spacing := min(most, room), 1
	if 2*most+1 <= room && a.height >= airyHeight {
		rows, spacing = 2*most+1, 2
	}
	d.height = rows + 2
	for s, links := range choice.links {
		shown := min(len(links), rows)
		choice.cursors[s].follow(len(links), shown)
		height := (shown-1)*spacing + 1
		d.columns[s] = neighbourColumn{
			area: area{s * a.width / 2, a.y + 1 + (rows-height)/2, a.width / 2, height},
			top:  choice.cursors[s].top, shown: shown, spacing: spacing,
		}
		for _, link := range links {
			if link != nil {
				m.names.meet(neighbourAddress(link))
			}
		}
	}
	d.fitWidth()
	return d
}

// fitWidth shortens addresses, then counts, then names, and then drops the boundaries, until the drawing fits; room that is left lengthens the links.
func (d *routerDrawing) fitWidth() {
	const longestStretch, shortestName = 6, len("AS 64500")
	spare := d.measure()
	if spare < 0 {
		d.shortNames = true
		spare = d.measure()
	}
	if spare < 0 {
		d.roundCounts = true
		spare = d.measure()
	}
	in, out := &d.columns[incoming], &d.columns[outgoing]
	for spare < 0 && max(in.name, out.name) > shortestName {
		spare++
		if in.name > out.name {
			in.name--
		} else {
			out.name--
		}
	}
	if spare < 0 {
		spare += in.edge + out.edge
		in.edge, out.edge = 0, 0
	}
	d.stretch = min(max(spare, 0)/4, longestStretch)
	d.margin = 1 + max(spare-4*d.stretch, 0)/2
}

// measure sets the widths from all links, so that they hold while the user scrolls, and returns the room that is left.
func (d *routerDrawing) measure() (spare int) {
	const margins = 1
	top, bottom := d.boxLabels()
	d.box, d.marks = max(widthOf(top), widthOf(bottom))+4, 0
	if !d.shortNames {
		d.box += 2
	}
	spare = d.width - margins - d.box
	for s, links := range d.choice.links {
		c := &d.columns[s]
		c.name, c.count = 0, 0
		c.edge = len("eBGP")
		for _, link := range links {
			c.name = max(c.name, widthOf(d.nameOf(link, d.width)))
			c.count = max(c.count, len(d.countOf(link)))
			if link != nil {
				c.edge = max(c.edge, len(link.Edge))
				d.marks = max(d.marks, widthOf(d.markOf(link)))
			}
		}
		spare -= c.name + c.edge + c.count + linkRest
	}
	return spare - d.marks
}

func (d *routerDrawing) boxLabels() (top, bottom string) {
	const widest = 16
	r := d.choice.router
	top, bottom = "router", r.Addr.String()
	if r.AS != 0 {
		top = fmt.Sprintf("AS %d", r.AS)
	}
	if r.Name != "" && widthOf(r.Name) <= widest {
		bottom = r.Name
	}
	if d.shortNames && widthOf(bottom) > widthOf(top)+1 {
		d.m.names.meet(bottom)
		bottom = d.m.names.of(bottom)
	}
	return top, endOf(bottom, widest)
}

func neighbourAddress(link *policy.Link) string { return report.End{Speaker: link.Neighbour}.Label() }

// nameOf shortens the address rather than lose the AS.
func (d *routerDrawing) nameOf(link *policy.Link, width int) string {
	const shortestAddress = 4
	if link == nil && width < len(unseenLabel) {
		return "not seen"
	}
	if link == nil {
		return unseenLabel
	}
	address := neighbourAddress(link)
	cut := endOf
	if d.shortNames {
		address, cut = d.m.names.of(address), startOf
	}
	if link.Neighbour.ASFrom == session.Missing {
		return cut(address, width)
	}
	as := fmt.Sprintf("AS %d", link.Neighbour.AS)
	if room := width - len(as) - 1; room >= shortestAddress {
		return as + " " + cut(address, room)
	}
	return as
}

func (d *routerDrawing) number(n int) string {
	if d.roundCounts {
		return roundNumber(n)
	}
	return text.Number(n)
}

// roundNumber writes a count in four characters at most, rounded down.
func roundNumber(n int) string {
	const thousand = 1000
	if n < 10*thousand {
		return fmt.Sprint(n)
	}
	if n < thousand*thousand {
		return fmt.Sprintf("%dk", n/thousand)
	}
	if tenths := n / (100 * thousand); tenths < 100 {
		return fmt.Sprintf("%d.%dM", tenths/10, tenths%10)
	}
	return fmt.Sprintf("%dM", n/thousand/thousand)
}

func (d *routerDrawing) countOf(link *policy.Link) string {
	if link == nil {
		return d.number(d.choice.router.Unseen)
	}
	return d.number(link.Routes)
}

func (d *routerDrawing) markOf(link *policy.Link) string {
	if link.Findings == 0 {
		return ""
	}
	return " " + symbolOf(link.Worst) + " " + d.number(link.Findings)
}

func (d *routerDrawing) linkWidth(s side) int {
	c := &d.columns[s]
	return c.name + c.edge + c.count + linkRest + 2*d.stretch
}

func (d *routerDrawing) lines() []string {
	top, bottom := d.boxLabels()
	lines := []string{d.border("╭", "╮", normal.strong(), top, d.heading)}
	for y := d.y + 1; y < d.y+d.height-1; y++ {
		out := d.m.theme.line(d.width).gap(d.margin)
		in, hasIn := d.columns[incoming].at(d.columns[incoming].x, y)
		if hasIn {
			d.drawIncoming(out, in)
		}
		to, hasOut := d.columns[outgoing].at(d.columns[outgoing].x, y)
		d.drawBox(out.to(d.margin+d.linkWidth(incoming)), y, hasOut)
		if hasOut {
			d.drawOutgoing(out, to)
		}
		lines = append(lines, out.String())
	}
	return append(lines, d.border("╰", "╯", muted.text(), bottom, d.footing))
}

// border draws the box's top or bottom, with a remark above or below each column of names.
func (d *routerDrawing) border(left, right string, s style, label string, remark func(*line, side)) string {
	out := d.m.theme.line(d.width).gap(d.margin)
	before := d.m.theme.line(min(d.linkWidth(incoming)-1, out.room()))
	remark(before, incoming)
	out.join(before).to(d.margin + d.linkWidth(incoming))
	fill := max(d.box-4-widthOf(label), 0)
	out.add(muted.text(), left+strings.Repeat("─", fill/2)).add(s, " "+label+" ").add(muted.text(), strings.Repeat("─", fill-fill/2)+right)
	out.gap(d.linkWidth(outgoing) - d.columns[outgoing].name)
	remark(out, outgoing)
	return out.String()
}

func (d *routerDrawing) heading(out *line, s side) {
	look := muted.text()
	if d.focused && d.choice.side == s {
		look = accent.strong()
	}
	out.add(look, [...]string{"From", "To"}[s])
	d.drawHidden(out, "  ↑ ", d.choice.links[s][:d.columns[s].top])
}

func (d *routerDrawing) footing(out *line, s side) {
	c := &d.columns[s]
	d.drawHidden(out, "↓ ", d.choice.links[s][c.top+c.shown:])
}

// drawHidden counts the links that are scrolled out of sight, and the findings on them.
func (d *routerDrawing) drawHidden(out *line, arrow string, links []*policy.Link) {
	if len(links) == 0 {
		return
	}
	var hidden policy.Link
	for _, link := range links {
		if link != nil {
			hidden.Findings += link.Findings
			hidden.Worst = max(hidden.Worst, link.Worst)
		}
	}
	out.add(muted.text(), arrow+text.Number(len(links))+" more").add(colorOf(hidden.Worst).strong(), d.markOf(&hidden))
}

// linkLook is how a link is drawn.
type linkLook struct {
	stroke           string
	line, name, text style
}

// lookOf draws the chosen pair heavy, and fades the links that have no routes in common with the cursor's.
func (d *routerDrawing) lookOf(s side, i int) linkLook {
	c := d.choice
	link := c.links[s][i]
	look := linkLook{stroke: "─", line: muted.text()}
	switch {
	case i == c.cursors[s].cursor:
		look = linkLook{"━", accent.text(), normal.strong(), normal.strong()}
		look.name.bg = shade(true, d.focused && s == c.side)
	case s != c.side && c.pairOf(s, link, endsOf(c.pair)[c.side]) == nil:
		look = linkLook{"─", rule.text(), muted.text(), muted.text()}
	}
	if link == nil && look.stroke == "─" {
		look.stroke, look.name = "┄", muted.text()
	}
	if link != nil && link.Worst > finding.Note {
		look.line = colorOf(link.Worst).text()
	}
	return look
}

func (l linkLook) run(out *line, length int) {
	out.add(l.line, strings.Repeat(l.stroke, max(length, 0)))
}

func (d *routerDrawing) drawEdge(out *line, look linkLook, link *policy.Link, width int) {
	edge := ""
	if link != nil && d.columns[outgoing].edge > 0 {
		edge = link.Edge
	}
	out.add(style{fg: cmp.Or(look.text.fg, edgeColor(edge))}, edge)
	look.run(out, width-len(edge))
}

// edgeColor makes the boundary of the AS stand out from the links inside it.
func edgeColor(edge string) color {
	if strings.HasPrefix(edge, session.EBGP.Title()) {
		return firstField
	}
	return noteColor
}

func (d *routerDrawing) drawCount(out *line, look linkLook, link *policy.Link, width int) {
	count := d.countOf(link)
	look.run(out, width-len(count))
	out.gap(1).add(look.text, count).gap(1)
}

func (d *routerDrawing) drawIncoming(out *line, i int) {
	link, c := d.choice.links[incoming][i], &d.columns[incoming]
	look := d.lookOf(incoming, i)
	out.add(look.name, d.nameOf(link, c.name)).gap(1)
	look.run(out, d.margin+c.name+2+d.stretch-out.used)
	d.drawEdge(out, look, link, c.edge+1)
	d.drawCount(out, look, link, c.count)
	look.run(out, 2+d.stretch)
	out.add(look.line, "▶")
}

func (d *routerDrawing) drawOutgoing(out *line, i int) {
	link, c := d.choice.links[outgoing][i], &d.columns[outgoing]
	look := d.lookOf(outgoing, i)
	look.run(out, 1+d.stretch)
	d.drawCount(out, look, link, c.count)
	look.run(out, 1)
	d.drawEdge(out, look, link, c.edge+2+d.stretch)
	out.add(look.line, "▶").gap(1)
	end := out.used + c.name
	out.add(look.name, d.nameOf(link, c.name)).to(end).add(colorOf(link.Worst).strong(), d.markOf(link))
}

// drawBox draws one line of the box, with the chosen pair's way through it.
func (d *routerDrawing) drawBox(out *line, y int, hasOut bool) {
	from := d.columns[incoming].lineOf(d.choice.cursors[incoming].cursor)
	to := d.columns[outgoing].lineOf(d.choice.cursors[outgoing].cursor)
	way, left := accent.text(), d.box/2
	if y == from {
		out.add(way, "┿"+strings.Repeat("━", left-1))
	} else {
		out.add(muted.text(), "│").gap(left - 1)
	}
	out.add(way, bend(y, from, to))
	right := d.box - left - 1
	switch {
	case y == to:
		out.add(way, strings.Repeat("━", right-1)+"┿")
	case hasOut:
		out.gap(right-1).add(muted.text(), "├")
	default:
		out.gap(right-1).add(muted.text(), "│")
	}
}

// bend returns the piece, on line y, of a way that enters on one line and leaves on another.
func bend(y, from, to int) string {
	switch {
	case y < min(from, to) || y > max(from, to):
		return " "
	case from == to:
		return "━"
	case y == from && from < to:
		return "┓"
	case y == from:
		return "┛"
	case y == to && from < to:
		return "┗"
	case y == to:
		return "┏"
	}
	return "┃"
}
