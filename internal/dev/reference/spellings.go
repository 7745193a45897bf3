package reference

import (
	"strings"

	"commscope/dissect"
	"commscope/internal/base/spelling"
)

// SpellingsPage returns the Markdown of docs/spellings.md.
func SpellingsPage() string {
	p := newPage("Routers' spellings")
	p.paragraph("[`commscope explain`](teaching.md#paste-a-routers-line) reads all of these, in upper or lower case. Those that give every bit and mean one thing\n" +
		"also work in [filters](filters.md), rules and lessons; put one in double quotes if it has spaces, commas or brackets. For the others, a filter's\n" +
		"error gives the [text form](communities.md) to write.")
	p.table("Printed by", "Example", "Read as", "In filters", "Remarks")
	for _, s := range spelling.All() {
		inFilters := "Yes"
		if !s.IsExact() {
			inFilters = "No"
		}
		p.row(s.Whose, code(s.Example), spelledValue(s), inFilters, spellingRemarks(s))
	}
	return p.String()
}

// spelledValue reads a row's example by that row, not by another that takes the same text.
func spelledValue(s spelling.Spelling) string {
	c, err := dissect.ParseCommunity(s.Converted())
	if err != nil {
		return "Nothing"
	}
	return code(c.String())
}

var labelNames = map[spelling.Label]string{spelling.Plain: "Community", spelling.Extended: "Extended Community", spelling.Large: "Large Community"}

func spellingRemarks(s spelling.Spelling) string {
	var remarks []string
	if s.Under != spelling.Unlabelled {
		remarks = append(remarks, "Only after a label such as "+code(labelNames[s.Under])+".")
	}
	if s.Unit != "" {
		remarks = append(remarks, "The rate is in "+s.Unit+".")
	}
	if s.Hides != "" {
		remarks = append(remarks, "Does not show "+s.Hides+".")
	}
	return strings.TrimSpace(strings.Join(append(remarks, s.Doubt), " "))
}
