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
	firstSteps        = 1 << 22
	stepsPerRoute     = 32 // received
	stepsPerAggregate = 64
)

// aggregate reports the first value that the sender's own aggregate lacks.
func (j *Judge) aggregate() {
	s := j.summary
	if s.Has(dissect.AttrAtomicAggregate) || !j.ownAggregate() || s.Action() != finding.NoAction {
		return
	}
	j.stepsTaken -= stepsPerAggregate
	granted := firstSteps + stepsPerRoute*j.routes.Received() - j.stepsTaken
	budget := route.Budget(granted)
	j.sent = sentValues(s)
	j.examineAggregates(&budget)
	j.stepsTaken += granted - int64(budget)
	if budget < 0 {
		j.noteLimit(manySpecifics)
	}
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
		if r.Withdrawn || !route.IsUnicast(r.Family) {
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
			v.Related, v.likeliest = []int{specific.N}, 1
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
