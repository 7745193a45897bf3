package dissect

import "commscope/internal/base/finding"

// updateState is what the checks at the end of an UPDATE need to know of its attributes.
type updateState struct {
	seen         codeSet
	firstFinding int
	// lost is set once an attribute boundary is in doubt, after which nothing
	// can be called missing.
	lost         bool
	announces    bool
	emptyUnreach Family

	path, as4Path span // ranges of walker.hops
	as4Aggregator Aggregator
	// linkProtocol is the source of the BGP-LS routes, which decides what the flags in their attribute mean.
	linkProtocol uint8
}

var (
	withdrawnLength  = number("update.withdrawn_routes.length", "Withdrawn length", "How many bytes of withdrawn IPv4 routes follow.").frames().cites("RFC 4271 section 4.3")
	withdrawnRoutes  = group("update.withdrawn_routes", "Withdrawn routes", "IPv4 routes that the sender takes back.").cites("RFC 4271 section 4.3").shown(commaList)
	attributesLength = number("update.path_attributes.length", "Attributes length", "How many bytes of path attributes follow. Whatever comes after them is announced routes.").frames().cites("RFC 4271 section 4.3")
	pathAttributes   = group("update.path_attributes", "Path attributes", "What the sender says about every route announced in this message.").cites("RFC 4271 section 4.3").shown(counting("attribute"))
	announcedRoutes  = group("update.nlri", "Announced routes", "The IPv4 routes that the attributes apply to. They run to the end of the message.").cites("RFC 4271 section 4.3").shown(commaList)
)

var overlongBlock = rule{code: finding.UpdateLength, action: finding.SessionReset}

func readUpdate(c cursor) {
	w := c.w
	if w.skipped == AllParts {
		return
	}
	size := c.u16(withdrawnLength)
	if size+2 > c.left() {
		w.report(overlongBlock, c.last(2), "Withdrawn Routes Length is %d, but the message has room for %s", size, byteCount(max(c.left()-2, 0)))
		return
	}
	if size > 0 {
		readRouteList(c.take(size), withdrawnRoutes, plainWithdrawn)
	}

	size = c.u16(attributesLength)
	sizeAt := c.last(2)
	overlong := size > c.left()
	if overlong {
		w.report(overlongBlock, sizeAt, "Total Path Attribute Length is %d, but only %s left in the message", size, remain(c.left()))
		w.update.lost = true
	}
	if size > 0 {
		m := c.begin(pathAttributes, 0)
		readAttributes(c.take(size), overlong)
		c.finish(m)
	}
	hasIPv4 := c.more()
	if hasIPv4 {
		readRouteList(c, announcedRoutes, plainAnnounced)
	}

	if w.quoting {
		return
	}
	w.mergePaths()
	w.checkMandatory(sizeAt, hasIPv4)
	w.settleActions(overlong)
	switch {
	case c.end == smallestMessage[TypeUpdate] && !overlong:
		w.summary.EndOfRIB = IPv4Unicast
	case w.update.seen == onlyUnreach && sizeAt.from == headerSize+2 && !hasIPv4:
		w.summary.EndOfRIB = w.update.emptyUnreach
	}
}

const usualMandatory = 1<<AttrOrigin | 1<<AttrASPath | 1<<attrNextHop

var onlyUnreach = codeSet{1 << attrMPUnreach}

// checkMandatory applies RFC 7606 section 3(d).
func (w *walker) checkMandatory(at span, hasIPv4 bool) {
	u := &w.update
	if !u.announces || u.lost || w.options.Reencoded || u.seen[0]&usualMandatory == usualMandatory {
		return
	}
	missing := func(code AttributeCode) {
		w.report(rule{finding.Attribute, finding.TreatAsWithdraw, "RFC 7606 section 3(d)"}, at, "The UPDATE announces routes without the mandatory %s", code)
	}
	if !u.seen.has(AttrOrigin) {
		missing(AttrOrigin)
	}
	// BGPsec replaces AS_PATH (RFC 8205 section 3), and did so under code 30 before it had its own.
	if !u.seen.has(AttrASPath) && !u.seen.has(attrBGPsecPath) && !u.seen.has(attrOldBGPsecPath) {
		missing(AttrASPath)
	}
	if hasIPv4 && !u.seen.has(attrNextHop) {
		missing(attrNextHop)
	}
}

// settleActions applies RFC 7606 section 5.2: with no routes to withdraw, a
// receiver cannot be sure that it has found them all.
func (w *walker) settleActions(overlong bool) {
	if w.update.announces || overlong {
		return
	}
	for i := w.update.firstFinding; i < len(w.findings); i++ {
		if f := &w.findings[i]; f.Action == finding.TreatAsWithdraw {
			f.Action = finding.SessionReset
			f.Reference += "; RFC 7606 section 5.2, as nothing is announced"
		}
	}
}
