package leak

import (
	"net/netip"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/judge/route"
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
func (j *Judge) aggregate() {
	s := j.summary
	if s.Has(dissect.AttrAtomicAggregate) || !j.ownAggregate() || s.Action() != finding.NoAction {
		return
	}
	j.stepsTaken -= stepsPerUpdate
	granted := min(firstSteps+stepsPerUpdate*j.routes.Received()-j.stepsTaken, mostSteps)
	budget := route.Budget(granted)
	j.sent = sentValues(s)
	j.examineAggregates(&budget)
	j.stepsTaken += granted - int64(budget)
}

func (j *Judge) ownAggregate() bool {
	aggregator, sender := j.summary.Aggregator, j.context.Sender
	by := netip.AddrFrom4(aggregator.ID)
	sameAS := sender.AS == aggregator.AS || sender.ASFrom == session.Missing || sender.Member
	return sameAS && (by == sender.ID || by == sender.Addr.Addr())
}

func (j *Judge) examineAggregates(budget *route.Budget) {
	s := j.summary
	for index, r := range s.Routes {
		if r.Withdrawn || r.Family != dissect.IPv4Unicast && r.Family != dissect.IPv6Unicast {
			continue
		}
		prefix, _ := s.Prefix(r)
		for key, specific := range j.routes.MoreSpecifics(j.update, prefix, budget) {
			value, lacks := j.lackedValue(key, &specific, budget)
			if !lacks {
				continue
			}
			v := j.aboutReceived(finding.AggregateIncomplete, value, index)
			v.route, v.routes = uint16(index), 1
			v.Related = []int{specific.N}
			j.verdicts = append(j.verdicts, v)
			return
		}
	}
}

// lackedValue returns a value of a more specific route that the aggregate should have too.
func (j *Judge) lackedValue(key route.Key, specific *route.Arrival, budget *route.Budget) (dissect.Community, bool) {
	for value := range specific.Communities() {
		if value.Kind == dissect.Standard {
			continue
		}
		if !budget.Spend() {
			break
		}
		mustStop := value.Scope() == dissect.StopsAtAS && j.context.Boundary == session.EBGP
		if value.Kind == dissect.Container || mustStop || j.sent.has(value) {
			continue
		}
		// Only the path that the router chose goes into its aggregate.
		if j.routes.EveryPathHas(j.update, key, value, budget) {
			return value, true
		}
	}
	return dissect.Community{}, false
}
