package explain

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"commscope/dissect"
	"commscope/internal/base/spelling"
)

// errNoBytes is for words that are known, and known not to give a community.
var errNoBytes = errors.New("gives no value")

// readOwn reads a form that dissect knows. A label outranks what the form's size suggests.
func readOwn(item string, label spelling.Label) ([]Reading, error) {
	c, err := dissect.ParseCommunity(item)
	if err != nil {
		return nil, err
	}
	if startsWithDigit(item) && !suitsLabel(c, label) {
		return nil, unsuited(item, label)
	}
	return []Reading{communityReading(c)}, nil
}

func suitsLabel(c dissect.Community, label spelling.Label) bool {
	switch label {
	case spelling.Extended:
		return c.Kind == dissect.Extended || c.Kind == dissect.IPv6Specific
	case spelling.Large:
		return c.Kind == dissect.Large
	default:
		return true
	}
}

func unsuited(item string, label spelling.Label) error {
	return fmt.Errorf("%q does not have the form that its label calls for (%s)", item, Kinds[labelKind(label)])
}

// readSpelled gives a reading for each thing that the item may mean.
func readSpelled(item string, spelled []spelling.Reading, label spelling.Label) (readings []Reading, err error) {
	for _, s := range spelled {
		if s.Own == "" {
			return nil, fmt.Errorf("%q %w. %s", item, errNoBytes, strings.TrimSuffix(s.Doubt, "."))
		}
		var c dissect.Community
		c, err = dissect.ParseCommunity(s.Own)
		if err != nil {
			continue
		}
		if startsWithDigit(item) && !suitsLabel(c, label) {
			return nil, unsuited(item, label)
		}
		r := communityReading(c)
		r.whose = s.Whose
		if s.Unit != "" {
			r.addNote(fmt.Sprintf("%s gives the rate in %s.", s.Whose, s.Unit))
		}
		if s.Hides != "" {
			r.addNote(fmt.Sprintf("The text does not show %s, so that part of the bytes is assumed.", s.Hides))
		}
		r.addNote(s.Doubt)
		r.assumed = s.Hides != "" || s.Doubt != ""
		readings = append(readings, r)
	}
	if readings == nil {
		return nil, fmt.Errorf("%q has a number that does not fit: %w", item, errors.Unwrap(err))
	}
	markAlternatives(readings)
	return readings, nil
}

// markAlternatives tells each of several readings of one value whose it is.
func markAlternatives(readings []Reading) {
	if len(readings) == 1 {
		return
	}
	for i := range readings {
		r := &readings[i]
		r.alternative = true
		r.Note = strings.TrimSpace(fmt.Sprintf("Reading %d of %d, for text from %s. %s", i+1, len(readings), r.whose, r.Note))
	}
}

// readDecimal reads a bare number: of 32 bits as Cisco IOS prints them, or of 64 as ExaBGP does.
func readDecimal(item string, state *listState) ([]Reading, error) {
	number, err := strconv.ParseUint(item, 10, 64)
	labelled := state.label != spelling.Unlabelled
	// Leading zeros are hex. After an unknown word, a number is most likely that word's.
	if err != nil || item[0] == '0' || state.afterWord || state.label == spelling.Large {
		return nil, dissect.ErrNoCommunity
	}
	if number > math.MaxUint32 {
		r := communityReading(dissect.Community{Kind: dissect.Extended, Bytes: binary.BigEndian.AppendUint64(nil, number)})
		const hexDigits = 16
		switch {
		case isUndefined(r) && state.label != spelling.Extended:
			return nil, dissect.ErrNoCommunity
		case isUndefined(r) && len(item) == hexDigits:
			return readOwn("0x"+item, state.label)
		}
		r.whose = "ExaBGP"
		r.Note = item + " is read as one decimal number of 64 bits, as ExaBGP prints these."
		return []Reading{r}, nil
	}
	// Short numbers are far more often hex, or something else.
	isShort := number <= math.MaxUint16
	if state.label == spelling.Extended || isShort && (!labelled || state.lost) {
		return nil, dissect.ErrNoCommunity
	}
	r := communityReading(dissect.Community{Kind: dissect.Standard, Bytes: binary.BigEndian.AppendUint32(nil, uint32(number))})
	r.whose = "Cisco IOS"
	r.Note = item + " is read as one decimal number, as Cisco IOS prints communities."
	return []Reading{r}, nil
}
