package leak

import (
	"bytes"
	"slices"

	"commscope/dissect"
	"commscope/internal/judge/session"
)

// PathKey stands for an AS path, leaving out its confederation segments and the
// leading copies of one AS.
type PathKey uint32

// KeyOfPath returns the key of path without the leading copies of own.
func KeyOfPath(path dissect.Path, own uint32) PathKey {
	key, leading := uint64(0), true
	for _, hop := range path {
		switch {
		case hop.Segment.Confederation() || leading && hop.AS == own && hop.Segment == dissect.ASSequence:
			continue
		case hop.Segment == dissect.ASSet: // routers may reorder a set
			key += mix(uint64(hop.AS))
		default:
			key = mix(key + uint64(hop.AS) + 1)
		}
		leading = false
	}
	return PathKey(key >> 32)
}

// SentPaths returns the keys under which the sender may have received the path
// that it sends: with its own AS taken off, and as it is. They differ only where
// the capture does not show whether the first AS is the sender's.
func SentPaths(c *session.Context, path dissect.Path) (stripped, whole PathKey) {
	// A member AS prepends its confederation's number.
	if c.Boundary == session.EBGP && len(path) > 0 && (c.Sender.ASFrom <= session.Inferred || c.Sender.Member && path[0].AS != c.Sender.AS && path[0].Segment == dissect.ASSequence) {
		return KeyOfPath(path, path[0].AS), KeyOfPath(path, 0)
	}
	stripped = KeyOfPath(path, c.Sender.AS)
	return stripped, stripped
}

// ReceivedPath returns the key under which the receiver holds a path.
func ReceivedPath(c *session.Context, path dissect.Path) PathKey {
	if c.Boundary == session.EBGP {
		// Its own AS in front is no prepend here, but its own route back from a route server.
		return KeyOfPath(path, 0)
	}
	return KeyOfPath(path, c.Receiver.AS)
}

// Looped reports whether an UPDATE brings the receiver its own route back from a
// reflector or another member AS. It ignores those (RFC 4456 section 8, RFC 5065 section 4).
func Looped(c *session.Context, s *dissect.Summary) bool {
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
