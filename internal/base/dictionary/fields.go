package dictionary

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"regexp/syntax"
	"strconv"
	"strings"
	"sync"
)

// A fieldList is the JSON format's pattern for a number: its decimal digits
// or its bits, cut into fields that each match a regular expression.
type fieldList struct {
	fields []field
	bits   int
	binary bool
}

type field struct {
	length     int // 0 takes all that is left
	literal    string
	expression *regexp.Regexp // nil for a literal
}

// Digits handed to a regexp escape to the heap; the pool keeps look-ups from allocating.
var digitBuffers sync.Pool

func (l fieldList) digits(buffer *[32]byte, n uint32) []byte {
	if !l.binary {
		return strconv.AppendUint(buffer[:0], uint64(n), 10)
	}
	for i := range l.bits {
		buffer[i] = '0' + byte(n>>(l.bits-1-i)&1)
	}
	return buffer[:l.bits]
}

func (f field) cut(digits []byte) (own, rest []byte) {
	if f.length == 0 || f.length > len(digits) {
		return digits, nil
	}
	return digits[:f.length], digits[f.length:]
}

func (l fieldList) matches(n uint32) bool {
	buffer, ok := digitBuffers.Get().(*[32]byte)
	if !ok {
		buffer = new([32]byte)
	}
	defer digitBuffers.Put(buffer)
	rest := l.digits(buffer, n)
	for _, f := range l.fields {
		var own []byte
		own, rest = f.cut(rest)
		if f.expression == nil && string(own) != f.literal || f.expression != nil && !f.expression.Match(own) {
			return false
		}
	}
	// Bits may be left undescribed, but further decimal digits make another number.
	return len(rest) == 0 || l.binary || len(l.fields) == 0
}

func (l fieldList) captures(n uint32) []string {
	rest := l.digits(new([32]byte), n)
	captured := make([]string, len(l.fields))
	for i, f := range l.fields {
		var own []byte
		own, rest = f.cut(rest)
		captured[i] = string(own)
	}
	return captured
}

// breadth assumes that a regular expression accepts every value of its field.
func (l fieldList) breadth() float64 {
	all := math.Exp2(float64(l.bits))
	base := 10.0
	count := 1.0
	if l.binary {
		base = 2
	}
	if len(l.fields) == 0 {
		return all
	}
	for _, f := range l.fields {
		switch {
		case f.expression == nil:
		case f.length == 0:
			return all
		default:
			count *= math.Pow(base, float64(f.length))
		}
	}
	return min(count, all)
}

const (
	maxExpressionLength = 4095    // the draft's limit
	maxInstructions     = 1 << 20 // for all expressions together: repetition makes short ones huge
)

func (l *loader) newField(length int, source string) (field, error) {
	if source == "" {
		return field{}, errors.New("no pattern")
	}
	if literal := strings.TrimSuffix(strings.TrimPrefix(source, "^"), "$"); strings.Trim(literal, "0123456789") == "" {
		return field{length: length, literal: literal}, nil
	}
	if l.expressions[source] == nil {
		expression, err := l.compile(source)
		if err != nil {
			return field{}, fmt.Errorf("pattern %.40q: %w", source, err)
		}
		l.expressions[source] = expression
	}
	return field{length: length, expression: l.expressions[source]}, nil
}

func (l *loader) compile(source string) (*regexp.Regexp, error) {
	if len(source) > maxExpressionLength || l.instructions > maxInstructions {
		return nil, errors.New("too much regular expression to load")
	}
	tree, err := syntax.Parse(source, syntax.Perl)
	if err != nil {
		return nil, err
	}
	program, err := syntax.Compile(tree.Simplify())
	if err != nil {
		return nil, err
	}
	l.instructions += len(program.Inst)
	return regexp.Compile("^(?:" + source + ")$")
}
