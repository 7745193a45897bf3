package dissect

import (
	"fmt"

	"commscope/internal/base/finding"
)

const (
	vplsDiscoverySize  = rdSize + 4
	vplsSignallingSize = rdSize + 9
)

var (
	vplsLength = length("vplsad.length", "How many bytes follow: 17 for signalling, 12 for auto-discovery.").cites("RFC 4761 section 3.2.2")
	vplsBits   = length("vplsad.length_in_bits", "How many bits follow. The RFC has two bytes here, which count bytes. Some routers use this encoding among themselves, and others cannot read it.").
			cites("RFC 4761 section 3.2.2").shown(vplsBitsText)
	vplsRD     = octets("rd", routeDistinguisher.label, routeDistinguisher.help).alias("vplsad.rd").identifies().shown(rdText).cites(routeDistinguisher.reference)
	vplsEdge   = number("vplsbgp.ce_id", "VE ID", "Identifies the sender's edge device within the VPLS.").identifies().shown(tagged("ve "))
	vplsOffset = number("vplsbgp.labelblock.offset", "Block offset", "The first remote VE ID that the label block covers.").identifies().shown(tagged("offset "))
	vplsSize   = number("vplsbgp.labelblock.size", "Block size", "How many labels the block has.").frames()
	vplsBase   = number("vplsbgp.labelblock.base", "Label base", "The first label of the block.").frames()
	vplsPE     = address("ad.pe_addr", "PE address", "The provider edge that takes part in the VPLS.").identifies().cites("RFC 6074 section 3.2.2.1")
	opaqueTail = octets("value", "Value", rawValue.help).frames()
)

func vplsBitsText(n *Node) string {
	return fmt.Sprintf("%d bits (a one-byte length, not the two bytes of RFC 4761)", n.Value)
}

// countsBits reports whether a VPLS route starts with a one-byte length in bits.
// Read as the RFC's two bytes, these values would claim over 24,000 bytes.
func countsBits(c *cursor) bool {
	bits := c.peek(0, 1)
	return bits == vplsDiscoverySize*8 || bits == vplsSignallingSize*8
}

func (r *routeReader) vpls() bool {
	if countsBits(&r.cursor) {
		r.u8(vplsBits)
		if r.leads {
			r.w.remark(finding.UnusualEncoding, "RFC 4761 section 3.2.2", r.last(1), "A VPLS route has a one-byte length in bits, which only some routers read; the RFC has two bytes that count bytes")
		}
	} else {
		r.u16(vplsLength)
	}
	discovery := r.left() == vplsDiscoverySize
	r.distinguisher(vplsRD)
	if discovery {
		r.bytes(vplsPE, 4)
		return true
	}
	r.u16(vplsEdge)
	r.u16(vplsOffset)
	r.u16(vplsSize)
	r.label(vplsBase)
	r.rest(opaqueTail) // RFC 6624 appends TLVs
	return true
}
