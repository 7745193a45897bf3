package explain

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/agnivade/levenshtein"

	"commscope/dissect"
)

// examples are for routers' words, and for types whose zero value shows the form badly.
var examples = []string{
	"rt:64496:100", "ro:64496:100", "target:64496:100", "origin:64496:100", "SoO:64496:100", "large:64496:1:2",
	"bw:64496:1G", "bandwidth:64496:125000", "bandwidth-non-transitive:64496:125000", "LB:64496:125000", "MM:3",
	"color:100", "encap:vxlan", "ET:8", "Rmac:02:00:00:00:00:01", "internet", "local-AS",
}

var (
	leadingWord = regexp.MustCompile(`^\(?([A-Za-z][\w-]*)`)
	punctuation = regexp.MustCompile(`[^\w]+|_`)
)

// nearestForm returns an accepted text that the item was probably meant to be like, or "".
func nearestForm(item string) (best string) {
	const longest = 80
	if len(item) > longest {
		return ""
	}
	if startsWithDigit(item) {
		mended := strings.Trim(punctuation.ReplaceAllString(item, ":"), ":")
		if _, err := dissect.ParseCommunity(mended); err == nil && mended != item {
			return mended
		}
		return ""
	}
	match := leadingWord.FindStringSubmatch(item)
	if match == nil || strings.HasPrefix(item, "(generic") {
		return ""
	}
	word := strings.ToLower(match[1])
	least := 2 * (1 + cmp.Or(len(word)/3, 1))
	try := func(form string) {
		known, _, _ := strings.Cut(strings.ToLower(form), ":")
		// Of two words that are as near, the one with as many parts is meant.
		distance := 2 * levenshtein.ComputeDistance(word, known)
		if strings.Count(form, ":") != strings.Count(item, ":") {
			distance++
		}
		if distance < least && !strings.HasPrefix(form, "0x") {
			least, best = distance, form
		}
	}
	for _, form := range examples {
		try(form)
	}
	for c := range dissect.KnownCommunities() {
		try(c.String())
	}
	return best
}
