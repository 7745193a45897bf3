package store

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"strconv"

	"commscope/dissect"
	"commscope/internal/base/finding"
)

// mostGroups bounds the groups of one code. Findings past it share one group.
const mostGroups = 2000

// Group is the findings of one code, from one sender, about one value.
type Group struct {
	First  Finding
	Count  int
	Sender netip.Addr // invalid if there is none, or for the group of all the rest
	// Subject is the value in question; it is empty where the text says it all.
	Subject string
	// Filter selects the group's rows.
	Filter string
}

type groupKey struct {
	code     finding.Code
	severity finding.Severity
	sender   netip.Addr
	value    string
}

// Groups collects findings into groups. The zero value is ready to use.
type Groups struct {
	// Counts has the number of findings of each severity.
	Counts [finding.Error + 1]int

	index   map[groupKey]int
	all     []Group
	perCode map[finding.Code]int
}

// Add counts the findings of a row. s is its summary.
func (g *Groups) Add(row *Row, s *dissect.Summary) {
	if row.CodeSet() == 0 {
		return
	}
	if row.N == 0 {
		g.addNotice(row)
		return
	}
	sender := row.Context.Sender.Addr.Addr()
	for i := range s.Findings {
		if f := &s.Findings[i]; row.Codes.Has(f.Code) {
			own := row.ownFinding(f)
			if group := g.count(groupKey{f.Code, own.Severity, sender, own.Text}); group != nil {
				group.describe(own, "", "finding.text == "+strconv.Quote(own.Text))
			}
		}
	}
	for i := range row.Verdicts {
		v := &row.Verdicts[i]
		if !row.Codes.Has(v.Code) {
			continue
		}
		value, inMessage, isValue := v.Value(row.Data)
		key := groupKey{v.Code, v.Severity(), sender, string(value.Bytes)}
		if !isValue {
			key.value = v.Subject(row.Data)
		}
		if group := g.count(key); group != nil {
			subject := v.Subject(row.Data)
			var narrowed string
			switch {
			case value.Kind == dissect.Standard && isValue: // the code names the tag
			case inMessage:
				narrowed = "community == " + subject
			case v.Code == finding.AggregateIncomplete:
				narrowed = "finding.text contains " + strconv.Quote(" "+subject+",")
			default:
				narrowed = "finding.text contains " + strconv.Quote(" "+subject+" ")
			}
			group.describe(row.verdictFinding(v, s), subject, narrowed)
		}
	}
	for _, note := range row.Notes {
		if group := g.count(groupKey{note.Code, note.Severity, sender, note.Subject}); group != nil {
			group.describe(row.wordedFinding(note), note.Subject, note.Filter)
		}
	}
}

func (g *Groups) addNotice(row *Row) {
	f := row.Findings(nil)[0]
	key := groupKey{code: f.Code, severity: f.Severity, value: f.Text}
	if row.Context != nil {
		key.sender, key.value = row.Context.Sender.Addr.Addr(), ""
	} else if f.Code == finding.Dropped {
		key.value = ""
	}
	if group := g.count(key); group != nil {
		group.describe(f, "", "")
	}
}

// count returns the key's group if it is new, and has yet to be described.
func (g *Groups) count(key groupKey) *Group {
	g.Counts[key.severity]++
	i, known := g.index[key]
	overflow := !known && g.perCode[key.code] >= mostGroups
	if overflow {
		key = groupKey{code: key.code, severity: key.severity, value: "\x00rest"}
		i, known = g.index[key]
	}
	if known {
		g.all[i].Count++
		return nil
	}
	if g.index == nil {
		g.index, g.perCode = map[groupKey]int{}, map[finding.Code]int{}
	}
	g.index[key] = len(g.all)
	g.perCode[key.code]++
	g.all = append(g.all, Group{Count: 1, Sender: key.sender})
	if overflow {
		g.all[len(g.all)-1].Subject = fmt.Sprintf("all past the first %d groups", mostGroups)
	}
	return &g.all[len(g.all)-1]
}

func (g *Group) describe(first Finding, subject, narrowed string) {
	g.First, g.Filter = first, "finding == "+first.Code.String()
	if !g.Sender.IsValid() {
		return
	}
	g.Subject = subject
	g.Filter += " && src == " + g.Sender.String()
	if narrowed != "" {
		g.Filter += " && " + narrowed
	}
}

// Sorted returns the groups by severity, then size, then first message.
func (g *Groups) Sorted() []Group {
	sorted := slices.Clone(g.all)
	slices.SortStableFunc(sorted, func(a, b Group) int {
		return cmp.Or(cmp.Compare(b.First.Severity, a.First.Severity), cmp.Compare(b.Count, a.Count))
	})
	return sorted
}
