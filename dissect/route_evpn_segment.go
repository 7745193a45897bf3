package dissect

import "encoding/hex"

const (
	esi     = evpn + ".esi"
	esiSize = 10
)

var (
	// The segment identifies some types of route, and only describes the others.
	evpnSegmentKey = esiField().identifies()
	evpnSegment    = esiField().frames()

	esiType = number(esi+".type", "Type", "How the rest of the identifier was chosen.").cites("RFC 7432 section 5").named(enum{
		0: "configured", 1: "from LACP", 2: "from spanning tree", 3: "from a MAC address", 4: "from a router ID", 5: "from an AS number",
	})
	esiValue     = octets(esi+".value", "Value", "Nine bytes, in the layout of the type.")
	esiChosen    = octets(esi+".type0", "Value", "Nine bytes that the operator chose.").alias(esi + ".value")
	esiRemainder = octets(esi+".remaining", reserved.label, reserved.help).frames()

	// esiValues has the layout of the value for each type.
	esiValues = [...]fixed{
		1: runOf(mac(esi+".lacp_mac", "LACP system", "The LACP system address of the customer's device."), 6).
			then(number(esi+".lacp_portkey", "LACP port key", "Names the bundle on the customer's device."), 2).then(esiRemainder, 1),
		2: runOf(mac(esi+".root_bridge", "Root bridge", "The root of the site's spanning tree."), 6).
			then(number(esi+".rb_prio", "Root priority", "The priority of that bridge."), 2).then(esiRemainder, 1),
		3: runOf(mac(esi+".system_mac", "System MAC", "An address of the provider's routers."), 6).then(discriminator("system_mac"), 3),
		4: runOf(address(esi+".router_id", "Router ID", "The identifier of a provider's router."), 4).then(discriminator("router"), 4).then(esiRemainder, 1),
		5: runOf(number(esi+".asn", "AS", "The provider's AS."), 4).then(discriminator("asn"), 4).then(esiRemainder, 1),
	}
)

func esiField() *Field {
	return octets(esi, "Ethernet segment", "Identifies the links of a multihomed site. Zero means single-homed.").
		shown(func(n *Node) string { return "esi:" + hex.EncodeToString(n.Bytes()) })
}

func discriminator(of string) *Field {
	return octets(esi+"."+of+"_discr", "Discriminator", "Tells apart the segments that share what comes before.")
}

// segment reads an Ethernet segment identifier.
func (r *routeReader) segment(f *Field) {
	if r.left() < esiSize {
		r.exhaust()
		return
	}
	m := r.begin(f, 0)
	kind := r.u8(esiType)
	switch {
	case kind == 0:
		r.bytes(esiChosen, esiSize-1)
	case kind < len(esiValues):
		value := r.begin(esiValue, 0)
		r.all(&esiValues[kind])
		r.finish(value)
	default:
		r.bytes(esiValue, esiSize-1)
	}
	r.finish(m)
}
