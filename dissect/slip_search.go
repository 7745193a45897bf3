package dissect

import (
	"cmp"
	"slices"

	"commscope/internal/base/finding"
)

// The search proposes lengths from the headers alone, and proves each by running
// the formats over a changed copy. These bounds keep its work linear in the message.
const (
	mostSuspects = 32 // attributes whose length is doubted
	mostRepairs  = 256
	// A message gets leastTrials readings, and more while they add up to less than trialBytes.
	leastTrials = 16
	trialBytes  = 1 << 15
)

func trialsFor(data []byte) int { return max(leastTrials, trialBytes/len(data)) }

// slipSearch looks for the one length that would make a message whole. It reads with
// a walker of its own, so that a scan, a skim and a tree reach the same verdict.
type slipSearch struct {
	w               walker
	options         Options
	format          *messageFormat
	message, copied []byte
	declared, trial Summary
	trialsLeft      int
	faults          int // of the declared reading

	// block has the attributes, as declared but cut to the message. It is empty if it was not found.
	block      span
	attributes []placedAttribute
	// nonsense is the index of the first attribute that cannot have been meant, or -1.
	nonsense int
	overlong bool
	// known is how many attributes of known types the declared reading has.
	known int
	// chain has, by offset, how many known attributes lie from there to the end of the block, or -1 if none ends there.
	chain      []int16
	candidates []candidate
	// wrapped is a list of communities that has outgrown its one-byte length, if its fits is not zero.
	wrapped repair

	parts partSearch
}

// placedAttribute is an attribute as its header declares it, cut to its block.
type placedAttribute struct {
	start, end int
	code       AttributeCode
	lengthAt   span // empty if the header is cut
	size       int
	overruns   bool
	// known is 1 if the declared reading counts it as an attribute of a known type.
	known int
}

func (a placedAttribute) span() span { return span{a.start, a.end} }

func attributeAt(block []byte, start int) placedAttribute {
	valueAt := start + attributeHeader(block[start]).size
	if valueAt > len(block) {
		return placedAttribute{start: start, end: len(block), overruns: true}
	}
	size := int(bigEndian(block[start+2 : valueAt]))
	return placedAttribute{
		start: start, end: min(valueAt+size, len(block)), code: AttributeCode(block[start+1]),
		lengthAt: span{start + 2, valueAt}, size: size, overruns: valueAt+size > len(block),
	}
}

// weight is 1 for an attribute whose flags are those of its known type, 0 for one
// that may be new to commscope or has unused flags set, and -1 for any other.
func (a placedAttribute) weight(message []byte) int {
	flags, t := message[a.start], &attributeTypes[a.code]
	switch {
	case t.flaggedBy(flags) && flags&unusedFlagBits == 0:
		return 1
	case t.flaggedBy(flags):
		return 0
	case t.category == 0 && a.code != 0 && flags&optionalFlag != 0 && flags&unusedFlagBits == 0:
		return 0
	}
	return -1
}

// candidate is a repair with the number of known attributes that it would leave.
type candidate struct {
	repair
	known int
}

// start reads the message as it is declared, and reports whether its header can be trusted.
func (search *slipSearch) start(message []byte, options Options, format *messageFormat) bool {
	search.message, search.format = message, format
	search.options = options
	search.copied = append(search.copied[:0], message...)
	search.trialsLeft = trialsFor(message)
	search.w.reset()
	search.w.walk(&search.declared, message, options, format.read)
	if slices.ContainsFunc(search.declared.Findings, func(f Finding) bool { return f.Code == finding.Header }) {
		return false
	}
	search.faults = len(search.faultsIn(span{0, len(message)}))
	search.findBlock()
	search.placeAttributes()
	return true
}

func (search *slipSearch) findBlock() {
	message := search.message
	search.block, search.overlong = span{0, len(message)}, false
	if search.format.bare {
		return
	}
	from := headerSize + 2 + int(bigEndian(message[headerSize:headerSize+2])) + 2
	if from > len(message) {
		search.block, search.overlong = span{}, true
		return
	}
	to := from + int(bigEndian(message[from-2:from]))
	search.block, search.overlong = span{from, min(to, len(message))}, to > len(message)
}

func (search *slipSearch) placeAttributes() {
	search.attributes = search.attributes[:0]
	search.nonsense, search.known = -1, 0
	block, findings := search.message[:search.block.to], search.declared.Findings
	for at := search.block.from; at < len(block); {
		a := attributeAt(block, at)
		at = a.end
		// Findings come in the order of their attributes, but for those made at the end.
		for len(findings) > 0 && findings[0].Offset < a.start {
			findings = findings[1:]
		}
		count := 0
		for count < len(findings) && findings[count].Offset >= a.start && findings[count].Offset < a.end {
			count++
		}
		own := findings[:count]
		if search.nonsense < 0 && a.isNonsense(block, own) {
			search.nonsense = len(search.attributes)
		}
		merelyCut := a.overruns && search.nonsense == len(search.attributes)
		if a.weight(block) == 1 && (merelyCut || !slices.ContainsFunc(own, mayFollowSlip)) {
			a.known = 1
			search.known++
		}
		search.attributes = append(search.attributes, a)
	}
}

// isNonsense reports whether no router would send the attribute, even by mistake.
// Wrong flags alone are a mistake that routers do make.
func (a placedAttribute) isNonsense(message []byte, findings []Finding) bool {
	faults, misflagged := 0, false
	for _, f := range findings {
		if mayFollowSlip(f) {
			faults++
		}
		misflagged = misflagged || f.Code == finding.AttributeFlags || f.Code == finding.UnknownWellKnown
	}
	flags := message[a.start]
	impossible := flags&unusedFlagBits != 0 || category(flags)&optionalTransitive == 0 || a.code == 0
	return a.overruns || misflagged && (impossible || faults > 1)
}

// garbled reports whether a receiver loses its place among the attributes.
func (search *slipSearch) garbled() bool { return search.nonsense >= 0 || search.overlong }

// overruns reports whether the attributes do not end with their block.
func (search *slipSearch) overruns() bool {
	return !search.overlong && search.nonsense >= 0 && search.attributes[len(search.attributes)-1].overruns
}

func (search *slipSearch) announcesNothing() bool {
	unreadable := slices.ContainsFunc(search.declared.Findings, func(f Finding) bool { return f.Code == finding.NLRI })
	unjudged := search.format.bare || search.options.Reencoded
	return search.declared.Announced == 0 && !unreadable && !search.overlong && !unjudged
}

func (search *slipSearch) faultsIn(s span) (faults []Finding) {
	for _, f := range search.declared.Findings {
		if mayFollowSlip(f) && f.Offset >= s.from && f.Offset < s.to {
			faults = append(faults, f)
		}
	}
	return faults
}

// outerRepair returns the likeliest repair to the length of an attribute or of a part of the message.
func (search *slipSearch) outerRepair() (best repair, found bool) {
	search.candidates, search.wrapped = search.candidates[:0], repair{}
	if !search.overlong {
		search.proposeAttributeLengths()
	}
	if !search.format.bare {
		search.proposeBlockLengths()
		search.proposeWithdrawnLengths()
	}
	// Bytes seldom read as a known attribute by chance, so the reading with the most of them wins.
	slices.SortStableFunc(search.candidates, func(a, b candidate) int {
		return cmp.Or(b.known-a.known, search.doubt(&a.repair)-search.doubt(&b.repair))
	})
	bestKnown, bestAnnounces := 0, false
	for _, c := range search.candidates {
		if found && c.known < bestKnown {
			break
		}
		if !search.mends(&c.repair, span{c.from(), len(search.message)}) || search.zerosBecameRoutes(&c.repair) {
			continue
		}
		switch announces := search.trial.Announced > 0; {
		case !found || announces && !bestAnnounces:
			best, found = c.repair, true
			bestKnown, bestAnnounces = c.known, announces
		case announces == bestAnnounces:
			best.rivalled = true
		}
	}
	return best, found
}

// zerosBecameRoutes reports whether the last trial owes its fit to reading zeros of the block as default routes.
func (search *slipSearch) zerosBecameRoutes(r *repair) bool {
	if r.kind != ofAttributeBlock || search.overlong {
		return false
	}
	return slices.ContainsFunc(search.trial.Routes, func(route Route) bool {
		at := int(route.Offset)
		return route.Length == 1 && at >= r.at.to+r.fits && at < search.block.to
	})
}

// doubt orders repairs that leave as many known attributes: the lower, the likelier.
func (search *slipSearch) doubt(r *repair) int {
	switch {
	case r.kind != ofAttribute:
		return 1
	case r.attribute.weight(search.message) == 1:
		return 0
	}
	return 2
}

// mends reports whether the repair leaves no fault in these bytes, and fewer in all.
func (search *slipSearch) mends(r *repair, s span) bool {
	if search.trialsLeft == 0 {
		return false
	}
	search.trialsLeft--
	r.write(search.copied, r.fits)
	search.w.walk(&search.trial, search.copied, search.options, search.format.read)
	r.write(search.copied, r.declared)

	faults := 0
	for _, f := range search.trial.Findings {
		if !mayFollowSlip(f) {
			continue
		}
		if f.Offset >= s.from && f.Offset < s.to {
			return false
		}
		faults++
	}
	return faults < search.faults
}

// propose adds a repair if it is worth a trial. It may hide no sound attribute. Where the attributes
// make sense as they are, it must bring one to light, or take a faulty one for communities.
func (search *slipSearch) propose(r repair, known int) {
	least := search.known
	moreCommunities := r.kind == ofAttribute && r.fits > r.declared
	if !search.garbled() && !moreCommunities {
		least++
	}
	const wrapsAt = 256
	if !r.fitsField() && r.fits%wrapsAt == r.declared && valueSize(r.attribute.code) > 0 && known >= least && search.wrapped.fits == 0 {
		search.wrapped = r
	}
	if known < least || !r.fitsField() || r.fits == r.declared || len(search.candidates) == mostRepairs {
		return
	}
	if r.kind == ofAttribute {
		known += r.attribute.weight(search.message) - r.attribute.known // it will be sound itself
	}
	r.reveals = known > search.known
	search.candidates = append(search.candidates, candidate{r, known})
}

// linkChains fills chain, from the end of the block backwards.
func (search *slipSearch) linkChains() {
	block := search.message[:search.block.to]
	search.chain = slices.Grow(search.chain[:0], len(block)+1)[:len(block)+1]
	search.chain[len(block)] = 0
	for at := len(block) - 1; at >= search.block.from; at-- {
		search.chain[at] = -1
		if block[at]&(optionalFlag|transitiveFlag) == 0 {
			continue
		}
		a := attributeAt(block, at)
		if weight := a.weight(block); !a.overruns && weight >= 0 && search.chain[a.end] >= 0 {
			search.chain[at] = search.chain[a.end] + int16(weight)
		}
	}
}

func (search *slipSearch) proposeAttributeLengths() {
	search.linkChains()
	suspects := search.attributes
	if search.nonsense >= 0 {
		suspects = suspects[:search.nonsense+1]
	}
	known := 0
	for i, a := range suspects {
		known += a.known
		if a.weight(search.message) < 0 || i < len(suspects)-mostSuspects {
			continue
		}
		last := search.block.to
		if !search.garbled() && valueSize(a.code) == 0 {
			last = a.end - 1 // it can only have swallowed its neighbours
			if a.code == attrSet {
				continue // attributes are what it holds
			}
		}
		size := max(valueSize(a.code), 1)
		for end := a.lengthAt.to; end <= last; end += size {
			if search.chain[end] >= 0 {
				search.propose(repair{at: a.lengthAt, declared: a.size, fits: end - a.lengthAt.to, attribute: a}, known+int(search.chain[end]))
			}
		}
	}
}

// proposeBlockLengths tries the end of each attribute as the end of the block.
func (search *slipSearch) proposeBlockLengths() {
	from := search.block.from
	if from == 0 {
		return
	}
	r := repair{kind: ofAttributeBlock, at: span{from - 2, from}, declared: int(bigEndian(search.message[from-2 : from]))}
	search.propose(r, 0)
	known := 0
	for at := from; at < len(search.message); {
		a := attributeAt(search.message, at)
		weight := a.weight(search.message)
		if a.overruns || weight < 0 {
			return
		}
		at, known = a.end, known+weight
		r.fits = at - from
		search.propose(r, known)
	}
}

// proposeWithdrawnLengths tries the end of each withdrawn route as the end of them all.
func (search *slipSearch) proposeWithdrawnLengths() {
	const from = headerSize + 2
	message := search.message
	r := repair{kind: ofWithdrawnRoutes, at: span{headerSize, from}, declared: int(bigEndian(message[headerSize:from]))}
	idSize := 0
	if search.options.AddPath&IPv4Unicast.Set() != 0 {
		idSize = 4
	}
	for at := from; at+2 <= len(message); {
		r.fits = at - from
		if known, ok := search.knownInBlockAt(at); ok {
			search.propose(r, known)
		}
		at += idSize
		if at >= len(message) || message[at] > 32 {
			return
		}
		at += 1 + (int(message[at])+7)/8
	}
}

// knownInBlockAt counts the known attributes of a block whose length is at an offset, if there can be one.
func (search *slipSearch) knownInBlockAt(lengthAt int) (known int, ok bool) {
	at := lengthAt + 2
	end := at + int(bigEndian(search.message[lengthAt:at]))
	if end > len(search.message) || end == at {
		return 0, end == len(search.message) // routes without attributes make no whole message
	}
	block := search.message[:end]
	for range mostSuspects {
		a := attributeAt(block, at)
		weight := a.weight(block)
		if a.overruns || weight < 0 {
			break
		}
		at, known = a.end, known+weight
		if at == end {
			return known, true
		}
	}
	return 0, false
}
