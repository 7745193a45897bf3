package report

import (
	"bufio"
	"fmt"
	"strconv"
	"strings"

	"github.com/charmbracelet/lipgloss"

	"commscope/dissect"
	"commscope/internal/base/dictionary"
	"commscope/internal/base/finding"
	"commscope/internal/base/text"
	"commscope/internal/feed"
	"commscope/internal/judge/route"
	"commscope/internal/query/diff"
)

// DiffJSON writes differences as objects. The zero value is ready to use.
type DiffJSON struct {
	link diff.Link
	// start is how the objects of that link begin.
	start []byte
}

// Append appends one difference as a line.
func (j *DiffJSON) Append(dst []byte, d *diff.Difference) []byte {
	if j.start == nil || j.link != d.Link {
		j.link = d.Link
		j.start = appendText(j.start[:0], `{"src":`, d.Link.Src.String())
		j.start = appendText(j.start, `,"dst":`, d.Link.Dst.String())
		j.start = appendAS(j.start, `,"src_as":`, d.Link.SrcAS)
		j.start = appendAS(j.start, `,"dst_as":`, d.Link.DstAS)
		j.start = appendOptional(j.start, `,"instance":`, d.Link.Instance)
		if d.Link.View != feed.Wire {
			j.start = appendText(j.start, `,"view":`, d.Link.View.String())
		}
	}
	dst = append(dst, j.start...)
	if route.IsUnicast(d.Family) {
		dst = append(d.AppendRoute(append(dst, `,"route":"`...)), '"')
	} else {
		dst = appendText(dst, `,"route":`, string(d.AppendRoute(nil)))
		dst = appendText(dst, `,"family":`, d.Family.String())
	}
	if d.PathID != 0 {
		dst = strconv.AppendUint(append(dst, `,"path_id":`...), uint64(d.PathID), 10)
	}
	dst = appendText(dst, `,"change":`, d.Change.String())
	dst = appendValueList(append(dst, `,"added":[`...), d.Added)
	dst = appendValueList(append(dst, `,"removed":[`...), d.Removed)
	return append(dst, "}\n"...)
}

func appendValueList(dst []byte, values []dissect.Community) []byte {
	for _, value := range values {
		dst = append(value.AppendText(append(dst, '"')), `",`...)
	}
	return closeList(dst)
}

// Diff writes what differs between two inputs.
type Diff struct {
	Groups   []*diff.Group
	Totals   diff.Totals
	Meanings *dictionary.Dictionary
	Look     Look
}

// WriteText writes the largest groups and a summary. It leaves errors to the writer's Flush.
func (d Diff) WriteText(out *bufio.Writer) {
	const mostGroups = 100
	shown := d.Groups[:min(len(d.Groups), mostGroups)]
	hidden := d.Totals.Different()
	for _, g := range shown {
		d.writeGroup(out, g)
		hidden -= g.Routes
	}
	if hidden > 0 {
		printf(out, "Smaller groups have %s; --json lists every route.\n\n", text.Count(hidden, "more route"))
	}
	var tally []string
	for change, words := range [...]string{diff.Communities: "with other communities", diff.Appeared: "appeared", diff.Disappeared: "disappeared"} {
		if routes := d.Totals.Changed[change]; routes > 0 {
			tally = append(tally, text.Number(routes)+" "+words)
		}
	}
	routes := d.Totals.Same + d.Totals.Different()
	switch {
	case routes == 0:
		tally = []string{d.Look.severity(finding.Warning, "nothing was compared")}
	case tally == nil:
		tally = []string{d.Look.severity(finding.Clean, "no differences")}
	default:
		tally = append(tally, text.Number(d.Totals.Same)+" the same")
	}
	printf(out, "%s on %s: %s\n", text.Count(routes, "route"), text.Count(d.Totals.Links, "link"), strings.Join(tally, ", "))
}

func (d Diff) writeGroup(out *bufio.Writer, g *diff.Group) {
	what := g.Change.String()
	switch {
	case g.Mixed:
		what = "changed in various ways"
	case g.Change == diff.Communities:
		what = "changed"
	}
	where := fmt.Sprintf("%s > %s", g.Context.Sender, g.Context.Receiver)
	if g.Context.Stream.Format != feed.TCP {
		where += ", " + g.Context.Stream.View.String()
	}
	if g.Link.Instance != "" {
		where += ", " + text.Plain(g.Link.Instance)
	}
	printf(out, "%s %s  %s\n", text.Count(g.Routes, "route"), what, where)
	d.writeValues(out, "+", green, g.Added)
	d.writeValues(out, "-", red, g.Removed)
	examples := strings.Join(g.Examples, ", ")
	if more := g.Routes - len(g.Examples); more > 0 {
		examples += " and " + text.Number(more) + " more"
	}
	printf(out, "%s\n", d.Look.Paragraph(4, examples))
}

func (d Diff) writeValues(out *bufio.Writer, sign string, color lipgloss.ANSIColor, values []dissect.Community) {
	const mostValues = 20
	for _, value := range values[:min(len(values), mostValues)] {
		printf(out, "  %s", d.Look.paint(color, sign+" "+value.String()))
		if meaning := d.Meanings.Meaning(value.FixedBytes()); meaning != "" {
			printf(out, " (%s)", meaning)
		}
		printf(out, "\n")
	}
	if more := len(values) - mostValues; more > 0 {
		printf(out, "  %s %s\n", sign, text.Count(more, "more value"))
	}
}
