package leak

import (
	"bytes"
	"encoding/binary"
	"slices"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/judge/route"
)

// outcome is where the verdicts on some routes are, and how many routes share them.
type outcome struct {
	verdicts []int
	routes   uint16
}

// cause is what makes the verdicts on two routes of an UPDATE one verdict.
type cause struct {
	code, rule finding.Code
	offset     uint16
	value      string
}

// trial is the judging of the routes that have one origin.
type trial struct {
	*Judge
	index  int // of the first route
	origin *route.Origin
	made   []int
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
		t := trial{Judge: j, index: index, origin: origin}
		t.conclude()
		slices.Sort(t.made)
		at = len(j.outcomes)
		j.judged[origin.ID] = at
		j.outcomes = append(j.outcomes, outcome{verdicts: slices.Compact(t.made)})
	}
	j.outcomes[at].routes++
}

// tag is a mark that a well-known community makes, with the code for ignoring it.
type tag struct {
	mark      route.Marks
	community uint32
	code      finding.Code
}

func (t tag) value() dissect.Community {
	return dissect.Community{Kind: dissect.Standard, Bytes: binary.BigEndian.AppendUint32(nil, t.community)}
}

var tags = [...]tag{
	{route.NoExport, dissect.NoExport, finding.NoExport},
	{route.NoAdvertise, dissect.NoAdvertise, finding.NoAdvertise},
	{route.NoExportSubconfed, dissect.NoExportSubconfed, finding.NoExportSubconfed},
	{route.Blackhole, route.BlackholeCommunity, finding.BlackholePassed},
}

func (t *trial) conclude() {
	o := t.origin
	for _, value := range t.crossing {
		t.crossed(value)
	}
	if o.Doubt&route.Limited != 0 {
		t.noteLimit(manyArrivals)
	}
	marks := o.OnBest & t.watched
	for _, tag := range tags {
		if marks&tag.mark != 0 {
			value := tag.value()
			t.accuse(t.aboutReceived(tag.code, value, t.index), o.OnAll&tag.mark != 0, value.Bytes)
		}
	}
	if r := t.summary.Routes[t.index]; marks&route.OnlyToCustomer != 0 && route.IsUnicast(r.Family) {
		v := Verdict{Code: finding.OnlyToCustomer, Offset: r.Offset, Length: r.Length, attribute: dissect.AttrOTC}
		t.accuse(v, o.OnAll&route.OnlyToCustomer != 0, []byte("OTC"))
	}
	if o.OnAll&t.watched&route.NonTransitive != 0 && o.Doubt&^route.OwnRoute == 0 && t.summary.Action() < finding.TreatAsWithdraw {
		t.stripped()
	}
}

// crossed judges a value that should have stopped at this boundary.
func (t *trial) crossed(value dissect.Community) {
	o := t.origin
	best, all := o.Holders(value)
	v := about(finding.Suspected, value)
	switch {
	case o.Forgotten:
		v.lacks = forgottenRoutes
	case len(o.Fits) == 0:
	case best == o.Best:
		t.accuse(about(finding.NonTransitive, value), all == len(o.Fits), nil)
		return
	case all > 0:
		v.lacks = whichArrival
	case o.Doubt != 0:
		v.doubt = o.Doubt
	default:
		v.Code = finding.Attached
	}
	t.add(v, nil)
}

func (t *trial) stripped() {
	if t.sent == nil {
		t.sent = sentValues(t.summary)
	}
	for value := range t.origin.Source().Communities() {
		if value.Scope() != dissect.StopsAtAS || t.sent.has(value) {
			continue
		}
		if _, all := t.origin.Holders(value); all == len(t.origin.Fits) {
			v := t.aboutReceived(finding.Stripped, value, t.index)
			v.doubt = t.origin.Doubt
			t.add(v, value.Bytes)
		}
	}
}

// accuse adds a verdict that holds for the likeliest arrivals. Short of proof it is only probable.
func (t *trial) accuse(v Verdict, holdsForAll bool, value []byte) {
	v.doubt = t.origin.Doubt
	if !holdsForAll {
		v.doubt |= route.Rivals
	}
	switch {
	case v.doubt == 0:
	case v.Code.Severity() < finding.Error:
		return
	default:
		v.Code, v.rule = finding.Probable, v.Code
	}
	t.add(v, value)
}

// add counts the route under a verdict, which is about the bytes that it points to unless value is given.
func (t *trial) add(v Verdict, value []byte) {
	key := cause{v.Code, v.rule, v.Offset, string(value)}
	if value != nil {
		key.offset = 0
	}
	at, known := t.concluded[key]
	if !known {
		at = len(t.verdicts)
		t.concluded[key] = at
		t.verdicts = append(t.verdicts, t.sourced(v))
	} else if source := t.origin.Source(); source != nil {
		t.verdicts[at].relate(source.N)
	}
	t.made = append(t.made, at)
}

// sourced tells a verdict where its route came from.
func (t *trial) sourced(v Verdict) Verdict {
	o := t.origin
	v.route = uint16(t.index)
	v.routeServer = o.Transparent && v.attribute == 0
	if source := o.Source(); source != nil {
		v.rewrite = source.Rewrite
	}
	for _, a := range o.Fits[:min(o.Best, mostRelated)] {
		v.Related = append(v.Related, a.N)
	}
	v.likeliest = uint8(len(v.Related))
	// One rival at least is named, so that a saved proof keeps the doubt.
	if len(o.Fits) > o.Best {
		v.likeliest = min(v.likeliest, mostRelated-1)
		v.Related = v.Related[:v.likeliest]
	}
	for _, a := range o.Fits[o.Best:min(len(o.Fits), o.Best+mostRelated-len(v.Related))] {
		v.Related = append(v.Related, a.N)
	}
	return v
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
