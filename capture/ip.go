package capture

import (
	"fmt"
	"net/netip"
)

const (
	ipv4Header = 20
	ipv6Header = 40

	protoHopByHop    = 0
	protoICMP        = 1
	protoIPv4        = 4
	protoTCP         = 6
	protoUDP         = 17
	protoIPv6        = 41
	protoRouting     = 43
	protoFragment    = 44
	protoGRE         = 47
	protoESP         = 50
	protoAH          = 51
	protoICMPv6      = 58
	protoDestination = 60
	protoOSPF        = 89
	protoMPLS        = 137
	protoEthernet    = 143
)

func (d *Decoder) ip(b []byte) (layer, []byte) {
	if d.depth > maxTunnels {
		if d.isFirst(tooDeep) {
			d.report(Limit, fmt.Sprintf("Frame %d is inside more than %d tunnels; such packets are skipped", d.packet.Number, maxTunnels))
		}
		return layerNone, nil
	}
	d.depth++
	switch {
	case len(b) >= ipv4Header && b[0]>>4 == 4:
		return d.ipv4(b)
	case len(b) >= ipv6Header && b[0]>>4 == 6:
		return d.ipv6(b)
	case d.missing > 0:
		d.census.current = trafficCut
	}
	return layerNone, nil
}

// trim cuts padding and trailers off. Offload and jumbograms leave the length
// zero: then the packet is all that the link carried.
func (d *Decoder) trim(b []byte, length int) []byte {
	if length == 0 {
		return b
	}
	d.missing = max(length-len(b), 0)
	return b[:min(length, len(b))]
}

func (d *Decoder) ipv4(b []byte) (layer, []byte) {
	const moreFragments, offsetMask = 0x2000, 0x1fff
	header := int(b[0]&0xf) * 4
	b = d.trim(b, int(be16(b[2:])))
	if header < ipv4Header || header > len(b) {
		return layerNone, nil
	}
	d.src, d.dst = netip.AddrFrom4([4]byte(b[12:])), netip.AddrFrom4([4]byte(b[16:]))
	d.ttl = b[8]
	protocol, payload := b[9], b[header:]
	if place := be16(b[6:]); place&(moreFragments|offsetMask) != 0 {
		f := fragment{offset: int(place&offsetMask) * 8, last: place&moreFragments == 0, data: payload}
		payload = d.defragment(uint32(be16(b[4:])), protocol, f)
		if payload == nil {
			return layerNone, nil
		}
	}
	return d.transport(protocol, payload)
}

func (d *Decoder) ipv6(b []byte) (layer, []byte) {
	d.src, d.dst = netip.AddrFrom16([16]byte(b[8:])), netip.AddrFrom16([16]byte(b[24:]))
	d.ttl = b[7]
	return d.transport(b[6], d.trim(b[ipv6Header:], int(be16(b[4:]))))
}

// transport skips extension headers and names what they lead to.
func (d *Decoder) transport(protocol byte, b []byte) (layer, []byte) {
	joined := false
	for isExtension(protocol) {
		if len(b) < 8 {
			return layerNone, nil
		}
		size := (int(b[1]) + 1) * 8
		switch protocol {
		case protoAH:
			size = (int(b[1]) + 2) * 4
		case protoFragment:
			size = 8
		}
		if size > len(b) {
			return layerNone, nil
		}
		header := b[:size]
		b = b[size:]
		if protocol == protoRouting {
			d.finalDestination(header)
		}
		if place := be16(header[2:]); protocol == protoFragment && place&^6 != 0 {
			if joined { // a fragment is never fragmented again
				return layerNone, nil
			}
			f := fragment{offset: int(place &^ 7), last: place&1 == 0, data: b}
			b = d.defragment(be32(header[4:]), header[0], f)
			joined = true
			if b == nil {
				return layerNone, nil
			}
		}
		protocol = header[0]
	}
	d.census.current = trafficOf(protocol)
	next := layerOf(protocol)
	if next != layerTCP && next != layerUDP && next != layerNone {
		d.enterTunnel()
	}
	return next, b
}

// finalDestination takes the connection's address from a routing header that
// has segments left, since the IPv6 header then names only the next hop.
func (d *Decoder) finalDestination(header []byte) {
	const sourceRoute, mobile, segmentRouting = 0, 2, 4
	if header[3] == 0 || len(header) < 24 || !d.dst.Is6() {
		return
	}
	switch header[2] {
	case sourceRoute, mobile:
		d.dst = netip.AddrFrom16([16]byte(header[len(header)-16:]))
	case segmentRouting: // the list is in reverse (RFC 8754)
		d.dst = netip.AddrFrom16([16]byte(header[8:]))
	}
}

func isExtension(protocol byte) bool {
	switch protocol {
	case protoHopByHop, protoRouting, protoFragment, protoAH, protoDestination:
		return true
	}
	return false
}

func layerOf(protocol byte) layer {
	switch protocol {
	case protoTCP:
		return layerTCP
	case protoUDP:
		return layerUDP
	case protoIPv4, protoIPv6:
		return layerIP
	case protoGRE:
		return layerGRE
	case protoMPLS:
		return layerMPLS
	case protoEthernet:
		return layerEthernet
	}
	return layerNone
}
