package filter

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

// bytesTest takes hex, text, or the value as it is printed, such as a route
// distinguisher. As in Wireshark, what stands in quotes is never hex.
func bytesTest(op string, operand token) (test, error) {
	want, isHex := parseHex(operand.text)
	if !isHex || operand.kind == stringToken {
		want = []byte(operand.text)
	}
	switch op {
	case "~":
		return bytesPattern(operand.text)
	case "contains":
		return func(v value) bool { return bytes.Contains(v.bytes, want) }, nil
	case "==":
		return func(v value) bool { return bytes.Equal(v.bytes, want) || printedAs(v, operand.text) }, nil
	}
	return nil, errOperator
}

// parseHex reads 0xff01, ff01, ff:01 or ff:1. Hyphens and dots separate too.
func parseHex(text string) (octets []byte, ok bool) {
	groups := strings.FieldsFunc(strings.ReplaceAll(text, "0x", ""), func(r rune) bool { return strings.ContainsRune(":-.", r) })
	for _, group := range groups {
		if len(group) == 1 && group != text {
			group = "0" + group
		}
		var err error
		octets, err = hex.AppendDecode(octets, []byte(group))
		if err != nil {
			return nil, false
		}
	}
	return octets, len(octets) > 0 || text == "0x"
}

// printedAs reports whether the value has a form other than plain hex, and text is that.
func printedAs(v value, text string) bool {
	if v.node == nil {
		return false
	}
	printed := v.node.Text()
	if printed == text {
		return printed != hex.EncodeToString(v.bytes)
	}
	return printed == "rd:"+text || printed == "rt:"+text
}

// RE2 matches characters, not bytes. So in the pattern and in the value each
// byte from 0x80 becomes a private-use character, which has no letter case either.
const highBytes = 0xf700

func bytesPattern(operand string) (test, error) {
	if _, err := regexp.Compile(strings.ToValidUTF8(operand, ".")); err != nil {
		return nil, err
	}
	pattern, err := regexp.Compile("(?i)" + liftHighBytes(operand))
	return func(v value) bool { return pattern.MatchReader(&byteRunes{v.bytes}) }, err
}

type byteRunes struct{ rest []byte }

func (b *byteRunes) ReadRune() (r rune, size int, err error) {
	if len(b.rest) == 0 {
		return 0, 0, io.EOF
	}
	r = rune(b.rest[0])
	b.rest = b.rest[1:]
	if r >= utf8.RuneSelf {
		r += highBytes
	}
	return r, 1, nil
}

func liftHighBytes(pattern string) string {
	var out strings.Builder
	var inClass, afterHyphen, fromHigh bool
	for pattern != "" {
		octet, size := firstOctet(pattern)
		item := pattern[:size]
		pattern = pattern[size:]
		high := octet >= utf8.RuneSelf
		if high && inClass && afterHyphen && !fromHigh {
			// The range must skip the letters that lie between ASCII and the private characters.
			fmt.Fprintf(&out, `\x7f\x{%x}-`, highBytes+utf8.RuneSelf)
		}
		if high {
			item = fmt.Sprintf(`\x{%x}`, highBytes+int(octet))
		}
		out.WriteString(item)
		inClass = (inClass || item == "[") && item != "]"
		afterHyphen = item == "-"
		if !afterHyphen {
			fromHigh = high
		}
	}
	return out.String()
}

var octetEscape = regexp.MustCompile(`^\\(?:x([[:xdigit:]]{2})|x\{0*([[:xdigit:]]{2})\}|([0-3][0-7]{2}))`)

// firstOctet returns the byte that a pattern starts with, however it is written,
// and the size of that spelling. Any other escape counts as its backslash.
func firstOctet(pattern string) (octet byte, size int) {
	if pattern[0] != '\\' || len(pattern) == 1 {
		return pattern[0], 1
	}
	parts := octetEscape.FindStringSubmatch(pattern)
	if parts == nil {
		return '\\', 2
	}
	digits, base := parts[1]+parts[2], 16
	if digits == "" {
		digits, base = parts[3], 8
	}
	number, _ := strconv.ParseUint(digits, base, 8) // the pattern admits nothing else
	return byte(number), len(parts[0])
}
