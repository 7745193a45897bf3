package session

import (
	"bytes"
	"slices"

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

// causeOf returns the message of peer that a NOTIFICATION rejects, or zero.
func (t *Table) causeOf(n *dissect.Notification, peer *Side) int {
	switch {
	case n.Code == openError && peer.open != nil:
		return peer.open.N
	case !n.AboutUpdate() && n.Code != headerError:
		return 0
	}
	quotes := func(message []byte) bool { return len(n.Data) >= 3 && bytes.Contains(message, n.Data) }
	for _, past := range peer.faulty {
		if quotes(past.data) {
			return past.n
		}
	}
	quotesOther := n.AboutUpdate() && quotesWhole(n.Data)
	if quotesOther {
		for _, half := range t.recent {
			start := 0
			for _, past := range half.updates {
				if past.stream == peer.Context.Stream.ID && quotes(half.data[start:past.end]) {
					return past.n
				}
				start = past.end
			}
		}
	}
	for _, past := range peer.faulty {
		if past.action == finding.SessionReset {
			return past.n
		}
	}
	if len(peer.faulty) > 0 && n.AboutUpdate() && !quotesOther {
		return peer.faulty[len(peer.faulty)-1].n
	}
	return 0
}

// quotesWhole reports whether data is a whole attribute or message; a fragment would match by chance.
func quotesWhole(data []byte) bool {
	tree := dissect.Attributes(data, dissect.Options{})
	return len(data) >= 19 || len(tree.Roots) == 1 && !slices.ContainsFunc(tree.Findings, hidesAttributes)
}
