package capture

import "hash/crc32"

// A Place is where a segment was captured. What a packet does not show is zero.
type Place struct {
	Input, Interface int // as in its Packet
	// Index is the interface's index in a Linux cooked v2 header.
	Index uint32
	// Network is a digest of the VLAN tags and of the tunnel around the segment.
	Network uint32
	// From and To are MAC addresses. A cooked header has only the first.
	From, To [6]byte
	Way      Way
}

// A Way is how a packet passed the host that captured it, by its cooked header.
type Way uint8

// The ways. Packets inside tunnels, and those of other link types, have UnknownWay.
const (
	UnknownWay Way = iota
	Incoming       // addressed to the host
	Outgoing
	Overheard // addressed to another host
	Looped    // on a loopback interface
)

func (p *Place) enterEthernet(header []byte) {
	p.To, p.From = [6]byte(header), [6]byte(header[6:])
	p.Way = UnknownWay
}

// enterCooked takes the fields that both versions of Linux's header have.
func (p *Place) enterCooked(hardware uint16, packetType byte, address []byte) {
	const loopback = 772
	const toHost, fromHost = 0, 4
	switch {
	case hardware == loopback:
		p.Way = Looped
	case packetType == toHost:
		p.Way = Incoming
	case packetType == fromHost:
		p.Way = Outgoing
	default:
		p.Way = Overheard
	}
	if len(address) == len(p.From) {
		p.From = [6]byte(address)
	}
}

// enterNetwork adds a VLAN's or tunnel's identifier. Zero, as in a tag that only has a priority, names none.
func (p *Place) enterNetwork(id uint32) {
	const oddMultiplier = 0x9e3779b1
	if id != 0 {
		p.Network = p.Network*oddMultiplier + id
	}
}

// enterTunnel forgets the outer link, which says nothing of the one inside.
// The tunnel's two addresses stand for that, in either order.
func (d *Decoder) enterTunnel() {
	src, dst := d.src.As16(), d.dst.As16()
	for i := range d.tunnelEnds {
		d.tunnelEnds[i] = src[i] + dst[i]
	}
	d.segment.Place = Place{Network: crc32.ChecksumIEEE(d.tunnelEnds[:])}
}
