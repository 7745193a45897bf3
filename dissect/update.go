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

	// These are offsets, or zero: of a NEXT_HOP that is yet to be checked, of the
	// type codes of AS4_PATH and AS4_AGGREGATOR, and of an OPEN's first role.
	nextHopAt      uint16
	transitionalAt [2]uint16
	firstRoleAt    uint16
	// choiceAt has the offset of the first community of each choice.
	choiceAt [choices]uint16

	hasSet bool
	// laterContainer is set once a container in revision -12 was read.
	laterContainer bool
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
		withdrawn := c.take(size)
		readRoutesQuickly(&withdrawn, withdrawnRoutes, plainWithdrawn)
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
		readRoutesQuickly(&c, announcedRoutes, plainAnnounced)
	}

	if w.quoting {
		return
	}
	w.mergePaths()
	if w.update.announces && !w.options.Reencoded {
		w.checkAnnouncement(sizeAt, hasIPv4)
	}
	w.settleActions(overlong)
	switch {
	case c.end == smallestMessage[TypeUpdate] && !overlong:
		w.summary.EndOfRIB = IPv4Unicast
	case w.update.seen == onlyUnreach && sizeAt.from == headerSize+2 && !hasIPv4:
		w.summary.EndOfRIB = w.update.emptyUnreach
	}
}

var onlyUnreach = codeSet{1 << attrMPUnreach}

// checkAnnouncement checks which attributes an UPDATE with routes has. at is the length of their block.
func (w *walker) checkAnnouncement(at span, hasIPv4 bool) {
	u := &w.update
	if u.seen[0]&mandatory != mandatory && !u.lost {
		w.checkMandatory(at, hasIPv4)
	}
	// Without IPv4 routes at the end, a receiver ignores NEXT_HOP (RFC 4760 section 3).
	if u.nextHopAt != 0 && hasIPv4 {
		w.checkHost("NEXT_HOP", span{int(u.nextHopAt), int(u.nextHopAt) + 4})
	}
	if w.options.Internal && !u.seen.has(AttrLocalPref) && !u.lost {
		w.absent(rule{code: finding.Missing}, at, "The UPDATE announces routes to an internal peer without LOCAL_PREF, which it must have; some receivers withdraw them")
	}
	if u.seen[0]&(1<<attrAS4Path|1<<attrAS4Aggregator) != 0 {
		w.checkTransitional()
	}
}

// checkMandatory applies RFC 7606 section 3(d).
func (w *walker) checkMandatory(at span, hasIPv4 bool) {
	u := &w.update
	missing := func(code AttributeCode) {
		w.absent(rule{finding.Attribute, finding.TreatAsWithdraw, "RFC 7606 section 3(d)"}, at, "The UPDATE announces routes without the mandatory %s", code)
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

// checkTransitional reports the attributes that are only for two-octet sessions.
// Options cannot tell a four-octet session from an unknown one, so the path must show it.
func (w *walker) checkTransitional() {
	u, s := &w.update, w.summary
	if w.options.TwoOctetAS || len(s.Path) == 0 || s.Misfit.ASWidth != 0 {
		return
	}
	for i, at := range u.transitionalAt {
		if at != 0 {
			w.remark(finding.Forbidden, "", span{int(at), int(at) + 1},
				"%s was sent on a four-octet session, where it is forbidden; the receiver drops it", attrAS4Path+AttributeCode(i))
		}
	}
}

const nothingAnnounced = "RFC 7606 section 5.2, as nothing is announced"

// settleActions applies RFC 7606 section 5.2: with no routes to withdraw, a
// receiver cannot be sure that it has found them all.
func (w *walker) settleActions(overlong bool) {
	if w.update.announces || overlong || w.options.Reencoded {
		return
	}
	for i := w.update.firstFinding; i < len(w.findings); i++ {
		if f := &w.findings[i]; f.Action == finding.TreatAsWithdraw {
			f.Action = finding.SessionReset
			f.Reference += "; " + nothingAnnounced
		}
	}
}
