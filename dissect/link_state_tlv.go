package dissect

import (
	"cmp"
	"fmt"
	"maps"
)

// linkTLV describes one type of TLV in a BGP-LS route or attribute.
type linkTLV struct {
	format tlvFormat
	read   sized
	// nests is set where more TLVs follow what read reads.
	nests bool
}

// linkTLVs maps types to their descriptions. Routes and the attribute share one registry.
type linkTLVs map[int]*linkTLV

// deepestLinkTLV bounds the nesting, of which no specification has more.
const deepestLinkTLV = 3

var (
	linkTLVType    = number(ls+".type", "Type", "Says what the value is.").frames()
	linkTLVLength  = length(ls+".length", "How many bytes the value has.")
	unknownLinkTLV = linkTLVOf("tlv.unknown", "BGP-LS TLV", "A type that commscope does not decode. A router passes it on unchanged.", nil).citing("RFC 9552 section 5.1").numbered()
)

func linkTLVOf(name, label, help string, read sized) *linkTLV {
	format := tlvFormat{item: group(ls+"."+name, label, help), kind: linkTLVType, length: linkTLVLength, kindSize: 2, lengthSize: 2}
	return &linkTLV{format: format, read: read}
}

// linkValue describes a TLV that holds one field, of any of the sizes.
func linkValue(name string, f *Field, sizes ...int) *linkTLV {
	return linkTLVOf(name, f.label, f.help, single(f, sizes...))
}

// linkList describes a TLV that holds one field several times.
func linkList(name string, f *Field, size int) *linkTLV {
	return linkTLVOf(name, f.label, f.help, listOf(fixed{}, runOf(f, size)))
}

// linkRest describes a TLV that holds one field of any size.
func linkRest(name string, f *Field) *linkTLV {
	return linkTLVOf(name, f.label, f.help, endingWith(fixed{}, f))
}

func (t *linkTLV) nesting() *linkTLV {
	t.nests = true
	return t
}

// numbered puts the type in the label.
func (t *linkTLV) numbered() *linkTLV {
	t.format.item.titled(func(n *Node) string { return fmt.Sprintf("%s %d", n.Field.label, n.Value) })
	return t
}

func (t *linkTLV) shown(as func(*Node) string) *linkTLV {
	t.format.item.shown(as)
	return t
}

func (t *linkTLV) citing(reference string) *linkTLV {
	t.format.item.cites(reference)
	return t
}

// citing gives a reference to the TLVs that have none of their own.
func citing(reference string, table linkTLVs) linkTLVs {
	for _, t := range table {
		if t.format.item.reference == "" {
			t.citing(reference)
		}
	}
	return table
}

// attributeTLVs has every TLV. A route takes only descriptors, which keeps names from the wire out of its text.
var attributeTLVs = joinLinkTLVs(descriptorTLVs, nodeTLVs, linkPropertyTLVs, performanceTLVs, prefixTLVs, mplsSegmentTLVs, srv6TLVs)

func joinLinkTLVs(tables ...linkTLVs) linkTLVs {
	all := linkTLVs{}
	for _, table := range tables {
		maps.Copy(all, table)
	}
	return all
}

func (c *cursor) linkTLVSize() int { return 4 + int(c.peek(2, 2)) }

// readLinkTLVs reads TLVs to the end, and reports whether they and those in them
// end where they should. A value of an odd size is shown as bytes and is no
// fault, for only its last reader may judge it (RFC 9552 section 8.2.2).
func readLinkTLVs(c cursor, known linkTLVs, depth int) bool {
	whole := true
	for whole && c.more() {
		t := cmp.Or(known[int(c.peek(0, 2))], unknownLinkTLV)
		whole = c.linkTLVSize() <= c.left()
		c.oneTLV(&t.format, func(value tlv) {
			if !value.try(t.read) || depth == deepestLinkTLV {
				value.rest(rawValue)
			}
			if t.nests && !readLinkTLVs(value.cursor, known, depth+1) {
				whole = false
			}
		})
	}
	return whole
}

func readLinkState(v *attributeValue) { readLinkTLVs(v.cursor, attributeTLVs, 0) }
