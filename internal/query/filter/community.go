package filter

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"commscope/dissect"
)

// communityTest matches one community, or a pattern in which * or a range such
// as 100-199 stands for a number.
func communityTest(operand string) (test, error) {
	exact, err := dissect.ParseCommunity(operand)
	if err == nil {
		return func(v value) bool { return v.family == exact.Kind && bytes.Equal(v.bytes, exact.Bytes) }, nil
	}
	items := itemPattern.FindAllString(strings.ToLower(operand), -1)
	if len(items) > 0 && items[0] == "large" {
		items = items[1:]
		if slices.Equal(items, []string{"*"}) {
			items = []string{"*", "*", "*"}
		}
	}
	if !slices.ContainsFunc(items, isWild) {
		return nil, err
	}
	if len(items) == 1 && items[0] == "*" {
		return func(value) bool { return true }, nil
	}
	if _, isNumber := parseSpan(items[0]); isNumber {
		return numericPattern(operand, items)
	}
	return wordPattern(operand, items)
}

// itemPattern finds the items of a text form, or of one of BIRD's tuples.
var itemPattern = regexp.MustCompile(`(\[[^\]]*\]|[^:(),\s])+`)

var rangePattern = regexp.MustCompile(`^[\d.]+(-|\.\.)[\d.]+$`)

func isWild(item string) bool { return item == "*" || rangePattern.MatchString(item) }

// numberSpan is an inclusive range.
type numberSpan struct{ low, high uint32 }

func (s numberSpan) holds(n uint32) bool { return n >= s.low && n <= s.high }

func parseSpan(item string) (numberSpan, bool) {
	if item == "*" {
		return numberSpan{0, math.MaxUint32}, true
	}
	from, to, isRange := cutRange(item)
	if !isRange {
		to = from
	}
	low, lowOK := dissect.ParseAS(from)
	high, highOK := dissect.ParseAS(to)
	return numberSpan{low, high}, lowOK && highOK && low <= high
}

func numericPattern(operand string, items []string) (test, error) {
	kind, width := dissect.Standard, 2
	if len(items) == 3 {
		kind, width = dissect.Large, 4
	} else if len(items) != 2 {
		return nil, fmt.Errorf("%q needs two parts for a standard community, or three for a large one", operand)
	}
	spans := make([]numberSpan, len(items))
	for i, item := range items {
		span, ok := parseSpan(item)
		if !ok || kind == dissect.Standard && span.low > math.MaxUint16 {
			return nil, fmt.Errorf("in %q, %q is not a number, rising range or * that fits a %s community", operand, item, kind)
		}
		spans[i] = span
	}
	return func(v value) bool {
		if v.family != kind {
			return false
		}
		for i, span := range spans {
			var number uint32
			for _, octet := range v.bytes[i*width:][:width] {
				number = number<<8 | uint32(octet)
			}
			if !span.holds(number) {
				return false
			}
		}
		return true
	}, nil
}

// wordPattern matches text forms item by item. A * at the end takes all the rest.
func wordPattern(operand string, items []string) (test, error) {
	word, known := dissect.CommunityWord(items[0])
	if !known {
		return nil, fmt.Errorf("in %q, no type of community is called %q", operand, items[0])
	}
	tests := make([]func([]byte) bool, len(items)-1)
	for i, item := range items[1:] {
		tests[i] = itemTest(item)
	}
	open, start := items[len(items)-1] == "*", []byte(word+":")
	return func(v value) bool {
		if v.family == dissect.Standard || v.family == dissect.Large {
			return false
		}
		var buffer [96]byte
		text := append(v.community().AppendText(buffer[:0]), ':')
		rest, found := bytes.CutPrefix(text, start)
		if !found {
			return false
		}
		for i, passes := range tests {
			if open && i == len(tests)-1 {
				return true
			}
			end := itemEnd(rest)
			if end < 0 || !passes(rest[:end]) {
				return false
			}
			rest = rest[end+1:]
		}
		return len(rest) == 0
	}, nil
}

func itemEnd(text []byte) int {
	if end := bytes.Index(text, []byte("]:")); end >= 0 && bytes.IndexByte(text, '[') < bytes.IndexByte(text, ':') {
		return end + 1
	}
	return bytes.IndexByte(text, ':')
}

func itemTest(item string) func([]byte) bool {
	span, isNumber := parseSpan(item)
	return func(text []byte) bool {
		if item == "*" || !isNumber {
			return item == "*" || strings.EqualFold(string(text), item)
		}
		number, ok := dissect.ParseAS(string(bytes.TrimSuffix(text, []byte("L"))))
		return ok && span.holds(number)
	}
}
