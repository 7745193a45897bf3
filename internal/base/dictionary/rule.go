package dictionary

import "strings"

// A rule is one definition: a pattern for each number of a community, and a description.
type rule struct {
	parts       []part
	description []phrase
	breadth     float64 // how many communities match
	order       int     // position among all rules loaded
}

// A part is the pattern for one number of a community.
type part interface {
	matches(n uint32) bool
	// captures returns the text of each variable piece of a number that matches.
	captures(n uint32) []string
	// breadth counts the numbers that match.
	breadth() float64
}

// A phrase is fixed text, followed by its capture if that is valid.
type phrase struct {
	text    string
	capture capture
}

// A capture names one variable piece of a community.
type capture struct {
	valid       bool
	part, index int
}

func (r *rule) matches(c community) bool {
	for i, p := range r.parts {
		if !p.matches(c.numbers[i]) {
			return false
		}
	}
	return true
}

func (r *rule) describe(c community) string {
	if len(r.description) == 1 && !r.description[0].capture.valid {
		return r.description[0].text
	}
	var out strings.Builder
	for _, p := range r.description {
		out.WriteString(p.text)
		if at := p.capture; at.valid {
			out.WriteString(r.parts[at.part].captures(c.numbers[at.part])[at.index])
		}
	}
	return out.String()
}
