package workload

import (
	"cmp"
	"iter"
	"net/netip"
	"slices"
	"time"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"

	"commscope/capture"
)

const (
	segmentSize = 1448
	packetGap   = time.Millisecond
)

// Save writes the shape as a capture. After each burst come that many packets of other traffic.
func (s Shape) Save(path string, otherPackets int) error { return Save(path, s.Bursts(), otherPackets) }

// Save writes traffic as a capture, in full-sized segments. After each burst
// come that many packets of other traffic, each from a port of its own.
func Save(path string, traffic iter.Seq[Burst], otherPackets int) error {
	out, err := capture.Create(path, nil)
	if err != nil {
		return err
	}
	w := packetWriter{out: out, buffer: gopacket.NewSerializeBuffer(), now: time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC), ends: map[int]*[2]end{}}
	for b := range traffic {
		from, to := w.endsOf(b)
		w.burst(from, to, b)
		for range otherPackets {
			w.other++
			client := end{addr: netip.AddrPortFrom(from.addr.Addr(), uint16(1024+w.other%60000))}
			server := end{addr: netip.AddrPortFrom(to.addr.Addr(), 443)}
			w.segment(&client, &server, layers.TCP{ACK: true}, make([]byte, 200))
		}
	}
	return cmp.Or(w.err, out.Close())
}

type packetWriter struct {
	out    *capture.Writer
	buffer gopacket.SerializeBuffer
	now    time.Time
	ends   map[int]*[2]end // of each session, its sender of routes first
	other  int
	err    error
}

type end struct {
	addr netip.AddrPort
	seq  uint32 // the next
}

func (w *packetWriter) burst(from, to *end, b Burst) {
	if b.Lost {
		from.seq += uint32(len(b.Data))
		return
	}
	for payload := range slices.Chunk(b.Data, segmentSize) {
		w.segment(from, to, layers.TCP{ACK: true}, payload)
		if b.OneWay {
			w.now = w.now.Add(time.Microsecond - packetGap)
		}
	}
	switch {
	case b.Reset:
		w.segment(from, to, layers.TCP{ACK: true, RST: true}, nil)
	case !b.OneWay:
		w.segment(to, from, layers.TCP{ACK: true}, nil)
	}
}

// endsOf returns who sends a burst to whom. It opens the connection if that is new.
func (w *packetWriter) endsOf(b Burst) (from, to *end) {
	ends := w.ends[b.Session]
	if ends == nil {
		sender, receiver := Ends(b.Session)
		ends = &[2]end{
			{addr: cmp.Or(b.Sender, netip.AddrPortFrom(sender, 40000))},
			{addr: cmp.Or(b.Receiver, netip.AddrPortFrom(receiver, 179))},
		}
		w.ends[b.Session] = ends
		w.segment(&ends[0], &ends[1], layers.TCP{SYN: true}, nil)
		w.segment(&ends[1], &ends[0], layers.TCP{SYN: true, ACK: true}, nil)
	}
	if b.Reply {
		return &ends[1], &ends[0]
	}
	return &ends[0], &ends[1]
}

func (w *packetWriter) segment(from, to *end, tcp layers.TCP, payload []byte) {
	tcp.SrcPort, tcp.DstPort = layers.TCPPort(from.addr.Port()), layers.TCPPort(to.addr.Port())
	tcp.Seq, tcp.Ack = from.seq, to.seq
	tcp.Window = 65535
	from.seq += uint32(len(payload))
	if tcp.SYN {
		from.seq++
	}
	mac := []byte{2, 0, 0, 0, 0, 1}
	err := gopacket.SerializeLayers(w.buffer, gopacket.SerializeOptions{FixLengths: true},
		&layers.Ethernet{SrcMAC: mac, DstMAC: mac, EthernetType: layers.EthernetTypeIPv4},
		&layers.IPv4{Version: 4, TTL: 64, Protocol: layers.IPProtocolTCP, SrcIP: from.addr.Addr().AsSlice(), DstIP: to.addr.Addr().AsSlice()},
		&tcp, gopacket.Payload(payload))
	w.now = w.now.Add(packetGap)
	w.err = cmp.Or(w.err, err, w.out.Write(&capture.Packet{Time: w.now, Link: capture.Ethernet, Data: w.buffer.Bytes(), Length: len(w.buffer.Bytes())}))
}
