package mrt

import (
	"encoding/binary"

	"commscope/dissect"
	"commscope/internal/feed/record"
)

const maxUpdate = dissect.MaxMessage

// nextHopCode is the type of the attribute NEXT_HOP.
const nextHopCode = 3

type family struct{ afi, safi int }

// The subsequent address families that tables may hold, beside unicast and multicast.
const (
	labeled      = 4
	multicastVPN = 5
	vpls         = 65
	evpn         = 70
	linkState    = 71
	linkStateVPN = 72
	srPolicy     = 73
	mobileUser   = 85
	vpn          = 128
	vpnMulticast = 129
	constraint   = 132
	flowSpec     = 133
	vpnFlowSpec  = 134
)

// routeSize measures the route that c stands before. known is false for a family whose routes it cannot measure.
func (f family) routeSize(c record.Cursor) (size int, known bool) {
	switch f.safi {
	case unicast, multicast, labeled, srPolicy, vpn, vpnMulticast, constraint:
		return 1 + (c.U8()+7)/8, true
	case multicastVPN, evpn:
		c.U8()
		return 2 + c.U8(), true
	case vpls:
		return 2 + c.U16(), true
	case linkState, linkStateVPN:
		c.U16()
		return 4 + c.U16(), true
	case mobileUser:
		c.Bytes(3)
		return 4 + c.U8(), true
	case flowSpec, vpnFlowSpec:
		const long = 0xf0
		first := c.U8()
		if first < long {
			return 1 + first, true
		}
		return 2 + (first-long)<<8 + c.U8(), true
	}
	return 0, false
}

// route is what a table's entry is for.
type route struct {
	family
	pathID, nlri []byte
	// nextHop is set if the record has it outside the attributes.
	nextHop []byte
}

// reach is the first MP_REACH_NLRI among an entry's attributes.
type reach struct {
	found, readable bool
	nextHop         []byte
}

// readReach takes the next hop from the short form of RFC 6396 section 4.3.4, or from the whole attribute.
func readReach(value []byte) reach {
	c := record.Cursor{Rest: value}
	if len(value) == 0 || int(value[0]) != len(value)-1 {
		c.Bytes(3) // the family
	}
	nextHop := c.Bytes(c.U8())
	return reach{found: true, readable: !c.Short, nextHop: nextHop}
}

// survey is what an entry's attributes have that bears on its route.
type survey struct {
	reach      reach
	nextHop    []byte // of NEXT_HOP
	hasUnreach bool
}

func surveyOf(attributes []byte) (s survey) {
	c := record.Cursor{Rest: attributes}
	for len(c.Rest) > 0 {
		_, code, value := c.Attribute()
		switch {
		case c.Short:
		case code == nextHopCode:
			s.nextHop = value
		case code == record.MPReach && !s.reach.found:
			s.reach = readReach(value)
		case code == record.MPUnreach:
			s.hasUnreach = true
		}
	}
	return s
}

// appendUpdate builds the UPDATE that announces the route with an entry's
// attributes. Of those it changes only the two that hold routes: some writers
// leave in them all the routes of the message that brought this one.
func (r *route) appendUpdate(out, attributes []byte) []byte {
	out = append(out, record.Marker...)
	out = append(out, 0, 0, byte(dissect.TypeUpdate), 0, 0, 0, 0)
	start := len(out)
	has := surveyOf(attributes)
	// IPv4 needs MP_REACH_NLRI only for a next hop of another family (RFC 8950).
	plain := r.family == family{afiIPv4, unicast} && (has.nextHop != nil || !has.reach.readable)
	if !plain && !has.reach.found {
		nextHop := r.nextHop
		if nextHop == nil {
			nextHop = has.nextHop
		}
		out = r.appendReach(out, nextHop)
	}
	if plain && has.nextHop == nil && len(r.nextHop) == 4 {
		const wellKnown = 0x40
		out = append(out, wellKnown, nextHopCode, 4)
		out = append(out, r.nextHop...)
	}
	if has.reach.readable || has.hasUnreach {
		out = r.appendRewritten(out, attributes, has.reach, plain)
	} else {
		out = append(out, attributes...)
	}
	binary.BigEndian.PutUint16(out[start-2:], uint16(len(out)-start))
	if plain {
		out = append(out, r.pathID...)
		out = append(out, r.nlri...)
	}
	binary.BigEndian.PutUint16(out[len(record.Marker):], uint16(len(out)))
	return out
}

func (r *route) appendRewritten(out, attributes []byte, first reach, plain bool) []byte {
	written := plain
	c := record.Cursor{Rest: attributes}
	for len(c.Rest) > 0 {
		rest := c.Rest
		_, code, _ := c.Attribute()
		switch {
		case c.Short:
			out = append(out, rest...)
		case code == record.MPUnreach:
		case code != record.MPReach || !first.readable:
			out = append(out, rest[:len(rest)-len(c.Rest)]...)
		case !written:
			out = r.appendReach(out, first.nextHop)
			written = true
		}
	}
	return out
}

func (r *route) appendReach(out, nextHop []byte) []byte {
	const optional, fixedFields = 0x80, 5
	padding := r.nextHopPadding(len(nextHop))
	size := fixedFields + len(padding) + len(nextHop) + len(r.pathID) + len(r.nlri)
	if size > 0xff {
		out = append(out, optional|record.LongLength, record.MPReach, byte(size>>8), byte(size))
	} else {
		out = append(out, optional, record.MPReach, byte(size))
	}
	out = append(out, byte(r.afi>>8), byte(r.afi), byte(r.safi), byte(len(padding)+len(nextHop)))
	out = append(out, padding...)
	out = append(out, nextHop...)
	out = append(out, 0)
	out = append(out, r.pathID...)
	return append(out, r.nlri...)
}

// mappedPrefix is a route distinguisher of zero, and then the start of an IPv4 address that is mapped into IPv6.
var mappedPrefix = [8 + 12]byte{18: 0xff, 19: 0xff}

var zeros [8 + 16]byte

// nextHopPadding returns what must precede a next hop of that size for it to fit the family.
func (f family) nextHopPadding(size int) []byte {
	distinguisher := 0
	if f.safi == vpn {
		distinguisher = 8
	}
	switch {
	case f.safi == flowSpec || f.safi == vpnFlowSpec:
		return nil
	case size == 0:
		return zeros[:distinguisher+addressSize(f.afi)]
	case size == 4 && f.afi == afiIPv6:
		return mappedPrefix[8-distinguisher:]
	case size == 4 || size == 16:
		return zeros[:distinguisher]
	}
	return nil
}
