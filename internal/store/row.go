// Package store keeps a capture's messages compactly and hands out read-only views of them.
package store

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/feed"
	"commscope/internal/judge/leak"
	"commscope/internal/judge/session"
)

// Row is a line of the message list: a message, or a notice about the capture.
type Row struct {
	N       int              // the message number; zero for a notice
	Context *session.Context // nil for a notice that concerns no one stream
	Data    []byte
	// Header is what a feed's record has before the message.
	Header []byte
	Frames []feed.Frame // at least one
	// Arrivals says where the sender had received the message's routes. It is set
	// only on rows that an ArrivalFinder has seen, and is not stored.
	Arrivals []Arrival
	// Remarks is nil for most messages.
	*Remarks
}

// Remarks is what there is to say about a row beyond its bytes.
type Remarks struct {
	// Codes has the findings that are not ignored, and Worst their severity.
	Codes    finding.Set
	Worst    finding.Severity
	Verdicts []leak.Verdict
	// Notes are the findings that were put into words when they were made.
	Notes []finding.Worded
	// Cause is the message that a NOTIFICATION rejects, or in which the sender of a malformed UPDATE had received its faults.
	Cause int
	// Notice is the text of a row that is no message.
	Notice string
}

// Severity returns that of the row's worst finding.
func (r *Row) Severity() finding.Severity {
	if r.Remarks == nil {
		return finding.Clean
	}
	return r.Worst
}

// CodeSet returns the codes of the row's findings.
func (r *Row) CodeSet() finding.Set {
	if r.Remarks == nil {
		return 0
	}
	return r.Codes
}

// Frame returns the last frame to bring some of the message.
func (r *Row) Frame() *feed.Frame {
	last := &r.Frames[0]
	for i := 1; i < len(r.Frames); i++ {
		if r.Frames[i].Number > last.Number {
			last = &r.Frames[i]
		}
	}
	return last
}

// Tree dissects the row's message. A notice has an empty tree.
func (r *Row) Tree() *dissect.Tree {
	if r.N == 0 {
		return new(dissect.Tree)
	}
	return dissect.Dissect(r.Data, r.Context.Options)
}

// Scan summarizes the row's message into s, reclaiming the scanner's earlier summaries.
func (r *Row) Scan(scanner *dissect.Scanner, s *dissect.Summary) {
	scanner.Reset()
	if r.N == 0 {
		*s = dissect.Summary{}
		return
	}
	scanner.Scan(s, r.Data, r.Context.Options)
}

// Finding is a finding of any origin, put into words.
type Finding struct {
	N               int
	Code            finding.Code
	Severity        finding.Severity
	Action          finding.Action
	Offset, Length  int
	Text, Reference string
	Related         []int
	// Rule is "rule." and the rule's name, if Code is finding.Rule.
	Rule string
	// Cost names the routes that the message's faults cost. One finding of a message has it.
	Cost string
}

// Name returns the finding's code as users see and type it.
func (f Finding) Name() string { return cmp.Or(f.Rule, f.Code.String()) }

// ruleOf returns the full name of the rule that made a note, or "". All rules
// share one code, since a finding.Set has no room for as many as users write.
func ruleOf(note *finding.Worded) string {
	if note.Code != finding.Rule {
		return ""
	}
	return note.Subject
}

// Named yields the codes of the row's findings with their names, each rule by itself.
func (r *Row) Named() iter.Seq2[finding.Code, string] {
	return func(yield func(finding.Code, string) bool) {
		for code := range r.CodeSet().All() {
			if code != finding.Rule && !yield(code, code.String()) {
				return
			}
		}
		if !r.CodeSet().Has(finding.Rule) {
			return
		}
		for i := range r.Notes {
			rule := ruleOf(&r.Notes[i])
			if rule != "" && !yield(finding.Rule, rule) {
				return
			}
		}
	}
}

// CodeNames returns the names that Named yields.
func (r *Row) CodeNames() (names []string) {
	for _, name := range r.Named() {
		names = append(names, name)
	}
	return names
}

// Findings returns the row's findings, the worst first. s is the row's summary.
func (r *Row) Findings(s *dissect.Summary) (all []Finding) {
	if r.CodeSet() == 0 {
		return nil
	}
	if r.N == 0 {
		for code := range r.Codes.All() {
			all = append(all, Finding{Code: code, Severity: r.Worst, Text: r.Notice})
		}
		return all
	}
	for i := range s.Findings {
		if r.Codes.Has(s.Findings[i].Code) {
			own := r.ownFinding(&s.Findings[i])
			own.Cost = s.Cost(&s.Findings[i])
			all = append(all, own)
		}
	}
	for i := range r.Verdicts {
		if r.Codes.Has(r.Verdicts[i].Code) {
			all = append(all, r.verdictFinding(&r.Verdicts[i], s))
		}
	}
	for _, note := range r.Notes {
		all = append(all, r.wordedFinding(note))
	}
	slices.SortStableFunc(all, func(a, b Finding) int {
		return cmp.Or(cmp.Compare(b.Severity, a.Severity), cmp.Compare(a.Offset, b.Offset))
	})
	return all
}

// ownFinding leaves out the Cost, which takes long to word.
func (r *Row) ownFinding(f *dissect.Finding) Finding {
	own := Finding{
		N: r.N, Code: f.Code, Severity: f.Code.Severity(), Action: f.Action,
		Offset: f.Offset, Length: f.Length, Text: f.Text(), Reference: f.Reference,
	}
	if r.passedOn() && f.Action != finding.NoAction {
		own.Text += fmt.Sprintf("; the sender only passed it on, as it had received it so in message %d", r.Cause)
		own.Related = []int{r.Cause}
	}
	return own
}

func (r *Row) passedOn() bool {
	const typeAt = 18
	return r.Cause != 0 && dissect.MessageType(r.Data[typeAt]) == dissect.TypeUpdate
}

func (r *Row) verdictFinding(v *leak.Verdict, s *dissect.Summary) Finding {
	return Finding{
		N: r.N, Code: v.Code, Severity: v.Severity(), Related: v.Related,
		Offset: int(v.Offset), Length: int(v.Length), Text: v.Text(r.Context, s), Reference: v.Reference(s.Message),
	}
}

func (r *Row) wordedFinding(w finding.Worded) Finding {
	return Finding{
		N: r.N, Code: w.Code, Severity: w.Severity, Related: w.Related, Rule: ruleOf(&w),
		Offset: w.Offset, Length: w.Length, Text: w.Text, Reference: w.Reference,
	}
}

// AddNote gives the row one more finding, unless its code is ignored.
func (r *Row) AddNote(note finding.Worded, ignored finding.Set) {
	if ignored.Has(note.Code) {
		return
	}
	if r.Remarks == nil {
		r.Remarks = new(Remarks)
	}
	r.Notes = append(r.Notes, note)
	r.Codes = r.Codes.With(note.Code)
	r.Worst = max(r.Worst, note.Severity)
}

// Remark sets the row's remarks from its summary and verdicts, leaving out the ignored codes.
func (r *Row) Remark(s *dissect.Summary, verdicts []leak.Verdict, cause int, ignored finding.Set) {
	remarks := Remarks{Verdicts: verdicts, Cause: cause}
	note := func(code finding.Code, severity finding.Severity) {
		if !ignored.Has(code) {
			remarks.Codes = remarks.Codes.With(code)
			remarks.Worst = max(remarks.Worst, severity)
		}
	}
	for i := range s.Findings {
		note(s.Findings[i].Code, s.Findings[i].Code.Severity())
	}
	for i := range verdicts {
		note(verdicts[i].Code, verdicts[i].Severity())
	}
	r.Remarks = nil
	if remarks.Codes != 0 || cause != 0 {
		r.Remarks = new(remarks)
	}
}
