package dissect

import (
	"iter"
	"maps"
	"slices"
)

// Kind says how a field's bytes are read and compared.
type Kind uint8

// The kinds of field.
const (
	KindGroup     Kind = iota // has only other fields
	KindNumber                // Node.Value
	KindFloat                 // Node.Float
	KindAddress               // Node.Addr
	KindBytes                 // Node.Bytes
	KindText                  // Node.Text
	KindCommunity             // Node.Community
)

// Field describes one part of a wire format. Several fields share a name where
// they are the same thing in different places.
type Field struct {
	id        int
	kind      Kind
	names     []string // filter names, the preferred one first
	label     string
	help      string
	reference string

	divisions  []bitField // of a number that is divided into bits, the most significant first
	enum       enum
	hex        bool
	framing    bool // a type, length or padding: left out of its group's summary
	mustBeZero bool
	identity   bool // part of a route's key
	ipv6       bool // for prefixes, whose length does not tell the family
	community  CommunityKind

	labelOf func(*Node) string
	textOf  func(*Node) string
	helpOf  func(*Node) (help, reference string)
}

// bitField is a field that is counted in bits.
type bitField struct {
	field *Field
	bits  int
}

// enum names the values of a number.
type enum map[uint64]string

var fields []*Field

// Fields returns every field that a tree can hold.
func Fields() []*Field { return slices.Clone(fields) }

// Names returns the names by which filters know the field, the preferred one first.
func (f *Field) Names() []string { return slices.Clone(f.names) }

// Kind returns how the field is read.
func (f *Field) Kind() Kind { return f.kind }

// Label returns the field's name for people.
func (f *Field) Label() string { return f.label }

// Values yields the numbers that have a name, in ascending order.
func (f *Field) Values() iter.Seq2[uint64, string] {
	return func(yield func(uint64, string) bool) {
		for _, value := range slices.Sorted(maps.Keys(f.enum)) {
			if !yield(value, f.enum[value]) {
				return
			}
		}
	}
}

func define(kind Kind, name, label, help string) *Field {
	f := &Field{id: len(fields), kind: kind, names: []string{"bgp." + name}, label: label, help: help}
	fields = append(fields, f)
	return f
}

func group(name, label, help string) *Field    { return define(KindGroup, name, label, help) }
func number(name, label, help string) *Field   { return define(KindNumber, name, label, help) }
func float(name, label, help string) *Field    { return define(KindFloat, name, label, help) }
func address(name, label, help string) *Field  { return define(KindAddress, name, label, help) }
func octets(name, label, help string) *Field   { return define(KindBytes, name, label, help) }
func freeText(name, label, help string) *Field { return define(KindText, name, label, help) }

func length(name, help string) *Field { return number(name, "Length", help).frames() }

func flag(name, label, clear, set, help string) *Field {
	return number(name, label, help).named(enum{0: clear, 1: set})
}

func yesNo(name, label, help string) *Field { return flag(name, label, "no", "yes", help) }

func mac(name, label, help string) *Field { return octets(name, label, help).shown(macText) }

func (f *Field) named(e enum) *Field                 { f.enum = e; return f }
func (f *Field) divided(parts []bitField) *Field     { f.divisions = parts; return f }
func (f *Field) inHex() *Field                       { f.hex = true; return f }
func (f *Field) frames() *Field                      { f.framing = true; return f }
func (f *Field) identifies() *Field                  { f.identity = true; return f }
func (f *Field) cites(reference string) *Field       { f.reference = reference; return f }
func (f *Field) shown(as func(*Node) string) *Field  { f.textOf = as; return f }
func (f *Field) titled(as func(*Node) string) *Field { f.labelOf = as; return f }

func (f *Field) alias(names ...string) *Field {
	for _, name := range names {
		f.names = append(f.names, "bgp."+name)
	}
	return f
}

func (f *Field) zero() *Field {
	f.mustBeZero = true
	return f.frames().inHex()
}

var (
	reserved = number("reserved", "Reserved", "Has no meaning yet. A sender leaves it zero and a receiver ignores it.").zero()
	rawValue = octets("value", "Value", "commscope knows no layout for these bytes, so it shows them as they are.")
	leftover = octets("leftover", "Left over", "These bytes fit no field: a length before them is wrong, or the data is cut short.").frames()
)
