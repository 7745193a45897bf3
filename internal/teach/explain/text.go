package explain

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"commscope/dissect"
	"commscope/internal/base/spelling"
	"commscope/internal/base/text"
)

// A textList is what a text gives when it is read as a list of communities.
type textList struct {
	readings []Reading
	unknown  []unknownWords
	// values counts the items that were understood, certain those that can only mean
	// communities, decimals those that are bare numbers, hexLike all that resemble hex.
	values, certain, decimals, hexLike int
	// labelled has the spans that follow a label.
	labelled []span
	// passed counts the lines that are about something else.
	passed, lines int
}

// unknownWords are a part of a list that gave no value.
type unknownWords struct {
	text string
	err  error
}

// listState is what the items so far say about the next.
type listState struct {
	label spelling.Label
	// word holds for all values after it, as in "set extcommunity rt 64496:1 64496:2".
	word string
	// lost is set from the first unknown item on, afterWord while the last item was an unknown word.
	lost, afterWord bool
}

const listPunctuation = " \t\r\n,;[]{}\"'`"

var (
	// listItem is a word, or what stands in one pair of brackets.
	listItem  = regexp.MustCompile(`^(?:\([^()]*\)|<[^<>]*>|(?:\[[^\]]*\]|<[^<>]*>|[^\s,;\]}"'])+)`)
	hexLike   = regexp.MustCompile(`^[\[{"'b]*[0\\][xX][^:]*$|^(?:\w\w[:.-]){3}|^[[:xdigit:]]{2,}:?$|^[[:xdigit:]]*\d[[:xdigit:]]*\w[[:xdigit:]]*$`)
	clockTime = regexp.MustCompile(`^\d\d?:\d\d:\d\d(?:\.\d+)?$`)
	// onlyHex is whole bytes, and surelyHex finds what decimal numbers lack.
	onlyHex   = regexp.MustCompile(`^(?:\s*(?:[[:xdigit:]]{2})+)+\s*$`)
	surelyHex = regexp.MustCompile(`[a-fA-F]|\b0\d`)
	dumpRow   = regexp.MustCompile(`^\s*(?:0x)?0[[:xdigit:]]{3,7}:?\s+[[:xdigit:]]{2}`)
)

// fillers stand beside values in configurations and in Cisco's lists, and are no part of them.
var fillers = []string{"members", "additive", "recursive-via-connected", "recursive-via-host"}

func readList(text string, kind Kind) (list textList) {
	whole := strings.TrimSpace(text)
	_, spelled := spelling.Match(whole, kindLabel(kind))
	if c, err := dissect.ParseCommunity(whole); err == nil && spelled == nil {
		return textList{readings: []Reading{communityReading(c)}, values: 1}
	}
	spans, passed := findSpans(text, kindLabel(kind))
	list.passed, list.lines = passed, 1+strings.Count(whole, "\n")
	hasLabel := len(findLabels(text)) > 0
	for _, s := range spans {
		if hasLabel && s.label != spelling.Unlabelled {
			list.labelled = append(list.labelled, s)
			if s.isHex() {
				continue
			}
		}
		list.readSpan(s)
	}
	return list
}

func (s span) isHex() bool { return onlyHex.MatchString(s.text) && surelyHex.MatchString(s.text) }

func (list *textList) readSpan(s span) {
	state := listState{label: s.label}
	for rest := s.text; rest != ""; {
		rest = rest[list.readItem(rest, &state):]
	}
}

// readItem reads what stands at the start of rest, and returns its length.
func (list *textList) readItem(rest string, state *listState) int {
	if rest == "" || strings.ContainsAny(rest[:1], " \t\r\n,;") {
		return min(1, len(rest))
	}
	length, spelled := spelling.Match(rest, state.label)
	if spelled == nil && strings.ContainsAny(rest[:1], listPunctuation) {
		return 1
	}
	item := firstItem(rest)
	next := strings.TrimLeft(rest[len(item):], " \t")
	own, _ := dissect.CommunityWord(item)
	if (own == "rt" || own == "ro") && startsWithDigit(next) {
		state.word = item + ":"
		state.afterWord = false
		return len(item)
	}
	if slices.Contains(fillers, item) {
		return len(item)
	}
	if !startsWithDigit(item) || strings.HasPrefix(item, "0x") {
		state.word = ""
	}
	if hexLike.MatchString(state.word + item) {
		list.hexLike++
	}
	var readings []Reading
	var err error
	switch {
	case state.word != "":
		readings, err = readOwn(state.word+item, state.label)
	case isDecimal(item) && length <= len(item):
		readings, err = readDecimal(item, state)
	case startsWithDigit(item) && state.afterWord && state.label == spelling.Extended && !strings.HasPrefix(item, "0x"):
		err = dissect.ErrNoCommunity // they are the unknown word's numbers
	case clockTime.MatchString(item) && state.lost:
		err = dissect.ErrNoCommunity
	case spelled != nil && (length >= len(item) || strings.HasPrefix(rest, "[")):
		item = rest[:length]
		readings, err = readSpelled(item, spelled, state.label)
	default:
		readings, err = readOwn(item, state.label)
	}
	if err == nil && isDumpWord(item, readings[0], state.label) {
		err = fmt.Errorf("%q may be a word of a dump: give it alone, or as %s", item, readings[0].Community())
	}
	if err != nil {
		list.addUnknown(state.word+item, err, state)
		return len(item)
	}
	state.afterWord = false
	list.add(state.word+item, readings)
	return len(item)
}

// firstItem is never empty, so that reading goes on.
func firstItem(rest string) string {
	// A bracket that is never closed would otherwise be searched for to the end, time and again.
	const longest = 4096
	item := listItem.FindString(rest[:min(len(rest), longest)])
	if item == "" {
		return rest[:1]
	}
	return item
}

func isDumpWord(item string, r Reading, label spelling.Label) bool {
	return label == spelling.Unlabelled && r.Kind == Kind(dissect.Standard) && strings.HasPrefix(item, "0x")
}

func (list *textList) add(item string, readings []Reading) {
	list.values++
	switch {
	case isDecimal(item):
		list.decimals++
	case !hexLike.MatchString(item) && !clockTime.MatchString(item):
		list.certain++
	}
	for _, r := range readings {
		r.pasted = text.Prose(item)
		list.readings = append(list.readings, r)
	}
}

// addUnknown keeps the words of one phrase together.
func (list *textList) addUnknown(item string, err error, state *listState) {
	const longestPhrase = 60
	last := len(list.unknown) - 1
	if state.afterWord && errors.Is(err, dissect.ErrNoCommunity) && len(list.unknown[last].text) < longestPhrase {
		list.unknown[last].text += " " + item
	} else {
		list.unknown = append(list.unknown, unknownWords{item, err})
	}
	state.lost = true
	state.afterWord = !strings.ContainsAny(item, "0123456789")
}

func startsWithDigit(item string) bool { return item != "" && item[0] >= '0' && item[0] <= '9' }

func isDecimal(item string) bool { return item != "" && strings.Trim(item, "0123456789") == "" }

// isWhole reports whether every word was understood.
func (list *textList) isWhole() bool { return list.values > 0 && list.unknown == nil }

// onlyNumbers reports whether nothing but the digits says that the items are decimal.
func (list *textList) onlyNumbers() bool { return list.labelled == nil && list.decimals == list.values }

// meantAsText chooses whose answer to give when the text is neither all communities nor hex.
func (list *textList) meantAsText() bool {
	const shortestRun = 3
	if list.labelled != nil {
		return list.values > 0 || list.lines == 1 && list.hexLike < shortestRun
	}
	return list.hexLike == 0 || list.certain > 0 && list.hexLike-list.decimals < max(shortestRun, list.certain)
}

// result returns what was understood, with the rest listed in its first reading.
func (list *textList) result() ([]Reading, error) {
	if list.values == 0 || list.labelled == nil && list.unknown != nil && list.certain == 0 {
		return nil, list.failure()
	}
	readings := list.readings
	if list.labelled == nil && list.unknown != nil {
		// Among unknown words, a bare number or a time of day is most likely just that.
		readings = nil
		for _, r := range list.readings {
			if isDecimal(r.pasted) || clockTime.MatchString(r.pasted) {
				list.unknown = append(list.unknown, unknownWords{r.pasted, dissect.ErrNoCommunity})
			} else {
				readings = append(readings, r)
			}
		}
	}
	readings[0].unknown = list.unknown
	readings[0].passed = list.passed
	readings[0].listed = list.labelled != nil || slices.ContainsFunc(readings, func(r Reading) bool { return r.whose != "" })
	return readings, nil
}

// failure names the first item that was not understood and the nearest form that is.
func (list *textList) failure() error {
	if list.unknown == nil {
		return fmt.Errorf("the text holds no value: it is %w", dissect.ErrNoCommunity)
	}
	first := list.unknown[0]
	item, _, _ := strings.Cut(first.text, " ")
	form := nearestForm(item)
	switch {
	case form == "" && first.err == dissect.ErrNoCommunity: // the bare error names no text
		return fmt.Errorf("%q is %w", first.text, first.err)
	case form == "" || errors.Is(first.err, errNoBytes):
		return first.err
	case errors.Is(first.err, dissect.ErrNoCommunity):
		return fmt.Errorf("%q is not a community; the nearest form is %s", item, form)
	}
	return fmt.Errorf("%w; the nearest form is %s", first.err, form)
}

// reason says what is wrong with the words, if more is known than that they are unknown.
func (u unknownWords) reason() string {
	if !errors.Is(u.err, dissect.ErrNoCommunity) {
		return strings.TrimPrefix(u.err.Error(), fmt.Sprintf("%q %v. ", u.text, errNoBytes))
	}
	form := nearestForm(u.text)
	if form == "" || strings.Contains(u.text, " ") {
		return ""
	}
	return "the nearest form is " + form
}
