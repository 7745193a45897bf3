package leak_test

import (
	"net/netip"
	"testing"

	"commscope/internal/base/finding"
	"commscope/internal/dev/pipetest"
	"commscope/internal/pipeline"
	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

const (
	route  = "+203.0.113.0/24 "
	gone   = "-203.0.113.0/24 "
	bw     = " 0x4004fbf04cee6b28 " // a non-transitive link bandwidth
	passed = route + "64500 64496 "

	stopsAtMember = " wide:1:64496:64500:T " // T set, C clear
	stopsAtDomain = " wide:1:64496:64500:C " // C set, T clear
)

// Routes go from a and b through r, which is on trial, to x.
var (
	a = pipetest.Router(1, 64496)
	b = pipetest.Router(2, 64496)
	r = pipetest.Router(3, 64500)
	x = pipetest.Router(4, 64510)

	inside       = pipetest.Router(5, 64500)
	memberBefore = pipetest.Router(6, 65001)
	member       = inAS(r, 65002)
	memberAfter  = pipetest.Router(7, 65003)

	update  = pipetest.Update
	addPath = wire.Capability(69, 0, 1, 1, 3)
)

func inAS(router scene.Router, as uint32) scene.Router {
	router.AS = as
	return router
}

func elsewhere(router scene.Router) scene.Router {
	router.Addr = netip.MustParseAddr("192.0.2.77")
	return router
}

// network opens each session when it is first used.
type network struct {
	scene.Scene
	config       pipeline.Config
	links        map[[2]scene.Router]*scene.Link
	midStream    bool
	capabilities [][]byte
}

func (n *network) link(from, to scene.Router) *scene.Link {
	if n.links == nil {
		n.links = map[[2]scene.Router]*scene.Link{}
	}
	if n.links[[2]scene.Router{from, to}] == nil {
		l := n.Link(from, to)
		if !n.midStream {
			l.Establish(n.capabilities...)
		}
		n.links[[2]scene.Router{from, to}], n.links[[2]scene.Router{to, from}] = l, l
	}
	return n.links[[2]scene.Router{from, to}]
}

func (n *network) send(from, to scene.Router, words string, attributes ...[]byte) {
	n.link(from, to).Send(from, update(words, attributes...))
}

func (n *network) run(t *testing.T) *pipetest.Result {
	n.config.Ignore = n.config.Ignore.With(finding.Closed)
	return pipetest.Run(t, n.Source(), n.config)
}

type scenario struct {
	name, want string
	play       func(*network)
}

func play(t *testing.T, scenarios []scenario) {
	for _, s := range scenarios {
		t.Run(s.name, func(t *testing.T) {
			var n network
			s.play(&n)
			if got := n.run(t).Brief(); got != s.want {
				t.Errorf("got  %q\nwant %q", got, s.want)
			}
		})
	}
}

// through has r receive one UPDATE from a and send another to x.
func through(in, out string) func(*network) {
	return func(n *network) {
		n.send(a, r, in)
		n.send(r, x, out)
	}
}

func midStream(play func(*network)) func(*network) {
	return func(n *network) {
		n.midStream = true
		play(n)
	}
}
