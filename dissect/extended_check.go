package dissect

import (
	"bytes"
	"fmt"
	"math"

	"commscope/internal/base/finding"
)

// check remarks on each part of an extended community that holds what it should not.
func (t *extendedType) check(w *walker, c Community) {
	for _, p := range t.checks {
		value := bitsOf(c.Bytes, p.first, p.bits)
		at := span{c.Offset + p.first/8, c.Offset + (p.first+p.bits+7)/8}
		switch {
		case p.field.mustBeZero:
			if value != 0 {
				w.remark(finding.ReservedBits, t.reference, at, "%s has 0x%x in bits that should be zero", t.name, value)
			}
		case p.field == validationState && value > 2:
			w.remark(finding.ImplausibleValue, t.reference, at, "The validation state is %d; only 0, 1 and 2 are defined", value)
		case p.field == validationState:
			w.choose(validationChoice, c, at)
		default:
			t.checkRate(w, c, p.field, uint32(value), at)
		}
	}
}

// checkedPart is a part of a layout with its first bit in the whole community.
type checkedPart struct {
	field       *Field
	first, bits int
}

// checks lists the parts that can be wrong, in a community of the kind.
func (l layout) checks(kind CommunityKind) (parts []checkedPart) {
	first := kind.size()*8 - l.bits()
	for _, p := range l {
		if p.field.mustBeZero || p.field.kind == KindFloat || p.field == validationState {
			parts = append(parts, checkedPart{p.field, first, p.bits})
		}
		first += p.bits
	}
	return parts
}

func (t *extendedType) checkRate(w *walker, c Community, field *Field, bits uint32, at span) {
	if doubt := doubtRate(bits, field != packetRate); doubt != "" {
		w.remark(finding.ImplausibleValue, t.reference, at, "%s holds %08x, which %s", t.name, bits, doubt)
	}
	switch field {
	case bandwidth:
		w.choose(bandwidthChoice, c, at)
	case byteRate:
		w.choose(byteRateChoice, c, at)
	case packetRate:
		w.choose(packetRateChoice, c, at)
	}
}

// megabit is 1 Mbit/s in bytes a second.
const megabit = 125_000

func doubtRate(bits uint32, inBytes bool) string {
	rate := float64(math.Float32frombits(bits))
	tiny := rate > 0 && (rate < 1 && inBytes || rate < 1e-6)
	// One float in 125,000 is by chance a whole number of megabits as an integer.
	roundAsInteger := inBytes && bits%megabit == 0 && !isRound(rate)
	switch {
	case math.IsNaN(rate):
		return "is not a number"
	case math.IsInf(rate, 0):
		return "is infinite"
	case tiny || roundAsInteger:
		meant := ""
		if inBytes {
			meant = " (" + bitRateText(float64(bits)) + ")"
		}
		return fmt.Sprintf("as a float is %s; it looks like the integer %d%s, whose float is %08x", floatText(rate), bits, meant, math.Float32bits(float32(bits)))
	case rate < 0:
		return "is negative (" + floatText(rate) + ")"
	}
	return ""
}

// isRound reports whether somebody might configure a rate in bytes a second: whole kilobits, under a petabit.
func isRound(rate float64) bool {
	return rate >= 0 && rate < 1e15/8 && math.Mod(decimal(rate)*8, 1000) == 0
}

// choice is something of which a route can use only one value.
type choice uint8

const (
	bandwidthChoice choice = iota
	validationChoice
	byteRateChoice
	packetRateChoice
	choices
)

var conflicts = [choices]struct{ format, reference string }{
	bandwidthChoice:  {"The link bandwidths %s and %s differ, and receivers may choose either", "RFC 10005 section 7.1"},
	validationChoice: {"The validation states %s and %s differ; a receiver takes the one with the greater number", "RFC 8097 section 2"},
	byteRateChoice:   {"The rate limits %s and %s differ, and receivers may choose either", "RFC 8955 section 7.7"},
	packetRateChoice: {"The rate limits %s and %s differ, and receivers may choose either", "RFC 8955 section 7.7"},
}

// conflictReported stands in choiceAt once a choice has its finding.
const conflictReported = 0xffff

// choose compares an eight-byte community, whose last bytes at hold the value, with the first of its choice.
func (w *walker) choose(what choice, c Community, at span) {
	firstAt := &w.update.choiceAt[what]
	switch {
	case w.nested || w.discarding || *firstAt == conflictReported:
	case *firstAt == 0:
		*firstAt = uint16(at.from)
	case !bytes.Equal(w.data[*firstAt:][:at.size()], w.data[at.from:at.to]):
		start := int(*firstAt) - (at.from - c.Offset)
		first := Community{c.Kind, start, w.data[start:][:len(c.Bytes)]}
		w.remark(finding.Conflicting, conflicts[what].reference, span{c.Offset, at.to}, conflicts[what].format, first, c)
		*firstAt = conflictReported
	}
}
