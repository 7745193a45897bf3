package session

import (
	"bytes"
	"slices"
	"strings"

	"commscope/dissect"
	"commscope/internal/base/finding"
)

const (
	// mostFaulty is how many malformed messages a side remembers: its first few and its latest.
	mostFaulty = 8
	// recentBytes is how far back, at least, a quoted attribute is looked for in well-formed UPDATEs.
	recentBytes = 1 << 18
)

type pastUpdate struct {
	n      int
	action finding.Action
	data   []byte
}

// rememberFault returns by how many bytes the side has grown.
func (s *Side) rememberFault(m *Message) (grown int) {
	action := m.Summary.Action()
	if action == finding.NoAction {
		return 0
	}
	var spare []byte
	if last := len(s.faulty) - 1; last == mostFaulty-1 {
		if s.faulty[last].action == finding.SessionReset {
			return 0
		}
		spare = s.faulty[last].data[:0]
		s.faulty = s.faulty[:last]
	}
	data := append(spare, m.Summary.Message...)
	s.faulty = append(s.faulty, pastUpdate{m.N, action, data})
	return cap(data) - cap(spare)
}

// forgetFaults drops the messages before number n, and returns the size of the rest.
func (s *Side) forgetFaults(n int) (size int) {
	s.faulty = slices.DeleteFunc(s.faulty, func(past pastUpdate) bool { return past.n < n })
	for _, past := range s.faulty {
		size += cap(past.data)
	}
	return size
}

// recentUpdates keeps copies of the latest UPDATEs of all sessions in two halves, the older first.
type recentUpdates [2]struct {
	data    []byte
	updates []recentUpdate
}

// recentUpdate starts where the one before it ends.
type recentUpdate struct{ stream, n, end int }

func (r *recentUpdates) add(m *Message) {
	if len(r[1].data) >= recentBytes {
		r[0], r[1] = r[1], r[0]
		r[1].data, r[1].updates = r[1].data[:0], r[1].updates[:0]
	}
	half := &r[1]
	half.data = append(half.data, m.Summary.Message...)
	half.updates = append(half.updates, recentUpdate{m.Stream.ID, m.N, len(half.data)})
}

// causeOf returns the message of peer that a NOTIFICATION rejects, or zero, and whether that is more than likely.
func (t *Table) causeOf(n *dissect.Notification, peer *Side) (cause int, sure bool) {
	const routeRefreshError = 7 // RFC 7313 section 5
	switch {
	case n.Code == openError && peer.open != nil:
		return peer.open.N, true
	case !n.AboutUpdate() && n.Code != headerError && n.Code != routeRefreshError:
		return 0, false
	}
	quotes := func(message []byte) bool { return len(n.Data) >= 3 && bytes.Contains(message, n.Data) }
	for _, past := range peer.faulty {
		if quotes(past.data) {
			return past.n, true
		}
	}
	quotesOther := n.AboutUpdate() && quotesWhole(n.Data)
	if quotesOther {
		for _, half := range t.recent {
			start := 0
			for _, past := range half.updates {
				if past.stream == peer.Context.Stream.ID && quotes(half.data[start:past.end]) {
					return past.n, true
				}
				start = past.end
			}
		}
	}
	var likeliest pastUpdate
	for _, past := range peer.faulty {
		// A receiver stops at the first fault that calls for a reset.
		outranked := likeliest.action == finding.SessionReset || past.action < likeliest.action
		misquoted := quotesOther && past.action != finding.SessionReset
		if !outranked && !misquoted && fitsReason(n, past.data, peer.Context.Options) {
			likeliest = past
		}
	}
	return likeliest.n, likeliest.action == finding.SessionReset || likeliest.n == peer.lastUpdate
}

// fitsReason reports whether a message has a fault of the kind that a NOTIFICATION names.
func fitsReason(n *dissect.Notification, message []byte, options dissect.Options) bool {
	tree := dissect.Dissect(message, options)
	return slices.ContainsFunc(tree.Findings, func(f dissect.Finding) bool {
		switch {
		case f.Action == finding.NoAction:
			return false
		case n.Code == headerError:
			return f.Code == finding.Header || f.Code == finding.UpdateLength
		case !n.AboutUpdate():
			return tree.Type == dissect.TypeRouteRefresh
		}
		// After a wrong length a receiver may stumble over anything.
		return hidesAttributes(f) || fitsSubcode(n.Subcode, f)
	})
}

// fitsSubcode follows RFC 4271 section 6.3. Routers give its first subcode for faults of every kind.
func fitsSubcode(subcode uint8, f dissect.Finding) bool {
	const invalidNetwork = 10
	names := func(attributes ...string) bool {
		return slices.ContainsFunc(attributes, func(name string) bool { return strings.Contains(f.Text(), name) })
	}
	switch subcode {
	case attributeFlagsError:
		return f.Code == finding.AttributeFlags
	case attributeLengthError, optionalAttributeError:
		return f.Code != finding.Header
	case missingWellKnown:
		return f.Code == finding.Attribute
	case invalidOrigin:
		return names("ORIGIN")
	case invalidNextHop:
		return names("NEXT_HOP", "next hop")
	case invalidNetwork:
		return f.Code == finding.NLRI
	case malformedASPath:
		return names("_PATH")
	}
	return true
}

// quotesWhole reports whether data is a whole attribute or message; a fragment would match by chance.
func quotesWhole(data []byte) bool {
	tree := dissect.Attributes(data, dissect.Options{})
	return len(data) >= 19 || len(tree.Roots) == 1 && !slices.ContainsFunc(tree.Findings, hidesAttributes)
}
