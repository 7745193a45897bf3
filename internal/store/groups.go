package store

import (
	"cmp"
	"fmt"
	"hash/maphash"
	"math"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/judge/leak"
)

// A code gets no more groups once it has this many, or their texts this many
// bytes. Its further findings share one group.
const (
	mostGroups     = 2000
	mostGroupBytes = 2 << 20
)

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

// groupKey stands for a sender and a value by a hash, since a value can have 64 KB.
type groupKey struct {
	hash     uint64
	code     finding.Code
	severity finding.Severity
}

var groupSeed = maphash.MakeSeed()

// packed returns the key as one word, for which maps are fastest.
func (k groupKey) packed() uint64 { return k.hash ^ uint64(k.code)<<8 ^ uint64(k.severity) }

// allowance is what the groups of one code have taken.
type allowance struct{ groups, bytes int }

// Groups collects findings into groups. The zero value is ready to use.
type Groups struct {
	// Counts has the number of findings of each severity.
	Counts [finding.Error + 1]int

	index map[uint64]int
	all   []Group
	taken [math.MaxUint8 + 1]allowance // by code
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
	from := maphash.Comparable(groupSeed, sender)
	for i := range s.Findings {
		f := &s.Findings[i]
		if !row.Codes.Has(f.Code) {
			continue
		}
		own := row.ownFinding(f)
		fault, compared := own.Text, "finding.text == "
		if own.Related != nil { // each names its own arrival
			fault, compared = f.Text(), "finding.text contains "
		}
		key := groupKey{from + maphash.String(groupSeed, fault) + uint64(len(own.Related)), own.Code, own.Severity}
		if !g.count(key, "") {
			own.Cost = s.Cost(f)
			g.open(key, Group{First: own, Sender: sender, Filter: compared + strconv.Quote(fault)})
		}
	}
	for i := range row.Verdicts {
		v := &row.Verdicts[i]
		if !row.Codes.Has(v.Code) {
			continue
		}
		key := groupKey{from + hashOfSubject(v, row.Data), v.Code, v.Severity()}
		if !g.count(key, "") {
			g.open(key, Group{First: row.verdictFinding(v, s), Sender: sender, Subject: v.Subject(row.Data), Filter: narrowing(v, row.Data)})
		}
	}
	for i := range row.Notes {
		note := &row.Notes[i]
		key := groupKey{from + maphash.String(groupSeed, note.Subject), note.Code, note.Severity}
		if g.count(key, ruleOf(note)) {
			continue
		}
		group := Group{First: row.wordedFinding(*note), Sender: sender, Filter: note.Filter}
		if note.Code != finding.Rule {
			group.Subject = note.Subject
		}
		g.open(key, group)
	}
}

func hashOfSubject(v *leak.Verdict, message []byte) uint64 {
	if value, _, isValue := v.Value(message); isValue {
		return maphash.Bytes(groupSeed, value.Bytes)
	}
	return maphash.String(groupSeed, v.Subject(message))
}

// narrowing returns the filter that tells a verdict's group from the others of its code and sender.
func narrowing(v *leak.Verdict, message []byte) string {
	value, inMessage, isValue := v.Value(message)
	subject := v.Subject(message)
	switch {
	case value.Kind == dissect.Standard && isValue: // the code names the tag
		return ""
	case inMessage:
		return "community == " + subject
	case v.Code == finding.AggregateIncomplete:
		return "finding.text contains " + strconv.Quote(" "+subject+",")
	}
	return "finding.text contains " + strconv.Quote(" "+subject+" ")
}

func (g *Groups) addNotice(row *Row) {
	group := Group{First: row.Findings(nil)[0]}
	key := groupKey{code: group.First.Code, severity: group.First.Severity}
	if row.Context != nil {
		group.Sender = row.Context.Sender.Addr.Addr()
		key.hash = maphash.Comparable(groupSeed, group.Sender)
	} else if key.code != finding.Dropped {
		key.hash = maphash.String(groupSeed, group.First.Text)
	}
	if !g.count(key, "") {
		g.open(key, group)
	}
}

// count counts a finding, of the named rule if it is a rule's. It returns false if the finding needs a new group.
func (g *Groups) count(key groupKey, rule string) (counted bool) {
	g.Counts[key.severity]++
	i, known := g.index[key.packed()]
	if !known && g.isFull(key.code) {
		i, known = g.index[key.ofRest(rule).packed()]
	}
	if known {
		g.all[i].Count++
	}
	return known
}

func (g *Groups) isFull(code finding.Code) bool {
	return g.taken[code].groups >= mostGroups || g.taken[code].bytes >= mostGroupBytes
}

// ofRest returns the key of the group that takes a full code's further findings.
func (k groupKey) ofRest(rule string) groupKey {
	k.hash = ^maphash.String(groupSeed, rule)
	return k
}

// open adds a group, whose Filter so far only tells it from the others of its code and sender.
func (g *Groups) open(key groupKey, group Group) {
	taken := &g.taken[key.code]
	conditions := []string{"finding == " + group.First.Name()}
	if g.isFull(key.code) {
		key = key.ofRest(group.First.Rule)
		group = Group{First: group.First, Subject: fmt.Sprintf("all past the first %d groups", taken.groups)}
	} else {
		taken.groups++
		taken.bytes += len(group.First.Text) + len(group.First.Cost) + len(group.Subject) + len(group.Filter)
	}
	if group.Sender.IsValid() {
		conditions = append(conditions, "src == "+group.Sender.String())
	}
	if group.Filter != "" {
		conditions = append(conditions, group.Filter)
	}
	group.Filter = strings.Join(conditions, " && ")
	group.Count = 1
	group.First.Related = slices.Clone(group.First.Related)
	if g.index == nil {
		g.index = map[uint64]int{}
	}
	g.index[key.packed()] = len(g.all)
	g.all = append(g.all, group)
}

// Sorted returns the groups by severity, then size, then first message.
func (g *Groups) Sorted() []Group {
	sorted := slices.Clone(g.all)
	slices.SortStableFunc(sorted, func(a, b Group) int {
		return cmp.Or(cmp.Compare(b.First.Severity, a.First.Severity), cmp.Compare(b.Count, a.Count))
	})
	return sorted
}
