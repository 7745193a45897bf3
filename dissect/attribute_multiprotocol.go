package dissect

import "slices"

const (
	reach   = attr + ".mp_reach_nlri"
	unreach = attr + ".mp_unreach_nlri"
)

var (
	reachAFI, reachSAFI     = afiField(reach), safiField(reach)
	unreachAFI, unreachSAFI = afiField(unreach), safiField(unreach)
	reachRoutes             = group(reach, "Announced routes", "The routes that the other attributes apply to.").shown(commaList)
	unreachRoutes           = group(unreach, "Withdrawn routes", "Routes that the sender takes back.").shown(commaList)

	nextHopLength = number(reach+".next_hop.length", "Next hop length", "How many bytes of next hop follow. The size tells IPv4 from IPv6.").frames()
	nextHopRD     = octets(reach+".next_hop.rd", "Next hop RD", "A VPN next hop starts with a route distinguisher of zero.").shown(rdText)
	nextHopIPv4   = address(reach+".next_hop.ipv4", "Next hop", nextHop.help).alias(reach + ".next_hop")
	nextHopIPv6   = address(reach+".next_hop.ipv6", "Next hop", nextHop.help).alias(reach + ".next_hop")
	nextHopLink   = address(reach+".next_hop.ipv6.link_local", "Link-local next hop", "The same router's address on the link that both peers share.")
	nextHopOther  = octets(reach+".next_hop.other", "Next hop", "A next hop of a size that commscope does not know.")
	reachReserved = number(reach+".nbr_snpa", "Reserved", "Once counted link-layer addresses. Now zero.").frames()
)

func multiprotocolList(family Family, withdrawn bool) routeList {
	list := routeList{family: family, withdrawn: withdrawn, prefix: reachIPv4}
	switch ipv6 := family.afi() == afiIPv6; {
	case ipv6 && withdrawn:
		list.prefix = unreachIPv6
	case ipv6:
		list.prefix = reachIPv6
	case withdrawn:
		list.prefix = unreachIPv4
	}
	return list
}

func multiprotocolText(n *Node) string {
	var afi, safi int
	routes := "no routes"
	for _, child := range n.Children {
		switch child.Field {
		case reachAFI, unreachAFI:
			afi = int(child.Value)
		case reachSAFI, unreachSAFI:
			safi = int(child.Value)
		case reachRoutes, unreachRoutes:
			routes = child.Text()
		}
	}
	return familyOf(afi, safi).String() + ": " + routes
}

func readMPReach(v *attributeValue) {
	w := v.w
	if w.options.Reencoded && v.holdsOnlyNextHop() {
		readNextHop(v.take(v.u8(nextHopLength)))
		return
	}
	if v.left() < 5 {
		w.malformed(v.lengthAt, "MP_REACH_NLRI is %s; it takes at least 5", byteCount(v.left()))
		return
	}
	family := familyOf(v.u16(reachAFI), v.u8(reachSAFI))
	size := v.u8(nextHopLength)
	if size >= v.left() {
		w.malformed(v.last(1), "The next hop claims %s, but MP_REACH_NLRI has room for %d", byteCount(size), v.left()-1)
		return
	}
	if !w.options.Reencoded {
		v.checkNextHop(family, size)
	}
	readNextHop(v.take(size))
	v.u8(reachReserved)
	list := multiprotocolList(family, false)
	list.own = v.own
	if v.more() {
		readRoutesQuickly(&v.cursor, reachRoutes, &list)
	}
}

// holdsOnlyNextHop reports whether MP_REACH_NLRI has the short form of a table dump (RFC 6396 section 4.3.4).
func (v *attributeValue) holdsOnlyNextHop() bool {
	const longest = 48
	size := int(v.peek(0, 1))
	return size <= longest && v.left() == 1+size
}

// checkNextHop checks the next hop of that size, which comes next.
func (v *attributeValue) checkNextHop(family Family, size int) {
	if !nextHopFits(family, size) {
		v.w.malformed(v.last(1), "A next hop of %s does not fit %s", byteCount(size), family)
		return
	}
	safi, hasRoutes := family.safi(), v.left() > size+1
	forwards := !family.hasFreeNextHop() && (safi <= safiLabelled || safi == safiVPN)
	if !forwards || !hasRoutes || !v.own {
		return
	}
	// With a link-local address after it, the first may be left unspecified (RFC 4659 section 3.2.1.1).
	end := v.pos + size
	switch size {
	case 4, 12:
		v.w.checkHost("The next hop", span{end - 4, end})
	case 16, 24:
		v.w.checkHost("The next hop", span{end - 16, end})
	}
}

func nextHopFits(family Family, size int) bool {
	switch safi := family.safi(); {
	case family.hasFreeNextHop():
		return true
	case safi == safiVPN && family.afi() == afiIPv6:
		return size == 24 || size == 48
	case safi == safiVPN || safi == safiVPNMulticast:
		// RFC 5549 left the distinguisher out of IPv6 next hops; RFC 8950 put it back.
		return slices.Contains([]int{12, 16, 24, 32, 48}, size) || size == 4 && safi == safiVPNMulticast
	case family.afi() == afiIPv6:
		return size == 16 || size == 32
	}
	return size == 4 || size == 16 || size == 32
}

func readNextHop(c cursor) {
	size := c.left()
	vpn := size == 12 || size == 24 || size == 48
	if vpn {
		c.bytes(nextHopRD, rdSize)
	}
	switch size {
	case 4, 12:
		c.bytes(nextHopIPv4, 4)
	case 16, 24, 32, 48:
		c.bytes(nextHopIPv6, 16)
		if c.more() && vpn {
			c.bytes(nextHopRD, rdSize)
		}
		c.rest(nextHopLink)
	default:
		c.rest(nextHopOther)
	}
}

func readMPUnreach(v *attributeValue) {
	if v.left() < 3 {
		v.w.malformed(v.lengthAt, "MP_UNREACH_NLRI is %s; it takes at least 3", byteCount(v.left()))
		return
	}
	list := multiprotocolList(familyOf(v.u16(unreachAFI), v.u8(unreachSAFI)), true)
	list.own = v.own
	if v.more() {
		readRoutesQuickly(&v.cursor, unreachRoutes, &list)
	} else if v.own {
		v.w.update.emptyUnreach = list.family
	}
}
