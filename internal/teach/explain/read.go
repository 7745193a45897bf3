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
		if err != nil && len(arguments) > 1 {
			if joined, joinedErr := Read(strings.Join(arguments, " "), kind); joinedErr == nil || shortHex.MatchString(argument) {
				return joined, joinedErr
			}
			// The shell may have parted a label, a word or a bracket from the value that is wrong.
			if _, restErr := Read(strings.Join(arguments[i:], " "), kind); restErr != nil && opensText.MatchString(argument) {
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

// Read reads communities in text form, or hex.
func Read(text string, kind Kind) ([]Reading, error) {
	text = strings.Trim(text, "\n")
	if strings.TrimSpace(text) == "" {
		return nil, errors.New("nothing to explain: give a community such as 64496:100, or hex")
	}
	list := readList(text)
	if list.err == nil && list.onlyNumbers() {
		return readNumbers(text, list, kind)
	}
	if list.err == nil && (kind == Any || !strings.HasPrefix(strings.ToLower(text), "0x") && list.readings[0].Kind == kind) {
		return list.readings, nil
	}
	dumps, err := hexpaste.ParseAll(text)
	switch {
	case list.err != nil && (decimalForm.MatchString(text) && kind == Any || err != nil && list.meantAsText()):
		return nil, list.failure()
	case err != nil && list.err == nil:
		return nil, fmt.Errorf("%q is not of the kind %s: leave --kind out", text, Kinds[kind])
	case err != nil:
		return nil, fmt.Errorf("neither a community nor hex: %w", err)
	}
	return readDumps(dumps, kind)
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
	if kind != Any && kind != Kind(dissect.Standard) {
		return readings, err
	}
	// Dumps come in groups of two or four bytes, never five.
	const wordDigits = 8
	numbers := listItem.FindAllString(text, -1)
	words := !slices.ContainsFunc(numbers, func(number string) bool { return len(number) != wordDigits })
	if !words && (err != nil || len(numbers) > 1 && len(numbers[0]) > wordDigits || readings[0].missing != 0) {
		return list.readings, nil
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
