package route

import (
	"encoding/binary"

	"commscope/dissect"
)

// OTC returns the AS in an UPDATE's Only to Customer attribute (RFC 9234 section 5), if it has a sound one.
func OTC(s *dissect.Summary) (as uint32, found bool) {
	at, found := OTCAttribute(s)
	if !found {
		return 0, false
	}
	return binary.BigEndian.Uint32(s.Message[int(at.Offset)+int(at.Length)-4:]), true
}

// OTCAttribute returns where that attribute is.
func OTCAttribute(s *dissect.Summary) (dissect.Attribute, bool) {
	if !s.Has(dissect.AttrOTC) {
		return dissect.Attribute{}, false
	}
	for _, a := range s.Attributes {
		if a.Code == dissect.AttrOTC {
			return a, len(valueOf(s, a)) == 4
		}
	}
	return dissect.Attribute{}, false
}
