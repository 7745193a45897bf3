package text

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Plain returns s with control characters, invisible formatting characters and
// invalid UTF-8 written as Go escapes, so that the result is one visible line.
func Plain(s string) string {
	if utf8.ValidString(s) && !strings.ContainsFunc(s, hidden) {
		return s
	}
	var out strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		if hidden(r) || r == utf8.RuneError && size == 1 {
			quoted := strconv.QuoteToASCII(s[:size])
			out.WriteString(quoted[1 : len(quoted)-1])
		} else {
			out.WriteString(s[:size])
		}
		s = s[size:]
	}
	return out.String()
}

// Prose is Plain for prose: each run of white space, line ends included, becomes one space.
func Prose(s string) string { return Plain(strings.Join(strings.Fields(s), " ")) }

func hidden(r rune) bool { return !unicode.IsGraphic(r) }
