package filter

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"

	"commscope/dissect"
	"commscope/internal/base/finding"
)

// nearest returns the candidate that text is most likely a slip for, or "".
func nearest(text string, candidates []string) (best string) {
	const longest = 80
	text = strings.ToLower(text[:min(len(text), longest)])
	least := 3 + len(text)/4
	if len(text) <= 3 {
		least = 2
	}
	for _, candidate := range candidates {
		lower := strings.ToLower(candidate)
		distance := levenshtein.ComputeDistance(text, lower)
		if strings.HasSuffix(lower, "."+strings.TrimPrefix(text, "bgp.")) {
			distance = min(distance, 2) // the last part of a long name
		}
		if distance < least {
			least, best = distance, candidate
		}
	}
	return best
}

func fieldNames() (names []string) {
	for _, name := range Names() {
		names = append(names, name.Name)
	}
	return names
}

// bareWords are the words other than fields that make a condition by themselves.
func bareWords() []string {
	words := append([]string{"leak", "malformed", "capture", "rule"}, finding.Every.Names()...)
	for _, name := range bareFields {
		words = append(words, propertiesNamed(name)[0].valueNames()...)
	}
	return words
}

func wellKnownNames() (names []string) {
	for c := range dissect.KnownCommunities() {
		if c.Kind == dissect.Standard {
			names = append(names, c.String())
		}
	}
	return names
}

// aboutWholeFrames has what stands in for Wireshark's fields that mean nothing for a message.
var aboutWholeFrames = map[string]string{"frame.len": "length or tcp.len", "frame.cap_len": "length or tcp.len"}

func unknownName(t token) *Error {
	if instead, known := aboutWholeFrames[strings.ToLower(t.text)]; known {
		return errorAt(t, "a filter sees messages, not whole frames; use %s", instead)
	}
	if name := nearest(t.text, slices.Concat(bareWords(), fieldNames(), wellKnownNames())); name != "" {
		return errorAt(t, "no field is called %q; did you mean %s?", t.text, name)
	}
	return errorAt(t, "no field is called %q; try community, prefix, src, type or leak", t.text)
}

// asWord joins the words of a name, and drops what would end a word of the language.
var asWord = strings.NewReplacer(" ", "-", "(", "", ")", "", ",", "", "'", "")

// valueNames returns the names of the property's numbers, as they can be typed.
func (p *property) valueNames() (names []string) {
	if p.names == nil || p.kind != numeric {
		return nil
	}
	for _, name := range p.names {
		word := asWord.Replace(name)
		if t, _ := nextToken(word + " "); t.text != word || !t.isValue() {
			word = strconv.Quote(name)
		}
		if !slices.Contains(names, word) {
			names = append(names, word)
		}
	}
	return names
}

// Seen holds values of the capture to offer as completions, the likeliest first.
type Seen struct{ Communities, Prefixes, Addresses, ASes, Codes []string }

// mostCompletions bounds what Complete returns.
const mostCompletions = 50

// Complete returns the words that could stand at the end of text, and where the
// part of the word that is already typed starts.
func Complete(text string, seen *Seen) (start int, words []string) {
	tokens, err := tokenize(text)
	if err != nil {
		return len(text), nil
	}
	tokens, start = tokens[:len(tokens)-1], len(text)
	if last := len(tokens) - 1; last >= 0 && tokens[last].kind == wordToken && tokens[last].end == len(text) {
		tokens, start = tokens[:last], tokens[last].at
	}
	typed := strings.ToLower(text[start:])
	candidates := candidatesAfter(tokens, seen, typed)
	for _, fits := range []func(string, string) bool{strings.HasPrefix, strings.Contains} {
		for _, word := range candidates {
			if len(words) < mostCompletions && fits(strings.ToLower(word), typed) && !slices.Contains(words, word) {
				words = append(words, word)
			}
		}
	}
	return start, words
}

func candidatesAfter(tokens []token, seen *Seen, typed string) []string {
	last := len(tokens) - 1
	for i := last; i > 0 && tokens[i].symbol() != "}"; i-- {
		if tokens[i].symbol() == "{" {
			last = i - 1
		}
	}
	switch {
	case last >= 1 && slices.Contains(comparisons, tokens[last].symbol()):
		if tokens[last-1].symbol() == "!" && last >= 2 {
			last--
		}
		return valuesOf(propertiesNamed(tokens[last-1].text), seen)
	case last >= 0 && tokens[last].isValue() && propertiesNamed(tokens[last].text) != nil:
		return []string{"==", "!=", "in", "contains", "matches", "&&", "||"}
	case last >= 0 && (tokens[last].isValue() || tokens[last].symbol() == ")" || tokens[last].symbol() == "}"):
		return []string{"&&", "||", "and", "or"}
	}
	words := slices.Concat([]string{"leak", "malformed", "community", "prefix", "src", "as"}, fieldNames(), bareWords())
	if typed != "" {
		words = slices.Concat(words, seen.Communities, seen.Addresses, seen.Prefixes)
	}
	return words
}

func valuesOf(properties []*property, seen *Seen) (words []string) {
	for _, p := range properties {
		switch {
		case p.kind == communityKind:
			words = slices.Concat(words, seen.Communities, wellKnownNames())
		case p.kind == codeKind:
			words = slices.Concat(words, seen.Codes, finding.Every.Names())
		case p.kind == prefixKind:
			words = append(words, seen.Prefixes...)
		case p.kind == addressKind:
			words = append(words, seen.Addresses...)
		case p.kind == numeric && strings.HasSuffix(p.name, "as"):
			words = append(words, seen.ASes...)
		default:
			words = append(words, p.valueNames()...)
		}
	}
	return words
}

// ForNode returns an expression that selects the messages that have the node's value.
func ForNode(n *dissect.Node) string {
	name := n.Field.Names()[0]
	switch n.Field.Kind() {
	case dissect.KindCommunity:
		if text := n.Text(); n.Community().Whole() {
			return "community == " + text
		}
	case dissect.KindNumber:
		return name + " == " + strconv.FormatUint(n.Value, 10)
	case dissect.KindFloat:
		if value := n.Float(); value-value == 0 {
			return name + " == " + strconv.FormatFloat(value, 'g', -1, 32)
		}
	case dissect.KindAddress:
		return name + " == " + n.Addr().String()
	case dissect.KindText:
		return name + " == " + strconv.Quote(n.Text())
	case dissect.KindBytes:
		return fmt.Sprintf("%s == 0x%x", name, n.Bytes())
	case dissect.KindGroup:
		return forGroup(n)
	}
	return name
}

// forGroup selects a route by its text, and an attribute or TLV by its type.
func forGroup(n *dissect.Node) string {
	name := n.Field.Names()[0]
	if name == "bgp.route" {
		if n.Text() == "" || slices.ContainsFunc(n.Children, (*dissect.Node).Leftover) {
			return name // it could not be read
		}
		if _, isAddress, err := parseNetwork(n.Text()); err == nil && !isAddress {
			return "prefix == " + n.Text()
		}
		return "route == " + strconv.Quote(n.Text())
	}
	for _, child := range n.Children {
		if childName := child.Field.Names()[0]; childName == name+".type" || childName == name+".type_code" || childName == "bgp.type" {
			return ForNode(child)
		}
	}
	return name
}
