package dissect

import (
	"encoding/hex"
	"fmt"
	"net/netip"
	"strconv"
)

func prefixField(name string, ipv6 bool) *Field {
	f := address(name, "Prefix", "The leading bytes of the address: only as many as the prefix length needs.").shown(prefixText)
	f.ipv6 = ipv6
	return f
}

var (
	prefixLength    = number("prefix_length", "Prefix length", "How many bits of the address count.").frames()
	routeBits       = length("prefix_length", "The size in bits of all that follows in this route.")
	announcedPrefix = prefixField("nlri_prefix", false)
	withdrawnPrefix = prefixField("withdrawn_prefix", false)
	reachIPv4       = prefixField("mp_reach_nlri_ipv4_prefix", false)
	reachIPv6       = prefixField("mp_reach_nlri_ipv6_prefix", true)
	unreachIPv4     = prefixField("mp_unreach_nlri_ipv4_prefix", false)
	unreachIPv6     = prefixField("mp_unreach_nlri_ipv6_prefix", true)

	routeDistinguisher = octets("rd", "Route distinguisher", "Keeps the equal addresses of different VPNs apart. Unlike a route target, it decides nothing about import.").
				identifies().shown(rdText).cites("RFC 4364 section 4.2")
	labelEntry = number("label_stack", "Label", "An MPLS label to push on traffic for this route.").divided(labelBits).frames().cites("RFC 8277 section 2")
	mplsLabel  = number(attr+".mpls_label_value_20bits", "Label", "The MPLS label.")
	labelBits  = []bitField{
		{mplsLabel, 20},
		{number(attr+".mpls_traffic_class", "Reserved", "Where the traffic class is in a packet's label. It means nothing here."), 3},
		{yesNo(attr+".mpls_bottom_stack", "Bottom of stack", "Set on the last label of the route."), 1},
	}
	withdrawnLabel = octets("label_compatibility", "Compatibility", "Stands where the label was. A receiver ignores it.").frames().cites("RFC 8277 section 2.4")

	constraintBits   = length("prefix_length", "How many bits of the origin AS and route target follow. Zero asks for every VPN route.").identifies().cites("RFC 4684 section 4")
	constraintAS     = number("originating_as", "Origin AS", "The AS that asks for the routes.").identifies().shown(tagged("AS "))
	constraintTarget = octets("community_prefix", "Route target", "The route target, or the start of the targets, whose routes are wanted.").identifies().shown(constraintText)
	constraintAll    = octets("wildcard_route_target", "Route target", "Asks for the routes of every route target.").shown(func(*Node) string { return "rt:*" })
)

const (
	rdSize    = 8
	labelSize = 3
)

// tagged writes a number behind a word, so that it reads well in a route's text.
func tagged(word string) func(*Node) string {
	return func(n *Node) string { return word + strconv.FormatUint(n.Value, 10) }
}

func prefixText(n *Node) string { return netip.PrefixFrom(n.Addr(), int(n.Value)).Masked().String() }

func rdText(n *Node) string {
	b := n.Bytes()
	switch bigEndian(b[:2]) {
	case 0:
		return fmt.Sprintf("rd:%d:%d", bigEndian(b[2:4]), bigEndian(b[4:]))
	case 1:
		return fmt.Sprintf("rd:%s:%d", paddedAddr(b[2:6], false), bigEndian(b[6:]))
	case 2:
		return fmt.Sprintf("rd:%dL:%d", bigEndian(b[2:6]), bigEndian(b[6:]))
	}
	return "rd:0x" + hex.EncodeToString(b)
}

func constraintText(n *Node) string {
	if int(n.Value) == Extended.size()*8 {
		return Community{Kind: Extended, Bytes: n.Bytes()}.String()
	}
	return fmt.Sprintf("0x%x/%d", n.Bytes(), n.Value)
}

func addressBits(ipv6 bool) int {
	if ipv6 {
		return 128
	}
	return 32
}

// prefixBytes reads the address of a prefix of the given length.
func (c *cursor) prefixBytes(f *Field, bits int) {
	if size := (bits + 7) / 8; size <= c.left() {
		c.advance(f, size, uint64(bits))
	} else {
		c.exhaust()
	}
}

// distinguisherField defines a route distinguisher that Wireshark has another name for.
func distinguisherField(name string) *Field {
	return octets(name, routeDistinguisher.label, routeDistinguisher.help).alias("rd").identifies().shown(rdText)
}

// distinguisher reads the route's own route distinguisher.
func (r *routeReader) distinguisher(f *Field) {
	r.rdAt = uint16(r.pos)
	r.bytes(f, rdSize)
}

// prefix reads the route's own prefix.
func (r *routeReader) prefix(f *Field, bits int) bool { return r.readPrefix(&r.cursor, f, bits) }

func (r *Route) readPrefix(c *cursor, f *Field, bits int) bool {
	if bits < 0 || bits > addressBits(r.ipv6) {
		r.reportPrefixLength(c.w, bits)
		return false
	}
	r.prefixAt, r.prefixBits = uint16(c.pos), uint8(bits)
	c.prefixBytes(f, bits)
	return true
}

func (r *Route) reportPrefixLength(w *walker, bits int) {
	at := span{int(r.Offset), int(r.Offset) + 1}
	if bits < 0 {
		w.malformed(at, "An %s route is %d bits, too short for the fields before its prefix", r.Family, w.data[at.from])
	} else {
		w.malformed(at, "An %s route has a prefix length of %d; it must be 0 to %d", r.Family, bits, addressBits(r.ipv6))
	}
}

func (r *routeReader) labelled() bool {
	bits := r.u8(routeBits)
	vpn := r.Family.safi() == safiVPN
	if vpn {
		bits -= rdSize * 8
	}
	if r.Withdrawn && r.lacksLabels(bits) {
		r.bytes(withdrawnLabel, labelSize)
		bits -= labelSize * 8
	} else {
		for range r.stackDepth(bits) {
			r.label(labelEntry)
			bits -= labelSize * 8
		}
	}
	if vpn {
		r.distinguisher(routeDistinguisher)
	}
	return r.prefix(r.prefixField, bits)
}

// lacksLabels reports whether a withdrawal has the Compatibility field, which may
// hold any value (RFC 8277 section 2.4). Older routers repeat the labels there.
func (r *routeReader) lacksLabels(bits int) bool {
	first := r.peek(0, labelSize)
	return first == 0x800000 || first == 0 || first&1 == 0 && bits-labelSize*8 <= addressBits(false)
}

// label reads three bytes whose upper 20 bits are a label, which is the field's value.
func (c *cursor) label(f *Field) {
	if c.left() < labelSize {
		c.exhaust()
		return
	}
	c.advance(f, labelSize, c.peek(0, labelSize)>>4)
}

// stackDepth counts the labels up to the bottom of the stack. A lone label may
// lack that mark (RFC 8277 section 2.2).
func (r *routeReader) stackDepth(bits int) int {
	for depth := 1; depth*labelSize*8 <= bits; depth++ {
		if r.peek(depth*labelSize-1, 1)&1 != 0 {
			return depth
		}
	}
	return 1
}

func (r *routeReader) targetConstraint() bool {
	bits := r.u8(constraintBits)
	if bits == 0 {
		r.bytes(constraintAll, 0)
		return true
	}
	if bits < 32 || bits > 96 {
		r.w.malformed(r.last(1), "An RT constraint route is %d bits; it must be 0, or 32 to 96", bits)
		return false
	}
	r.u32(constraintAS)
	if r.more() {
		r.prefixBytes(constraintTarget, bits-32)
	}
	return true
}
