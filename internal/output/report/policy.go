package report

import (
	"bufio"
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/charmbracelet/lipgloss"

	"commscope/internal/base/dictionary"
	"commscope/internal/base/text"
	"commscope/internal/query/policy"
)

// Policy writes what routers did to communities. Its methods stop early when ctx is done, and leave errors to the writer's Flush.
type Policy struct {
	// Outline is from policy.Tally.Outline.
	Outline  *policy.Policy
	Meanings *dictionary.Dictionary
	Look     Look
	// All lists every value, and folds none into a pattern.
	All bool
}

// WriteText writes each router that passed routes on with its pairs, and then the other senders in a line each.
func (p Policy) WriteText(ctx context.Context, out *bufio.Writer) {
	var others []*policy.Router
	separator := ""
	for _, r := range p.Outline.Routers {
		if r.Passed == 0 {
			others = append(others, r)
			continue
		}
		printf(out, "%s%s passed on %s from %s to %s%s\n", separator, routerName(r), text.Count(r.Passed, "route"),
			text.Count(len(r.In), "neighbour"), text.Count(receivers(r), "neighbour"), p.marks(r.Marks, false))
		for _, pair := range r.Pairs {
			if ctx.Err() != nil {
				return
			}
			p.writePair(out, pair)
		}
		separator = "\n"
	}
	if len(others) == 0 {
		return
	}
	printf(out, "%sSenders whose routes were not seen arriving\n", separator)
	for _, r := range others {
		printf(out, "  %s sent %s to %s%s\n", routerName(r), text.Count(r.Unseen, "route"), text.Count(len(r.Out), "neighbour"), p.marks(r.Marks, true))
	}
}

// printf leaves any error to the writer's Flush.
func printf(out *bufio.Writer, format string, args ...any) { _, _ = fmt.Fprintf(out, format, args...) }

func routerName(r *policy.Router) string {
	if r.Name == "" {
		return r.String()
	}
	return r.Name + ", " + r.String() + ","
}

// receivers counts the neighbours that a router passed routes on to.
func receivers(r *policy.Router) int {
	seen := map[*policy.Link]bool{}
	for _, pair := range r.Pairs {
		if pair.From != nil {
			seen[pair.To] = true
		}
	}
	return len(seen)
}

func linkName(l *policy.Link) string { return strings.TrimSpace(l.Neighbour.String() + " " + l.Edge) }

func (p Policy) marks(m policy.Marks, withCodes bool) string {
	if m.Findings == 0 {
		return ""
	}
	words := text.Count(m.Findings, "finding")
	if withCodes {
		words = m.Worst.String() + ": " + strings.Join(m.Codes, ", ")
	}
	return "  " + p.Look.severity(m.Worst, "["+words+"]")
}

func (p Policy) writePair(out *bufio.Writer, pair *policy.Pair) {
	routes := text.Count(pair.Routes, "route")
	if pair.Unsure > 0 {
		routes += ", " + text.Number(pair.Unsure) + " of them probably"
	}
	if pair.From == nil {
		printf(out, "\n  Not seen arriving, to %s: %s%s\n", linkName(pair.To), routes, p.marks(pair.Marks, true))
	} else {
		printf(out, "\n  From %s to %s: %s%s\n", linkName(pair.From), linkName(pair.To), routes, p.marks(pair.Marks, true))
	}
	fold := pair.Fold
	if p.All {
		fold = pair.Values
	}
	lines := fold()
	if len(lines) == 0 && pair.From != nil {
		printf(out, "    No communities came or went.\n")
	}
	const widest = 32
	width := 0
	for i := range lines {
		if size := len(lines[i].Text); size <= widest {
			width = max(width, size)
		}
	}
	for i := range lines {
		p.writeLine(out, &lines[i], width)
	}
}

var changeColors = map[policy.Change]lipgloss.ANSIColor{policy.Added: green, policy.Removed: red}

func (p Policy) writeLine(out *bufio.Writer, l *policy.Line, width int) {
	value := fmt.Sprintf("%s %-*s", l.Change.Sign(), width, l.Text)
	if color, coloured := changeColors[l.Change]; coloured {
		value = p.Look.paint(color, value)
	}
	printf(out, "    %s  %s", value, l.Share())
	if l.Community.Bytes == nil && l.Values > 1 {
		printf(out, " (%s)", text.Count(l.Values, "value"))
	}
	if meaning := p.meaning(l); meaning != "" {
		printf(out, " (%s)", meaning)
	}
	if l.Exception {
		printf(out, "  %s", p.Look.paint(yellow, "[exception]"))
	}
	printf(out, "%s\n", p.marks(l.Marks, true))
}

func (p Policy) meaning(l *policy.Line) string {
	if l.Community.Bytes == nil {
		return ""
	}
	return p.Meanings.Meaning(l.Community.FixedBytes())
}

// WriteJSON writes an object for each pair, with every value by itself.
func (p Policy) WriteJSON(ctx context.Context, out *bufio.Writer) {
	for _, r := range p.Outline.Routers {
		unseen := map[*policy.Link]int{}
		for _, pair := range r.Pairs {
			if pair.From == nil {
				unseen[pair.To] = pair.Routes
			}
		}
		for _, pair := range r.Pairs {
			if pair.From != nil && ctx.Err() == nil {
				p.writePairJSON(out, r, pair, unseen[pair.To])
			}
		}
	}
}

func (p Policy) writePairJSON(out *bufio.Writer, r *policy.Router, pair *policy.Pair, unseen int) {
	from, to := pair.From.Neighbour, pair.To.Neighbour
	dst := appendText(out.AvailableBuffer(), `{"router":`, r.Addr.String())
	dst = appendAS(dst, `,"as":`, r.AS)
	dst = appendOptional(dst, `,"name":`, r.Name)
	dst = appendText(dst, `,"from":`, from.Addr.Addr().String())
	dst = appendAS(dst, `,"from_as":`, from.AS)
	dst = appendText(dst, `,"to":`, to.Addr.Addr().String())
	dst = appendAS(dst, `,"to_as":`, to.AS)
	dst = appendInt(dst, `,"routes":`, pair.Routes)
	dst = appendInt(dst, `,"unsure":`, pair.Unsure)
	dst = appendInt(dst, `,"unseen":`, unseen)
	dst = appendInt(dst, `,"findings":`, pair.Findings)
	if pair.Partial {
		dst = append(dst, `,"partial":true`...)
	}
	lines := pair.Values()
	for _, change := range [...]policy.Change{policy.Kept, policy.Added, policy.Removed} {
		dst = fmt.Appendf(dst, `,"%s":[`, change)
		separator := ""
		for i := range lines {
			if lines[i].Change != change {
				continue
			}
			_, _ = out.Write(dst) // Flush tells
			dst = appendText(append(out.AvailableBuffer(), separator...), `{"text":`, lines[i].Text)
			dst = appendInt(dst, `,"routes":`, lines[i].Routes)
			dst = appendOptional(dst, `,"meaning":`, p.meaning(&lines[i]))
			if lines[i].Exception {
				dst = append(dst, `,"exception":true`...)
			}
			dst = append(dst, '}')
			separator = ","
		}
		dst = append(dst, ']')
	}
	_, _ = out.Write(append(dst, "}\n"...)) // Flush tells
}

// appendAS leaves out an AS that is not known.
func appendAS(dst []byte, key string, as uint32) []byte {
	if as == 0 {
		return dst
	}
	return strconv.AppendUint(append(dst, key...), uint64(as), 10)
}
