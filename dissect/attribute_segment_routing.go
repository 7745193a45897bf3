package dissect

import (
	"math"

	"commscope/internal/base/finding"
)

const (
	sid  = "prefix_sid"
	srv6 = sid + ".srv6_l3vpn"
)

func srv6Field(f *Field) *Field {
	return f.alias(sid + ".srv6_l2vpn" + f.names[0][len("bgp."+srv6):])
}

var (
	sidList = tlvs(sid, "Prefix-SID TLV", "One piece of segment routing information.",
		enum{1: "Label-Index", 3: "Originator SRGB", 5: "SRv6 L3 Service", 6: "SRv6 L2 Service", 7: "SRv6 Transport"}, 1, 2)
	sidFlags  = number(sid+".label_index.flags", "Flags", "None are defined.").alias(sid + ".originator_srgb.flags").zero()
	sidIndex  = number(sid+".label_index.value", "Label index", "Added to the start of a router's label range to give the label.").shown(tagged("index "))
	srgbBase  = number(sid+".originator_srgb_base", "First label", "The start of one of the originator's label ranges.")
	srgbRange = number(sid+".originator_srgb_range", "Range", "How many labels the range has.").shown(withUnit("labels"))

	srv6List     = tlvs(srv6+".sub_tlv", "SRv6 sub-TLV", "One item of an SRv6 service.", enum{1: "SID Information"}, 1, 2)
	srv6Details  = tlvs(srv6+".sub_sub_tlv", "SRv6 sub-sub-TLV", "One detail of a SID.", enum{1: "SID Structure"}, 1, 2)
	srv6SID      = srv6Field(address(srv6+".sid_value", "SID", "The IPv6 destination that selects the service.")).cites("RFC 9252 section 3.1")
	srv6Flags    = srv6Field(number(srv6+".sid_flags", "Flags", "None are defined.")).zero()
	srv6Behavior = srv6Field(number(srv6+".srv6_endpoint_behavior", "Behavior", "What the endpoint does with the packet.")).shown(tagged("behavior "))
	srv6Lengths  = []*Field{
		srv6Length("locator_block_len", "Locator block"), srv6Length("locator_node_len", "Locator node"),
		srv6Length("func_len", "Function"), srv6Length("arg_len", "Argument"),
		srv6Length("trans_len", "Transposition length"), srv6Length("trans_offset", "Transposition offset"),
	}

	aigpList = func() tlvFormat {
		t := tlvs("update.attribute.aigp", "AIGP TLV", "One metric.", enum{1: "AIGP"}, 1, 2)
		t.lengthCoversHeader = true
		t.length.help = "How many bytes the TLV has, its three-byte header included."
		return t
	}()
	aigpMetric = number("update.attribute.aigp.accu_igp_metric", "Metric", "The summed IGP distance; the lower value wins.")
)

func srv6Length(name, label string) *Field {
	return srv6Field(number(srv6+".sid."+name, label, "A size or position within the SID, in bits.")).cites("RFC 9252 section 3.2.1")
}

// sidLengthFields defines the four sizes that make up an SRv6 SID.
func sidLengthFields(name string) []*Field {
	const help = "The size of this part of the SID, in bits."
	return []*Field{
		number(name+".locator_block_len", "Locator block", help).frames(),
		number(name+".locator_node_len", "Locator node", help).frames(),
		number(name+".func_len", "Function", help).frames(),
		number(name+".arg_len", "Argument", help).frames(),
	}
}

func withSIDLengths(head fixed, lengths []*Field) fixed {
	for _, f := range lengths {
		head = head.then(f, 1)
	}
	return head
}

var badSRv6 = rule{finding.Attribute, withdraw, "RFC 9252 section 7"}

func readPrefixSID(v *attributeValue) {
	w := v.w
	if !v.more() {
		w.malformed(v.lengthAt, "Prefix-SID is empty; it must hold at least one TLV")
	}
	classic := w.rule
	for v.more() {
		if kind := v.peek(0, 1); kind == 5 || kind == 6 {
			w.rule = &badSRv6
		}
		v.oneTLV(&sidList, readSID)
		w.rule = classic
	}
}

func readSID(t tlv) {
	size := t.left()
	switch t.kind {
	case 1:
		t.u8(reserved)
		t.u16(sidFlags)
		t.u32(sidIndex)
	case 3:
		t.u16(sidFlags)
		for {
			t.uint(srgbBase, labelSize)
			t.uint(srgbRange, labelSize)
			if !t.more() {
				break
			}
		}
	case 5, 6:
		t.u8(reserved)
		t.eachTLV(&srv6List, readSRv6SID)
	default:
		t.rest(rawValue)
	}
	if !t.exact() {
		t.w.malformed(t.lengthAt, "A Prefix-SID TLV of type %d cannot be %s", t.kind, byteCount(size))
	}
}

func readSRv6SID(t tlv) {
	if t.kind != 1 {
		t.rest(rawValue)
		return
	}
	if t.left() < 21 {
		t.w.malformed(t.lengthAt, "SRv6 SID Information is %s; it takes at least 21", byteCount(t.left()))
	}
	t.u8(reserved)
	t.bytes(srv6SID, 16)
	t.u8(srv6Flags)
	t.u16(srv6Behavior)
	t.u8(reserved)
	t.eachTLV(&srv6Details, func(detail tlv) {
		if detail.kind == 1 && detail.left() == len(srv6Lengths) {
			for _, f := range srv6Lengths {
				detail.u8(f)
			}
		}
		detail.rest(rawValue)
	})
}

func readAIGP(v *attributeValue) {
	if !v.more() {
		v.w.malformed(v.lengthAt, "AIGP is empty; it must hold at least one TLV")
	}
	first := true
	v.eachTLV(&aigpList, func(t tlv) {
		switch {
		case t.kind != 1:
			t.rest(rawValue)
		case t.left() == 8:
			metric := t.uint(aigpMetric, 8)
			if metric == math.MaxUint64 && first {
				t.w.malformed(t.last(8), "The AIGP metric is all ones, to which nothing can be added")
			}
			first = false
		default:
			t.w.malformed(t.lengthAt, "The AIGP TLV has length %d; it must be 11", t.left()+3)
		}
	})
}
