package promises

import (
	"slices"
	"testing"

	"commscope/internal/base/finding"
	"commscope/internal/query/filter"
)

func TestFindingCodes(t *testing.T) { holdAll(t, "finding-codes", finding.Every.Names()) }

// comparisons has a use of each type of filter field, so that a name must keep its type too.
var comparisons = map[string]string{
	"a number":       " >= 1",
	"an address":     " == 192.0.2.1",
	"a prefix":       " == 192.0.2.0/24",
	"text":           ` contains "a"`,
	"bytes":          " == 0x0102",
	"a community":    " == 64496:100",
	"a finding code": " == leak",
}

func compiles(expression string) bool {
	_, err := filter.Compile(expression, nil)
	return err == nil
}

func filterExpressions() (expressions []string) {
	for _, name := range filter.Names() {
		use := name.Name + comparisons[name.Type]
		if !compiles(use) { // it takes only certain values
			use = name.Name
		}
		expressions = append(expressions, use)
		if name.OfTree || name.Type == "a community" || name.Type == "a finding code" {
			continue
		}
		_, values := filter.Complete(name.Name+" == ", &filter.Seen{})
		for _, value := range values {
			expressions = append(expressions, name.Name+" == "+value)
		}
	}
	return append(expressions, bareWords()...)
}

// bareWords lists what is a filter by itself without being a field, such as "leak".
func bareWords() (words []string) {
	for letter := 'a'; letter <= 'z'; letter++ {
		_, offered := filter.Complete(string(letter), &filter.Seen{})
		for _, word := range offered {
			if !isField(word) && compiles(word) {
				words = append(words, word)
			}
		}
	}
	return words
}

func isField(word string) bool {
	return slices.ContainsFunc(filter.Names(), func(name filter.Name) bool { return name.Name == word })
}

func TestFilterNames(t *testing.T) { hold(t, "filters", filterExpressions, compiles) }
