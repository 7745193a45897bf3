package mrt

import (
	"fmt"
	"net/netip"

	"commscope/internal/feed/record"
)

var afiNames = map[int]string{afiIPv4: "IPv4", afiIPv6: "IPv6"}

// Describe puts the Header of a message into words.
func Describe(data []byte) record.Field {
	if len(data) < HeaderSize {
		return record.Field{}
	}
	h := header(data)
	d := &record.Describer{Cursor: record.Cursor{Rest: data}}
	d.Add(4, "Time", "When the record was written.", record.ShowTime)
	d.Named(2, "Type", "Which family of records this one is of.", typeNames)
	d.Named(2, "Subtype", "What the record holds, and how wide its fields are.", h.subtypeNames())
	d.Count(4, "Length", "How many bytes of the record follow.")
	if h.kind() == bgp4mpET {
		d.Count(4, "Microseconds", "The fraction of the second.")
	}
	switch h.kind() {
	case bgp4mp, bgp4mpET:
		describeBGP4MP(d, h.subtype())
	case tableDump:
		describeTableDump(d, h.subtype())
	case tableDumpV2:
		describeRIB(d, data)
	}
	return d.Root("MRT record", h.name(), "What the file has before the message. It was not sent (RFC 6396).")
}

func describeBGP4MP(d *record.Describer, subtype int) {
	if subtype >= len(forms) {
		return
	}
	form := forms[subtype]
	d.Count(form.asSize, "Peer AS", "The AS of the neighbour. OpenBGPD puts its own here for what it sends.")
	d.Count(form.asSize, "Local AS", "The AS of the router that wrote the record.")
	d.Count(2, "Interface", "The index of the writer's interface, or zero.")
	size := addressSize(d.Named(2, "Address family", "That of the two addresses, not of the routes.", afiNames))
	d.Add(size, "Peer address", "The neighbour's end of the session.", record.ShowAddr)
	d.Add(size, "Local address", "The writer's end of the session.", record.ShowAddr)
	if form.content != entry {
		return
	}
	describeView(d)
	describeAge(d, 2)
	f := describeFamily(d)
	d.Add(d.Count(1, "Next hop length", "How many bytes of next hop follow."), "Next hop", "Where the route leads.", showNextHop)
	describeRoute(d, f)
	describeAttributeLength(d)
}

func describeTableDump(d *record.Describer, subtype int) {
	afi, asSize := tableDumpForm(subtype)
	describeView(d)
	describeSequence(d, 2)
	d.Add(addressSize(afi), "Prefix", routeHelp, record.ShowAddr)
	d.Count(1, "Prefix length", "How many of its bits count.")
	describeAge(d, 1)
	d.Add(addressSize(afi), "Peer address", "The neighbour that the route came from.", func(field []byte) string {
		return dumpedAddr(field).String()
	})
	d.Count(asSize, "Peer AS", "That neighbour's AS.")
	describeAttributeLength(d)
}

// describeRIB shows the fields of the record, and then those of the one entry.
func describeRIB(d *record.Describer, data []byte) {
	form := ribForms[header(data).subtype()]
	var r rib
	for _, place := range form.places {
		r.open(data, form.family, place)
		if len(r.entries.Rest) == entryFields(place) {
			break
		}
	}
	describeSequence(d, 4)
	if form.family == (family{}) {
		describeFamily(d)
	}
	if r.place == inNLRI {
		describePathID(d)
	}
	describeRoute(d, r.route.family)
	d.Count(2, "Entries", "How many paths to this route the record has. Each is shown as an UPDATE of its own.")
	d.Count(2, "Peer index", "The place of the route's neighbour in the PEER_INDEX_TABLE.")
	describeOriginated(d)
	if r.place == inEntries {
		describePathID(d)
	}
	describeAttributeLength(d)
}

// entryFields is the size of an entry without its attributes.
func entryFields(place pathPlace) int {
	if place == inEntries {
		return 12
	}
	return 8
}

const routeHelp = "The route that the entry is for."

func describeRoute(d *record.Describer, f family) {
	size, _ := f.routeSize(d.Cursor)
	d.Add(size, "Route", routeHelp, func(nlri []byte) string {
		addr := make([]byte, addressSize(f.afi))
		if f.safi > multicast || len(nlri) > 1+len(addr) {
			return record.ShowHex(nlri)
		}
		copy(addr, nlri[1:])
		prefix, _ := netip.AddrFromSlice(addr)
		return fmt.Sprintf("%s/%d", prefix, nlri[0])
	})
}

func showNextHop(data []byte) string {
	if len(data) == 4 || len(data) == 16 {
		return record.ShowAddr(data)
	}
	return record.ShowHex(data)
}

func describeFamily(d *record.Describer) (f family) {
	f.afi = d.Named(2, "AFI", "The route's address family.", afiNames)
	f.safi = d.Count(1, "SAFI", "The route's subsequent address family.")
	return f
}

func describeView(d *record.Describer) {
	d.Count(2, "View", "Which of the writer's tables was dumped.")
}

func describeSequence(d *record.Describer, size int) {
	d.Count(size, "Sequence number", "Counts the records of the dump.")
}

// describeAge shows the status, which TABLE_DUMP has in one byte and BGP4MP_ENTRY in two, and the time.
func describeAge(d *record.Describer, statusSize int) {
	d.Count(statusSize, "Status", "Unused; normally 1.")
	describeOriginated(d)
}

func describeOriginated(d *record.Describer) {
	d.Add(4, "Originated", "When the writer learned the route.", record.ShowTime)
}

func describePathID(d *record.Describer) {
	d.Count(4, "Path identifier", "Tells apart several paths from one neighbour (RFC 8050).")
}

func describeAttributeLength(d *record.Describer) {
	d.Count(2, "Attribute length", "The size of the entry's attributes in the file. The UPDATE is built around them.")
}
