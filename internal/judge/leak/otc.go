package leak

import (
	"slices"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/judge/route"
	"commscope/internal/judge/session"
)

// sendsUpwards reports whether the receiver is the sender's provider, peer or route server.
func sendsUpwards(c *session.Context) bool {
	if c.Boundary != session.EBGP {
		return false
	}
	role := c.Role()
	return role == session.Customer || role == session.Peer || role == session.RouteServerClient
}

// onlyToCustomer applies the ingress rules of RFC 9234 section 5 to an UPDATE that is sent upwards, and reports whether they find a leak.
func (j *Judge) onlyToCustomer() bool {
	c, s := j.context, j.summary
	as, found := route.OTC(s)
	announces := func(r dissect.Route) bool { return route.IsUnicast(r.Family) && !r.Withdrawn }
	first := slices.IndexFunc(s.Routes, announces)
	if !found || first < 0 {
		return false
	}
	// A peer puts its own AS there on the way out.
	if c.Role() == session.Peer && (as == c.Sender.AS || c.Sender.ASFrom == session.Missing) {
		return false
	}
	at, _ := route.OTCAttribute(s)
	v := Verdict{Code: finding.OnlyToCustomer, Offset: at.Offset, Length: at.Length, attribute: dissect.AttrOTC, route: uint16(first)}
	for _, r := range s.Routes {
		if announces(r) {
			v.routes++
		}
	}
	if origin := j.routes.Origin(j.update, first); origin.Sure() {
		v.Related, v.likeliest = []int{origin.Source().N}, 1
	}
	j.verdicts = append(j.verdicts, v)
	return true
}
