package dissect

import (
	"bytes"
	"fmt"
	"slices"

	"commscope/internal/base/finding"
	"commscope/internal/base/text"
)

// A slip is one wrong length, after which bytes are taken for what they are not.
// This file turns the many findings that follow from it into one; slip_search.go
// and slip_part.go find it. None of this runs for a message without findings.

// lengthKind says what a length measures.
type lengthKind uint8

const (
	ofAttribute lengthKind = iota
	ofAttributeBlock
	ofWithdrawnRoutes
	// ofPart is a length inside an attribute's value.
	ofPart
)

// repair is another value for one length of a message.
type repair struct {
	kind           lengthKind
	at             span
	declared, fits int
	// attribute holds the length, where one does.
	attribute placedAttribute
	// part names a length of that kind.
	part *Node
	// rivalled is set if another repair makes as much sense of the message.
	rivalled bool
	// otherWidth is set if an AS_PATH is also sound with the other AS width.
	otherWidth bool
	// reveals is set if the repair leaves more sound attributes than were read.
	reveals bool
}

func (r *repair) fitsField() bool { return r.fits < 1<<(8*r.at.size()) }

func (r *repair) write(data []byte, value int) {
	data[r.at.to-1] = byte(value)
	if r.at.size() == 2 {
		data[r.at.from] = byte(value >> 8)
	}
}

// walkMessage is walk for a message or a block of attributes, whose findings it settles.
func (w *walker) walkMessage(s *Summary, data []byte, options Options, format *messageFormat) {
	w.walk(s, data, options, format.read)
	if len(s.Findings) == 0 {
		return
	}
	if slices.ContainsFunc(s.Findings, mayFollowSlip) && (s.Type == TypeUpdate || format.bare) {
		w.nameFirstCause(s, format)
	}
	s.settleOutcome(options)
}

// messageFormat is one of the two things that can hold a slip.
type messageFormat struct {
	read func(cursor)
	// bare is set for attributes without a message around them.
	bare bool
}

var (
	wholeMessage   = &messageFormat{read: readMessage}
	bareAttributes = &messageFormat{bare: true, read: func(c cursor) {
		readBareAttributes(c)
		c.w.mergePaths()
	}}
)

func mayFollowSlip(f Finding) bool { return f.Action != NoAction || f.Code == finding.UnknownWellKnown }

func (w *walker) nameFirstCause(s *Summary, format *messageFormat) {
	if w.search == nil {
		w.search = new(slipSearch)
	}
	search := w.search
	if !search.start(s.Message, w.options, format) {
		return
	}
	r, found := search.outerRepair()
	switch {
	case found && !r.reveals && !search.garbled():
		s.offer(&r)
	case found:
		cause := search.cause(&r)
		if search.garbled() {
			w.readRepaired(s, &r, format)
		}
		s.blame(cause, span{r.from(), len(s.Message)})
		s.Findings = slices.DeleteFunc(s.Findings, func(f Finding) bool { return f.absence })
	case search.garbled() && search.wrapped.fits != 0:
		s.blame(search.cause(&search.wrapped), span{search.wrapped.from(), search.block.to})
	case search.overruns():
		lost := search.attributes[search.nonsense]
		s.blame(search.unexplained(lost), span{lost.start, search.block.to})
	}
	if w.skipped != 0 {
		return // the rest changes only findings
	}
	for _, r := range search.partRepairs(s.Findings) {
		s.blame(search.cause(&r), span{r.at.from, r.attribute.end})
	}
}

// from returns where the slip starts to mislead.
func (r *repair) from() int {
	if r.kind == ofAttribute {
		return r.attribute.lengthAt.from
	}
	return r.at.from
}

// offer mentions a repair on the first fault that it would mend. That fault stands,
// since routers make such mistakes, and a community may look like one by chance.
func (s *Summary) offer(r *repair) {
	for i := range s.Findings {
		if f := &s.Findings[i]; f.Offset >= r.attribute.end && mayFollowSlip(*f) {
			f.format += "; or else %s, and %s"
			f.args = append(slices.Clip(f.args), r.complaint(), r.remedy())
			return
		}
	}
}

// readRepaired makes s show what the sender meant, with the length as it was sent.
// The walker's lists only grow, so the first reading is simply left behind.
func (w *walker) readRepaired(s *Summary, r *repair, format *messageFormat) {
	original := s.Message
	repaired := bytes.Clone(original)
	r.write(repaired, r.fits)
	w.walk(s, repaired, w.options, format.read)
	s.Message = original
	for i := range s.Nodes {
		n := &s.Nodes[i]
		n.message = original
		if n.Offset == r.at.from && n.Length == r.at.size() && n.Field.kind == KindNumber {
			n.Value = uint64(r.declared)
		}
	}
	s.EndOfRIB = 0
}

// blame puts one finding in place of those in the bytes that it explains, and keeps
// what is in those bytes from being judged.
func (s *Summary) blame(cause Finding, explained span) {
	inside := func(offset int) bool { return offset >= explained.from && offset < explained.to }
	s.Findings = slices.DeleteFunc(slices.Clone(s.Findings), func(f Finding) bool { return inside(f.Offset) })
	s.Findings = append(s.Findings, cause)
	for i, list := range s.Lists {
		if inside(int(list.Offset)) {
			s.Lists[i].Status |= Damaged
		}
	}
	s.Attributes = slices.DeleteFunc(s.Attributes, func(a Attribute) bool { return inside(int(a.Offset)) })
}

// cause words the finding on a repair's length. If the declared reading has one there, it stands, with the length that fits.
func (search *slipSearch) cause(r *repair) Finding {
	declared := search.declared.Findings
	var cause Finding
	if i := slices.IndexFunc(declared, func(f Finding) bool { return f.Offset == r.at.from && f.Action != NoAction && !f.absence }); i >= 0 {
		cause = declared[i]
		cause.format += "; %s"
		cause.args = append(slices.Clip(cause.args), r.remedy())
	} else {
		cause = search.newCause(r)
	}
	cause.misframed = false // it needs no further explaining
	if r.kind != ofPart {
		search.raise(&cause, r.from())
	}
	return cause
}

func (search *slipSearch) newCause(r *repair) Finding {
	cause := Finding{Offset: r.at.from, Length: r.at.size(), format: "%s; %s", args: []any{r.complaint(), r.remedy()}}
	switch {
	case r.kind == ofPart:
		faults := search.faultsIn(r.attribute.span())
		last := faults[len(faults)-1] // the first may be about the header
		cause.Code, cause.Reference = last.Code, last.Reference
		cause.Action = last.Action
	case r.kind != ofAttribute:
		cause.Code, cause.Reference = finding.UpdateLength, "RFC 4271 section 4.3"
	case search.garbled():
		cause.Code, cause.Reference = finding.AttributeOverrun, "RFC 7606 section 4"
	default:
		cause.Code, cause.Reference = finding.Attribute, "RFC 7606 section 4"
	}
	return cause
}

// raise gives a cause the action of a receiver, which reads the message as it is declared.
func (search *slipSearch) raise(cause *Finding, from int) {
	action := cause.Action
	for _, f := range search.declared.Findings {
		if f.Offset >= from || f.absence {
			action = max(action, f.Action)
		}
	}
	if search.garbled() {
		action = max(action, withdraw)
	}
	because := routesInDoubt
	if action >= withdraw && search.announcesNothing() {
		action, because = reset, nothingAnnounced
	}
	if action == reset && cause.Action != reset {
		cause.Reference += "; " + because
	}
	cause.Action = action
}

// unexplained is the one finding on a block that ends in nonsense which no single length mends.
func (search *slipSearch) unexplained(lost placedAttribute) Finding {
	cause := Finding{
		Code: finding.AttributeOverrun, Offset: lost.start, Length: search.block.to - lost.start, Reference: "RFC 7606 section 4",
		format: "The last %s of the attribute block are no attributes; a length before them is probably wrong, but no single one mends them",
		args:   []any{byteCount(search.block.to - lost.start)},
	}
	for _, f := range search.faultsIn(lost.span()) {
		if f.Code == finding.AttributeOverrun {
			cause = f
		}
	}
	cause.misframed = false
	search.raise(&cause, lost.start)
	return cause
}

// complaint says what is wrong with a length that shows no fault by itself.
func (r *repair) complaint() string {
	by, direction := r.fits-r.declared, "few"
	if by < 0 {
		by, direction = -by, "many"
	}
	amount := text.Plural(by, "byte")
	switch r.kind {
	case ofAttributeBlock:
		return fmt.Sprintf("Total Path Attribute Length is %d, %s too %s", r.declared, amount, direction)
	case ofWithdrawnRoutes:
		return fmt.Sprintf("Withdrawn Routes Length is %d, %s too %s", r.declared, amount, direction)
	case ofPart:
		if r.part.Field == segmentLength {
			return fmt.Sprintf("A segment of %s counts %d, %d too %s", r.attribute.code, r.declared, by, direction)
		}
		return fmt.Sprintf("In %s, the %s claims %s, %d too %s", r.attribute.code, r.part.Parent.Label(), byteCount(r.declared), by, direction)
	case ofAttribute:
	}
	if size := valueSize(r.attribute.code); size > 0 && by%size == 0 {
		amount = text.Plural(by/size, "value")
	}
	return fmt.Sprintf("%s claims %s, %s too %s", r.attribute.code, byteCount(r.declared), amount, direction)
}

func (r *repair) remedy() string {
	noun := "length"
	if r.kind == ofPart && r.part.Field == segmentLength {
		noun = "count"
	}
	remedy := fmt.Sprintf("a %s of %d fits", noun, r.fits)
	switch {
	case !r.fitsField():
		return remedy + ", and needs the Extended Length flag"
	case r.otherWidth:
		return remedy + ", and so does the other AS width"
	case r.rivalled:
		return remedy + ", and is the likeliest of several repairs"
	}
	return remedy
}

// valueSize returns the size of the communities in an attribute, or zero.
func valueSize(code AttributeCode) int {
	if kind, found := communityKindOf(code); found {
		return kind.size()
	}
	return 0
}
