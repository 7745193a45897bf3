package filter

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"

	"commscope/dissect"
)

// pattern is a community, or a set of them.
type pattern struct {
	// kinds has a bit for each kind that can fit. Whole attributes of other kinds are stepped over.
	kinds uint8
	// fits is only asked about values of those kinds.
	fits func(dissect.Community) bool
}

const (
	allKinds = 1<<(dissect.Container+1) - 1
	// wordKinds are written with a word first.
	wordKinds = allKinds &^ (1<<dissect.Standard | 1<<dissect.Large)
)

func (p pattern) admits(kind dissect.CommunityKind) bool { return p.kinds&(1<<kind) != 0 }
func (p pattern) matches(c dissect.Community) bool       { return p.admits(c.Kind) && p.fits(c) }

// carriedBy reports whether a message has a value that matches.
func (p pattern) carriedBy(s *dissect.Summary) bool {
	for _, list := range s.Lists {
		if p.inList(list, s.Message) {
			return true
		}
	}
	return false
}

// inList reports whether a list that lies in data has a value that matches.
func (p pattern) inList(list dissect.CommunityList, data []byte) bool {
	if !p.admits(list.Kind) {
		return false
	}
	for c := range list.Values(data) {
		if p.fits(c) {
			return true
		}
	}
	return false
}

func communityTest(operand string) (test, error) {
	p, err := parsePattern(operand)
	return func(v value) bool { return p.matches(v.community()) }, err
}

// parsePattern reads one community, or a pattern in which * or a range such
// as 100-199 stands for a number.
func parsePattern(operand string) (pattern, error) {
	exact, err := dissect.ParseCommunity(operand)
	if err == nil {
		return pattern{1 << exact.Kind, func(c dissect.Community) bool { return bytes.Equal(c.Bytes, exact.Bytes) }}, nil
	}
	items := itemPattern.FindAllString(strings.ToLower(operand), -1)
	if len(items) > 0 && items[0] == "large" {
		items = items[1:]
		if slices.Equal(items, []string{"*"}) {
			items = []string{"*", "*", "*"}
		}
	}
	if !slices.ContainsFunc(items, isWild) {
		return pattern{}, err
	}
	if len(items) == 1 && items[0] == "*" {
		return pattern{allKinds, func(dissect.Community) bool { return true }}, nil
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

func numericPattern(operand string, items []string) (pattern, error) {
	kind := dissect.Standard
	if len(items) == 3 {
		kind = dissect.Large
	} else if len(items) != 2 {
		return pattern{}, fmt.Errorf("%q needs two parts for a standard community, or three for a large one", operand)
	}
	spans := make([]numberSpan, len(items))
	for i, item := range items {
		span, ok := parseSpan(item)
		if !ok || kind == dissect.Standard && span.low > math.MaxUint16 {
			return pattern{}, fmt.Errorf("in %q, %q is not a number, rising range or * that fits a %s community", operand, item, kind)
		}
		spans[i] = span
	}
	if kind == dissect.Standard {
		return pattern{1 << kind, func(c dissect.Community) bool {
			number := binary.BigEndian.Uint32(c.Bytes)
			return spans[0].holds(number>>16) && spans[1].holds(number&math.MaxUint16)
		}}, nil
	}
	return pattern{1 << kind, func(c dissect.Community) bool {
		for i, span := range spans {
			if !span.holds(binary.BigEndian.Uint32(c.Bytes[4*i:])) {
				return false
			}
		}
		return true
	}}, nil
}

// textBuffers spare an allocation for each value that a pattern looks at.
var textBuffers = sync.Pool{New: func() any { return new([96]byte) }}

// wordPattern matches text forms item by item. A * at the end takes all the rest.
func wordPattern(operand string, items []string) (pattern, error) {
	word, known := dissect.CommunityWord(items[0])
	if !known {
		return pattern{}, fmt.Errorf("in %q, no type of community is called %q", operand, items[0])
	}
	tests := make([]func([]byte) bool, len(items)-1)
	for i, item := range items[1:] {
		tests[i] = itemTest(item)
	}
	open, start := items[len(items)-1] == "*", []byte(word+":")
	return pattern{wordKinds, func(c dissect.Community) bool {
		buffer := textBuffers.Get().(*[96]byte)
		defer textBuffers.Put(buffer)
		text := append(c.AppendText(buffer[:0]), ':')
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
	}}, nil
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
