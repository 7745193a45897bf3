package export

import (
	"encoding/binary"

	"github.com/google/gopacket/layers"

	"commscope/capture"
	"commscope/internal/feed"
)

const linkCooked capture.LinkType = 276

// cookedHost returns the host whose cooked capture a stream came from, or zero. Without
// OPENs only that ties a router's addresses together, so such an export is cooked too.
func cookedHost(s *feed.Stream) int {
	if s.Format != feed.TCP {
		return 0
	}
	return max(s.Sender.Host, s.Receiver.Host)
}

// appendCooked appends a LINKTYPE_LINUX_SLL2 header as the Writer's host would have written it.
func (w *Writer) appendCooked(dst []byte, from, to *end, protocol layers.EthernetType) []byte {
	const ethernetDevice, macSize = 1, 6
	way := layers.LinuxSLLPacketTypeOtherhost
	switch w.host {
	case from.host:
		way = layers.LinuxSLLPacketTypeOutgoing
	case to.host:
		way = layers.LinuxSLLPacketTypeHost
	}
	dst = binary.BigEndian.AppendUint16(dst, uint16(protocol))
	dst = append(dst, 0, 0)
	dst = binary.BigEndian.AppendUint32(dst, uint32(1+from.link))
	dst = binary.BigEndian.AppendUint16(dst, ethernetDevice)
	dst = append(dst, byte(way), macSize)
	dst = append(dst, macOf(from.addr.Addr())...)
	return append(dst, 0, 0)
}
