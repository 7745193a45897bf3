package mrt

import (
	"fmt"
	"net/netip"

	"commscope/internal/feed"
	"commscope/internal/feed/record"
)

// tableDumpNames has the last two from early RIPE RIS dumps, whose peer's AS takes four octets.
var tableDumpNames = map[int]string{1: "AFI_IPv4", 2: "AFI_IPv6", 3: "AFI_IPv4_AS4", 4: "AFI_IPv6_AS4"}

// tableDumpForm returns what a subtype of TABLE_DUMP says of its record.
func tableDumpForm(subtype int) (afi, asSize int) {
	if subtype > afiIPv6 {
		return subtype - afiIPv6, 4
	}
	return subtype, 2
}

// tableDump reads a record of the first table format, which is one entry (RFC 6396 section 4.2).
func (d *decoder) tableDump(h feed.Handler, data []byte) {
	if tableDumpNames[header(data).subtype()] == "" {
		d.log.Unread.Add(header(data).name())
		return
	}
	afi, asSize := tableDumpForm(header(data).subtype())
	c := record.Cursor{Rest: data[HeaderSize:]}
	view := c.U16()
	c.U16() // the sequence number
	prefix := c.Bytes(addressSize(afi))
	bits := c.U8()
	c.Bytes(1 + 4) // the status, and when the route came
	var peer record.End
	peer.Addr = netip.AddrPortFrom(dumpedAddr(c.Bytes(addressSize(afi))), 0)
	peer.AS = knownAS(c.Number(asSize))
	attributes := c.Bytes(c.U16())
	if c.Short || len(c.Rest) > 0 || bits > 8*len(prefix) {
		d.damaged(h, data, unevenEntry)
		return
	}
	var nlri [1 + 16]byte
	nlri[0] = byte(bits)
	size := copy(nlri[1:], prefix[:(bits+7)/8])
	r := route{family: family{afi, unicast}, nlri: nlri[:1+size]}
	peering := d.dumpedPeering(h, pair{peer: peer}, viewName(view))
	d.giveEntry(h, peering, data[:len(data)-len(attributes)], &r, attributes, record.Claim(asSize == 2))
}

const unevenEntry = "has lengths that do not add up"

func viewName(view int) string {
	if view == 0 {
		return ""
	}
	return fmt.Sprintf("view %d", view)
}

// dumpedAddr reads a peer's address from a field of the route's family. For an
// IPv6 route OpenBGPD puts an IPv4 peer in its first four bytes.
func dumpedAddr(field []byte) netip.Addr {
	c := record.Cursor{Rest: field}
	if len(field) == 16 && [12]byte(field[4:]) == [12]byte{} && !globalIPv6(field[0]) {
		return c.Addr(4)
	}
	return c.Addr(len(field))
}

// globalIPv6 reports whether an address with that first byte is in 2000::/3.
func globalIPv6(first byte) bool { return first>>5 == 1 }

// entry reads a BGP4MP_ENTRY, Zebra's table format, which OpenBGPD writes as table-mp.
func (d *decoder) entry(h feed.Handler, data []byte, p *parts) {
	c := record.Cursor{Rest: p.body}
	view := c.U16()
	c.Bytes(2 + 4) // the status, and when the route came
	var r route
	r.family = family{c.U16(), c.U8()}
	r.nextHop = c.Bytes(c.U8())
	size, known := r.routeSize(c)
	r.nlri = c.Bytes(size)
	attributes := c.Bytes(c.U16())
	if !known || c.Short || len(c.Rest) > 0 {
		d.damaged(h, data, unevenEntry)
		return
	}
	// OpenBGPD, the only writer left, names itself first.
	peering := d.dumpedPeering(h, p.pair().swapped(), viewName(view))
	d.giveEntry(h, peering, data[:len(data)-len(attributes)], &r, attributes, feed.Yes)
}
