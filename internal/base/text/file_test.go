package text

import (
	"math"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestDecode(t *testing.T) {
	for name, data := range map[string]string{
		"UTF-8":             "aü€\nb",
		"UTF-8, marked":     "\xef\xbb\xbfaü€\r\nb",
		"concatenated":      "\xef\xbb\xbfaü€\r\n\xef\xbb\xbfb",
		"Windows-1252":      "a\xfc\x80\rb",
		"UTF-16 LE, marked": "\xff\xfea\x00\xfc\x00\xac\x20\r\x00\n\x00b\x00",
		"UTF-16 BE, marked": "\xfe\xff\x00a\x00\xfc\x20\xac\x00\n\x00b",
		"UTF-16 LE":         "a\x00\xfc\x00\xac\x20\n\x00b\x00",
		"UTF-16 BE":         "\x00a\x00\xfc\x20\xac\x00\n\x00b",
	} {
		if got := Decode([]byte(data)); got != "aü€\nb" {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestStrayByteCostsOnlyItsLine(t *testing.T) {
	for _, start := range []string{"", byteOrderMark} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			data := start + "Zürich" + end + "caf\xe9" + end + "東京"
			if got := Decode([]byte(data)); got != "Zürich\ncafé\n東京" {
				t.Errorf("%q: got %q", data, got)
			}
		}
	}
}

func TestLineOfTwoEncodings(t *testing.T) {
	for data, want := range map[string]string{"Zürich, Köln, caf\xe9": "Zürich, Köln, café", "\x84Gru\xdf\x93": "„Gruß“"} {
		if got := Decode([]byte(data)); got != want {
			t.Errorf("%q: got %q", data, got)
		}
	}
}

func TestReadLimit(t *testing.T) {
	for _, limit := range []int64{4, math.MaxInt64} {
		if got, err := Read(strings.NewReader("ab\r\n"), limit); got != "ab\n" || err != nil {
			t.Errorf("limit %d: got %q, %v", limit, got, err)
		}
	}
	_, err := Read(strings.NewReader("abcde"), 4)
	if err == nil || err.Error() != "text is longer than the limit of 4 bytes" {
		t.Errorf("past the limit: got %v", err)
	}
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"", "\xff\xfe\x00\xd8x", "\xef\xbb\xbf\xff", "\x81\r"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if got := Decode(data); !utf8.ValidString(got) || strings.Contains(got, "\r") {
			t.Errorf("got %q", got)
		}
	})
}
