package mrt

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"commscope/internal/base/text"
	"commscope/internal/feed"
	"commscope/internal/feed/record"
)

// The subtypes of TABLE_DUMP_V2 that are not in ribForms.
const (
	peerIndexTable = 1
	geoPeerTable   = 7
)

var tableDumpV2Names = map[int]string{
	peerIndexTable: "PEER_INDEX_TABLE", 2: "RIB_IPV4_UNICAST", 3: "RIB_IPV4_MULTICAST", 4: "RIB_IPV6_UNICAST",
	5: "RIB_IPV6_MULTICAST", 6: "RIB_GENERIC", geoPeerTable: "GEO_PEER_TABLE", 8: "RIB_IPV4_UNICAST_ADDPATH",
	9: "RIB_IPV4_MULTICAST_ADDPATH", 10: "RIB_IPV6_UNICAST_ADDPATH", 11: "RIB_IPV6_MULTICAST_ADDPATH", 12: "RIB_GENERIC_ADDPATH",
}

// pathPlace is where a RIB record has path identifiers.
type pathPlace uint8

const (
	nowhere pathPlace = iota
	inEntries
	inNLRI
)

// ribForm is what a subtype says of a RIB record.
type ribForm struct {
	// family is zero if the record names it.
	family family
	// places has the one of RFC 8050 first, and then those that writers use in error.
	places []pathPlace
}

var (
	withoutPaths = []pathPlace{nowhere, inEntries}
	withPaths    = []pathPlace{inEntries, nowhere}
)

var ribForms = map[int]ribForm{
	2:  {family{afiIPv4, unicast}, withoutPaths},
	3:  {family{afiIPv4, multicast}, withoutPaths},
	4:  {family{afiIPv6, unicast}, withoutPaths},
	5:  {family{afiIPv6, multicast}, withoutPaths},
	6:  {family{}, withoutPaths},
	8:  {family{afiIPv4, unicast}, withPaths},
	9:  {family{afiIPv4, multicast}, withPaths},
	10: {family{afiIPv6, unicast}, withPaths},
	11: {family{afiIPv6, multicast}, withPaths},
	12: {family{}, []pathPlace{inNLRI, inEntries, nowhere}},
}

// entriesAtOnce keeps one Read short.
const entriesAtOnce = 256

// table is the state of a table dump.
type table struct {
	view      string
	collector record.End
	peers     []indexedPeer
	// rib is the record in hand, while it has entries left.
	rib rib
	// leading counts the entries until a message has followed them; told is set once that has been remarked on.
	leading        int
	followed, told bool
	// head and update are reused for each entry's Header and Data.
	head, update []byte
}

type indexedPeer struct {
	end     record.End
	listed  bool
	peering *peering // nil until its first entry
}

// rib is a RIB record, and a place in it.
type rib struct {
	route   route
	place   pathPlace
	head    []byte // all before the entries
	entries record.Cursor
	left    int
}

// open reads up to the entries. It reports false if the family's routes cannot be measured.
func (r *rib) open(data []byte, f family, place pathPlace) bool {
	c := record.Cursor{Rest: data[HeaderSize:]}
	c.Bytes(4) // the sequence number
	if f == (family{}) {
		f = family{c.U16(), c.U8()}
	}
	*r = rib{route: route{family: f}, place: place}
	if place == inNLRI {
		r.route.pathID = c.Bytes(4)
	}
	size, known := f.routeSize(c)
	r.route.nlri = c.Bytes(size)
	r.left = c.U16()
	r.head = data[:len(data)-len(c.Rest)]
	r.entries = c
	return known || c.Short
}

// next takes an entry, and returns its peer's index, its fields before the attributes, and those.
func (r *rib) next() (index int, fields, attributes []byte) {
	c := &r.entries
	start := c.Rest
	index = c.U16()
	c.Bytes(4) // when the route came
	if r.place == inEntries {
		r.route.pathID = c.Bytes(4)
	}
	size := c.U16()
	fields = start[:len(start)-len(c.Rest)]
	r.left--
	return index, fields, c.Bytes(size)
}

// fills reports whether the entries end exactly where the record does.
func (r rib) fills() bool {
	for r.left > 0 && !r.entries.Short {
		r.next()
	}
	return !r.entries.Short && len(r.entries.Rest) == 0
}

func (d *decoder) tableDumpV2(h feed.Handler, data []byte) (done bool) {
	if d.table.rib.left == 0 && !d.openRecord(h, data) {
		return true
	}
	r := &d.table.rib
	for range min(r.left, entriesAtOnce) {
		index, fields, attributes := r.next()
		if r.entries.Short {
			break
		}
		d.table.head = append(append(d.table.head[:0], r.head...), fields...)
		d.giveEntry(h, d.indexedPeering(h, data, index), d.table.head, &r.route, attributes, feed.No)
	}
	if r.entries.Short || r.left == 0 && len(r.entries.Rest) > 0 {
		d.damaged(h, data, "does not end where its entries do")
		r.left = 0
	}
	return r.left == 0
}

// openRecord reports whether the record is one of entries.
func (d *decoder) openRecord(h feed.Handler, data []byte) bool {
	subtype := header(data).subtype()
	form, isRIB := ribForms[subtype]
	if subtype == peerIndexTable {
		d.peerIndex(h, data)
		return false
	}
	if !isRIB {
		d.log.Unread.Add(header(data).name())
		return false
	}
	r := &d.table.rib
	for _, place := range form.places {
		if !r.open(data, form.family, place) {
			d.log.Unread.Add(fmt.Sprintf("%s of AFI %d and SAFI %d", header(data).name(), r.route.afi, r.route.safi))
			r.left = 0
			return false
		}
		if r.fills() {
			return true
		}
	}
	// The entries before the damage may be good.
	return r.open(data, form.family, form.places[0])
}

func (d *decoder) peerIndex(h feed.Handler, data []byte) {
	const ipv6Flag, fourOctetFlag = 1, 2
	d.log.Read.Add(header(data).name())
	t := &d.table
	c := record.Cursor{Rest: data[HeaderSize:]}
	t.collector = record.End{Party: feed.Party{ID: c.ID()}}
	t.view = record.Name(c.Bytes(c.U16()))
	t.peers = t.peers[:0]
	for range c.U16() {
		flags := c.U8()
		var peer record.End
		peer.ID = c.ID()
		peer.Addr = netip.AddrPortFrom(c.Addr(4+12*(flags&ipv6Flag)), 0)
		peer.AS = knownAS(c.Number(2 + flags&fourOctetFlag))
		if c.Short {
			break
		}
		// The entry for the writer's own routes is the only place that may have its AS.
		if !peer.Addressed() && peer.ID.IsValid() && peer.ID == t.collector.ID {
			t.collector.AS = peer.AS
		}
		t.peers = append(t.peers, indexedPeer{end: peer, listed: true})
	}
	if c.Short {
		d.damaged(h, data, tooShort)
	}
}

func (d *decoder) indexedPeering(h feed.Handler, data []byte, index int) *peering {
	t := &d.table
	if index >= len(t.peers) {
		t.peers = append(t.peers, make([]indexedPeer, index+1-len(t.peers))...)
	}
	p := &t.peers[index]
	if p.peering != nil && !p.peering.forgotten {
		return p.peering
	}
	if !p.listed {
		d.damaged(h, data, fmt.Sprintf("has a route of peer %d, which no PEER_INDEX_TABLE before it lists", index))
		p.end.Name = fmt.Sprintf("peer %d", index)
	}
	p.peering = d.dumpedPeering(h, pair{peer: p.end, local: t.collector}, t.view)
	return p.peering
}

// mainViews are what FRR, BIRD and OpenBGPD call the table that is in no VRF.
var mainViews = []string{"default", "master", "master4", "master6", "Loc-RIB", "Adj-RIB-In", "Adj-RIB-Out"}

func instanceOf(view string) string {
	view = strings.TrimPrefix(view, "VRF ")
	if slices.Contains(mainViews, view) {
		return ""
	}
	return view
}

func (d *decoder) giveEntry(h feed.Handler, p *peering, head []byte, r *route, attributes []byte, twoOctetAS feed.Claim) {
	update := r.appendUpdate(d.table.update[:0], attributes)
	d.table.update = update
	if len(update) > maxUpdate {
		d.beyondLimit(h, fmt.Sprintf("has an entry whose %s of attributes fit in no UPDATE", text.Count(len(attributes), "byte")))
		return
	}
	if !d.table.followed && !d.OneSided() {
		d.table.leading++
	}
	m := &d.message
	m.Header, m.Data = head, update
	m.Encoding = feed.Encoding{TwoOctetAS: twoOctetAS, AddPath: record.Claim(r.pathID != nil)}
	p.Give(h, m, feed.Table, false)
}
