package session

import (
	"cmp"
	"slices"

	"commscope/dissect"
)

// CapabilityRow is one capability as the two sides offer it.
type CapabilityRow struct {
	Name string
	// Offers holds each side's parameters, "yes" if there are none, or "" if it is not offered.
	Offers [2]string
	// Mismatch is set where the two differ in a way that changes what the session can do, and Cost then says how.
	Mismatch bool
	Cost     string

	code  uint64
	nodes [2][]*dissect.Node
}

// The capability codes whose absence at one end can matter.
const (
	capMultiprotocol      = 1
	capRefresh            = 2
	capRouteFilter        = 3
	capExtendedNextHop    = 5
	capBGPsec             = 7
	capRole               = 9
	capRestart            = 64
	capFourOctetAS        = 65
	capAddPath            = 69
	capLongLivedRestart   = 71
	capPreStandardRefresh = 128
)

// Capabilities sets the two OPENs side by side.
func (s *Session) Capabilities() []CapabilityRow {
	var rows capabilityRows
	for side := range s.Sides {
		if s.Sides[side].open == nil {
			continue
		}
		for n := range dissect.Dissect(s.Sides[side].open.Data, dissect.Options{}).Capabilities() {
			rows = rows.with(side, n)
		}
	}
	if s.Sides[0].open == nil || s.Sides[1].open == nil {
		return rows
	}
	for i := range rows {
		row := &rows[i]
		row.Cost = cmp.Or(s.costTo(0, row, rows), s.costTo(1, row, rows))
		row.Mismatch = row.Cost != ""
	}
	return rows
}

type capabilityRows []CapabilityRow

func (rows capabilityRows) with(side int, n *dissect.Node) capabilityRows {
	name, offer := n.Label(), n.Text()
	if n.Value == capMultiprotocol {
		name, offer = offer, ""
	}
	i := slices.IndexFunc(rows, func(r CapabilityRow) bool { return r.Name == name })
	if i < 0 {
		i = len(rows)
		rows = append(rows, CapabilityRow{Name: name, code: n.Value})
	}
	row := &rows[i]
	row.nodes[side] = append(row.nodes[side], n)
	switch {
	case offer == "":
		row.Offers[side] = "yes"
	case row.Offers[side] == "":
		row.Offers[side] = offer
	default:
		row.Offers[side] += ", " + offer
	}
	return rows
}

func (rows capabilityRows) offered(side int, codes ...uint64) bool {
	return slices.ContainsFunc(rows, func(r CapabilityRow) bool { return r.nodes[side] != nil && slices.Contains(codes, r.code) })
}

// values returns the numbers that a side has in one field of the capability.
func (r *CapabilityRow) values(side int, field string) (values []uint64) {
	for n := range (&dissect.Tree{Roots: r.nodes[side]}).All() {
		if n.Field.Names()[0] == "bgp.cap."+field {
			values = append(values, n.Value)
		}
	}
	return values
}

// costTo says what one side wants and the other's OPEN denies it. Much that routers offer by
// default, such as receiving ADD-PATH or helping a restart, asks for nothing, and so costs nothing.
func (s *Session) costTo(side int, row *CapabilityRow, rows capabilityRows) string {
	if row.nodes[side] == nil {
		return ""
	}
	other := 1 - side
	alone := row.nodes[other] == nil
	switch row.code {
	case capMultiprotocol:
		implied := row.Name == dissect.IPv4Unicast.String() && !rows.offered(other, capMultiprotocol)
		return costIf(alone && !implied, "no routes of this family pass")
	case capRefresh, capPreStandardRefresh:
		repeated := row.code == capPreStandardRefresh && rows.offered(side, capRefresh)
		return costIf(!repeated && !rows.offered(other, capRefresh, capPreStandardRefresh), "routes cannot be asked for again")
	case capFourOctetAS:
		return costIf(alone, "paths have two-octet AS numbers")
	case capAddPath:
		unmet := s.Sides[side].open.AddPathSend &^ s.Sides[other].open.AddPathReceive
		return costIf(unmet != 0, "only one path to a prefix is sent")
	case capRouteFilter:
		const receive, send = 1, 2
		sends := slices.ContainsFunc(row.values(side, "orf.sendreceive"), func(way uint64) bool { return way&send != 0 })
		applies := slices.ContainsFunc(row.values(other, "orf.sendreceive"), func(way uint64) bool { return way&receive != 0 })
		return costIf(sends && !applies, "filters are not sent to the peer")
	case capExtendedNextHop:
		overIPv6 := s.Sides[side].Context.Sender.Addr.Addr().Is6()
		return costIf(alone && overIPv6, "IPv4 routes need an IPv4 next hop")
	case capRestart:
		return costIf(alone && len(row.values(side, "gr.safi")) > 0, "routes do not outlive a restart")
	case capLongLivedRestart:
		staleTimes := append(row.values(side, "llgr.stale_time"), 0)
		return costIf(alone && slices.Max(staleTimes) > 0, "stale routes are not kept")
	case capBGPsec:
		return costIf(alone, "paths are not signed")
	case capRole:
		c := s.Sides[side].Context
		return costIf(!alone && c.Role() == NoRole, "the session must be refused")
	}
	return ""
}

func costIf(lost bool, cost string) string {
	if lost {
		return cost
	}
	return ""
}
