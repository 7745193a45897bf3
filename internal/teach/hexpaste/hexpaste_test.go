package hexpaste

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// dumped is what the tools were given to make testdata. Its text looks like hex and its zeros fold into "*".
var dumped = strings.Repeat("\xff", 16) + "\x00\x84\x02\x00\x00cafe 0123 |0123456789abcdef" +
	strings.Repeat("\x00", 64) + "dead beef  |*/ .abcd"

func fixtures(t testing.TB, pattern string) map[string]string {
	paths, err := filepath.Glob(filepath.Join("testdata", pattern))
	if err != nil || len(paths) == 0 {
		t.Fatal("no fixtures", err)
	}
	texts := map[string]string{}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		texts[filepath.Base(path)] = string(text)
	}
	return texts
}

func TestDumpTools(t *testing.T) {
	for name, text := range fixtures(t, "*.txt") {
		quoted := "```\r\n> " + strings.ReplaceAll(text, "\n", "\r\n> ") + "\r\n```"
		for _, text := range []string{text, quoted} {
			if got, err := Parse(text); string(got) != dumped {
				t.Errorf("%s: got %x, %v", name, got, err)
			}
		}
	}
	for name, text := range fixtures(t, "packet/*.txt") {
		got, err := Parse(text)
		if headers, ok := bytes.CutSuffix(got, []byte(dumped)); !ok || len(headers) != 40 && len(headers) != 54 {
			t.Errorf("%s: got %x, %v", name, got, err)
		}
	}
	for name, text := range fixtures(t, "refused/*.txt") {
		if got, err := Parse(text); err == nil || !strings.Contains(err.Error(), "dump again") {
			t.Errorf("%s: got %x, %v", name, got, err)
		}
	}
}

const (
	markerWords = "FFFF FFFF FFFF FFFF FFFF FFFF FFFF FFFF"
	endOfRIB    = "ffffffffffffffffffffffffffffffff00170200000000"
)

func TestForms(t *testing.T) {
	for want, texts := range map[string][]string{
		"0002fbf000000064": {
			"0002FBF000000064", "00 02 fb f0\n00 00 00 64\n", "00:02:fb:f0:00:00:00:64", "0002.fbf0.0000.0064",
			"00-02-FB-F0-00-00-00-64", "0x0002fbf000000064", "0x0, 0x2, 0XFB, 0xf0, 0x000x000x000x64",
			"0002 fbf0 0000 0064", "0002 fb f0 00 00 00 64", "0002\u00a0fbf0\t00000064", "00 02 fbf0 00000064",
			`"\x00\x02\xfb\xf0" \` + "\n" + `"\x00\x00\x00\x64"`, `b'\x00\x02\xfb\xf0\x00\x00\x00\x64'`,
			"[0x00, 0x02, 0xfb, 0xf0, 0x00, 0x00, 0x00, 0x64]", "[]byte{0x0, 0x2, 0xfb, 0xf0, 0x0, 0x0, 0x0, 0x64}",
			"/* Frame (8 bytes) */\nstatic const unsigned char pkt1[8] = {\n0x00, 0x02, 0xfb, 0xf0, /* .... */\n0x00, 0x00, 0x00, 0x64  /* ...d */\n};",
			"0000   00 02 fb f0 00 00 00 64", "0030   00 02 fb f0 00 00 00 64   ·······d", "0000 00 02 fb f0 00 00 00 64 .......d",
			"0000   00 02 fb f0 00 00 00 64   .......e",
			"Mar  1 10:00:00 r1 bgpd[77]: 0000: 00 02 fb f0  ....\nMar  1 10:00:00 r1 bgpd[77]: 0004: 00 00 00 64  ...d",
			"2026/03/01 10:00:00 BGP: %NOTIFICATION: sent to neighbor 192.0.2.1 3/9 (UPDATE Message Error) 8 bytes 00 02 fb f0 00 00 00 64",
			"Mar  1 10:00:00 r1 rpd[12]: NOTIFICATION sent to 192.0.2.1 (External AS 64496): code 3 (Update Message Error), Data:  00 02 fb f0 00\n00 00 64\n" +
				"Mar  1 10:00:00 r1 rpd[12]: Received malformed update from 192.0.2.1 (External AS 64496)",
			"2026-03-01 10:00:00.120 <RMT> peer1: Error: Optional attribute error: 0002fbf000000064",
			`%ROUTING-BGP-3-MALFORM_UPDATE : message length 90 bytes, Attribute 16 (Flags 0xc0, Length 8), Data [0002fbf000000064]". NLRIs: []`,
		},
		"6162":                     {"0000  61 62   ab", "00000000: 6162  ab", "61 62  ab", "00000000  61 62  |ab|\n00000002"},
		"6162ab":                   {"61 62 ab", "0000  61 62 ab"},
		"0000000000000064":         {"0000 0000\n0000 0064", "00000000 00000064", "00000000  00000064", "0000  0000  0000  0064"},
		"313233343536373812345678": {"0000  31 32 33 34 35 36 37 38  12 34 56 78"},
		endOfRIB: {
			"000123: *Mar  1 10:00:00.123: %BGP-4-MSGDUMP: unsupported or mal-formatted message received from 2001:db8::10:\n" +
				markerWords + " 0017 0200\n0000 00\n*Mar  1 10:00:01.000: %BGP-5-ADJCHANGE: neighbor 192.0.2.1 Down\nR1#",
			"Dec 12 10:00:00: %BGP-3-NOTIFICATION: sent to neighbor 192.0.2.1 3/1 (update malformed) 2 bytes 0000\n" +
				"Dec 12 10:00:00: BGP: 192.0.2.1 Bad attributes FFFF FFFF FFFF\nFFFF FFFF FFFF FFFF FFFF 0017 0200 0000 00",
			"%BGP-4-MSGDUMP: from 192.0.2.1: " + markerWords + " 001**MSG 00001 TRUNCATED**\n**MSG 00001 CONTINUATION #01**7 0200 0000 00",
			"  Message data: 23 bytes\n    FFFFFFFF FFFFFFFF FFFFFFFF FFFFFFFF\n    00170200 000000",
			"RP/0/0/CPU0:Mar 1 10:00:00 : bgp[10]: ffff ffff ffff ffff\nRP/0/0/CPU0:Mar 1 10:00:00 : bgp[10]: ffff ffff ffff ffff\n" +
				"RP/0/0/CPU0:Mar 1 10:00:00 : bgp[10]: 0017 0200 0000\nRP/0/0/CPU0:Mar 1 10:00:00 : bgp[10]: 00",
			"10:00:00 | 7 | peer | received TCP payload (  19) " + markerWords + " 0017 02\n10:00:00 | 7 | peer | received TCP payload (   4) 0000 0000",
		},
	} {
		for _, text := range texts {
			if got, err := Parse(text); hex.EncodeToString(got) != want {
				t.Errorf("Parse(%q) = %x, %v; want %s", text, got, err, want)
			}
		}
	}
}

func TestShortLastRowOfALog(t *testing.T) {
	for _, prefix := range []string{"Jan  1 10:00:00.%d BGP RECV ", "%d bgp: ", "10:00:%d r1 bgpd[7] <- ", "BGP row %d\t"} {
		for _, last := range []string{"04", "00 13 04", "0013 04", "ff ff"} {
			text := fmt.Sprintf(prefix+markerWords+"\n"+prefix+last, 9, 10)
			want := strings.Repeat("ff", 16) + strings.ReplaceAll(last, " ", "")
			if got, err := Parse(text); hex.EncodeToString(got) != want {
				t.Errorf("Parse(%q) = %x, %v", text, got, err)
			}
		}
	}
}

func TestSeveralDumps(t *testing.T) {
	for name, text := range fixtures(t, "packet/*.txt") {
		if got, err := ParseAll(text + "\n" + text); len(got) != 2 || !bytes.Equal(got[0], got[1]) {
			t.Errorf("%s: got %x, %v", name, got, err)
		}
	}
	const heading = " 1000   9.872995 192.0.2.1 > 192.0.2.2 eBGP   UPDATE +203.0.113.0/24  path 1299 3356 2914 6453\n"
	for text, want := range map[string]string{
		"Origin (1), length: 1\n  0x0000:  00\n0x0000:  4500 0432  E..2\n0x0004:  61  a": "[00 4500043261]",
		heading + "    0000  00 13  ..\n\n" + heading + "    0000  04 05  ..":            "[0013 0405]",
		"BGP: 2 bytes 0102\nBGP: got " + endOfRIB:                                        "[" + endOfRIB + " 0102]",
	} {
		if got, err := ParseAll(text); fmt.Sprintf("%x", got) != want {
			t.Errorf("ParseAll(%q) = %x, %v", text, got, err)
		}
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		" \n":                             "no hex bytes found",
		"ff ff\n“ff” fg":                  "line 2, column 7: 'g' is not a hex digit",
		"ff fff":                          `line 1, column 4: "fff" has an odd number of digits (3)`,
		"192.0.2.1":                       "line 1, column 1: ",
		"ff 0x":                           "line 1, column 4: 0x has no digits",
		`\x00d`:                           `line 1, column 1: \x takes two digits`,
		`b'\x00,\x01'`:                    "line 1, column 7: this string mixes",
		"{0x10, 20}":                      `line 1, column 8: "20" has no 0x`,
		"char a[3] = {0x10};":             "line 1, column 7: the array is declared with 3 bytes but holds 1",
		"{0x10};\n{0x20};":                "line 2, column 1: more follows the array",
		"fbf0: 0064":                      `line 1, column 1: "fbf0" may be an offset or data`,
		"Update: c0 08\n04 fb f0":         "line 1, column 9: cannot tell whether this hex is data",
		"BGP dump:\nFFFF FFFF\n0017 zzzz": "line 3, column 6: 'z' is not a hex digit",
		"BGP: got c0 ffff":                "line 1, column 13: cannot tell whether this hex is data",
		"0000 ff ff":                      `line 1, column 1: "0000" may be an offset or data`,
		"0000  ff ff\n0004  ff":           "line 2, column 1: offset 0004 should be 0002",
		"0000  ff ff\n0000  ff":           "there are 2 separate dumps",
		"0000: ff\n*\n0000: ff":           `line 2, column 1: no offset follows "*"`,
		"BGP RECV " + markerWords + "\nBGP more 0013 04":         "line 2, column 10: cannot tell",
		"BGP RECV " + markerWords + " 0013\nBGP up\nBGP RECV 04": "line 3, column 10: cannot tell",
		"BGP RECV " + markerWords + " 0013 04\nBGP SEND ffff":    "line 2, column 10: cannot tell",
		"BGP Data: c0 08 04 fb f0\nBGP more 00 64":               "line 2, column 10: cannot tell",
		"0000  ff ff\n0002  zz":                                  "line 2, column 7: 'z' is not a hex digit",
		"0000  ff ff\nff ff":                                     "line 2, column 1: this hex lacks an offset",
		"0000: zz ff\n0002: ff ff":                               "line 1, column 7: 'z' is not a hex digit",
		"0000: ff ff\n00o2: ff":                                  "line 2, column 1: this hex lacks an offset",
		"0000: ff ff\n*":                                         `line 2, column 1: no offset follows "*"`,
		"00000000: ff\n*\n7fffffff: ff":                          `line 3, column 1: "*" stands for more than 1 MiB`,
		"BGP: sent 4 bytes c0 08":                                "line 1, column 19: the log announces 4 bytes but shows 2",
		"BGP: Data: c0 08\nBGP: Data: 01":                        "line 2, column 12: this hex is apart",
		"BGP dump:\nFFFF 0O17":                                   "line 2, column 7: 'O' is not a hex digit",
	} {
		if got, err := Parse(text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("Parse(%q) = %x, %v; want %s", text, got, err, want)
		}
	}
}

func TestTextColumnIsNeverData(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.SliceOfN(rapid.SampledFrom([]byte("0126ab |.\x00\xff")), 1, 70).Draw(t, "bytes")
		framed := hex.Dump(want)
		var bare strings.Builder
		for row := range strings.Lines(framed) {
			bare.WriteString(row[:60] + row[61:len(row)-2] + "\n")
		}
		for _, text := range []string{framed, bare.String()} {
			if got, err := Parse(text); !bytes.Equal(got, want) {
				t.Fatalf("%s: got %x, %v", text, got, err)
			}
		}
	})
}

func FuzzParse(f *testing.F) {
	for _, text := range fixtures(f, "*.txt") {
		f.Add(text)
	}
	f.Add("BGP: 2 bytes 0000\n10:00:00 bgp: " + markerWords + " 001**MSG 1 TRUNCATED**\n**MSG 1 CONTINUATION #1**7 02\nData [00]")
	for _, several := range []string{"0000  00\n0000", "0000  00 01\n0002\n0000  02\n*\n0004  03", "0x0000:  0001\n0x0000:\n0x0000:  02"} {
		f.Add(several)
	}
	f.Fuzz(func(t *testing.T, text string) {
		data, err := Parse(text)
		if (err == nil) == (len(data) == 0) {
			t.Fatalf("got %x and %v", data, err)
		}
		var at *Error
		if errors.As(err, &at) && (at.Line < 1 || at.Column < 1 || at.Column > len(text)) {
			t.Fatalf("position outside the text: %v", err)
		}
		if text != "" {
			if got, err := Parse(hex.Dump([]byte(text))); string(got) != text {
				t.Fatalf("its dump reads as %x, %v", got, err)
			}
		}
	})
}
