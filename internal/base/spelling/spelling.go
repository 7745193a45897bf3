// Package spelling holds the one table of how routers print communities, and
// turns each spelling into commscope's own text form.
package spelling

import (
	"regexp"
	"slices"
	"strings"
	"sync"
)

// Label is what the words before a value say that it is.
type Label uint8

// The labels. Some routers list every kind under the plain one.
const (
	Unlabelled Label = iota
	Plain
	Extended
	Large
)

// A Spelling is one way in which routers print a community.
type Spelling struct {
	Whose, Example string
	// Under is the label that the spelling needs, if it means something else without.
	Under Label
	// Hides names what the text leaves out, so that its bytes are partly assumed.
	Hides string
	// Doubt says why the reading may be wrong, or why there is none.
	Doubt string
	// Unit names the unit of a rate, where it is not commscope's.
	Unit string

	// A spelling is either a word that stands for an own word, or a pattern with a conversion.
	word, own string
	pattern   string
	convert   conversion
}

// A conversion gives the own text for a pattern's groups, which count from 1, or "" if they do not fit.
type conversion func(groups []string) string

// IsExact reports whether the text gives all of the bytes, wherever it stands.
func (s *Spelling) IsExact() bool { return s.Under == Unlabelled && s.Hides == "" && s.Doubt == "" }

// Converted returns the example in a form that dissect reads, or "" if it gives no community.
func (s *Spelling) Converted() string {
	if s.pattern == "" {
		return s.Example
	}
	found := s.compile().FindStringSubmatch(s.Example)
	if found == nil || found[1] != s.Example || s.convert == nil {
		return ""
	}
	return s.convert(found[1:])
}

// A Reading is what a text means to those who use a spelling.
type Reading struct {
	*Spelling
	// Own is in commscope's text form, though its numbers may be out of range.
	// It is empty for words that are known to give no community.
	Own string
}

// All returns the table.
func All() []Spelling { return slices.Clone(table) }

// Word returns commscope's word for a router's, which must be in lower case.
func Word(word string) (own string, found bool) {
	at := slices.IndexFunc(table, func(s Spelling) bool { return s.word == word && word != "" })
	if at < 0 {
		return "", false
	}
	return table[at].own, true
}

// Whole returns the readings of a text that is one unlabelled value.
func Whole(text string) []Reading {
	length, readings := Match(text, Unlabelled)
	if length < len(text) {
		return nil
	}
	return readings
}

// longest bounds the text that a pattern sees, so that a long line costs linear time.
const longest = 256

// Match finds the longest spelling at the start of text. It returns several
// readings if routers disagree on what that means.
func Match(text string, under Label) (length int, readings []Reading) {
	if len(text) > longest {
		text = text[:longest] + "\x00" // the cut is not the end of a value
	}
	for i, expression := range expressions() {
		s := &table[i]
		if expression == nil || s.Under != Unlabelled && s.Under != under {
			continue
		}
		found := expression.FindStringSubmatch(text)
		if found == nil || len(found[1]) < length {
			continue
		}
		r := Reading{Spelling: s}
		if s.convert != nil {
			r.Own = s.convert(found[1:])
			if r.Own == "" {
				continue
			}
		}
		if len(found[1]) > length {
			length, readings = len(found[1]), nil
		}
		readings = append(readings, r)
	}
	return length, readings
}

// shorthand is the notation of the table's patterns. A space stands for any number of them.
var shorthand = strings.NewReplacer(
	" ", `\s*`,
	"{n}", `(\d+)`,
	"{real}", `(\d+(?:\.\d+)?)`,
	"{0x}", `0x([[:xdigit:]]+)`,
	"{ip}", `(\d+\.\d+\.\d+\.\d+)`,
	"{ip6}", `([[:xdigit:]]*:[[:xdigit:]]*:[[:xdigit:]:.]*)`,
	"{admin}", `(\d[\d.]*L?)`,
	"{mac}", `([[:xdigit:]x]+(?:[:.-][[:xdigit:]x]+){2,5})`,
	"{name}", `([\w-]+)`,
	"{state}", `(valid|invalid|not[-_\s]?found|unknown)`,
	"{tunnel}", `((?:vxlan|nvgre|mpls|gre|ip|l2tpv3|sr|geneve)[\w\s-]*)`,
)

// expressions has one for each row with a pattern. Most runs need none, so they are compiled late.
var expressions = sync.OnceValue(func() []*regexp.Regexp {
	all := make([]*regexp.Regexp, len(table))
	for i, s := range table {
		if s.pattern != "" {
			all[i] = s.compile()
		}
	}
	return all
})

// compile makes an expression whose first group is the whole spelling, which must end where a value can.
func (s *Spelling) compile() *regexp.Regexp {
	return regexp.MustCompile(`^(?i)(` + shorthand.Replace(s.pattern) + `)(?:$|[\s,;\]}"'])`)
}
