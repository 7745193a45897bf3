package dissect

import (
	"bytes"
	"slices"
	"strings"
)

// partSteps are what a length inside an attribute is tried with: whole four-byte
// values first, and then the few bytes by which a header is miscounted.
var partSteps = [][]int{{4, -4, 8, -8, 12, -12, 16, -16}, {1, -1, 2, -2, 3, -3}}

const (
	// mostPartLengths is how many of the lengths before a fault are doubted.
	mostPartLengths = 12
	// mostMisframed is how many attributes of a message are searched.
	mostMisframed = 3
)

// partRepairs returns a repair for each attribute whose value does not add up, and would with one
// length inside it changed. findings has the faults that no other repair has explained.
func (search *slipSearch) partRepairs(findings []Finding) (repairs []repair) {
	attributes, searched := search.attributes, 0
	for _, f := range findings {
		for f.misframed && len(attributes) > 0 && attributes[0].end <= f.Offset {
			attributes = attributes[1:]
		}
		if len(attributes) == 0 || searched == mostMisframed {
			break
		}
		a := attributes[0]
		if !f.misframed || a.overruns || f.Offset < a.lengthAt.to {
			continue
		}
		attributes = attributes[1:]
		searched++
		if r, found := search.parts.repair(search.message[a.start:a.end], search.options); found {
			r.at = span{a.start + r.at.from, a.start + r.at.to}
			r.attribute = a
			repairs = append(repairs, r)
		}
	}
	return repairs
}

// partSearch looks for the wrong length inside one attribute. It remembers its last
// answer, since a router that gets an attribute wrong sends it on many routes.
type partSearch struct {
	w          walker
	trial      Summary
	trialsLeft int

	attribute []byte
	options   Options
	best      repair
	found     bool
}

// repair returns the likeliest repair, at an offset from the start of the attribute.
func (p *partSearch) repair(attribute []byte, options Options) (best repair, found bool) {
	if options != p.options || !bytes.Equal(attribute, p.attribute) {
		p.attribute, p.options = bytes.Clone(attribute), options
		p.trialsLeft = trialsFor(attribute)
		p.best, p.found = p.search()
	}
	return p.best, p.found
}

func (p *partSearch) search() (best repair, found bool) {
	a := attributeAt(p.attribute, 0)
	if a.code == AttrASPath && p.hasOtherWidth() {
		return p.recount(a)
	}
	lengths, faultAt := p.lengthsBeforeFault(a)
	for _, steps := range partSteps {
		for _, n := range lengths {
			r := repair{kind: ofPart, at: span{n.Offset, n.Offset + n.Length}, declared: int(n.Value), attribute: a, part: n}
			for _, step := range steps {
				r.fits = r.declared + step
				if !r.hasRoom() || !p.mends(&r, faultAt) {
					continue
				}
				if found {
					best.rivalled = true
					return best, true
				}
				best, found = r, true
			}
		}
		if found {
			break
		}
	}
	return best, found
}

func readBareAttributes(c cursor) { readAttributes(c, false) }

// faultFrom reads the attribute as it now is, and reports whether it has a fault from an offset on.
func (p *partSearch) faultFrom(offset int, options Options) bool {
	p.w.reset()
	p.w.walk(&p.trial, p.attribute, options, readBareAttributes)
	return slices.ContainsFunc(p.trial.Findings, func(f Finding) bool { return f.Action != NoAction && f.Offset >= offset })
}

// hasOtherWidth reports whether an AS_PATH is sound with the other AS width.
func (p *partSearch) hasOtherWidth() bool {
	other := p.options
	other.TwoOctetAS = !other.TwoOctetAS
	return !p.faultFrom(0, other)
}

// recount tries only the count that fills an AS_PATH with one segment. A whole
// table may be read with the wrong width, so this has to be cheap.
func (p *partSearch) recount(a placedAttribute) (r repair, found bool) {
	countAt := a.lengthAt.to + 1
	if a.size < 2 {
		return r, false
	}
	r = repair{kind: ofPart, at: span{countAt, countAt + 1}, attribute: a, part: &Node{Field: segmentLength}, otherWidth: true}
	r.declared, r.fits = int(p.attribute[countAt]), (a.size-2)/p.options.asWidth()
	return r, r.fitsField() && p.mends(&r, countAt)
}

// lengthsBeforeFault returns the last lengths in the value, up to the first place where it does not add up.
func (p *partSearch) lengthsBeforeFault(a placedAttribute) (lengths []*Node, faultAt int) {
	tree := buildTree(p.attribute, p.options, readBareAttributes)
	first := slices.IndexFunc(tree.Findings, func(f Finding) bool { return f.misframed })
	if first < 0 {
		return nil, 0
	}
	faultAt = tree.Findings[first].Offset
	for n := range tree.All() {
		if n.Offset > faultAt {
			break
		}
		isLength := n.Field.framing && strings.HasSuffix(n.Field.names[0], ".length")
		if isLength && n.Offset >= a.lengthAt.to && n.Bits == 0 && n.Length <= 2 {
			lengths = append(lengths, n)
		}
	}
	return lengths[max(len(lengths)-mostPartLengths, 0):], faultAt
}

// hasRoom reports whether a part of the new length could be inside its attribute.
func (r *repair) hasRoom() bool {
	least := r.fits - containerHeaderSize // the longest header that a length counts
	if r.part.Field == segmentLength {
		least = r.fits * 2
	}
	return r.fits >= 0 && r.fitsField() && r.at.to+least <= r.attribute.end
}

// mends reports whether the repair leaves no fault after it. Nearly any bytes pass for a part of
// an unknown type, so a length that shows no fault by itself is blamed only if none is left.
func (p *partSearch) mends(r *repair, faultAt int) bool {
	if p.trialsLeft == 0 {
		return false
	}
	p.trialsLeft--
	r.write(p.attribute, r.fits)
	defer r.write(p.attribute, r.declared)
	return !p.faultFrom(r.at.from, p.options) && (r.at.from == faultAt || !p.unknownFrom(r.at.from))
}

func (p *partSearch) unknownFrom(offset int) bool {
	for n := range buildTree(p.attribute, p.options, readBareAttributes).All() {
		typed := n.Field == containerType || n.Field.kind == KindGroup && n.Field.enum != nil
		if _, known := n.Field.enum[n.Value]; typed && !known && n.Offset >= offset {
			return true
		}
	}
	return false
}
