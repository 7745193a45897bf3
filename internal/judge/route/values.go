package route

import (
	"bytes"
	"encoding/binary"
	"iter"
	"math"

	"commscope/dissect"
)

// values is what a route carries from router to router besides its path: its lists
// of communities, then its other transitive attributes. Each is framed as an optional
// transitive attribute, so that most messages already have their values in this form.
type values []byte

const (
	// otherAttribute is the kind of an attribute that is no list; its bytes start with its type code.
	otherAttribute dissect.CommunityKind = 0xff
	// otherCode frames such an attribute. No real one has it.
	otherCode = 0

	optionalTransitive, longLength = 0xc0, 0x10
	shortHeader, longHeader        = 3, 4
)

var (
	listCodes   = [...]byte{dissect.Standard: 8, dissect.Extended: 16, dissect.IPv6Specific: 25, dissect.Large: 32, dissect.Container: 34}
	kindsByCode = [...]dissect.CommunityKind{
		otherCode: otherAttribute, 8: dissect.Standard, 16: dissect.Extended, 25: dissect.IPv6Specific, 32: dissect.Large, 34: dissect.Container,
	}
)

// wireValues returns the part of a message that appendValues would make but for a Partial flag, if it has one.
func wireValues(s *dissect.Summary) (all values, found bool) {
	if len(s.Findings) > 0 {
		return nil, false
	}
	for _, a := range s.Attributes {
		if a.Code != dissect.AttrASPath && travelling(s, a) != nil {
			return nil, false
		}
	}
	if len(s.Lists) == 0 {
		return nil, true
	}
	size, status := 0, dissect.ListStatus(0)
	for _, list := range s.Lists {
		size += shortHeader + int(list.Length)
		status |= list.Status
		if list.Kind == dissect.Container { // its header is no attribute's
			return nil, false
		}
	}
	// The lists are in wire order, so if nothing but short headers fits between them, that is what they have.
	last := s.Lists[len(s.Lists)-1]
	all = s.Message[int(s.Lists[0].Offset)-shortHeader : int(last.Offset)+int(last.Length)]
	return all, status == 0 && len(all) == size && all[0] == optionalTransitive
}

// appendValues appends no more bytes than a message can have, though a long
// series of containers could outgrow that by their headers alone.
func appendValues(dst []byte, s *dissect.Summary) []byte {
	most := len(dst) + min(len(s.Message), dissect.MaxMessage-longHeader)
	for _, list := range s.Lists {
		if size := int(list.Length); list.Status == 0 && len(dst)+longHeader+size <= most {
			dst = appendHeader(dst, listCodes[list.Kind], size)
			dst = append(dst, list.Bytes(s.Message)...)
		}
	}
	for _, a := range s.Attributes {
		value := travelling(s, a)
		if size := 1 + len(value); value != nil && len(dst)+longHeader+size <= most {
			dst = appendHeader(dst, otherCode, size)
			dst = append(dst, byte(a.Code))
			dst = append(dst, value...)
		}
	}
	return dst
}

func appendHeader(dst []byte, code byte, size int) []byte {
	if size > math.MaxUint8 {
		return append(dst, optionalTransitive|longLength, code, byte(size>>8), byte(size))
	}
	return append(dst, optionalTransitive, code, byte(size))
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
	whole, header := s.Message[a.Offset:][:a.Length], shortHeader
	if whole[0]&longLength != 0 {
		header = longHeader
	}
	return whole[min(header, len(whole)):]
}

// first locates the first list, or other attribute.
func (v values) first() dissect.CommunityList {
	kind := kindsByCode[v[1]]
	if v[0]&longLength != 0 {
		return dissect.CommunityList{Kind: kind, Offset: longHeader, Length: binary.BigEndian.Uint16(v[2:])}
	}
	return dissect.CommunityList{Kind: kind, Offset: shortHeader, Length: uint16(v[2])}
}

// lists yields every list and every other attribute, each with the bytes that it lies in.
func (v values) lists() iter.Seq2[dissect.CommunityList, []byte] {
	return func(yield func(dissect.CommunityList, []byte) bool) {
		for rest := v; len(rest) > 0; {
			list := rest.first()
			if !yield(list, rest) {
				return
			}
			rest = rest[int(list.Offset)+int(list.Length):]
		}
	}
}

// all yields every community, and every other attribute as a value of that kind.
func (v values) all() iter.Seq[dissect.Community] {
	return func(yield func(dissect.Community) bool) {
		for list, data := range v.lists() {
			if list.Kind == otherAttribute {
				if !yield(dissect.Community{Kind: otherAttribute, Bytes: list.Bytes(data)}) {
					return
				}
				continue
			}
			for value := range list.Values(data) {
				if !yield(value) {
					return
				}
			}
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
