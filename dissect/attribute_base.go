package dissect

import (
	"net/netip"
	"strings"

	"commscope/internal/base/finding"
)

var (
	origin         = number(attr+".origin", "Origin", "IGP for a route that was configured into BGP, INCOMPLETE for one that was redistributed.").named(enum{0: "IGP", 1: "EGP", 2: "INCOMPLETE"})
	nextHop        = address(attr+".next_hop", "Next hop", "The address to forward to.")
	multiExitDisc  = number(attr+".multi_exit_disc", "MED", "The lower value wins.")
	localPref      = number(attr+".local_pref", "Preference", "The higher value wins.")
	originatorID   = address(attr+".originator_id", "Originator", "A router ignores a route that has its own identifier here.")
	clusterID      = address("path_attribute.cluster_id", "Cluster", "A reflector ignores a route that has its own cluster here.")
	aggregatorAS   = number(attr+".aggregator_as", "AS", "The AS that formed the aggregate.")
	aggregatorID   = address(attr+".aggregator_origin", "Router", "The router that formed the aggregate, normally by its BGP identifier.")
	onlyToCustomer = number(attr+".otc", "AS", "The AS that sent the route to a customer, a peer or a route server's client.")
	attributeSetAS = number(attr+".attr_set.origin_as", "Origin AS", "The customer's AS, in which the attributes that follow apply.")
)

const highestOrigin = 2

func readOrigin(v *attributeValue) {
	sized := v.expectSize(1)
	if value := v.u8(origin); sized && value > highestOrigin {
		v.w.malformed(v.last(1), "ORIGIN is %d; only 0, 1 and 2 are defined", value)
	}
}

// firstMulticast is the first byte of 224.0.0.0. A NEXT_HOP that starts with 1 to 223 needs no closer look.
const firstMulticast = 224

func readPlainNextHop(v *attributeValue) {
	w := v.w
	if w.options.Reencoded {
		if size := v.left(); size == 4 || size == 16 {
			v.rest(nextHop)
		}
		v.rest(rawValue)
		return
	}
	sized := v.expectSize(4)
	v.u32(nextHop)
	if sized && v.own {
		w.update.nextHopAt = uint16(v.pos - 4)
	}
}

// noHost says why an address cannot be a next hop, or "" if it can. Loopback and
// reserved addresses pass, since labs use them and routers can be told to take them.
func noHost(addr netip.Addr) string {
	addr = addr.Unmap()
	switch {
	case addr.IsUnspecified():
		return "the unspecified address"
	case addr.IsMulticast():
		return "a multicast address"
	case addr == netip.AddrFrom4([4]byte{255, 255, 255, 255}):
		return "the broadcast address"
	}
	return ""
}

// checkHost reports a next hop at these bytes that is no host's address.
func (w *walker) checkHost(name string, at span) {
	addr := paddedAddr(w.data[at.from:at.to], at.size() > 4)
	if what := noHost(addr); what != "" {
		w.report(rule{finding.Attribute, withdraw, "RFC 4271 section 6.3; RFC 7606 section 3(e)"}, at, "%s is %s, which is %s and no host's", name, addr, what)
	}
}

func readClusterList(v *attributeValue) {
	if size := v.left(); size == 0 || size%4 != 0 {
		v.w.malformed(v.lengthAt, "CLUSTER_LIST is %s, not a non-zero multiple of 4", byteCount(size))
	}
	for v.more() {
		v.u32(clusterID)
	}
}

func readAggregator(v *attributeValue) {
	width := v.w.asWidth()
	if (v.w.nested || v.w.options.Reencoded) && v.left() == otherWidth(width)+4 {
		width = otherWidth(width)
	}
	if a, ok := v.aggregator(width); !ok && v.own {
		v.w.summary.Misfit.ASWidth += Impossible
	} else if v.own {
		v.w.summary.Aggregator = a
	}
}

func readAS4Aggregator(v *attributeValue) {
	if a, ok := v.aggregator(4); ok && v.own && a.AS != 0 {
		v.noteTransitional()
		v.w.update.as4Aggregator = a
	}
}

// noteTransitional remembers where a sound AS4_PATH or AS4_AGGREGATOR is.
func (v *attributeValue) noteTransitional() {
	v.w.update.transitionalAt[v.code-attrAS4Path] = uint16(v.lengthAt.from - 1)
}

func (v *attributeValue) aggregator(width int) (a Aggregator, ok bool) {
	ok = v.expectSize(width + 4)
	a.AS = uint32(v.uint(aggregatorAS, width))
	if ok && a.AS == 0 && !v.w.options.Reencoded { // old tables have it on routes that were in use
		v.w.report(rule{v.w.rule.code, v.w.rule.action, "RFC 7607 section 2"}, v.last(width), "%s names AS 0, which is never valid", v.code)
	}
	copy(a.ID[:], v.bytes(aggregatorID, 4))
	return a, ok
}

func readAttributeSet(v *attributeValue) {
	w := v.w
	if w.nested {
		v.rest(rawValue) // one level is all that is defined, and bounds the depth
		return
	}
	if v.left() < 4 {
		w.malformed(v.lengthAt, "ATTR_SET is %s, too short for its origin AS", byteCount(v.left()))
	}
	v.u32(attributeSetAS)
	lost := w.update.lost
	w.nested = true
	readAttributes(v.cursor, false)
	w.nested, w.update.lost = false, lost
}

func attributeSetText(n *Node) string {
	if as := n.child(attributeSetAS); as != nil {
		return "of AS " + as.Text() + ": " + childLabels(n)
	}
	return ""
}

// childLabels sums up a group by the names of the groups in it.
func childLabels(n *Node) string {
	var labels []string
	for _, child := range n.Children {
		if child.Field.kind == KindGroup {
			labels = append(labels, child.Label())
		}
	}
	return strings.Join(labels, ", ")
}
