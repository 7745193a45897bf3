package leak

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/base/text"
	"commscope/internal/judge/route"
	"commscope/internal/judge/session"
)

// Text says who sent what to whom, and where it came from.
func (v *Verdict) Text(c *session.Context, s *dissect.Summary) string {
	if v.Code == finding.Limit {
		return v.limitText(c)
	}
	sentence := v.claim(c, s)
	if v.Code == finding.Probable {
		sentence += fmt.Sprintf("; that would be %s, but %s", v.rule, v.doubt)
	}
	if v.Code == finding.Stripped && v.doubt != 0 {
		sentence += "; but " + v.doubt.String()
	}
	if rivals := v.Related[v.likeliest:]; len(rivals) > 0 && v.Code == finding.Probable {
		sentence += " (see " + messages(rivals) + ")"
	}
	if v.routeServer && v.Rule().Severity() == finding.Error {
		sentence += "; it does not prepend its AS, so it is a route server and may do this by design"
	}
	if v.flagsInDoubt {
		sentence += "; that goes by the figure of revision -12, whose prose swaps the flags T and C"
	}
	if c.BoundaryFrom == session.Inferred && v.Code != finding.ScopeUnknown && v.Rule() != finding.NoAdvertise {
		sentence += " (the boundary is inferred; --as settles it)"
	}
	return sentence
}

func (v *Verdict) claim(c *session.Context, s *dissect.Summary) string {
	from, to := c.Sender, c.Receiver.String()
	subject, routes := v.Subject(s.Message), v.routeText(s)
	source, received := messages(v.Related[:v.likeliest]), "received"
	if v.Code == finding.Probable {
		received = "probably received"
	}
	if v.rewrite != 0 && v.Code != finding.Suspected {
		to += " " + v.rewrite.String()
	}
	switch v.Rule() {
	case finding.NonTransitive:
		return fmt.Sprintf("%s %s %s on %s in %s and passed it to %s, though %s", from, received, subject, routes, source, to, v.limit(c))
	case finding.Suspected:
		return fmt.Sprintf("%s sent %s on %s to %s, though %s; %s", from, subject, routes, to, v.limit(c), v.unknownOrigin())
	case finding.Attached:
		return fmt.Sprintf("%s attached %s to %s, which had arrived without it in %s, and sent it to %s; that is allowed if configured", from, subject, routes, source, to)
	case finding.NoExport, finding.NoExportSubconfed, finding.NoAdvertise:
		return fmt.Sprintf("%s %s %s with %s in %s and still sent it to %s%s", from, received, routes, subject, source, to, v.untagged())
	case finding.BlackholePassed:
		return fmt.Sprintf("%s received %s with %s in %s and sent it to %s%s; that should happen only where the two ASes agree on it", from, routes, subject, source, to, v.untagged())
	case finding.OnlyToCustomer:
		return v.otcText(c, s, received)
	case finding.Stripped:
		return fmt.Sprintf("%s received %s on %s in %s and removed it towards %s, though it should stay inside the confederation", from, subject, routes, source, to)
	case finding.AggregateIncomplete:
		return fmt.Sprintf("%s sent its aggregate %s to %s without %s, which a more specific route had in %s", from, routes, to, subject, source)
	case finding.InternalAttribute:
		return fmt.Sprintf("%s sent %s on %s to %s, though it has meaning only inside an AS or confederation%s", from, subject, routes, to, v.internalEffect())
	}
	return v.missingFact(c, subject)
}

func (v *Verdict) untagged() string {
	if v.absent == nil {
		return ""
	}
	return ", without the tag"
}

func (v *Verdict) internalEffect() string {
	if v.attribute != dissect.AttrASPath {
		return ""
	}
	return "; the receiver takes the AS_PATH as malformed and withdraws the route"
}

func (v *Verdict) unknownOrigin() string {
	switch {
	case v.lacks == forgottenRoutes:
		return "its arrival is not among the routes that --keep had room for"
	case v.lacks == whichArrival:
		return "only some of the routes it had received (" + messages(v.Related) + ") have it"
	case len(v.Related) > 0:
		return fmt.Sprintf("it may have attached it, since the route seems to have arrived without it in %s, but %s", messages(v.Related[:v.likeliest]), v.doubt)
	}
	return "the capture does not show where the sender got it"
}

func (v *Verdict) otcText(c *session.Context, s *dissect.Summary, received string) string {
	to := fmt.Sprintf("its %s %s", c.Role().Opposite(), c.Receiver)
	if at, _ := route.OTCAttribute(s); at.Offset != v.Offset {
		return fmt.Sprintf("%s %s %s with OTC or from a provider, peer or route server in %s, and still sent it to %s", c.Sender, received, v.routeText(s), messages(v.Related[:v.likeliest]), to)
	}
	as, _ := route.OTC(s)
	sentence := fmt.Sprintf("%s sent %s with OTC %d to %s, though such a route may go only to customers", c.Sender, v.routeText(s), as, to)
	if len(v.Related) > 0 {
		sentence += "; it had arrived in " + messages(v.Related)
	}
	return sentence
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

func (v *Verdict) limitText(c *session.Context) string {
	if v.lacks == manySpecifics {
		return fmt.Sprintf("An aggregate of %s has more specific routes than are examined; from here on, a community that an aggregate lacks may go unmentioned", c.Sender)
	}
	return fmt.Sprintf("%s holds more paths to one route than are compared; from here on, the leak of such a route is at most probable, and may go unmentioned", c.Sender)
}

func (v *Verdict) routeText(s *dissect.Summary) string {
	first := int(v.route)
	if v.routes == 0 {
		first = slices.IndexFunc(s.Routes, func(r dissect.Route) bool { return !r.Withdrawn })
	}
	named := s.RouteText(s.Routes[first])
	if v.routes <= 1 {
		return named
	}
	return named + " and " + text.Plural(int(v.routes)-1, "more route")
}

func messages(numbers []int) string {
	words := make([]string, len(numbers))
	for i, n := range numbers {
		words[i] = strconv.Itoa(n)
	}
	if len(words) == 1 {
		return "message " + words[0]
	}
	return "messages " + strings.Join(words, ", ")
}
