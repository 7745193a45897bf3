package policy

import (
	"bytes"

	"commscope/dissect"
)

// level says how wide a node is.
type level uint8

const (
	oneValue level = iota // 174:21000
	oneOwner              // 174:*
	oneKind               // *:*
)

// unknownTypes is the pattern of the values that have no text form but hex.
const unknownTypes = "0x*"

// appendPattern appends the pattern of a level that fits a value with that text form,
// as filters write it. It appends nothing where the value has no owner.
func appendPattern(dst []byte, kind dissect.CommunityKind, text []byte, l level) []byte {
	first, rest, divided := bytes.Cut(text, []byte(":"))
	switch {
	case kind == dissect.Standard && l == oneKind:
		return append(dst, "*:*"...)
	case kind == dissect.Large && l == oneKind:
		return append(dst, "*:*:*"...)
	case !divided && l == oneKind:
		if bytes.HasPrefix(text, []byte("0x")) {
			return append(dst, unknownTypes...)
		}
		return dst
	case !divided:
		return dst
	case kind == dissect.Large:
		return append(append(dst, first...), ":*:*"...)
	case kind == dissect.Standard || l == oneKind:
		return append(append(dst, first...), ":*"...)
	}
	// As in rt:64496:100 or rt:[2001:db8::1]:100, but not in color:100 or a MAC address.
	last := bytes.LastIndexByte(rest, ':')
	if last < 0 || kind == dissect.Container || !isOwner(rest[:last]) {
		return dst
	}
	return append(append(dst, text[:len(first)+1+last]...), ":*"...)
}

func isOwner(item []byte) bool {
	if bytes.HasPrefix(item, []byte("[")) {
		return bytes.HasSuffix(item, []byte("]"))
	}
	return len(item) > 0 && len(bytes.Trim(item, "0123456789.L")) == 0
}
