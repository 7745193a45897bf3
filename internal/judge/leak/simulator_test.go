package leak_test

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/netip"
	"slices"

	"commscope/internal/dev/pipetest"
	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

// simulation is a small network in which routes flow from lower routers to higher ones. It
// shares no code with the judge: each router has tables, picks a path at random, and sends it.
type simulation struct {
	scene.Scene
	random   *rand.Rand
	routers  []*simRouter
	sessions []*simSession
	// sent has the truth about each UPDATE.
	sent []truth
	// scrubs is set if routers may remove the communities that tell paths apart.
	scrubs bool
	tags   int
}

type truth struct {
	leak bool
	// source counts UPDATEs from 1; alone is set if the sender had no other path to the prefix.
	source int
	alone  bool
}

type simRouter struct {
	scene.Router
	leaks, dropsTag bool
	vrfs            int
	paths           map[pathID]simPath
}

type destination struct{ vrf, prefix int }

// pathID is a path to a destination: over which session, which is -1 for the router's own, and with which identifier.
type pathID struct {
	destination
	session, id int
}

type simPath struct {
	as                         []uint32
	communities                []string
	restriction, nonTransitive string
	arrivedIn                  int
	stale                      bool
}

type rewrite int

const (
	plain rewrite = iota
	prependOwn
	prependForeign
	localAS
	localASAlone
	removePrivate
	override
	rewrites
)

type simSession struct {
	number               int
	from, to             *simRouter
	sender, receiver     scene.Router
	fromVRF, toVRF       int
	rewrite              rewrite
	vpn, addPath         bool
	graceful, scrubsTags bool
	link                 *scene.Link // nil while it is down
}

func (s *simSession) external() bool { return s.from.AS != s.to.AS }

const simPrefixes = 2

func (n *simulation) oneIn(odds int) bool { return n.random.IntN(odds) == 0 }

func newSimulation(seed uint64) *simulation {
	n := &simulation{random: rand.New(rand.NewPCG(seed, 0))}
	n.scrubs = n.oneIn(3)
	for i := range 3 + n.random.IntN(4) {
		as := uint32(64496 + i)
		if i > 0 && n.oneIn(3) {
			as = n.routers[i-1].AS
		} else if n.oneIn(3) {
			as = uint32(65010 + i)
		}
		router := &simRouter{Router: pipetest.Router(i+1, as), leaks: n.oneIn(2), dropsTag: n.oneIn(2), vrfs: 1, paths: map[pathID]simPath{}}
		if n.oneIn(3) {
			router.vrfs = 2
		}
		for _, earlier := range n.routers {
			for range n.random.IntN(3) {
				n.connect(earlier, router)
			}
		}
		n.routers = append(n.routers, router)
	}
	return n
}

func (n *simulation) connect(from, to *simRouter) {
	s := &simSession{number: len(n.sessions), from: from, to: to, sender: from.Router, receiver: to.Router}
	s.sender.Addr = netip.AddrFrom4([4]byte{10, 1, byte(s.number), 1})
	s.receiver.Addr = netip.AddrFrom4([4]byte{10, 1, byte(s.number), 2})
	s.fromVRF, s.toVRF = n.random.IntN(from.vrfs), n.random.IntN(to.vrfs)
	s.addPath, s.graceful = n.oneIn(4), n.oneIn(2)
	s.scrubsTags = n.scrubs && n.oneIn(2)
	s.vpn = !s.external() && from.vrfs > 1 && to.vrfs > 1
	if s.external() {
		s.rewrite = rewrite(n.random.IntN(int(rewrites)))
	}
	if s.rewrite == localAS || s.rewrite == localASAlone {
		s.sender.AS = 1000 + uint32(from.ID.As4()[3])
	}
	n.sessions = append(n.sessions, s)
	n.establish(s)
}

func (n *simulation) establish(s *simSession) {
	var capabilities [][]byte
	if s.addPath {
		capabilities = append(capabilities, wire.Capability(69, 0, 1, 1, 3, 0, 1, 128, 3))
	}
	if s.graceful {
		capabilities = append(capabilities, wire.Capability(64, 0, 120, 0, 1, 1, 0x80, 0, 1, 128, 0x80))
	}
	s.link = n.Link(s.sender, s.receiver).Establish(capabilities...)
}

// step lets one thing happen.
func (n *simulation) step() {
	if n.oneIn(4) || len(n.sessions) == 0 {
		n.originate(n.routers[n.random.IntN(len(n.routers)-1)])
		return
	}
	s := n.sessions[n.random.IntN(len(n.sessions))]
	switch roll := n.random.IntN(12); {
	case s.link == nil:
		n.establish(s)
	case roll == 0:
		n.restart(s)
	case roll == 1:
		n.endOfRIB(s)
	default:
		n.advertise(s)
	}
}

// tag returns a community that no other path has.
func (n *simulation) tag(as uint32) string {
	n.tags++
	return fmt.Sprintf("%d:%d", as, n.tags)
}

func (n *simulation) originate(r *simRouter) {
	path := simPath{communities: []string{n.tag(r.AS)}}
	path.restriction = []string{"", "", "", "NO_EXPORT", "NO_EXPORT", "NO_ADVERTISE"}[n.random.IntN(6)]
	if n.oneIn(4) {
		path.nonTransitive = fmt.Sprintf("0x4004%04x4cee6b28", n.tags)
	}
	r.paths[pathID{destination{n.random.IntN(r.vrfs), n.random.IntN(simPrefixes)}, -1, 0}] = path
}

func (n *simulation) restart(s *simSession) {
	s.link.Reset(s.sender)
	s.link = nil
	for id, path := range s.to.paths {
		if id.session != s.number {
			continue
		}
		if path.stale || !s.graceful {
			delete(s.to.paths, id)
			continue
		}
		path.stale = true
		s.to.paths[id] = path
	}
}

func (n *simulation) endOfRIB(s *simSession) {
	marker := wire.RawUpdate(nil, nil, nil)
	if s.vpn {
		marker = wire.RawUpdate(nil, wire.Attribute(wire.Optional, 15, []byte{0, 1, 128}), nil)
	}
	n.send(s, marker, truth{})
	maps.DeleteFunc(s.to.paths, func(id pathID, path simPath) bool { return id.session == s.number && path.stale })
}

func (n *simulation) send(s *simSession, message []byte, about truth) {
	s.link.Send(s.sender, message)
	n.sent = append(n.sent, about)
}

// advertise sends one of the paths to a prefix, or withdraws it if that path may not go.
func (n *simulation) advertise(s *simSession) {
	from := destination{s.fromVRF, n.random.IntN(simPrefixes)}
	to := pathID{destination{s.toVRF, from.prefix}, s.number, 0}
	if s.vpn {
		from.vrf = n.random.IntN(2)
		to.vrf = from.vrf
	}
	if s.addPath {
		to.id = 1 + n.random.IntN(2)
	}
	ids := slices.SortedFunc(maps.Keys(s.from.paths), func(a, b pathID) int {
		return cmp.Or(a.vrf-b.vrf, a.prefix-b.prefix, a.session-b.session, a.id-b.id)
	})
	ids = slices.DeleteFunc(ids, func(id pathID) bool { return id.prefix != from.prefix })
	about := truth{alone: len(ids) == 1}
	ids = slices.DeleteFunc(ids, func(id pathID) bool { return id.vrf != from.vrf })
	if len(ids) == 0 {
		return
	}
	path := s.from.paths[ids[n.random.IntN(len(ids))]]
	about.source = path.arrivedIn
	maps.DeleteFunc(s.to.paths, func(id pathID, old simPath) bool {
		return id == to || old.stale && id.session == s.number && id.destination == to.destination
	})
	received := path.arrivedIn != 0
	forbidden := received && (path.restriction == "NO_ADVERTISE" || path.restriction == "NO_EXPORT" && s.external())
	if forbidden && !s.from.leaks {
		n.send(s, s.message(to, nil), truth{})
		return
	}
	path = n.export(s, path, forbidden)
	about.leak = forbidden || received && s.external() && path.nonTransitive != ""
	n.send(s, s.message(to, &path), about)
	path.arrivedIn, path.stale = len(n.sent), false
	if !s.external() || !slices.Contains(path.as, s.to.AS) {
		s.to.paths[to] = path
	}
}

func (n *simulation) export(s *simSession, path simPath, forbidden bool) simPath {
	if s.scrubsTags {
		path.communities = nil
	} else {
		path.communities = append(slices.Clone(path.communities), n.tag(s.from.AS))
	}
	if forbidden && s.from.dropsTag {
		path.restriction = ""
	}
	if !s.external() {
		return path
	}
	if !s.from.leaks && path.arrivedIn != 0 {
		path.nonTransitive = ""
	}
	if path.restriction == "" && n.oneIn(6) {
		path.restriction = "NO_EXPORT"
	}
	path.as = s.rewritten(slices.Clone(path.as))
	return path
}

func (s *simSession) rewritten(path []uint32) []uint32 {
	own := s.from.AS
	switch s.rewrite {
	case prependOwn:
		return append([]uint32{own, own, own}, path...)
	case prependForeign:
		if len(path) > 0 {
			return append([]uint32{own, 2000 + uint32(s.number)}, path...)
		}
	case localAS:
		return append([]uint32{s.sender.AS, own}, path...)
	case localASAlone:
		own = s.sender.AS
	case removePrivate:
		path = slices.DeleteFunc(path, func(as uint32) bool { return as > 64511 })
	case override:
		for i := range path {
			if path[i] == s.to.AS {
				path[i] = own
			}
		}
	case plain, rewrites:
	}
	return append([]uint32{own}, path...)
}

// message announces a path, or withdraws it if that is nil.
func (s *simSession) message(id pathID, path *simPath) []byte {
	prefix := pipetest.Prefix(id.prefix)
	u := wire.Update{PathID: uint32(id.id)}
	if path == nil && !s.vpn {
		u.Withdraw = []netip.Prefix{prefix}
		return u.Bytes()
	}
	if path == nil {
		return wire.RawUpdate(nil, wire.Attribute(wire.Optional, 15, []byte{0, 1, 128}, vpnRoute(id, prefix)), nil)
	}
	values := slices.DeleteFunc(append([]string{path.restriction, path.nonTransitive}, path.communities...), func(text string) bool { return text == "" })
	attributes, err := scene.Communities(values...)
	if err != nil {
		panic(err)
	}
	if s.vpn {
		return vpnUpdate(vpnRoute(id, prefix), path.as, attributes...)
	}
	u.Announce, u.Path = []netip.Prefix{prefix}, path.as
	u.LocalPref, u.Attributes = !s.external(), attributes
	return u.Bytes()
}

// vpnRoute follows RFC 4364 section 4.3.4, with the VRF as the number in its distinguisher.
func vpnRoute(id pathID, prefix netip.Prefix) []byte {
	const labelAndDistinguisher = 88
	var route []byte
	if id.id != 0 {
		route = wire.Words(uint32(id.id))
	}
	route = append(route, byte(labelAndDistinguisher+prefix.Bits()), 0, 1, 1)
	return slices.Concat(route, wire.Words(64500, uint32(id.vrf)), prefix.Addr().AsSlice()[:(prefix.Bits()+7)/8])
}

// vpnUpdate announces a VPN route over iBGP.
func vpnUpdate(route []byte, path []uint32, attributes ...[]byte) []byte {
	var segment []byte
	if len(path) > 0 {
		segment = append([]byte{2, byte(len(path))}, wire.Words(path...)...)
	}
	return wire.RawUpdate(nil, slices.Concat(
		wire.Attribute(wire.Optional, 14, []byte{0, 1, 128, 12}, wire.Words(0, 0, 0xc0000201), []byte{0}, route),
		wire.Attribute(wire.WellKnown, 1, []byte{0}), wire.Attribute(wire.WellKnown, 2, segment),
		wire.Attribute(wire.WellKnown, 5, wire.Words(100)), slices.Concat(attributes...),
	), nil)
}
