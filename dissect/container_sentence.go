package dissect

import (
	"fmt"
	"strings"
)

// wideSentence words a wide community by its matching rules: any one target is
// enough, no targets means all, and an exclusion wins.
func wideSentence(c Community) string {
	root := wholeWide(c)
	if root == nil {
		return ""
	}
	var lists [parametersTLV + 1]atomPhrases
	for _, list := range root.Children {
		if list.Field == wideList.item && list.Value < uint64(len(lists)) {
			lists[list.Value] = phrasesOf(list)
		}
	}
	targets := lists[targetsTLV]
	excludes := lists[excludesTLV]
	parameters := lists[parametersTLV]

	action := root.child(wideValue)
	sentence := action.Text()
	if action.Value&registeredBit == 0 {
		sentence += " of AS " + root.child(wideContext).Text()
	}
	switch {
	case excludes.unknown:
		return sentence + ", for nobody, as one of its exclusions is of an unknown kind"
	case len(targets.known) > 0:
		sentence += ", for " + joinPhrases(targets.known, "or")
	case targets.unknown:
		sentence += ", for targets of an unknown kind only"
	default:
		sentence += ", for all"
	}
	if len(excludes.known) > 0 {
		sentence += ", except " + joinPhrases(excludes.known, "and")
	}
	switch len(parameters.known) {
	case 0:
	case 1:
		sentence += ", with parameter " + parameters.known[0]
	default:
		sentence += ", with parameters " + joinPhrases(parameters.known, "and")
	}
	return sentence
}

type atomPhrases struct {
	known   []string
	unknown bool
}

func phrasesOf(list *Node) (phrases atomPhrases) {
	for _, atom := range list.Children {
		if atom.Field != atomList.item {
			continue
		}
		if !knownAtom(int(atom.Value)) {
			phrases.unknown = true
			continue
		}
		t := &atomTypes[atom.Value]
		for _, entry := range atom.Children {
			switch name, named := t.entry.enum[entry.Value]; {
			case entry.Field != t.entry:
			case named:
				phrases.known = append(phrases.known, name)
			case atom.Value == atomText:
				phrases.known = append(phrases.known, `"`+entry.Text()+`"`)
			default:
				phrases.known = append(phrases.known, t.phrase+entry.Text())
			}
		}
	}
	return phrases
}

func joinPhrases(phrases []string, conjunction string) string {
	last := len(phrases) - 1
	if last == 0 {
		return phrases[0]
	}
	return fmt.Sprintf("%s %s %s", strings.Join(phrases[:last], ", "), conjunction, phrases[last])
}
