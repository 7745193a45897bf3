package workload

import (
	"cmp"
	"slices"
	"time"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"

	"commscope/capture"
)

const segmentSize = 1448

// Save writes the shape as a capture, in full-sized segments. After each burst
// come that many packets of other traffic, each from a port of its own.
func (s Shape) Save(path string, otherPackets int) error {
	out, err := capture.Create(path, nil)
	if err != nil {
		return err
	}
	w := packetWriter{out: out, buffer: gopacket.NewSerializeBuffer(), now: time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC), sent: map[int]*[2]uint32{}}
	for b := range s.Bursts() {
		if w.sent[b.Session] == nil {
			w.sent[b.Session] = new([2]uint32)
			w.segment(b.Session, false, layers.TCP{SYN: true}, nil)
			w.segment(b.Session, true, layers.TCP{SYN: true, ACK: true}, nil)
		}
		for payload := range slices.Chunk(b.Data, segmentSize) {
			w.segment(b.Session, b.Reply, layers.TCP{ACK: true}, payload)
		}
		w.segment(b.Session, !b.Reply, layers.TCP{ACK: true}, nil)
		for range otherPackets {
			w.other++
			w.packet(b.Session, false, &layers.TCP{SrcPort: layers.TCPPort(1024 + w.other%60000), DstPort: 443, ACK: true}, make([]byte, 200))
		}
	}
	return cmp.Or(w.err, out.Close())
}

type packetWriter struct {
	out    *capture.Writer
	buffer gopacket.SerializeBuffer
	now    time.Time
	sent   map[int]*[2]uint32 // the next sequence numbers of each session's ends
	other  int
	err    error
}

func (w *packetWriter) segment(session int, reply bool, tcp layers.TCP, payload []byte) {
	own, peer := &w.sent[session][0], &w.sent[session][1]
	tcp.SrcPort, tcp.DstPort = 40000, 179
	if reply {
		own, peer = peer, own
		tcp.SrcPort, tcp.DstPort = tcp.DstPort, tcp.SrcPort
	}
	tcp.Seq, tcp.Ack = *own, *peer
	tcp.Window = 65535
	*own += uint32(len(payload))
	if tcp.SYN {
		*own++
	}
	w.packet(session, reply, &tcp, payload)
}

func (w *packetWriter) packet(session int, reply bool, tcp *layers.TCP, payload []byte) {
	src, dst := Ends(session)
	if reply {
		src, dst = dst, src
	}
	mac := []byte{2, 0, 0, 0, 0, 1}
	err := gopacket.SerializeLayers(w.buffer, gopacket.SerializeOptions{FixLengths: true},
		&layers.Ethernet{SrcMAC: mac, DstMAC: mac, EthernetType: layers.EthernetTypeIPv4},
		&layers.IPv4{Version: 4, TTL: 64, Protocol: layers.IPProtocolTCP, SrcIP: src.AsSlice(), DstIP: dst.AsSlice()},
		tcp, gopacket.Payload(payload))
	w.now = w.now.Add(time.Millisecond)
	w.err = cmp.Or(w.err, err, w.out.Write(&capture.Packet{Time: w.now, Link: capture.Ethernet, Data: w.buffer.Bytes(), Length: len(w.buffer.Bytes())}))
}
