package filter

import (
	"errors"
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"commscope/dissect"
	"commscope/internal/base/finding"
)

var errOperator = errors.New("the operator does not fit the field")

// test builds the test for one occurrence. For "!=" it tests equality, which the caller negates.
func (p *property) test(op string, t token) (test, error) {
	operand := t.text
	if op == "!=" || op == "in" && p.kind != prefixKind {
		op = "=="
	}
	switch {
	case p.kind == bytesKind:
		return bytesTest(op, t)
	case op == "~" || op == "contains" && p.kind != prefixKind:
		return p.textSearch(op, operand)
	case p.kind == numeric:
		return p.numberTest(op, operand)
	case p.kind == timeKind:
		return timeTest(op, operand)
	case p.kind == addressKind:
		return addressTest(op, operand)
	case p.kind == prefixKind:
		return prefixTest(op, operand)
	case p.kind == textKind:
		return ordered(op, func(v value) int { return strings.Compare(v.text, operand) })
	case p.kind == communityKind && op == "==":
		return communityTest(operand)
	case p.kind == codeKind && op == "==":
		return codeTest(operand)
	}
	return nil, errOperator
}

func ordered(op string, compare func(value) int) (test, error) {
	switch op {
	case "==":
		return func(v value) bool { return compare(v) == 0 }, nil
	case "<":
		return func(v value) bool { return compare(v) < 0 }, nil
	case "<=":
		return func(v value) bool { return compare(v) <= 0 }, nil
	case ">":
		return func(v value) bool { return compare(v) > 0 }, nil
	case ">=":
		return func(v value) bool { return compare(v) >= 0 }, nil
	}
	return nil, errOperator
}

func (p *property) textSearch(op, operand string) (test, error) {
	textOf, searchable := map[kind]func(value) string{
		textKind:      func(v value) string { return v.text },
		codeKind:      func(v value) string { return v.text },
		communityKind: func(v value) string { return v.community().String() },
		prefixKind:    func(v value) string { return v.prefix.String() },
	}[p.kind]
	if !searchable {
		return nil, errOperator
	}
	if op == "contains" {
		return func(v value) bool { return strings.Contains(textOf(v), operand) }, nil
	}
	if _, err := regexp.Compile(operand); err != nil {
		return nil, err
	}
	pattern, err := regexp.Compile("(?i)" + operand)
	return func(v value) bool { return pattern.MatchString(textOf(v)) }, err
}

func (p *property) numberTest(op, operand string) (test, error) {
	if from, to, isRange := cutRange(operand); isRange && op == "==" {
		low, lowErr := p.parseNumber(from)
		high, highErr := p.parseNumber(to)
		if lowErr == nil && highErr == nil {
			return func(v value) bool { return v.number >= low && v.number <= high }, nil
		}
	}
	want, err := p.parseNumber(operand)
	if err != nil {
		return nil, err
	}
	return ordered(op, func(v value) int {
		switch {
		case v.number == want || v.node != nil && float32(v.number) == float32(want): // the node of a 32-bit float
			return 0
		case v.number < want:
			return -1
		}
		return 1
	})
}

func cutRange(text string) (from, to string, found bool) {
	from, to, found = strings.Cut(text, "..")
	if found {
		return from, to, true
	}
	return strings.Cut(text, "-")
}

var truths = map[string]float64{"true": 1, "false": 0}

func (p *property) parseNumber(text string) (float64, error) {
	if strings.HasSuffix(p.name, "as") || strings.HasSuffix(p.name, "as4") {
		if as, ok := dissect.ParseAS(strings.TrimPrefix(strings.ToUpper(text), "AS")); ok {
			return float64(as), nil
		}
	}
	if whole, err := strconv.ParseUint(text, 0, 64); err == nil {
		return float64(whole), nil
	}
	if number, named := p.numberNamed(text); named {
		return number, nil
	}
	if number, isTruth := truths[strings.ToLower(text)]; isTruth {
		return number, nil
	}
	if number, err := strconv.ParseFloat(text, 64); err == nil && number-number == 0 {
		return number, nil
	}
	if name := nearest(text, p.valueNames()); name != "" {
		return 0, fmt.Errorf("%q is not a value of %s; did you mean %s?", text, p.name, name)
	}
	if names := p.valueNames(); len(names) > 0 && len(names) <= 8 {
		return 0, fmt.Errorf("%q is not a value of %s; use %s", text, p.name, strings.Join(names, ", "))
	}
	return 0, fmt.Errorf("%q is not a number", text)
}

// parseNetwork reads a prefix, or an address as the prefix of just itself.
func parseNetwork(text string) (network netip.Prefix, isAddress bool, err error) {
	if addr, err := netip.ParseAddr(text); err == nil {
		return addressValue(addr.WithZone("")).prefix, true, nil
	}
	network, err = netip.ParsePrefix(text)
	if err != nil {
		return network, false, fmt.Errorf("%q is not an address or a prefix such as 203.0.113.0/24", text)
	}
	return network.Masked(), false, nil
}

func addressTest(op, operand string) (test, error) {
	network, _, err := parseNetwork(operand)
	if err != nil {
		return nil, err
	}
	passes, err := ordered(op, func(v value) int {
		if network.Contains(v.prefix.Addr()) {
			return 0
		}
		return v.prefix.Addr().Compare(network.Addr())
	})
	return func(v value) bool { return v.prefix.Addr().Is4() == network.Addr().Is4() && passes(v) }, err
}

func covers(outer, inner netip.Prefix) bool {
	return outer.Bits() <= inner.Bits() && outer.Contains(inner.Addr())
}

func prefixTest(op, operand string) (test, error) {
	network, isAddress, err := parseNetwork(operand)
	switch {
	case err != nil:
		return nil, err
	case op == "in":
		return func(v value) bool { return covers(network, v.prefix) }, nil
	case op == "contains" || op == "==" && isAddress:
		return func(v value) bool { return covers(v.prefix, network) }, nil
	case op == "==":
		return func(v value) bool { return v.prefix == network }, nil
	}
	return nil, errOperator
}

func codeTest(operand string) (test, error) {
	if IsRule(operand) {
		return func(v value) bool { return strings.EqualFold(v.text, operand) }, nil
	}
	codes := finding.Named(operand)
	if codes != 0 {
		return func(v value) bool { return codes.Has(finding.Code(v.number)) }, nil
	}
	return nil, UnknownCode(operand)
}

// IsRule reports whether a code is that of one rule, and not the family of all.
func IsRule(code string) bool {
	name, found := strings.CutPrefix(strings.ToLower(code), "rule.")
	return found && name != "" && name != "*"
}

// CheckRule returns an error unless a rule's code is one of those known.
func CheckRule(code string, known []string) error {
	if slices.ContainsFunc(known, func(other string) bool { return strings.EqualFold(other, code) }) {
		return nil
	}
	if len(known) == 0 {
		return fmt.Errorf("%q names a rule, and none is known yet; --rules gives them, and a rule can name only those before it", code)
	}
	if near := nearest(code, known); near != "" {
		return fmt.Errorf("no rule is called %q; did you mean %s?", code, near)
	}
	const mostListed = 8
	return fmt.Errorf("no rule is called %q; try %s", code, strings.Join(known[:min(len(known), mostListed)], ", "))
}

// UnknownCode returns the error for a name that is no finding code.
func UnknownCode(name string) error {
	if code := nearest(name, finding.Every.Names()); code != "" {
		return fmt.Errorf("%q is not a finding code; did you mean %s?", name, code)
	}
	return fmt.Errorf("%q is not a finding code such as leak.suspected, or a family such as leak", name)
}
