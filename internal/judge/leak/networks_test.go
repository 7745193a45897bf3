package leak_test

import (
	"net/netip"
	"strings"
	"testing"
	"time"

	"commscope/internal/dev/pipetest"
	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

const marker = " 64496:7 " // a community that shows which route it is

func TestRewrittenPaths(t *testing.T) {
	toOrigin := func(in, out string) func(*network) {
		return func(n *network) { n.send(a, r, in); n.send(r, b, out) }
	}
	const private = route + "64496 65010 NO_EXPORT"
	play(t, []scenario{
		{"another AS prepended", leaked, through(tagged+marker, route+"64500 64511 64496"+marker)},
		{"the first AS prepended", leaked, through(tagged+marker, route+"64500 64496 64496"+marker)},
		{"private ASes removed", leaked, through(private+marker, passed+marker)},
		{"private ASes replaced", leaked, through(private+marker, passed+"64500"+marker)},
		{"leading private ASes removed", leaked, fromInside(route+"65010 64496 65011 NO_EXPORT"+marker, passed+"65011"+marker)},
		{"overridden", leaked, toOrigin(tagged+marker, route+"64500 64500"+marker)},
		{"overridden for another receiver", "", through(tagged+marker, route+"64500 64500"+marker)},
		{"local-as", leaked, func(n *network) {
			n.send(a, r, tagged+marker)
			n.send(inAS(elsewhere(r), 64501), x, route+"64501 64500 64496"+marker)
		}},
		{"no other value", probable, through(private, passed)},
		{"the tag is no evidence", probable, through(private, passed+"NO_EXPORT")},
		{"some values stayed behind", probable, through(private+marker+"64496:8", passed+marker)},
		{"a longer path with other values", "", through(tagged+marker, route+"64500 64511 64496 64511:1")},
		{"a longer path with all values removed", probable, through(tagged+marker, route+"64500 64511 64496")},
		{"a longer path in mid-stream", probable, midStream(through(tagged+marker, route+"64500 64511 64496"+marker))},
		{"a prepend makes no origin", "", fromInside(route+"NO_EXPORT"+marker, passed+marker)},
		{"a non-transitive value", "2 leak.non-transitive 1", fromInside(route+"64496 65010"+bw+marker, passed+bw+marker)},
		{"the exact path is preferred", "", func(n *network) {
			n.send(a, r, tagged+marker)
			n.send(inside, r, route+"64511 64496 pref"+marker)
			n.send(r, x, route+"64500 64511 64496"+marker)
		}},
		{"unless the values show the other", "", func(n *network) {
			n.send(a, r, tagged)
			n.send(b, r, route+"64496 65010"+marker)
			n.send(r, x, passed+marker)
		}},
		{"a rival that is prepended on the way in", "3 leak.probable 1 2", func(n *network) {
			n.send(a, r, tagged+" 64496"+marker)
			n.send(b, r, route+"64496"+marker)
			n.send(r, x, passed+"64496"+marker)
		}},
		{"replaced by the real AS behind a local one", leaked, func(n *network) {
			n.send(a, r, private+marker)
			n.send(inAS(r, 64501), x, route+"64501 64496 64500"+marker)
		}},
		{"overridden for an unknown receiver", probable, midStream(through(private+marker, route+"64500 64500 65010"+marker))},
		{"its own route, with its own community", probable, fromInside(route+"NO_EXPORT 64500:7 64500:1", route+"64500 64500:1")},
		{"its own route, beside a private one", probable, through(route+"65010 NO_EXPORT 64500:1", route+"64500 64500:1")},
		{"a rewritten rival", "3 leak.probable 1 2", func(n *network) {
			n.send(a, r, tagged+marker)
			n.send(b, r, route+"64496 65010"+marker)
			n.send(r, x, passed+marker)
		}},
	})
}

func TestValuesChooseAmongArrivals(t *testing.T) {
	two := func(first, second, out string) func(*network) {
		return func(n *network) {
			n.send(a, r, tagged+" "+first)
			n.send(b, r, route+"64496 "+second)
			n.send(r, x, passed+out)
		}
	}
	unknown := wire.Attribute(wire.OptionalTransitive, 200, wire.Words(7))
	play(t, []scenario{
		{"the tagged one", "3 leak.no-export 1", two("64496:1", "64496:2", "64496:1")},
		{"the clean one, tagged on the way out", "", two("64496:1", "64496:2", "64496:2 NO_EXPORT")},
		{"all removed", "", two("", "64496:2", "")},
		{"twins, tagged on the way out", "", two("64496:1", "64496:1", "64496:1 NO_EXPORT")},
		{"by a value that the router may have added", "3 leak.probable 1 2", two("64500:1", "", "64500:1")},
		{"by its own value behind a local AS", "3 leak.probable 1 2", func(n *network) {
			n.send(a, r, tagged+" 64500:1")
			n.send(b, r, route+"64496")
			n.send(inAS(r, 64501), x, route+"64501 64496 64500:1")
		}},
		{"two routes of one UPDATE", "3 leak.no-export 1 2", func(n *network) {
			n.send(a, r, tagged)
			n.send(a, r, "+192.0.2.0/24 64496 NO_EXPORT")
			n.send(r, x, passed+"+192.0.2.0/24")
		}},
		{"only the tagged one left whole", "3 leak.probable 1 2", two("", "64496:2", "NO_EXPORT")},
		{"by another attribute", "3 leak.no-export 1", func(n *network) {
			n.send(a, r, tagged, unknown)
			n.send(b, r, route+"64496")
			n.send(r, x, passed, unknown)
		}},
	})
}

func TestVPNRoutes(t *testing.T) {
	vpn := func(vrf int, words ...string) []byte {
		attributes, err := scene.Communities(words...)
		if err != nil {
			t.Fatal(err)
		}
		return vpnUpdate(vpnRoute(pathID{destination: destination{vrf: vrf}}, netip.MustParsePrefix("203.0.113.0/24")), []uint32{64496}, attributes...)
	}
	play(t, []scenario{
		{"into a VPN", "2 leak.no-advertise 1", func(n *network) {
			n.send(a, r, route+"64496 NO_ADVERTISE"+marker)
			n.link(r, inside).Send(r, vpn(1, "64496:7", "rt:64500:1"))
		}},
		{"one of two VRFs", "3 leak.no-export 2", func(n *network) {
			n.link(inside, r).Send(inside, vpn(1, "64496:1"))
			n.link(inside, r).Send(inside, vpn(2, "64496:7", "NO_EXPORT", "rt:64500:2"))
			n.send(r, x, passed+marker)
		}},
		{"a PE that has only sent VPN routes", "3 leak.probable 2", func(n *network) {
			n.link(r, inside).Send(r, vpnUpdate(vpnRoute(pathID{}, pipetest.Prefix(1)), nil))
			n.send(a, r, tagged+" 64496:1")
			n.send(r, x, passed+marker)
		}},
		{"a unicast route that may be in another VRF", "3 leak.probable 2", func(n *network) {
			n.link(inside, r).Send(inside, vpnUpdate(vpnRoute(pathID{}, pipetest.Prefix(1)), nil))
			n.send(a, r, tagged+" 64496:1")
			n.send(r, x, passed+marker)
		}},
	})
}

func TestGracefulRestart(t *testing.T) {
	restart := wire.Capability(64, 0, 120, 0, 1, 1, 0x80)
	afterNotification := wire.Capability(64, 0x40, 120, 0, 1, 1, 0x80)
	longLived := wire.Capability(71, 0, 1, 1, 0x80, 0, 0x0e, 0x10) // an hour
	after := func(event func(*network, *scene.Link), capabilities ...[]byte) func(*network) {
		return func(n *network) {
			n.capabilities = capabilities
			n.link(r, x)
			n.send(a, r, tagged+marker)
			event(n, n.link(a, r))
			n.send(r, x, passed+marker)
		}
	}
	reset := func(_ *network, in *scene.Link) { in.Reset(a) }
	later := func(wait time.Duration) func(*network, *scene.Link) {
		return func(n *network, in *scene.Link) { in.Reset(a); n.Wait(wait) }
	}
	back := func(message []byte) func(*network, *scene.Link) {
		return func(n *network, in *scene.Link) { in.Reset(a); n.Link(a, r).Establish(restart).Send(a, message) }
	}
	notifying := func(subcode byte) func(*network, *scene.Link) {
		return func(_ *network, in *scene.Link) { in.Send(a, wire.Notification(6, subcode, nil)) }
	}
	play(t, []scenario{
		{"kept", leaked, after(reset, restart)},
		{"not negotiated", "", after(reset)},
		{"without OPENs", probable, midStream(after(reset))},
		{"for another family", "", after(reset, wire.Capability(64, 0, 120, 0, 2, 1, 0x80))},
		{"past the restart time", "", after(later(10*time.Minute), restart)},
		{"within the stale time", leaked, after(later(10*time.Minute), restart, longLived)},
		{"past the stale time", "", after(later(2*time.Hour), restart, longLived)},
		{"an end that was not captured", leaked, after(func(n *network, _ *scene.Link) { n.Link(a, r).Establish(restart) }, restart)},
		{"until End-of-RIB", "", after(back(wire.RawUpdate(nil, nil, nil)), restart)},
		{"replaced", "", after(back(update(route+"64496")), restart)},
		{"not by another route", "3 leak.no-export 1", after(back(update("+192.0.2.0/24 64496")), restart)},
		{"a NOTIFICATION", "session.notification note", after(notifying(4), restart)},
		{"a NOTIFICATION that they agreed to survive", "session.notification note; " + leaked, after(notifying(4), afterNotification)},
		{"a hard reset", "session.notification", after(notifying(9), afterNotification)},
	})
}

func TestOnlyToCustomer(t *testing.T) {
	const provider, server, client, customer, peer, none = 0, 1, 2, 3, 4, 0xff
	otc := func(as uint32) []byte { return wire.Attribute(wire.OptionalTransitive, 35, wire.Words(as)) }
	open := func(n *network, from, to scene.Router, roles ...byte) *scene.Link {
		l := n.Link(from, to)
		for i, router := range []scene.Router{from, to} {
			var capability []byte
			if roles[i] != none {
				capability = wire.Capability(9, roles[i])
			}
			l.Send(router, wire.Open(router.AS, router.ID, capability))
		}
		return l
	}
	sending := func(own, theirs byte, as uint32) func(*network) {
		return func(n *network) { open(n, r, x, own, theirs).Send(r, update(passed, otc(as))) }
	}
	relaying := func(from, own byte, attributes ...[]byte) func(*network) {
		return func(n *network) {
			open(n, a, r, from, none).Send(a, update(route+"64496", attributes...))
			open(n, r, x, own, none).Send(r, update(passed))
		}
	}
	play(t, []scenario{
		{"to a provider", "1 leak.otc", sending(customer, provider, 64496)},
		{"by the receiver's OPEN alone", "1 leak.otc", sending(none, provider, 64496)},
		{"to a route server", "1 leak.otc", sending(client, none, 64496)},
		{"to a peer", "1 leak.otc", sending(peer, peer, 64496)},
		{"its own, to a peer", "", sending(peer, peer, 64500)},
		{"to a customer", "", sending(provider, customer, 64496)},
		{"to a client", "", sending(server, client, 64496)},
		{"without roles", "", sending(none, none, 64496)},
		{"roles that disagree", "session.role-mismatch 0", sending(customer, customer, 64496)},
		{"removed on the way", "2 leak.otc 1", relaying(none, customer, otc(64496))},
		{"from provider to provider", "2 leak.otc 1", relaying(provider, customer)},
		{"from a customer to a provider", "", relaying(customer, customer)},
	})
}

func TestLinkLocalAddresses(t *testing.T) {
	at := func(router scene.Router, addr string) scene.Router {
		router.Addr = netip.MustParseAddr(addr)
		return router
	}
	spine, leaf, other := at(r, "fe80::1"), at(a, "fe80::11"), at(x, "fe80::12")
	play(t, []scenario{
		{"one identifier", leaked, func(n *network) { n.send(leaf, spine, tagged); n.send(spine, other, passed) }},
		{"two identifiers", "", func(n *network) { n.send(leaf, spine, tagged); n.send(at(inside, "fe80::1"), other, passed) }},
	})
}

func TestMalformedAttributePointsToItsArrival(t *testing.T) {
	const partial = 0x20
	bad := func(flags byte, value uint32) []byte { return wire.Attribute(flags, 32, wire.Words(value)) }
	relaying := func(routeOut string, out []byte) func(*network) {
		return func(n *network) {
			n.send(a, r, route+"64496", bad(wire.OptionalTransitive, 1))
			n.send(r, x, routeOut+"64500 64496", out)
		}
	}
	const own = "1 malformed.community-length; 2 malformed.community-length"
	play(t, []scenario{
		{"passed on", own + " 1", relaying(route, bad(wire.OptionalTransitive|partial, 1))},
		{"other bytes", own, relaying(route, bad(wire.OptionalTransitive, 2))},
		{"another route", own, relaying("+192.0.2.0/24 ", bad(wire.OptionalTransitive, 1))},
	})
	var n network
	relaying(route, bad(wire.OptionalTransitive, 1))(&n)
	if got := n.run(t).Findings()[1].Text; !strings.HasSuffix(got, "the sender only passed it on, as it had received it so in message 5") {
		t.Errorf("got %q", got)
	}
}
