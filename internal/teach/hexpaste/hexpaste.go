// Package hexpaste reads hex as people paste it: typed, copied from a dump
// tool, or cut from a router's log. It refuses what it could misread.
package hexpaste

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	maxText  = 4 << 20
	maxBytes = 1 << 20 // a "*" line can stand for any number of bytes
)

// An Error says where the text went wrong. Line and Column count from 1, in characters.
type Error struct {
	Line, Column int
	Text         string
}

func (e *Error) Error() string {
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Text)
}

// Parse returns the bytes that text spells. For a dump of a packet they are the
// whole packet, with whatever headers the tool printed. A fault that has a
// position is an *Error.
func Parse(text string) ([]byte, error) {
	runs, err := ParseAll(text)
	if err != nil {
		return nil, err
	}
	if len(runs) > 1 {
		return nil, fmt.Errorf("there are %d separate dumps: give one", len(runs))
	}
	return runs[0], nil
}

// ParseAll is Parse for a text that may hold several dumps. It returns the bytes of each, in order.
func ParseAll(text string) ([][]byte, error) {
	if len(text) > maxText {
		return nil, errors.New("more than 4 MiB of text: paste one message")
	}
	lines := slices.DeleteFunc(splitLines(text), func(l line) bool { return messageHeading.MatchString(l.text) })
	runs := make([][]byte, 1)
	var err error
	if open := arrayStart(lines); open >= 0 {
		runs[0], err = parseArray(lines[open:], lines[:open])
	} else if first, ok := dumpStart(lines); ok {
		runs, err = parseDumps(lines, first)
	} else if runs[0], err = parsePlain(lines); err != nil && logSignature.MatchString(text) {
		runs, err = parseLog(lines)
	}
	if err != nil {
		return nil, err
	}
	runs = slices.DeleteFunc(runs, func(run []byte) bool { return len(run) == 0 })
	if len(runs) == 0 {
		return nil, errors.New("no hex bytes found: paste pairs of digits such as fb f0 00 64")
	}
	return runs, nil
}

// messageHeading is the line above each message of "commscope dump -x". Its number and AS path can pass for hex.
var messageHeading = regexp.MustCompile(`^\s*\d+\s+[-\d:.TZ ]+\s\S+ > \S+ .*\b[A-Z]{4,}`)

// A line keeps its characters in their columns: what is to be ignored becomes spaces.
type line struct {
	number int
	text   string
}

func (l line) errorAt(index int, format string, args ...any) error {
	return &Error{l.number, utf8.RuneCountInString(l.text[:index]) + 1, fmt.Sprintf(format, args...)}
}

func (l line) blank(to int) line {
	l.text = strings.Repeat(" ", utf8.RuneCountInString(l.text[:to])) + l.text[to:]
	return l
}

func (l line) indent() int { return len(l.text) - len(strings.TrimLeft(l.text, " \t")) }

var (
	lineEnds   = strings.NewReplacer("\r\n", "\n", "\r", "\n")
	colourCode = regexp.MustCompile("\x1b\\[[0-9;]*[mK]")
	codeFence  = regexp.MustCompile("^\\s*```\\w{0,12}\\s*$")
	mailQuote  = regexp.MustCompile(`^[> ]*>`)
)

// splitLines returns the lines that are not empty, without what mail, chat and terminals add.
func splitLines(text string) []line {
	text = strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Zs, unicode.Cf) {
			return ' '
		}
		return r
	}, lineEnds.Replace(colourCode.ReplaceAllString(text, "")))
	var lines []line
	number := 0
	for raw := range strings.Lines(text) {
		number++
		l := line{number, strings.TrimRightFunc(raw, unicode.IsSpace)}
		l = l.blank(len(mailQuote.FindString(l.text)))
		if l.indent() < len(l.text) && !codeFence.MatchString(l.text) {
			lines = append(lines, l)
		}
	}
	return lines
}

// A word is a run of characters between spaces, at l.text[start:end].
type word struct {
	text       string
	start, end int
}

// words returns the first limit words from an index on.
func (l line) words(from, limit int) []word {
	var words []word
	for len(words) < limit {
		start := len(l.text) - len(strings.TrimLeft(l.text[from:], " \t"))
		if start == len(l.text) {
			break
		}
		from = len(l.text)
		if n := strings.IndexAny(l.text[start:], " \t"); n >= 0 {
			from = start + n
		}
		words = append(words, word{l.text[start:from], start, from})
	}
	return words
}

const hexDigits = "0123456789abcdefABCDEF"

func leadingDigits(s string) int { return len(s) - len(strings.TrimLeft(s, hexDigits)) }

// isGroup reports whether s is whole bytes of hex and nothing else.
func isGroup(s string) bool { return s != "" && len(s)%2 == 0 && leadingDigits(s) == len(s) }
