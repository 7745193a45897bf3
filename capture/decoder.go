package capture

import (
	"encoding/binary"
	"fmt"
	"net/netip"

	"commscope/internal/base/text"
)

const (
	bgpPort = 179
	// maxTunnels bounds the IP headers around the innermost one.
	maxTunnels = 16

	tcpHeader     = 20 // without options
	throughWindow = 16 // as much of it as a segment needs
)

// A Decoder finds BGP's TCP segments in packets.
//
// It does not use gopacket's layers: those lack several link types and
// tunnels, refuse a TCP header whose options the snap length cut, and allocate
// for options and extension headers.
type Decoder struct {
	ports     portSet
	fragments fragmentTable
	census    census
	reported  map[complaint]bool

	// These describe the packet being decoded.
	packet     *Packet
	src, dst   netip.Addr
	ttl        uint8
	missing    int // bytes that the current layer has lost at its end
	depth      int // IP headers passed
	segment    Segment
	found      bool
	other      []byte   // TCP on no BGP port
	tunnelEnds [16]byte // kept here so that it needs no allocation
	damage     *Damage
}

// A complaint is a kind of damage that is reported only once.
type complaint uint8

const (
	snapped complaint = iota
	tooDeep
	tooFragmented
)

type portSet [1 << 16 / 64]uint64

func (s *portSet) add(port uint16)      { s[port/64] |= 1 << (port % 64) }
func (s *portSet) has(port uint16) bool { return s[port/64]&(1<<(port%64)) != 0 }

// NewDecoder returns a Decoder for TCP port 179 and the given ports.
func NewDecoder(ports []uint16) *Decoder {
	d := &Decoder{reported: map[complaint]bool{}}
	d.ports.add(bgpPort)
	for _, port := range ports {
		d.ports.add(port)
	}
	return d
}

// A layer names the header that comes next.
type layer uint8

const (
	layerNone layer = iota
	layerEthernet
	layerVLAN
	layerLLC
	layerPPP
	layerPPPoE
	layerMPLS
	layerIP
	layerGRE
	layerUDP
	layerTCP
)

// Decode returns the packet's segment, or nil if it is not BGP's TCP. The
// segment is valid until the next Decode and as long as the packet. Each kind
// of damage is reported once, and may come together with a segment.
func (d *Decoder) Decode(p *Packet) (*Segment, *Damage) {
	d.packet = p
	d.found, d.damage = false, nil
	d.depth, d.other = 0, nil
	d.segment.Place = Place{}
	d.missing = max(p.Length-len(p.Data), 0)
	d.census.current = trafficOther
	// Every step consumes a header, so this ends.
	for next, data := d.link(p.Link, p.Data); next != layerNone; {
		next, data = d.step(next, data)
	}
	d.census.packets[d.census.current]++
	if !d.found {
		return nil, d.damage
	}
	return &d.segment, d.damage
}

func (d *Decoder) step(next layer, b []byte) (layer, []byte) {
	switch next {
	case layerEthernet:
		return d.ethernet(b)
	case layerVLAN:
		return d.vlan(b)
	case layerLLC:
		return d.llc(b)
	case layerPPP:
		return d.ppp(b)
	case layerPPPoE:
		return after(layerPPP, b, 6)
	case layerMPLS:
		return d.mpls(b)
	case layerIP:
		return d.ip(b)
	case layerGRE:
		return d.gre(b)
	case layerUDP:
		return d.udp(b)
	case layerTCP:
		d.tcp(b)
	}
	return layerNone, nil
}

// after skips a header of the given size.
func after(next layer, b []byte, size int) (layer, []byte) {
	if len(b) < size {
		return layerNone, nil
	}
	return next, b[size:]
}

func be16(b []byte) uint16 { return binary.BigEndian.Uint16(b) }
func be32(b []byte) uint32 { return binary.BigEndian.Uint32(b) }

// isFirst reports whether c is to be reported now.
func (d *Decoder) isFirst(c complaint) bool {
	if d.reported[c] || d.damage != nil {
		return false
	}
	d.reported[c] = true
	return true
}

func (d *Decoder) report(kind DamageKind, text string) {
	d.damage = &Damage{Kind: kind, Frame: d.packet.Number, Text: text}
}

func (d *Decoder) isBGP(tcp []byte) bool {
	return len(tcp) >= 4 && (d.ports.has(be16(tcp)) || d.ports.has(be16(tcp[2:])))
}

// tcp ignores the checksum, which offload leaves unset.
func (d *Decoder) tcp(b []byte) {
	if !d.isBGP(b) {
		d.census.otherTCP(b)
		d.other = b
		return
	}
	d.census.current = trafficBGPPort
	d.found = d.readSegment(b)
	cutHeader := len(b) < throughWindow && d.missing > 0
	if cutHeader || d.found && d.segment.Missing > 0 {
		d.reportSnapped()
	}
}

// Other returns the TCP segment of the packet last decoded if that is on no BGP
// port, and otherwise nil. It is valid as long as one from Decode.
func (d *Decoder) Other() *Segment {
	if !d.readSegment(d.other) {
		return nil
	}
	return &d.segment
}

// readSegment fills d.segment, and reports whether b has a usable TCP header.
func (d *Decoder) readSegment(b []byte) bool {
	if len(b) < throughWindow {
		return false
	}
	header := int(b[12]>>4) * 4
	if header < tcpHeader || header > len(b)+d.missing {
		return false
	}
	s := &d.segment
	s.Src, s.Dst = netip.AddrPortFrom(d.src, be16(b)), netip.AddrPortFrom(d.dst, be16(b[2:]))
	s.Seq, s.Ack = be32(b[4:]), be32(b[8:])
	s.Flags, s.Window = TCPFlags(b[13]), be16(b[14:])
	s.TTL = d.ttl
	s.Frame, s.Time = d.packet.Number, d.packet.Time
	s.Payload = b[min(header, len(b)):]
	s.Missing = len(b) + d.missing - header - len(s.Payload)
	s.Place.Input, s.Place.Interface = d.packet.Input, d.packet.Interface
	s.Signature, s.Circuit = UnknownSignature, 0
	if s.Flags&SYN != 0 && len(b) >= tcpHeader {
		s.Signature = signatureOf(b[tcpHeader:min(header, len(b))], header <= len(b))
	}
	return true
}

func (d *Decoder) reportSnapped() {
	if !d.isFirst(snapped) {
		return
	}
	p := d.packet
	if p.Length > len(p.Data) {
		d.report(Truncated, fmt.Sprintf("The snap length cut BGP packets: frame %d has %d of its %d bytes; capture with tcpdump -s 0",
			p.Number, len(p.Data), p.Length))
	} else {
		d.report(Truncated, fmt.Sprintf("BGP packets were cut before the capture point: frame %d lacks %s that its IP header counts",
			p.Number, text.Plural(d.missing, "byte")))
	}
}
