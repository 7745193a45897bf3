package route

import "commscope/dissect"

// refresh is an enhanced route refresh of one family (RFC 7313 section 4).
type refresh struct {
	family dissect.FamilySet
	// began is the message that opened the latest, and purged the one that opened the latest to have ended.
	began, purged int
}

// noteRefresh takes a ROUTE-REFRESH. What was not sent again between its beginning and its end is gone.
func (t *Table) noteRefresh(u *Update) {
	const beginning, end = 1, 2
	marker := u.Summary.Refresh
	if marker.Subtype != beginning && marker.Subtype != end || u.Context.EndedBefore(u.N) {
		return
	}
	in := t.inboundOf(u.Context, u.N)
	r := in.refreshOf(marker.Family.Set())
	if marker.Subtype == beginning {
		r.began = u.N
	} else {
		r.purged = r.began
	}
}

func (in *inbound) refreshOf(family dissect.FamilySet) *refresh {
	for i := range in.refreshes {
		if in.refreshes[i].family == family {
			return &in.refreshes[i]
		}
	}
	in.refreshes = append(in.refreshes, refresh{family: family})
	return &in.refreshes[len(in.refreshes)-1]
}

// purged reports whether a refresh has taken away a route of these families that came in message n.
func (in *inbound) purged(n int, families dissect.FamilySet) bool {
	for _, r := range in.refreshes {
		if r.family&families != 0 && n < r.purged {
			return true
		}
	}
	return false
}
