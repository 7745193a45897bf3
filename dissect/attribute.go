package dissect

import (
	"slices"
	"strconv"

	"commscope/internal/base/finding"
)

// AttributeCode is the type code of a path attribute.
type AttributeCode uint8

// The attributes that other packages look for.
const (
	AttrOrigin          AttributeCode = 1
	AttrASPath          AttributeCode = 2
	AttrLocalPref       AttributeCode = 5
	AttrAtomicAggregate AttributeCode = 6
	AttrAggregator      AttributeCode = 7
	AttrOriginatorID    AttributeCode = 9
	AttrClusterList     AttributeCode = 10
	AttrOTC             AttributeCode = 35
)

const (
	attrNextHop       AttributeCode = 3
	attrMPReach       AttributeCode = 14
	attrMPUnreach     AttributeCode = 15
	attrAS4Path       AttributeCode = 17
	attrAS4Aggregator AttributeCode = 18
	attrContainer     AttributeCode = 34
	attrOldBGPsecPath AttributeCode = 30
	attrBGPsecPath    AttributeCode = 33
	attrSet           AttributeCode = 128
)

// String returns the attribute's name.
func (code AttributeCode) String() string {
	if name := attributeTypes[code].name; name != "" {
		return name
	}
	return "Attribute " + strconv.Itoa(int(code))
}

func (code AttributeCode) explain() (help, reference string) {
	if t := &attributeTypes[code]; t.help != "" {
		return t.help, t.reference
	}
	return "commscope does not decode this attribute. A router that does not know it either passes it on if it is transitive, and drops it if not.", "RFC 4271 section 5"
}

type codeSet [4]uint64

func (s *codeSet) has(code AttributeCode) bool { return s[code/64]&(1<<(code%64)) != 0 }
func (s *codeSet) add(code AttributeCode)      { s[code/64] |= 1 << (code % 64) }

const (
	optionalFlag   = 0x80
	transitiveFlag = 0x40
	longLengthFlag = 0x10
	unusedFlagBits = 0x0f
)

// category is the Optional and Transitive flags together. Zero, which no
// attribute may have, stands for "not known".
type category uint8

const (
	wellKnown             category = transitiveFlag
	optionalTransitive    category = optionalFlag | transitiveFlag
	optionalNonTransitive category = optionalFlag
)

func (c category) String() string {
	return [...]string{"well-known non-transitive", "well-known", "optional non-transitive", "optional transitive"}[c>>6]
}

const attr = "update.path_attribute"

var (
	attribute = group(attr, "Path attribute", "").
			titled(func(n *Node) string { return AttributeCode(n.Value).String() }).shown(attributeText)
	attributeFlags    = number(attr+".flags", "Flags", "How a router that does not know the attribute treats it, and how wide its length is.").frames().shown(setFlags).cites("RFC 4271 section 4.3").divided(attributeFlagBits)
	attributeFlagBits = []bitField{
		{flag(attr+".flags.optional", "Optional", "well-known", "optional", "Clear for the attributes that every router must understand."), 1},
		{flag(attr+".flags.transitive", "Transitive", "non-transitive", "transitive", "Whether a router that does not know the attribute passes it on. It is about the whole attribute, not the T bit of a community inside it."), 1},
		{flag(attr+".flags.partial", "Partial", "complete", "partial", "Set once a router has passed the attribute on without understanding it. Such a router removes nothing from it."), 1},
		{flag(attr+".flags.extended_length", "Extended length", "one-byte length", "two-byte length", "Whether the length field has two bytes. That is allowed for short values too."), 1},
		{number(attr+".flags.unused", "Unused", "Sent as zero and ignored on receipt.").zero(), 4},
	}
	attributeCode   = number(attr+".type_code", "Type code", "Which attribute this is.").frames().cites("RFC 4271 section 4.3")
	attributeLength = length(attr+".length", "How many bytes the value has. The next attribute starts right after them.").cites("RFC 4271 section 4.3")
)

func attributeNames() enum {
	names := enum{}
	for code, t := range attributeTypes {
		if t.name != "" {
			names[uint64(code)] = t.name
		}
	}
	return names
}

func attributeText(n *Node) string {
	if t := &attributeTypes[n.Value]; t.text != nil {
		return t.text(n)
	}
	return n.joinChildren(" ")
}

// readAttributes reads a block of attributes. If its end is unknown, the routes
// that follow are in c too, and reading stops at what looks like no attribute.
func readAttributes(c cursor, endUnknown bool) {
	var inner codeSet
	w, seen := c.w, &c.w.update.seen
	if w.nested || w.quoting {
		seen = &inner
	}
	block := w.data[:c.end]
	for {
		if w.shortcuts != nil && seen == &w.update.seen && !w.muted {
			c.pos = w.takeAttributes(block, c.pos)
		}
		if c.pos >= len(block) || endUnknown && !looksLikeAttribute(c) {
			return
		}
		c.pos = w.readAttribute(block, c.pos, seen)
	}
}

// readAttribute reads the attribute that starts at an offset of the block, and returns its end.
func (w *walker) readAttribute(block []byte, start int, seen *codeSet) int {
	flags, header := block[start], attributeHeader(block[start])
	valueAt := start + header.size
	if valueAt > len(block) {
		w.overrun(block[start:], span{start, len(block)}, "An attribute needs a %d-byte header, but only %s left in the attribute block", header.size, remain(len(block)-start))
		w.update.lost = true
		return len(block)
	}
	code, size := AttributeCode(block[start+1]), int(block[valueAt-1])
	if flags&longLengthFlag != 0 {
		size |= int(block[start+2]) << 8
	}
	end := min(valueAt+size, len(block))
	repeated := seen.has(code)
	seen.add(code)

	v := &w.value
	v.code = code
	v.own = seen == &w.update.seen
	v.lengthAt = span{start + 2, valueAt}
	v.pos, v.end = valueAt, end
	v.short = false

	t := &attributeTypes[code]
	soundHeader := !repeated && t.flaggedBy(flags) && valueAt+size == end
	if soundHeader && v.own && !w.recording {
		v.read(t, start, len(w.findings))
	} else {
		v.readWithHeader(header, start, size, repeated)
	}
	return end
}

func looksLikeAttribute(c cursor) bool {
	flags, lengthSize := c.peek(0, 1), attributeHeader(c.ahead()[0]).size-2
	t := &attributeTypes[c.peek(1, 1)]
	plausible := t.flaggedBy(byte(flags)) || t.category == 0 && flags&optionalFlag != 0
	return plausible && 2+lengthSize+int(c.peek(2, lengthSize)) <= c.left()
}

var (
	shortAttributeHeader = fixed{}.then(attributeFlags, 1).then(attributeCode, 1).then(attributeLength, 1)
	longAttributeHeader  = fixed{}.then(attributeFlags, 1).then(attributeCode, 1).then(attributeLength, 2)
)

func attributeHeader(flags byte) *fixed {
	if flags&longLengthFlag != 0 {
		return &longAttributeHeader
	}
	return &shortAttributeHeader
}

// overrun reports an attribute that does not end inside its block, of which these bytes are there.
func (w *walker) overrun(attribute []byte, at span, format string, args ...any) {
	r := rule{code: finding.AttributeOverrun, action: withdraw}
	if len(attribute) >= 2 && AttributeCode(attribute[1]).holdsRoutes() {
		r.action, r.reference = reset, "RFC 7606 section 4; "+routesInDoubt
	}
	w.reportMisframed(r, at, format, args...)
}

const routesInDoubt = "RFC 7606 section 3(j), as the routes cannot be read"

func (code AttributeCode) holdsRoutes() bool { return code == attrMPReach || code == attrMPUnreach }

// readWithHeader is read for an attribute whose header is to be recorded, or needs a closer look.
func (v *attributeValue) readWithHeader(header *fixed, start, declared int, repeated bool) {
	w := v.w
	c := cursor{w: w, pos: start, end: v.end}
	findings, muted := len(w.findings), w.muted
	m := c.begin(attribute, uint64(v.code))
	c.all(header)
	w.checkHeader(start, declared, v.left(), repeated)
	v.read(&attributeTypes[v.code], start, findings)
	w.muted = muted
	w.discarding = w.discarding && w.nested
	c.pos = c.end
	c.finish(m)
}

// read runs the format of the attribute that began at start. The findings from that index on are the attribute's.
func (v *attributeValue) read(t *attributeType, start, findings int) {
	w := v.w
	if v.own && t.locates(w.data[start]) {
		w.attributes = append(w.attributes, Attribute{v.code, uint16(start), uint16(v.end - start)})
	}
	w.rule = &t.rule
	if t.internal && w.options.External && !w.nested {
		w.rule = &t.externalRule
	}
	lists, recording := len(w.lists), w.recording
	if w.recorded != 0 && t.part != AllParts {
		w.recording = w.recorded&t.part != 0
	}
	t.read(v)
	w.recording = recording
	if w.muted || len(w.findings) > findings {
		w.markDamage(findings, lists)
	}
}

// checkHeader reports what is wrong with the header of the attribute in w.value.
func (w *walker) checkHeader(start, size, room int, repeated bool) {
	v := &w.value
	codeAt := span{start + 1, start + 2}
	if repeated {
		v.repeated(codeAt)
	}
	w.checkFlags(v.code, category(w.data[start])&optionalTransitive, start)
	if w.nested && v.code.holdsRoutes() {
		w.report(rule{finding.Attribute, withdraw, "RFC 6368 section 5"}, codeAt, "ATTR_SET holds %s, which it must not", v.code)
	}
	if size > room {
		w.discarding = w.discarding && w.nested
		w.overrun(w.data[start:v.end], v.lengthAt, "%s claims %s, but only %s left in the attribute block", v.code, byteCount(size), remain(room))
		w.update.lost = true
		w.muted = true
		v.own = false
	}
	w.muted = w.muted || repeated && w.options.Reencoded // a writer's second copy is left unjudged
}

// repeated deals with a further copy of an attribute.
func (v *attributeValue) repeated(codeAt span) {
	w := v.w
	v.own = false
	if w.options.Reencoded {
		return
	}
	r := rule{code: finding.AttributeRepeated, action: discard}
	switch {
	case v.code.holdsRoutes():
		r.action = reset
	case v.code == attrContainer && (w.update.laterContainer || revisionOf(v.ahead()) == revision12):
		r.action, r.reference = withdraw, revision12.malformed.reference
	}
	w.report(r, codeAt, "%s appears a second time in this UPDATE", v.code)
	w.discarding = w.discarding || r.action == discard && !w.nested
}

// markDamage marks the lists from one index on, if a finding from another on is a fault.
func (w *walker) markDamage(findings, lists int) {
	if w.muted || slices.ContainsFunc(w.findings[findings:], func(f Finding) bool { return f.Action != finding.NoAction }) {
		for i := lists; i < len(w.lists); i++ {
			w.lists[i].Status |= Damaged
		}
	}
}

func (w *walker) checkFlags(code AttributeCode, got category, start int) {
	t, flagsAt := &attributeTypes[code], span{start, start + 1}
	if t.deprecated {
		w.remark(finding.Deprecated, t.reference, span{start + 1, start + 2}, "Attribute code %d is deprecated", uint8(code))
	}
	switch {
	case w.options.Reencoded:
	case t.category != 0 && got != t.category:
		action := finding.TreatAsWithdraw
		if t.flagsAction != finding.NoAction {
			action = t.flagsAction
		} else if t.internal && w.options.External {
			action = discard
		}
		w.report(rule{code: finding.AttributeFlags, action: action}, flagsAt, "%s is %s, but its flags 0x%02x say %s", code, t.category, w.data[start], got)
	case t.category == 0 && got&optionalFlag == 0:
		w.remark(finding.UnknownWellKnown, "", flagsAt, "%s is flagged well-known, which makes a receiver that does not know it close the session", code)
	}
}

// attributeValue is a cursor over the value of an attribute.
type attributeValue struct {
	cursor
	code     AttributeCode
	lengthAt span
	// own is set for the one copy that describes this message's routes.
	own bool
}

// oneWord is the format of the attributes that hold a single four-byte field.
func oneWord(f *Field) func(*attributeValue) {
	return func(v *attributeValue) {
		v.expectSize(4)
		v.u32(f)
	}
}

func (v *attributeValue) expectSize(size int) bool {
	if v.left() != size {
		v.w.malformed(v.lengthAt, "%s is %s; it must be %d", v.code, byteCount(v.left()), size)
	}
	return v.left() == size
}
