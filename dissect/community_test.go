package dissect_test

import (
	"errors"
	"fmt"
	"testing"

	"commscope/dissect"
)

func TestWellKnownCommunities(t *testing.T) {
	for digits, name := range map[string]string{
		"ffff0000": "GRACEFUL_SHUTDOWN", "ffff0001": "ACCEPT_OWN", "ffff0002": "ROUTE_FILTER_TRANSLATED_v4", "ffff0003": "ROUTE_FILTER_v4",
		"ffff0004": "ROUTE_FILTER_TRANSLATED_v6", "ffff0005": "ROUTE_FILTER_v6", "ffff0006": "LLGR_STALE", "ffff0007": "NO_LLGR",
		"ffff0008": "accept-own-nexthop", "ffff0009": "Standby PE", "ffff029a": "BLACKHOLE", "ffffff01": "NO_EXPORT",
		"ffffff02": "NO_ADVERTISE", "ffffff03": "NO_EXPORT_SUBCONFED", "ffffff04": "NOPEER",
	} {
		c := community(dissect.Standard, digits)
		expect(t, digits, c.String(), name)
		expect(t, name+" asks for something", c.Request() != "", true)
	}
}

func TestStandardAndLargeCommunities(t *testing.T) {
	for _, c := range []struct {
		kind               dissect.CommunityKind
		digits, text, name string
		fields             string
	}{
		{dissect.Standard, "fbf00064", "64496:100", "Standard Community", "AS=64496; Value=100"},
		{dissect.Standard, "ff00ff01", "65280:65281", "Standard Community", "AS=65280; Value=65281"},
		{dissect.Standard, "0000fbf0", "0:64496", "Reserved Community", "AS=0; Value=64496"},
		{dissect.Standard, "ffff1234", "65535:4660", "Reserved Community", "Well-known=0xffff1234"},
		{dissect.Standard, "ffffff01", "NO_EXPORT", "Well-known Community", "Well-known=NO_EXPORT (0xffffff01)"},
		{dissect.Large, "0000fbf0 ffffffff 00000002", "64496:4294967295:2", "Large Community", "Global Administrator=64496; Local Data 1=4294967295; Local Data 2=2"},
		{dissect.Large, "00010004 00000000 00000000", "65540:0:0", "Large Community", "Global Administrator=65540; Local Data 1=0; Local Data 2=0"},
	} {
		value := community(c.kind, c.digits)
		expect(t, "text", value.String(), c.text)
		expect(t, "name of "+c.text, value.Name(), c.name)
		expect(t, "fields of "+c.text, leaves(value.Tree().Roots...), c.fields)
		expect(t, "scope of "+c.text, value.Scope(), 0)
	}
}

// everyKind has all five community attributes.
var everyKind = announce("c00808 fbf00064 ffffff01  c01010 0002fbf000000064 4004fbf04cee6b28  c01914 0002" + ipv6Address + "0064" +
	"c0200c" + large + "c022" + len8(wide("")))

func TestAllKindsOnOneRoute(t *testing.T) {
	tree := dissectClean(t, everyKind, dissect.Options{})
	var got string
	for c := range tree.Communities() {
		got += fmt.Sprintf("%s %s at %d; ", c.Kind, c, c.Offset)
	}
	expect(t, "communities", got, "standard 64496:100 at 46; standard NO_EXPORT at 50; extended rt:64496:100 at 57; extended bw:64496:1G at 65; "+
		"ipv6 rt:[2001:db8::1]:100 at 76; large 64496:1:2 at 99; container wide:1:64496:64496:T at 114; ")
	expect(t, "scopes", tree.Scopes, dissect.StopsAtAS|dissect.StopsAtMemberAS)
}

func TestParseWhatRoutersPrint(t *testing.T) {
	for text, want := range map[string]string{
		" 64496:100 ": "64496:100", "65535:65281": "NO_EXPORT", "no-export": "NO_EXPORT", "No_Advertise": "NO_ADVERTISE",
		"local-AS": "NO_EXPORT_SUBCONFED", "graceful-shutdown": "GRACEFUL_SHUTDOWN", "gshut": "GRACEFUL_SHUTDOWN",
		"no-peer": "NOPEER", "standby-pe": "Standby PE", "(64496,100)": "64496:100", "0xFFFFFF01": "NO_EXPORT",
		"target:64496:100": "rt:64496:100", "RT:192.0.2.1:100": "rt:192.0.2.1:100", "target:65540l:100": "rt:65540L:100",
		"rt:65540:100": "rt:65540L:100", "rt:1.4:100": "rt:65540L:100", "RT:[2001:DB8::1]:100": "rt:[2001:db8::1]:100",
		"origin:64496:100": "ro:64496:100", "SoO:64496:100": "ro:64496:100",
		"(rt, 64496, 100)": "rt:64496:100", "(ro, 192.0.2.1, 100)": "ro:192.0.2.1:100", "(rt, 65540, 100)": "rt:65540L:100",
		"large:64496:1:2": "64496:1:2", "(64496, 1, 2)": "64496:1:2", "1.4:1:2": "65540:1:2", "064496:01:00": "64496:1:0",
		"0x0002fbf000000064": "rt:64496:100", "BW:64496:2.5g": "bw:64496:2.5G", "bw:64496:1000000": "bw:64496:1M",
		"encapsulation:8": "encap:vxlan", "Rmac:02-00-00-00-00-01": "router-mac:02:00:00:00:00:01",
		"es-import:0200.0000.0001": "rt:es-import:02:00:00:00:00:01",
		"generic:65540L:1":         "generic:65540L:1", "ET:8": "encap:vxlan", "color:0:100": "color:100", "Color:00:100": "color:100",
		"(generic, 0x43000000, 0x1)": "validation:not-found", "(unknown 0x4004, 1, 1290693416)": "bw:1:1G",
		"(unknown 0x10b, 192.0.2.1, 2)": "vrf-import:192.0.2.1:2", "(unknown 0x42ff, 65540, 2)": "0x42ff000100040002",
		"WIDE:1:1.4:64496:c:t":         "wide:1:65540:64496:TC",
		"wide:1:2:3:Target[AS=1.4, 5]": "wide:1:2:3:target[as=65540,5]",
	} {
		if c, err := dissect.ParseCommunity(text); err != nil {
			t.Errorf("%q: %v", text, err)
		} else {
			expect(t, text, c.String(), want)
		}
	}
}

func TestParseErrorsNameTheFault(t *testing.T) {
	for text, want := range map[string]string{
		"65540:100":                  `"65540" is not a valid AS (0 to 65535); a four-octet AS needs a large community such as 65540:0:1`,
		"64496:65536":                `"65536" is not a valid Value (0 to 65535)`,
		"64496:1:4294967296":         `"4294967296" is not a valid Local Data 2 (0 to 4294967295)`,
		"large:1:2":                  "a large community needs three numbers",
		"rt:64496":                   "the Number (0 to 4294967295) is missing",
		"rt:65540:65536":             `"65536" is not a valid Number (0 to 65535)`,
		"color:100:red":              `"red" does not belong there`,
		"bw:64496:-1":                `"-1" is not a valid Bandwidth`,
		"(generic, 0x1)":             "BIRD's form is (generic, 0x43000000, 0x1), with two numbers of 32 bits",
		"(unknown 0x8000, 1, 2)":     "BIRD's form is (unknown 0x4004, 64496, 100), with a type that holds an AS or an IPv4 address",
		"(unknown 0x4004, 65536, 2)": `"65536" is not a valid AS (0 to 65535)`,
		"color:1:100":                `"100" does not belong there`,
		"0x123":                      "the digits after 0x are not whole bytes of hex",
		"0x1234":                     "there are 2 bytes, but a community has 4, 8, 12 or 20",
		"container:0x0001000000":     "the hex is not one whole container",
		"wide:1:2":                   "a wide community needs an action, a source AS and a context AS",
		"wide:1:2:3:X":               `"X" is none of T, C, TC, rev12, target[...], exclude[...] and param[...]`,
		"wide:1:2:3:param[int=]":     `"int=" is not an atom such as as=64496,64497, ipv4=192.0.2.0/24, int=4 or text=hello`,
	} {
		_, err := dissect.ParseCommunity(text)
		expect(t, text, fmt.Sprint(err), fmt.Sprintf("in %q, %s", text, want))
	}
	for _, text := range []string{"", "hello", "100", "1:2:3:4", ":1:2", "()", "192.0.2.0/24"} {
		_, err := dissect.ParseCommunity(text)
		expect(t, fmt.Sprintf("%q is not a community", text), errors.Is(err, dissect.ErrNoCommunity), true)
	}
}

func TestCommunityWord(t *testing.T) {
	for word, want := range map[string]string{"Target": "rt true", "color": "color true", "wide": "wide true", "hue": "hue false", "": " false"} {
		own, known := dissect.CommunityWord(word)
		expect(t, word, fmt.Sprint(own, " ", known), want)
	}
}
