package capture

const (
	portGREinUDP   = 4754
	portVXLAN      = 4789
	portVXLANGPE   = 4790
	portGeneve     = 6081
	portMPLSinUDP  = 6635
	portVXLANLinux = 8472

	typeERSPAN  = 0x88be // types I and II
	typeERSPAN3 = 0x22eb
)

// mpls guesses what follows the labels, since nothing says (RFC 4385).
func (d *Decoder) mpls(b []byte) (layer, []byte) {
	for bottom := false; !bottom; {
		if len(b) <= 4 {
			return layerNone, nil
		}
		bottom = b[2]&1 != 0
		b = b[4:]
	}
	switch {
	case looksLikeIP(b) && ipFits(b, len(b)+d.missing):
		return layerIP, b
	case d.isIPInEthernet(b): // else its IP header might pass for the type behind a control word
		return layerEthernet, b
	case b[0]>>4 == 0 && looksLikeEthernet(b[min(4, len(b)):]):
		return layerEthernet, b[4:] // after a control word
	case looksLikeEthernet(b):
		return layerEthernet, b
	}
	return layerIP, b
}

func looksLikeIP(b []byte) bool {
	return len(b) >= ipv4Header && (b[0] >= 0x45 && b[0] <= 0x4f || b[0]>>4 == 6)
}

// ipFits tells an IP header from a MAC address that starts with 4 or 6.
func ipFits(b []byte, size int) bool {
	length := int(be16(b[2:]))
	if b[0]>>4 == 6 {
		length = ipv6Header + int(be16(b[4:]))
	}
	const padding = 64
	return length <= size && size-length < padding
}

func (d *Decoder) isIPInEthernet(b []byte) bool {
	return looksLikeEthernet(b) && looksLikeIP(b[14:]) && ipFits(b[14:], len(b)-14+d.missing)
}

func looksLikeEthernet(b []byte) bool {
	if len(b) < 14 {
		return false
	}
	switch be16(b[12:]) {
	case typeIPv4, typeIPv6, typeARP, typeVLAN, typeServiceVLAN, typeOldQinQ, typeMPLS, typePPPoE:
		return true
	}
	return false
}

// gre decodes RFC 2784 and RFC 2890, and the variant of RFC 2637.
func (d *Decoder) gre(b []byte) (layer, []byte) {
	const checksum, routing, key, sequence, acknowledgment = 0x8000, 0x4000, 0x2000, 0x1000, 0x0080
	if len(b) < 4 || be16(b)&routing != 0 {
		return layerNone, nil
	}
	flags, kind := be16(b), be16(b[2:])
	size := 4
	if version := flags & 7; version == 0 {
		flags &^= acknowledgment // a reserved bit there, which receivers ignore
	}
	for _, field := range [...]uint16{checksum, key, sequence, acknowledgment} {
		if flags&field != 0 {
			size += 4
		}
	}
	if len(b) < size {
		return layerNone, nil
	}
	if flags&key != 0 && flags&7 == 0 {
		at := 4
		if flags&checksum != 0 {
			at += 4
		}
		d.segment.Place.enterNetwork(be32(b[at:]))
	}
	b = b[size:]
	switch {
	case kind == typeERSPAN && flags&sequence == 0: // type I has no header
		return layerEthernet, b
	case kind == typeERSPAN:
		return after(layerEthernet, b, 8)
	case kind == typeERSPAN3:
		return erspan3(b)
	}
	return d.etherType(kind, b)
}

func erspan3(b []byte) (layer, []byte) {
	const frameTypeIP = 2
	if len(b) < 12 {
		return layerNone, nil
	}
	size := 12 + 8*int(b[11]&1) // an optional platform header
	if b[10]>>2&0x1f == frameTypeIP {
		return after(layerIP, b, size)
	}
	return after(layerEthernet, b, size)
}

func isTunnelPort(port uint16) bool {
	switch port {
	case portGREinUDP, portVXLAN, portVXLANGPE, portGeneve, portMPLSinUDP, portVXLANLinux:
		return true
	}
	return false
}

func (d *Decoder) udp(b []byte) (layer, []byte) {
	const header, tunnelHeader = 8, 8
	if len(b) < header+tunnelHeader {
		return layerNone, nil
	}
	port, b := be16(b[2:]), b[header:]
	if !isTunnelPort(port) {
		return layerNone, nil
	}
	d.enterTunnel()
	if port != portMPLSinUDP && port != portGREinUDP {
		d.segment.Place.Network = be32(b[4:]) >> 8 // the VNI names the link, whichever ends carry it
	}
	switch port {
	case portVXLAN, portVXLANLinux:
		return layerEthernet, b[tunnelHeader:]
	case portVXLANGPE:
		switch b[3] {
		case 0, 3:
			return layerEthernet, b[tunnelHeader:]
		case 1, 2:
			return layerIP, b[tunnelHeader:]
		}
	case portGeneve:
		return d.typed(b, 2, tunnelHeader+4*int(b[0]&0x3f))
	case portMPLSinUDP:
		return layerMPLS, b
	case portGREinUDP:
		return layerGRE, b
	}
	return layerNone, nil
}
