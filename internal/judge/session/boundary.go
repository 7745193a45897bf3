package session

import (
	"net/netip"
	"slices"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/feed"
)

// asTrans stands for a four-octet AS where only two octets fit (RFC 6793 section 9).
const asTrans = 23456

// describe derives a direction's context from all that is known of its session.
func (t *Table) describe(s *Session, side int, stream *feed.Stream) Context {
	from, to := &s.Sides[side], &s.Sides[1-side]
	c := Context{
		Stream: stream, Sender: t.speaker(stream.Src, &stream.Sender, from), Receiver: t.speaker(stream.Dst, &stream.Receiver, to),
		SenderOpen: from.open, ReceiverOpen: to.open, side: uint8(side), life: s.life,
	}
	c.Boundary, c.BoundaryFrom, c.Reason = t.boundary(s, c.Sender, c.Receiver)
	if stream.View == feed.LocRIB {
		c.Boundary, c.BoundaryFrom = Unknown, Missing
		c.Reason = "it is the router's own table"
	}
	if c.Boundary == EBGP {
		c.Sender.inferAS(from)
		c.Receiver.inferAS(to)
	}
	for _, speaker := range [...]*Speaker{&c.Sender, &c.Receiver} {
		insideConfed := speaker.ASFrom != Missing && c.Boundary != EBGP && s.sawConfedSegment
		if insideConfed || c.Boundary == Confed {
			t.members[speaker.AS] = true
		}
		speaker.Member = t.members[speaker.AS]
	}
	if stream.Format == feed.TCP {
		c.Options, c.FormatFrom = t.format(from, to)
	} else {
		c.Options, c.FormatFrom = t.feedFormat(stream.View, from, to)
	}
	known := c.BoundaryFrom > Inferred && stream.View.Sent()
	c.Options.External = known && c.Boundary == EBGP
	c.Options.Internal = known && c.Boundary == IBGP
	c.Options.Reencoded = stream.View != feed.Wire
	c.Options.NoExtendedMessage = stream.View == feed.Wire && to.open != nil && !to.open.ExtendedMessage
	return c
}

func (t *Table) speaker(addr netip.AddrPort, party *feed.Party, side *Side) Speaker {
	speaker := Speaker{Addr: addr, host: int32(party.Host)}
	if !party.ID.IsUnspecified() {
		speaker.ID = party.ID
	}
	if party.AS != 0 && party.AS != asTrans {
		speaker.AS, speaker.ASFrom = party.AS, Seen
	}
	if side.open != nil {
		speaker.ID, speaker.Role = side.open.ID, side.open.role
		speaker.AS, speaker.ASFrom = side.open.AS, Seen
	}
	if as, given := t.config.AS[addr.Addr()]; given {
		speaker.AS, speaker.ASFrom = as, Given
	}
	return speaker
}

func (s *Speaker) inferAS(side *Side) {
	if s.ASFrom == Missing && side.firstAS != 0 && !side.transparent {
		s.AS, s.ASFrom = side.firstAS, Inferred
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

// hearing is a router that has received paths which start with some AS.
type hearing struct {
	router Name
	as     uint32
}

// noteFirstAS learns from the AS at the front of a path that a side sends, and reports whether that was news.
// A route server gives itself away by sending several, or one that it hears from a client.
func (t *Table) noteFirstAS(s *Session, side *Side, as uint32) bool {
	c := side.Context
	if side.firstAS != 0 {
		// Only an AS that is inferred from it is at stake.
		side.transparent = side.transparent || as != side.firstAS
		return side.transparent && c.Sender.ASFrom == Inferred
	}
	side.firstAS = as
	for _, name := range c.Sender.Names() {
		if connection, found := t.heard[hearing{name, as}]; found && connection != s.Connection {
			side.transparent = true
		}
	}
	for _, name := range c.Receiver.Names() {
		if name != (Name{}) && c.Boundary != IBGP && c.Sender.Addr.Addr() != c.Receiver.Addr.Addr() {
			t.heard[hearing{name, as}] = s.Connection
		}
	}
	return true
}

// gatherEvidence reads the signs of a boundary from an UPDATE that announces
// routes, and reports whether any was new.
func (t *Table) gatherEvidence(s *Session, side *Side, summary *dissect.Summary) (changed bool) {
	c := side.Context
	// A router's own state has attributes that no peer sent.
	if !c.Stream.View.Sent() {
		return false
	}
	if summary.Misfit.ASWidth < dissect.Impossible && len(summary.Path) > 0 {
		if !s.sawConfedSegment && summary.Confederated {
			s.sawConfedSegment, changed = true, true
		}
		first := summary.Path[0]
		if first.AS != side.firstAS && first.Segment == dissect.ASSequence && t.noteFirstAS(s, side, first.AS) {
			changed = true
		}
	}
	if s.routeEvidence == IBGP || c.BoundaryFrom > Inferred {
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
