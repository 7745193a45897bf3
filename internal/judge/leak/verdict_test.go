package leak_test

import (
	"net/netip"
	"slices"
	"testing"

	"commscope/internal/base/finding"
	"commscope/internal/teach/wire"
)

// fromInside has r receive one UPDATE over iBGP and send another to x.
func fromInside(in, out string) func(*network) {
	return func(n *network) {
		n.send(inside, r, in+" pref")
		n.send(r, x, out)
	}
}

func betweenMembers(in, out string) func(*network) {
	return func(n *network) {
		n.send(memberBefore, member, route+"(65001) 64496 pref "+in)
		n.send(member, memberAfter, route+"(65002) (65001) 64496 pref "+out)
	}
}

func TestNonTransitiveValues(t *testing.T) {
	const ipv6Specific = " 0x400220010db800000000000000000000000100c8 "
	play(t, []scenario{
		{"passed on", "2 leak.non-transitive 1", fromInside(route+"64496"+bw, passed+bw)},
		{"over two boundaries", "1 leak.suspected; 2 leak.non-transitive 1", through(route+"64496"+bw, passed+bw)},
		{"IPv6-specific", "2 leak.non-transitive 1", fromInside(route+"64496"+ipv6Specific, passed+ipv6Specific)},
		{"removed", "", fromInside(route+"64496"+bw, passed)},
		{"transitive", "", through(route+"64496 rt:64496:1", passed+"rt:64496:1")},
		{"attached", "2 community.attached 1", through(route+"64496", passed+bw)},
		{"one passed on and one attached", "2 leak.non-transitive 1; 2 community.attached 1", fromInside(route+"64496"+bw, passed+bw+"0x4300000000000002")},
		{"arrived only later", "1 leak.suspected", func(n *network) { n.send(r, x, passed+bw); n.send(inside, r, route+"64496 pref"+bw) }},
		{"over iBGP", "", func(n *network) { n.send(r, inside, route+"pref"+bw) }},
		{"between members", "", betweenMembers(bw, bw)},
		{"stripped between members", "2 community.stripped 1", betweenMembers(bw, "")},
		{"transitive stripped between members", "", betweenMembers("rt:64496:1", "")},
		{"in a damaged attribute", "1 malformed.community-length", func(n *network) {
			n.send(r, x, passed, wire.Attribute(wire.OptionalTransitive, 16, wire.Words(0x4004fbf0, 0x4cee6b28, 0)))
		}},
		{"in ATTR_SET", "", func(n *network) {
			n.send(r, x, passed, wire.Attribute(wire.OptionalTransitive, 128, wire.Words(64496), wire.Attribute(wire.OptionalTransitive, 16, wire.Words(0x4004fbf0, 0x4cee6b28))))
		}},
		{"ignored", "", func(n *network) { n.config.Ignore = finding.Named("leak"); n.send(r, x, passed+bw) }},
	})
}

func TestContainers(t *testing.T) {
	domain := func(ases ...uint32) func(*network) {
		return func(n *network) {
			n.config.Sessions.AdminDomain = ases
			fromInside(route+"64496"+stopsAtDomain, passed+stopsAtDomain)(n)
		}
	}
	play(t, []scenario{
		{"C clear between members", "1 leak.suspected; 2 leak.non-transitive 1", betweenMembers(stopsAtMember, stopsAtMember)},
		{"C clear over eBGP", "", through(route+"64496"+stopsAtMember, passed+stopsAtMember)},
		{"C clear where a confederation may be", "1 community.scope-unknown", midStream(func(n *network) { n.send(r, x, route+"pref"+stopsAtMember) })},
		{"T clear between members", "", betweenMembers(stopsAtDomain, stopsAtDomain)},
		{"T clear, domain not given", "2 community.scope-unknown", domain()},
		{"T clear, leaving", "2 leak.non-transitive 1", domain(64500)},
		{"T clear, entering", "2 leak.non-transitive 1", domain(64510)},
		{"T clear, inside", "", domain(64500, 64510)},
		{"T clear, outside", "", domain(64511)},
		{"T clear, receiver's AS unknown", "2 community.scope-unknown", midStream(domain(64500))},
	})
}

func TestWellKnownCommunities(t *testing.T) {
	toInside := func(tag string) func(*network) {
		return func(n *network) { n.send(a, r, route+"64496 "+tag); n.send(r, inside, route+"64496 pref "+tag) }
	}
	play(t, []scenario{
		{"NO_EXPORT kept", "2 leak.no-export 1", through(route+"64496 NO_EXPORT", passed+"NO_EXPORT")},
		{"NO_EXPORT dropped", "2 leak.no-export 1", through(route+"64496 NO_EXPORT", passed)},
		{"NO_EXPORT added", "", through(route+"64496", passed+"NO_EXPORT")},
		{"NO_EXPORT over iBGP", "", toInside("NO_EXPORT")},
		{"NO_EXPORT between members", "", betweenMembers("NO_EXPORT", "NO_EXPORT")},
		{"NO_EXPORT withdrawn onwards", "", through(route+"64496 NO_EXPORT", gone)},
		{"SUBCONFED over eBGP", "2 leak.no-export-subconfed 1", through(route+"64496 NO_EXPORT_SUBCONFED", passed)},
		{"SUBCONFED between members", "2 leak.no-export-subconfed 1", betweenMembers("NO_EXPORT_SUBCONFED", "")},
		{"SUBCONFED over iBGP", "", toInside("NO_EXPORT_SUBCONFED")},
		{"NO_ADVERTISE over iBGP", "2 leak.no-advertise 1", toInside("NO_ADVERTISE")},
		{"NO_ADVERTISE between members", "2 leak.no-advertise 1", betweenMembers("NO_ADVERTISE", "")},
		{"BLACKHOLE", "2 community.blackhole-passed 1", through(route+"64496 BLACKHOLE", passed+"BLACKHOLE")},
	})
}

func TestInternalAttributes(t *testing.T) {
	sending := func(words string, attributes ...[]byte) func(*network) {
		return func(n *network) { n.send(r, x, words, attributes...) }
	}
	play(t, []scenario{
		{"LOCAL_PREF", "1 leak.internal-attribute", sending(passed + "pref")},
		{"reflection", "1 leak.internal-attribute; 1 leak.internal-attribute",
			sending(passed, wire.Attribute(wire.Optional, 9, wire.Words(1)), wire.Attribute(wire.Optional, 10, wire.Words(1)))},
		{"damaged", "1 malformed.attribute", sending(passed, wire.Attribute(wire.WellKnown, 5, []byte{0, 100}))},
		{"member AS", "1 leak.internal-attribute", func(n *network) {
			n.config.Sessions.Confed = []uint32{65001, 65002}
			n.send(member, x, route+"(65002) 64496")
		}},
	})
}

func TestRouteServers(t *testing.T) {
	unchanged := through(route+"64496 NO_EXPORT", route+"64496 NO_EXPORT")
	play(t, []scenario{
		{"with OPENs", "2 leak.no-export warning 1", unchanged},
		{"in mid-stream", "2 leak.no-export warning 1", midStream(unchanged)},
		{"in mid-stream, after an echo", "3 leak.no-export warning 2", midStream(func(n *network) {
			n.send(r, a, "+198.51.100.0/24 64496")
			unchanged(n)
		})},
	})
}

func TestSessionsWithoutOpens(t *testing.T) {
	given := func(as map[netip.Addr]uint32, confed []uint32, play func(*network)) func(*network) {
		return midStream(func(n *network) {
			n.config.Sessions.AS, n.config.Sessions.Confed = as, confed
			play(n)
		})
	}
	play(t, []scenario{
		{"inferred eBGP", "2 leak.non-transitive 1", midStream(fromInside(route+"64496"+bw, route+"64500 64500 64496"+bw))},
		{"inferred iBGP", "", midStream(through(route+"64496 NO_EXPORT", passed+"pref"+bw))},
		{"given as one AS", "2 attribute.missing", given(map[netip.Addr]uint32{r.Addr: 64500, x.Addr: 64500}, nil, through(route+"64496 NO_EXPORT", route+"64496"))},
		{"given as a member that prepends its confederation", "2 leak.no-export 1",
			given(map[netip.Addr]uint32{r.Addr: 65002, inside.Addr: 65001, x.Addr: 64510}, []uint32{65001, 65002},
				fromInside(route+"(65001) 64496 NO_EXPORT", passed))},
	})
}

func TestAggregates(t *testing.T) {
	const aggregate, specific = "+203.0.112.0/22 64500 ", route + "64496 "
	by := func(id netip.Addr) []byte {
		return wire.Attribute(wire.OptionalTransitive, 7, wire.Words(64500), id.AsSlice())
	}
	aggregating := func(in, out string, attributes ...[]byte) func(*network) {
		return func(n *network) { n.send(inside, r, in+" pref"); n.send(r, x, out, attributes...) }
	}
	play(t, []scenario{
		{"lacks a large community", "2 community.aggregate-incomplete 1", aggregating(specific+"64496:1:2", aggregate, by(r.ID))},
		{"lacks a route target", "2 community.aggregate-incomplete 1", aggregating(specific+"rt:64496:1", aggregate, by(r.ID))},
		{"a long IPv6 prefix", "2 community.aggregate-incomplete 1", aggregating("+2001:db8::1/128 64496:1:2", "+2001:db8::/32 64500", by(r.ID))},
		{"complete", "", aggregating(specific+"64496:1:2", aggregate+"64496:1:2", by(r.ID))},
		{"lacks a standard community", "", aggregating(specific+"64496:1", aggregate, by(r.ID))},
		{"lacks what must stop", "", aggregating(specific+bw, aggregate, by(r.ID))},
		{"atomic", "", aggregating(specific+"64496:1:2", aggregate, by(r.ID), wire.Attribute(wire.WellKnown, 6))},
		{"another router's", "", aggregating(specific+"64496:1:2", aggregate, by(inside.ID))},
		{"the same prefix", "", aggregating("+203.0.112.0/22 64496:1:2", aggregate, by(r.ID))},
		{"the next prefix", "", aggregating("+203.0.116.0/24 64496:1:2", aggregate, by(r.ID))},
		{"only one of two paths has it", "", func(n *network) {
			n.send(a, r, specific)
			aggregating(specific+"64496:1:2", aggregate, by(r.ID))(n)
		}},
		{"changes after the first aggregate", "3 community.aggregate-incomplete 2", func(n *network) {
			n.send(r, x, aggregate, by(r.ID))
			aggregating(specific+"64496:1:2", aggregate, by(r.ID))(n)
			aggregating(gone, aggregate, by(r.ID))(n)
		}},
	})
}

func TestVerdictNamesEveryParty(t *testing.T) {
	var n network
	const routes = route + "+198.51.100.0/24 +192.0.2.0/24 "
	fromInside(routes+"64496 NO_EXPORT", routes+"64500 64496")(&n)
	got := n.run(t).Findings()
	const want = "AS 64500 (10.0.0.3) received 203.0.113.0/24 and 2 more routes with NO_EXPORT in message 5 and still sent it to AS 64510 (10.0.0.4), without the tag"
	if len(got) != 1 || got[0].Text != want || got[0].N != 10 || !slices.Equal(got[0].Related, []int{5}) || got[0].Offset != 47 || got[0].Length != 4 {
		t.Errorf("got %+v", got)
	}
}
