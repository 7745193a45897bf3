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
	paste, err := Find(text)
	return paste.Runs, err
}

// ErrNoHex is the error for a text in which nothing was taken for data.
var ErrNoHex = errors.New("no hex bytes found: paste pairs of digits such as fb f0 00 64")

// A Paste is the data of a text.
type Paste struct {
	// Runs has the bytes of each dump, in order.
	Runs [][]byte
	// FromLog is set if they stood among a log's words, which may show one message several times.
	FromLog bool
}

// Find is ParseAll, and says what sort of text it was.
func Find(text string) (Paste, error) {
	if len(text) > maxText {
		return Paste{}, errors.New("more than 4 MiB of text: paste one message")
	}
	lines := slices.DeleteFunc(splitLines(text), func(l line) bool { return messageHeading.MatchString(l.text) })
	paste, err := parseLines(lines)
	if err != nil && paste.FromLog && logSignature.MatchString(text) {
		paste.Runs, err = parseLog(lines)
	}
	if err != nil {
		return Paste{}, err
	}
	paste.Runs = slices.DeleteFunc(paste.Runs, func(run []byte) bool { return len(run) == 0 })
	if len(paste.Runs) == 0 {
		return Paste{}, ErrNoHex
	}
	return paste, nil
}

// parseLines reads an array, dumps or plain hex. Lines that are none of these may be a log.
func parseLines(lines []line) (Paste, error) {
	if open := arrayStart(lines); open >= 0 {
		data, err := parseArray(lines[open:], lines[:open])
		return Paste{Runs: [][]byte{data}}, err
	}
	if first, ok := dumpStart(lines); ok {
		runs, err := parseDumps(lines, first)
		return Paste{Runs: runs}, err
	}
	data, err := parsePlain(lines)
	return Paste{Runs: [][]byte{data}, FromLog: err != nil}, err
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

// Clean takes out what mail, chat and terminals add to a text: colours, odd spaces, quoting and code fences.
// Lines and columns stay where they are.
func Clean(text string) string {
	var clean strings.Builder
	number := 1
	for _, l := range splitLines(text) {
		clean.WriteString(strings.Repeat("\n", l.number-number))
		clean.WriteString(l.text)
		number = l.number
	}
	return clean.String()
}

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
