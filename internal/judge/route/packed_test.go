package route

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"testing"

	"commscope/dissect"
	"commscope/internal/teach/wire"
)

func unhex(t *testing.T, digits string) []byte {
	t.Helper()
	data, err := hex.DecodeString(strings.ReplaceAll(digits, " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func scanned(message []byte, options dissect.Options) *dissect.Summary {
	s := new(dissect.Summary)
	dissect.NewScanner().Scan(s, message, options)
	return s
}

func listed(v values) (all []string) {
	for value := range v.all() {
		all = append(all, fmt.Sprintf("%d:%x", value.Kind, value.Bytes))
	}
	return all
}

const (
	mandatory   = "400101 00  40020a 0202 0000fbf0 0000fbf1  400304 c0000201"
	communities = "c00808 fbf00001 ffffff01  c01008 0002fbf000000064  c0200c 0000fbf0 00000001 00000002"
	prefixes    = "18 cb0071  19 c6336480"
)

func TestAnOrdinaryUpdateIsPackedWithoutACopy(t *testing.T) {
	var packer Packer
	var p Packed
	packer.Pack(&p, scanned(wire.RawUpdate(nil, unhex(t, mandatory+communities), unhex(t, prefixes)), dissect.Options{}))
	if !bytes.Equal(p.path, unhex(t, "0000fbf0 0000fbf1")) || !bytes.Equal(p.values, unhex(t, communities)) {
		t.Errorf("path %x, values %x", p.path, p.values)
	}
	if len(packer.room) != 0 || p.marks != NoExport {
		t.Errorf("%d bytes copied, marks %b", len(packer.room), p.marks)
	}
	var routes []string
	for _, key := range p.keys {
		prefix, _ := key.Prefix()
		routes = append(routes, prefix.String())
	}
	if want := []string{"203.0.113.0/24", "198.51.100.128/25"}; !slices.Equal(routes, want) {
		t.Errorf("routes %v, want %v", routes, want)
	}
}

// Routers differ in the width of a length, and that must not keep a route from sharing its arrival's bytes.
func TestValuesDoNotDependOnTheirFraming(t *testing.T) {
	const framedOtherwise = "d0080008 fbf00001 ffffff01  800904 c0000201  d0100008 0002fbf000000064  c0200c 0000fbf0 00000001 00000002"
	var packer Packer
	var p Packed
	packer.Pack(&p, scanned(wire.RawUpdate(nil, unhex(t, mandatory+framedOtherwise), unhex(t, prefixes)), dissect.Options{}))
	if !bytes.Equal(p.values, unhex(t, communities)) {
		t.Errorf("values %x, want %s", p.values, communities)
	}
}

func TestLongListsAndOtherAttributesAreReadBack(t *testing.T) {
	var many []uint32
	var want []string
	for i := range uint32(100) {
		many = append(many, 0xfbf00000+i)
		want = append(want, fmt.Sprintf("0:fbf000%02x", i))
	}
	want = append(want, "255:230000fbf0")
	attributes := slices.Concat(unhex(t, mandatory+"d0080190"), wire.Words(many...), unhex(t, "c02304 0000fbf0"))
	got := listed(appendValues(nil, scanned(wire.RawUpdate(nil, attributes, unhex(t, prefixes)), dissect.Options{})))
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestBytesTakenFromTheWireAreThoseThatWouldBeMade(t *testing.T) {
	const container = "c02210 0001 01 00 000a 00000001 0000fbf0 0000"
	// This two-octet path is as long as a four-octet one of the two ASes that AS4_PATH leaves.
	const merged = "400101 00  40020a 0202 5ba0 5ba0 0301 fc00  400304 c0000201  c0110a 0202 00010000 00010001"
	for _, digits := range []string{mandatory + communities, mandatory + communities + container, merged + communities} {
		message := wire.RawUpdate(nil, unhex(t, digits), unhex(t, prefixes))
		for at, was := range message {
			for _, value := range []byte{was, was - 1, was + 1, was ^ 0x10, was ^ 0x20, was ^ 0x80, 0, 0xff} {
				message[at] = value
				for _, options := range []dissect.Options{{}, {TwoOctetAS: true}, {Reencoded: true}, {TwoOctetAS: true, Reencoded: true}} {
					compareWithMade(t, scanned(message, options))
				}
			}
			message[at] = was
		}
	}
}

func compareWithMade(t *testing.T, s *dissect.Summary) {
	t.Helper()
	var packer Packer
	if path, found := wireSequence(s); found && !bytes.Equal(path, packer.pathWithout(s, 0)) {
		t.Errorf("%x: path %x, want %x", s.Message, path, packer.pathWithout(s, 0))
	}
	made := listed(appendValues(nil, s))
	if taken, found := wireValues(s); found && !slices.Equal(listed(taken), made) {
		t.Errorf("%x: values %v, want %v", s.Message, listed(taken), made)
	}
}
