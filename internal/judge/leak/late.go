package leak

import (
	"fmt"

	"commscope/internal/base/finding"
	"commscope/internal/judge/route"
)

// Late judges an arrival that a BMP feed reports only after the route's departure. It
// is never proof, since a path that the router preferred may yet be reported.
func (j *Judge) Late(u *route.Update) (note finding.Worded, found bool) {
	const restrictions = route.NoExport | route.NoAdvertise | route.NoExportSubconfed
	s := u.Summary
	marks := route.MarksOf(u) & restrictions
	if marks == 0 || s.Action() >= finding.TreatAsWithdraw {
		return note, false
	}
	for sent := range j.routes.Departures(u) {
		for _, tag := range tags {
			if marks&watchedAt[sent.Context.Boundary]&tag.mark == 0 {
				continue
			}
			value, r := tag.value().String(), s.Routes[sent.Index]
			return finding.Worded{
				Code: finding.Probable, Severity: finding.Probable.Severity(), Offset: int(r.Offset), Length: int(r.Length),
				Text: fmt.Sprintf("%s received %s with %s, and had reported in message %d that it sent it to %s; that would be %s, but the feed gives the departure first, and another arrival may follow",
					sent.Context.Sender, s.RouteText(r), value, sent.N, sent.Context.Receiver, tag.code),
				Reference: tag.code.Reference(), Related: []int{sent.N}, Subject: value,
			}, true
		}
	}
	return note, false
}
