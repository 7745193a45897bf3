package dissect

import "commscope/internal/base/finding"

const (
	atomAS = iota + 1
	atomIPv4
	atomIPv6
	atomInteger
	atomFloat
	atomNeighbor
	atomClass
	atomText
)

// atomType describes an atom of a container.
type atomType struct {
	name string
	word string // in the text form
	// phrase goes before an entry in a sentence.
	phrase string
	entry  *Field
}

func atomPrefix(name string, ipv6 bool, section string) *Field {
	return prefixField(name, ipv6).cites(containerClause(section))
}

var atomTypes = [...]atomType{
	atomAS: {"AS list", "as", "AS ", number("wide.as", "AS", "An AS, always in four bytes. Zero means no AS and all ones means every AS.").
		named(enum{0: "no AS", 0xffffffff: "all ASes"}).cites(containerClause("5.1"))},
	atomIPv4: {"IPv4 prefix list", "ipv4", "", atomPrefix("wide.prefix", false, "5.2")},
	atomIPv6: {"IPv6 prefix list", "ipv6", "", atomPrefix("wide.prefix", true, "5.2")},
	atomInteger: {"Integer list", "int", "", number("wide.integer", "Integer", "A four-byte number whose meaning the action defines.").
		cites(containerClause("5.3"))},
	atomFloat: {"Float list", "float", "", float("wide.float", "Float", "A 32-bit IEEE float whose meaning the action defines.").
		cites(containerClause("5.4"))},
	atomNeighbor: {"Neighbor class list", "neighbor", "neighbor class ", number("wide.neighbor_class", "Neighbor class", "A business relationship with a neighbouring AS.").
		named(enum{1: "peers", 2: "customers", 3: "upstreams"}).cites(containerClause("5.5"))},
	atomClass: {"User-defined class list", "class", "class ", number("wide.user_class", "Class", "A group, such as a city, as the context AS numbers it.").
		cites(containerClause("5.6"))},
	atomText: {"UTF-8 string", "text", "", freeText("wide.text", "Text", "Free text, which may be empty. A character cut off at the end is dropped.").
		cites(containerClause("5.7"))},
}

var atomList = func() tlvFormat {
	names := enum{}
	for kind := atomAS; kind <= atomText; kind++ {
		names[uint64(kind)] = atomTypes[kind].name
	}
	t := tlvs("wide.atom", "Atom", "A typed list of values, or a string. An unknown atom is skipped.", names, 1, 2)
	t.item.cites(containerClause("5")).shown(commaList)
	t.kind.help = "What kind of values the atom holds."
	t.length.help = "How many bytes of values follow. A list of numbers takes a non-zero multiple of four."
	return t
}()

func knownAtom(kind int) bool { return kind >= atomAS && kind <= atomText }

func readAtom(a tlv, excluding bool) {
	w := a.w
	switch {
	case !knownAtom(a.kind):
		if excluding {
			w.remark(finding.ContainerInert, "", a.kindAt, "The Exclude Targets have an atom of unknown type %d, so this wide community never matches", a.kind)
		}
		a.rest(rawValue)
	case a.kind == atomText:
		a.bytes(atomTypes[atomText].entry, a.left())
	case a.kind == atomIPv4 || a.kind == atomIPv6:
		readPrefixAtom(a)
	default:
		t := &atomTypes[a.kind]
		if !a.more() || a.left()%4 != 0 {
			w.misframed(a.lengthAt, "The %s is %s, not a non-zero multiple of 4", t.name, byteCount(a.left()))
		}
		w.repeats.each(a.cursor, 4, func(at span) { repeatedEntry(a, at) })
		for a.more() {
			a.u32(t.entry)
		}
	}
}

func repeatedEntry(a tlv, at span) {
	a.w.remark(finding.Duplicate, containerClause("5"), at, "The %s has the entry %x more than once", atomTypes[a.kind].name, a.w.data[at.from:at.to])
}

func readPrefixAtom(a tlv) {
	w, t := a.w, &atomTypes[a.kind]
	w.repeats.start(a.left())
	for a.more() {
		start := a.pos
		bits := a.u8(prefixLength)
		if most := addressBits(t.entry.ipv6); bits > most {
			w.misframed(a.last(1), "The %s has a prefix length of %d; it must be 0 to %d", t.name, bits, most)
			return
		}
		a.prefixBytes(t.entry, bits)
		if a.short {
			w.misframed(a.lengthAt, "The %s ends inside a /%d prefix", t.name, bits)
		} else if at := (span{start, a.pos}); w.repeats.second(w.data, at) {
			repeatedEntry(a, at)
		}
	}
}
