// Package dictionary gives communities the meanings that operators publish,
// from the NLNOG text format or the JSON of draft-ietf-grow-yang-bgp-communities.
package dictionary

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// A Dictionary does not change once loaded, so it is safe for concurrent use.
type Dictionary struct {
	exact map[community]*rule
	// Within a list the first match wins. Text rules are sorted to make that
	// the most specific one; JSON rules keep the order of their file, as the draft requires.
	text map[indexKey][]*rule
	json map[indexKey][][]*rule
}

// A family is a kind of community. Below standard it is an extended community's type and sub-type.
type family uint32

const (
	standard family = 1<<16 + iota
	large
)

// Extended community types that have an administrator.
const (
	twoOctetAS    = 0x00
	ipv4Address   = 0x01
	fourOctetAS   = 0x02
	nonTransitive = 0x40
)

func extended(typ, subtype uint8) family { return family(typ)<<8 | family(subtype) }

// A community is a value split into the numbers of its text form. Unused numbers are zero.
type community struct {
	family  family
	numbers [3]uint32
}

// An indexKey files a rule under the first number it fixes, usually the administrator.
type indexKey uint64

const (
	byAdministrator = iota
	bySecondNumber
	byFamily
)

func keyOf(f family, position int, number uint32) indexKey {
	return indexKey(f)<<34 | indexKey(position)<<32 | indexKey(number)
}

// Meaning describes the community with the given wire bytes: 4 for standard,
// 8 for extended and 12 for large. It returns "" if d is nil or has no match.
func (d *Dictionary) Meaning(value []byte) string {
	c, ok := split(value)
	if d == nil || !ok {
		return ""
	}
	best := d.exact[c]
	administrator := keyOf(c.family, byAdministrator, c.numbers[0])
	if best == nil {
		best = better(best, d.text[administrator], c)
		best = better(best, d.text[keyOf(c.family, bySecondNumber, c.numbers[1])], c)
		best = better(best, d.text[keyOf(c.family, byFamily, 0)], c)
	}
	for _, rules := range d.json[administrator] {
		best = better(best, rules, c)
	}
	if best == nil {
		return ""
	}
	return best.describe(c)
}

// better returns the first of rules to match c if that beats best, and otherwise best.
func better(best *rule, rules []*rule, c community) *rule {
	for _, r := range rules {
		if !r.matches(c) {
			continue
		}
		if best == nil || comparePrecedence(r, best) < 0 {
			return r
		}
		break
	}
	return best
}

func comparePrecedence(a, b *rule) int {
	return cmp.Or(cmp.Compare(a.breadth, b.breadth), cmp.Compare(a.order, b.order))
}

func split(v []byte) (community, bool) {
	u16 := func(at int) uint32 { return uint32(binary.BigEndian.Uint16(v[at:])) }
	u32 := func(at int) uint32 { return binary.BigEndian.Uint32(v[at:]) }
	switch len(v) {
	case 4:
		return community{standard, [3]uint32{u16(0), u16(2)}}, true
	case 12:
		return community{large, [3]uint32{u32(0), u32(4), u32(8)}}, true
	case 8:
		switch v[0] &^ nonTransitive {
		case twoOctetAS:
			return community{extended(v[0], v[1]), [3]uint32{u16(2), u32(4)}}, true
		case ipv4Address, fourOctetAS:
			return community{extended(v[0], v[1]), [3]uint32{u32(2), u16(6)}}, true
		}
		// Opaque values keep flags or padding in their first two bytes.
		return community{extended(v[0], v[1]), [3]uint32{u32(4)}}, true
	}
	return community{}, false
}

func (d *Dictionary) addText(f family, r *rule) {
	c := community{family: f}
	key := keyOf(f, byFamily, 0)
	exact := true
	for i, p := range slices.Backward(r.parts) {
		s, ok := p.(span)
		if !ok || s.low != s.high {
			exact = false
			continue
		}
		c.numbers[i] = s.low
		if i < byFamily {
			key = keyOf(f, i, s.low)
		}
	}
	if !exact {
		d.text[key] = append(d.text[key], r)
	} else if d.exact[c] == nil {
		d.exact[c] = r
	}
}
