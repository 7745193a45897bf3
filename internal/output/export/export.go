// Package export writes chosen BGP messages as a capture of their own.
//
// The original packets would not do: they hold other messages too, and leaving
// packets out makes holes. So each connection gets a made-up handshake and
// continuous sequence numbers, with its real addresses and ports.
package export

import (
	"net/netip"
	"time"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"

	"commscope/capture"
	"commscope/internal/feed"
)

const (
	// maxSegment fits an IP packet and stays under the window.
	maxSegment = 65000
	window     = 65535
	hopLimit   = 64
)

// A PacketWriter takes packets, as a *capture.Writer does.
type PacketWriter interface{ Write(*capture.Packet) error }

// A Writer turns messages into Ethernet packets, or cooked ones if the first came so.
type Writer struct {
	out         PacketWriter
	connections map[[2]netip.AddrPort]*connection
	buffer      gopacket.SerializeBuffer
	// host is the one on which cooked packets are taken to be captured.
	host   int
	cooked []byte
}

type connection struct {
	number int
	ends   [2]end // the client first
}

type end struct {
	addr netip.AddrPort
	seq  uint32
	// host and link are as in feed.Party and feed.Stream.
	host, link int
}

// New returns a Writer that writes to w, which the caller closes.
func New(w PacketWriter) *Writer {
	return &Writer{out: w, connections: map[[2]netip.AddrPort]*connection{}, buffer: gopacket.NewSerializeBuffer()}
}

// Message writes one message in a segment of its own, or in two if it is too
// large, and the peer's acknowledgment.
func (w *Writer) Message(s *feed.Stream, at time.Time, data []byte) error {
	c, err := w.connection(s, at)
	if err != nil {
		return err
	}
	from, to := &c.ends[0], &c.ends[1]
	if from.addr != s.Src {
		from, to = to, from
	}
	for len(data) > 0 {
		size := min(len(data), maxSegment)
		if err := w.send(from, to, capture.PSH|capture.ACK, at, data[:size]); err != nil {
			return err
		}
		if err := w.send(to, from, capture.ACK, at, nil); err != nil {
			return err
		}
		data = data[size:]
	}
	return nil
}

// connection returns the stream's connection, opening it if need be.
func (w *Writer) connection(s *feed.Stream, at time.Time) (*connection, error) {
	// The higher port is taken for the client's.
	key := [2]netip.AddrPort{s.Src, s.Dst}
	if s.Src.Port() < s.Dst.Port() || s.Src.Port() == s.Dst.Port() && s.Src.Compare(s.Dst) > 0 {
		key = [2]netip.AddrPort{s.Dst, s.Src}
	}
	if len(w.connections) == 0 {
		w.host = cookedHost(s)
	}
	c := w.connections[key]
	switch {
	case c == nil:
		c = &connection{ends: [2]end{{addr: key[0], seq: 1000}, {addr: key[1], seq: 2000}}}
		w.connections[key] = c
	case c.number == s.Connection:
		return c, nil
	default: // the ports are reused
		if err := w.exchange(c, at, capture.FIN|capture.ACK, capture.FIN|capture.ACK, capture.ACK); err != nil {
			return nil, err
		}
	}
	c.number = s.Connection
	for i := range c.ends {
		e := &c.ends[i]
		e.host, e.link = s.Receiver.Host, s.Link
		if e.addr == s.Src {
			e.host = s.Sender.Host
		}
	}
	return c, w.exchange(c, at, capture.SYN, capture.SYN|capture.ACK, capture.ACK)
}

// exchange sends empty segments from the client and the server in turn.
func (w *Writer) exchange(c *connection, at time.Time, steps ...capture.TCPFlags) error {
	for i, flags := range steps {
		if err := w.send(&c.ends[i%2], &c.ends[1-i%2], flags, at, nil); err != nil {
			return err
		}
	}
	return nil
}

func (w *Writer) send(from, to *end, flags capture.TCPFlags, at time.Time, data []byte) error {
	tcp := &layers.TCP{
		SrcPort: layers.TCPPort(from.addr.Port()), DstPort: layers.TCPPort(to.addr.Port()), Seq: from.seq, Window: window,
		SYN: flags&capture.SYN != 0, FIN: flags&capture.FIN != 0, PSH: flags&capture.PSH != 0, ACK: flags&capture.ACK != 0,
	}
	if tcp.ACK {
		tcp.Ack = to.seq
	}
	if tcp.SYN {
		tcp.Options = []layers.TCPOption{{OptionType: layers.TCPOptionKindMSS, OptionData: []byte{maxSegment >> 8, maxSegment & 0xff}}}
	}
	from.seq += uint32(len(data))
	if tcp.SYN || tcp.FIN {
		from.seq++
	}
	src, dst := from.addr.Addr(), to.addr.Addr()
	ethernet := &layers.Ethernet{SrcMAC: macOf(src), DstMAC: macOf(dst), EthernetType: layers.EthernetTypeIPv6}
	if src.Is4() {
		ethernet.EthernetType = layers.EthernetTypeIPv4
	}
	ip := ipHeader(src, dst)
	if err := tcp.SetNetworkLayerForChecksum(ip); err != nil {
		return err
	}
	options := gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}
	if err := gopacket.SerializeLayers(w.buffer, options, ethernet, ip, tcp, gopacket.Payload(data)); err != nil {
		return err
	}
	frame, link := w.buffer.Bytes(), capture.Ethernet
	if w.host != 0 {
		const ethernetHeader = 14
		w.cooked = w.appendCooked(w.cooked[:0], from, to, ethernet.EthernetType)
		w.cooked = append(w.cooked, frame[ethernetHeader:]...)
		frame, link = w.cooked, linkCooked
	}
	return w.out.Write(&capture.Packet{Time: at, Link: link, Data: frame, Length: len(frame)})
}

type networkLayer interface {
	gopacket.NetworkLayer
	gopacket.SerializableLayer
}

func ipHeader(src, dst netip.Addr) networkLayer {
	if src.Is4() {
		return &layers.IPv4{
			Version: 4, TTL: hopLimit, Flags: layers.IPv4DontFragment, Protocol: layers.IPProtocolTCP,
			SrcIP: src.AsSlice(), DstIP: dst.AsSlice(),
		}
	}
	return &layers.IPv6{Version: 6, HopLimit: hopLimit, NextHeader: layers.IPProtocolTCP, SrcIP: src.AsSlice(), DstIP: dst.AsSlice()}
}

// macOf makes a locally administered address from the end of an IP address.
func macOf(addr netip.Addr) []byte {
	b := addr.As16()
	return []byte{0x02, 0x00, b[12], b[13], b[14], b[15]}
}
