package leak

import (
	"bytes"
	"encoding/binary"
	"slices"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/judge/session"
)

// judge holds the work on one UPDATE. It is reused, so that judging allocates only for verdicts.
type judge struct {
	*Tracker
	context  *session.Context
	summary  *dissect.Summary
	verdicts []Verdict

	crossing    []dissect.Community
	routeServer bool
	fits        []received
	// concluded has the verdict made for each cause, so that further routes only add to its count.
	concluded map[cause]int
	// outcomes has the verdicts for each set of received routes; judged finds them by a hash of that set.
	outcomes []outcome
	judged   map[uint64]int
	sent     tally
	// steps is what is left for this UPDATE's aggregates, and stepsTaken what all have cost.
	steps, stepsTaken int64
}

// mostFits bounds the received routes that are compared with one sent route. Past it, none counts.
const mostFits = 1024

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

// Judge appends the verdicts on an UPDATE without remembering it.
func (t *Tracker) Judge(verdicts []Verdict, c *session.Context, s *dissect.Summary) []Verdict {
	if s.Announced == 0 {
		return verdicts
	}
	j := &t.judge
	j.Tracker, j.context, j.summary, j.verdicts = t, c, s, verdicts
	if j.crossing = j.crossing[:0]; s.Scopes != 0 {
		j.findCrossing()
	}
	if c.Boundary == session.EBGP && (s.Confederated || s.Has(dissect.AttrLocalPref) || s.Has(dissect.AttrOriginatorID) || s.Has(dissect.AttrClusterList)) {
		j.internalAttributes()
	}
	if watched := t.everyMark & watchedAt[c.Boundary]; len(j.crossing) > 0 || watched != 0 {
		j.routes()
	}
	if s.Aggregator.AS != 0 {
		j.aggregate()
	}
	return j.verdicts
}

// watchedAt has the marks on a received route that matter when it is sent over a boundary.
var watchedAt = [...]restriction{
	session.Unknown: noAdvertise,
	session.IBGP:    noAdvertise,
	session.Confed:  noAdvertise | noExportSubconfed | hasNonTransitive,
	session.EBGP:    noAdvertise | noExportSubconfed | noExport,
}

func (j *judge) findCrossing() {
	for _, list := range j.summary.Lists {
		if list.Kind == dissect.Standard || list.Kind == dissect.Large || list.Status != 0 {
			continue
		}
		for value := range list.Values(j.summary.Message) {
			if scope := value.Scope(); scope == 0 {
				continue
			} else if crosses, lacks := j.crosses(scope); crosses {
				j.crossing = append(j.crossing, value)
			} else if lacks != nothing {
				j.verdicts = append(j.verdicts, about(finding.ScopeUnknown, value).lacking(lacks))
			}
		}
	}
}

// crosses reports whether a value of the scope must stop here, or which fact would tell.
func (j *judge) crosses(scope dissect.Scope) (bool, fact) {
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

func (j *judge) internalAttributes() {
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

func (j *judge) routes() {
	c, s, started := j.context, j.summary, false
	var stripped, whole PathKey
	for index, r := range s.Routes {
		if r.Withdrawn {
			continue
		}
		followed, key := r.Family.Set() != 0, routeKey(0)
		if followed {
			key = j.keyOf(s, &s.Routes[index])
		}
		if len(j.crossing) == 0 && (!followed || j.marked.get(key) == noRecord) {
			continue
		}
		if !started {
			started = true
			stripped, whole = SentPaths(c, s.Path)
			j.concluded, j.judged = emptied(j.concluded), emptied(j.judged)
			j.outcomes, j.sent = j.outcomes[:0], tally{}
		}
		if j.fits = j.fits[:0]; followed {
			j.findFits(key, stripped, whole)
		}
		j.routeServer = c.Boundary == session.EBGP && len(s.Path) > 0 && s.Path[0].Segment == dissect.ASSequence && s.Path[0].AS != c.Sender.AS
		if stripped != whole {
			j.routeServer = slices.ContainsFunc(j.fits, func(r received) bool { return r.path == whole })
		}
		j.route(index)
	}
	for i := 0; started && i < len(j.outcomes); i++ {
		for _, at := range j.outcomes[i].verdicts {
			j.verdicts[at].routes += j.outcomes[i].routes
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

func (j *judge) findFits(key routeKey, stripped, whole PathKey) {
	if j.fits = j.appendHeld(j.fits, j.context, routeAndPath{key, stripped}); whole != stripped {
		j.fits = j.appendHeld(j.fits, j.context, routeAndPath{key, whole})
	}
	if len(j.fits) > mostFits {
		j.fits = j.fits[:0]
	}
	slices.SortFunc(j.fits, func(a, b received) int { return a.n - b.n })
	j.fits = slices.CompactFunc(j.fits, func(a, b received) bool { return a.n == b.n })
}

// route concludes what holds for all the received routes that fit one sent route.
func (j *judge) route(index int) {
	// Routes that arrived together, or were not seen arriving, have the same verdicts.
	var origins uint64
	for _, r := range j.fits {
		origins = mix(origins + uint64(r.n))
	}
	at, known := j.judged[origins]
	if !known {
		made := j.conclude(index)
		slices.Sort(made)
		at, j.judged[origins] = len(j.outcomes), len(j.outcomes)
		j.outcomes = append(j.outcomes, outcome{verdicts: slices.Compact(made)})
	}
	j.outcomes[at].routes++
}

// conclude returns where the verdicts on a route are, adding those that are new.
func (j *judge) conclude(index int) (made []int) {
	add := func(v Verdict, value string) {
		key := cause{v.Code, v.Offset, value}
		if value != "" {
			key.offset = 0
		}
		at, known := j.concluded[key]
		if !known {
			v.route, v.Related, v.routeServer = uint16(index), j.related(), j.routeServer
			at, j.concluded[key] = len(j.verdicts), len(j.verdicts)
			j.verdicts = append(j.verdicts, v)
		}
		made = append(made, at)
	}
	holders := tally{lists: j.fits}
	for _, value := range j.crossing {
		switch count := holders.of(value); {
		case len(j.fits) > 0 && count == len(j.fits):
			add(about(finding.NonTransitive, value), "")
		case len(j.fits) > 0 && count == 0:
			add(about(finding.Attached, value), "")
		default:
			add(about(finding.Suspected, value), "")
		}
	}
	if len(j.fits) == 0 {
		return made
	}
	marks := watchedAt[j.context.Boundary]
	for _, r := range j.fits {
		marks &= r.restrictions
	}
	for i, code := range [...]finding.Code{finding.NoExport, finding.NoAdvertise, finding.NoExportSubconfed} {
		if marks&(noExport<<i) != 0 {
			tag := dissect.Community{Kind: dissect.Standard, Bytes: binary.BigEndian.AppendUint32(nil, dissect.NoExport+uint32(i))}
			add(j.aboutReceived(code, tag, index), string(tag.Bytes))
		}
	}
	if marks&hasNonTransitive != 0 && j.summary.Action() < finding.TreatAsWithdraw {
		if j.sent.counts == nil {
			j.sent = sentValues(j.summary)
		}
		for value := range j.fits[0].communities() {
			if value.Scope() == dissect.StopsAtAS && j.sent.of(value) == 0 && holders.of(value) == len(j.fits) {
				add(j.aboutReceived(finding.Stripped, value, index), string(value.Bytes))
			}
		}
	}
	return made
}

func (j *judge) related() (numbers []int) {
	for _, r := range j.fits[:min(len(j.fits), mostRelated)] {
		numbers = append(numbers, r.n)
	}
	return numbers
}

// aboutReceived makes a verdict on a value that the route had when it arrived.
// It points to the value if the message has it too, and otherwise to the route.
func (j *judge) aboutReceived(code finding.Code, value dissect.Community, index int) Verdict {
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
