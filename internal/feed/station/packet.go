package station

import (
	"net/netip"
	"time"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"

	"commscope/capture"
)

// maxPayload fits an IP packet.
const maxPayload = 60000

type ends struct{ router, station netip.AddrPort }

// A piece is a TCP segment from a router, or else a complaint.
type piece struct {
	ends
	seq    uint32
	flags  capture.TCPFlags
	data   []byte
	time   time.Time
	damage *capture.Damage
}

// packetMaker makes raw IP packets with the true addresses and ports. Their
// bounds and sequence numbers are made up, and the station's own side is left out.
type packetMaker struct {
	buffer gopacket.SerializeBuffer
	packet capture.Packet
}

func (m *packetMaker) make(p *piece) (*capture.Packet, error) {
	const hopLimit, window = 64, 65535
	tcp := &layers.TCP{
		SrcPort: layers.TCPPort(p.router.Port()), DstPort: layers.TCPPort(p.station.Port()), Seq: p.seq, Window: window,
		SYN: p.flags&capture.SYN != 0, FIN: p.flags&capture.FIN != 0, RST: p.flags&capture.RST != 0,
		PSH: p.flags&capture.PSH != 0, ACK: p.flags&capture.ACK != 0,
	}
	src, dst := p.router.Addr().AsSlice(), p.station.Addr().AsSlice()
	var ip interface {
		gopacket.NetworkLayer
		gopacket.SerializableLayer
	} = &layers.IPv6{Version: 6, HopLimit: hopLimit, NextHeader: layers.IPProtocolTCP, SrcIP: src, DstIP: dst}
	if p.router.Addr().Is4() {
		ip = &layers.IPv4{Version: 4, TTL: hopLimit, Protocol: layers.IPProtocolTCP, SrcIP: src, DstIP: dst}
	}
	if err := tcp.SetNetworkLayerForChecksum(ip); err != nil {
		return nil, err
	}
	if m.buffer == nil {
		m.buffer = gopacket.NewSerializeBuffer()
	}
	options := gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}
	if err := gopacket.SerializeLayers(m.buffer, options, ip, tcp, gopacket.Payload(p.data)); err != nil {
		return nil, err
	}
	data := m.buffer.Bytes()
	m.packet = capture.Packet{Number: m.packet.Number + 1, Time: p.time, Link: capture.LinkType(layers.LinkTypeRaw), Data: data, Length: len(data)}
	return &m.packet, nil
}
