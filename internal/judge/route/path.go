package route

import (
	"bytes"
	"encoding/binary"
	"slices"

	"commscope/dissect"
	"commscope/internal/feed"
	"commscope/internal/judge/session"
)

// sequence is an AS path without its confederation segments. The members of a
// set are sorted, since routers may reorder them.
type sequence []uint32

// appendSequence leaves out the leading copies of own.
func appendSequence(dst sequence, path dissect.Path, own uint32) sequence {
	start, setAt := len(dst), -1
	for _, hop := range path {
		switch {
		case hop.Segment == dissect.ASSequence && setAt < 0 && hop.AS != own:
		case hop.Segment.Confederation():
			continue
		case hop.Segment == dissect.ASSet:
			if setAt < 0 {
				setAt = len(dst)
			}
		case len(dst) == start && hop.AS == own:
			continue
		case setAt >= 0:
			slices.Sort(dst[setAt:])
			setAt = -1
		}
		dst = append(dst, hop.AS)
	}
	if setAt >= 0 {
		slices.Sort(dst[setAt:])
	}
	return dst
}

// wireSequence returns the ASes in a message's AS_PATH, if that is one sequence of four-octet ones.
func wireSequence(s *dissect.Summary) (ases []byte, found bool) {
	const segmentHeader, as4Path = 2, 17
	count := len(s.Path)
	rebuilt := len(s.Findings) > 0 || s.Has(as4Path)
	if count == 0 || rebuilt || s.Path[0].AS == 0 { // a sequence leaves out a leading AS 0
		return nil, false
	}
	for _, a := range s.Attributes {
		if a.Code != dissect.AttrASPath {
			continue
		}
		value := valueOf(s, a)
		if len(value) != segmentHeader+asSize*count {
			return nil, false
		}
		whole := dissect.SegmentType(value[0]) == dissect.ASSequence && int(value[1]) == count
		return value[segmentHeader:], whole
	}
	return nil, false
}

// pathKey is a hash of a sequence.
type pathKey uint32

func (s sequence) key() pathKey {
	key := uint64(0)
	for _, as := range s {
		key = mix(key + uint64(as) + 1)
	}
	return pathKey(key >> 32)
}

// storedPath is a sequence as a record has it.
type storedPath struct {
	first   uint32
	present bool
	rest    []byte
}

func (p storedPath) appendTo(dst sequence) sequence {
	if !p.present {
		return dst
	}
	dst = append(dst, p.first)
	for rest := p.rest; len(rest) > 0; rest = rest[asSize:] {
		dst = append(dst, binary.BigEndian.Uint32(rest))
	}
	return dst
}

// mayBeOwn reports whether the first AS of a sent path may be the sender's
// though its session does not say so. A member AS prepends its confederation's number.
func mayBeOwn(c *session.Context, path dissect.Path) bool {
	if c.Boundary != session.EBGP || len(path) == 0 {
		return false
	}
	if c.Sender.ASFrom <= session.Inferred {
		return true
	}
	return c.Sender.Member && path[0].AS != c.Sender.AS && path[0].Segment == dissect.ASSequence
}

// unheldAS returns the AS whose leading copies are no part of a path as the router holds it that has a stream's routes.
func unheldAS(c *session.Context) uint32 {
	if c.Boundary == session.EBGP && c.Stream.View == feed.Wire {
		// Its own AS in front is no prepend here, but its own route back from a route server.
		return 0
	}
	return c.Holder().AS
}

// sentPath returns a path as it was sent. FRR puts its own AS in front of those that it reports as received.
func sentPath(c *session.Context, path dissect.Path) dissect.Path {
	if c.Stream.View == feed.InPre && c.Boundary == session.EBGP && len(path) > 1 && path[0].AS == c.Receiver.AS {
		return path[1:]
	}
	return path
}

// looped reports whether an UPDATE brings the receiver its own route back from a
// reflector or another member AS. It ignores those (RFC 4456 section 8, RFC 5065 section 4).
func looped(c *session.Context, s *dissect.Summary) bool {
	if s.Confederated && c.Boundary == session.Confed {
		return slices.ContainsFunc(s.Path, func(hop dissect.Hop) bool { return hop.Segment.Confederation() && hop.AS == c.Receiver.AS })
	}
	if !s.Has(dissect.AttrOriginatorID) || c.Boundary != session.IBGP || !c.Receiver.ID.Is4() {
		return false
	}
	id := c.Receiver.ID.As4()
	for _, a := range s.Attributes {
		if a.Code == dissect.AttrOriginatorID {
			return bytes.HasSuffix(s.Message[a.Offset:][:a.Length], id[:])
		}
	}
	return false
}
