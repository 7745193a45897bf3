package route

import (
	"bytes"
	"encoding/binary"

	"commscope/dissect"
	"commscope/internal/feed"
	"commscope/internal/judge/session"
)

// Marks is a set of the things on a received route that limit where it may go.
type Marks uint8

// The marks.
const (
	NoExport Marks = 1 << iota
	NoAdvertise
	NoExportSubconfed
	// NonTransitive marks a route with values that a confederation must keep.
	NonTransitive
	Blackhole
	// OnlyToCustomer marks a route that had that attribute, or came from where RFC 9234 has it added.
	OnlyToCustomer
)

// BlackholeCommunity is from RFC 7999 section 5.
const BlackholeCommunity = 0xffff029a

// MarksOf returns the marks that an UPDATE gives its routes.
func MarksOf(u *Update) Marks { return carriedMarks(u.Summary) | sessionMarks(u.Context) }

func carriedMarks(s *dissect.Summary) Marks { return wellKnownMarks(s) | otherMarks(s) }

func wellKnownMarks(s *dissect.Summary) (marks Marks) {
	for _, list := range s.Lists {
		if list.Kind == dissect.Standard && list.Status == 0 {
			marks |= marksIn(list.Bytes(s.Message))
		}
	}
	return marks
}

func otherMarks(s *dissect.Summary) (marks Marks) {
	if s.Scopes&dissect.StopsAtAS != 0 {
		marks |= NonTransitive
	}
	if s.Has(dissect.AttrOTC) {
		marks |= OnlyToCustomer
	}
	return marks
}

func sessionMarks(c *session.Context) Marks {
	if fromAbove(c) {
		return OnlyToCustomer
	}
	return 0
}

// fromAbove reports whether the sender is the receiver's provider, peer or route server.
func fromAbove(c *session.Context) bool {
	if c.Boundary != session.EBGP || c.Stream.View == feed.OutPre {
		return false
	}
	role := c.Role()
	return role == session.Provider || role == session.Peer || role == session.RouteServer
}

// mayHaveWellKnown rules out most values at a glance, since those that mark a route start with 0xffff.
func mayHaveWellKnown(v values) bool { return bytes.IndexByte(v, 0xff) >= 0 }

func marksIn(standard []byte) (found Marks) {
	for ; len(standard) >= 4; standard = standard[4:] {
		switch binary.BigEndian.Uint32(standard) {
		case dissect.NoExport:
			found |= NoExport
		case dissect.NoAdvertise:
			found |= NoAdvertise
		case dissect.NoExportSubconfed:
			found |= NoExportSubconfed
		case BlackholeCommunity:
			found |= Blackhole
		}
	}
	return found
}
