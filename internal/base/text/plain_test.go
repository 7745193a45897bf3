package text

import "testing"

func TestPlain(t *testing.T) {
	for in, want := range map[string]string{
		"Zürich 東京":      "Zürich 東京",
		"a\x1b[2Jb":      `a\x1b[2Jb`,
		"one\ntwo\t":     `one\ntwo\t`,
		"\u009b31m":      `\u009b31m`,
		"\x9b\xff":       `\x9b\xff`,
		"abc\u202edef":   `abc\u202edef`,
		"line\u2028feed": `line\u2028feed`,
	} {
		if got := Plain(in); got != want {
			t.Errorf("Plain(%q) = %q, want %q", in, got, want)
		}
	}
}
