package dissect

import (
	"cmp"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strconv"
	"strings"

	"commscope/internal/base/spelling"
)

// ParseAS reads an AS number, plain or in asdot notation such as "1.10".
func ParseAS(text string) (uint32, bool) {
	high, low, dotted := strings.Cut(text, ".")
	if !dotted {
		as, err := strconv.ParseUint(text, 10, 32)
		return uint32(as), err == nil
	}
	upper, upperErr := strconv.ParseUint(high, 10, 16)
	lower, lowerErr := strconv.ParseUint(low, 10, 16)
	return uint32(upper<<16 | lower), upperErr == nil && lowerErr == nil
}

// ErrNoCommunity is what ParseCommunity's error wraps if the text does not even
// start like a community.
var ErrNoCommunity = errors.New("not a community such as 64496:100, NO_EXPORT, 64496:1:2 or rt:64496:100")

// ParseCommunity reads every text form that commscope prints, and those of common
// routers that leave no doubt about the bytes.
func ParseCommunity(text string) (Community, error) {
	c, err := parseCommunity(strings.TrimSpace(text))
	if err != nil {
		readings := spelling.Whole(strings.TrimSpace(text))
		if readings != nil {
			c, err = parseSpelled(readings)
		}
	}
	switch {
	case errors.Is(err, ErrNoCommunity):
		return Community{}, fmt.Errorf("%q is %w", text, err)
	case err != nil:
		return Community{}, fmt.Errorf("in %q, %w", text, err)
	}
	return c, nil
}

// parseSpelled reads a router's spelling, or says what to write in place of one that is in doubt.
func parseSpelled(readings []spelling.Reading) (Community, error) {
	first := readings[0]
	if first.Own == "" {
		return Community{}, fmt.Errorf("%w. %s", ErrNoCommunity, strings.TrimSuffix(first.Doubt, "."))
	}
	c, err := parseCommunity(first.Own)
	switch {
	case err != nil || len(readings) == 1 && first.IsExact():
		return c, err
	case len(readings) == 1 && first.Hides != "":
		return Community{}, fmt.Errorf("the text does not show %s: write %s if that is meant", first.Hides, c)
	case len(readings) == 1:
		return Community{}, fmt.Errorf("the meaning is in doubt: write %s if that is meant", c)
	}
	var choices []string
	for _, r := range readings {
		choice, err := parseCommunity(r.Own)
		if err == nil {
			choices = append(choices, fmt.Sprintf("%s for %s", choice, r.Whose))
		}
	}
	return Community{}, fmt.Errorf("the meaning depends on the router: write %s", strings.Join(choices, ", or "))
}

// CommunityWord returns the word that commscope prints for a type of community
// that is given by any word that ParseCommunity takes.
func CommunityWord(word string) (own string, known bool) {
	own, _ = spelling.Word(strings.ToLower(word))
	own = cmp.Or(own, strings.ToLower(word))
	for _, row := range extendedRows() {
		known = known || row.word == own && own != ""
	}
	return own, known || own == "wide" || own == "container"
}

var wellKnownAliases = map[string]uint32{"localas": NoExportSubconfed, "gshut": 0xffff0000}

func parseCommunity(text string) (Community, error) {
	if value, found := wellKnownByName(text); found {
		return Community{Kind: Standard, Bytes: binary.BigEndian.AppendUint32(nil, value)}, nil
	}
	if digits, found := strings.CutPrefix(strings.ToLower(text), "0x"); found {
		return parseRawCommunity(digits)
	}
	items := splitItems(text)
	word := strings.ToLower(items[0])
	switch {
	case word == "wide":
		return parseWide(items[1:])
	case word == "container" && len(items) == 2:
		return parseRawContainer(items[1])
	case word == "generic" && text[0] == '(': // with colons it is the word of type 0x0204
		return parseBIRDGeneric(items[1:])
	case strings.HasPrefix(word, "unknown 0x"):
		return parseBIRDUnknown(strings.TrimPrefix(word, "unknown "), items[1:])
	case word == "color" && len(items) == 3 && (items[1] == "0" || items[1] == "00") && isDecimal(items[2]):
		// Junos and FRR put the flags first, and spell only zero alike.
		return parseExtended(word, items[2:])
	case word == "large" && len(items) != 4:
		return Community{}, errors.New("a large community needs three numbers")
	case word == "large":
		return parseLarge(items[1:])
	case word == "" || word[0] < '0' || word[0] > '9':
		return parseExtended(word, items[1:])
	case len(items) == 2:
		return parseStandard(items)
	case len(items) == 3 && strings.HasSuffix(strings.ToUpper(items[1]), "L"):
		return Community{}, errors.New("the L makes this Junos's TYPE:ADMINISTRATOR:NUMBER, whose parts have 16, 32 and 16 bits")
	case len(items) == 3:
		return parseLarge(items)
	}
	return Community{}, ErrNoCommunity
}

func isDecimal(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

var nameSeparators = strings.NewReplacer("-", "", "_", "", " ", "")

func wellKnownByName(text string) (uint32, bool) {
	name := strings.ToLower(nameSeparators.Replace(text))
	for value, known := range wellKnownCommunities {
		if strings.EqualFold(nameSeparators.Replace(known.name), name) {
			return value, true
		}
	}
	value, found := wellKnownAliases[name]
	return value, found
}

// splitItems splits at colons outside square brackets, or at the commas of BIRD's "(rt, 64496, 100)".
func splitItems(text string) (items []string) {
	if strings.HasPrefix(text, "(") && strings.HasSuffix(text, ")") {
		for item := range strings.SplitSeq(text[1:len(text)-1], ",") {
			items = append(items, strings.TrimSpace(item))
		}
		return items
	}
	start, bracketed := 0, false
	for i, r := range text {
		bracketed = (bracketed || r == '[') && r != ']'
		if r == ':' && !bracketed {
			items, start = append(items, text[start:i]), i+1
		}
	}
	return append(items, text[start:])
}

func parseRawCommunity(digits string) (Community, error) {
	value, err := hex.DecodeString(digits)
	if err != nil {
		return Community{}, errors.New("the digits after 0x are not whole bytes of hex")
	}
	for kind := range Container {
		if len(value) == kind.size() {
			return Community{Kind: kind, Bytes: value}, nil
		}
	}
	return Community{}, fmt.Errorf("there are %d bytes, but a community has 4, 8, 12 or 20", len(value))
}

func parseStandard(items []string) (Community, error) {
	c := Community{Kind: Standard, Bytes: make([]byte, Standard.size())}
	_, err := layout{num(standardAS, 16), num(standardValue, 16)}.parse(c.Bytes, items)
	if as, isAS := ParseAS(items[0]); err != nil && isAS && as > 0xffff {
		err = fmt.Errorf("%w; a four-octet AS needs a large community such as %d:0:1", err, as)
	}
	return c, err
}

func parseLarge(items []string) (Community, error) {
	c := Community{Kind: Large, Bytes: make([]byte, Large.size())}
	asdot := func(f *Field) part { return part{field: f, bits: 32, form: formAS4} }
	_, err := layout{asdot(largeAdministrator), asdot(largeData1), asdot(largeData2)}.parse(c.Bytes, items)
	return c, err
}

// parseExtended tries each type that has the word, and keeps the error of the one that got furthest.
func parseExtended(word string, items []string) (Community, error) {
	word, _ = CommunityWord(word)
	longer := word
	if len(items) > 0 {
		longer += ":" + strings.ToLower(items[0])
	}
	furthest, failure := -1, ErrNoCommunity
	for kind, row := range extendedRows() {
		if row.word == "" || row.word != word && row.word != longer {
			continue
		}
		values, skipped := items, 0
		if row.word != word {
			values, skipped = items[1:], 1
		}
		c := Community{Kind: kind, Bytes: make([]byte, kind.size())}
		binary.BigEndian.PutUint16(c.Bytes, row.code)
		fitted, err := row.layout.parse(c.Bytes[len(c.Bytes)-row.layout.bits()/8:], values)
		if err == nil {
			return c, nil
		}
		if fitted+skipped > furthest {
			furthest, failure = fitted+skipped, err
		}
	}
	return Community{}, failure
}

func extendedRows() iter.Seq2[CommunityKind, extendedRow] {
	return func(yield func(CommunityKind, extendedRow) bool) {
		for kind, rows := range [...][]extendedRow{Extended: allExtendedTypes, IPv6Specific: ipv6Types} {
			for _, row := range rows {
				if !yield(CommunityKind(kind), row) {
					return
				}
			}
		}
	}
}

// KnownCommunities yields one value of each well-known community and of each
// extended and IPv6-specific type that has a name, with its fields zero.
func KnownCommunities() iter.Seq[Community] {
	var known []Community
	for _, value := range slices.Sorted(maps.Keys(wellKnownCommunities)) {
		known = append(known, Community{Kind: Standard, Bytes: binary.BigEndian.AppendUint32(nil, value)})
	}
	for kind, row := range extendedRows() {
		known = append(known, Community{Kind: kind, Bytes: make([]byte, kind.size())})
		binary.BigEndian.PutUint16(known[len(known)-1].Bytes, row.code)
	}
	slices.SortFunc(known, func(a, b Community) int {
		return strings.Compare(string(rune(a.Kind))+string(a.Bytes), string(rune(b.Kind))+string(b.Bytes))
	})
	return slices.Values(known)
}
