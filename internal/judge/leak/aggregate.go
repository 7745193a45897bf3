package leak

import (
	"net/netip"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/judge/session"
)

// A step is a session, route or value examined for an aggregate. Steps are
// earned, so that sending one aggregate again and again takes linear time.
const (
	mostSteps      = 16384 // for one UPDATE
	firstSteps     = 1 << 20
	stepsPerUpdate = 64 // received, or sent with an aggregate
)

// aggregate reports the first value that the sender's own aggregate lacks.
func (j *judge) aggregate() {
	s, sender := j.summary, j.context.Sender
	by := netip.AddrFrom4(s.Aggregator.ID)
	sameAS := sender.AS == s.Aggregator.AS || sender.ASFrom == session.Missing || sender.Member
	if s.Has(dissect.AttrAtomicAggregate) || !sameAS || by != sender.ID && by != sender.Addr.Addr() || s.Action() != finding.NoAction {
		return
	}
	j.stepsTaken -= stepsPerUpdate
	granted := min(firstSteps+stepsPerUpdate*int64(j.records.last)-j.stepsTaken, mostSteps)
	j.sent, j.steps = sentValues(s), granted
	j.examineAggregates()
	j.stepsTaken += granted - j.steps
}

func (j *judge) examineAggregates() {
	s := j.summary
	for index, r := range s.Routes {
		prefix, _ := s.Prefix(r)
		if r.Withdrawn || !isUnicast(r.Family) {
			continue
		}
		for in := range j.sourcesOf(j.context) {
			if j.steps--; j.steps < 0 {
				return
			}
			j.inboundSize -= in.size()
			specifics := in.moreSpecifics(prefix)
			j.inboundSize += in.size()
			for key := range specifics {
				if j.steps--; j.steps < 0 || j.lacksValueOf(in, key, index) {
					return
				}
			}
		}
	}
}

func (j *judge) lacksValueOf(in *inbound, key routeKey, index int) bool {
	for ref := range in.held(key) {
		specific := j.records.get(ref)
		for value := range specific.communities() {
			mustStop := value.Scope() == dissect.StopsAtAS && j.context.Boundary == session.EBGP
			if j.steps--; j.steps < 0 {
				return false
			} else if value.Kind == dissect.Container || mustStop || j.sent.of(value) > 0 || !j.everyPathHas(key, value) {
				continue
			}
			v := j.aboutReceived(finding.AggregateIncomplete, value, index)
			v.route, v.routes, v.Related = uint16(index), 1, []int{specific.n}
			j.verdicts = append(j.verdicts, v)
			return true
		}
	}
	return false
}

// everyPathHas matters because only the path that the router chose goes into its aggregate.
func (j *judge) everyPathHas(key routeKey, value dissect.Community) bool {
	for in := range j.sourcesOf(j.context) {
		j.steps--
		for ref := range in.held(key) {
			if j.steps--; !j.records.get(ref).has(value) {
				return false
			}
		}
	}
	return true
}
