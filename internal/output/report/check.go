package report

import (
	"fmt"
	"strings"

	"commscope/internal/base/finding"
	"commscope/internal/base/text"
	"commscope/internal/store"
)

// Scope says how much a check covered. Checked is less than Messages under a filter.
type Scope struct{ Checked, Messages, Sessions int }

func (s Scope) String() string {
	words := text.Count(s.Messages, "message") + " in " + text.Count(s.Sessions, "session")
	if s.Checked < s.Messages {
		return text.Number(s.Checked) + " of " + words
	}
	return words
}

func (l Look) group(g store.Group) string {
	const indent = 8
	f := g.First
	name := l.severity(f.Severity, fmt.Sprintf("%-7s", f.Severity)) + " " + f.Name()
	var sender, where string
	if g.Sender.IsValid() && !g.Sender.IsUnspecified() {
		sender = "from " + g.Sender.String()
	}
	switch {
	case f.N != 0 && g.Count > 1:
		where = fmt.Sprintf("(%s, first in message %d)", text.Count(g.Count, "time"), f.N)
	case f.N != 0:
		where = fmt.Sprintf("(message %d)", f.N)
	case g.Count > 1:
		where = fmt.Sprintf("(%s)", text.Count(g.Count, "time"))
	}
	subject := g.Subject
	if subject == f.Name() {
		subject = ""
	}
	return l.heading(indent, name, sender, subject, where) + l.Paragraph(indent, sentences(f, Grounds(f)))
}

// Check writes the groups of findings and a summary.
func (l Look) Check(groups []store.Group, counts [finding.Error + 1]int, scope Scope) string {
	var out strings.Builder
	for _, g := range groups {
		out.WriteString(l.group(g) + "\n")
	}
	var tally []string
	for s := finding.Error; s >= finding.Note; s-- {
		if counts[s] > 0 {
			tally = append(tally, l.severity(s, text.Count(counts[s], s.String())))
		}
	}
	if tally == nil && scope.Checked == 0 {
		tally = []string{l.severity(finding.Warning, "nothing was checked")}
	} else if tally == nil {
		tally = []string{l.severity(finding.Clean, "no findings")}
	}
	fmt.Fprintf(&out, "%s: %s\n", scope, strings.Join(tally, ", "))
	return out.String()
}
