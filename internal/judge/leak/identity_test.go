package leak_test

import (
	"encoding/hex"
	"net/netip"
	"strings"
	"testing"

	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

const (
	tagged   = route + "64496 NO_EXPORT"
	probable = "2 leak.probable 1"
	leaked   = "2 leak.no-export 1"
)

func TestSameRouter(t *testing.T) {
	leaving := func(sender scene.Router) func(*network) {
		return func(n *network) { n.send(a, r, tagged); n.send(sender, x, passed) }
	}
	onLoopback := func(router scene.Router) scene.Router {
		router.Addr = netip.MustParseAddr("127.0.0.1")
		return router
	}
	play(t, []scenario{
		{"by address", leaked, midStream(leaving(r))},
		{"one address with two identifiers", "", leaving(scene.Router{Addr: r.Addr, AS: r.AS, ID: inside.ID})},
		{"by identifier", leaked, leaving(elsewhere(r))},
		{"another router of the AS", "", leaving(inside)},
		{"the identifier in another AS", probable, func(n *network) { n.send(a, r, tagged); n.send(inAS(elsewhere(r), 64501), x, route+"64501 64496") }},
		{"another address in mid-stream", "", midStream(leaving(elsewhere(r)))},
		{"into a confederation", "2 leak.no-export-subconfed 1", func(n *network) {
			n.send(a, r, route+"64496 NO_EXPORT_SUBCONFED")
			n.send(elsewhere(member), memberAfter, route+"(65002) 64496 pref")
		}},
		{"out of a confederation", leaked, func(n *network) {
			n.send(memberBefore, member, tagged+" (65001) pref")
			n.send(elsewhere(r), x, passed)
		}},
		{"out of a listed member AS", leaked, func(n *network) {
			n.config.Sessions.Confed = []uint32{65001, 65002}
			n.send(inAS(inside, 65002), member, tagged+" pref")
			n.send(elsewhere(r), x, passed)
		}},
		{"two routers on loopback", "", func(n *network) {
			n.send(onLoopback(a), onLoopback(r), tagged)
			n.send(onLoopback(inside), onLoopback(x), passed)
		}},
	})
}

func TestSameRoute(t *testing.T) {
	play(t, []scenario{
		{"own prepends", leaked, through(tagged, route+"64500 64500 64500 64496")},
		{"the peer's prepends count", "", through(tagged+" 64496", passed)},
		{"another path", "", through(tagged, route+"64500 64497")},
		{"another length", "", through(tagged, "+203.0.113.0/25 64500 64496")},
		{"an empty path", probable, fromInside(route+"NO_EXPORT", route+"64500")},
		{"the default route", leaked, through("+0.0.0.0/0 64496 NO_EXPORT", "+0.0.0.0/0 64500 64496")},
		{"the other default route", "", through("+0.0.0.0/0 64496 NO_EXPORT", "+::/0 64500 64496")},
		{"a long IPv6 prefix", leaked, through("+2001:db8::1/128 64496 NO_EXPORT", "+2001:db8::1/128 64500 64496")},
		{"its neighbour", "", through("+2001:db8::1/128 64496 NO_EXPORT", "+2001:db8::2/128 64500 64496")},
		{"AS4_PATH", leaked, func(n *network) {
			n.send(a, r, tagged+" 65540")
			old := n.Link(r, x)
			old.Send(r, wire.Open(r.AS, r.ID))
			old.Send(x, wire.BareOpen(x.AS, x.ID))
			old.Send(r, update(passed+"23456 as2", wire.Attribute(wire.OptionalTransitive, 17, []byte{2, 3}, wire.Words(64500, 64496, 65540))))
		}},
	})
}

func TestOwnRouteComingBackProvesNothing(t *testing.T) {
	play(t, []scenario{
		{"from a route server", "", func(n *network) { n.send(a, r, route+"64500 NO_EXPORT"); n.send(r, x, route+"64500") }},
		{"from a reflector", "", func(n *network) {
			n.send(inside, r, route+"pref NO_EXPORT", wire.Attribute(wire.Optional, 9, r.ID.AsSlice()))
			n.send(r, x, route+"64500")
		}},
		{"from another member", "", func(n *network) {
			n.send(memberBefore, member, route+"(65001) (65002) pref NO_EXPORT")
			n.send(r, x, route+"64500")
		}},
		{"but another's reflected route does", leaked, func(n *network) {
			n.send(inside, r, route+"pref NO_EXPORT 64500:1", wire.Attribute(wire.Optional, 9, a.ID.AsSlice()))
			n.send(r, x, route+"64500 64500:1 NO_EXPORT")
		}},
	})
}

func TestSeveralRoutesFit(t *testing.T) {
	two := func(first, second, out string) func(*network) {
		return func(n *network) {
			n.send(inside, r, route+"pref "+first)
			n.send(elsewhere(inside), r, route+"pref "+second)
			n.send(r, x, passed+out)
		}
	}
	paths := func(updates ...string) func(*network) {
		return func(n *network) {
			n.link(r, x)
			n.capabilities = [][]byte{addPath}
			for _, words := range updates {
				n.send(a, r, words)
			}
			n.send(r, x, passed)
		}
	}
	play(t, []scenario{
		{"all have the value", "3 leak.non-transitive 1 2", two("64496"+bw, "64496"+bw, bw)},
		{"none has it", "3 community.attached 1 2", two("64496", "64496", bw)},
		{"one has it", "3 leak.suspected 1 2", two("64496"+bw, "64496", bw)},
		{"one has the tag", "", two("64496 NO_EXPORT", "64496", "")},
		{"the path tells them apart", "3 leak.no-export 1", two("64496 NO_EXPORT", "64497", "")},
		{"one of two paths has the tag", "", paths(route+"64496 id=1", tagged+" id=2")},
		{"both paths have it", "3 leak.no-export 1 2", paths(tagged+" id=1", tagged+" id=2")},
		{"the clean path is withdrawn", "4 leak.no-export 2", paths(route+"64496 id=1", tagged+" id=2", gone+"id=1")},
		{"the tagged path is replaced", "", paths(tagged+" id=2", route+"64496 id=2")},
	})
}

func TestOtherFamilies(t *testing.T) {
	const rd, otherRD, esi = "0000fbf000000001", "0000fbf000000002", "00000000000000000000"
	unhex := func(text string) []byte {
		data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	host := func(rd, mac, label string) string {
		return "0221" + rd + esi + "00000000 30 0200000000" + mac + "00" + label
	}
	for _, f := range []struct{ name, family, nextHop, in, out, withdrawal, other string }{
		{"labelled", "000104", "04 c0000201", "30 000101 cb0071", "30 000201 cb0071", "30 800000 cb0071", "30 000101 cb0072"},
		{"VPN", "000180", "0c 0000000000000000 c0000201", "70 000101" + rd + "cb0071", "70 000201" + rd + "cb0071", "70 800000" + rd + "cb0071", "70 000101" + otherRD + "cb0071"},
		{"EVPN", "001946", "04 c0000201", host(rd, "01", "000064"), host(rd, "01", "0000c8"), host(rd, "01", "000000"), host(rd, "02", "000064")},
		{"FlowSpec", "000185", "00", "08 0118cb0071 038106", "08 0118cb0071 038106", "08 0118cb0071 038106", "08 0118cb0071 038111"},
	} {
		reach := func(nlri string, path ...uint32) [][]byte {
			return [][]byte{
				wire.Attribute(wire.Optional, 14, unhex(f.family+f.nextHop+"00"+nlri)), wire.Attribute(wire.WellKnown, 1, []byte{0}),
				wire.Attribute(wire.WellKnown, 2, []byte{2, byte(len(path))}, wire.Words(path...)),
			}
		}
		receive := func(n *network) { n.send(a, r, "NO_EXPORT", reach(f.in, 64496)...) }
		play(t, []scenario{
			{f.name + " with a new label", leaked, func(n *network) { receive(n); n.send(r, x, "", reach(f.out, 64500, 64496)...) }},
			{f.name + " of another key", "", func(n *network) { receive(n); n.send(r, x, "", reach(f.other, 64500, 64496)...) }},
			{f.name + " sent as unicast", map[string]string{"VPN": probable}[f.name], func(n *network) { receive(n); n.send(r, x, passed) }},
			{f.name + " withdrawn", "", func(n *network) {
				receive(n)
				n.send(a, r, "", wire.Attribute(wire.Optional, 15, unhex(f.family+f.withdrawal)))
				n.send(r, x, "", reach(f.out, 64500, 64496)...)
			}},
		})
	}
}

func TestWhatReplacesARoute(t *testing.T) {
	after := func(event func(n *network, in *scene.Link)) func(*network) {
		return func(n *network) {
			n.link(r, x)
			n.send(a, r, tagged)
			event(n, n.link(a, r))
			n.send(r, x, passed)
		}
	}
	refresh := func(subtype byte) []byte { return wire.Message(5, []byte{0, 1, subtype, 1}) } // RFC 7313 section 3.2
	sending := func(words string, attributes ...[]byte) func(*network) {
		return after(func(n *network, _ *scene.Link) { n.send(a, r, words, attributes...) })
	}
	play(t, []scenario{
		{"an announcement", "", sending(route + "64496")},
		{"an announcement of another path", "", sending(tagged + " 64497")},
		{"a withdrawal", "", sending(gone)},
		{"not a withdrawal beside it", "3 leak.no-export 2", sending(gone + tagged)},
		{"not another peer's withdrawal", "3 leak.no-export 1", after(func(n *network, _ *scene.Link) { n.send(b, r, gone) })},
		{"treat-as-withdraw", "2 malformed.community-length", sending(tagged, wire.Attribute(wire.OptionalTransitive, 32, wire.Words(1)))},
		{"not a discarded attribute", "2 malformed.attribute; 3 leak.no-export 2", sending(tagged, wire.Attribute(wire.WellKnown, 6, []byte{0}))},
		{"a refresh without it", "", after(func(_ *network, in *scene.Link) { in.Send(a, refresh(1)); in.Send(a, refresh(2)) })},
		{"not a refresh that goes on", leaked, after(func(_ *network, in *scene.Link) { in.Send(a, refresh(1)) })},
		{"not a refresh with it", "3 leak.no-export 2", after(func(n *network, in *scene.Link) {
			in.Send(a, refresh(1))
			n.send(a, r, tagged)
			in.Send(a, refresh(2))
		})},
		{"a NOTIFICATION", "session.notification note", after(func(_ *network, in *scene.Link) { in.Send(r, wire.Notification(6, 2, nil)) })},
		{"one FIN", "", after(func(_ *network, in *scene.Link) { in.Close(a) })},
		{"an RST", "", after(func(_ *network, in *scene.Link) { in.Reset(r) })},
		{"an RST with an UPDATE in flight", "", after(func(n *network, in *scene.Link) { in.Reset(r); n.send(a, r, tagged) })},
		{"a new connection", "", after(func(n *network, _ *scene.Link) { n.Link(r, a).Establish() })},
		{"a new connection after a start in mid-stream", "", midStream(after(func(n *network, _ *scene.Link) { n.Link(a, r).Establish() }))},
		{"not a collision", leaked, after(func(n *network, _ *scene.Link) {
			loser := n.Link(r, a)
			loser.Send(r, wire.Open(r.AS, r.ID))
			loser.Send(a, wire.Open(a.AS, a.ID))
			loser.Send(a, wire.Keepalive())
			loser.Send(r, wire.Notification(6, 7, nil))
		})},
		{"not a parallel session, for good", "3 leak.no-export 2", after(func(n *network, _ *scene.Link) { n.Link(a, r).Establish(); n.send(a, r, tagged) })},
		{"a gap", "capture.gap", after(func(_ *network, in *scene.Link) {
			in.Lose(a, update(gone))
			in.Send(a, wire.Keepalive())
			in.Send(r, wire.Keepalive())
		})},
		{"a loss that only an acknowledgment shows", "capture.gap", after(func(_ *network, in *scene.Link) { in.Lose(a, update(gone)) })},
		{"not a loss the other way", leaked + "; capture.gap", after(func(_ *network, in *scene.Link) { in.Lose(r, wire.Keepalive()) })},
	})
}
