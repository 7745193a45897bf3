package ui

import (
	"cmp"
	"slices"
)

const helpTitle = "Help"

func (m *inspector) toggleHelp() {
	if open, isText := m.overlay.(*textPage); isText && open.title == helpTitle {
		m.overlay = nil
	} else {
		m.overlay = &textPage{title: helpTitle, lines: helpLines}
	}
}

// helpSections has the sections of the key table in the order that they are shown.
var helpSections = []string{"Finding things", "Taking things out", "Moving", "Showing", "In the communities view", "In the policy view", "Editing a copy", "In a lesson"}

var filterExamples = []hint{
	{"leak || malformed", "anything wrong"},
	{"64496:100", "a community, prefix or address"},
	{"community == rt:64496:*", "* or 100-199 for a number"},
	{"prefix in 203.0.113.0/24", "it and its more specifics"},
	{"src == 192.0.2.1 && as == 64496", ""},
	{"bgp.ext_com.type == 0x40", "Wireshark's names work"},
}

// helpLines sets the sections in as many columns as fit.
func helpLines(m *inspector, width int) []string {
	const narrowestColumn, keyWidth = 56, 9
	columns := make([][]string, max(width/narrowestColumn, 1))
	each := width / len(columns)
	add := func(title string, firstWidth int, rows []hint) {
		shortest := slices.MinFunc(columns, func(a, b []string) int { return cmp.Compare(len(a), len(b)) })
		column := &columns[slices.IndexFunc(columns, func(c []string) bool { return len(c) == len(shortest) })]
		*column = append(*column, m.theme.line(each).add(normal.strong(), title).String())
		for _, row := range rows {
			*column = append(*column, m.theme.line(each).gap(1).cell(accent.text(), row.key, max(firstWidth, widthOf(row.key))).text(row.does).String())
		}
		*column = fit(*column, each, len(*column)+1)
	}
	for _, section := range helpSections {
		var rows []hint
		for _, c := range commands() {
			if c.section == section {
				rows = append(rows, hint{c.label(), c.help})
			}
		}
		add(section, keyWidth, rows)
	}
	add("Filters", len("prefix in 203.0.113.0/24"), filterExamples)
	add("Marks", keyWidth, []hint{{"✖ ▲ ●", "error, warning, note"}, {"eBGP?", "the boundary is inferred"}, {"+ -", "announced, withdrawn"}, {"…100.1", "the end of an address"}, {"→", "what to do next"}, {"≠", "a difference that limits the session"}, {"mouse", "click and wheel; hold Shift to select text"}})
	height := len(slices.MaxFunc(columns, func(a, b []string) int { return cmp.Compare(len(a), len(b)) })) - 1
	lines := fit(nil, width-each*len(columns), height)
	for _, column := range slices.Backward(columns) {
		lines = beside(fit(column, each, height), lines)
	}
	return lines
}
