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

// Check writes the groups of findings and a summary.
func (l Look) Check(groups []store.Group, counts [finding.Error + 1]int, scope Scope) string {
	var out strings.Builder
	for _, g := range groups {
		f := g.First
		fmt.Fprintf(&out, "%s %s", l.severity(f.Severity, fmt.Sprintf("%-7s", f.Severity)), f.Code)
		if g.Sender.IsValid() {
			fmt.Fprintf(&out, "  from %s", g.Sender)
		}
		if g.Subject != "" {
			fmt.Fprintf(&out, "  %s", g.Subject)
		}
		switch {
		case f.N != 0 && g.Count > 1:
			fmt.Fprintf(&out, "  (%s, first in message %d)", text.Count(g.Count, "time"), f.N)
		case f.N != 0:
			fmt.Fprintf(&out, "  (message %d)", f.N)
		case g.Count > 1:
			fmt.Fprintf(&out, "  (%s)", text.Count(g.Count, "time"))
		}
		out.WriteString("\n" + l.Paragraph(8, strings.TrimSpace(f.Text+". "+Grounds(f))) + "\n")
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
