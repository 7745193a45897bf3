package main

import (
	"fmt"
	"net/netip"

	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

// batch is routes that the border router receives in one UPDATE, and sends on to its transit provider in another.
type batch struct {
	routes         int
	received, sent []string
}

// fromCore have the AS's own tags, which the border router removes from all routes but one.
var fromCore = []batch{
	{9, []string{"64500:1101", "64500:1201", "64496:100"}, []string{"64496:100", "64511:70"}},
	{8, []string{"64500:1102", "64500:1202", "64496:100"}, []string{"64496:100", "64511:70"}},
	{1, []string{"64500:1103", "64500:1666"}, []string{"64500:1666", "64511:70"}},
	{6, []string{"64500:1103", "64500:1203"}, []string{"64511:70"}},
}

// fromCustomer have one route whose 64500:3011, "do not announce to AS 64511", the border router ignores.
var fromCustomer = []batch{
	{3, []string{"64497:10"}, []string{"64497:10"}},
	{1, []string{"64497:10", "64500:3011"}, []string{"64497:10"}},
}

// addTransit gives the border router a policy worth looking at. Its two faults
// break no RFC: the policy view shows them, and so does docs/rules.yaml.
func addTransit(s *scene.Scene, internal *scene.Link, core scene.Router) error {
	const borderID = "192.0.2.2"
	customer, toCustomer := router("198.51.100.17", 64497, "198.51.100.17"), router("198.51.100.18", 64500, borderID)
	toTransit, transit := router("198.51.100.34", 64500, borderID), router("198.51.100.35", 64511, "198.51.100.35")
	access := s.Link(customer, toCustomer).Establish()
	upstream := s.Link(toTransit, transit).Establish()
	network := 0x1000
	for _, source := range []struct {
		link    *scene.Link
		sender  scene.Router
		origin  uint32
		batches []batch
	}{{internal, core, 64496, fromCore}, {access, customer, customer.AS, fromCustomer}} {
		for _, b := range source.batches {
			in := wire.Update{Path: []uint32{source.origin}, LocalPref: source.sender == core}
			for range b.routes {
				in.Announce = append(in.Announce, netip.MustParsePrefix(fmt.Sprintf("2001:db8:%x::/48", network)))
				network++
			}
			out := wire.Update{Announce: in.Announce, Path: []uint32{toTransit.AS, source.origin}}
			if err := send(source.link, source.sender, in, b.received); err != nil {
				return err
			}
			if err := send(upstream, toTransit, out, b.sent); err != nil {
				return err
			}
		}
	}
	return nil
}

func send(link *scene.Link, from scene.Router, u wire.Update, communities []string) (err error) {
	u.Attributes, err = scene.Communities(communities...)
	link.Send(from, u.Bytes())
	return err
}
