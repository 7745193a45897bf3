package capture

import (
	"bytes"
	"fmt"
)

const (
	typeIPv4          = 0x0800
	typeARP           = 0x0806
	typeBridged       = 0x6558
	typeVLAN          = 0x8100
	typeIPv6          = 0x86dd
	typePPP           = 0x880b
	typeMPLS          = 0x8847
	typeMPLSMulticast = 0x8848
	typePPPoE         = 0x8864
	typeServiceVLAN   = 0x88a8
	typeMACsec        = 0x88e5
	typeBackbone      = 0x88e7 // IEEE 802.1ah
	typeBridgePort    = 0x893f // IEEE 802.1BR
	typeVNTag         = 0x8926
	typeOldQinQ       = 0x9100
	maxEthernetLength = 1500 // a smaller type is an IEEE 802.3 length
)

func (d *Decoder) link(link LinkType, b []byte) (layer, []byte) {
	switch link {
	case Ethernet:
		return layerEthernet, b
	case linkSLL:
		return d.cookedV1(b)
	case linkSLL2:
		return d.cookedV2(b)
	case linkRaw, linkRawDLT, linkRawOpenBSD, linkIPv4, linkIPv6:
		return layerIP, b
	case linkNull, linkLoop:
		// The family's number and byte order vary; the IP version does not.
		return after(layerIP, b, 4)
	case linkPPP, linkPPPSerial:
		if len(b) > 0 && b[0]&0x7f == 0x0f { // Cisco's addresses, 0x0f and 0x8f
			return d.typed(b, 2, 4)
		}
		return layerPPP, b
	case linkPPPoE:
		return layerPPPoE, b
	case linkCiscoHDLC:
		return d.typed(b, 2, 4)
	case linkFrameRelay:
		return d.frameRelay(b)
	case linkJuniperEther:
		return juniper(b)
	case linkMPLS:
		return layerMPLS, b
	}
	if d.census.unsupportedLink(link) {
		d.report(Unsupported, fmt.Sprintf("Packets of %s cannot be decoded and are skipped", describeLink(link)))
	}
	return layerNone, nil
}

func describeLink(link LinkType) string {
	if name, ok := linkNames[link]; ok {
		return fmt.Sprintf("link type %d (%s)", link, name)
	}
	return link.String()
}

// typed skips a header that has an EtherType at typeAt.
func (d *Decoder) typed(b []byte, typeAt, size int) (layer, []byte) {
	if len(b) < size {
		return layerNone, nil
	}
	return d.etherType(be16(b[typeAt:]), b[size:])
}

func (d *Decoder) etherType(kind uint16, b []byte) (layer, []byte) {
	switch kind {
	case typeIPv4, typeIPv6:
		// In a cooked capture of QinQ, Linux gives the innermost type but
		// leaves the inner tag in place.
		if len(b) > 4 && !looksLikeIP(b) && be16(b[2:]) == kind {
			return layerVLAN, b
		}
		return layerIP, b
	case typeVLAN, typeServiceVLAN, typeOldQinQ, 0x9200, 0x9300:
		return layerVLAN, b
	case typeVNTag:
		return d.typed(b, 4, 6)
	case typeBridgePort:
		return d.typed(b, 6, 8)
	case typeBackbone:
		return after(layerEthernet, b, 4)
	case typeMACsec:
		return d.macsec(b)
	case typeMPLS, typeMPLSMulticast:
		return layerMPLS, b
	case typePPPoE:
		return layerPPPoE, b
	case typePPP:
		return layerPPP, b
	case typeBridged:
		return layerEthernet, b
	case typeARP:
		d.census.current = trafficARP
	}
	if kind <= maxEthernetLength {
		return layerLLC, b
	}
	return layerNone, nil
}

// macsec passes frames that are signed but not encrypted (IEEE 802.1AE).
func (d *Decoder) macsec(b []byte) (layer, []byte) {
	const hasChannel, encryptedOrChanged = 0x20, 0x0c
	if len(b) == 0 || b[0]&encryptedOrChanged != 0 {
		return layerNone, nil
	}
	if b[0]&hasChannel != 0 {
		return d.typed(b, 14, 16)
	}
	return d.typed(b, 6, 8)
}

func (d *Decoder) ethernet(b []byte) (layer, []byte) {
	if len(b) < 14 {
		return layerNone, nil
	}
	d.segment.Place.enterEthernet(b)
	return d.etherType(be16(b[12:]), b[14:])
}

func (d *Decoder) vlan(b []byte) (layer, []byte) {
	if len(b) < 4 {
		return layerNone, nil
	}
	d.segment.Place.enterNetwork(uint32(be16(b) & 0xfff))
	return d.etherType(be16(b[2:]), b[4:])
}

// hardwareNetlink is a type of interface whose protocol field is no EtherType.
const hardwareNetlink = 824

func (d *Decoder) cookedV1(b []byte) (layer, []byte) {
	if len(b) < 16 || be16(b[2:]) == hardwareNetlink {
		return layerNone, nil
	}
	address := b[6:][:min(be16(b[4:]), 8)]
	d.segment.Place.enterCooked(be16(b[2:]), b[1], address)
	return d.etherType(be16(b[14:]), b[16:])
}

func (d *Decoder) cookedV2(b []byte) (layer, []byte) {
	if len(b) < 20 || be16(b[8:]) == hardwareNetlink {
		return layerNone, nil
	}
	address := b[12:][:min(b[11], 8)]
	d.segment.Place.enterCooked(be16(b[8:]), b[10], address)
	d.segment.Place.Index = be32(b[4:])
	return d.etherType(be16(b), b[20:])
}

func (d *Decoder) llc(b []byte) (layer, []byte) {
	if !bytes.HasPrefix(b, []byte("\xaa\xaa\x03\x00\x00\x00")) { // SNAP, RFC 1042
		return layerNone, nil
	}
	return d.typed(b, 6, 8)
}

// ppp allows both header compressions of RFC 1661.
func (d *Decoder) ppp(b []byte) (layer, []byte) {
	b = bytes.TrimPrefix(b, []byte{0xff, 0x03})
	if len(b) < 2 {
		return layerNone, nil
	}
	protocol, size := be16(b), 2
	if b[0]&1 != 0 {
		protocol, size = uint16(b[0]), 1
	}
	switch protocol {
	case 0x0021, 0x0057:
		return layerIP, b[size:]
	case 0x0281, 0x0283:
		return layerMPLS, b[size:]
	}
	return layerNone, nil
}

// frameRelay decodes RFC 2427 and Cisco's form, which has a plain EtherType.
func (d *Decoder) frameRelay(b []byte) (layer, []byte) {
	const unnumbered, nlpidSNAP, nlpidIPv6, nlpidPPP, nlpidIPv4 = 0x03, 0x80, 0x8e, 0xcf, 0xcc
	address := 2
	for address < 4 && address <= len(b) && b[address-1]&1 == 0 {
		address++
	}
	if len(b) < address+3 {
		return layerNone, nil
	}
	b = b[address:]
	if b[0] != unnumbered {
		return d.typed(b, 0, 2)
	}
	b = bytes.TrimPrefix(b[1:], []byte{0})
	switch b[0] {
	case nlpidIPv4, nlpidIPv6:
		return layerIP, b[1:]
	case nlpidPPP:
		return layerPPP, b[1:]
	case nlpidSNAP:
		if bytes.HasPrefix(b[1:], []byte{0x00, 0x80, 0xc2}) { // bridged
			return after(layerEthernet, b, 6)
		}
		return d.typed(b, 4, 6)
	}
	return layerNone, nil
}

func juniper(b []byte) (layer, []byte) {
	const noLayer2, hasExtensions = 0x02, 0x80
	if len(b) < 6 || string(b[:3]) != "MGC" {
		return layerNone, nil
	}
	flags, size := b[3], 4
	if flags&hasExtensions != 0 {
		size += 2 + int(be16(b[4:]))
	}
	if flags&noLayer2 == 0 {
		return after(layerEthernet, b, size)
	}
	if len(b) < size+4 {
		return layerNone, nil
	}
	// A payload type stands where the link header was, in either byte order.
	switch b[size] | b[size+3] {
	case 3, 4, 5, 7, 8: // MPLS, and IP on its way into or out of MPLS
		if !looksLikeIP(b[size+4:]) {
			return layerMPLS, b[size+4:]
		}
	}
	return layerIP, b[size+4:]
}
