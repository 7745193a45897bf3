package explain

import (
	"slices"
	"strings"

	"commscope/dissect"
	"commscope/internal/teach/hexpaste"
)

// withList adds the values that follow a label to other readings, unless those have them already.
func withList(readings []Reading, list textList) []Reading {
	list.dropRepeatsOf(readings)
	if list.labelled == nil || list.values == 0 {
		return readings
	}
	readings[0].unknown = list.unknown
	return append(readings, list.readings...)
}

// readByLabels reads a text whose words say what it holds. It returns nil if they do not.
func readByLabels(text string, list textList, kind Kind) []Reading {
	if kind == Any || kind == Attributes {
		if attributes := readLabelledAttributes(text); attributes != nil {
			return withList(foldRepeats(attributes), list)
		}
	}
	if list.labelled == nil {
		return nil
	}
	var fromHex []Reading
	for _, s := range list.labelled {
		if s.isHex() && kind == Any {
			fromHex = append(fromHex, readHexSpan(s.text, s)...)
		}
	}
	switch {
	case fromHex != nil:
		return withList(fromHex, list)
	case list.values > 0 && list.suits(kind, text):
		readings, _ := list.result() // it fails only without values
		return readings
	case len(list.labelled) == 1 && list.labelled[0].firm && kind == Any:
		// The hex is on the lines below, or in a notation of its own.
		at := findLabels(text)[0]
		return readHexSpan(text[at[1]:], list.labelled[0])
	}
	return nil
}

func readHexSpan(text string, s span) []Reading {
	data, err := hexpaste.Parse(text)
	if s.isHex() {
		data, err = parseValue(text)
	}
	if err != nil || !s.isHex() && isDecimal(strings.TrimSpace(text)) {
		return nil
	}
	readings, _ := readLabelledHex(data, labelKind(s.label)) // the caller words the failure
	return readings
}

// dropRepeatsOf takes out the values that a tool prints in words as well as in hex.
func (list *textList) dropRepeatsOf(readings []Reading) {
	shown := map[Kind]bool{}
	for _, r := range readings {
		if r.Kind != Attributes && r.Kind != Message || r.heading != "" {
			continue
		}
		for c := range r.Tree.Communities() {
			shown[Kind(c.Kind)] = true
		}
	}
	list.readings = slices.DeleteFunc(list.readings, func(r Reading) bool { return shown[r.Kind] })
	if shown[Kind(dissect.Extended)] {
		list.unknown = nil // only that kind has names that may be unknown
	}
	list.values = len(list.readings)
}
