package filter

import (
	"iter"
	"maps"
	"net/netip"
	"slices"
	"strings"
	"sync"

	"commscope/dissect"
)

// kind is the type of a property's values.
type kind uint8

const (
	presence kind = iota
	numeric
	addressKind
	prefixKind
	textKind
	bytesKind
	communityKind
	codeKind
	timeKind
)

func (k kind) String() string {
	return [...]string{"only present or absent", "a number", "an address", "a prefix", "text", "bytes", "a community", "a finding code", "a time"}[k]
}

// value is one occurrence of a property. Its kind says which part is set.
type value struct {
	number float64
	prefix netip.Prefix // an address is a full-length prefix
	text   string
	bytes  []byte
	family dissect.CommunityKind
	node   *dissect.Node
}

type test func(value) bool

// property is something that a filter can name.
type property struct {
	name, help string
	kind       kind
	// each reports whether any occurrence passes.
	each func(s *Subject, passes test) bool
	// has, if set, is a faster each for one pattern of communities.
	has    func(s *Subject, p pattern) bool
	names  iter.Seq2[uint64, string] // of numbers
	fields []*dissect.Field
	// reads has the parts of a summary that each looks at, beside those fields.
	reads dissect.Parts
	// follows is set if each looks at where a route came from.
	follows bool
}

// catalog maps lower-case names to properties; one name can have several kinds.
var catalog = sync.OnceValue(func() map[string][]*property {
	all := map[string][]*property{}
	for i := range ownProperties {
		all[ownProperties[i].name] = []*property{&ownProperties[i]}
	}
	for _, f := range dissect.Fields() {
		for _, name := range f.Names() {
			key, k := strings.ToLower(name), kindOfField[f.Kind()]
			i := slices.IndexFunc(all[key], func(p *property) bool { return p.kind == k })
			if i < 0 {
				i = len(all[key])
				all[key] = append(all[key], newTreeProperty(name, f.Label(), k))
			}
			all[key][i].fields = append(all[key][i].fields, f)
		}
	}
	for i, p := range wiresharkReadings {
		all[p.name] = append(all[p.name], &wiresharkReadings[i])
	}
	return all
})

func propertiesNamed(name string) []*property { return catalog()[strings.ToLower(name)] }

var kindOfField = map[dissect.Kind]kind{
	dissect.KindGroup: presence, dissect.KindNumber: numeric, dissect.KindFloat: numeric, dissect.KindAddress: addressKind,
	dissect.KindBytes: bytesKind, dissect.KindText: textKind, dissect.KindCommunity: communityKind,
}

func newTreeProperty(name, label string, k kind) *property {
	p := &property{name: name, help: label, kind: k}
	p.names = func(yield func(uint64, string) bool) {
		for _, f := range p.fields {
			for number, name := range f.Values() {
				if !yield(number, name) {
					return
				}
			}
		}
	}
	p.each = func(s *Subject, passes test) bool {
		for i := range s.Summary.Nodes {
			n := &s.Summary.Nodes[i]
			if !slices.Contains(p.fields, n.Field) {
				continue
			}
			// Text is shown with escapes for its control characters; either form selects it.
			if passes(valueOf(n)) || k == textKind && passes(value{text: string(n.Bytes())}) {
				return true
			}
		}
		return false
	}
	return p
}

func valueOf(n *dissect.Node) value {
	switch n.Field.Kind() {
	case dissect.KindFloat:
		return value{number: n.Float(), node: n}
	case dissect.KindAddress:
		return addressValue(n.Addr())
	case dissect.KindBytes:
		return value{bytes: n.Bytes(), node: n}
	case dissect.KindText:
		return value{text: n.Text()}
	case dissect.KindCommunity:
		return communityValue(n.Community())
	default:
		return value{number: float64(n.Value)}
	}
}

func addressValue(addr netip.Addr) value { return value{prefix: netip.PrefixFrom(addr, addr.BitLen())} }

func communityValue(c dissect.Community) value { return value{family: c.Kind, bytes: c.Bytes} }

func (v value) community() dissect.Community {
	return dissect.Community{Kind: v.family, Bytes: v.bytes}
}

func (p *property) numberNamed(text string) (float64, bool) {
	if p.names != nil {
		for number, name := range p.names {
			if bareName(name) == bareName(text) {
				return float64(number), true
			}
		}
	}
	return 0, false
}

var separators = strings.NewReplacer("-", "", "_", "", " ", "", "(", "", ")", "", ",", "", "'", "")

func bareName(name string) string { return strings.ToLower(separators.Replace(name)) }

// Name describes a field of the filter language.
type Name struct {
	Name, Type, Help string
	// OfTree is set for the fields of a message's tree.
	OfTree bool
}

// Names returns every field: commscope's own in their order, then those of the tree by name.
func Names() (names []Name) {
	for _, p := range ownProperties {
		names = append(names, Name{p.name, p.kind.String(), p.help, false})
	}
	all := catalog()
	for _, key := range slices.Sorted(maps.Keys(all)) {
		if p := all[key][0]; p.fields != nil {
			names = append(names, Name{p.name, p.kind.String(), p.help, true})
		}
	}
	return names
}
