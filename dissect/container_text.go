package dissect

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"net/netip"
	"net/url"
	"slices"
	"strconv"
	"strings"
)

// A wide community's text form is
//
//	wide:ACTION:SOURCE:CONTEXT[:FLAGS][:rev12][:TLV[ATOM=ENTRY,...;...]]...
//
// as in wide:1:64496:64496:T:target[as=2424,8888;class=100]:param[int=4].
// It is encoded as in revision -06 of the draft, unless it has "rev12".

const laterRevisionWord = "rev12"

var wideWords = []string{targetsTLV: "target", excludesTLV: "exclude", parametersTLV: "param"}

// flagWords has the flags that are set, by where the container stops.
var flagWords = [...]string{0: ":TC", StopsAtMemberAS: ":T", StopsAtDomain: ":C", StopsAtMemberAS | StopsAtDomain: ""}

// wholeWide returns the tree of a container if it is a well-formed wide community.
func wholeWide(c Community) *Node {
	tree := c.Tree()
	if tree.Action() != 0 || len(tree.Roots) != 1 || tree.Roots[0].child(wideContext) == nil {
		return nil
	}
	return tree.Roots[0]
}

// appendContainer falls back to hex wherever the wide form would lose a bit.
func appendContainer(dst []byte, c Community) []byte {
	if root := wholeWide(c); root != nil {
		text := wideText(root)
		if back, err := parseWide(splitItems(text)[1:]); err == nil && bytes.Equal(back.Bytes, c.Bytes) {
			return append(dst, text...)
		}
	}
	return appendHex(append(dst, "container:"...), c.Bytes)
}

func wideText(root *Node) string {
	var out strings.Builder
	out.WriteString("wide:")
	action := root.child(wideValue).Value
	if action&registeredBit != 0 {
		out.WriteString("iana-")
	}
	fmt.Fprintf(&out, "%d:%d:%d", action&^registeredBit, root.child(wideSource).Value, root.child(wideContext).Value)
	revision := revisionOf(root.Bytes())
	out.WriteString(flagWords[revision.scope(root.Bytes()[2])])
	if revision == revision12 {
		out.WriteString(":" + laterRevisionWord)
	}
	for _, list := range root.Children {
		if list.Field != wideList.item || list.Value >= uint64(len(wideWords)) {
			continue
		}
		var atoms []string
		for _, atom := range list.Children {
			if atom.Field == atomList.item {
				atoms = append(atoms, atomTextForm(atom))
			}
		}
		fmt.Fprintf(&out, ":%s[%s]", wideWords[list.Value], strings.Join(atoms, ";"))
	}
	return out.String()
}

func atomTextForm(atom *Node) string {
	if !knownAtom(int(atom.Value)) {
		return fmt.Sprintf("atom%d=%x", atom.Value, atom.Bytes()[3:])
	}
	t := &atomTypes[atom.Value]
	var entries []string
	for _, entry := range atom.Children {
		switch {
		case entry.Field != t.entry:
		case atom.Value == atomText:
			entries = append(entries, url.QueryEscape(string(entry.Bytes())))
		default:
			entries = append(entries, slug(entry.brief()))
		}
	}
	return t.word + "=" + strings.Join(entries, ",")
}

func parseRawContainer(digits string) (Community, error) {
	value, err := hex.DecodeString(strings.TrimPrefix(strings.ToLower(digits), "0x"))
	c := Community{Kind: Container, Bytes: value}
	if err != nil || !c.Whole() {
		return Community{}, errors.New("the hex is not one whole container")
	}
	return c, nil
}

func parseWide(items []string) (Community, error) {
	if len(items) < 3 {
		return Community{}, errors.New("a wide community needs an action, a source AS and a context AS")
	}
	digits, registered := strings.CutPrefix(strings.ToLower(items[0]), "iana-")
	value := make([]byte, containerHeaderSize+wideFixedSize)
	fixed := layout{zeros(1), num(wideValue, 31), {field: wideSource, bits: 32, form: formAS4}, {field: wideContext, bits: 32, form: formAS4}}
	if _, err := fixed.parse(value[containerHeaderSize:], []string{digits, items[1], items[2]}); err != nil {
		return Community{}, err
	}
	value[1] = wideType
	if registered {
		value[containerHeaderSize] |= registeredBit >> 24
	}
	revision := revision06
	if slices.ContainsFunc(items[3:], func(item string) bool { return strings.EqualFold(item, laterRevisionWord) }) {
		revision = revision12
	}
	for _, item := range items[3:] {
		switch strings.ToLower(item) {
		case laterRevisionWord:
		case "t":
			value[2] |= revision.t
		case "c":
			value[2] |= revision.c
		case "tc", "ct":
			value[2] |= revision.t | revision.c
		default:
			list, err := parseWideTLV(item)
			if err != nil {
				return Community{}, err
			}
			value = append(value, list...)
		}
	}
	if len(value) > MaxMessage {
		return Community{}, errors.New("the wide community is too long for a message")
	}
	binary.BigEndian.PutUint16(value[4:], uint16(len(value)-revision.uncounted))
	return Community{Kind: Container, Bytes: value}, nil
}

func encodeTLV(kind int, value []byte) []byte {
	return append(binary.BigEndian.AppendUint16([]byte{byte(kind)}, uint16(len(value))), value...)
}

func parseWideTLV(item string) ([]byte, error) {
	word, rest, _ := strings.Cut(item, "[")
	atoms, closed := strings.CutSuffix(rest, "]")
	kind := slices.Index(wideWords, strings.ToLower(word))
	if kind < targetsTLV || !closed {
		return nil, fmt.Errorf("%q is none of T, C, TC, rev12, target[...], exclude[...] and param[...]", item)
	}
	var value []byte
	for atom := range strings.FieldsFuncSeq(atoms, func(r rune) bool { return r == ';' }) {
		encoded, ok := parseAtom(atom)
		if !ok {
			return nil, fmt.Errorf("%q is not an atom such as as=64496,64497, ipv4=192.0.2.0/24, int=4 or text=hello", atom)
		}
		value = append(value, encoded...)
	}
	return encodeTLV(kind, value), nil
}

func parseAtom(atom string) (encoded []byte, ok bool) {
	word, entries, _ := strings.Cut(atom, "=")
	word = strings.ToLower(word)
	if digits, found := strings.CutPrefix(word, "atom"); found {
		kind, kindErr := strconv.ParseUint(digits, 10, 8)
		value, err := hex.DecodeString(entries)
		return encodeTLV(int(kind), value), kindErr == nil && err == nil
	}
	kind := slices.IndexFunc(atomTypes[:], func(t atomType) bool { return t.word == word })
	if kind == atomText {
		text, err := url.QueryUnescape(entries)
		return encodeTLV(kind, []byte(text)), err == nil
	}
	if !knownAtom(kind) {
		return nil, false
	}
	var value []byte
	for entry := range strings.FieldsFuncSeq(entries, func(r rune) bool { return r == ',' }) {
		value, ok = appendAtomEntry(value, kind, strings.TrimSpace(entry))
		if !ok {
			return nil, false
		}
	}
	return encodeTLV(kind, value), len(value) > 0 || kind == atomIPv4 || kind == atomIPv6
}

func appendAtomEntry(dst []byte, kind int, entry string) (_ []byte, ok bool) {
	switch kind {
	case atomIPv4, atomIPv6:
		prefix, err := netip.ParsePrefix(entry)
		if err != nil || prefix.Addr().Is6() != (kind == atomIPv6) {
			return nil, false
		}
		return append(append(dst, byte(prefix.Bits())), prefix.Addr().AsSlice()[:(prefix.Bits()+7)/8]...), true
	case atomFloat:
		value, err := strconv.ParseFloat(entry, 32)
		return binary.BigEndian.AppendUint32(dst, math.Float32bits(float32(value))), err == nil
	}
	if as, isAS := ParseAS(entry); isAS && kind == atomAS {
		return binary.BigEndian.AppendUint32(dst, as), true
	}
	var value [4]byte
	ok = num(atomTypes[kind].entry, 32).parse(value[:], 0, entry)
	return append(dst, value[:]...), ok
}
