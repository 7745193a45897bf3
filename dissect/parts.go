package dissect

import (
	"cmp"
	"strings"
)

// Parts is a set of the parts of an UPDATE, for callers that need only some.
type Parts uint8

// The parts, each named for what it fills in a Summary.
const (
	PartPath Parts = 1 << iota
	PartRoutes
	partStandard
	partExtended
	partLarge
	partContainer
	// partFraming is the header, the lengths, and each attribute's own header.
	partFraming
	partOther

	AllParts        Parts = 1<<iota - 1
	PartCommunities       = partStandard | partExtended | partLarge | partContainer
)

// partByName says where fields occur, by the start of their names. Any other may occur anywhere.
var partByName = map[Parts][]string{
	PartPath:      {attr + ".as_path_segment"},
	PartRoutes:    {"nlri_", "withdrawn_prefix", "mp_reach_nlri_", "mp_unreach_nlri_", "evpn.", "flowspec_nlri", "mcast_vpn_nlri", "sr_policy_nlri"},
	partStandard:  {attr + ".community"},
	partExtended:  {"ext_com", "ipv6_ext_com"},
	partLarge:     {"large_communities"},
	partContainer: {"container", "wide."},
	partFraming:   {"type", "length", attr + ".type_code", attr + ".flags", attr + ".length"},
}

func (f *Field) parts() Parts {
	for part, starts := range partByName {
		for _, start := range starts {
			if strings.HasPrefix(f.names[0], "bgp."+start) {
				return part
			}
		}
	}
	return AllParts
}

// NewSkimmer returns a Scanner that reads only the given parts of an UPDATE, and
// those in which the given fields can occur. That is several times faster, but
// leaves the rest of a Summary, its findings included, incomplete.
func NewSkimmer(read Parts, record ...*Field) *Scanner {
	sc := NewScanner(record...)
	sc.w.skipped = AllParts &^ (read | sc.w.recorded)
	sc.w.planSteps()
	return sc
}

// step says when an attribute can be stepped over unread: with these flags, a
// length from shortest to longest, and a first byte from lowest to highest.
type step struct {
	flags, shortest, longest, lowest, highest uint8
	located                                   bool
}

// allows reports whether the step is for an attribute that starts with these four bytes.
func (s *step) allows(start []byte) bool {
	if s.longest == 0 || start[0]&(optionalFlag|transitiveFlag|longLengthFlag) != s.flags {
		return false
	}
	return start[2] >= s.shortest && start[2] <= s.longest && start[3]-s.lowest <= s.highest-s.lowest
}

// planSteps works out which attributes are of no use to this walker if they are sound.
func (w *walker) planSteps() {
	w.steps = new([256]step)
	for code := range attributeTypes {
		switch t := &attributeTypes[code]; {
		case w.recorded&(t.part|partFraming) != 0 || t.category == 0:
		case t.part&^w.skipped == 0:
			w.steps[code] = step{uint8(t.category), 1, 0xff, 0, 0xff, false}
		case t.silentSize != 0:
			w.steps[code] = step{uint8(t.category), t.silentSize, t.silentSize, t.lowest, cmp.Or(t.highest, 0xff), t.located}
		}
	}
}

// stepOver returns where the next attribute that has to be read starts. It runs
// no format, which makes it several times cheaper than the loop that it spares.
func (w *walker) stepOver(block []byte, at int, seen *codeSet) int {
	for at+3 < len(block) {
		next := block[at : at+4]
		code := AttributeCode(next[1])
		s := &w.steps[code]
		end := at + 3 + int(next[2])
		if !s.allows(next) || end > len(block) || seen.has(code) {
			break
		}
		seen.add(code)
		if s.located && seen == &w.update.seen {
			w.attributes = append(w.attributes, Attribute{code, uint16(at), uint16(end - at)})
		}
		at = end
	}
	return at
}
