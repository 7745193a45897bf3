package filter

import (
	"cmp"
	"errors"
	"net/netip"
	"slices"
	"strings"

	"commscope/dissect"
	"commscope/internal/base/dictionary"
	"commscope/internal/base/finding"
)

// mostNesting bounds parentheses and negations, and with them the stack.
const mostNesting = 64

type parser struct {
	tokens   []token
	depth    int
	fields   []*dissect.Field
	parts    dissect.Parts
	sought   []test
	rules    []token
	meanings *dictionary.Dictionary
	// following counts the fields so far that ask where a route came from.
	following int
}

func (p *parser) peek() token { return p.tokens[0] }

func (p *parser) next() token {
	t := p.tokens[0]
	if t.kind != endToken {
		p.tokens = p.tokens[1:]
	}
	return t
}

func (p *parser) accept(symbol string) bool {
	found := p.peek().symbol() == symbol
	if found {
		p.next()
	}
	return found
}

func (p *parser) whole() (predicate, *Error) {
	matches, err := p.chain(0)
	if err != nil {
		return nil, err
	}
	switch t := p.peek(); {
	case t.symbol() == ")":
		return nil, errorAt(t, "this parenthesis was never opened")
	case t.kind != endToken:
		return nil, errorAt(t, "expected && or || before %q", t.text)
	}
	return matches, nil
}

// connectives lists the operators that bind least first.
var connectives = []string{"||", "^^", "&&"}

func (p *parser) chain(level int) (predicate, *Error) {
	if level == len(connectives) {
		return p.unary()
	}
	following := p.following
	var operands []predicate
	for {
		operand, err := p.chain(level + 1)
		if err != nil {
			return nil, err
		}
		operands = append(operands, operand)
		if !p.accept(connectives[level]) {
			break
		}
	}
	if connectives[level] == "^^" && len(operands) > 1 {
		for i := range operands {
			operands[i] = p.unbound(operands[i], following)
		}
	}
	return connect(connectives[level], operands), nil
}

// unbound makes a part of the expression about any route of a message, if it asks where routes
// came from. following is what that count was before the part.
func (p *parser) unbound(part predicate, following int) predicate {
	if p.following == following {
		return part
	}
	return ofAnyRoute(part)
}

func connect(connective string, operands []predicate) predicate {
	switch {
	case len(operands) == 1:
		return operands[0]
	case connective == "^^":
		return func(s *Subject) (odd bool) {
			for _, operand := range operands {
				odd = odd != operand(s)
			}
			return odd
		}
	}
	decisive := connective == "||"
	return func(s *Subject) bool {
		for _, operand := range operands {
			if operand(s) == decisive {
				return decisive
			}
		}
		return !decisive
	}
}

func negate(inner predicate) predicate { return func(s *Subject) bool { return !inner(s) } }

func (p *parser) unary() (predicate, *Error) {
	t := p.next()
	p.depth++
	if p.depth > mostNesting {
		return nil, errorAt(t, "the filter nests more than %d deep", mostNesting)
	}
	defer func() { p.depth-- }()
	switch {
	case t.symbol() == "!":
		following := p.following
		inner, err := p.unary()
		return negate(p.unbound(inner, following)), err
	case t.symbol() == "(":
		inner, err := p.chain(0)
		if err == nil && !p.accept(")") {
			if after := p.peek(); after.kind != endToken {
				return nil, errorAt(after, "expected &&, || or ) before %q", after.text)
			}
			return nil, errorAt(t, "this parenthesis is never closed")
		}
		return inner, err
	case t.kind == endToken:
		return nil, errorAt(t, "a field or a value is missing at the end")
	case !t.isValue():
		return nil, errorAt(t, "expected a field or a value, not %q", t.text)
	}
	return p.condition(t)
}

var comparisons = []string{"==", "!=", "<", "<=", ">", ">=", "in", "contains", "~"}

func (p *parser) condition(name token) (predicate, *Error) {
	negated := p.peek().symbol() == "!" && p.tokens[1].symbol() == "in"
	if negated {
		p.next()
	}
	compared := slices.Contains(comparisons, p.peek().symbol())
	properties := propertiesNamed(name.text)
	switch {
	case len(properties) == 0 && compared:
		return nil, unknownName(name)
	case len(properties) == 0:
		return p.bare(name)
	case !compared:
		return p.anyOf(properties, func(*property) (test, *Error) { return func(value) bool { return true }, nil })
	}
	op := p.next()
	operands, err := p.operands(op)
	if err != nil {
		return nil, err
	}
	following := p.following
	matches, err := p.compare(properties, op, operands)
	if negated || op.symbol() == "!=" {
		matches = negate(p.unbound(matches, following))
	}
	return matches, err
}

func (p *parser) operands(op token) ([]token, *Error) {
	if brace := p.peek(); brace.symbol() == "{" && op.symbol() == "in" {
		p.next()
		var set []token
		for !p.accept("}") {
			t := p.next()
			switch {
			case t.isValue():
				set = append(set, t)
			case t.kind == endToken:
				return nil, errorAt(brace, "this brace is never closed")
			case t.symbol() != ",":
				return nil, errorAt(t, "expected a value or }, not %q", t.text)
			}
		}
		if len(set) == 0 {
			return nil, errorAt(brace, "the set is empty")
		}
		return set, nil
	}
	t := p.next()
	if !t.isValue() {
		return nil, errorAt(t, "a value must follow %s", op.text)
	}
	return []token{t}, nil
}

func (p *parser) compare(properties []*property, op token, operands []token) (predicate, *Error) {
	matches, err := p.compareEach(properties, op, operands)
	has := properties[0].has
	if err != nil || has == nil || op.symbol() == "~" || op.symbol() == "contains" {
		return matches, err
	}
	patterns := make([]predicate, len(operands))
	for i, operand := range operands {
		sought, _ := parsePattern(operand.text) // compareEach has read it
		patterns[i] = func(s *Subject) bool { return has(s, sought) }
	}
	return connect("||", patterns), nil
}

func (p *parser) compareEach(properties []*property, op token, operands []token) (predicate, *Error) {
	return p.anyOf(properties, func(prop *property) (test, *Error) {
		tests := make([]test, len(operands))
		for i, operand := range operands {
			passes, err := prop.test(op.symbol(), operand)
			if errors.Is(err, errOperator) {
				return nil, errorAt(op, "%s does not work on %s, which is %s", op.text, prop.name, prop.kind)
			}
			if err != nil {
				return nil, errorAt(operand, "%v", err)
			}
			tests[i] = passes
			if prop.kind == codeKind && op.symbol() != "~" && op.symbol() != "contains" && IsRule(operand.text) {
				p.rules = append(p.rules, operand)
			}
		}
		if len(tests) == 1 {
			return tests[0], nil
		}
		return func(v value) bool { return slices.ContainsFunc(tests, func(t test) bool { return t(v) }) }, nil
	})
}

// anyOf joins the properties that share a name. It fails only if it does for all of them.
func (p *parser) anyOf(properties []*property, testFor func(*property) (test, *Error)) (predicate, *Error) {
	var operands []predicate
	var failure *Error
	for _, prop := range properties {
		passes, err := testFor(prop)
		if err != nil {
			failure = cmp.Or(failure, err)
			continue
		}
		p.fields = append(p.fields, prop.fields...)
		p.parts |= prop.reads
		if prop.follows {
			p.following++
		}
		if prop.kind == communityKind {
			p.sought = append(p.sought, passes)
		}
		each := prop.each
		if prop.name == "meaning" {
			each = eachMeaning(p.meanings)
		}
		operands = append(operands, func(s *Subject) bool { return each(s, passes) })
	}
	if len(operands) == 0 {
		return nil, failure
	}
	return connect("||", operands), nil
}

// bareFields are those whose values' names make a condition by themselves.
var bareFields = []string{"type", "boundary", "severity", "action", "feed", "view"}

// bare reads a value that stands alone as a condition on the field it must belong to.
func (p *parser) bare(t token) (predicate, *Error) {
	as := func(name, op string) (predicate, *Error) {
		return p.compare(propertiesNamed(name), token{kind: symbolToken, text: op}, []token{t})
	}
	if finding.Named(t.text) != 0 || IsRule(t.text) {
		return as("finding", "==")
	}
	if _, err := netip.ParseAddr(t.text); err == nil {
		return as("addr", "==")
	}
	if _, err := netip.ParsePrefix(t.text); err == nil {
		return as("prefix", "in")
	}
	for _, name := range bareFields {
		if _, named := propertiesNamed(name)[0].numberNamed(t.text); named {
			return as(name, "==")
		}
	}
	if _, isNumber := dissect.ParseAS(t.text); isNumber {
		return nil, errorAt(t, "a number needs a field: try as == %s or n == %s", t.text, t.text)
	}
	matches, err := as("community", "==")
	if err != nil && !strings.ContainsAny(t.text, ":(") {
		if strings.Contains(t.text, "/") {
			return as("prefix", "in")
		}
		return nil, unknownName(t)
	}
	return matches, err
}
