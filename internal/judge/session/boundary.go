package session

import (
	"net/netip"
	"slices"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/feed"
)

// describe derives a direction's context from all that is known of its session.
func (t *Table) describe(s *Session, side int, stream *feed.Stream) Context {
	from, to := &s.Sides[side], &s.Sides[1-side]
	c := Context{
		Stream: stream, Sender: t.speaker(stream.Src, from), Receiver: t.speaker(stream.Dst, to),
		SenderOpen: from.open, ReceiverOpen: to.open, endedAfter: s.endedAfter, behind: &s.behind[side],
	}
	c.Boundary, c.BoundaryFrom, c.Reason = t.boundary(s, c.Sender, c.Receiver)
	if c.Boundary == EBGP {
		c.Sender.inferAS(from.firstAS)
		c.Receiver.inferAS(to.firstAS)
	}
	for _, speaker := range []*Speaker{&c.Sender, &c.Receiver} {
		if speaker.ASFrom != Missing && c.Boundary != EBGP && s.sawConfedSegment || c.Boundary == Confed {
			t.members[speaker.AS] = true
		}
		speaker.Member = t.members[speaker.AS]
	}
	c.Options, c.FormatFrom = t.format(from, to)
	c.Options.External = c.Boundary == EBGP && c.BoundaryFrom != Inferred
	return c
}

func (t *Table) speaker(addr netip.AddrPort, side *Side) Speaker {
	speaker := Speaker{Addr: addr}
	if side.open != nil {
		speaker.ID = side.open.ID
		speaker.AS, speaker.ASFrom = side.open.AS, Seen
	}
	if as, given := t.config.AS[addr.Addr()]; given {
		speaker.AS, speaker.ASFrom = as, Given
	}
	return speaker
}

func (s *Speaker) inferAS(firstInPath uint32) {
	if s.ASFrom == Missing && firstInPath != 0 {
		s.AS, s.ASFrom = firstInPath, Inferred
	}
}

func (t *Table) boundary(s *Session, a, b Speaker) (Boundary, Evidence, string) {
	if a.ASFrom == Missing || b.ASFrom == Missing {
		switch s.routeEvidence {
		case IBGP:
			return IBGP, Inferred, "an OPEN is missing, and routes carry LOCAL_PREF; a confederation would look the same"
		case EBGP:
			return EBGP, Inferred, "an OPEN is missing, and routes carry no LOCAL_PREF"
		default:
			return Unknown, Missing, "an OPEN is missing, and no route has been seen"
		}
	}
	evidence := max(a.ASFrom, b.ASFrom)
	switch listedA, listedB := slices.Contains(t.config.Confed, a.AS), slices.Contains(t.config.Confed, b.AS); {
	case a.AS == b.AS:
		return IBGP, evidence, "both ends are in one AS"
	case listedA && listedB:
		return Confed, Given, "--confed lists both ASes"
	case listedA || listedB:
		return EBGP, Given, "--confed lists only one of the ASes"
	case s.sawConfedSegment:
		return Confed, evidence, "the ASes differ, and an AS_PATH has a confederation segment"
	}
	return EBGP, evidence, "the ASes differ"
}

// gatherEvidence reads the signs of a boundary from an UPDATE that announces
// routes, and reports whether any was new.
func (t *Table) gatherEvidence(s *Session, side *Side, summary *dissect.Summary) (changed bool) {
	if summary.Misfit.ASWidth < dissect.Impossible && len(summary.Path) > 0 {
		if !s.sawConfedSegment && summary.Confederated {
			s.sawConfedSegment, changed = true, true
		}
		if side.firstAS == 0 && summary.Path[0].Segment == dissect.ASSequence {
			side.firstAS, changed = summary.Path[0].AS, true
		}
	}
	if s.routeEvidence == IBGP || side.Context.BoundaryFrom > Inferred {
		return changed
	}
	if summary.Has(dissect.AttrLocalPref) {
		s.routeEvidence = IBGP
		return true
	}
	// Damage may hide a LOCAL_PREF, so only a complete list of attributes shows its absence.
	if s.routeEvidence == Unknown && !slices.ContainsFunc(summary.Findings, hidesAttributes) {
		s.routeEvidence = EBGP
		return true
	}
	return changed
}

func hidesAttributes(f dissect.Finding) bool {
	return f.Code == finding.AttributeOverrun || f.Code == finding.UpdateLength
}
