package hexpaste

import (
	"bytes"
	"regexp"
	"strconv"
	"strings"
)

// An offset is the number that starts a row of a dump.
type offset struct {
	digits     string
	marked     bool // by a colon, so it cannot be data
	start, end int
}

var (
	bareOffset = regexp.MustCompile(`^\s*(?:0[xX])?([[:xdigit:]]{3,16})(:?)(?:\s|$)`)
	// A log may put its timestamp and tag before every row.
	loggedOffset = regexp.MustCompile(`[\s\]](?:0[xX])?(0[[:xdigit:]]{3,15})(:)\s+(?:[[:xdigit:]]{2})+(?:\s|$)`)
	hexRun       = regexp.MustCompile(`(?:^|\s)(?:(?:[[:xdigit:]]{2})+\s+){3}(?:[[:xdigit:]]{2})+(?:\s|$)`)
)

func (l line) offset() (offset, bool) {
	at := bareOffset.FindStringSubmatchIndex(l.text)
	if at == nil || !l.groupFollows(at[5]) {
		if logged := loggedOffset.FindStringSubmatchIndex(l.text); logged != nil {
			at = logged
		}
	}
	if at == nil {
		return offset{}, false
	}
	return offset{digits: l.text[at[2]:at[3]], marked: at[5] > at[4], start: at[2], end: at[5]}, true
}

func (l line) groupFollows(index int) bool {
	next := l.words(index, 1)
	return len(next) == 1 && isGroup(next[0].text)
}

func (o offset) value(radix int) (int64, bool) {
	n, err := strconv.ParseInt(o.digits, radix, 48)
	return n, err == nil
}

func (o offset) isZero() bool { return strings.Trim(o.digits, "0") == "" }

// odOffsetWidth is the odd width at which od and plain hexdump print offsets.
const odOffsetWidth = 7

// dumpStart finds the first row of a dump with offsets.
func dumpStart(lines []line) (int, bool) {
	for i, l := range lines {
		o, ok := l.offset()
		if !ok || !l.groupFollows(o.end) {
			continue
		}
		if o.marked || startsDump(o, l, lines[i+1:]) {
			return i, true
		}
		if _, err := l.plainBytes(); err == nil {
			break
		}
	}
	return 0, false
}

// startsDump weighs an unmarked number, which could as well be the first group of data.
func startsDump(o offset, l line, following []line) bool {
	r, err := l.readRow(o.end, false)
	first := l.words(o.end, 1)[0]
	spaced := first.start-o.end > 1 || l.text[o.end] == '\t'
	position, _ := o.value(16)
	if r.hasText || len(o.digits) == odOffsetWidth && o.digits[0] == '0' {
		return true
	}
	if len(first.text) == len(o.digits) {
		// Only a wider gap than the one between groups sets such an offset apart.
		if groups := l.words(o.end, 2); !spaced || len(groups) < 2 || l.gap(groups[0], groups[1]) > 1 {
			return false
		}
	}
	if len(following) > 0 {
		if next, ok := following[0].offset(); ok && len(next.digits) == len(o.digits) && err == nil {
			for _, radix := range o.radixes() {
				from, _ := o.value(radix)
				if to, ok := next.value(radix); ok && to-from == int64(len(r.data)) {
					return true
				}
			}
		}
		if position == 0 && strings.TrimSpace(following[0].text) == "*" {
			return true
		}
	}
	round := position%16 == 0 && position < 0x1000
	return round && (len(first.text) == 2 && (err != nil || len(r.data) > 1) || spaced)
}

func (o offset) radixes() []int {
	if len(o.digits) == odOffsetWidth {
		return []int{8, 10, 16}
	}
	return []int{16, 10, 8}
}

// A dumpRow is a row with its place. repeats is set if a "*" line comes before it.
type dumpRow struct {
	row
	line    line
	offset  offset
	repeats bool
}

// parseDumps starts a new dump at each offset of zero.
func parseDumps(lines []line, first int) (dumps [][]byte, err error) {
	rows, err := readRows(lines, first)
	if err != nil {
		return nil, err
	}
	start, total := 0, 0
	for end := 1; end <= len(rows); end++ {
		if end < len(rows) && !rows[end].offset.isZero() {
			continue
		}
		data, err := parseDump(rows[start:end])
		if err != nil {
			return nil, err
		}
		total += len(data)
		if total > maxText {
			return nil, rows[start].line.errorAt(0, "the dumps stand for more than 4 MiB: paste fewer")
		}
		dumps, start = append(dumps, data), end
	}
	return dumps, nil
}

func parseDump(rows []dumpRow) ([]byte, error) {
	if err := checkUnambiguous(rows); err != nil {
		return nil, err
	}
	// Tools do not say which radix their offsets have; the one that is continuous is right.
	var data []byte
	var furthest error
	reached := -1
	for _, radix := range rows[0].offset.radixes() {
		joined, count, err := join(rows, radix)
		switch {
		case err != nil:
			if count > reached {
				reached, furthest = count, err
			}
		case data == nil:
			data = joined
			if radix == 16 {
				return data, nil
			}
		case radix == 10 && !bytes.Equal(data, joined):
			return nil, rows[0].line.errorAt(rows[0].offset.start, `the offsets may be octal or decimal, so "*" has two readings: dump again with -v`)
		}
	}
	if data == nil {
		return nil, furthest
	}
	return data, nil
}

const openRepeat = `no offset follows "*" to say how often the row repeats`

func readRows(lines []line, first int) ([]dumpRow, error) {
	model, _ := lines[first].offset()
	var rows []dumpRow
	var star *line
	top := 0 // the first row of the dump being read
	for i, l := range lines {
		o, ok := l.offset()
		sameShape := ok && o.marked == model.marked && len(o.digits) == len(model.digits)
		switch {
		case i >= first && sameShape:
			if o.isZero() {
				top = len(rows)
				if star != nil {
					return nil, star.errorAt(star.indent(), openRepeat)
				}
			}
			r, err := l.readRow(o.end, len(rows) > top && rows[top].hasText)
			if err != nil {
				return nil, err
			}
			rows, star = append(rows, dumpRow{r, l, o, star != nil}), nil
		case i > first && strings.TrimSpace(l.text) == "*":
			star = &l
		case sameShape && o.digits[0] == '0' && !logSignature.MatchString(l.text):
			if _, err := l.readRow(o.end, false); err != nil {
				return nil, err
			}
			fallthrough
		case l.holdsHex() || i > first && ok && l.groupFollows(o.end):
			return nil, l.errorAt(l.indent(), "this hex lacks an offset like those of the dump's other rows")
		}
	}
	if star != nil {
		return nil, star.errorAt(star.indent(), openRepeat)
	}
	return rows, nil
}

// holdsHex reports whether skipping the line as a heading or a prompt could lose data.
func (l line) holdsHex() bool {
	words := l.words(0, 3)
	groups := 0
	for _, w := range words {
		if isGroup(w.text) {
			groups++
		}
	}
	damagedOffset := len(words) > 1 && groups == len(words)-1 && strings.HasPrefix(words[0].text, "0") && !isGroup(words[0].text)
	// tcpdump -v decodes a message above its dump, with AS paths that look like hex.
	return groups == len(words) || damagedOffset || hexRun.MatchString(l.text) && !strings.Contains(l.text, "length")
}

func checkUnambiguous(rows []dumpRow) error {
	first, last := rows[0], rows[len(rows)-1]
	l, o := first.line, first.offset
	if position, _ := o.value(16); len(rows) == 1 && o.marked && !first.hasText && (position%8 != 0 || o.digits[0] != '0') {
		return l.errorAt(o.start, "%q may be an offset or data: remove it, or the space after the colon", o.digits)
	}
	if o.marked || first.hasText {
		return nil
	}
	if first.groupWidth > 2 && (len(o.digits) == odOffsetWidth || len(last.data) == 0) {
		return l.errorAt(l.words(o.end, 1)[0].start, "od and hexdump print words in the machine's byte order: dump again with od -tx1 or hexdump -C")
	}
	if len(rows) == 1 && len(first.data) > 0 && len(o.digits)%2 == 0 && l.text[o.end] == ' ' && l.text[o.end+1] != ' ' {
		return l.errorAt(o.start, "%q may be an offset or data: put a colon after an offset, or space data evenly", o.digits)
	}
	return nil
}

// join checks that each offset follows from the rows before it. It also returns how many did.
func join(rows []dumpRow, radix int) ([]byte, int, error) {
	data := []byte{}
	base, _ := rows[0].offset.value(radix)
	for i, r := range rows {
		at, ok := r.offset.value(radix)
		if r.repeats && ok {
			previous := rows[i-1].data
			if at-base > maxBytes {
				return nil, i, r.line.errorAt(r.offset.start, `"*" stands for more than 1 MiB: dump one message`)
			}
			for len(previous) > 0 && base+int64(len(data)+len(previous)) <= at {
				data = append(data, previous...)
			}
		}
		want := base + int64(len(data))
		if !ok || at != want {
			expected := strconv.FormatInt(want, radix)
			expected = strings.Repeat("0", max(0, len(r.offset.digits)-len(expected))) + expected
			return nil, i, r.line.errorAt(r.offset.start, "offset %s should be %s: bytes are missing or repeated above", r.offset.digits, expected)
		}
		data = append(data, r.data...)
	}
	return data, len(rows), nil
}
