package leak

import (
	"slices"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/judge/route"
)

// mostRelated bounds the earlier messages that a verdict names.
const mostRelated = route.MostNamed

// fact is something that a verdict needs and the capture may lack.
type fact uint8

const (
	nothing fact = iota
	bothASes
	adminDomain
	whichArrival
	forgottenRoutes
	manyArrivals
	manySpecifics
	facts
)

// Verdict is a finding that takes more than the message to reach. Its words are
// made on demand, from the message and its context.
type Verdict struct {
	Code           finding.Code
	Offset, Length uint16
	// Related has the messages in which the sender received the route.
	Related []int

	// absent is the value in question if the message does not have it.
	absent        []byte
	route, routes uint16 // the first route concerned, and how many there are
	kind          dissect.CommunityKind
	attribute     dissect.AttributeCode
	lacks         fact
	routeServer   bool
	// flagsInDoubt is set for a container whose revision is unclear on which flag is which.
	flagsInDoubt bool
	// rule is the code that a probable leak would have.
	rule    finding.Code
	doubt   route.Doubt
	rewrite route.Rewrite
	// likeliest is how many of Related are the likeliest sources; the rest fit less well.
	likeliest uint8
}

func about(code finding.Code, value dissect.Community) Verdict {
	return Verdict{Code: code, Offset: uint16(value.Offset), Length: uint16(len(value.Bytes)), kind: value.Kind, flagsInDoubt: value.ScopeInDoubt()}
}

func (v Verdict) lacking(f fact) Verdict {
	v.lacks = f
	return v
}

// relate names the source of one more of the verdict's routes, if there is room.
func (v *Verdict) relate(n int) {
	if v.likeliest == 0 || len(v.Related) == mostRelated || slices.Contains(v.Related, n) {
		return
	}
	v.Related = slices.Insert(v.Related, int(v.likeliest), n)
	v.likeliest++
}

// Spares reports whether the verdict is only about other routes of its message than one that arrived in message n, which is zero if unknown.
func (v *Verdict) Spares(n int) bool {
	aboutArrival := v.likeliest > 0 && v.Code != finding.Suspected && v.Code != finding.AggregateIncomplete && v.attribute == 0
	return aboutArrival && len(v.Related) < mostRelated && !slices.Contains(v.Related, n)
}

// Suspect turns a verdict on a value into one that knows nothing of its arrival.
func (v *Verdict) Suspect() {
	v.Code, v.rewrite = finding.Suspected, 0
	v.Related, v.likeliest = nil, 0
}

// Rule returns the code, or for a probable leak the one that it would have.
func (v *Verdict) Rule() finding.Code {
	if v.Code == finding.Probable {
		return v.rule
	}
	return v.Code
}

// Severity is lower for a route server, which may pass communities on by design, and where a draft is unclear.
func (v *Verdict) Severity() finding.Severity {
	if v.routeServer || v.flagsInDoubt {
		return min(v.Code.Severity(), finding.Warning)
	}
	return v.Code.Severity()
}

// Value returns the community that the verdict is about, if it is about one.
func (v *Verdict) Value(message []byte) (_ dissect.Community, inMessage, ok bool) {
	switch {
	case v.attribute != 0 || v.Code == finding.Limit:
		return dissect.Community{}, false, false
	case v.absent != nil:
		return dissect.Community{Kind: v.kind, Bytes: v.absent}, false, true
	}
	return dissect.Community{Kind: v.kind, Offset: int(v.Offset), Bytes: message[v.Offset:][:v.Length]}, true, true
}

// Subject names the value or attribute that the verdict is about.
func (v *Verdict) Subject(message []byte) string {
	if value, _, ok := v.Value(message); ok {
		return value.String()
	}
	switch v.attribute {
	case 0:
		return ""
	case dissect.AttrASPath:
		return "a confederation segment"
	case dissect.AttrOTC:
		return "OTC"
	}
	return v.attribute.String()
}

// Reference returns the clause that the verdict rests on.
func (v *Verdict) Reference(message []byte) string {
	switch {
	case v.attribute == dissect.AttrASPath:
		return "RFC 5065 section 5; RFC 7606 section 7.2"
	case v.attribute == 0 && v.kind == dissect.Container:
		value, _, _ := v.Value(message)
		return value.ScopeReference()
	case v.Code == finding.ScopeUnknown:
		return finding.Suspected.Reference()
	}
	return v.Rule().Reference()
}
