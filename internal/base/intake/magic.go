package intake

import "encoding/binary"

// The numbers that a capture file starts with, in either byte order.
const (
	PcapMicro    = 0xa1b2c3d4
	PcapNano     = 0xa1b23c4d
	PcapModified = 0xa1b2cd34 // Kuznetzov's: eight more bytes in each record
	Pcapng       = 0x0a0d0d0a
)

// IsCapture reports whether content starts as a pcap or pcapng file does.
func IsCapture(start []byte) bool {
	if len(start) < 4 {
		return false
	}
	for _, magic := range []uint32{binary.LittleEndian.Uint32(start), binary.BigEndian.Uint32(start)} {
		switch magic {
		case PcapMicro, PcapNano, PcapModified, Pcapng:
			return true
		}
	}
	return false
}
