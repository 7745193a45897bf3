package filter

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	wordToken
	stringToken
	symbolToken
)

type token struct {
	kind    tokenKind
	text    string
	at, end int
}

// symbols lists the longer before the shorter.
var symbols = []string{"==", "!=", "<=", ">=", "&&", "||", "^^", "<", ">", "!", "~", "(", ")", "{", "}", ","}

var spelledOut = map[string]string{
	"and": "&&", "or": "||", "xor": "^^", "not": "!", "eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">=",
	"in": "in", "contains": "contains", "matches": "~",
}

// symbol returns the operator or bracket that the token is, however it is spelled.
func (t token) symbol() string {
	switch t.kind {
	case symbolToken:
		return t.text
	case wordToken:
		return spelledOut[strings.ToLower(t.text)]
	default:
		return ""
	}
}

func (t token) isValue() bool {
	return t.kind == stringToken || t.kind == wordToken && t.symbol() == ""
}

// spacedValue matches the values that have spaces in them: BIRD's tuples, and one of IANA's names.
var spacedValue = regexp.MustCompile(`^(\(\s*[\w.*-]+\s*(,\s*[\w.*-]+\s*){1,2}\)|(?i:standby pe\b|encapsulation:[\w-]+\(0x[[:xdigit:]]+\)|color:co\([01]{2}\):\d+))`)

// tokenize returns the tokens before any error too, for completion.
func tokenize(text string) ([]token, *Error) {
	var tokens []token
	for at := 0; ; {
		at = len(text) - len(strings.TrimLeftFunc(text[at:], unicode.IsSpace))
		if at == len(text) {
			return append(tokens, token{at: at, end: at}), nil
		}
		t, problem := nextToken(text[at:])
		t.at = at
		t.end += at
		if problem != "" {
			return tokens, errorAt(t, "%s", problem)
		}
		tokens = append(tokens, t)
		at = t.end
	}
}

func nextToken(rest string) (t token, problem string) {
	if value := spacedValue.FindString(rest[:min(len(rest), 80)]); value != "" {
		return token{kind: wordToken, text: value, end: len(value)}, ""
	}
	for _, symbol := range symbols {
		if strings.HasPrefix(rest, symbol) {
			return token{kind: symbolToken, text: symbol, end: len(symbol)}, ""
		}
	}
	if strings.HasPrefix(rest, `r"`) || strings.HasPrefix(rest, `R"`) {
		return quotedToken(rest, 1, func(text string) string { return text })
	}
	switch rest[0] {
	case '"', '\'':
		return quotedToken(rest, 0, unescape)
	case '=', '&', '|', '^':
		return token{end: 1}, "write " + rest[:1] + rest[:1] + " here"
	}
	if r, size := utf8.DecodeRuneInString(rest); strings.ContainsRune("“”„‘’", r) {
		return token{end: size}, `a word processor has changed this quote; write " here`
	}
	end := wordEnd(rest)
	return token{kind: wordToken, text: rest[:end], end: end}, ""
}

func wordEnd(rest string) (end int) {
	bracketed, hasColon := false, false
	for end < len(rest) {
		r, size := utf8.DecodeRuneInString(rest[end:])
		bracketed = (bracketed || r == '[') && r != ']'
		hasColon = hasColon || r == ':'
		// A community may have options such as :co=any-endpoint.
		option := r == '=' && hasColon && !strings.HasPrefix(rest[end:], "==")
		if !bracketed && !option && (unicode.IsSpace(r) || strings.ContainsRune(`(){},"'!<>=&|^~`, r)) {
			break
		}
		end += size
	}
	return end
}

// quotedToken reads the text between the quote at rest[start] and its partner.
func quotedToken(rest string, start int, read func(string) string) (token, string) {
	for end := start + 1; end < len(rest); end++ {
		switch rest[end] {
		case '\\':
			end++
		case rest[start]:
			return token{kind: stringToken, text: read(rest[start+1 : end]), end: end + 1}, ""
		}
	}
	return token{end: len(rest)}, "this quote is never closed"
}

// escapePattern finds a backslash and what belongs to it. As in C, numbers may be short.
var escapePattern = regexp.MustCompile(`(?s)\\([0-7]{1,3}|x[[:xdigit:]]{1,2}|u[[:xdigit:]]{4}|U[[:xdigit:]]{8}|.)`)

// unescape reads C's escapes. Text with any other, or with \b, is taken for a
// regular expression, and keeps all its backslashes.
func unescape(quoted string) string {
	allKnown := true
	text := escapePattern.ReplaceAllStringFunc(quoted, func(escape string) string {
		meaning, known := readEscape(escape[1:])
		allKnown = allKnown && known
		return meaning
	})
	if !allKnown {
		return quoted
	}
	return text
}

func readEscape(escape string) (meaning string, known bool) {
	digits, base := escape, 8
	switch escape[0] {
	case '\'':
		return "'", true
	case 'b':
		return "", false
	case 'x':
		digits, base = escape[1:], 16
	}
	if octet, err := strconv.ParseUint(digits, base, 8); err == nil {
		return string([]byte{byte(octet)}), true
	}
	meaning, err := strconv.Unquote(`"\` + escape + `"`)
	return meaning, err == nil
}
