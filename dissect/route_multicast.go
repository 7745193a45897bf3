package dissect

import "strings"

const mcast = "mcast_vpn_nlri"

// The types of MCAST-VPN route.
const (
	intraASRoute      = 1
	interASRoute      = 2
	selectiveRoute    = 3
	leafRoute         = 4
	sourceActiveRoute = 5
	sharedJoinRoute   = 6
	sourceJoinRoute   = 7
	// mldpRoute is added to a type where the customer runs mLDP, not PIM (RFC 7441).
	mldpRoute = 0x40
)

var (
	mcastType = number(mcast+"_route_type", "Route type", "What the multicast VPN route describes.").identifies().cites("RFC 6514 section 4").named(enum{
		intraASRoute: "Intra-AS I-PMSI A-D", interASRoute: "Inter-AS I-PMSI A-D", selectiveRoute: "S-PMSI A-D", leafRoute: "Leaf A-D",
		sourceActiveRoute: "Source Active A-D", sharedJoinRoute: "Shared Tree Join", sourceJoinRoute: "Source Tree Join",
		mldpRoute + selectiveRoute: "mLDP S-PMSI A-D", mldpRoute + leafRoute: "mLDP Leaf A-D", mldpRoute + sourceJoinRoute: "mLDP Source Tree Join",
	})
	mcastLength     = length(mcast+"_length", evpnLength.help)
	mcastRD         = distinguisherField(mcast + "_rd")
	mcastSourceAS   = number(mcast+"_source_as", "Source AS", "The AS in which the traffic enters the provider's network.").identifies().shown(tagged("AS "))
	mcastOriginator = originatorFields(mcast + "_origin_router")
	mcastFEC        = group(mcast+"_fec", "Customer tree", "The mLDP tree that the route is about.").identifies().cites("RFC 7441 section 3")

	multicastFlow   = group(mcast+"_flow", "Flow", "The traffic that the route is about: its source and its group.").identifies().shown(multicastFlowText).cites("RFC 6514 section 4.3")
	multicastSource = flowEndFields("source", "Source", "The sender of the traffic. In a Shared Tree Join it is the rendezvous point.")
	multicastGroup  = flowEndFields("group", "Group", "The customer's multicast group.")

	leafKey = group(mcast+"_route_key", "Route key", "The whole route that this one answers.").identifies().shown(bracketed).cites("RFC 6514 section 4.4")
)

// eitherAddress holds the two fields that Wireshark has for one address.
type eitherAddress struct{ ipv4, ipv6 *Field }

func newEitherAddress(name, label, help string) eitherAddress {
	return eitherAddress{address(name+"_ipv4", label, help), address(name+"_ipv6", label, help)}
}

// read reads an address, and returns false if none has that size.
func (a eitherAddress) read(c *cursor, size int) bool {
	switch size {
	case 4:
		c.bytes(a.ipv4, size)
	case 16:
		c.bytes(a.ipv6, size)
	default:
		return false
	}
	return true
}

func originatorFields(name string) eitherAddress {
	return keyAddress(name, "Originator", "The router that made the route.")
}

// keyAddress defines an address that is part of its route's key.
func keyAddress(name, label, help string) eitherAddress {
	a := newEitherAddress(name, label, help)
	a.ipv4.identifies()
	a.ipv6.identifies()
	return a
}

// flowEnd holds the fields of a multicast source, or of a group.
type flowEnd struct {
	length, other *Field
	address       eitherAddress
}

func flowEndFields(name, label, help string) *flowEnd {
	return &flowEnd{
		length:  number(mcast+"_"+name+"_length", label+" length", "The size of the address in bits. Zero stands for any address (RFC 6625).").frames(),
		address: newEitherAddress(mcast+"_"+name+"_addr", label, help),
		other:   octets(mcast+"_"+name+"_other", label, "A value whose size is that of no address."),
	}
}

func (e *flowEnd) read(c *cursor) {
	bits := c.u8(e.length)
	switch bits {
	case 0:
	case 32, 128:
		e.address.read(c, bits/8)
	default: // RFC 6514 leaves other sizes to later documents
		c.bytes(e.other, (bits+7)/8)
	}
}

func (c *cursor) multicastFlow() {
	m := c.begin(multicastFlow, 0)
	multicastSource.read(c)
	multicastGroup.read(c)
	c.finish(m)
}

// multicastFlowText writes (S,G), with a star for a wildcard.
func multicastFlowText(n *Node) string {
	var ends []string
	for _, child := range n.Children {
		switch {
		case child.Field.kind == KindNumber && child.Value == 0:
			ends = append(ends, "*")
		case !child.Field.framing:
			ends = append(ends, child.Text())
		}
	}
	return "(" + strings.Join(ends, ",") + ")"
}

func bracketed(n *Node) string { return "[" + n.joinChildren(" ") + "]" }

func (r *routeReader) multicastVPN() bool {
	kind := r.u8(mcastType)
	r.u8(mcastLength)
	switch kind {
	case intraASRoute:
		r.distinguisher(mcastRD)
		return mcastOriginator.read(&r.cursor, r.left())
	case interASRoute:
		r.distinguisher(mcastRD)
		r.u32(mcastSourceAS)
	case selectiveRoute:
		r.distinguisher(mcastRD)
		r.multicastFlow()
		return mcastOriginator.read(&r.cursor, r.left())
	case leafRoute, mldpRoute + leafRoute:
		return r.multicastLeaf()
	case sourceActiveRoute:
		r.distinguisher(mcastRD)
		r.multicastFlow()
	case sharedJoinRoute, sourceJoinRoute:
		r.distinguisher(mcastRD)
		r.u32(mcastSourceAS)
		r.multicastFlow()
	case mldpRoute + selectiveRoute:
		r.distinguisher(mcastRD)
		return r.customerTree() && mcastOriginator.read(&r.cursor, r.left())
	case mldpRoute + sourceJoinRoute:
		r.distinguisher(mcastRD)
		r.u32(mcastSourceAS)
		return r.customerTree()
	default:
		r.rest(opaqueRoute)
	}
	return true
}

func (r *routeReader) customerTree() bool {
	m := r.begin(mcastFEC, 0)
	ok := r.mldpElement()
	r.finish(m)
	return ok
}

func (r *routeReader) multicastLeaf() bool {
	// A leaf in the global table has a key of its own layout, which starts with
	// a distinguisher of all zeros or all ones (RFC 7524).
	lead := r.peek(0, 1)
	if r.inKey || r.more() && (lead == 0 || lead == 0xff) {
		r.rest(opaqueRoute)
		return true
	}
	return r.leafKey() && mcastOriginator.read(&r.cursor, r.left())
}

// leafKey reads the route that a Leaf A-D route starts with.
func (r *routeReader) leafKey() bool {
	size := 2 + int(r.peek(1, 1))
	if size > r.left() {
		return false
	}
	m := r.begin(leafKey, 0)
	end := r.end
	r.end = r.pos + size
	r.inKey = true
	ok := r.read() && r.exact()
	r.prefixAt, r.prefixBits = 0, 0 // a prefix in the key is the other route's
	r.pos, r.end = r.end, end
	r.finish(m)
	return ok
}
