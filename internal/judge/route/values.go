package route

import (
	"bytes"
	"encoding/binary"
	"iter"

	"commscope/dissect"
)

// values is what a route carries from router to router besides its path: its
// lists of communities and its other transitive attributes, each behind a header.
type values []byte

const (
	// valueHeader is a kind and a length of two bytes.
	valueHeader = 3
	// otherAttribute is the kind of an attribute that is no list; its bytes start with its type code.
	otherAttribute dissect.CommunityKind = 0xff
)

// appendValues appends no more bytes than a message can have, though a long
// series of containers could outgrow that by their headers alone.
func appendValues(dst []byte, s *dissect.Summary) []byte {
	most := len(dst) + min(len(s.Message), dissect.MaxMessage-valueHeader)
	for _, list := range s.Lists {
		if list.Status == 0 && len(dst)+valueHeader+int(list.Length) <= most {
			dst = append(dst, byte(list.Kind), byte(list.Length>>8), byte(list.Length))
			dst = append(dst, list.Bytes(s.Message)...)
		}
	}
	for _, a := range s.Attributes {
		value := travelling(s, a)
		if size := 1 + len(value); value != nil && len(dst)+valueHeader+size <= most {
			dst = append(dst, byte(otherAttribute), byte(size>>8), byte(size), byte(a.Code))
			dst = append(dst, value...)
		}
	}
	return dst
}

// travelling returns the bytes of an attribute that stay the same from router to router, or nil if they say nothing.
func travelling(s *dissect.Summary, a dissect.Attribute) []byte {
	const as4Aggregator, igp = 18, 0
	switch a.Code {
	case dissect.AttrASPath, dissect.AttrLocalPref, dissect.AttrOriginatorID, dissect.AttrClusterList, as4Aggregator:
		return nil
	case dissect.AttrAggregator: // its AS changes width
		return s.Aggregator.ID[:]
	case dissect.AttrOrigin:
		if s.Message[int(a.Offset)+int(a.Length)-1] == igp {
			return nil
		}
	}
	return valueOf(s, a)
}

// valueOf returns an attribute without its header.
func valueOf(s *dissect.Summary, a dissect.Attribute) []byte {
	const longLength = 0x10
	whole, header := s.Message[a.Offset:][:a.Length], 3
	if whole[0]&longLength != 0 {
		header++
	}
	return whole[min(header, len(whole)):]
}

// all yields every community, and every other attribute as a value of that kind.
func (v values) all() iter.Seq[dissect.Community] {
	return func(yield func(dissect.Community) bool) {
		for rest := v; len(rest) > 0; {
			list := dissect.CommunityList{Kind: dissect.CommunityKind(rest[0]), Offset: valueHeader, Length: binary.BigEndian.Uint16(rest[1:])}
			if list.Kind == otherAttribute {
				if !yield(dissect.Community{Kind: otherAttribute, Bytes: list.Bytes(rest)}) {
					return
				}
			} else {
				for value := range list.Values(rest) {
					if !yield(value) {
						return
					}
				}
			}
			rest = rest[valueHeader+int(list.Length):]
		}
	}
}

func (v values) has(value dissect.Community) bool {
	if !bytes.Contains(v, value.Bytes) {
		return false
	}
	for held := range v.all() {
		if held.Equal(value) {
			return true
		}
	}
	return false
}
