package release

import "testing"

// The forms are those of "Pseudo-versions" in the Go Modules Reference.
func TestVersionOfACommit(t *testing.T) {
	const commit = "daa7c04131f5aaaaaaaaaaaaaaaaaaaaaaaaaaaa 1573265971 "
	for description, want := range map[string]string{
		"":                       "0.0.0-20191109021931-daa7c04131f5",
		" dirty":                 "0.0.0-20191109021931-daa7c04131f5+dirty",
		"v1.2.3\n":               "1.2.3",
		"v1.2.3 dirty":           "1.2.3+dirty",
		"v1.2.3-7-gdaa7c04":      "1.2.4-0.20191109021931-daa7c04131f5",
		"v1.3.0-rc.1":            "1.3.0-rc.1",
		"v1.3.0-rc.1-2-gdaa7c04": "1.3.0-rc.1.0.20191109021931-daa7c04131f5",
		"%(describe:tags)":       "0.0.0-20191109021931-daa7c04131f5", // from an old git
	} {
		if got, _ := parse(commit + description); got.Version != want || got.Time.Unix() != 1573265971 {
			t.Errorf("%q: got %v, want %s", description, got, want)
		}
	}
	for _, unknown := range []string{"", "$Format:%H %ct %(describe:tags)$"} {
		if got, ok := parse(unknown); ok {
			t.Errorf("%q: got %v", unknown, got)
		}
	}
}
