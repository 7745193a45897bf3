package explain

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"unicode"

	"commscope/dissect"
	"commscope/internal/base/text"
	"commscope/internal/output/report"
)

func describe(readings []Reading) string {
	var parts []string
	for _, r := range readings {
		switch r.Kind {
		case Message:
			parts = append(parts, r.Tree.Type.String())
		case Attributes:
			parts = append(parts, r.Tree.Roots[0].Label())
		default:
			parts = append(parts, r.Community().String())
		}
		for _, f := range r.Tree.Findings {
			parts = append(parts, fmt.Sprintf("%s@%d", f.Code, f.Offset))
		}
	}
	return strings.Join(parts, " ")
}

const (
	ones      = "ffffffffffffffffffffffffffffffff"
	keepalive = ones + "001304"
	syn       = "45c00028058c400001061f04c6336403c6336402afd900b37a15e8dd000000005002faf0d76d0000"
)

func TestReadAll(t *testing.T) {
	for _, c := range []struct {
		arguments []string
		kind      Kind
		want      string
	}{
		{[]string{"64496:100", "no-export", "target:64496:1"}, Any, "64496:100 NO_EXPORT rt:64496:1"},
		{[]string{"(rt,", "64496,", "100)"}, Any, "rt:64496:100"},
		{[]string{"Standby", "PE"}, Any, "Standby PE"},
		{[]string{"Extended Community: RT:64496:100 SoO:1.10:7"}, Any, "rt:64496:100 ro:65546L:7"},
		{[]string{"\tBGP.community: (64496,1) (65535,666)\n\tBGP.large_community: (64496, 1, 2)\n"}, Any, "64496:1 BLACKHOLE 64496:1:2"},
		{[]string{"1234:5678"}, Any, "1234:5678"},
		{[]string{"FB:F0:00:64"}, Any, "64496:100"},
		{[]string{"00", "02", "fb", "f0", "00", "00", "00", "64"}, Any, "rt:64496:100"},
		{[]string{"0x0002fbf0 0x00000064"}, Any, "rt:64496:100"},
		{[]string{"fbf00064", "ffffff01"}, Any, "64496:100 NO_EXPORT"},
		{[]string{"fbf00064ffffff01"}, Kind(dissect.Standard), "64496:100 NO_EXPORT"},
		{[]string{"c0 08 04 fb f0 00 64"}, Any, "COMMUNITIES"},
		{[]string{"d0 08 00 04 fb f0 00 64"}, Any, "COMMUNITIES 0xd0080004fbf00064"},
		{[]string{"%BGP-3-NOTIFICATION: sent to neighbor 192.0.2.1 3/5 (invalid attribute length) 8 bytes C00805FB F0006401"}, Any, "COMMUNITIES malformed.community-length@2"},
		{[]string{"40 04 05 f0 4c ee 6b 28"}, Any, "bw:1520:1G"},
		{[]string{"Jan  1 10:00:00.1 BGP RECV " + ones + "\nJan  1 10:00:00.1 BGP RECV 00 13 04"}, Any, "KEEPALIVE"},
		{[]string{ones + "0030 02 0000" + keepalive}, Any, "UPDATE malformed.header@16 KEEPALIVE"},
		{[]string{"0x0000:  c633 6401\n0x0000:  " + keepalive + "\n0x0000:  " + ones + "00170200000000"}, Any, "KEEPALIVE UPDATE"},
		{[]string{"c0 20 0c 00 00 fb f0"}, Any, "LARGE_COMMUNITY malformed.attribute-overrun@2"},
		{[]string{"0001 00 00 000c 00000001 0000fbf0 0000fbf4"}, Any, "wide:1:64496:64500"},
		{[]string{"0001 00 00 000d 00000001 0000fbf0 0000fbf4"}, Any, "container:0x00010000000d000000010000fbf00000fbf4 malformed.container@4"},
		{[]string{keepalive + keepalive}, Any, "KEEPALIVE KEEPALIVE"},
		{[]string{"001304"}, Any, "KEEPALIVE"},
		{[]string{"4500 00b3 ff" + keepalive}, Any, "KEEPALIVE"},
		{[]string{ones + "0030 02 0000"}, Any, "UPDATE malformed.header@16"},
		{[]string{ones + "002d 02 0000 0012 40010100 400204 0201fbf0 400304c0000201 18cb0071"}, Any, "UPDATE"},
	} {
		readings, err := ReadAll(c.arguments, c.kind)
		if got := describe(readings); err != nil || got != c.want {
			t.Errorf("%q: got %q, %v; want %q", c.arguments, got, err, c.want)
		}
	}
}

func TestErrorsSayWhereOrHowToChoose(t *testing.T) {
	for text, want := range map[string]string{
		"64496:70000":                    `"70000" is not a valid Value (0 to 65535)`,
		"rt:64496":                       "missing",
		"c0 08 0g":                       "column 8",
		"NO_EXPROT":                      "not a community",
		strings.Repeat("0102", 8):        "4 standard communities (--kind standard) or 2 extended",
		"01 02 03 04 05":                 "5 bytes",
		"Colour:8":                       `"Colour:8" is not a community; the nearest form is color:100`,
		"4200000000:10":                  "needs a large community",
		"Route Distinguisher: 64496:100": "part of the route",
		"Jan  1 10:00:00 r1 rpd[7]: peer 192.0.2.1 (AS 65540) is up": "not a community",
		"65540:65540L:100":              "the L makes this",
		"rt 65000":                      "missing; the nearest form is rt:64496:100",
		"LB:65000:1G":                   "the nearest form is LB:64496:125000",
		"Community:\n0000: 00 01 02 0g": "'g' is not a hex digit",
		"what is this":                  `"what" is not a community`,
		"fbf0006g":                      "'g' is not a hex digit",
		"FB:F0:00:6G":                   "'G' is not a hex digit",
		syn:                             "a packet of 40 bytes without a BGP message",
		"00005e005303 00005e005302 0800 " + syn + "000000000000": "a packet of 60 bytes without",
		"6000000000140640" + strings.Repeat("20", 52):            "a packet of 60 bytes without",
		"0000: " + syn + "\n0000: " + syn:                        "2 packets without a BGP message",
		"0x0000:  00\n0x0000:  c633 6401":                        "none of the 2 dumps",
		" ":                                                      "nothing to explain",
	} {
		if _, err := Read(text, Any); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want an error with %q", text, err, want)
		}
	}
}

func TestRouterSpellings(t *testing.T) {
	for text, want := range map[string]string{
		"Extended Community: RT:65000:1 ET:8":         "rt:65000:1 encap:vxlan",
		"[65000:1 65000:2]":                           "65000:1 65000:2",
		"members [ 65000:1 rt:[2001:db8::1]:1 ];":     "65000:1 rt:[2001:db8::1]:1",
		"rt 65000:1 65000:2 soo 192.0.2.1:3":          "rt:65000:1 rt:65000:2 ro:192.0.2.1:3",
		"(generic, 0x43000000, 0x1) (rt, 1, 2)":       "validation:not-found rt:1:2",
		"LB:65000:125000 (1.000 Mbps)":                "bw-transitive:65000:1M",
		"bandwidth:65000:125000 color:0:100":          "bw-transitive:65000:1M bw:65000:125G color:100",
		"bandwidth-non-transitive:65000:125000":       "bw:65000:1M",
		"internet":                                    "0:0",
		"4259840100 4294967041":                       "65000:100 NO_EXPORT",
		"4259840100 4259840101 4259840102 4259840103": "65000:100 65000:101 65000:102 65000:103",
		"4026531940":                                  "61440:100",
		"6553601":                                     "100:1",
		"Community: 42598401 100 no-export":           "650:1 0:100 NO_EXPORT",
		"42598401":                                    "16985:33793",
	} {
		for _, arguments := range [][]string{{text}, strings.Fields(text)} {
			if readings, err := ReadAll(arguments, Any); describe(readings) != want {
				t.Errorf("%q: got %q, %v; want %q", arguments, describe(readings), err, want)
			}
		}
	}
	if readings, err := Read("42598401", Any); err != nil || !strings.Contains(readings[0].Note, "650:1") {
		t.Errorf("the decimal reading is not noted: %v", err)
	}
}

func TestSuggestedFormsAreAccepted(t *testing.T) {
	for _, form := range examples {
		if _, err := Read(form, Any); err != nil {
			t.Error(err)
		}
	}
}

func TestCutPasteBlamesNoRouter(t *testing.T) {
	const update = ones + "002d020000001240010100400204" + "0201fbf0400304c000020118cb0071"
	cuts := map[string]string{"c0 20 0c 00 00 fb f0": "8 bytes before", "40 01 01 00 d0 08 00": "inside a header"}
	for size := len(marker); size < len(update)/2; size++ {
		cuts[update[:2*size]] = text.Count(len(update)/2-size, "byte") + " before"
		if size < headerSize {
			cuts[update[:2*size]] = "inside a header"
		}
	}
	for text, want := range cuts {
		readings, err := Read(text, Any)
		out := Text(readings, nil, report.Look{})
		if !strings.HasPrefix(out, "The paste ends "+want) || strings.Contains(out, "error:") || strings.Contains(out, "no routes") {
			t.Errorf("%s: got %v\n%s", text, err, out)
		}
	}
}

func FuzzExplain(f *testing.F) {
	for _, seed := range []string{"rt:64496:100", "c0 08 04 fb f0 00 64", keepalive, "wide:1:2:3:T:param[text=a]", "0001 00 00 000c 00000001 0000fbf0 0000fbf4",
		"0000  00\n0000", "Extended Community: [RT:64496:1 ET:8 LB:64496:125000]", "(generic, 0x43000000, 0x1) (unknown 0x4004, 1, 2)", "4294967041 internet",
		"0x0000:  4500 0028 0000 0000 4006 0000 c000 0201\n0x0010:  c000 0202 00b3 c000 0000 0000 0000 0000\n0x0020:  5002 0000 0000 0000",
		"10:00:00.1 BGP RECV " + keepalive + "\n10:00:00.1 BGP RECV 00 13", "ffffffffffffffffffffffffffffffff003b020000001f400101",
	} {
		f.Add(seed, uint8(Any))
	}
	for _, table := range []map[string]string{showLines, logLines, labelledHex, headless} {
		for seed := range table {
			f.Add(seed, uint8(Any))
		}
	}
	f.Fuzz(func(t *testing.T, text string, kind uint8) {
		readings, err := Read(text, Kind(kind)%(Any+1))
		if err != nil {
			return
		}
		if out := Text(readings, nil, report.Look{}); out == "" || strings.ContainsFunc(out, func(r rune) bool { return r != '\n' && unicode.IsControl(r) }) {
			t.Errorf("the text is %q", out)
		}
		for line := range bytes.Lines(JSON(readings, nil)) {
			if !json.Valid(line) {
				t.Errorf("not JSON: %s", line)
			}
		}
	})
}
