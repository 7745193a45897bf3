package ui

import (
	"strings"
	"testing"
)

func TestShortNamesStayDistinct(t *testing.T) {
	for addresses, want := range map[string]string{
		"198.51.100.1 198.51.100.19":           "…100.1 …100.19",
		"10.1.0.1 10.2.0.1 10.2.0.2":           "…1.0.1 …2.0.1 …0.2",
		"10.0.0.1 11.0.0.1":                    "10.0.0.1 11.0.0.1",
		"2001:db8::1 2001:db8::2":              "…::1 …::2",
		"2001:db8:1::1 2001:db8:2::1 fe80::1":  "…1::1 …2::1 fe80::1",
		"2001:7f8:1::a500:6939:1 2001:7f8:1::": "…6939:1 …1::",
		"edge1.example.net router":             "edge1.example.net router",
	} {
		var names shortNames
		var got []string
		for _, address := range strings.Fields(addresses) {
			names.meet(address)
		}
		for _, address := range strings.Fields(addresses) {
			got = append(got, names.of(address))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s became %s, want %s", addresses, got, want)
		}
	}
}
