package pipeline_test

import (
	"net/netip"

	"commscope/internal/dev/pipetest"
	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

var (
	a = pipetest.Router(1, 64496)
	r = pipetest.Router(2, 64500)
	x = pipetest.Router(3, 64510)
)

// sendAll packs messages into segments of about a kilobyte, as a router does.
func sendAll(l *scene.Link, from scene.Router, count int, message func(i int) []byte) {
	var segment []byte
	for i := range count {
		if segment = append(segment, message(i)...); len(segment) > 1000 || i == count-1 {
			l.Send(from, segment)
			segment = segment[:0]
		}
	}
}

// transfer has r receive routes and pass them on, a hundred at a time. Every
// tagEvery-th has NO_EXPORT. Without OPENs, the way in has two-octet ASes and ADD-PATH.
func transfer(routes, tagEvery int, opens bool) *scene.Scene {
	s := new(scene.Scene)
	in, out := s.Link(a, r), s.Link(r, x)
	if opens {
		in.Establish()
		out.Establish()
	}
	plain, tagged := pipetest.Describe("64496:1 rt:64496:1 64496:1:2"), pipetest.Describe("NO_EXPORT rt:64496:1")
	for first := 0; first < routes; first += 100 {
		route := func(i int, path ...uint32) wire.Update {
			u := plain
			if (first+i+1)%tagEvery == 0 {
				u = tagged
			}
			u.Announce, u.Path = []netip.Prefix{pipetest.Prefix(first + i)}, path
			return u
		}
		sendAll(in, a, 100, func(i int) []byte {
			u := route(i, 64496)
			if !opens {
				u.TwoOctetAS, u.PathID = true, 1
			}
			return u.Bytes()
		})
		sendAll(out, r, 100, func(i int) []byte { return route(i, 64500, 64496).Bytes() })
	}
	return s
}
