package dissect

import (
	"commscope/internal/base/finding"
	"commscope/internal/base/text"
)

// Refresh is what a ROUTE-REFRESH asks for.
type Refresh struct {
	Family  Family
	Subtype uint8
	Filters int // outbound route filter entries
}

// String describes the request.
func (r *Refresh) String() string {
	about := r.Family.String()
	if name, known := refreshSubtypes[uint64(r.Subtype)]; known && r.Subtype != 0 {
		about += ", " + name
	}
	if r.Filters > 0 {
		about += ", " + text.Plural(r.Filters, "filter rule")
	}
	return about
}

const (
	orf          = "route_refresh.orf"
	orfRemoveAll = 2
)

var (
	refreshSubtypes = enum{0: "request", 1: "beginning of refresh", 2: "end of refresh"}
	orfTypes        = enum{64: "Address Prefix ORF", 65: "CP-ORF", 66: "VPN Prefix ORF", 128: "Pre-standard Address Prefix ORF"}

	refreshAFI     = afiField("route_refresh").cites("RFC 2918 section 3")
	refreshSAFI    = safiField("route_refresh").cites("RFC 2918 section 3")
	refreshSubtype = number("route_refresh.subtype", "Subtype", "A request for the peer's routes, or a mark around the answer to one.").named(refreshSubtypes).cites("RFC 7313 section 3.2")

	orfWhen    = number(orf+".flag", "When to refresh", "Whether the peer sends its routes again now, or waits for more filters.").named(enum{1: "immediate", 2: "defer"}).cites("RFC 5291 section 4")
	orfList    = tlvs(orf, "Route filter", "Rules that the peer should apply before it sends routes.", orfTypes, 1, 2).cites("RFC 5291 section 4")
	orfEntry   = group(orf+".entry", "Rule", "One rule of the filter.").cites("RFC 5292 section 3")
	orfControl = number(orf+".entry.control", "Action and match", "What to do with the rule, and what the rule does.").divided(orfBits).shown(commaList)
	orfBits    = []bitField{
		{number(orf+".entry.action", "Action", "Whether the rule is added or removed.").named(enum{0: "add", 1: "remove", 2: "remove all"}), 2},
		{flag(orf+".entry.match", "Match", "permit", "deny", "What happens to a route that matches."), 1},
		{reserved, 5},
	}
	orfSequence = number(orf+".entry.sequence", "Sequence", "Rules are tried in ascending order.").shown(tagged("seq "))
	orfShortest = number(orf+".entry.prefixmask_lower", "Shortest", "The shortest prefix that matches; zero leaves it open.").shown(tagged("ge "))
	orfLongest  = number(orf+".entry.prefixmask_upper", "Longest", "The longest prefix that matches; zero leaves it open.").shown(tagged("le "))
	orfIPv4     = prefixField(orf+".entry.ip", false)
	orfIPv6     = prefixField(orf+".entry.ip", true)
)

func readRouteRefresh(c cursor) {
	w, size := c.w, c.left()
	lengthAt := span{markerSize, markerSize + 2}
	w.rule = &rule{finding.Message, finding.SessionReset, "RFC 2918 section 3"}
	afi, subtype := c.u16(refreshAFI), c.u8(refreshSubtype)
	refresh := &Refresh{Family: familyOf(afi, c.u8(refreshSAFI)), Subtype: uint8(subtype)}
	switch {
	case c.short:
		w.malformed(lengthAt, "A ROUTE-REFRESH has a body of %s; it takes at least 4", byteCount(size))
		return
	case !c.more():
	case subtype == 1 || subtype == 2:
		w.rule.reference = "RFC 7313 section 5"
		w.malformed(lengthAt, "A ROUTE-REFRESH of subtype %d has a body of %s; it must be 4", subtype, byteCount(size))
	case subtype != 0:
		c.rest(rawValue)
	default:
		w.rule.reference = "RFC 5291 section 4"
		c.u8(orfWhen)
		c.eachTLV(&orfList, func(filter tlv) { refresh.readFilter(filter) })
	}
	if !w.quoting {
		w.summary.Refresh = refresh
	}
}

func (r *Refresh) readFilter(filter tlv) {
	afi := r.Family.afi()
	if filter.kind != 64 && filter.kind != 128 || afi != afiIPv4 && afi != afiIPv6 {
		filter.rest(rawValue)
		return
	}
	prefix := orfIPv4
	if afi == afiIPv6 {
		prefix = orfIPv6
	}
	for ; filter.more(); r.Filters++ {
		m := filter.begin(orfEntry, 0)
		if filter.u8(orfControl)>>6 < orfRemoveAll { // FRR sends the undefined 3 for it
			filter.u32(orfSequence)
			filter.u8(orfShortest)
			filter.u8(orfLongest)
			if bits := filter.u8(prefixLength); bits <= addressBits(prefix.ipv6) {
				filter.prefixBytes(prefix, bits)
			} else {
				filter.exhaust()
			}
		}
		filter.finish(m)
	}
	if filter.short {
		filter.w.malformed(filter.lengthAt, "The rules of this route filter do not add up to its length")
	}
}
