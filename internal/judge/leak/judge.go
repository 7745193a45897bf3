// Package leak judges what crosses a boundary, by where package route says that it came from.
package leak

import (
	"slices"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/judge/route"
	"commscope/internal/judge/session"
)

// Judge gives the verdicts on UPDATEs. It is reused, so that judging allocates only for verdicts.
type Judge struct {
	routes      *route.Table
	adminDomain []uint32

	update   *route.Update
	context  *session.Context
	summary  *dissect.Summary
	verdicts []Verdict

	crossing []dissect.Community
	watched  route.Marks
	// concluded has the verdict made for each cause, so that further routes only add to its count.
	concluded map[cause]int
	// outcomes has the verdicts for each origin; judged finds them by its ID.
	outcomes []outcome
	judged   map[uint64]int
	sent     valueSet
	// stepsTaken is what all aggregates have cost.
	stepsTaken  int64
	limitsNoted [facts]bool
}

// NewJudge returns a Judge that asks routes. adminDomain lists the ASes of one operator.
func NewJudge(routes *route.Table, adminDomain []uint32) *Judge {
	return &Judge{routes: routes, adminDomain: adminDomain}
}

// Verdicts judges an UPDATE that the routes have not received yet.
func (j *Judge) Verdicts(u *route.Update) []Verdict {
	c, s := u.Context, u.Summary
	if s.Announced == 0 || !c.Stream.View.Sent() {
		return nil
	}
	j.update = u
	j.context, j.summary = c, s
	j.verdicts, j.crossing = nil, j.crossing[:0]
	if s.Scopes != 0 {
		j.findCrossing()
	}
	if c.Boundary == session.EBGP && hasInternalAttribute(s) {
		j.internalAttributes()
	}
	j.watched = watchedAt[c.Boundary]
	if sendsUpwards(c) && !j.onlyToCustomer() {
		j.watched |= route.OnlyToCustomer
	}
	if len(j.crossing) > 0 || j.routes.Marks()&j.watched != 0 {
		j.followRoutes()
	}
	if s.Aggregator.AS != 0 {
		j.aggregate()
	}
	return j.verdicts
}

func hasInternalAttribute(s *dissect.Summary) bool {
	return s.Confederated || s.Has(dissect.AttrLocalPref) || s.Has(dissect.AttrOriginatorID) || s.Has(dissect.AttrClusterList)
}

// watchedAt has the marks on a received route that matter when it is sent over a boundary.
var watchedAt = [...]route.Marks{
	session.Unknown: route.NoAdvertise,
	session.IBGP:    route.NoAdvertise,
	session.Confed:  route.NoAdvertise | route.NoExportSubconfed | route.NonTransitive,
	session.EBGP:    route.NoAdvertise | route.NoExportSubconfed | route.NoExport | route.Blackhole,
}

func (j *Judge) findCrossing() {
	for _, list := range j.summary.Lists {
		if list.Kind == dissect.Standard || list.Kind == dissect.Large || list.Status != 0 {
			continue
		}
		for value := range list.Values(j.summary.Message) {
			scope := value.Scope()
			if scope == 0 {
				continue
			}
			if crosses, lacks := j.crosses(scope); crosses {
				j.crossing = append(j.crossing, value)
			} else if lacks != nothing {
				j.verdicts = append(j.verdicts, about(finding.ScopeUnknown, value).lacking(lacks))
			}
		}
	}
}

// crosses reports whether a value of the scope must stop here, or which fact would tell.
func (j *Judge) crosses(scope dissect.Scope) (bool, fact) {
	c := j.context
	switch c.Boundary {
	case session.IBGP:
		if c.BoundaryFrom == session.Inferred && scope&dissect.StopsAtMemberAS != 0 {
			return false, bothASes
		}
		return false, nothing
	case session.Confed:
		return scope&dissect.StopsAtMemberAS != 0, nothing
	case session.EBGP:
	default:
		return false, bothASes
	}
	switch {
	case scope&dissect.StopsAtDomain == 0:
		return scope&dissect.StopsAtAS != 0, nothing
	case len(j.adminDomain) == 0:
		return false, adminDomain
	case c.Sender.ASFrom == session.Missing || c.Receiver.ASFrom == session.Missing:
		return false, bothASes
	}
	return slices.Contains(j.adminDomain, c.Sender.AS) != slices.Contains(j.adminDomain, c.Receiver.AS), nothing
}

func (j *Judge) internalAttributes() {
	for _, a := range j.summary.Attributes {
		switch a.Code {
		case dissect.AttrASPath:
			if !j.summary.Confederated {
				continue
			}
		case dissect.AttrLocalPref:
			if j.context.Options.Reencoded { // routers give every route one, and write it into their feeds
				continue
			}
		case dissect.AttrOriginatorID, dissect.AttrClusterList:
		default:
			continue
		}
		if slices.ContainsFunc(j.summary.Findings, func(f dissect.Finding) bool {
			return f.Action != finding.NoAction && f.Offset >= int(a.Offset) && f.Offset < int(a.Offset)+int(a.Length)
		}) {
			continue // a damaged value raises no leak finding
		}
		j.verdicts = append(j.verdicts, Verdict{Code: finding.InternalAttribute, Offset: a.Offset, Length: a.Length, attribute: a.Code})
	}
}

// noteLimit says, the first time, that a limit has weakened the verdicts.
func (j *Judge) noteLimit(which fact) {
	if !j.limitsNoted[which] {
		j.limitsNoted[which] = true
		j.verdicts = append(j.verdicts, Verdict{Code: finding.Limit, lacks: which})
	}
}
