package dissect

import (
	"slices"
	"strings"
)

// partSteps are what a length inside an attribute is tried with: whole four-byte
// values first, and then the few bytes by which a header is miscounted.
var partSteps = [][]int{{4, -4, 8, -8, 12, -12, 16, -16}, {1, -1, 2, -2, 3, -3}}

// mostPartLengths is how many of the lengths before a fault are doubted.
const mostPartLengths = 12

// partRepairs returns a repair for each attribute whose value does not add up, and would with one
// length inside it changed. findings has the faults that no other repair has explained.
func (search *slipSearch) partRepairs(findings []Finding) (repairs []repair) {
	findings = slices.DeleteFunc(slices.Clone(findings), func(f Finding) bool { return !f.misframed })
	for _, a := range search.attributes {
		if len(findings) == 0 || search.trialsLeft == 0 || a.overruns {
			break
		}
		if findings[0].Offset >= a.end {
			continue
		}
		if first := findings[0]; first.Offset >= a.lengthAt.to {
			if r, found := search.partRepair(a, first.Offset); found {
				repairs = append(repairs, r)
			}
		}
		for len(findings) > 0 && findings[0].Offset < a.end {
			findings = findings[1:]
		}
	}
	return repairs
}

func (search *slipSearch) partRepair(a placedAttribute, faultAt int) (best repair, found bool) {
	lengths := search.lengthsBefore(a, faultAt)
	for _, steps := range partSteps {
		for _, n := range lengths {
			at := span{a.start + n.Offset, a.start + n.Offset + n.Length}
			r := repair{kind: ofPart, at: at, declared: int(n.Value), attribute: a, part: n}
			for _, step := range steps {
				r.fits = r.declared + step
				if !r.hasRoom() || !search.mends(&r, span{at.from, a.end}) {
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

// hasRoom reports whether a part of the new length could be inside its attribute.
func (r *repair) hasRoom() bool {
	least := r.fits - containerHeaderSize // the longest header that a length counts
	if r.part.Field == segmentLength {
		least = r.fits * 2
	}
	return r.fits >= 0 && r.fits < 1<<(8*r.at.size()) && r.at.to+least <= r.attribute.end
}

// lengthsBefore returns the last lengths in an attribute's value up to an offset. Their own offsets count from the attribute.
func (search *slipSearch) lengthsBefore(a placedAttribute, offset int) (lengths []*Node) {
	search.trialsLeft--
	tree := buildTree(search.message[a.start:a.end], search.options, func(c cursor) { readAttributes(c, false) })
	for n := range tree.All() {
		at := a.start + n.Offset
		if at > offset {
			break
		}
		isLength := n.Field.framing && strings.HasSuffix(n.Field.names[0], ".length")
		if isLength && at >= a.lengthAt.to && n.Bits == 0 && n.Length <= 2 {
			lengths = append(lengths, n)
		}
	}
	return lengths[max(len(lengths)-mostPartLengths, 0):]
}
