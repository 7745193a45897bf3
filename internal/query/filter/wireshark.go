package filter

import (
	"encoding/binary"
	"slices"

	"commscope/dissect"
)

const pathAttribute = "bgp.update.path_attribute."

// wiresharkReadings add to fields of the tree the places where Wireshark 4.0 has
// them and the tree, which divides those bytes otherwise, does not.
var wiresharkReadings = []property{
	extendedBits("bgp.ext_com.value_raw", 16, 48, isUndivided),
	extendedBits("bgp.ext_com.value_as2", 16, 16, structureIs(twoOctetAS)),
	extendedBits("bgp.ext_com.value_as4", 16, 32, structureIs(fourOctetAS)),
	extendedBits("bgp.ext_com.value_an4", 32, 32, structureIs(twoOctetAS)),
	extendedBits("bgp.ext_com.value_an2", 48, 16, structureIs(ipv4Address, fourOctetAS)),
	extendedBits("bgp.ext_com.stype_tr_as2", 8, 8, typeIs(0x8005)),
	extendedBits("bgp.ext_com_cost.cid", 24, 8, typeIs(0x0301, 0x4301)),
	extendedBits("bgp.ext_com_l2.esi_label_flag", 23, 1, typeIs(esiLabel)),
	extendedBits(pathAttribute+"mpls_label_value", 40, 24, typeIs(eTree)),
	extendedBits(pathAttribute+"mpls_label_value_20bits", 40, 20, typeIs(esiLabel, eTree)),
	extendedBits(pathAttribute+"mpls_traffic_class", 60, 3, typeIs(esiLabel, eTree)),
	extendedBits(pathAttribute+"mpls_bottom_stack", 63, 1, typeIs(esiLabel, eTree)),
	{name: pathAttribute + "mp_unreach_nlri", kind: presence, reads: dissect.AllParts, each: when(func(s *Subject) bool {
		return s.Summary.EndOfRIB != 0 && s.Summary.EndOfRIB != dissect.IPv4Unicast
	})},
}

// The structures of RFC 4360 section 3 and RFC 5668, and two whole types.
const (
	twoOctetAS  = 0x00
	ipv4Address = 0x01
	fourOctetAS = 0x02

	esiLabel = 0x0601
	eTree    = 0x0605
)

// extendedBits is a number at some bits of the extended communities whose first two octets fit.
func extendedBits(name string, first, bits int, fits func(code uint32) bool) property {
	each := func(s *Subject, passes test) bool {
		for c := range s.Summary.Communities() {
			if c.Kind != dissect.Extended {
				continue
			}
			whole := binary.BigEndian.Uint64(c.Bytes)
			number := whole << first >> (64 - bits)
			if fits(uint32(whole>>48)) && passes(value{number: float64(number)}) {
				return true
			}
		}
		return false
	}
	return property{name: name, kind: numeric, reads: dissect.PartCommunities, each: each}
}

func typeIs(codes ...uint32) func(uint32) bool {
	return func(code uint32) bool { return slices.Contains(codes, code) }
}

// structureIs fits transitive and non-transitive types alike.
func structureIs(structures ...uint32) func(uint32) bool {
	return func(code uint32) bool { return slices.Contains(structures, code>>8&^0x40) }
}

// dividedTypes are those whose value Wireshark shows as fields. It shows any other as one number.
var dividedTypes = []numberSpan{
	{0x0000, 0x02ff}, {0x0301, 0x0301}, {0x0306, 0x0306}, {0x030c, 0x030c}, {0x0400, 0x0605},
	{0x4000, 0x42ff}, {0x4301, 0x4301}, {0x4400, 0x44ff},
	{0x8000, 0x8001}, {0x8005, 0x800b}, {0x8108, 0x8108}, {0x8208, 0x8208}, {0x8800, 0x88ff},
}

func isUndivided(code uint32) bool {
	return !slices.ContainsFunc(dividedTypes, func(s numberSpan) bool { return s.holds(code) })
}
