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
	packet   *Packet
	src, dst netip.Addr
	ttl      uint8
	missing  int // bytes that the current layer has lost at its end
	depth    int // IP headers passed
	segment  Segment
	found    bool
	damage   *Damage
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
	d.depth = 0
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
		return d.typed(b, 12, 14)
	case layerVLAN:
		return d.typed(b, 2, 4)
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
	const throughWindow, minHeader = 16, 20
	if !d.isBGP(b) {
		d.census.otherTCP(b)
		return
	}
	d.census.current = trafficBGPPort
	if len(b) < throughWindow {
		if d.missing > 0 {
			d.reportSnapped()
		}
		return
	}
	header := int(b[12]>>4) * 4
	if header < minHeader || header > len(b)+d.missing {
		return
	}
	s := &d.segment
	s.Src, s.Dst = netip.AddrPortFrom(d.src, be16(b)), netip.AddrPortFrom(d.dst, be16(b[2:]))
	s.Seq, s.Ack = be32(b[4:]), be32(b[8:])
	s.Flags, s.Window = TCPFlags(b[13]), be16(b[14:])
	s.TTL = d.ttl
	s.Frame, s.Time = d.packet.Number, d.packet.Time
	s.Payload = b[min(header, len(b)):]
	s.Missing = len(b) + d.missing - header - len(s.Payload)
	d.found = true
	if s.Missing > 0 {
		d.reportSnapped()
	}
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
