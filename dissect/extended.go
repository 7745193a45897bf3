package dissect

import (
	"fmt"
	"math"
	"slices"

	"commscope/internal/base/finding"
)

const nonTransitiveBit = 0x40

// extendedType describes one type of extended or IPv6-specific community.
type extendedType struct {
	name            string
	word            string // starts the text form; empty for unassigned types
	layout          layout
	reference, help string

	checked bool // whether the layout has anything to check
}

// typeOctet describes what the first octet of a community introduces.
type typeOctet struct {
	name    string
	subtype *Field              // nil for a regular type, which has no sub-type
	index   *[256]*extendedType // by sub-type
	other   *extendedType
}

// extendedRow is a line of the tables of types. code is the first two octets.
type extendedRow struct {
	code            uint16
	name, word      string
	layout          layout
	reference, help string
}

const ext = "ext_com"

var (
	allExtendedTypes = slices.Concat(addressedTypes, opaqueTypes, evpnTypes, flowSpecTypes, otherTypes, eigrpTypes)
	extendedOctets   = indexTypes(Extended, extendedStructures, allExtendedTypes)
	ipv6Octets       = indexTypes(IPv6Specific, ipv6Structures, ipv6Types)

	typeFields = [...]*Field{
		Extended:     typeField(ext+".type", extendedOctets),
		IPv6Specific: typeField("ipv6_ext_com.type", ipv6Octets),
	}
	typeBits = []bitField{
		{flag(ext+".type.auth", "I", "first come first served", "standards action or experimental", "Says how IANA hands out this range of types. It changes nothing about how a router treats the value."), 1},
		{flag(ext+".type.tran", "T", "transitive", "non-transitive", "When set, the value should be removed before the route goes to another AS. Between the members of a confederation it stays."), 1},
		{number(ext+".type.structure", "Structure", "Selects the layout of the bytes that follow.").inHex(), 6},
	}
)

func typeField(name string, octets *[256]typeOctet) *Field {
	names := enum{}
	for i := range octets {
		if octets[i].name != "" {
			names[uint64(i)] = octets[i].name
		}
	}
	return number(name, "Type", "The first octet: who assigns the type, whether the value may leave the AS, and how the rest is laid out.").
		inHex().named(names).divided(typeBits).cites("RFC 4360 section 2").shown(func(n *Node) string {
		if name, known := names[n.Value]; known {
			return name
		}
		return allocationOf(uint8(n.Value))
	})
}

// allocationOf names the range of IANA's registry that an unassigned type is in.
func allocationOf(octet uint8) string {
	switch {
	case octet < 0x83:
		return "unassigned, first come first served"
	case octet&^nonTransitiveBit < 0x90:
		return "experimental use"
	}
	return "unassigned, standards action"
}

func indexTypes(kind CommunityKind, structures []structure, rows []extendedRow) *[256]typeOctet {
	octets := new([256]typeOctet)
	unknown := map[string]*extendedType{}
	for i := range octets {
		allocation := allocationOf(uint8(i))
		if unknown[allocation] == nil {
			unknown[allocation] = unknownType(kind, allocation)
		}
		octets[i].other = unknown[allocation]
	}
	for _, s := range structures {
		octets[s.octet] = s.describe(kind)
	}
	for _, row := range rows {
		t := &extendedType{row.name, row.word, row.layout, row.reference, row.help, row.layout.needsCheck()}
		octet := &octets[row.code>>8]
		if octet.subtype == nil {
			octet.other = t
			continue
		}
		octet.index[uint8(row.code)] = t
		octet.subtype.enum[uint64(uint8(row.code))] = row.name
	}
	return octets
}

func unknownType(kind CommunityKind, allocation string) *extendedType {
	t := &extendedType{
		name: "Unassigned type", layout: raw(kind.size()*8 - 8), reference: "RFC 7153 section 5.1",
		help: "IANA has not assigned this type. A router keeps the value without understanding it, and still honours its T bit.",
	}
	if allocation == "experimental use" {
		t.name = "Experimental type"
		t.help = "Anyone may use this type for experiments, so its meaning is local. A router still honours its T bit."
	}
	return t
}

// structure is a line of IANA's registries of the first octet.
type structure struct {
	octet uint8
	name  string
	// subtypeName is the filter name of the second octet; empty for a regular type.
	subtypeName string
	template    layout
}

func (s structure) describe(kind CommunityKind) typeOctet {
	octet := typeOctet{name: s.name}
	if s.subtypeName == "" {
		return octet
	}
	octet.index = new([256]*extendedType)
	octet.subtype = number(s.subtypeName, "Sub-type", "What the value is for. Each type has its own list of sub-types.").inHex().named(enum{}).cites("RFC 7153 section 2")
	if kind == Extended {
		octet.subtype.alias(ext + ".subtype")
	}
	octet.subtype.shown(func(n *Node) string {
		if name, known := n.Field.enum[n.Value]; known {
			return name
		}
		if n.Value < 0xc0 {
			return "unassigned, first come first served"
		}
		return "unassigned, IETF review"
	})
	octet.other = &extendedType{
		name: "Unassigned " + s.name, layout: s.template, reference: communityFormats[kind].reference,
		help: "IANA has not assigned this sub-type. A router keeps the value without understanding it, and still honours its T bit.",
	}
	return octet
}

func octetsOf(kind CommunityKind) *[256]typeOctet {
	if kind == IPv6Specific {
		return ipv6Octets
	}
	return extendedOctets
}

func extendedTypeOf(c Community) *extendedType { return lookUpExtended(c.Kind, c.Bytes) }

func lookUpExtended(kind CommunityKind, value []byte) *extendedType {
	octet := &octetsOf(kind)[value[0]]
	if octet.index != nil && octet.index[value[1]] != nil {
		return octet.index[value[1]]
	}
	return octet.other
}

func readExtended(c *cursor, kind CommunityKind) {
	value := c.ahead()
	if value[0]&nonTransitiveBit != 0 {
		c.w.summary.Scopes |= StopsAtAS
	}
	t, end := lookUpExtended(kind, value), c.pos+kind.size()
	if !c.w.recording && !t.checked {
		c.pos = end
		return
	}
	octet := &octetsOf(kind)[c.u8(typeFields[kind])]
	if octet.subtype != nil {
		c.u8(octet.subtype)
	}
	if !t.checked && !slices.ContainsFunc(t.layout, func(p part) bool { return c.w.wants(p.field) }) {
		c.pos = end
		return
	}
	for run := range t.layout.runs() {
		size, bit := run.bits()/8, 0
		for _, p := range run {
			if t.checked && p.needsCheck() {
				t.check(c.w, p, bitsOf(c.ahead(), bit, p.bits), span{c.pos + bit/8, c.pos + (bit+p.bits+7)/8})
			}
			if len(run) > 1 && c.w.recording {
				c.w.recordBits(p.field, c.pos, size, bit, p.bits)
			}
			bit += p.bits
		}
		if len(run) == 1 {
			c.advance(run[0].field, size, c.peek(0, min(size, 8)))
		} else {
			c.pos += size
		}
	}
}

func (t *extendedType) check(w *walker, p part, value uint64, at span) {
	switch {
	case p.field.mustBeZero && value != 0:
		w.remark(finding.ReservedBits, t.reference, at, "%s has 0x%x in bits that should be zero", t.name, value)
	case p.field == validationState && value > 2:
		w.remark(finding.ImplausibleValue, t.reference, at, "The validation state is %d; only 0, 1 and 2 are defined", value)
	case p.field.kind == KindFloat:
		if doubt := doubtRate(uint32(value), p.field != packetRate); doubt != "" {
			w.remark(finding.ImplausibleValue, t.reference, at, "%s holds %08x, which %s", t.name, value, doubt)
		}
	}
}

func doubtRate(bits uint32, inBytes bool) string {
	switch rate := float64(math.Float32frombits(bits)); {
	case math.IsNaN(rate):
		return "is not a number"
	case math.IsInf(rate, 0):
		return "is infinite"
	case rate < 0:
		return "is negative (" + floatText(rate) + ")"
	case rate > 0 && (rate < 1 && inBytes || rate < 1e-6):
		return fmt.Sprintf("as a float is %s; it looks like the integer %d, whose float is %08x", floatText(rate), bits, math.Float32bits(float32(bits)))
	}
	return ""
}

func extendedReading(c Community) string {
	switch t := extendedTypeOf(c); {
	case t.name == derivedName:
		target := Community{Kind: c.Kind, Bytes: slices.Clone(c.Bytes)}
		target.Bytes[1] = 0x02
		return "derived from " + target.String()
	case t.layout[len(t.layout)-1].field == bandwidth:
		return bitRateText(float64(math.Float32frombits(uint32(bigEndian(c.Bytes[4:])))))
	}
	return ""
}
