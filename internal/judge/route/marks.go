package route

import (
	"bytes"
	"encoding/binary"

	"commscope/dissect"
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
)

func marksOf(u *Update) (marks Marks) {
	s := u.Summary
	for _, list := range s.Lists {
		if list.Kind == dissect.Standard && list.Status == 0 {
			marks |= marksIn(list.Bytes(s.Message))
		}
	}
	if s.Scopes&dissect.StopsAtAS != 0 {
		marks |= NonTransitive
	}
	return marks
}

func marksIn(standard []byte) (found Marks) {
	if bytes.IndexByte(standard, 0xff) < 0 {
		return 0
	}
	for ; len(standard) >= 4; standard = standard[4:] {
		switch binary.BigEndian.Uint32(standard) {
		case dissect.NoExport:
			found |= NoExport
		case dissect.NoAdvertise:
			found |= NoAdvertise
		case dissect.NoExportSubconfed:
			found |= NoExportSubconfed
		}
	}
	return found
}
