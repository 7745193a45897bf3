package filter_test

import (
	"errors"
	"strings"
	"testing"

	"commscope/internal/query/filter"
)

func TestErrorsPointAtTheFault(t *testing.T) {
	// «» enclose the bytes that the error points at.
	for marked, want := range map[string]string{
		"«comunity» == 64496:1":      "did you mean community?",
		"leak && «malfromed»":        "did you mean malformed?",
		"«no_exprot»":                "did you mean NO_EXPORT?",
		"«ldp1» == 1":                "did you mean bgp.large_communities.ldp1?",
		"«zzzzzzzz» == 1":            "try community, prefix",
		"type == «UDPATE»":           "did you mean UPDATE?",
		"boundary == «outside»":      "use unknown, ibgp, confed, ebgp",
		"finding == «leak.noexport»": "did you mean leak.no-export?",
		"n == «x»":                   "is not a number",
		"«64496»":                    "try as == 64496",
		"src == «192.0.2»":           "is not an address",
		"«203.0.113.0/33»":           "is not an address or a prefix",
		"community == «70000:*»":     "fits a standard community",
		"community == «1:9-2»":       "rising range",
		"community == «zz:*»":        `no type of community is called "zz"`,
		"community «<» 64496:1":      "< does not work on community",
		"n «contains» 1":             "which is a number",
		`as_path matches «"("»`:      "missing closing )",
		"n «=» 1":                    "write == here",
		"leak «&» eor":               "write && here",
		"meaning contains «“»peer”":  `write " here`,
		"leak «eor»":                 "expected && or ||",
		"leak &&«»":                  "missing at the end",
		"n ==«»":                     "a value must follow ==",
		"«(»leak || eor":             "never closed",
		"leak«)»":                    "never opened",
		"n in «{»1 2":                "never closed",
		"n in «{»}":                  "the set is empty",
		"n in {1 «&&» 2}":            "expected a value or }",
		`as_path == «"64496»`:        "quote is never closed",

		strings.Repeat("(", 64) + "«leak»" + strings.Repeat(")", 64): "nests more than 64 deep",
		strings.Repeat("!", 64) + "«!»" + strings.Repeat("!", 1e4):   "nests more than 64 deep",
	} {
		before, rest, _ := strings.Cut(marked, "«")
		fault, after, _ := strings.Cut(rest, "»")
		_, err := filter.Compile(before+fault+after, nil)
		if got, ok := errors.AsType[*filter.Error](err); !ok || got.Offset != len(before) || got.Length != max(len(fault), 1) || !strings.Contains(got.Text, want) {
			t.Errorf("%.80s: got %#v, want %q", marked, err, want)
		}
	}
}

func TestOnlyNestingIsLimited(t *testing.T) {
	expect(t, map[string]string{
		strings.Repeat("(", 63) + "eor" + strings.Repeat(")", 63): "11",
		strings.Repeat("(n == 0) || ", 2000) + "eor":              "11",
	})
}

func FuzzCompile(f *testing.F) {
	for _, seed := range []string{
		"leak || malformed", "community == 64496:* && !(community == NO_EXPORT)", "community in {rt:64496:100, 64496:1:100-199}",
		"prefix not in 203.0.113.0/24 xor boundary == ebgp", `as_path matches "^64\d+" or bgp contains ff:01`, "(rt, 64496, *)",
		"rt:[2001:db8::1]:*", "wide:1:64496:64500:T", "bgp.ext_com.type >= 0x40 && meaning contains 'x'", "n in {1..3", "bgp.rd == 1:1",
	} {
		f.Add(seed)
	}
	view := sample(f)
	f.Fuzz(func(t *testing.T, text string) {
		if start, _ := filter.Complete(text, &seen); start < 0 || start > len(text) {
			t.Errorf("completion starts at %d", start)
		}
		compiled, err := filter.Compile(text, nil)
		if err != nil {
			if e, ok := errors.AsType[*filter.Error](err); !ok || e.Offset < 0 || e.Length < 1 || e.Offset+e.Length > len(text)+1 {
				t.Errorf("got %#v", err)
			}
			return
		}
		for _, row := range view.Rows(view.Start, view.End) {
			compiled.MatchesRow(row, view.Status.Start)
		}
	})
}
