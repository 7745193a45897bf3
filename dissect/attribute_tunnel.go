package dissect

const (
	tunnel = "update.encaps_tunnel"
	subTLV = tunnel + "_tlv_subtlv"
)

// tunnelTypes follows IANA's "BGP Tunnel Encapsulation Attribute Tunnel Types" registry.
var tunnelTypes = enum{
	1: "L2TPv3", 2: "GRE", 3: "Transmit tunnel endpoint", 4: "IPsec tunnel mode", 5: "IP in IP with IPsec",
	6: "MPLS in IP with IPsec", 7: "IP in IP", 8: "VXLAN", 9: "NVGRE", 10: "MPLS", 11: "MPLS in GRE", 12: "VXLAN GPE",
	13: "MPLS in UDP", 14: "IPv6 tunnel", 15: "SR Policy", 16: "Bare", 17: "SR tunnel", 18: "Cloud Security", 19: "Geneve",
	20: "Any encapsulation", 21: "GTP", 22: "DPS tunnel", 23: "Originating PE", 24: "DPS policy", 25: "SDWAN-Hybrid",
	26: "X-over-UDP", 27: "DES tunnel", 28: "ESP-protected payload",
}

var tunnelPropertyTypes = enum{
	1: "Encapsulation", 2: "Protocol type", 3: "IPsec tunnel authenticator", 4: "Color", 5: "Load-balancing block",
	6: "Egress endpoint", 7: "DS field", 8: "UDP destination port", 9: "Embedded label handling", 10: "MPLS label stack",
	11: "Prefix-SID", 12: "Preference", 13: "Binding SID", 14: "ENLP", 15: "Priority", 16: "SPI/SI representation",
	20: "SRv6 binding SID", 64: "IPsec SA ID", 65: "Extended port property", 66: "Underlay ISP properties",
	67: "IPsec SA nonce", 68: "IPsec public key", 69: "IPsec SA proposal", 70: "Simplified IPsec SA", 71: "IPsec version",
	123: "NRP", 124: "RPF", 125: "Tree label stack", 128: "Segment list", 129: "Candidate path name", 130: "SR Policy name",
	131: "Reverse segment list", 192: "WAN ID", 193: "Bytes", 194: "IPsec DIM", 195: "IPsec key exchange",
	196: "IPsec SA proposals", 197: "Service segment list", 198: "Service VTEP", 199: "DES adjacency",
}

// tlvs defines the fields of a TLV list under one name.
func tlvs(name, label, help string, types enum, kindSize, lengthSize int) tlvFormat {
	return tlvFormat{
		item:     group(name, label, help).named(types),
		kind:     number(name+".type", "Type", "Says what the value is.").named(types).frames(),
		length:   length(name+".length", "How many bytes the value has."),
		kindSize: kindSize, lengthSize: lengthSize,
	}
}

func (t tlvFormat) aliased(kind, length string) tlvFormat {
	t.kind.alias(kind)
	t.length.alias(length)
	return t
}

func (t tlvFormat) cites(reference string) tlvFormat {
	t.item.cites(reference)
	return t
}

func (t tlvFormat) withLengthSize(size int) tlvFormat {
	t.lengthSize = size
	return t
}

var (
	tunnelList     = tlvs(tunnel, "Tunnel", "One way to reach the route, with its parameters.", tunnelTypes, 2, 2).aliased(tunnel+"_tlv_type", tunnel+"_tlv_len")
	shortTunnelTLV = tlvs(subTLV, "Tunnel sub-TLV", "One parameter of the tunnel.", tunnelPropertyTypes, 1, 1).aliased(tunnel+"_subtlv_type", tunnel+"_tlv_sublen")
	longTunnelTLV  = shortTunnelTLV.withLengthSize(2)

	vxlanFlags = number(subTLV+".vxlan.flags", "Flags", "Which of the next two fields hold a value.").alias(subTLV + ".nvgre.flags").divided(vxlanBits).frames().shown(setFlags)
	vxlanBits  = []bitField{
		{yesNo(subTLV+".vxlan.flags.valid_vnid", "VN-ID valid", "The network identifier holds a value.").alias(subTLV + ".nvgre.flags.valid_vnid"), 1},
		{yesNo(subTLV+".vxlan.flags.valid_mac", "MAC valid", "The MAC address holds a value.").alias(subTLV + ".nvgre.flags.valid_mac"), 1},
		{reserved, 6},
	}
	vxlanNetwork   = number(subTLV+".vxlan.vnid", "VN-ID", "The virtual network to put in the tunnel header.").alias(subTLV + ".nvgre.vnid")
	vxlanMAC       = mac(subTLV+".vxlan.mac", "MAC address", "The destination of the inner Ethernet header.").alias(subTLV + ".nvgre.mac")
	balancingBlock = number(subTLV+"_lb_block_length", "Block length", "How many leading bits of the key or session are fixed. The others may spread the load.").cites("RFC 5640 section 2")
	embeddedLabel  = number(subTLV+".embedded_label", "Embedded label", "What becomes of the route's own label.").named(enum{1: "in the payload", 2: "not in the payload"})

	greKey         = number(subTLV+"_gre_key", "GRE key", "The key to put in the GRE header.")
	l2tpSession    = number(subTLV+"_session_id", "Session ID", "The L2TPv3 session.")
	l2tpCookie     = octets(subTLV+"_cookie", "Cookie", "The L2TPv3 cookie.")
	tunnelProtocol = number(subTLV+".protocol", "EtherType", "What the tunnel may carry.").inHex()
	tunnelColorTag = number(subTLV+".color_header", "Type and flags", "The first half of a Color extended community.").inHex().frames()
	tunnelColor    = number(subTLV+"_color_value", "Color", "Routes with this color may use the tunnel.")
	endpointAFI    = afiField(subTLV + ".endpoint").frames()
	tunnelEndpoint = address(subTLV+".endpoint", "Endpoint", "Where the tunnel ends.")
	tunnelDS       = number(subTLV+".ds_field", "DS field", "The traffic class of the outer header.").inHex()
	tunnelPort     = number(subTLV+".udp_port", "UDP port", "The destination port of the outer header.")
)

func readTunnels(v *attributeValue) {
	if !v.more() {
		v.w.malformed(v.lengthAt, "Tunnel Encapsulation is empty; it must describe at least one tunnel")
	}
	v.eachTLV(&tunnelList, func(t tlv) {
		for t.more() {
			format := &shortTunnelTLV
			if t.peek(0, 1) >= 128 {
				format = &longTunnelTLV
			}
			t.oneTLV(format, func(property tlv) { readTunnelProperty(t.kind, property) })
		}
	})
}

// readTunnelProperty shows a sub-TLV of an odd size as bytes, for a receiver
// just ignores it (RFC 9012 section 13).
func readTunnelProperty(tunnelType int, p tlv) {
	switch size := p.left(); {
	case tunnelType == policyTunnel && p.kind >= 12:
		readPolicyProperty(p)
	case p.kind == 1 && (tunnelType == 8 || tunnelType == 9) && size == 12:
		p.u8(vxlanFlags)
		p.uint(vxlanNetwork, 3)
		p.bytes(vxlanMAC, 6)
		p.u16(reserved)
	case p.kind == 1 && (tunnelType == 2 || tunnelType == 11) && size == 4:
		p.u32(greKey)
	case p.kind == 1 && tunnelType == 1 && size >= 4:
		p.u32(l2tpSession)
		p.rest(l2tpCookie)
	case p.kind == 2 && size == 2:
		p.u16(tunnelProtocol)
	case p.kind == 4 && size == 8 && p.peek(0, 2) == 0x030b:
		p.u32(tunnelColorTag)
		p.u32(tunnelColor)
	case p.kind == 5 && size == 2:
		p.u16(balancingBlock)
	case p.kind == 6 && (size == 6 || size == 10 || size == 22):
		p.u32(reserved)
		p.u16(endpointAFI)
		p.rest(tunnelEndpoint)
	case p.kind == 7 && size == 1:
		p.u8(tunnelDS)
	case p.kind == 8 && size == 2:
		p.u16(tunnelPort)
	case p.kind == 9 && size == 1:
		p.u8(embeddedLabel)
	case p.kind == 10 && size%4 == 0:
		p.repeat(segmentLabel, 4, size/4)
	default:
		p.rest(rawValue)
	}
}
