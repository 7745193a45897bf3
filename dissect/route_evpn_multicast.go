package dissect

import "fmt"

// The EVPN routes for multicast (RFC 9251 section 9, RFC 9572 section 3).
const (
	evpnSelective       = 6
	evpnReportSynch     = 7
	evpnLeaveSynch      = 8
	evpnRegionInclusive = 9
	evpnSelectiveTunnel = 10
	evpnLeaf            = 11
)

var (
	evpnOriginatorLength = number(evpn+".or_length", "Originator length", "The size of the originator's address in bits: 32 or 128.").frames()
	evpnOriginator       = originatorFields(evpn + ".or_addr")
	evpnRegion           = octets(evpn+".region_id", "Region", "The AS or area that the route stands for, laid out as an extended community.").identifies().shown(regionText).cites("RFC 9572 section 3.1")
	evpnResponseTime     = number(evpn+".max_response_time", "Maximum response time", "How long to wait for another member, in tenths of a second.").frames().shown(tenthsText).cites("RFC 9251 section 9.3")

	membershipFlags = number(evpn+".igmp_mc_flags", "Flags", "Which versions of IGMP or MLD the members use.").divided(membershipBits).frames().shown(setFlags).cites("RFC 9251 section 9.1")
	membershipBits  = []bitField{
		{number(evpn+".igmp_mc_flags.reserved", reserved.label, reserved.help).zero(), 4},
		{yesNo(evpn+".igmp_mc_flags.ie", "Exclude", "With source lists, the members want every source but this one."), 1},
		{yesNo(evpn+".igmp_mc_flags.v3", "Version 3", "A member uses IGMPv3."), 1},
		{yesNo(evpn+".igmp_mc_flags.v2", "Version 2", "A member uses IGMPv2 or MLDv2."), 1},
		{yesNo(evpn+".igmp_mc_flags.v1", "Version 1", "A member uses IGMPv1 or MLDv1."), 1},
	}
)

func regionText(n *Node) string {
	return "region " + Community{Kind: Extended, Bytes: n.Bytes()}.String()
}

func tenthsText(n *Node) string { return fmt.Sprintf("%d.%d s", n.Value/10, n.Value%10) }

// evpnMembership reads the routes that stand in for IGMP and MLD messages.
func (r *routeReader) evpnMembership(kind int) bool {
	if kind != evpnSelective {
		r.segment(evpnSegmentKey)
	}
	r.u32(evpnTag)
	r.multicastFlow()
	bits := r.u8(evpnOriginatorLength)
	if bits != 0 && bits != 32 && bits != 128 {
		r.reportAddressBits(bits)
		return false
	}
	evpnOriginator.read(&r.cursor, bits/8)
	if kind == evpnLeaveSynch {
		r.u32(reserved)
		r.u8(evpnResponseTime)
	}
	if r.more() { // the flags are no part of the key, so a withdrawal can do without them
		r.u8(membershipFlags)
	}
	return true
}

// evpnLastOriginator reads an originator that ends the route, which gives its size.
func (r *routeReader) evpnLastOriginator() bool {
	r.u8(evpnOriginatorLength)
	return evpnOriginator.read(&r.cursor, r.left())
}

func (r *routeReader) evpnLeaf() bool {
	if r.inKey {
		r.rest(opaqueRoute)
		return true
	}
	return r.leafKey() && r.evpnLastOriginator()
}
