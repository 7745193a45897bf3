package dissect

import "strings"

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
	sc.w.planShortcuts()
	return sc
}
