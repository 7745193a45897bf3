package explain

import (
	"fmt"
	"strings"

	"commscope/dissect"
	"commscope/internal/base/dictionary"
	"commscope/internal/base/finding"
	"commscope/internal/base/text"
	"commscope/internal/judge/session"
	"commscope/internal/output/report"
	"commscope/internal/store"
	"commscope/internal/teach/diagram"
)

// row puts a reading in the form that findings and messages are written from.
func (r Reading) row(n int) *store.Row {
	row := &store.Row{N: n, Data: r.Tree.Message, Context: &session.Context{Options: r.Options}}
	row.Remark(&r.Tree.Summary, nil, 0, 0)
	return row
}

func (r Reading) findings() []store.Finding {
	findings := r.row(1).Findings(&r.Tree.Summary)
	for i := range findings {
		findings[i].N = 0
	}
	return findings
}

// JSON writes an object for each reading.
func JSON(readings []Reading, meanings *dictionary.Dictionary) (out []byte) {
	objects, messages := report.JSON{Tree: true, Meanings: meanings}, 0
	for _, r := range readings {
		switch r.Kind {
		case Message:
			messages++
			out = objects.AppendMessage(out, r.row(messages), &r.Tree.Summary)
		case Attributes:
			out = objects.AppendAttributes(out, r.Tree, r.findings())
		default:
			out = objects.AppendCommunity(out, r.Community(), r.findings())
		}
		out = r.appendRemarks(out)
	}
	return out
}

// Text describes each reading: its diagram, then each field with its meaning and clause.
func Text(readings []Reading, meanings *dictionary.Dictionary, look report.Look) string {
	if look.Width == 0 {
		look.Width = 100 // it is prose, in a file too
	}
	var parts []string
	if len(readings) > 0 {
		w := writer{look: look}
		w.summary(readings)
		if w.Len() > 0 {
			parts = append(parts, w.String())
		}
	}
	for _, r := range readings {
		w := writer{look: look, meanings: meanings, explained: map[string]bool{}}
		w.reading(r)
		parts = append(parts, w.String())
	}
	return strings.Join(parts, "\n"+strings.Repeat("=", diagram.Width)+"\n\n")
}

type writer struct {
	strings.Builder
	look     report.Look
	meanings *dictionary.Dictionary
	// explained has the help already given, which is not repeated.
	explained map[string]bool
}

func (w *writer) paragraph(indent int, text string) {
	if text != "" {
		w.WriteString(w.look.Paragraph(indent, text))
	}
}

var kindTitles = []string{"standard community", "extended community", "IPv6-address-specific extended community", "large community", "community container"}

func (w *writer) reading(r Reading) {
	roots := r.Tree.Roots
	w.paragraph(0, r.heading)
	w.paragraph(0, r.shortfall())
	switch r.Kind {
	case Message:
		w.paragraph(0, r.messageHeadline())
	case Attributes:
		w.paragraph(0, roots[0].Label()+"  "+roots[0].Text())
		w.paragraph(2, fmt.Sprintf("Bytes: % x", r.Tree.Message))
	default:
		c := r.Community()
		title := c.Name()
		if !strings.EqualFold(title, kindTitles[r.Kind]) {
			title += ", " + kindTitles[r.Kind]
		}
		w.WriteString(c.String() + "  " + title + "\n")
		w.paragraph(2, fmt.Sprintf("Bytes: % x", c.Bytes))
		if len(roots) == 1 && len(roots[0].Children) > 0 {
			w.paragraph(2, sentence(report.Gloss(roots[0], w.meanings)))
			w.help(roots[0], 2)
			roots = roots[0].Children
		}
	}
	w.paragraph(2, r.Note)
	w.WriteString("\n")
	for _, line := range diagram.Draw(r.Tree.Roots) {
		w.WriteString(line.String() + "\n")
	}
	w.WriteString("\n")
	w.fields(roots, 0)
	for _, f := range r.findings() {
		if r.comesFromCut(f) {
			continue
		}
		w.WriteString("\n")
		w.paragraph(0, strings.TrimSpace(string(report.AppendFinding(nil, f)))+strings.TrimRight(" "+f.Action.Effect(), " "))
	}
}

func (r Reading) messageHeadline() string {
	size := len(r.Tree.Message)
	switch {
	case r.missing < 0:
		return "The first " + text.Count(size, "byte") + " of a message"
	case r.missing > 0:
		// A summary would take the routes that were cut off for absent.
		return fmt.Sprintf("%s of %d bytes, of which %d are here", r.Tree.Type, size+r.missing, size)
	}
	return strings.TrimSpace(fmt.Sprintf("%s of %s  %s", r.Tree.Type, text.Count(size, "byte"), report.AppendInfo(nil, r.row(1), &r.Tree.Summary)))
}

func (r Reading) shortfall() string {
	const reason = " Logs often cut data short; if this is all that was sent, it is malformed."
	switch {
	case r.missing < 0:
		return "The paste ends inside a header." + reason
	case r.missing > 0:
		return "The paste ends " + text.Count(r.missing, "byte") + " before the declared length." + reason
	}
	return ""
}

// comesFromCut reports whether the finding only says that the paste ends early, for which no router is to blame.
func (r Reading) comesFromCut(f store.Finding) bool {
	if r.Kind == Attributes {
		return r.missing != 0 && f.Code == finding.AttributeOverrun
	}
	return f.Code == finding.Header && (r.missing < 0 || r.missing > 0 && f.Offset == len(marker))
}

func sentence(text string) string {
	if text == "" {
		return ""
	}
	return "Means: " + text
}

func (w *writer) fields(nodes []*dissect.Node, depth int) {
	const margin = 6
	for _, n := range nodes {
		line := n.Label()
		if text := report.NodeText(n, w.meanings); text != "" {
			line += ": " + text
		}
		if n.Bits > 0 {
			fmt.Fprintf(&w.Builder, "%*s%s  %s\n", margin+2*depth, "", report.BitPattern(n), line)
		} else {
			fmt.Fprintf(&w.Builder, "%4d%*s%s\n", n.Offset, 2+2*depth, "", line)
		}
		w.help(n, margin+2*depth+4)
		w.fields(n.Children, depth+1)
	}
}

func (w *writer) help(n *dissect.Node, indent int) {
	help, reference := n.Help()
	if reference != "" {
		help += " (" + reference + ")"
	}
	if !w.explained[help] {
		w.explained[help] = true
		w.paragraph(indent, help)
	}
}
