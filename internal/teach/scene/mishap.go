package scene

import (
	"errors"
	"slices"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"

	"commscope/capture"
)

// Lose has a router send a message of one segment that the capture misses. The
// peer's acknowledgment is captured.
func (l *Link) Lose(from Router, message []byte) {
	l.Send(from, message)
	if l.scene.err == nil {
		l.scene.drop(len(l.scene.packets) - 2)
	}
}

// Close has a router send a FIN, which the peer acknowledges without closing its own side.
func (l *Link) Close(from Router) { l.sendFlag(from, func(tcp *layers.TCP) { tcp.FIN = true }) }

// Reset has a router send an RST.
func (l *Link) Reset(from Router) {
	l.sendFlag(from, func(tcp *layers.TCP) { tcp.RST = true })
	if l.scene.err == nil {
		l.scene.drop(len(l.scene.packets) - 1)
	}
}

// sendFlag sends one byte, which takes a sequence number as a FIN does, and puts a flag in its place.
func (l *Link) sendFlag(from Router, set func(*layers.TCP)) {
	s := l.scene
	l.Send(from, []byte{0})
	if s.err != nil {
		return
	}
	sent := &s.packets[len(s.packets)-2]
	decoded := gopacket.NewPacket(sent.Data, layers.LayerTypeEthernet, gopacket.Default)
	tcp := decoded.TransportLayer().(*layers.TCP)
	tcp.PSH = false
	set(tcp)
	buffer := gopacket.NewSerializeBuffer()
	s.err = errors.Join(
		tcp.SetNetworkLayerForChecksum(decoded.NetworkLayer()),
		gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true},
			decoded.LinkLayer().(*layers.Ethernet), decoded.NetworkLayer().(gopacket.SerializableLayer), tcp),
	)
	*sent = capture.Packet{Number: sent.Number, Time: sent.Time, Link: sent.Link, Data: buffer.Bytes(), Length: len(buffer.Bytes())}
}

func (s *Scene) drop(index int) {
	s.packets = slices.Delete(s.packets, index, index+1)
	for i := index; i < len(s.packets); i++ {
		s.packets[i].Number = i + 1
	}
}
