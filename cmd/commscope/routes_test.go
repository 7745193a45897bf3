package main

import (
	"encoding/hex"
	"net/netip"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

// A router gets one route with NO_EXPORT and a similar one without, and sends both to another AS.
func TestRoutesOfTheMulticastAndPolicyFamiliesAreFollowed(t *testing.T) {
	const rd = "0000fbf000000001"
	router := func(addr, id string, as uint32) scene.Router {
		return scene.Router{Addr: netip.MustParseAddr(addr), ID: netip.MustParseAddr(id), AS: as}
	}
	origin := router("198.51.100.1", "192.0.2.1", 64496)
	inside := router("198.51.100.2", "192.0.2.2", 64500)
	outside := router("198.51.100.18", "192.0.2.2", 64500)
	receiver := router("198.51.100.19", "192.0.2.3", 64510)

	// Each route lacks its last byte, which tells the two apart.
	for _, c := range []struct {
		name, family, route string
		leaks               int
	}{
		{"MCAST-VPN", "0001 05", "07 16" + rd + "0000fbf0 20c000020a 20e80000", 1},
		{"EVPN", "0019 46", "0a 1b" + rd + "00000007 20c000020a 20e8000001 20c00002", 1},
		{"SR Policy", "0001 49", "60 00000002 00000064 c00002", 1},
		{"BGP-LS", "4004 47", "0001 0015 03 0000000000000000 0100 0008 0203 0004 c00002", 0},
	} {
		update := func(last, communities string, path ...uint32) []byte {
			attribute := func(flags, code byte, digits string) []byte {
				value, err := hex.DecodeString(strings.ReplaceAll(digits, " ", ""))
				if err != nil {
					t.Fatal(err)
				}
				return wire.Attribute(flags, code, value)
			}
			return wire.RawUpdate(nil, slices.Concat(
				attribute(0x80, 14, c.family+"04 c0000201 00"+c.route+last),
				attribute(0x40, 1, "00"),
				wire.Attribute(0x40, 2, []byte{2, byte(len(path))}, wire.Words(path...)),
				attribute(0xc0, 8, communities)), nil)
		}
		var s scene.Scene
		in := s.Link(origin, inside).Establish()
		out := s.Link(outside, receiver).Establish()
		in.Send(origin, update("01", "fbf00064 ffffff01", 64496))
		in.Send(origin, update("02", "fbf00064", 64496))
		out.Send(outside, update("01", "fbf00064", 64500, 64496))
		out.Send(outside, update("02", "fbf00064", 64500, 64496))
		path := filepath.Join(t.TempDir(), "routes.pcap")
		if err := s.Save(path); err != nil {
			t.Fatal(err)
		}
		found := finish(t, program("check", "--json", path)).stdout
		if strings.Count(found, "\n") != c.leaks || strings.Count(found, `"n":11,"code":"leak.no-export"`) != c.leaks {
			t.Errorf("%s: want %d leaks in message 11, and got\n%s", c.name, c.leaks, found)
		}
	}
}
