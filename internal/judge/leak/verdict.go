package leak

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/judge/session"
)

// mostRelated bounds the earlier messages that a verdict names.
const mostRelated = 8

// fact is something that a verdict needs and the capture may lack.
type fact uint8

const (
	nothing fact = iota
	bothASes
	adminDomain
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
}

func about(code finding.Code, value dissect.Community) Verdict {
	return Verdict{Code: code, Offset: uint16(value.Offset), Length: uint16(len(value.Bytes)), kind: value.Kind}
}

func (v Verdict) lacking(f fact) Verdict {
	v.lacks = f
	return v
}

// Severity is lower for a route server, which may pass communities on by design.
func (v *Verdict) Severity() finding.Severity {
	if v.routeServer {
		return min(v.Code.Severity(), finding.Warning)
	}
	return v.Code.Severity()
}

// Value returns the community that the verdict is about, if it is about one.
func (v *Verdict) Value(message []byte) (_ dissect.Community, inMessage, ok bool) {
	switch {
	case v.Code == finding.InternalAttribute:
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
	if v.attribute == dissect.AttrASPath {
		return "a confederation segment"
	}
	return v.attribute.String()
}

// Reference returns the clause that the verdict rests on.
func (v *Verdict) Reference() string {
	switch {
	case v.attribute == dissect.AttrASPath:
		return "RFC 5065 section 5"
	case v.attribute == 0 && v.kind == dissect.Container:
		return finding.ScopeUnknown.Reference()
	case v.Code == finding.ScopeUnknown:
		return finding.Suspected.Reference()
	}
	return v.Code.Reference()
}

// Text says who sent what to whom, and where it came from.
func (v *Verdict) Text(c *session.Context, s *dissect.Summary) string {
	from, to := c.Sender, c.Receiver
	subject, route := v.Subject(s.Message), v.routeText(s)
	var text string
	switch v.Code {
	case finding.NonTransitive:
		text = fmt.Sprintf("%s received %s on %s in %s and passed it to %s, though %s", from, subject, route, v.relatedText(), to, v.limit(c))
	case finding.Suspected:
		origin := "the capture does not show where the sender got it"
		if len(v.Related) > 0 {
			origin = "only some of the routes it had received (" + v.relatedText() + ") have it"
		}
		text = fmt.Sprintf("%s sent %s on %s to %s, though %s; %s", from, subject, route, to, v.limit(c), origin)
	case finding.Attached:
		text = fmt.Sprintf("%s attached %s to %s, which had arrived without it in %s, and sent it to %s; that is allowed if configured", from, subject, route, v.relatedText(), to)
	case finding.NoExport, finding.NoExportSubconfed, finding.NoAdvertise:
		text = fmt.Sprintf("%s received %s with %s in %s and still sent it to %s", from, route, subject, v.relatedText(), to)
		if v.absent != nil {
			text += ", without the tag"
		}
	case finding.Stripped:
		text = fmt.Sprintf("%s received %s on %s in %s and removed it towards %s, though it should stay inside the confederation", from, subject, route, v.relatedText(), to)
	case finding.AggregateIncomplete:
		text = fmt.Sprintf("%s sent its aggregate %s to %s without %s, which a more specific route had in %s", from, route, to, subject, v.relatedText())
	case finding.InternalAttribute:
		text = fmt.Sprintf("%s sent %s on %s to %s, though it has meaning only inside an AS or confederation", from, subject, route, to)
	default:
		text = v.missingFact(c, subject)
	}
	if v.Severity() != v.Code.Severity() {
		text += "; it does not prepend its AS, so it is a route server and may do this by design"
	}
	if c.BoundaryFrom == session.Inferred && v.Code != finding.ScopeUnknown && v.Code != finding.NoAdvertise {
		text += " (the boundary is inferred; --as settles it)"
	}
	return text
}

func (v *Verdict) limit(c *session.Context) string {
	switch {
	case v.kind != dissect.Container:
		return "its T bit says it stops at the AS boundary"
	case c.Boundary == session.Confed:
		return "its C bit says it stops at a member AS boundary"
	}
	return "its T bit says it stays in the administrative domain"
}

func (v *Verdict) missingFact(c *session.Context, subject string) string {
	if v.lacks == adminDomain {
		return fmt.Sprintf("%s sent %s to %s; it must stay in one administrative domain, so list that domain's ASes with --admin-domain", c.Sender, subject, c.Receiver)
	}
	return fmt.Sprintf("Whether %s may go from %s to %s depends on their ASes, which the capture does not show; give them with --as ADDR=ASN", subject, c.Sender, c.Receiver)
}

func (v *Verdict) routeText(s *dissect.Summary) string {
	first := int(v.route)
	if v.routes == 0 {
		first = slices.IndexFunc(s.Routes, func(r dissect.Route) bool { return !r.Withdrawn })
	}
	switch text := s.RouteText(s.Routes[first]); v.routes {
	case 0, 1:
		return text
	case 2:
		return text + " and 1 more route"
	default:
		return fmt.Sprintf("%s and %d more routes", text, v.routes-1)
	}
}

func (v *Verdict) relatedText() string {
	numbers := make([]string, len(v.Related))
	for i, n := range v.Related {
		numbers[i] = strconv.Itoa(n)
	}
	if len(numbers) == 1 {
		return "message " + numbers[0]
	}
	return "messages " + strings.Join(numbers, ", ")
}
