// Demo writes the capture that "make run" opens.
package main

import (
	"fmt"
	"net/netip"
	"os"

	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: demo OUT.pcap")
		os.Exit(2)
	}
	if err := write(os.Args[1]); err != nil {
		fmt.Fprintln(os.Stderr, "demo:", err)
		os.Exit(1)
	}
}

func router(address string, as uint32, id string) scene.Router {
	return scene.Router{Addr: netip.MustParseAddr(address), AS: as, ID: netip.MustParseAddr(id)}
}

// route is what the border router receives, and what it sends on. Without sent, it keeps the route to itself.
type route struct {
	prefix         string
	received, sent []string
}

var routes = []route{
	{"203.0.113.0/26", []string{"64496:100", "64500:80", "64496:1:2"}, []string{"64496:100", "64500:3010", "64496:1:2"}},
	{"203.0.113.64/26", []string{"rt:64496:100", "bw:64496:1G"}, []string{"rt:64496:100", "bw:64496:1G"}},
	{"203.0.113.128/27", []string{"64496:100", "NO_EXPORT"}, []string{"64496:100", "NO_EXPORT"}},
	{"203.0.113.160/27", []string{"validation:valid", "color:100"}, []string{"color:100"}},
	{"203.0.113.222/32", []string{"BLACKHOLE", "NO_ADVERTISE"}, nil},
	{"2001:db8:100::/48", []string{"rt:[2001:db8::1]:100", "65540:0:64511"}, []string{"rt:[2001:db8::1]:100", "65540:0:64511"}},
	{"2001:db8:200::/48", []string{prepend}, []string{prepend}},
}

const prepend = "wide:1:64496:64510:TC:target[neighbor=peers]:exclude[as=64511]:param[int=2]"

func write(path string) error {
	core, inside := router("192.0.2.1", 64500, "192.0.2.1"), router("192.0.2.2", 64500, "192.0.2.2")
	outside, peer := router("198.51.100.2", 64500, "192.0.2.2"), router("198.51.100.3", 64510, "198.51.100.3")
	var s scene.Scene
	internal, external := s.Link(core, inside).Establish(), s.Link(outside, peer).Establish()
	for _, r := range routes {
		prefixes := []netip.Prefix{netip.MustParsePrefix(r.prefix)}
		received, err := scene.Communities(r.received...)
		if err != nil {
			return err
		}
		internal.Send(core, wire.Update{Announce: prefixes, Path: []uint32{64496}, LocalPref: true, Attributes: received}.Bytes())
		sent, err := scene.Communities(r.sent...)
		if err != nil {
			return err
		}
		if sent != nil {
			external.Send(outside, wire.Update{Announce: prefixes, Path: []uint32{64500, 64496}, NextHop: outside.Addr, Attributes: sent}.Bytes())
		}
	}
	oneWordTooLong := wire.Attribute(wire.OptionalTransitive, 32, wire.Words(64510, 1, 2, 64510))
	external.Send(peer, wire.Update{
		Announce: []netip.Prefix{netip.MustParsePrefix("192.0.2.128/25")}, Path: []uint32{64510}, NextHop: peer.Addr, Attributes: [][]byte{oneWordTooLong},
	}.Bytes())
	const updateError, optionalAttributeError = 3, 9
	external.Send(outside, wire.Notification(updateError, optionalAttributeError, oneWordTooLong))
	if err := addTransit(&s, internal, core); err != nil {
		return err
	}
	return s.Save(path)
}
