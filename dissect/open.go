package dissect

import (
	"net/netip"

	"commscope/internal/base/finding"
)

// Open is what an OPEN says of its sender.
type Open struct {
	// AS comes from the four-octet capability where there is one.
	AS       uint32
	ID       netip.Addr
	HoldTime uint16

	FourOctetAS, ExtendedMessage bool
	AddPathSend, AddPathReceive  FamilySet
}

const openReference = "RFC 4271 section 4.2"

var (
	openVersion    = number("open.version", "Version", "Always 4.").cites(openReference)
	openAS         = number("open.myas", "My AS", "The sender's AS. One that needs four octets shows 23456 here, and is in a capability.").cites(openReference)
	openHoldTime   = number("open.holdtime", "Hold time", "How long the sender proposes to wait for a message before giving up. Zero turns that off.").cites(openReference).shown(withUnit("s"))
	openIdentifier = address("open.identifier", "BGP identifier", "Names the router; it is the same on all of its sessions.").cites(openReference)
	parametersSize = number("open.opt.len", "Parameters length", "How many bytes of optional parameters follow.").cites(openReference)
	extendedMark   = number("open.opt.extended", "Extended format", "255 here says that the lengths which follow take two bytes.").inHex().cites("RFC 9072 section 2")

	parameterList     = tlvs("open.opt.param", "Parameter", "An optional parameter; in practice a list of capabilities.", enum{1: "Authentication", 2: "Capabilities"}, 1, 1).aliased("open.opt.type", "open.opt.param.len").cites(openReference)
	longParameterList = parameterList.withLengthSize(2)
)

func readOpen(c cursor) {
	w, open := c.w, new(Open)
	w.rule = &rule{code: finding.Open, action: finding.SessionReset}
	if version := c.u8(openVersion); version != 4 {
		w.malformed(c.last(1), "The version is %d; only BGP-4 exists", version)
	}
	open.AS = uint32(c.u16(openAS))
	asAt := c.last(2)
	open.HoldTime = uint16(c.u16(openHoldTime))
	if open.HoldTime == 1 || open.HoldTime == 2 {
		w.malformed(c.last(2), "The hold time is %d s; it must be 0, or at least 3", open.HoldTime)
	}
	open.ID = paddedAddr(c.bytes(openIdentifier, 4), false)
	if open.ID.IsUnspecified() {
		w.malformed(c.last(4), "The BGP identifier is 0.0.0.0")
	}
	format, size := &parameterList, c.u8(parametersSize)
	if size > 0 && c.peek(0, 1) == 255 {
		c.u8(extendedMark)
		format, size = &longParameterList, c.u16(parametersSize)
	}
	whole := !c.short
	if size != c.left() {
		w.malformed(c.last(format.lengthSize), "The optional parameters claim %s, but %s left in the message", byteCount(size), remain(c.left()))
		w.muted = true
	}
	c.eachTLV(format, func(parameter tlv) {
		if parameter.kind == 2 {
			parameter.eachTLV(&capabilityList, func(capability tlv) { readCapability(capability, open) })
		}
		parameter.rest(rawValue)
	})
	if open.AS == 0 {
		w.report(rule{finding.Open, finding.SessionReset, "RFC 7607 section 2"}, asAt, "The sender claims AS 0, which is never valid")
	}
	if whole && !w.quoting {
		w.summary.Open = open
	}
}
