// Package leak judges what crosses a boundary, by where package route says that it came from.
package leak

import (
	"bytes"
	"encoding/binary"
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
	// concluded has the verdict made for each cause, so that further routes only add to its count.
	concluded map[cause]int
	// outcomes has the verdicts for each origin; judged finds them by its ID.
	outcomes []outcome
	judged   map[uint64]int
	sent     valueSet
	// stepsTaken is what all aggregates have cost.
	stepsTaken int64
}

// NewJudge returns a Judge that asks routes. adminDomain lists the ASes of one operator.
func NewJudge(routes *route.Table, adminDomain []uint32) *Judge {
	return &Judge{routes: routes, adminDomain: adminDomain}
}

// outcome is where the verdicts on some routes are, and how many routes share them.
type outcome struct {
	verdicts []int
	routes   uint16
}

type cause struct {
	code   finding.Code
	offset uint16
	value  string
}

// Verdicts judges an UPDATE that the routes have not received yet.
func (j *Judge) Verdicts(u *route.Update) []Verdict {
	c, s := u.Context, u.Summary
	if s.Announced == 0 {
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
	if len(j.crossing) > 0 || j.routes.Marks()&watchedAt[c.Boundary] != 0 {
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
	session.EBGP:    route.NoAdvertise | route.NoExportSubconfed | route.NoExport,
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
		case dissect.AttrLocalPref, dissect.AttrOriginatorID, dissect.AttrClusterList:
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

func (j *Judge) followRoutes() {
	s, started := j.summary, false
	for index := range s.Routes {
		r := &s.Routes[index]
		if r.Withdrawn || len(j.crossing) == 0 && !j.routes.MayBeMarked(s, r) {
			continue
		}
		if !started {
			started = true
			j.concluded, j.judged = emptied(j.concluded), emptied(j.judged)
			j.outcomes, j.sent = j.outcomes[:0], nil
		}
		j.judgeRoute(index, j.routes.Origin(j.update, index))
	}
	if !started {
		return
	}
	for _, o := range j.outcomes {
		for _, at := range o.verdicts {
			j.verdicts[at].routes += o.routes
		}
	}
}

// emptied drops a map that has grown large, since clearing costs its capacity each time.
func emptied[K comparable](m map[K]int) map[K]int {
	if m == nil || len(m) > 64 {
		return map[K]int{}
	}
	clear(m)
	return m
}

// judgeRoute counts a route under the verdicts of its origin. Routes that arrived together, or were not seen arriving, share them.
func (j *Judge) judgeRoute(index int, origin *route.Origin) {
	at, known := j.judged[origin.ID]
	if !known {
		made := j.conclude(index, origin)
		slices.Sort(made)
		at = len(j.outcomes)
		j.judged[origin.ID] = at
		j.outcomes = append(j.outcomes, outcome{verdicts: slices.Compact(made)})
	}
	j.outcomes[at].routes++
}

// conclude returns where the verdicts on a route are, adding those that are new.
func (j *Judge) conclude(index int, origin *route.Origin) (made []int) {
	fits := origin.Fits
	add := func(v Verdict, value string) {
		key := cause{v.Code, v.Offset, value}
		if value != "" {
			key.offset = 0
		}
		at, known := j.concluded[key]
		if !known {
			v.route, v.routeServer = uint16(index), origin.Transparent
			for _, a := range fits[:min(len(fits), mostRelated)] {
				v.Related = append(v.Related, a.N)
			}
			at = len(j.verdicts)
			j.concluded[key] = at
			j.verdicts = append(j.verdicts, v)
		}
		made = append(made, at)
	}
	for _, value := range j.crossing {
		switch count := origin.Holders(value); {
		case len(fits) > 0 && count == len(fits):
			add(about(finding.NonTransitive, value), "")
		case len(fits) > 0 && count == 0:
			add(about(finding.Attached, value), "")
		default:
			add(about(finding.Suspected, value), "")
		}
	}
	if len(fits) == 0 {
		return made
	}
	marks := watchedAt[j.context.Boundary]
	for _, a := range fits {
		marks &= a.Marks
	}
	for i, code := range [...]finding.Code{finding.NoExport, finding.NoAdvertise, finding.NoExportSubconfed} {
		if marks&(route.NoExport<<i) != 0 {
			tag := dissect.Community{Kind: dissect.Standard, Bytes: binary.BigEndian.AppendUint32(nil, dissect.NoExport+uint32(i))}
			add(j.aboutReceived(code, tag, index), string(tag.Bytes))
		}
	}
	if marks&route.NonTransitive != 0 && j.summary.Action() < finding.TreatAsWithdraw {
		if j.sent == nil {
			j.sent = sentValues(j.summary)
		}
		for value := range fits[0].Communities() {
			if value.Scope() == dissect.StopsAtAS && !j.sent.has(value) && origin.Holders(value) == len(fits) {
				add(j.aboutReceived(finding.Stripped, value, index), string(value.Bytes))
			}
		}
	}
	return made
}

// aboutReceived makes a verdict on a value that the route had when it arrived.
// It points to the value if the message has it too, and otherwise to the route.
func (j *Judge) aboutReceived(code finding.Code, value dissect.Community, index int) Verdict {
	for _, list := range j.summary.Lists {
		if value.Kind != dissect.Standard || list.Status != 0 {
			continue
		}
		for own := range list.Values(j.summary.Message) {
			if own.Equal(value) {
				return about(code, own)
			}
		}
	}
	r := j.summary.Routes[index]
	return Verdict{Code: code, Offset: r.Offset, Length: r.Length, kind: value.Kind, absent: bytes.Clone(value.Bytes)}
}
