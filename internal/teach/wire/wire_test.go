package wire

import (
	"encoding/hex"
	"net/netip"
	"strings"
	"testing"
)

func TestBytes(t *testing.T) {
	const marker = "ffffffffffffffffffffffffffffffff"
	ipv4, ipv6 := []netip.Prefix{netip.MustParsePrefix("203.0.113.0/25")}, []netip.Prefix{netip.MustParsePrefix("2001:db8::/32")}
	for _, c := range []struct {
		name string
		got  []byte
		want string
	}{
		{"KEEPALIVE", Keepalive(), marker + "0013 04"},
		{"NOTIFICATION", Notification(6, 2, []byte{0}), marker + "0016 03 06 02 00"},
		{"OPEN", Open(65540, netip.MustParseAddr("192.0.2.1")), marker + "0031 01 04 5ba0 005a c0000201 14 0212 010400010001 010400020001 410400010004"},
		{"UPDATE", Update{Announce: ipv4, ConfedPath: []uint32{65001}, Path: []uint32{64496}, TwoOctetAS: true, LocalPref: true}.Bytes(),
			marker + "0039 02 0000 001d 40010100 400208 0301fde9 0201fbf0 400304c0000201 40050400000064 19cb007100"},
		{"withdrawal", Update{Withdraw: ipv6, PathID: 7}.Bytes(), marker + "0026 02 0000 000f 800f0c 000201 00000007 2020010db8"},
		{"long attribute", Attribute(OptionalTransitive, 8, make([]byte, 256))[:4], "d0 08 0100"},
	} {
		if got, want := hex.EncodeToString(c.got), strings.ReplaceAll(c.want, " ", ""); got != want {
			t.Errorf("%s:\ngot  %s\nwant %s", c.name, got, want)
		}
	}
}
