package session_test

import (
	"slices"
	"testing"

	"commscope/internal/judge/session"
	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

func TestOnlyADifferenceThatCostsSomethingIsAMismatch(t *testing.T) {
	const receive, send, both = 1, 2, 3
	const provider, customer, peer = 0, 3, 4
	offer := wire.Capability
	ipv4, ipv6 := offer(1, 0, 1, 0, 1), offer(1, 0, 2, 0, 1)
	addPath := func(way byte) []byte { return offer(69, 0, 1, 1, way) }
	prefixFilter := func(way byte) []byte { return offer(3, 0, 1, 0, 1, 1, 64, way) }
	for _, c := range []struct {
		name       string
		one, other []byte
		want       []string
	}{
		{"a family at one end", slices.Concat(ipv4, ipv6), ipv4, []string{"IPv6 unicast"}},
		{"IPv4 unicast goes without saying", ipv4, nil, nil},
		{"but not beside another family", ipv4, ipv6, []string{"IPv4 unicast", "IPv6 unicast"}},
		{"four-octet AS at one end", offer(65, 0, 0, 0xfb, 0xf0), nil, []string{"Four-octet AS"}},
		{"route refresh at one end", slices.Concat(offer(2), offer(128)), nil, []string{"Route Refresh"}},
		{"the older refresh code besides", slices.Concat(offer(2), offer(128)), offer(2), nil},
		{"defaults that ask for nothing", slices.Concat(offer(6), offer(70), offer(73, 1, 'a', 0), offer(5, 0, 1, 0, 1, 0, 2)), nil, nil},
		{"ready to receive several paths", addPath(receive), nil, nil},
		{"several paths that nobody receives", addPath(send), nil, []string{"ADD-PATH"}},
		{"two senders of several paths", addPath(send), addPath(send), []string{"ADD-PATH"}},
		{"several paths one way", addPath(both), addPath(receive), nil},
		{"a restart helper", offer(64, 0, 120), nil, nil},
		{"a restart that nobody helps", offer(64, 0, 120, 0, 1, 1, 0x80), nil, []string{"Graceful Restart"}},
		{"a restart with a helper", offer(64, 0, 120, 0, 1, 1, 0x80), offer(64, 0, 120), nil},
		{"no stale time", offer(71, 0, 1, 1, 0, 0, 0, 0), nil, nil},
		{"a stale time that nobody keeps", offer(71, 0, 1, 1, 0, 0, 1, 0), nil, []string{"Long-Lived Graceful Restart"}},
		{"filters that nobody applies", prefixFilter(send), prefixFilter(send), []string{"Outbound Route Filtering"}},
		{"filters that are applied", prefixFilter(send), prefixFilter(receive), nil},
		{"a role at one end", offer(9, provider), nil, nil},
		{"roles that pair", offer(9, provider), offer(9, customer), nil},
		{"roles that do not", offer(9, provider), offer(9, peer), []string{"Role"}},
	} {
		for _, offers := range [][2][]byte{{c.one, c.other}, {c.other, c.one}} {
			s := run(t, session.Config{}, func(l *scene.Link) {
				l.Send(a, wire.BareOpen(a.AS, a.ID, offers[0]))
				l.Send(b, wire.BareOpen(b.AS, b.ID, offers[1]))
			}).Sessions()[0]
			var got []string
			for _, row := range s.Capabilities() {
				if row.Mismatch && row.Cost != "" {
					got = append(got, row.Name)
				}
			}
			slices.Sort(got)
			if !slices.Equal(got, c.want) {
				t.Errorf("%s: the mismatches are %q, want %q", c.name, got, c.want)
			}
		}
	}
}
