package feedtest

import (
	"encoding/binary"
	"net/netip"
	"slices"

	"commscope/internal/teach/wire"
)

// Epoch is the time of every record that is given no other, in Unix seconds.
const Epoch = 1767225600

// Addr returns the 4 or 16 bytes of an address.
func Addr(text string) []byte { return netip.MustParseAddr(text).AsSlice() }

// MRT returns a record with a common header.
func MRT(kind, subtype int, body ...[]byte) []byte {
	all := slices.Concat(body...)
	return slices.Concat(wire.Words(Epoch), wire.U16(kind), wire.U16(subtype), wire.Words(uint32(len(all))), all)
}

// Later returns an MRT record with its time that many seconds after Epoch.
func Later(seconds uint32, record []byte) []byte {
	return slices.Concat(wire.Words(Epoch+seconds), record[4:])
}

// Ends are the two ends that a BGP4MP record names.
type Ends struct {
	PeerAS, LocalAS uint32
	Peer, Local     string
	Interface       int
}

func (e Ends) bytes() []byte {
	afi := 1
	if len(Addr(e.Peer)) == 16 {
		afi = 2
	}
	return slices.Concat(wire.Words(e.PeerAS, e.LocalAS), wire.U16(e.Interface), wire.U16(afi), Addr(e.Peer), Addr(e.Local))
}

// Received returns a BGP4MP_MESSAGE_AS4.
func (e Ends) Received(message []byte) []byte { return MRT(16, 4, e.bytes(), message) }

// Sent returns a BGP4MP_MESSAGE_AS4_LOCAL.
func (e Ends) Sent(message []byte) []byte { return MRT(16, 7, e.bytes(), message) }

// State returns a BGP4MP_STATE_CHANGE_AS4.
func (e Ends) State(from, to int) []byte { return MRT(16, 5, e.bytes(), wire.U16(from), wire.U16(to)) }

// BMP returns a record of version 3.
func BMP(kind byte, body ...[]byte) []byte {
	all := slices.Concat(body...)
	return slices.Concat([]byte{3}, wire.Words(uint32(6+len(all))), []byte{kind}, all)
}

// TLV returns one with a type and a length of two bytes each.
func TLV(kind int, value []byte) []byte {
	return slices.Concat(wire.U16(kind), wire.U16(len(value)), value)
}

// Initiation returns the record in which a router names itself.
func Initiation(name string) []byte { return BMP(4, TLV(1, []byte("test")), TLV(2, []byte(name))) }

// Peer is a per-peer header of BMP. Its address is its identifier too, unless ID is set.
type Peer struct {
	Type, Flags   byte
	Distinguisher uint64
	Addr, ID      string
	AS            uint32
	// Seconds is the time after Epoch; one below zero stands for none.
	Seconds, Microseconds int
}

func padded(addr string) []byte { return slices.Concat(make([]byte, 16-len(Addr(addr))), Addr(addr)) }

func (p Peer) id() netip.Addr {
	if p.ID == "" {
		return netip.MustParseAddr(p.Addr)
	}
	return netip.MustParseAddr(p.ID)
}

// Record returns a record of any type about the peer.
func (p Peer) Record(kind byte, body ...[]byte) []byte {
	flags, seconds := p.Flags, uint32(Epoch+p.Seconds)
	if len(Addr(p.Addr)) == 16 {
		flags |= 0x80
	}
	if p.Seconds < 0 {
		seconds = 0
	}
	header := binary.BigEndian.AppendUint64([]byte{p.Type, flags}, p.Distinguisher)
	return BMP(kind, header, padded(p.Addr), wire.Words(p.AS), p.id().AsSlice(), wire.Words(seconds, uint32(p.Microseconds)), slices.Concat(body...))
}

// Monitor returns a Route Monitoring record.
func (p Peer) Monitor(update []byte) []byte { return p.Record(0, update) }

// Mirror returns a Route Mirroring record.
func (p Peer) Mirror(message []byte) []byte { return p.Record(6, TLV(0, message)) }

// Down returns a Peer Down.
func (p Peer) Down(reason byte, data []byte) []byte { return p.Record(2, []byte{reason}, data) }

// Router is the monitored end of a session.
type Router struct {
	Addr, ID string
	AS       uint32
	Port     int
}

// Up returns a Peer Up, in which the peer's port is 179.
func (p Peer) Up(r Router, information ...[]byte) []byte {
	opens := slices.Concat(wire.Open(r.AS, netip.MustParseAddr(r.ID)), wire.Open(p.AS, p.id()))
	return p.Record(3, padded(r.Addr), wire.U16(r.Port), wire.U16(179), opens, slices.Concat(information...))
}
