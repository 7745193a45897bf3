package dictionary

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

const maxDigits = 10 // of a 32-bit number

// A span is a range of numbers, or one exact number.
type span struct{ low, high uint32 }

func (s span) matches(n uint32) bool      { return s.low <= n && n <= s.high }
func (s span) captures(n uint32) []string { return []string{strconv.FormatUint(uint64(n), 10)} }
func (s span) breadth() float64           { return float64(s.high-s.low) + 1 }

// A mask matches decimal digits. Its text has x for any digit and at most one n for a run of them.
type mask struct {
	text    string
	run     int // index of the n, or -1
	largest uint32
}

// digits writes n in decimal and reports whether its length suits the mask.
// A mask of fixed width sees leading zeros, so that x0 matches 0.
func (m mask) digits(buffer []byte, n uint32) ([]byte, bool) {
	start := len(buffer)
	for n > 0 || start == len(buffer) || m.run < 0 && len(buffer)-start < len(m.text) {
		start--
		buffer[start] = '0' + byte(n%10)
		n /= 10
	}
	count := len(buffer) - start
	return buffer[start:], count == len(m.text) || m.run >= 0 && count > len(m.text)
}

func (m mask) matches(n uint32) bool {
	var buffer [maxDigits]byte
	digits, ok := m.digits(buffer[:], n)
	if !ok {
		return false
	}
	for i := range len(m.text) {
		switch m.text[i] {
		case 'n':
			digits = digits[len(digits)-len(m.text):]
		case 'x', digits[i]:
		default:
			return false
		}
	}
	return true
}

func (m mask) captures(n uint32) []string {
	digits, _ := m.digits(make([]byte, maxDigits), n)
	var captured []string
	for i, symbol := range m.text {
		width := 1
		if symbol == 'n' {
			width = len(digits) - len(m.text[i+1:])
		}
		if symbol == 'n' || symbol == 'x' {
			captured = append(captured, string(digits[:width]))
		}
		digits = digits[width:]
	}
	return captured
}

func (m mask) wildcards() int { return strings.Count(m.text, "x") + strings.Count(m.text, "n") }

// breadth is an estimate where the largest number cuts the matches short.
func (m mask) breadth() float64 {
	all := float64(m.largest) + 1
	if m.run < 0 {
		return min(all, math.Pow10(m.wildcards()))
	}
	fixed := len(m.text) - m.wildcards()
	if fixed == 0 {
		return all
	}
	// Counting by digits keeps 1nnn wider than 1xxxx, which it includes.
	digits := len(strconv.FormatUint(uint64(m.largest), 10))
	return min(all-1, math.Pow10(digits-fixed)+1)
}

// parsePart reads the pattern for a number that cannot exceed largest.
func parsePart(text string, largest uint32) (part, error) {
	text = strings.TrimSpace(text)
	if strings.ContainsAny(text, "xn") {
		return parseMask(text, largest)
	}
	first, last, isRange := strings.Cut(text, "-")
	if !isRange {
		last = first
	}
	low, err := parseNumber(first, largest)
	if err != nil {
		return nil, err
	}
	high, err := parseNumber(last, largest)
	if err != nil {
		return nil, err
	}
	if low > high {
		return nil, fmt.Errorf("the range %d-%d runs backwards", low, high)
	}
	return span{low, high}, nil
}

func parseMask(text string, largest uint32) (part, error) {
	if strings.Trim(strings.Replace(text, "nnn", "", 1), "0123456789x") != "" {
		return nil, notPattern(text)
	}
	m := mask{text: strings.Replace(text, "nnn", "n", 1), largest: largest}
	m.run = strings.IndexByte(m.text, 'n')
	smallest, err := strconv.ParseUint(wildcardsToZero.Replace(m.text), 10, 32)
	if err != nil || smallest > uint64(largest) || len(m.text) > maxDigits {
		return nil, tooLarge(text, largest)
	}
	return m, nil
}

var wildcardsToZero = strings.NewReplacer("x", "0", "n", "0")

func parseNumber(text string, largest uint32) (uint32, error) {
	text = strings.TrimSpace(text)
	if text == "" || strings.Trim(text, "0123456789") != "" {
		return 0, notPattern(text)
	}
	n, err := strconv.ParseUint(text, 10, 32)
	if err != nil || n > uint64(largest) {
		return 0, tooLarge(text, largest)
	}
	return uint32(n), nil
}

func notPattern(text string) error {
	return fmt.Errorf("%.40q is not a number, a range, or digits with x or nnn", text)
}

func tooLarge(text string, largest uint32) error {
	return fmt.Errorf("%.40s is too large: this part ends at %d", text, largest)
}
