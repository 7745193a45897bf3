package reference

import "commscope/internal/base/finding"

func findingsPage() string {
	p := newPage("Findings")
	p.paragraph("Everything that commscope reports. A finding has a stable code, a severity, the bytes at fault, a sentence\n" +
		"with the actual values, and the clause that it rests on, which is often more exact than the one here.\n" +
		"`--ignore` and the filter `finding == CODE` take a code or a family such as `leak`.")

	p.heading("Codes")
	p.table("Code", "Severity", "When", "What to do", "Reference")
	for c := range finding.Every.All() {
		p.row(code(c.String()), c.Severity().String(), c.When(), c.Next(), c.Reference())
	}
	p.paragraph("A route server may pass communities on by design, so its `leak.*` errors are warnings.")

	p.heading("Actions")
	p.paragraph("Each `malformed.*` finding says what a receiver that follows RFC 7606 does. A message has one outcome: all its\n" +
		"faults show the strongest action among them, and one names the routes that it costs.")
	p.table("Action", "Effect", "For")
	for _, use := range []struct {
		action finding.Action
		faults string
	}{
		{finding.AttributeDiscard, "A repeated attribute, and any fault inside it; a bad ATOMIC_AGGREGATE, AGGREGATOR, AS4_PATH, AS4_AGGREGATOR, AIGP, BGP-LS attribute, " +
			"or Prefix-SID without SRv6; a bad LOCAL_PREF, ORIGINATOR_ID or CLUSTER_LIST from another AS"},
		{finding.TreatAsWithdraw, "Any other bad or missing attribute, all community attributes among them; wrong flags; an attribute that overruns; a next hop that is no host's address"},
		{finding.SessionReset, "A bad header, OPEN, ROUTE-REFRESH, block length or route; a bad, repeated or overrunning MP_REACH_NLRI or MP_UNREACH_NLRI; " +
			"and in place of `treat-as-withdraw` when the UPDATE announces nothing"},
	} {
		p.row(code(use.action.String()), use.action.Effect(), use.faults)
	}
	p.paragraph("Dissection goes on past the damage, and shows the whole values before it. Those of a malformed attribute raise\n" +
		"no leak finding.")

	writeFirstCause(p)

	p.heading("Not findings")
	p.table("This", "Why not")
	p.row("An unknown community type, container, atom, optional attribute, capability, route type or FlowSpec component", "It may be newer than commscope. Its bytes are shown")
	p.row("The Partial flag, unused flag bits, a two-byte length on a short attribute", "A receiver accepts them")
	p.row("A standard community in a reserved range", "Route servers use `0:AS` widely")
	p.row("A large community of a private or unallocated AS", "RFC 8092 section 6 allows any value")
	p.row("A link bandwidth of zero", "RFC 10005 allows it")
	p.row("Flags that IANA has not assigned but routers send: VPLS down and flush, the EVPN flow label and proxy bits", "They are decoded, as is the VPLS preference")
	p.row("Cut or invalid UTF-8 in a text", "A cut character is dropped, and other invalid bytes are shown escaped")
	p.row("A message over 4096 bytes", "Unless it is an OPEN, or the receiver's OPEN was seen, and lacks the Extended Message capability")
	p.row("A next hop on loopback or in 240.0.0.0/4", "Labs use them, and routers can be told to take them")
	p.row("A bad NEXT_HOP address when all routes are in MP_REACH_NLRI", "RFC 4760 section 3 has the receiver ignore it")
	p.row("What an MRT or BMP writer leaves out or encodes anew: mandatory and repeated attributes, flags, next hops, AS widths, the size of a message", "It is the router's own state, not what the peer sent")
	p.row("Anything in a NOTIFICATION's data", "It quotes a fault of another message")
	p.row("NO_EXPORT on an eBGP session", "Tagging a route on its way out is the normal use")
	p.row("A message that the capture lost part of", "That is a `capture.*` finding, and no fault of the router")
	return p.String()
}

func writeFirstCause(p *page) {
	p.heading("The first cause")
	p.paragraph("After one wrong length, bytes are taken for what they are not. If another value of one length makes the UPDATE whole, that\n" +
		"length gets the only finding, with the value that fits. Its action is that of a receiver, which reads the lengths as sent.\n" +
		"The tree shows the attributes that were meant, and nothing after the length raises a finding.")
	p.table("Length", "Values tried")
	p.row("Of an attribute", "Each that leaves whole attributes up to the end of the block")
	p.row("Of the attribute block, or of the withdrawn routes", "The end of each attribute, or route")
	p.row("Inside an attribute: a path segment, container, TLV or atom", "Up to four 4-byte values more or fewer, then up to three bytes or ASes. The tree follows the length as sent")
	p.paragraph("Where several repairs fit, the one that leaves the most known attributes is named as the likeliest. Where the bytes after a\n" +
		"community attribute are also a mistake that routers make, such as one attribute with wrong flags, that finding stands and\n" +
		"mentions the length. Two wrong lengths in one place are not worked out, nor is a message that parses in spite of one.")
}
