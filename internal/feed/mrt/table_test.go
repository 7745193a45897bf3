package mrt

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/osrg/gobgp/v3/pkg/packet/bgp"
	gobgp "github.com/osrg/gobgp/v3/pkg/packet/mrt"

	"commscope/internal/dev/feedtest"
	"commscope/internal/feed"
	"commscope/internal/feed/record"
	"commscope/internal/teach/wire"
)

var (
	// index lists the collector itself, with an AS of two octets, and one peer.
	index = feedtest.MRT(13, 1, feedtest.Addr("192.0.2.102"), wire.U16(7), []byte("VRF red"), wire.U16(2),
		[]byte{0}, feedtest.Addr("192.0.2.102"), feedtest.Addr("0.0.0.0"), wire.U16(64500),
		[]byte{3}, feedtest.Addr("192.0.2.101"), feedtest.Addr("2001:db8::1"), wire.Words(65551))

	origin    = wire.Attribute(wire.WellKnown, 1, []byte{0})
	nextHop   = wire.Attribute(wire.WellKnown, 3, feedtest.Addr("192.0.2.1"))
	community = wire.Attribute(wire.OptionalTransitive, 8, wire.Words(64496<<16|100))
	hop6      = feedtest.Addr("2001:db8::1")
	route4    = []byte{24, 203, 0, 113}
	route6    = []byte{32, 0x20, 1, 0xd, 0xb8}
	routeVPN  = slices.Concat([]byte{112, 0, 1, 1}, wire.Words(64496, 7), route4[1:])
	pathID    = wire.Words(7)
)

func reachOf(parts ...[]byte) []byte { return wire.Attribute(wire.Optional, 14, parts...) }

// ribOf returns a RIB record with one entry of peer 1.
func ribOf(subtype int, route, pathID []byte, attributes ...[]byte) []byte {
	all := slices.Concat(attributes...)
	return feedtest.MRT(13, subtype, wire.Words(0), route, wire.U16(1), wire.U16(1), wire.Words(feedtest.Epoch), pathID, wire.U16(len(all)), all)
}

var reach6 = reachOf([]byte{0, 2, 1, 16}, hop6, []byte{0}, route6)

var entryCases = map[string]struct {
	record                []byte
	attributes, announced []byte
	addPath               bool
}{
	"IPv4":          {ribOf(2, route4, nil, origin, nextHop), slices.Concat(origin, nextHop), route4, false},
	"no attributes": {ribOf(2, route4, nil), nil, route4, false},
	"a path identifier": {
		ribOf(8, route4, pathID, origin), origin, slices.Concat(pathID, route4), true},
	"one under the plain subtype": {
		ribOf(2, route4, pathID, origin), origin, slices.Concat(pathID, route4), true},
	"none under the other": {
		ribOf(8, route4, nil, origin), origin, route4, false},
	"the short MP_REACH_NLRI": {
		ribOf(4, route6, nil, origin, reachOf([]byte{16}, hop6), community), slices.Concat(origin, reach6, community), nil, false},
	"the whole one, with other routes and withdrawals": {
		ribOf(4, route6, nil, wire.Attribute(wire.Optional, 15, []byte{0, 2, 1, 8, 3}), reachOf([]byte{0, 2, 1, 16}, hop6, []byte{0, 8, 1, 8, 2})), reach6, nil, false},
	"none": {
		ribOf(4, route6, nil, origin), slices.Concat(reachOf([]byte{0, 2, 1, 16}, make([]byte, 17), route6), origin), nil, false},
	"IPv4 by an IPv6 next hop": {
		ribOf(2, route4, nil, reachOf([]byte{16}, hop6)), reachOf([]byte{0, 1, 1, 16}, hop6, []byte{0}, route4), nil, false},
	"multicast": {
		ribOf(3, route4, nil, nextHop), slices.Concat(reachOf([]byte{0, 1, 2, 4, 192, 0, 2, 1, 0}, route4), nextHop), nil, false},
	"a VPN route": {
		ribOf(6, slices.Concat([]byte{0, 1, 128}, routeVPN), nil, nextHop),
		slices.Concat(reachOf([]byte{0, 1, 128, 12}, make([]byte, 8), []byte{192, 0, 2, 1, 0}, routeVPN), nextHop), nil, false},
	"a generic one with its identifier in the NLRI": {
		ribOf(12, slices.Concat([]byte{0, 2, 1}, pathID, route6), nil, reachOf([]byte{16}, hop6)),
		reachOf([]byte{0, 2, 1, 16}, hop6, []byte{0}, pathID, route6), nil, true},
	"or in the entry": {
		ribOf(12, slices.Concat([]byte{0, 2, 1}, route6), pathID, reachOf([]byte{16}, hop6)),
		reachOf([]byte{0, 2, 1, 16}, hop6, []byte{0}, pathID, route6), nil, true},
	"damage among the attributes stays": {
		ribOf(4, route6, nil, reachOf([]byte{16}, hop6), community[:5]), slices.Concat(reach6, community[:5]), nil, false},
}

func TestEntryBecomesUpdate(t *testing.T) {
	for name, c := range entryCases {
		t.Run(name, func(t *testing.T) {
			got := read(t, index, c.record)
			got.Expect("1 table UPDATE 2001:db8::1>::")
			m := got.Messages[0]
			if want := wire.RawUpdate(nil, c.attributes, c.announced); !bytes.Equal(m.Data, want) || m.Encoding.AddPath != record.Claim(c.addPath) {
				t.Errorf("got  %x with %+v\nwant %x", m.Data, m.Encoding, want)
			}
			if root := Describe(m.Header); root.Length != len(m.Header) || root.Children[len(root.Children)-1].Label != "Attribute length" {
				t.Errorf("its header is %+v", root)
			}
		})
	}
}

func TestIndexNamesTheEnds(t *testing.T) {
	s := read(t, index, ribOf(2, route4, nil)).Messages[0].Stream
	got := fmt.Sprint(s.Sender, s.Receiver, " ", s.Instance)
	if want := "{65551 192.0.2.101  0} {64500 192.0.2.102  1} red"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	read(t, ribOf(2, route4, nil), ribOf(2, route4, nil)).Expect(
		"capture.damaged: A record of test (RIB_IPV4_UNICAST) has a route of peer 1, which no PEER_INDEX_TABLE before it lists",
		"1 table UPDATE 0.0.0.0>0.0.0.0", "1 table UPDATE 0.0.0.0>0.0.0.0")
}

func TestLongRecordComesInPieces(t *testing.T) {
	const entries = 10_000
	entry := slices.Concat(wire.U16(1), wire.Words(0), wire.U16(len(origin)), origin)
	whole := feedtest.MRT(13, 2, wire.Words(0), route4, wire.U16(entries), bytes.Repeat(entry, entries))
	source, got := New(feedtest.File(index, whole), NewSessions(new(record.Shared))), feedtest.NewTranscript(t)
	for before := 0; source.Read(got) == nil; before = len(got.Messages) {
		if len(got.Messages)-before > entriesAtOnce {
			t.Fatalf("one Read gave %d messages", len(got.Messages)-before)
		}
	}
	if len(got.Messages) != entries || source.Status().Frames != 2 {
		t.Errorf("got %d messages in %d records", len(got.Messages), source.Status().Frames)
	}

	short := feedtest.MRT(13, 2, wire.Words(0), route4, wire.U16(3), entry, entry[:9])
	read(t, index, short).Expect("1 table UPDATE 2001:db8::1>::", "capture.damaged: A record of test (RIB_IPV4_UNICAST) does not end where its entries do")
}

func TestFirstTableFormat(t *testing.T) {
	got := read(t, feedtest.Recording(t, "openbgpd-table-v1.mrt"))
	got.Expect(slices.Repeat([]string{"1 table UPDATE 198.51.100.1>0.0.0.0"}, 8)...)
	var words []string
	for _, field := range Describe(got.Messages[7].Header).Children[4:] {
		words = append(words, field.Label+" "+field.Value)
	}
	want := "View 0, Sequence number 7, Prefix 2001:db8:100::, Prefix length 48, Status 1, Originated 2026-12-20 02:55:44 UTC, " +
		"Peer address 198.51.100.1, Peer AS 64496, Attribute length 143"
	if strings.Join(words, ", ") != want || got.Messages[7].Encoding.TwoOctetAS != feed.Yes {
		t.Errorf("got %q", words)
	}
}

func TestZebrasTableFormat(t *testing.T) {
	got := read(t, feedtest.Recording(t, "openbgpd-table-mp.mrt"))
	got.Expect(slices.Repeat([]string{"1 table UPDATE 192.0.2.1>192.0.2.5"}, 2)...)
	routes := [][]byte{route4, reachOf([]byte{0, 2, 1, 16}, hop6, []byte{0, 48}, route6[1:], []byte{0, 1})}
	for i, m := range got.Messages {
		if !bytes.Contains(m.Data, routes[i]) || Describe(m.Header).Length != len(m.Header) {
			t.Errorf("got %x, described as %+v", m.Data, Describe(m.Header))
		}
	}
	if !bytes.Contains(got.Messages[0].Data, nextHop) {
		t.Errorf("%x lacks the record's next hop", got.Messages[0].Data)
	}
}

// GoBGP writes a table in the families that it knows, and reads the UPDATEs that are built from it.
func TestTablesAgainstGoBGP(t *testing.T) {
	rd, labels := bgp.NewRouteDistinguisherTwoOctetAS(64496, 7), *bgp.NewMPLSLabelStack(100)
	flow := []bgp.FlowSpecComponentInterface{bgp.NewFlowSpecDestinationPrefix(bgp.NewIPAddrPrefix(24, "203.0.113.0"))}
	for _, route := range []bgp.AddrPrefixInterface{
		bgp.NewIPv6AddrPrefix(48, "2001:db8:1::"),
		bgp.NewLabeledIPAddrPrefix(24, "203.0.113.0", labels),
		bgp.NewLabeledVPNIPAddrPrefix(24, "203.0.113.0", labels, rd),
		bgp.NewLabeledVPNIPv6AddrPrefix(48, "2001:db8:1::", labels, rd),
		bgp.NewEVPNMacIPAdvertisementRoute(rd, bgp.EthernetSegmentIdentifier{}, 0, "00:00:5e:00:53:01", "192.0.2.9", []uint32{100}),
		bgp.NewRouteTargetMembershipNLRI(64496, bgp.NewTwoOctetAsSpecificExtended(2, 64496, 7, true)),
		bgp.NewFlowSpecIPv4Unicast(flow),
		bgp.NewVPLSNLRI(rd, 1, 1, 8, 100),
	} {
		attributes := []bgp.PathAttributeInterface{
			bgp.NewPathAttributeMpReachNLRI("192.0.2.1", []bgp.AddrPrefixInterface{route}),
			bgp.NewPathAttributeCommunities([]uint32{7}),
		}
		rib := gobgp.NewRib(0, route, []*gobgp.RibEntry{gobgp.NewRibEntry(1, 0, 0, attributes, false)})
		subtype := gobgp.RIB_GENERIC
		if route.SAFI() == unicast {
			subtype = gobgp.RIB_IPV6_UNICAST
		}
		body, err := rib.Serialize()
		if err != nil {
			t.Fatal(err)
		}
		got := read(t, index, feedtest.MRT(13, int(subtype), body))
		if len(got.Messages) != 1 || len(got.Notices) > 0 {
			t.Errorf("%s: got %q from %x", route, got.Lines, body)
			continue
		}
		message, err := bgp.ParseBGPMessage(got.Messages[0].Data)
		if err != nil {
			t.Fatalf("%s: %v", route, err)
		}
		built := message.Body.(*bgp.BGPUpdate).PathAttributes
		if routes := built[0].(*bgp.PathAttributeMpReachNLRI).Value; len(built) != 2 || len(routes) != 1 || routes[0].String() != route.String() {
			t.Errorf("%s: got %s", route, built)
		}
	}
}

func TestMessagesAgainstGoBGP(t *testing.T) {
	for _, name := range []string{"bird-messages.mrt", "frr-all.mrt", "gobgp-updates.mrt"} {
		data := feedtest.Recording(t, name)
		var want []string
		for rest := data; len(rest) > 0; {
			var h gobgp.MRTHeader
			if err := h.DecodeFromBytes(rest); err != nil {
				t.Fatal(err)
			}
			body := rest[HeaderSize:][:h.Len]
			rest = rest[HeaderSize+h.Len:]
			parsed, err := gobgp.ParseMRTBody(&h, body)
			if err != nil {
				t.Fatal(err)
			}
			if m, ok := parsed.Body.(*gobgp.BGP4MPMessage); ok {
				want = append(want, fmt.Sprint(h.GetTime().UnixNano(), m.PeerIpAddress, m.PeerAS, m.LocalIpAddress, m.LocalAS, m.BGPMessage.Header.Len))
			}
		}
		var got []string
		for _, m := range read(t, data).Messages {
			s := m.Stream
			got = append(got, fmt.Sprint(m.Frames[0].Time, s.Src.Addr(), s.Sender.AS, s.Dst.Addr(), s.Receiver.AS, len(m.Data)))
		}
		if len(want) == 0 || !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

func TestLargeTableIsOneSided(t *testing.T) {
	entry := slices.Concat(wire.U16(1), wire.Words(0), wire.U16(0))
	thousand := feedtest.MRT(13, 2, wire.Words(0), route4, wire.U16(1000), bytes.Repeat(entry, 1000))
	for records, want := range map[int]bool{1: false, largeTable / 1000: true} {
		source := New(feedtest.File(index, bytes.Repeat(thousand, records), ends.Sent(update), ends.Sent(update)), NewSessions(new(record.Shared)))
		told := len(feedtest.Read(t, source).Notices) == 1
		if source.Status().OneSided != want || told != want {
			t.Errorf("%d thousand entries give %+v; told: %t", records, source.Status(), told)
		}
	}
}
