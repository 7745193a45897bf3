package hexpaste

import (
	"encoding/hex"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

const separators = " \t:,.-–;\"'`“”‘’"

// parsePlain reads lines that hold nothing but hex and separators.
func parsePlain(lines []line) ([]byte, error) {
	var data []byte
	for _, l := range lines {
		more, err := l.plainBytes()
		if err != nil {
			return nil, err
		}
		data = append(data, more...)
	}
	return data, nil
}

func (l line) plainBytes() ([]byte, error) {
	if data, ok := l.beforeTextColumn(0, 2); ok {
		return data, nil
	}
	if strings.Contains(l.text, `\x`) {
		if at := literalInString.FindStringSubmatchIndex(l.text); at != nil {
			return nil, l.errorAt(at[2], `this string mixes escapes with plain characters: write every byte as \xNN`)
		}
	}
	l.text = strings.TrimSuffix(l.text, `\`) // a line continuation
	if open := bytesLiteral.FindString(l.text); open != "" {
		l = l.blank(len(open) - len(`\x`))
	}
	return l.groups(0, len(l.text), false)
}

var (
	bytesLiteral = regexp.MustCompile(`^\s*b["']\\x`)
	// In Python's b'\x00,\x01' the comma is a byte, not a separator.
	literalInString = regexp.MustCompile(`^\s*b["'](?:\\x[[:xdigit:]]{2})*([^\\"'])`)
)

// groups reads l.text[at:end] as groups of digits between separators.
func (l line) groups(at, end int, needPrefix bool) ([]byte, error) {
	var data []byte
	for {
		at = end - len(strings.TrimLeft(l.text[at:end], separators))
		if at == end {
			return data, nil
		}
		start, prefix := at, hexPrefix(l.text[at:end])
		at += len(prefix)
		digits := l.text[at : at+leadingDigits(l.text[at:end])]
		if len(digits) > 1 && hexPrefix(l.text[at+len(digits)-1:end]) == "0x" {
			digits = digits[:len(digits)-1] // 0xff0xff
		}
		at += len(digits)
		next, _ := utf8.DecodeRuneInString(l.text[at:end])
		switch {
		case next == '*' && digits == "":
			return nil, l.errorAt(at, `"*" hides repeated lines, and no offsets say how many: dump again with -v`)
		case at < end && !strings.ContainsRune(separators, next) && hexPrefix(l.text[at:end]) == "":
			return nil, l.errorAt(at, "%q is not a hex digit", next)
		case digits == "":
			return nil, l.errorAt(start, "%s has no digits after it", prefix)
		case needPrefix && prefix == "":
			return nil, l.errorAt(start, "%.20q has no 0x, so in an array it is not hex", digits)
		case prefix == `\x` && len(digits) > 2:
			return nil, l.errorAt(start, `\x takes two digits, not %d`, len(digits))
		case prefix != "" && len(digits) == 1:
			digits = "0" + digits
		case len(digits)%2 == 1:
			return nil, l.errorAt(start, "%.20q has an odd number of digits (%d): a byte takes two", digits, len(digits))
		}
		data = appendGroup(data, digits)
	}
}

func hexPrefix(s string) string {
	if len(s) >= 2 && (s[0] == '0' || s[0] == '\\') && (s[1] == 'x' || s[1] == 'X') {
		return s[:1] + "x"
	}
	return ""
}

// appendGroup decodes digits, which the caller has checked.
func appendGroup(data []byte, digits string) []byte {
	data, _ = hex.AppendDecode(data, []byte(digits))
	return data
}

var (
	arrayOpen = regexp.MustCompile(`^\s*(?:(?:[A-Za-z_][\w\s*]*(?:\[\s*(\d*)\s*\])?\s*:?=\s*)?(?:\[\](?:byte|uint8))?\{|\[\s*(?:0[xX]|$))`)
	arrayBody = regexp.MustCompile(`^\s*0[xX][[:xdigit:]]{1,2}\b[\sxX[:xdigit:],]*(/\*|//|\})`)
	// A comment that shows bytes as text may hold "*/"; xxd -i ends with the array's length.
	codeComment = regexp.MustCompile(`/\*[^,]{0,16}\*/$|/\*.*?\*/|//.*|^\s*unsigned int \w+_len = \d+;`)
)

// arrayStart finds where an array of source code begins, or returns -1.
func arrayStart(lines []line) int {
	if at := slices.IndexFunc(lines, func(l line) bool { return arrayOpen.MatchString(l.text) }); at >= 0 {
		return at
	}
	if slices.ContainsFunc(lines, func(l line) bool { return arrayBody.MatchString(l.text) }) {
		return 0
	}
	return -1
}

func (l line) withoutComments() line {
	l.text = codeComment.ReplaceAllStringFunc(l.text, func(comment string) string {
		return strings.Repeat(" ", utf8.RuneCountInString(comment))
	})
	return l
}

// parseArray reads one array, such as Wireshark's "C array" copy. Only comments may surround it.
func parseArray(lines, before []line) ([]byte, error) {
	if err := expectComments(before, "this is outside the array below: paste one or the other"); err != nil {
		return nil, err
	}
	first, declared := lines[0], ""
	lines = slices.Clone(lines)
	if match := arrayOpen.FindStringSubmatch(first.text); match != nil {
		declared = match[1]
		lines[0] = first.blank(strings.LastIndexAny(match[0], "{[") + 1)
	}
	var data []byte
	for i, l := range lines {
		l = l.withoutComments()
		end := strings.IndexAny(l.text+"}", "}]")
		more, err := l.groups(0, end, true)
		if err != nil {
			return nil, err
		}
		data = append(data, more...)
		if end < len(l.text) {
			lines[i] = l.blank(end + 1)
			if err := expectComments(lines[i:], "more follows the array: paste one packet at a time"); err != nil {
				return nil, err
			}
			break
		}
	}
	if size, err := strconv.Atoi(declared); err == nil && size != len(data) {
		return nil, first.errorAt(strings.IndexByte(first.text, '['), "the array is declared with %d bytes but holds %d", size, len(data))
	}
	return data, nil
}

func expectComments(lines []line, complaint string) error {
	for _, l := range lines {
		l = l.withoutComments()
		if rest := strings.TrimLeft(l.text, " \t;,"); rest != "" {
			return l.errorAt(len(l.text)-len(rest), "%s", complaint)
		}
	}
	return nil
}
