// Package bmp is the source of the messages that routers report by the BGP
// Monitoring Protocol (RFC 7854, RFC 8671 and RFC 9069), in a file or in a
// captured TCP stream. It also reads the draft of version 4.
package bmp

import (
	"fmt"
	"net/netip"
	"time"

	"commscope/internal/feed"
	"commscope/internal/feed/record"
)

const (
	// HeaderSize is that of the common header, and what Size needs.
	HeaderSize = 6
	// headersSize includes the per-peer header.
	headersSize = HeaderSize + 42
	maxRecord   = 1 << 20
)

const (
	version3 = 3
	version4 = 4
)

// The types of record.
const (
	monitoring = iota
	statistics
	peerDown
	peerUp
	initiation
	termination
	mirroring
)

var typeNames = map[int]string{
	monitoring: "Route Monitoring", statistics: "Statistics Report", peerDown: "Peer Down", peerUp: "Peer Up",
	initiation: "Initiation", termination: "Termination", mirroring: "Route Mirroring",
}

// The types of peer.
const (
	globalPeer = iota
	distinguishedPeer
	localPeer
	locRIBPeer
)

// The flags of any peer but Loc-RIB.
const (
	flagIPv6       = 0x80
	flagPostPolicy = 0x40
	flagTwoOctetAS = 0x20
	flagOut        = 0x10
)

// Size returns the size of the record with that header, or why no record has it.
func Size(header []byte) (int, error) {
	length := record.U32(header[1:])
	switch {
	case !knownVersion(header):
		return 0, fmt.Errorf("a record has version %d, and BMP has only 3 and the draft of 4", header[0])
	case !possibleLength(length):
		return 0, fmt.Errorf("a record claims %d bytes, and one has from %d to %d", length, HeaderSize, maxRecord)
	}
	return int(length), nil
}

func knownVersion(header []byte) bool   { return header[0] == version3 || header[0] == version4 }
func possibleLength(length uint32) bool { return length >= HeaderSize && length <= maxRecord }

// Recognises reports whether content starts as a BMP file does.
func Recognises(start []byte) bool {
	if len(start) < HeaderSize {
		return false
	}
	// Every packet of other traffic comes here, so Size would word an error for each.
	return knownVersion(start) && possibleLength(record.U32(start[1:])) && typeNames[headers(start).kind()] != ""
}

// Terminates reports whether a record says that the router is closing the connection.
func Terminates(header []byte) bool { return headers(header).kind() == termination }

// headers is a record. All methods but the first four need a whole per-peer header.
type headers []byte

func (h headers) version() int { return int(h[0]) }
func (h headers) kind() int    { return int(h[5]) }

func (h headers) name() string {
	if name := typeNames[h.kind()]; name != "" {
		return name
	}
	return fmt.Sprintf("of type %d", h.kind())
}

// aboutPeer reports whether the record has a whole per-peer header.
func (h headers) aboutPeer() bool {
	return len(h) >= headersSize && (h.kind() <= peerUp || h.kind() == mirroring)
}

func (h headers) peerType() int          { return int(h[6]) }
func (h headers) distinguisher() [8]byte { return [8]byte(h[8:]) }
func (h headers) peerAS() uint32         { return record.U32(h[32:]) }
func (h headers) body() []byte           { return h[headersSize:] }

// has reports whether a flag is set. Loc-RIB has flags of its own in the same bits.
func (h headers) has(flag byte) bool { return h.peerType() != locRIBPeer && h[7]&flag != 0 }

func (h headers) peerAddr() netip.Addr { return h.addr(h[16:32]) }

// addr reads an address field, in which IPv4 takes the last four bytes.
func (h headers) addr(field []byte) netip.Addr {
	addr := netip.AddrFrom16([16]byte(field))
	if !h.has(flagIPv6) && [12]byte(field) == [12]byte{} {
		return netip.AddrFrom4([4]byte(field[12:]))
	}
	return addr.Unmap()
}

func (h headers) peerID() netip.Addr {
	c := record.Cursor{Rest: h[36:]}
	return c.ID()
}

// time is in Unix nanoseconds, and zero if the router gave none.
func (h headers) time() int64 {
	seconds, microseconds := record.U32(h[40:]), record.U32(h[44:])
	if seconds == 0 {
		return 0
	}
	return int64(seconds)*int64(time.Second) + int64(microseconds%1e6)*int64(time.Microsecond)
}

// view is that of a Route Monitoring record.
func (h headers) view() feed.View {
	switch {
	case h.peerType() == locRIBPeer:
		return feed.LocRIB
	case h.has(flagOut) && h.has(flagPostPolicy):
		return feed.OutPost
	case h.has(flagOut):
		return feed.OutPre
	case h.has(flagPostPolicy):
		return feed.InPost
	}
	return feed.InPre
}

// monitored returns the UPDATE of a Route Monitoring record and where it starts.
// Version 4 has it in a TLV whose type changes between drafts, so the marker finds it.
func (h headers) monitored() (update []byte, offset int) {
	update, rest := record.CutMessage(h.body())
	// Early drafts have TLVs after the UPDATE, and IOS XR sends those under version 3.
	if update != nil && (fillsWithTLVs(rest, 0) || fillsWithTLVs(rest, indexSize)) {
		return update, headersSize
	}
	if update != nil || h.version() == version3 {
		return h.body(), headersSize
	}
	c := record.Cursor{Rest: h.body()}
	for len(c.Rest) > 0 {
		c.U16() // the type
		size := c.U16()
		c.Bytes(indexSize)
		if value := c.Bytes(size); record.StartsMessage(value) {
			return value, len(h) - len(c.Rest) - size
		}
	}
	return nil, headersSize
}

// indexSize is that of the field which says what routes a TLV is about. Its length leaves it out.
const indexSize = 2

func fillsWithTLVs(data []byte, index int) bool {
	c := record.Cursor{Rest: data}
	for len(c.Rest) > 0 {
		c.U16() // the type
		c.Bytes(c.U16() + index)
	}
	return !c.Short
}

// tlvValue returns the value of the first TLV of a type, or nil.
func tlvValue(list []byte, kind int) []byte {
	c := record.Cursor{Rest: list}
	for len(c.Rest) > 0 {
		found := c.U16() == kind
		if value := c.Bytes(c.U16()); found {
			return value
		}
	}
	return nil
}
