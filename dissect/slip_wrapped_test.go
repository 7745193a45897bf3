package dissect_test

import (
	"net/netip"
	"slices"
	"testing"

	"commscope/dissect"
	"commscope/internal/teach/wire"
)

func TestALengthThatWrappedPastOneByte(t *testing.T) {
	attribute := []byte{wire.OptionalTransitive, 8, 4} // 65 values take 260 bytes
	for value := range uint32(65) {
		attribute = slices.Concat(attribute, wire.Words(64496<<16|value))
	}
	u := wire.Update{Announce: []netip.Prefix{netip.MustParsePrefix("203.0.113.0/24")}, Path: []uint32{64496}, Attributes: [][]byte{attribute}}
	findings := dissect.Dissect(u.Bytes(), dissect.Options{}).Findings
	const want = "COMMUNITIES claims 4 bytes, 64 values too few; a length of 260 fits, and needs the Extended Length flag"
	if len(findings) != 1 || findings[0].Text() != want {
		t.Errorf("got %+v", findings)
	}
}
