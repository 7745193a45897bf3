package dissect

import "fmt"

const evpn = "evpn.nlri"

var (
	evpnType = number(evpn+".rt", "Route type", "What the EVPN route describes.").identifies().cites("RFC 7432 section 7").named(enum{
		1: "Ethernet A-D", 2: "MAC/IP", 3: "Inclusive Multicast", 4: "Ethernet Segment", 5: "IP Prefix",
		6: "Selective Multicast", 7: "Membership Report Synch", 8: "Leave Synch", 9: "Per-Region I-PMSI A-D", 10: "S-PMSI A-D", 11: "Leaf A-D",
	})
	evpnLength      = length(evpn+".len", "How many bytes of this route follow.")
	evpnRD          = distinguisherField(evpn + ".rd")
	evpnTag         = number(evpn+".etag", "Ethernet tag", "The broadcast domain, such as a VLAN, inside the EVPN instance.").identifies().shown(tagged("tag "))
	evpnMACLength   = number(evpn+".maclen", "MAC length", "The size of the MAC address in bits: always 48.").frames()
	evpnMAC         = mac(evpn+".mac_addr", "MAC address", "The host that the route leads to.").identifies()
	evpnIPLength    = number(evpn+".iplen", "IP length", "The size of the IP address in bits: 0, 32 or 128.").frames()
	evpnPrefixBits  = number(evpn+".prefix_len", "Prefix length", prefixLength.help).frames()
	evpnLabel       = labelOrVNIField(evpn+".vni", number(evpn+".mpls_ls1", mplsLabel.label, mplsLabel.help)).frames()
	evpnSecondLabel = labelOrVNIField(evpn+".vni", number(evpn+".mpls_ls2", mplsLabel.label, mplsLabel.help)).frames()
	labelRemainder  = number("label_remainder", "Low bits", "With MPLS they mean nothing. With VXLAN they end the network identifier.")

	evpnIPv4, evpnIPv6 = newEVPNAddresses("ip", "ipv4"), newEVPNAddresses("ipv6", "ipv6")
)

// evpnAddresses holds the fields that Wireshark names apart for IPv4 and IPv6.
type evpnAddresses struct{ host, prefix, gateway *Field }

func newEVPNAddresses(name, gatewayName string) *evpnAddresses {
	return &evpnAddresses{
		host:    address(evpn+"."+name+".addr", "IP address", "The address of the host, or of the router that made the route.").identifies(),
		prefix:  address(evpn+"."+name+".addr", "Prefix", "The destination, always at full width.").shown(prefixText).cites("RFC 9136 section 3.1"),
		gateway: address(evpn+"."+gatewayName+".gtw_addr", "Gateway", "The overlay next hop, or zero if there is none.").frames(),
	}
}

func evpnAddressesOf(bits int) *evpnAddresses {
	if bits == 128 {
		return evpnIPv6
	}
	return evpnIPv4
}

func labelOrVNIField(name string, label *Field) *Field {
	return number(name, "Label or VNI", "An MPLS label in the upper 20 bits, or with VXLAN a network identifier in all 24.").
		alias(attr + ".mpls_label_value").divided([]bitField{{label, 20}, {labelRemainder, 4}}).shown(labelOrVNI)
}

func labelOrVNI(n *Node) string { return fmt.Sprintf("label %d or VNI %d", n.Value>>4, n.Value) }

// evpnMACAt is past a MAC/IP route's type, length, distinguisher, segment, tag and MAC length.
const evpnMACAt = 2 + rdSize + esiSize + 4 + 1

// MAC returns the address in one of the message's routes, if it is an EVPN MAC/IP route.
func (s *Summary) MAC(r Route) ([6]byte, bool) {
	if r.Family != afiL2VPN<<8|safiEVPN || s.Message[r.Offset] != 2 {
		return [6]byte{}, false
	}
	return [6]byte(r.in(s.Message)[evpnMACAt:]), true
}

func (r *routeReader) evpn() bool {
	kind := r.u8(evpnType)
	size := r.u8(evpnLength)
	if kind == evpnLeaf {
		return r.evpnLeaf()
	}
	if kind == 0 || kind > evpnLeaf {
		r.rest(opaqueRoute)
		return true
	}
	r.distinguisher(evpnRD)
	switch kind {
	case 1:
		r.segment(evpnSegmentKey)
		r.u32(evpnTag)
		r.uint(evpnLabel, labelSize)
	case 2:
		return r.evpnHost()
	case 3:
		r.u32(evpnTag)
		return r.evpnAddress() > 0
	case 4:
		r.segment(evpnSegmentKey)
		return r.evpnAddress() > 0
	case 5:
		return r.evpnIPPrefix(size)
	case evpnSelective, evpnReportSynch, evpnLeaveSynch:
		return r.evpnMembership(kind)
	case evpnRegionInclusive:
		r.u32(evpnTag)
		r.bytes(evpnRegion, Extended.size())
	case evpnSelectiveTunnel:
		r.u32(evpnTag)
		r.multicastFlow()
		return r.evpnLastOriginator()
	}
	return true
}

func (r *routeReader) evpnHost() bool {
	r.segment(evpnSegment)
	r.u32(evpnTag)
	r.u8(evpnMACLength)
	r.bytes(evpnMAC, 6)
	size := r.evpnAddress()
	if size > 0 && !r.short {
		r.prefixAt = uint16(r.pos - size)
		r.prefixBits = uint8(size * 8)
		r.ipv6 = size == 16
	}
	r.uint(evpnLabel, labelSize)
	if r.more() {
		r.uint(evpnSecondLabel, labelSize)
	}
	return size >= 0
}

// evpnAddress returns the address's size in bytes, or -1 if no address has it.
func (r *routeReader) evpnAddress() int {
	bits := r.u8(evpnIPLength)
	switch bits {
	case 0:
		return 0
	case 32, 128:
		r.bytes(evpnAddressesOf(bits).host, bits/8)
		return bits / 8
	default:
		r.reportAddressBits(bits)
		return -1
	}
}

func (r *routeReader) reportAddressBits(bits int) {
	r.w.malformed(r.last(1), "An EVPN route has an IP address of %d bits; it must be 32 or 128", bits)
}

func (r *routeReader) evpnIPPrefix(size int) bool {
	if size != 34 && size != 58 {
		r.w.malformed(span{int(r.Offset) + 1, int(r.Offset) + 2}, "An EVPN IP Prefix route is %s; it must be 34 or 58", byteCount(size))
		return false
	}
	r.ipv6 = size == 58
	most := addressBits(r.ipv6)
	r.segment(evpnSegment)
	r.u32(evpnTag)
	bits := r.u8(evpnPrefixBits)
	if bits > most {
		r.w.malformed(r.last(1), "An EVPN route has a prefix length of %d; it must be 0 to %d", bits, most)
		return false
	}
	r.prefixAt, r.prefixBits = uint16(r.pos), uint8(bits)
	r.advance(evpnAddressesOf(most).prefix, most/8, uint64(bits))
	r.bytes(evpnAddressesOf(most).gateway, most/8)
	r.uint(evpnLabel, labelSize)
	return true
}
