package dissect

import (
	"cmp"

	"commscope/internal/base/finding"
)

// routeList says how to read the routes in one part of a message.
type routeList struct {
	family    Family
	prefix    *Field
	withdrawn bool
	// own is set where the routes count as this message's.
	own bool
}

const (
	safiLabelled     = 4
	safiMulticastVPN = 5
	safiVPLS         = 65
	safiEVPN         = 70
	safiLinkState    = 71
	safiLinkStateVPN = 72
	safiPolicy       = 73
	safiVPN          = 128
	safiVPNMulticast = 129
	safiConstraint   = 132
	safiFlowSpec     = 133
	safiVPNFlowSpec  = 134
)

var (
	plainWithdrawn = &routeList{family: IPv4Unicast, prefix: withdrawnPrefix, withdrawn: true, own: true}
	plainAnnounced = &routeList{family: IPv4Unicast, prefix: announcedPrefix, own: true}

	route = routeField()
	// familyRoutes has the routes that Wireshark has a name of their own for, by SAFI.
	familyRoutes = map[uint64]*Field{
		safiMulticastVPN: routeField(mcast), safiEVPN: routeField(evpn),
		safiLinkState: routeField(ls + ".nlri"), safiLinkStateVPN: routeField(ls + ".nlri"),
		safiFlowSpec: routeField(flow), safiVPNFlowSpec: routeField(flow),
	}
	pathID = number("nlri_path_id", "Path ID", "Tells several paths to one destination apart. It is there only if both ends agreed on ADD-PATH.").frames().cites("RFC 7911 section 3")

	opaqueRoute = octets("value", "Value", "A route type that commscope does not decode.").identifies()

	unparsableRoute = rule{code: finding.NLRI, action: finding.SessionReset}
)

func routeField(aliases ...string) *Field {
	return group("route", "Route", "One destination, in the encoding of its address family.").alias(aliases...)
}

func readRouteList(c cursor, container *Field, list *routeList) {
	w := c.w
	if w.skipped&PartRoutes != 0 {
		return
	}
	own := list.own && !w.quoting
	routes := len(w.routes)
	recording := w.recording
	w.recording = w.recorded&PartRoutes != 0
	m := c.begin(container, 0)
	set := list.family.Set()
	if set == 0 {
		w.routes = append(w.routes, Route{Family: list.family, Offset: uint16(c.pos), Length: uint16(c.left()), Withdrawn: list.withdrawn})
		c.rest(rawValue)
	} else {
		misfit := readRoutes(&c, list, w.options.AddPath&set != 0)
		if !w.quoting && !w.nested {
			w.summary.Families |= set
			w.summary.Misfit.AddPath += misfit
		}
	}
	c.finish(m)
	w.recording = recording
	if !own {
		w.routes = w.routes[:routes]
	} else if !list.withdrawn {
		w.update.announces = true
		w.summary.Announced += len(w.routes) - routes
	}
}

func readRoutes(c *cursor, list *routeList, addPath bool) (misfit int32) {
	w := c.w
	w.rule = &unparsableRoute
	plain := list.family.safi() < safiLabelled
	item := route
	if !plain && w.recording {
		item = cmp.Or(familyRoutes[list.family.safi()], route)
	}
	listAt := c.pos
	defaults := 0
	for c.more() {
		start := c.pos
		m := c.begin(item, 0)
		w.routes = append(w.routes, Route{Family: list.family, Withdrawn: list.withdrawn, ipv6: list.family.afi() == afiIPv6})
		r := &w.routes[len(w.routes)-1]
		if addPath {
			r.PathID = c.u32(pathID)
		}
		var ok bool
		if plain {
			ok = r.place(c, start, bitRouteSize(c)) && r.readPrefix(c, list.prefix, c.u8(prefixLength))
		} else {
			ok = r.place(c, start, routeSize(c, r.Family)) && r.readFields(c, list.prefix, start, start == listAt)
		}
		if !ok {
			// One bad route can be stepped over. After a second, the framing is in doubt.
			if r.Length == 0 || r.Family.ruleForRoute() == &unparsableRoute || misfit >= Impossible {
				c.exhaust()
			}
			w.routes = w.routes[:len(w.routes)-1]
			misfit = Impossible
			c.finish(m)
			continue
		}
		c.finish(m)
		// The zero bytes of a path identifier read as default routes.
		if r.Length == 1 {
			defaults++
		}
		repeatsDefault := r.Length == 1 && defaults > 1 && !addPath
		if repeatsDefault || r.PathID > 1<<24 {
			misfit += unlikely
		}
	}
	return misfit
}

// routeReader is a cursor over one route, and what has been learnt of it.
type routeReader struct {
	cursor
	prefixField *Field
	*Route
	// leads is set for the first route of a list, which speaks for all where they share an oddity.
	leads bool
	// inKey is set inside the route that a Leaf A-D route answers.
	inKey bool
	// wholePrefixes is set for a FlowSpec rule that adds up only if its offsets leave nothing out.
	wholePrefixes bool
}

// place locates a route whose path identifier, if any, began at start.
func (r *Route) place(c *cursor, start, size int) bool {
	if size > c.left() {
		r.reportOverrun(c, start, size)
		return false
	}
	r.Offset, r.Length = uint16(c.pos), uint16(size)
	return true
}

func (r *Route) reportOverrun(c *cursor, start, size int) {
	c.w.malformed(span{start, c.end}, "%s %s route needs %s, but only %s left", r.Family.article(), r.Family, byteCount(c.pos-start+size), remain(c.end-start))
}

// readFields reads a placed route that is more than a prefix.
func (r *Route) readFields(c *cursor, prefix *Field, start int, leads bool) bool {
	w := c.w
	size := int(r.Length)
	reader := routeReader{cursor: c.take(size), prefixField: prefix, Route: r, leads: leads}
	w.rule = r.Family.ruleForRoute()
	findings := len(w.findings)
	ok := reader.read() && reader.exact()
	if !ok && len(w.findings) == findings {
		w.malformed(span{start, c.pos}, "The fields of this %s route do not add up to its %s", r.Family, byteCount(size))
	}
	w.rule = &unparsableRoute
	return ok
}

// ruleForRoute is the rule for damage inside a route whose own length is sound.
func (f Family) ruleForRoute() *rule {
	switch f.safi() {
	case safiPolicy:
		return &badPolicyRoute
	case safiLinkState, safiLinkStateVPN:
		return &badLinkRoute
	}
	return &unparsableRoute
}

// routeSize returns the size that the next route declares, its length included.
func routeSize(c *cursor, family Family) int {
	if !c.more() {
		return 1
	}
	switch family.safi() {
	case safiEVPN, safiMulticastVPN:
		return 2 + int(c.peek(1, 1))
	case safiLinkState, safiLinkStateVPN:
		return 4 + int(c.peek(2, 2))
	case safiVPLS:
		if countsBits(c) {
			return 1 + int(c.peek(0, 1))/8
		}
		return 2 + int(c.peek(0, 2))
	case safiFlowSpec, safiVPNFlowSpec:
		if c.peek(0, 1) >= longFlowSpec {
			return 2 + int(c.peek(0, 2)&0xfff)
		}
		return 1 + int(c.peek(0, 1))
	}
	return bitRouteSize(c)
}

// bitRouteSize is routeSize for a route that starts with its length in bits.
func bitRouteSize(c *cursor) int {
	if !c.more() {
		return 1
	}
	return 1 + (int(c.w.data[c.pos])+7)/8
}

func (r *routeReader) read() bool {
	switch r.Family.safi() {
	case safiLabelled, safiVPN:
		return r.labelled()
	case safiVPNMulticast:
		bits := r.u8(routeBits)
		r.distinguisher(routeDistinguisher)
		return r.prefix(r.prefixField, bits-rdSize*8)
	case safiEVPN:
		return r.evpn()
	case safiVPLS:
		return r.vpls()
	case safiMulticastVPN:
		return r.multicastVPN()
	case safiLinkState, safiLinkStateVPN:
		return r.linkState()
	case safiPolicy:
		return r.policy()
	case safiConstraint:
		return r.targetConstraint()
	default:
		return r.flowSpec()
	}
}
