package ui

import (
	"fmt"
	"slices"
	"strings"

	"commscope/internal/base/finding"
	"commscope/internal/base/text"
	"commscope/internal/store"
)

// headline sums up the findings of one code.
type headline struct {
	first    store.Finding
	count    int
	subjects []string
}

func headlinesOf(groups []store.Group) (headlines []headline) {
	const mostSubjects = 8
	for _, g := range groups {
		at := slices.IndexFunc(headlines, func(h headline) bool {
			return h.first.Name() == g.First.Name() && h.first.Severity == g.First.Severity
		})
		if at < 0 {
			at = len(headlines)
			headlines = append(headlines, headline{first: g.First})
		}
		h := &headlines[at]
		h.count += g.Count
		if g.First.N < h.first.N {
			h.first = g.First
		}
		if subject := groupSubject(g); len(h.subjects) < mostSubjects && !slices.Contains(h.subjects, subject) {
			h.subjects = append(h.subjects, subject)
		}
	}
	return headlines
}

func (m *inspector) hasWorseThan(s finding.Severity) bool {
	return slices.ContainsFunc(m.view.Counts[s+1:], func(count int) bool { return count > 0 })
}

// overview lists the worst findings of the capture, a line for each code. If room is left, it tells the first in full.
func (m *inspector) overview(a area) (lines []string) {
	m.findings.current(m)
	headlines := m.findings.headlines
	for _, h := range headlines[:min(len(headlines), a.height)] {
		f := h.first
		out := m.theme.line(a.width).add(colorOf(f.Severity).strong(), symbolOf(f.Severity)+" "+text.Number(h.count)+" "+f.Name()).gap(2)
		switch {
		case f.N != 0 && f.Length > 0:
			out.add(muted.text(), fmt.Sprintf("message %d, byte %d", f.N, f.Offset)).gap(2)
		case f.N != 0:
			out.add(muted.text(), fmt.Sprintf("message %d", f.N)).gap(2)
		}
		lines = append(lines, out.text(strings.Join(h.subjects, ", ")).String())
	}
	if len(headlines) == 0 || a.height-len(lines) < 2 {
		return lines
	}
	story := m.explainFinding(headlines[0].first, a.width)
	if len(lines)+len(story) < a.height {
		lines = fit(lines, a.width, len(lines)+1)
	}
	return append(lines, story...)
}
