package dissect

import (
	"math"
	"slices"
)

const nonTransitiveBit = 0x40

// extendedType describes one type of extended or IPv6-specific community.
type extendedType struct {
	name            string
	word            string // starts the text form; empty for unassigned types
	layout          layout
	reference, help string

	// fields is what the tree shows: layout, unless that is only the text form's.
	fields layout
	checks []checkedPart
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
		Extended:     typeField(Extended, ext+".type", extendedOctets, authorityBit(authorityText)),
		IPv6Specific: typeField(IPv6Specific, "ipv6_ext_com.type", ipv6Octets, authorityBit(ipv6AuthorityText)),
	}
	transitiveBit = flag(ext+".type.tran", "T", "transitive", "non-transitive", "When set, the value should be removed before the route goes to another AS. Between the members of a confederation it stays.")
	structureBits = number(ext+".type.structure", "Structure", "Selects the layout of the bytes that follow.").inHex()
)

const (
	firstCome    = "first come first served"
	experimental = "experimental use"
	// firstExperimental is where that range starts since RFC 9184 gave IANA the three types before it.
	firstExperimental = 0x83
)

func authorityBit(text func(*Node) string) *Field {
	return flag(ext+".type.auth", "I", firstCome, "standards action or experimental",
		"Says how IANA hands out this range of types. It changes nothing about how a router treats the value.").shown(text)
}

func authorityText(n *Node) string {
	if n.Value == 1 && n.Bytes()[0] < firstExperimental {
		return "set, yet " + firstCome + " (RFC 9184)"
	}
	return n.Field.enum[n.Value]
}

func ipv6AuthorityText(n *Node) string {
	if n.Value == 1 {
		return "set, though no registry of this attribute has such types"
	}
	return firstCome
}

func typeField(kind CommunityKind, name string, octets *[256]typeOctet, authority *Field) *Field {
	names := enum{}
	for i := range octets {
		if octets[i].name != "" {
			names[uint64(i)] = octets[i].name
		}
	}
	return number(name, "Type", "The first octet: who assigns the type, whether the value may leave the AS, and how the rest is laid out.").
		inHex().named(names).divided([]bitField{{authority, 1}, {transitiveBit, 1}, {structureBits, 6}}).cites("RFC 4360 section 2").
		shown(func(n *Node) string {
			if name, known := names[n.Value]; known {
				return name
			}
			return allocationOf(kind, uint8(n.Value))
		})
}

// allocationOf names the range of IANA's registry that an unassigned type is in.
func allocationOf(kind CommunityKind, octet uint8) string {
	switch {
	case kind == IPv6Specific:
		return "outside IANA's registries, which have 0x00 and 0x40"
	case octet < firstExperimental:
		return "unassigned, " + firstCome
	case octet&^nonTransitiveBit < 0x90:
		return experimental
	}
	return "unassigned, standards action"
}

// subtypeAllocation names the range that an unassigned sub-type of this type is in.
func subtypeAllocation(kind CommunityKind, octet, subtype uint8) string {
	const sfc, firstReviewed = 0x0b, 0xc0
	switch {
	case kind == IPv6Specific && octet&^nonTransitiveBit != 0:
		return "unassigned"
	case kind == IPv6Specific || octet == sfc || subtype < firstReviewed:
		return "unassigned, " + firstCome
	}
	return "unassigned, IETF review"
}

func indexTypes(kind CommunityKind, structures []structure, rows []extendedRow) *[256]typeOctet {
	octets := new([256]typeOctet)
	unknown := map[string]*extendedType{}
	for i := range octets {
		allocation := allocationOf(kind, uint8(i))
		if unknown[allocation] == nil {
			unknown[allocation] = unknownType(kind, allocation)
		}
		octets[i].other = unknown[allocation]
	}
	for _, s := range structures {
		octets[s.octet] = s.describe(kind)
	}
	for _, row := range rows {
		fields := row.layout
		if own, has := ipv6Fields[row.code]; has && kind == IPv6Specific {
			fields = own
		}
		t := &extendedType{row.name, row.word, row.layout, row.reference, row.help, fields, fields.checks(kind)}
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
	t.fields = t.layout
	if kind == IPv6Specific {
		t.reference = "RFC 5701 section 2"
	}
	if allocation == experimental {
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
		return subtypeAllocation(kind, s.octet, uint8(n.Value))
	})
	octet.other = &extendedType{
		name: "Unassigned " + s.name, layout: s.template, fields: s.template, reference: communityFormats[kind].reference,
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
	end := c.pos + kind.size()
	value := c.w.data[c.pos:end]
	if value[0]&nonTransitiveBit != 0 {
		c.w.summary.Scopes |= StopsAtAS
	}
	t := lookUpExtended(kind, value)
	if t.checks != nil {
		t.check(c.w, Community{kind, c.pos, value})
	}
	if c.w.recording {
		t.record(c, kind)
	}
	c.pos = end
}

func (t *extendedType) record(c *cursor, kind CommunityKind) {
	octet := &octetsOf(kind)[c.u8(typeFields[kind])]
	if octet.subtype != nil {
		c.u8(octet.subtype)
	}
	if !slices.ContainsFunc(t.fields, func(p part) bool { return c.w.wants(p.field) }) {
		return
	}
	for run := range t.fields.runs() {
		size := run.bits() / 8
		if len(run) == 1 {
			c.advance(run[0].field, size, c.peek(0, min(size, 8)))
			continue
		}
		bit := 0
		for _, p := range run {
			c.w.recordBits(p.field, c.pos, size, bit, p.bits)
			bit += p.bits
		}
		c.pos += size
	}
}

func extendedReading(c Community) string {
	switch t := extendedTypeOf(c); {
	case t.name == derivedName:
		target := Community{Kind: c.Kind, Bytes: slices.Clone(c.Bytes)}
		target.Bytes[1] = 0x02
		return "derived from " + target.String()
	case t.layout[len(t.layout)-1].field == bandwidth:
		return bitRateText(float64(math.Float32frombits(uint32(bigEndian(c.Bytes[4:])))))
	case len(t.fields) > 1 && t.fields[1].field == wideBandwidthField:
		return bitRateText(float64(bigEndian(c.Bytes[4:12])))
	}
	return ""
}
