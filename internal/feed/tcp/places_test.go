package tcp_test

import (
	"fmt"
	"strings"
	"testing"

	"commscope/internal/feed/tcp"
)

// taps are those of a connection's client and server.
type taps [2][]tap

func onVLAN(client, server byte, vlan int) taps {
	return taps{{ethernet(client, server, vlan)}, {ethernet(server, client, vlan)}}
}

// atServer is a cooked capture taken on the server.
func atServer(index uint32, client byte) taps {
	return taps{{cooked(index, ether, toHost, client)}, {cooked(index, ether, outgoing, 2)}}
}

func (t taps) in(input, iface int) taps {
	return taps{{t[0][0].in(input, iface)}, {t[1][0].in(input, iface)}}
}

func (t taps) and(other taps) taps { return taps{{t[0][0], other[0][0]}, {t[1][0], other[1][0]}} }

func TestSameEndsOnTwoLinks(t *testing.T) {
	for name, links := range map[string][2]taps{
		"VLANs":             {onVLAN(1, 2, 10), onVLAN(1, 2, 20)},
		"MAC addresses":     {onVLAN(1, 2, 0), onVLAN(3, 2, 0)},
		"pcapng interfaces": {onVLAN(1, 2, 0), onVLAN(1, 2, 0).in(0, 1)},
		"files":             {onVLAN(1, 2, 0), onVLAN(3, 4, 0).in(1, 0)},
		"cooked v2":         {atServer(2, 1), atServer(3, 1)},
		"cooked v1":         {{{cookedV1(toHost, 1)}, {cookedV1(outgoing, 2)}}, {{cookedV1(toHost, 3)}, {cookedV1(outgoing, 2)}}},
		"two bridges":       {atServer(4, 1).and(atServer(2, 1)), atServer(5, 1).and(atServer(3, 1))},
	} {
		for _, c := range []struct {
			apart   uint32 // the initial sequence numbers
			opening bool
		}{{1 << 30, true}, {5000, true}, {0, true}, {1 << 30, false}} {
			if c.apart == 0 && name == "cooked v1" {
				continue // the server's packets are the same on both links
			}
			t.Run(fmt.Sprint(name, c), func(t *testing.T) {
				s := newScript()
				var clients [2]*end
				for i, link := range links {
					a, b := s.connection("[fe80::1]:40001", "[fe80::2]:179", 1000+uint32(i)*c.apart)
					a.taps, b.taps = link[0], link[1]
					if c.opening {
						a.establish(byte(10 * i))
					}
					clients[i] = a
				}
				for range 3 {
					clients[0].send(keepalive)
					clients[1].send(large)
					clients[0].peer.send(keepalive)
					clients[1].peer.send(keepalive)
				}
				got := s.run(t, tcp.Options{})
				messages, numbers := map[int]int{}, map[int]int{}
				for stream, count := range got.messages {
					messages[stream.Connection] += count
					numbers[stream.Link]++
				}
				want := "map[0:6 1:231] map[1:2 2:2] []"
				if c.opening {
					want = "map[0:10 1:235] map[1:2 2:2] []"
				}
				if text := fmt.Sprint(messages, numbers, got.gaps); text != want {
					t.Errorf("messages by connection, streams by link and gaps are %s, want %s", text, want)
				}
			})
		}
	}
}

func TestOneLinkKeepsItsNumber(t *testing.T) {
	atClient := taps{{cooked(7, ether, outgoing, 1).in(1, 0)}, {cooked(7, ether, toHost, 2).in(1, 0)}}
	for name, sessions := range map[string][2]taps{
		"a reconnect":       {onVLAN(1, 2, 10), onVLAN(1, 2, 10)},
		"a rotated file":    {atServer(2, 1), atServer(2, 1).in(1, 0)},
		"the other end":     {atServer(2, 1), atClient},
		"both ends at once": {atServer(2, 1).and(atClient), atClient.and(atServer(2, 1))},
	} {
		s := newScript()
		for i, session := range sessions {
			a, b := s.connection(fmt.Sprint("[fe80::1]:", 40001+i), "[fe80::2]:179", 1000)
			a.taps, b.taps = session[0], session[1]
			a.establish(1)
		}
		got := s.run(t, tcp.Options{})
		var text []string
		for _, stream := range got.streams {
			text = append(text, fmt.Sprint(stream.Link, ":", got.messages[stream]))
		}
		if strings.Join(text, " ") != "1:2 1:2 1:2 1:2" {
			t.Errorf("%s: the streams' links and messages are %s", name, text)
		}
	}
}

func TestHosts(t *testing.T) {
	in, out := cooked(2, ether, toHost, 1), cooked(3, ether, outgoing, 2)
	overheard, looped := cooked(4, ether, otherHost, 1), cooked(1, loopback, toHost, 0)
	for _, c := range []struct {
		name string
		taps taps
		want string // the client's host and the server's
	}{
		{"the server", taps{{in}, {out}}, "0 1"},
		{"the client", taps{{out}, {in}}, "1 0"},
		{"cooked v1", taps{{cookedV1(toHost, 1)}, {cookedV1(outgoing, 2)}}, "0 1"},
		{"incoming packets only", taps{{in}, nil}, "0 1"},
		{"the address is on a bridge", taps{{overheard, in}, {out, out}}, "0 1"},
		{"a file from each end", taps{{out, in.in(1, 0)}, {out.in(1, 0), in}}, "1 2"},
		{"a router between them", taps{{in, out.forwarded()}, {in, out.forwarded()}}, "0 0"},
		{"one interface of that router", taps{{in}, {out.forwarded()}}, "0 0"},
		{"a bridge between them", taps{{overheard, out}, {overheard, out}}, "0 0"},
		{"one port of that bridge", taps{{out}, {overheard}}, "0 0"},
		{"both ends of a veth pair", taps{{out, in}, {out, in}}, "0 0"},
		{"loopback", taps{{looped}, {looped}}, "0 0"},
		{"Ethernet", onVLAN(1, 2, 0), "0 0"},
	} {
		for _, opening := range []bool{true, false} {
			s := newScript()
			a, b := s.usual()
			a.taps, b.taps = c.taps[0], c.taps[1]
			if opening {
				a.handshake()
			}
			a.send(keepalive)
			b.send(keepalive)
			streams := s.run(t, tcp.Options{}).streams
			first, last := streams[0], streams[len(streams)-1]
			if got := fmt.Sprint(first.Sender.Host, first.Receiver.Host); got != c.want {
				t.Errorf("%s, with handshake %t: got %s, want %s", c.name, opening, got, c.want)
			}
			if last != first && (last.Sender != first.Receiver || last.Receiver != first.Sender) {
				t.Errorf("%s: the directions disagree: %+v and %+v", c.name, first, last)
			}
		}
	}
}

func TestAllLocalAddressesAreOneHost(t *testing.T) {
	s := newScript()
	for n := range 3 {
		a, b := s.connection(nth(2*n, 1024), nth(2*n+1, 179), 1)
		link := atServer(uint32(2+n), 1)
		a.taps, b.taps = link[0], link[1]
		b.send(keepalive)
	}
	got := s.run(t, tcp.Options{})
	for _, stream := range got.streams {
		if stream.Sender.Host != 1 || stream.Receiver.Host != 0 || stream.Link != 0 {
			t.Errorf("got %+v", stream)
		}
	}
	if len(got.streams) != 3 {
		t.Errorf("got %d streams", len(got.streams))
	}
}
