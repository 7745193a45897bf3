package dissect

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"iter"

	"commscope/internal/base/finding"
)

// CommunityKind says which attribute a community belongs in.
type CommunityKind uint8

// The kinds, in attributes 8, 16, 25, 32 and 34.
const (
	Standard CommunityKind = iota
	Extended
	IPv6Specific
	Large
	Container
)

// String returns "standard", "extended", "ipv6", "large" or "container".
func (k CommunityKind) String() string { return communityFormats[k].word }

func (k CommunityKind) size() int { return communityFormats[k].size }

var communityFormats = [...]struct {
	word      string
	part      Parts
	code      AttributeCode
	size      int // zero where each value has its own length
	reference string
	errors    string
}{
	Standard:     {"standard", partStandard, 8, 4, "RFC 1997", "RFC 7606 section 7.8"},
	Extended:     {"extended", partExtended, 16, 8, "RFC 4360 section 2", "RFC 7606 section 7.14"},
	IPv6Specific: {"ipv6", partExtended, 25, 20, "RFC 5701 section 2", "RFC 7606 section 7.15"},
	Large:        {"large", partLarge, 32, 12, "RFC 8092 section 3", "RFC 8092 section 6"},
	Container:    {"container", partContainer, 34, 0, containerDraft + " section 3", containerDraft + " section 8.1"},
}

func communityKindOf(code AttributeCode) (kind CommunityKind, found bool) {
	for kind := range communityFormats {
		if communityFormats[kind].code == code {
			return CommunityKind(kind), true
		}
	}
	return 0, false
}

// Community is one value of a community attribute.
type Community struct {
	Kind   CommunityKind
	Offset int
	Bytes  []byte
}

// String returns the text form, which ParseCommunity reads back to the same bytes.
func (c Community) String() string { return string(c.AppendText(nil)) }

// AppendText appends what String returns. The text is printable ASCII without quotes or backslashes.
func (c Community) AppendText(dst []byte) []byte {
	switch c.Kind {
	case Standard:
		return appendStandard(dst, c.Bytes)
	case Large:
		return appendLarge(dst, c.Bytes)
	case Container:
		return appendContainer(dst, c)
	default:
		return appendExtended(dst, c)
	}
}

func appendHex(dst, value []byte) []byte { return hex.AppendEncode(append(dst, "0x"...), value) }

// Name returns what sort of community this is, such as "Route Target".
func (c Community) Name() string {
	switch c.Kind {
	case Standard:
		return standardName(c.Bytes)
	case Large:
		return "Large Community"
	case Container:
		return containerName(c.Bytes)
	default:
		return extendedTypeOf(c).name
	}
}

// Reading returns what the value says beyond its text, such as the route target
// it derives from, or a wide community as a sentence. Most have none.
func (c Community) Reading() string {
	switch c.Kind {
	case Container:
		return wideSentence(c)
	case Extended, IPv6Specific:
		return extendedReading(c)
	case Standard, Large:
	}
	return ""
}

// Request returns what a well-known community asks a router to do, or "".
func (c Community) Request() string {
	if c.Kind != Standard {
		return ""
	}
	known, _ := lookUpWellKnown(c.Bytes)
	return known.help
}

// Whole reports whether the community has as many bytes as it should. Only a
// container in a tree can lack some.
func (c Community) Whole() bool {
	if c.Kind != Container {
		return len(c.Bytes) == c.Kind.size()
	}
	return revisionOf(c.Bytes).count(c.Bytes) == 1
}

// Equal reports whether both are the same value, wherever they are.
func (c Community) Equal(other Community) bool {
	return c.Kind == other.Kind && bytes.Equal(c.Bytes, other.Bytes)
}

// Scope is a set of the boundaries at which a community must be removed.
type Scope uint8

// The boundaries.
const (
	StopsAtAS Scope = 1 << iota
	StopsAtMemberAS
	StopsAtDomain
)

// Scope returns where the community's own bits say that it stops.
func (c Community) Scope() (stops Scope) {
	switch c.Kind {
	case Extended, IPv6Specific:
		if c.Bytes[0]&nonTransitiveBit != 0 {
			stops = StopsAtAS
		}
	case Container:
		stops = revisionOf(c.Bytes).scope(c.Bytes[2])
	case Standard, Large:
	}
	return stops
}

func (c Community) explain() (help, reference string) {
	switch c.Kind {
	case Standard:
		return explainStandard(c.Bytes)
	case Large:
		return "Three numbers. The AS named by the first defines the other two, often as a function and its parameter.", communityFormats[Large].reference
	case Container:
		return explainContainer(c.Bytes)
	default:
		t := extendedTypeOf(c)
		return t.help, t.reference
	}
}

// CommunityList locates the whole values of one attribute, or a single container.
type CommunityList struct {
	Offset, Length uint16
	Kind           CommunityKind
	// Status is zero for values that apply to the message's routes.
	Status ListStatus
}

// ListStatus is a set of reasons why a list's values do not apply to the routes.
type ListStatus uint8

const (
	// Damaged lists are in a malformed attribute, which a receiver does not use.
	Damaged ListStatus = 1 << iota
	// Nested lists are inside ATTR_SET: a customer's values, which only pass through.
	Nested
)

// Bytes returns the list's part of the message.
func (l CommunityList) Bytes(message []byte) []byte { return message[l.Offset:][:l.Length] }

// Values yields the list's communities from the message.
func (l CommunityList) Values(message []byte) iter.Seq[Community] {
	return func(yield func(Community) bool) {
		size := cmp.Or(l.Kind.size(), int(l.Length))
		end := int(l.Offset) + int(l.Length)
		for at := int(l.Offset); at < end; at += size {
			if !yield(Community{l.Kind, at, message[at : at+size : at+size]}) {
				return
			}
		}
	}
}

func (w *walker) addList(kind CommunityKind, at span) {
	if w.quoting || at.size() == 0 {
		return
	}
	status := ListStatus(0)
	if w.nested {
		status = Nested
	}
	w.lists = append(w.lists, CommunityList{uint16(at.from), uint16(at.size()), kind, status})
}

func communityField(kind CommunityKind, name string) *Field {
	f := define(KindCommunity, name, "Community", "")
	f.community = kind
	return f
}

var communityFields = [...]*Field{
	Standard:     communityField(Standard, attr+".community").alias(attr + ".communities"),
	Extended:     communityField(Extended, "ext_community").alias("ext_communities"),
	IPv6Specific: communityField(IPv6Specific, "ipv6_ext_community"),
	Large:        communityField(Large, "large_communities"),
	Container:    communityField(Container, "container"),
}

// A community is described by way of its own fields, so these cannot be part of the table's initializer.
func init() {
	for _, f := range communityFields {
		f.labelOf = func(n *Node) string { return n.Community().Name() }
		f.textOf = func(n *Node) string { return n.Community().String() }
		f.helpOf = func(n *Node) (string, string) { return n.Community().explain() }
	}
}

// readCommunities reads the value of a community attribute.
func readCommunities(c *cursor, kind CommunityKind, lengthAt span) {
	w, size := c.w, kind.size()
	if kind == Container {
		readContainers(*c, lengthAt)
		return
	}
	if over := int(uint16(c.left()) % uint16(size)); over > 0 || !c.more() {
		reportLength(*c, kind, lengthAt)
		c.end -= over
	}
	w.addList(kind, c.span())
	if w.skipped != 0 && !w.recording {
		return // a skimmer wants no findings
	}
	if c.left() > size && w.skipped == 0 && w.repeats.possible(w.data, c.span(), size) {
		w.repeats.each(*c, size, func(at span) { w.repeatedCommunity(kind, at) })
	}
	if kind == Standard && !w.recording {
		return // they have no checks of their own
	}
	for c.more() {
		m := c.begin(communityFields[kind], 0)
		switch kind {
		case Standard:
			readStandard(c)
		case Large:
			readLarge(c)
		default:
			readExtended(c, kind)
		}
		c.finish(m)
	}
}

func reportLength(c cursor, kind CommunityKind, lengthAt span) {
	format := &communityFormats[kind]
	r := rule{finding.CommunityLength, finding.TreatAsWithdraw, format.errors}
	switch whole, over := c.left()/format.size, c.left()%format.size; {
	case c.left() == 0:
		c.w.report(r, lengthAt, "%s is empty; it must hold at least one %d-byte value", format.code, format.size)
	case whole == 0:
		c.w.report(r, lengthAt, "%s is %s: less than one %d-byte value", format.code, byteCount(over), format.size)
	case whole == 1:
		c.w.report(r, lengthAt, "%s is %d bytes: one %d-byte value and %d left over", format.code, c.left(), format.size, over)
	default:
		c.w.report(r, lengthAt, "%s is %d bytes: %d values of %d bytes and %d left over", format.code, c.left(), whole, format.size, over)
	}
}

func (w *walker) repeatedCommunity(kind CommunityKind, at span) {
	value := Community{kind, at.from, w.data[at.from:at.to]}
	if kind == Large {
		w.remark(finding.DuplicateLarge, "", at, "Large community %s is sent more than once; a receiver removes the copies", value)
	} else {
		w.remark(finding.Duplicate, communityFormats[kind].reference, at, "%s is sent more than once; the copies add nothing", value)
	}
}
