// Package explain works out what a piece of text or hex is, and describes it.
package explain

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"commscope/dissect"
	"commscope/internal/teach/hexpaste"
)

// Kind is a way to read bytes. The first five are those of dissect.CommunityKind.
type Kind uint8

// The other kinds.
const (
	Attributes Kind = iota + Kind(dissect.Container) + 1
	Message
	// Any leaves it to Read.
	Any
)

// Kinds has the names of the kinds.
var Kinds = []string{"standard", "extended", "ipv6", "large", "container", "attribute", "message"}

// Reading is one way to understand the input, or a part of it.
type Reading struct {
	Kind Kind
	Tree *dissect.Tree
	// Options are those that a message or attribute reads best with.
	Options dissect.Options
	// Note tells what was assumed, or how else to read it.
	Note string
	// missing counts the bytes between the end of the paste and the declared
	// length. It is negative if the paste ends inside the header.
	missing int

	// heading tells of the log's line that the bytes come from, and logged has its codes.
	heading string
	logged  *errorCodes
	// pasted is the text of a value in a list, and whose names the routers that spell it so.
	pasted, whose string
	// alternative is set if the text has other readings too, assumed if it does not give every bit.
	alternative, assumed bool

	// The first reading of a list says whether it is a router's, and what in it gave no value.
	listed  bool
	unknown []unknownWords
	passed  int
}

func (r *Reading) addNote(note string) { r.Note = strings.TrimSpace(r.Note + " " + note) }

// Community returns the value of a reading that is one.
func (r Reading) Community() dissect.Community {
	return dissect.Community{Kind: dissect.CommunityKind(r.Kind), Bytes: r.Tree.Message}
}

func communityReading(c dissect.Community) Reading {
	return Reading{Kind: Kind(c.Kind), Tree: c.Tree()}
}

// ReadAll reads each argument by itself if all of them stand alone, and otherwise all as one text.
func ReadAll(arguments []string, kind Kind) (all []Reading, err error) {
	for i, argument := range arguments {
		readings, err := Read(argument, kind)
		if len(arguments) > 1 && (err != nil || readings[0].unknown != nil) {
			joined, joinedErr := Read(strings.Join(arguments, " "), kind)
			if joinedErr == nil || shortHex.MatchString(argument) {
				return joined, joinedErr
			}
			// The shell may have parted a label, a word or a bracket from the value that is wrong.
			_, restErr := Read(strings.Join(arguments[i:], " "), kind)
			if restErr != nil && opensText.MatchString(argument) {
				err = restErr
			}
		}
		if err != nil {
			return nil, err
		}
		all = append(all, readings...)
	}
	return all, nil
}

var (
	shortHex  = regexp.MustCompile(`^(0[xX])?[[:xdigit:]]{1,4},?$`)
	opensText = regexp.MustCompile(`^[(\[]|^\D+$`)
	// decimalForm is text that was surely meant as communities, even if it would pass for hex.
	decimalForm = regexp.MustCompile(`^\s*(?:[\d.]+(?::[\d.]*){1,2}(?:[\s,]+|$))+$`)
)

// Read reads communities in text form, a router's output or log, or hex.
// What the words say of the bytes outranks what their number suggests.
func Read(text string, kind Kind) ([]Reading, error) {
	text = strings.TrimLeft(hexpaste.Clean(text), "\n")
	if strings.TrimSpace(text) == "" {
		return nil, errors.New("nothing to explain: give a community such as 64496:100, or hex")
	}
	logged, rest := findErrors(text)
	if logged != nil && (kind == Any || kind == Message) {
		return withList(readLog(logged, rest), readList(rest, Any)), nil
	}
	list := readList(text, kind)
	if list.isWhole() && list.onlyNumbers() {
		return readNumbers(text, list, kind)
	}
	if list.isWhole() && list.passed == 0 && list.suits(kind, text) {
		return list.result()
	}
	paste, err := hexpaste.Find(text)
	hasMessage := slices.ContainsFunc(paste.Runs, func(data []byte) bool { return findMessage(data) >= 0 })
	if !hasMessage {
		if readings := readByLabels(text, list, kind); readings != nil {
			return readings, nil
		}
	}
	isText := decimalForm.MatchString(text) && kind == Any || err != nil && list.meantAsText()
	switch {
	case err != nil && list.values > 0 && kind != Any && !list.suits(kind, text):
		return nil, fmt.Errorf("%.60q is not of the kind %s: leave --kind out", text, Kinds[kind])
	case isText:
		return list.result()
	case err != nil:
		return nil, fmt.Errorf("neither a community nor hex: %w", err)
	}
	readings, err := readDumps(paste.Runs, kind)
	if err == nil && paste.FromLog && hasMessage {
		readings = foldRepeats(readings)
	}
	return readings, err
}

// suits reports whether the list is what --kind asks for.
func (list *textList) suits(kind Kind, text string) bool {
	if kind == Any {
		return true
	}
	isHex := strings.HasPrefix(strings.ToLower(text), "0x") && !strings.Contains(text, ":")
	return !isHex && list.values > 0 && list.readings[0].Kind == kind
}

// readNumbers settles digits that could be hex or decimal. Hex wins if it reads as something whole.
func readNumbers(text string, list textList, kind Kind) ([]Reading, error) {
	var readings []Reading
	data, err := hexpaste.Parse(text)
	if err != nil {
		err = fmt.Errorf("neither a community nor hex: %w", err)
	} else {
		readings, err = readDumps([][]byte{data}, kind)
	}
	if kind != Any && kind != list.readings[0].Kind {
		return readings, err
	}
	if list.readings[0].Kind == Kind(dissect.Extended) {
		return settleWideNumbers(readings, list)
	}
	// Dumps come in groups of two or four bytes, never five.
	const wordDigits = 8
	numbers := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(listPunctuation, r) })
	words := !slices.ContainsFunc(numbers, func(number string) bool { return len(number) != wordDigits })
	if !words && (err != nil || len(numbers) > 1 && len(numbers[0]) > wordDigits || readings[0].missing != 0) {
		return list.result()
	}
	var values []string
	for _, r := range list.readings {
		values = append(values, r.Community().String())
	}
	if err != nil {
		return nil, fmt.Errorf("%w; in decimal the digits are %s", err, strings.Join(values, " "))
	}
	readings[0].addNote("The digits are read as hex. In decimal, as Cisco IOS prints communities, they are " + strings.Join(values, " ") + ".")
	return readings, nil
}

// settleWideNumbers takes sixteen digits for hex only if that gives a type that somebody has defined.
func settleWideNumbers(asHex []Reading, list textList) ([]Reading, error) {
	if len(asHex) != 1 || asHex[0].Kind != Kind(dissect.Extended) {
		return list.result()
	}
	if isUndefined(asHex[0]) {
		list.readings[0].addNote("As hex, the digits are of no assigned type; 0x before them reads them so.")
		return list.result()
	}
	asHex[0].addNote("The digits are read as hex. In decimal, as ExaBGP prints these, they are " + list.readings[0].Community().String() + ".")
	return asHex, nil
}
