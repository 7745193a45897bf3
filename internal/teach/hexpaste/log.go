package hexpaste

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

var (
	// logSignature keeps mistyped hex from being searched, like a log, for the parts that are right.
	logSignature = regexp.MustCompile(`(?i)bgp|bird|rpd\[|notification|neighbor|malformed|\b(?:data|dump|message|update|error|received|payload)\b|\d bytes|errordata`)
	// markerStart allows for a line that wraps inside the marker.
	markerStart = regexp.MustCompile(`(?:^|[\s:=\[("])((?:0[xX])?(?:(?:[fF]{2}[ :]*){16}|(?:[fF]{2} *){2,15}$))`)
	// leadIn is what routers print just before data: IOS and FRR a count, IOS XR,
	// Junos and Huawei a label, ExaBGP a length, BIRD the name of the error.
	leadIn = regexp.MustCompile(`(?i)(?:\b(\d+) bytes\)?:?\s+|\b(?:(?:error)?data|dump|packetcontent)\s*[:=\[]\s*|payload \(\s*(\d+)\)\s+|` +
		`\b(?:error|received): [a-z][^:]*: )((?:0x)?(?:[[:xdigit:]]{2})+)(?:[\s\])",]|$)`)
	announcement = regexp.MustCompile(`(?i)\b(?:data|dump): (\d+) bytes$`)
	dataEnd      = regexp.MustCompile(`[\])"]|, [A-Za-z]*[G-Zg-z]`)
	// prefixedData is a row of data that repeats the log's timestamp and tag.
	prefixedData = regexp.MustCompile(`[:\]]\s+((?:(?:[[:xdigit:]]{2})+\s*)+)$`)
	hexTail      = regexp.MustCompile(`[\s=]((?:(?:[[:xdigit:]]{2})+\s+)*(?:[[:xdigit:]]{2})+)$`)
	number       = regexp.MustCompile(`\d+`)
	timestamp    = regexp.MustCompile(`\d\d:\d\d:\d\d`)
	prose        = regexp.MustCompile(`[G-Zg-z][A-Za-z]*[G-Zg-z]|[#>$]|^\s*!$`)

	truncated    = regexp.MustCompile(`([[:xdigit:]]*)\*\*MSG \d+ TRUNCATED\*\*$`)
	continuation = regexp.MustCompile(`^.*\*\*MSG \d+ CONTINUATION #\d+\*\*`)

	marker = bytes.Repeat([]byte{0xff}, 16)
)

// A block is one run of hex in a log, perhaps over several lines.
type block struct {
	data     []byte
	line     line
	start    int
	labelled bool   // the log shows that data starts here
	atMarker bool   // by nothing but bytes of 0xff
	count    string // the length that the log announced, if any
	doubt    error  // set if nothing but its look says that this is data
}

func (b *block) isMessage() bool { return bytes.HasPrefix(b.data, marker) }

// isCutShort reports whether the block starts a message and ends before its length.
func (b *block) isCutShort() bool {
	return b.isMessage() && (len(b.data) < 19 || len(b.data) < int(binary.BigEndian.Uint16(b.data[16:])))
}

// isWhole reports whether the block is a message of exactly its declared length.
func (b *block) isWhole() bool {
	return !b.isCutShort() && len(b.data) == int(binary.BigEndian.Uint16(b.data[16:]))
}

func parseLog(lines []line) ([][]byte, error) {
	var log logReader
	for _, l := range mendTruncations(lines) {
		if err := log.read(l); err != nil {
			return nil, err
		}
	}
	return choose(log.blocks)
}

// mendTruncations undoes how IOS splits a long dump, which may be in the middle of a byte.
func mendTruncations(lines []line) []line {
	lines = slices.Clone(lines)
	for i := 1; i < len(lines); i++ {
		head := continuation.FindString(lines[i].text)
		if head == "" {
			continue
		}
		before, width := &lines[i-1], utf8.RuneCountInString(head)
		carried := ""
		if at := truncated.FindStringSubmatchIndex(before.text); at != nil {
			split := at[3] - (at[3]-at[2])%2
			carried, before.text = before.text[split:at[3]], before.text[:split]
		}
		lines[i].text = strings.Repeat(" ", width-len(carried)) + carried + lines[i].text[len(head):]
	}
	return lines
}

const unsure = "cannot tell whether this hex is data: paste the bytes alone"

type logReader struct {
	blocks    []*block
	open      bool   // the line before ended with data
	announced string // by the line before, for data on this one
	prefix    string // what came before the data on the last line that had both
	doubt     error  // set if the line before was skipped but ended like hex
}

func (r *logReader) read(l line) error {
	open := r.open
	count := r.announced
	doubt := r.doubt
	r.open = true
	r.announced = ""
	r.doubt = nil
	data, err := l.plainBytes()
	if err == nil {
		if doubt != nil && !bytes.HasPrefix(data, marker[:4]) {
			return doubt
		}
		r.add(&block{data: data, line: l, start: l.indent(), count: count}, open)
		return nil
	}
	if l.isMistypedHex() {
		return err
	}
	if match := announcement.FindStringSubmatch(l.text); match != nil {
		r.open, r.announced = false, match[1]
		return nil
	}
	b := r.locate(l, open)
	if b == nil {
		b = l.strayRun()
	}
	if b == nil {
		r.open = false
		return r.skip(l, open)
	}
	r.prefix = l.text[:b.start]
	end := len(l.text)
	if at := dataEnd.FindStringIndex(l.text[b.start:]); at != nil {
		end, r.open = b.start+at[0], false
	}
	if b.data, err = l.groups(b.start, end, false); err != nil {
		return err
	}
	r.add(b, open && !b.labelled && b.doubt == nil)
	return nil
}

// strayRun finds hex that ends a line after words that do not announce it.
func (l line) strayRun() *block {
	at := hexTail.FindStringSubmatchIndex(l.text)
	if at == nil || !hexRun.MatchString(l.text[at[2]:]) || strings.Contains(strings.ToLower(l.text), "path") {
		return nil
	}
	return &block{line: l, start: at[2], doubt: l.errorAt(at[2], unsure)}
}

// skip passes over a line of words, unless that could lose data.
func (r *logReader) skip(l line, afterData bool) error {
	isPath := strings.Contains(strings.ToLower(l.text), "path")
	if at := hexRun.FindStringIndex(l.text); at != nil && !isPath {
		return l.errorAt(l.words(at[0], 1)[0].start, unsure)
	}
	at := hexTail.FindStringSubmatchIndex(l.text)
	if at == nil {
		return nil
	}
	r.doubt = l.errorAt(at[2], unsure)
	// Many lines end in one number, so that counts only where bytes are known to be missing.
	several := strings.ContainsAny(l.text[at[2]:], " \t")
	if !isPath && len(r.blocks) > 0 && (afterData && several || r.blocks[len(r.blocks)-1].isCutShort()) {
		return r.doubt
	}
	return nil
}

// afterPrefix finds hex that follows the same words as on the row above; times and counters may differ.
func (l line) afterPrefix(prefix string) (start int, found bool) {
	shape := func(text string) []string { return strings.Fields(number.ReplaceAllString(text, "0")) }
	want := shape(prefix)
	words := l.words(0, len(want)+1)
	if len(want) == 0 || len(words) <= len(want) {
		return 0, false
	}
	start = words[len(want)].start
	tail := hexTail.FindStringSubmatchIndex(l.text)
	return start, tail != nil && tail[2] <= start && slices.Equal(shape(l.text[:start]), want)
}

// isMistypedHex tells a damaged row of data from the words of a log.
func (l line) isMistypedHex() bool {
	if timestamp.MatchString(l.text) || logSignature.MatchString(l.text) {
		return false
	}
	words := l.words(0, 1)
	return !prose.MatchString(l.text) || len(words) == 1 && isGroup(words[0].text)
}

// locate finds where the data of a log line starts, or returns nil.
func (r *logReader) locate(l line, open bool) *block {
	message := markerStart.FindStringSubmatchIndex(l.text)
	for _, at := range leadIn.FindAllStringSubmatchIndex(l.text, 8) {
		if message != nil && message[2] < at[6] || strings.HasPrefix(l.text[at[7]:], " bytes") {
			continue
		}
		b := &block{line: l, start: at[6], labelled: true}
		for _, group := range []int{2, 4} {
			if at[group] >= 0 {
				b.count = l.text[at[group]:at[group+1]]
			}
		}
		return b
	}
	if start, found := l.afterPrefix(r.prefix); found && open {
		return &block{line: l, start: start}
	}
	row := prefixedData.FindStringSubmatchIndex(l.text)
	switch {
	case row != nil && open && r.blocks[len(r.blocks)-1].start == row[2]:
		// However short, it is data under a row with the same prefix.
		return &block{line: l, start: row[2]}
	case message != nil:
		return &block{line: l, start: message[2], labelled: true, atMarker: true}
	case row != nil && hexRun.MatchString(l.text[row[2]:]):
		return &block{line: l, start: row[2]}
	}
	return nil
}

func (r *logReader) add(b *block, continues bool) {
	if !continues {
		r.blocks = append(r.blocks, b)
		return
	}
	last := r.blocks[len(r.blocks)-1]
	last.data = append(last.data, b.data...)
}

// choose prefers whole messages to the excerpts that a log quotes from them.
// An excerpt that none of them holds follows as a run of its own.
func choose(blocks []*block) ([][]byte, error) {
	hasMessage := slices.ContainsFunc(blocks, (*block).isMessage)
	var data []byte
	var excerpts []*block
	var message block // the one being read
	for i, b := range blocks {
		if b.doubt != nil && b.isMessage() {
			b.doubt = nil
		}
		switch {
		case b.isMessage():
			if message.doubt != nil && !message.isWhole() {
				return nil, message.doubt
			}
			message = block{data: slices.Clone(b.data)}
		case message.isCutShort() && (!b.labelled || strings.Contains(b.line.text, "payload")):
			message.data = append(message.data, b.data...)
			message.doubt = cmp.Or(message.doubt, b.doubt)
		case b.atMarker:
			return nil, b.line.errorAt(b.start, unsure)
		case hasMessage:
			excerpts = append(excerpts, b)
			continue
		case i > 0 && bytes.Equal(b.data, data):
			continue // the log repeats itself
		case b.doubt != nil:
			return nil, b.doubt
		case i > 0:
			return nil, b.line.errorAt(b.start, apart)
		}
		if n, err := strconv.Atoi(b.count); err == nil && n != len(b.data) {
			return nil, b.line.errorAt(b.start, "the log announces %d bytes but shows %d: to read them anyway, paste the hex alone", n, len(b.data))
		}
		data = append(data, b.data...)
	}
	// Only the declared length shows that hex without a label belongs to the message.
	if message.doubt != nil && !message.isWhole() {
		return nil, message.doubt
	}
	return withExcerpts(data, excerpts)
}

const apart = "this hex is apart from the rest of the data: paste one run at a time"

func withExcerpts(messages []byte, excerpts []*block) ([][]byte, error) {
	runs := [][]byte{messages}
	for _, b := range excerpts {
		switch {
		case bytes.Contains(messages, b.data):
		case b.labelled:
			runs = append(runs, b.data)
		default:
			return nil, cmp.Or(b.doubt, b.line.errorAt(b.start, apart))
		}
	}
	return runs, nil
}
