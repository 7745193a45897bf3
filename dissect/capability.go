package dissect

import (
	"fmt"
	"iter"

	"commscope/internal/base/finding"
)

// capabilityNames follows IANA's "Capability Codes" registry.
var capabilityNames = enum{
	1: "Multiprotocol", 2: "Route Refresh", 3: "Outbound Route Filtering", 4: "Multiple Routes (deprecated)",
	5: "Extended Next Hop", 6: "Extended Message", 7: "BGPsec", 8: "Multiple Labels", 9: "Role",
	64: "Graceful Restart", 65: "Four-octet AS", 66: "Deprecated capability 66", 67: "Dynamic Capability",
	68: "Multisession", 69: "ADD-PATH", 70: "Enhanced Route Refresh", 71: "Long-Lived Graceful Restart",
	72: "Routing Policy Distribution", 73: "FQDN", 74: "BFD Strict Mode", 75: "Software Version", 76: "PATHS-LIMIT",
	77: "Link-Local Next Hop", 78: "Edge Metadata", 128: "Pre-standard Route Refresh",
	129: "Pre-standard ORF or Routing Policy", 130: "Pre-standard Outbound Route Filtering",
	131: "Pre-standard Multisession", 184: "Pre-standard FQDN", 185: "Pre-standard OPERATIONAL",
}

var (
	directions = enum{1: "receive", 2: "send", 3: "send and receive"}

	capabilityList = tlvs("cap", "Capability", "A feature that the sender supports. Most are used only if both ends offer them.", capabilityNames, 1, 1).cites("RFC 5492 section 4")

	familyAFI, familySAFI = afiField("cap.mp"), safiField("cap.mp")
	capabilityAS          = number("cap.4as", "AS", "The sender's AS in full. It outranks the two-byte field.").cites("RFC 6793 section 3")
	capabilityRole        = number("cap.role", "Role", "What the sender is to this peer.").cites("RFC 9234 section 4.1").named(enum{0: "provider", 1: "route server", 2: "route server client", 3: "customer", 4: "peer"})

	addPathAFI, addPathSAFI = afiField("cap.ap"), safiField("cap.ap")
	addPathDirection        = number("cap.ap.sendreceive", "Direction", "Path identifiers are used one way if that end can send and the other can receive.").named(directions).cites("RFC 7911 section 4")

	nextHopAFI, nextHopSAFI = afiField("cap.enh"), safiField("cap.enh")
	nextHopFamily           = number("cap.enh.nhafi", "Next hop AFI", "The kind of next hop accepted for that family.").named(afiNames).cites("RFC 8950 section 4")

	restartTimers = number("cap.gr.timers", "Restart", "Whether the sender has just restarted, and how long a restart takes.").divided(restartBits).cites("RFC 4724 section 3").
			shown(func(n *Node) string { return fmt.Sprintf("%d s", n.Value&0xfff) })
	restartBits = []bitField{
		{yesNo("cap.gr.timers.restart_flag", "Restarted", "The sender has just restarted."), 1},
		{yesNo("cap.gr.timers.notification_flag", "After NOTIFICATION", "Routes are kept after a NOTIFICATION too."), 1},
		{reserved, 2},
		{number("cap.gr.timers.restart_time", "Restart time", "How long to keep the sender's routes while it is away.").shown(withUnit("s")), 12},
	}
	restartAFI, restartSAFI = afiField("cap.gr"), safiField("cap.gr")
	restartFlags            = number("cap.gr.flag", "Flags", "What survived the restart for this family.").divided(restartFamilyBits).frames().shown(setFlags)
	restartFamilyBits       = []bitField{{yesNo("cap.gr.flag.pfs", "Forwarding kept", "The sender kept forwarding through the restart."), 1}, {reserved, 7}}
	staleAFI, staleSAFI     = afiField("cap.llgr"), safiField("cap.llgr")
	staleTime               = number("cap.llgr.stale_time", "Stale time", "How long to keep stale routes after the restart time.").shown(withUnit("s")).cites("RFC 9494 section 3.1")

	filterAFI, filterSAFI = afiField("cap.orf"), safiField("cap.orf")
	filterCount           = number("cap.orf.number", "Count", "How many filter types follow.").frames().cites("RFC 5291 section 5")
	filterType            = number("cap.orf.type", "Filter type", "A kind of outbound route filter.").named(orfTypes)
	filterDirection       = number("cap.orf.sendreceive", "Direction", "Whether the sender sends such filters, applies them, or both.").named(directions)

	labelsAFI, labelsSAFI = afiField("cap.labels"), safiField("cap.labels")
	labelsCount           = number("cap.labels.count", "Labels", "The deepest label stack accepted on a route.").cites("RFC 8277 section 2.1")

	bgpsecFlags = number("cap.bgpsec.flags", "Version and direction", "Which BGPsec the sender speaks, and which way.").divided(bgpsecBits).cites("RFC 8205 section 2.1").shown(commaList)
	bgpsecBits  = []bitField{
		{number("cap.bgpsec.version", "Version", "The BGPsec version.").shown(tagged("version ")), 4},
		{flag("cap.bgpsec.sendreceive", "Direction", "receive", "send", "Each direction takes a capability of its own."), 1},
		{reserved, 3},
	}
	bgpsecAFI = afiField("cap.bgpsec")

	pathsAFI, pathsSAFI = afiField("cap.paths_limit"), safiField("cap.paths_limit")
	pathsLimit          = number("cap.paths_limit.limit", "Limit", "The most paths to one destination that the sender wants.").cites("draft-abraitis-idr-addpath-paths-limit, as FRR implements it")

	textLength      = length("cap.text_length", "How many bytes of text follow.")
	hostLength      = length("cap.text_length", textLength.help).alias("cap.orf.fqdn.hostname.len")
	domainLength    = length("cap.text_length", textLength.help).alias("cap.orf.fqdn.domain_name.len")
	hostName        = freeText("cap.hostname", "Host name", "The name that the router gives itself.").alias("cap.orf.fqdn.hostname")
	domainName      = freeText("cap.domain_name", "Domain", "The router's domain.").alias("cap.orf.fqdn.domain_name")
	softwareVersion = freeText("cap.software_version", "Software", "The program and version that the router says it runs.")
	dynamicCode     = number("cap.dc", "Capability", "A capability that may change during the session.").named(capabilityNames)
)

// Capabilities yields the capabilities of an OPEN's tree. A node's Value is the capability code.
func (t *Tree) Capabilities() iter.Seq[*Node] {
	return func(yield func(*Node) bool) {
		for n := range t.All() {
			if n.Field == capabilityList.item && !yield(n) {
				return
			}
		}
	}
}

func readCapability(c tlv, open *Open) {
	size := c.left()
	if readStandardCapability(&c, open) {
		if !c.exact() {
			c.w.malformed(c.lengthAt, "The %s capability cannot be %s", capabilityNames[uint64(c.kind)], byteCount(size))
		}
		return
	}
	// These come in several versions, so an odd length proves nothing.
	switch c.kind {
	case 3, 130:
		readFilterCapability(&c.cursor)
	case 6:
		open.ExtendedMessage = true
	case 7:
		c.u8(bgpsecFlags)
		c.u16(bgpsecAFI)
	case 67:
		for c.more() {
			c.u8(dynamicCode)
		}
	case 73, 184:
		c.bytes(hostName, c.u8(hostLength))
		c.bytes(domainName, c.u8(domainLength))
	case 75:
		if int(c.peek(0, 1))+1 == size {
			c.u8(textLength)
		}
		c.rest(softwareVersion)
	case 76:
		for c.left() >= 5 {
			c.u16(pathsAFI)
			c.u8(pathsSAFI)
			c.u16(pathsLimit)
		}
	}
	c.rest(rawValue)
}

// readStandardCapability reads those whose length an RFC fixes, and reports whether c was one.
func readStandardCapability(c *tlv, open *Open) bool {
	switch c.kind {
	case 1:
		c.u16(familyAFI)
		c.u8(reserved)
		c.u8(familySAFI)
	case 5:
		for c.more() {
			c.u16(nextHopAFI)
			c.u16(nextHopSAFI)
			c.u16(nextHopFamily)
		}
	case 8:
		for c.more() {
			c.u16(labelsAFI)
			c.u8(labelsSAFI)
			c.u8(labelsCount)
		}
	case 9:
		readRole(&c.cursor)
	case 64:
		if c.more() { // routers that only help others restart send it empty
			c.u16(restartTimers)
		}
		for c.more() {
			c.u16(restartAFI)
			c.u8(restartSAFI)
			c.u8(restartFlags)
		}
	case 65:
		if as := c.u32(capabilityAS); c.exact() {
			open.AS, open.FourOctetAS = as, true
		}
	case 69:
		readAddPathCapability(&c.cursor, open)
	case 71:
		for c.more() {
			c.u16(staleAFI)
			c.u8(staleSAFI)
			c.u8(restartFlags)
			c.uint(staleTime, 3)
		}
	default:
		return false
	}
	return true
}

func readAddPathCapability(c *cursor, open *Open) {
	const receive, send = 1, 2
	var receives, sends FamilySet
	understood := true
	for c.more() {
		family := familyOf(c.u16(addPathAFI), c.u8(addPathSAFI))
		direction := c.u8(addPathDirection)
		if _, defined := directions[uint64(direction)]; !defined && !c.short {
			c.w.remark(finding.IgnoredCapability, "", c.last(1),
				"ADD-PATH has the Send/Receive value %d for %s; only 1 to 3 are defined, so the receiver ignores the whole capability", direction, family)
			understood = false
		}
		if direction&receive != 0 {
			receives |= family.Set()
		}
		if direction&send != 0 {
			sends |= family.Set()
		}
	}
	if understood {
		open.AddPathReceive |= receives
		open.AddPathSend |= sends
	}
}

// readRole reads a Role capability. An OPEN may repeat it, but only with the same value.
func readRole(c *cursor) {
	w := c.w
	role := c.u8(capabilityRole)
	switch first := w.update.firstRoleAt; {
	case !c.exact():
	case first == 0:
		w.update.firstRoleAt = uint16(c.pos - 1)
	case int(w.data[first]) != role:
		w.remark(finding.RoleMismatch, "", c.last(1), "The OPEN claims two roles, %d and %d, so the receiver must refuse it with Role Mismatch", w.data[first], role)
	}
}

func readFilterCapability(c *cursor) {
	for c.more() {
		c.u16(filterAFI)
		c.u8(reserved)
		c.u8(filterSAFI)
		for range c.u8(filterCount) {
			c.u8(filterType)
			c.u8(filterDirection)
		}
	}
}
