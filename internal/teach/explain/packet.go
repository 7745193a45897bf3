package explain

import "encoding/binary"

const packetAdvice = "no BGP marker follows the headers; paste a packet that carries the start of a message"

// linkHeaders has where the EtherType is and where the payload starts: in
// Ethernet with no, one and two VLAN tags, and in both Linux cooked headers.
var linkHeaders = []struct{ etherType, size int }{{12, 14}, {16, 18}, {20, 22}, {14, 16}, {0, 20}}

// isPacket reports whether data is an IP packet, with or without a link header.
func isPacket(data []byte) bool {
	for _, link := range linkHeaders {
		if len(data) > link.size {
			if etherType := binary.BigEndian.Uint16(data[link.etherType:]); (etherType == 0x0800 || etherType == 0x86dd) && isIP(data[link.size:]) {
				return true
			}
		}
	}
	return isIP(data)
}

// isIP goes by the length field, as offloading leaves checksums wrong.
func isIP(data []byte) bool {
	const smallest, paddedTo, ipv6Header = 28, 46, 40
	switch {
	case len(data) < smallest:
		return false
	case data[0] >= 0x45 && data[0] <= 0x4f:
		size := int(binary.BigEndian.Uint16(data[2:]))
		return size == len(data) || size >= smallest && size < len(data) && len(data) <= paddedTo
	}
	return data[0]>>4 == 6 && int(binary.BigEndian.Uint16(data[4:]))+ipv6Header == len(data)
}
