package explain

import (
	"regexp"
	"slices"
	"strings"

	"commscope/dissect"
	"commscope/internal/base/spelling"
)

// A span is the part of a paste that should hold communities, with the label before it.
type span struct {
	label spelling.Label
	text  string
	// firm is set if the label is punctuated as one, and so is not a word of a sentence.
	firm bool
}

var (
	// communityLabel takes the labels of routers, of tcpdump and of JSON. Its groups are
	// the word for extended, that for large, and the punctuation.
	communityLabel = regexp.MustCompile(`(?i)(?:(?:\b|_)(?:(ext(?:ended|\.)?)|(large|l))[ _-]?comm(?:unity|unities|s)|comm(?:unity|unities)|(?:ext|large)comm(?:unity|unities))` +
		`(?:\(s\))?("?\s*[:=]|\s\(\d+\)(?:, length:? \d+)?(?:, Flags \[[^\]]*\])?:?|\s|$)`)
	// nextAttribute is where a line that lists all of a route's attributes goes on to another.
	nextAttribute = regexp.MustCompile(`(?i)\s[.\w-]+=|,\s*"[\w-]+"\s*:|\{\w+:|[\s,](?:as-?path|path|origin [a-z?]+|med|metric|local-?pref\w*|next-?hop|originator\S*|cluster\S*|aggregator|atomic-aggregate|attribute)(?:\s|$)`)
	// gluedName is a well-known name that tcpdump prints with no space before the next value.
	gluedName = regexp.MustCompile(`(NO_EXPORT|NO_ADVERTISE|_SUBCONFED)(\d|NO_)`)
	// otherLabel starts a line about something else.
	otherLabel = regexp.MustCompile(`^\s*[A-Za-z][\w .'/()-]*(?::\s|:$|\s:)`)
)

func labelKind(label spelling.Label) Kind {
	switch label {
	case spelling.Extended:
		return Kind(dissect.Extended)
	case spelling.Large:
		return Kind(dissect.Large)
	default:
		return Kind(dissect.Standard)
	}
}

func kindLabel(kind Kind) spelling.Label {
	switch kind {
	case Kind(dissect.Extended):
		return spelling.Extended
	case Kind(dissect.Large):
		return spelling.Large
	default:
		return spelling.Unlabelled
	}
}

// findLabels returns the places of communityLabel and its groups.
func findLabels(text string) [][]int {
	// tcpdump has the word inside its name for a value.
	return slices.DeleteFunc(communityLabel.FindAllStringSubmatchIndex(text, -1), func(at []int) bool {
		return strings.HasPrefix(text[at[1]:], "typecode")
	})
}

// labelledSpans returns what follows each label of a line.
func labelledSpans(line string) (spans []span) {
	labels := findLabels(line)
	for i, at := range labels {
		end := len(line)
		if i+1 < len(labels) {
			// The next label may have a prefix, as in "bgp.ext-communities".
			next := labels[i+1][0]
			end = max(at[1], 1+strings.LastIndexAny(line[:next], " \t{,"))
		}
		s := span{label: spelling.Plain, text: line[at[1]:end], firm: strings.ContainsAny(line[at[6]:at[7]], ":=(")}
		word := strings.ToLower(line[at[0]:at[1]])
		switch {
		case at[2] >= 0 || strings.HasPrefix(word, "ext"):
			s.label = spelling.Extended
		case at[4] >= 0 || strings.HasPrefix(word, "large"):
			s.label = spelling.Large
		}
		s.text = gluedName.ReplaceAllString(untilNextAttribute(s.text), "$1 $2")
		spans = append(spans, s)
	}
	return spans
}

// untilNextAttribute ends a list where the bracket around it closes, or where another attribute is named.
func untilNextAttribute(text string) string {
	depth := 0
	var bare strings.Builder // text with what is inside brackets blanked
	for i := range len(text) {
		switch text[i] {
		case '[', '{':
			depth++
		case ']', '}':
			depth--
		}
		if depth < 0 {
			break
		}
		if depth > 0 {
			bare.WriteByte('_')
		} else {
			bare.WriteByte(text[i])
		}
	}
	if at := nextAttribute.FindStringIndex(bare.String()); at != nil {
		return text[:at[0]]
	}
	return text[:bare.Len()]
}

// findSpans returns the spans of a text, and how many lines are about something else.
// Once any line has a label, the other lines count only if they go on with its list.
func findSpans(text string, fallback spelling.Label) (spans []span, passed int) {
	if len(findLabels(text)) == 0 {
		for line := range strings.Lines(text) {
			spans = append(spans, span{label: fallback, text: line})
		}
		return spans, 0
	}
	var wrapped []string // the lines of the last span, while more may follow
	labelIndent := 0
	closeSpan := func() {
		if wrapped != nil {
			spans[len(spans)-1].text = strings.Join(wrapped, " ")
		}
		wrapped = nil
	}
	for line := range strings.Lines(text) {
		labelled := labelledSpans(line)
		switch {
		case labelled != nil:
			closeSpan()
			spans = append(spans, labelled...)
			wrapped, labelIndent = []string{strings.TrimSpace(labelled[len(labelled)-1].text)}, indent(line)
		case strings.TrimSpace(line) == "":
		case wrapped != nil && continues(line, spans[len(spans)-1].label, indent(line) > labelIndent):
			wrapped = append(wrapped, strings.TrimSpace(line))
		case holdsOnlyValues(line):
			closeSpan()
			spans = append(spans, span{label: fallback, text: line})
		default:
			closeSpan()
			passed++
		}
	}
	closeSpan()
	return spans, passed
}

func indent(line string) int { return len(line) - len(strings.TrimLeft(line, " \t")) }

// continues reports whether a line goes on with the list above it.
func continues(line string, label spelling.Label, indented bool) bool {
	if dumpRow.MatchString(line) {
		return false
	}
	var first textList
	first.readItem(strings.TrimSpace(line), &listState{label: label})
	if first.certain > 0 {
		return true
	}
	return indented && !otherLabel.MatchString(line)
}

func holdsOnlyValues(line string) bool {
	var list textList
	list.readSpan(span{text: line})
	return list.unknown == nil && list.certain == list.values && list.values > 0
}
