package dissect

import (
	"fmt"
	"strings"
)

const (
	flow         = "flowspec_nlri"
	longFlowSpec = 0xf0

	flowDestination = 1
	flowSource      = 2
	flowTCPFlags    = 9
	flowFragment    = 12
	flowLabel       = 13

	endOfList = 0x80
	andBit    = 0x40
)

var (
	flowTypes = enum{
		1: "dst", 2: "src", 3: "proto", 4: "port", 5: "dst-port", 6: "src-port", 7: "icmp-type", 8: "icmp-code",
		9: "tcp-flags", 10: "length", 11: "dscp", 12: "fragment", 13: "flow-label",
	}
	flowLength    = length(flow+".length", "How many bytes of this rule follow. From 240 on it takes two bytes, the first nibble all ones.").cites("RFC 8955 section 4.1").shown(flowLengthText)
	flowComponent = group(flow+".filter", "Match", "One condition. A packet must meet them all.").identifies().cites("RFC 8955 section 4.2.2").shown(flowComponentText)
	flowType      = number(flow+".filter_type", "Type", "Which part of the packet is tested.").named(flowTypes)
	flowOffset    = number(flow+".ipv6_pref_offset", "Offset", "How many leading bits of the address are skipped.").frames().cites("RFC 8956 section 3.1")
	flowPattern   = octets(flow+".ipv6_pattern", "Pattern", "The bits of the address from the offset up to the prefix length.")
	flowValues    = [...]*Field{flowValue("8"), flowValue("16"), flowValue("32"), flowValue("64")}
	flowMask      = number(flow+".bitmask", "Bits", "The bits of the packet's field that are tested.").inHex()
	flowPrefixes  = map[bool][2]*Field{
		false: {prefixField(flow+".dst_prefix_filter", false), prefixField(flow+".src_prefix_filter", false)},
		true:  {prefixField(flow+".dst_ipv6_pref", true), prefixField(flow+".src_ipv6_pref", true)},
	}

	numericOperator = number(flow+".opflags", "Operator", "How to compare, how long the value is, and whether more follow.").divided(numericBits).cites("RFC 8955 section 4.2.1.1").shown(numericOperatorText)
	bitmaskOperator = number(flow+".opflags", "Operator", "How to test the bits, how long the value is, and whether more follow.").divided(bitmaskBits).cites("RFC 8955 section 4.2.1.2").shown(bitmaskOperatorText)

	operatorLast = bitField{yesNo(flow+".op.eol", "Last", "Set on the last test of this component."), 1}
	operatorAnd  = bitField{flag(flow+".op.and", "Joined by", "or", "and", "How this test combines with the one before."), 1}
	operatorSize = bitField{number(flow+".op.val_len", "Value size", "The value's size, as a power of two.").named(enum{0: "1 byte", 1: "2 bytes", 2: "4 bytes", 3: "8 bytes"}), 2}
	numericBits  = []bitField{
		operatorLast, operatorAnd, operatorSize, {reserved, 1},
		{yesNo(flow+".op.lt", "Less", "Matches a smaller value."), 1},
		{yesNo(flow+".op.gt", "Greater", "Matches a greater value."), 1},
		{yesNo(flow+".op.equal", "Equal", "Matches an equal value."), 1},
	}
	bitmaskBits = []bitField{
		operatorLast, operatorAnd, operatorSize, {reserved, 2},
		{yesNo(flow+".op.flg_not", "Not", "Inverts the test."), 1},
		{flag(flow+".op.flg_match", "Match", "any bit", "all bits", "Whether one of the bits is enough."), 1},
	}
)

func flowValue(bits string) *Field {
	return number(flow+".value", "Value", "What the packet's field is compared with.").alias(flow + ".dec_val_" + bits)
}

func flowLengthText(n *Node) string { return fmt.Sprint(n.Value & 0xfff) }

func numericOperatorText(n *Node) string {
	return [...]string{"false:", "==", ">", ">=", "<", "<=", "!=", "true:"}[n.Value&7]
}

func bitmaskOperatorText(n *Node) string {
	return [...]string{"any:", "all:", "!any:", "!all:"}[n.Value&3]
}

func flowComponentText(n *Node) string {
	var out strings.Builder
	for i, child := range n.Children {
		switch {
		case child.Field == flowType:
			out.WriteString(child.brief() + " ")
		case child.Field == flowPattern:
			fmt.Fprintf(&out, "0x%s/%d-%d", child.Text(), n.child(flowOffset).Value, n.child(prefixLength).Value)
		case child.Field.framing:
		case i > 1 && len(child.Children) > 0 && child.Value&andBit != 0:
			out.WriteString("&" + child.Text())
		case i > 1 && len(child.Children) > 0:
			out.WriteString("|" + child.Text())
		default:
			out.WriteString(child.Text())
		}
	}
	return out.String()
}

func (r *routeReader) flowSpec() bool {
	if r.peek(0, 1) >= longFlowSpec {
		r.u16(flowLength)
	} else {
		r.u8(flowLength)
	}
	if r.Family.safi() == safiVPNFlowSpec {
		r.distinguisher(routeDistinguisher)
	}
	if r.exact() {
		r.w.report(rule{r.w.rule.code, r.w.rule.action, "RFC 8955 section 4.2"}, span{int(r.Offset), r.pos}, "A FlowSpec rule has no components; it must have at least one")
		return false
	}
	previous := 0
	for r.more() {
		m := r.begin(flowComponent, 0)
		kind, ok := r.flowComponent(previous)
		r.finish(m)
		if !ok {
			return false
		}
		previous = kind
	}
	return true
}

func (r *routeReader) flowComponent(previous int) (kind int, ok bool) {
	kind = r.u8(flowType)
	switch {
	case kind > flowLabel:
		r.rest(rawValue) // its length is unknown, but the rule's is not
	case kind == 0:
		r.w.malformed(r.last(1), "A FlowSpec rule has a component of the reserved type 0")
		return kind, false
	case kind <= previous:
		r.w.report(rule{r.w.rule.code, r.w.rule.action, "RFC 8955 section 4.2"}, r.last(1), "FlowSpec component %d follows component %d; types must ascend", kind, previous)
		return kind, false
	case kind == flowDestination || kind == flowSource:
		return kind, r.flowPrefix(kind)
	case kind == flowTCPFlags || kind == flowFragment:
		r.flowTests(bitmaskOperator)
	default:
		r.flowTests(numericOperator)
	}
	return kind, true
}

func (r *routeReader) flowPrefix(kind int) bool {
	bits := r.u8(prefixLength)
	offset := 0
	if r.ipv6 {
		offset = r.u8(flowOffset)
	}
	f := flowPrefixes[r.ipv6][kind-flowDestination]
	switch {
	case bits > addressBits(r.ipv6) || offset > 0 && offset >= bits:
		r.w.malformed(r.last(1), "A FlowSpec prefix has length %d and offset %d, which no address has", bits, offset)
		return false
	case offset > 0:
		r.bytes(flowPattern, (bits-offset+7)/8)
	case kind == flowDestination:
		return r.prefix(f, bits)
	default:
		r.prefixBytes(f, bits)
	}
	return true
}

func (r *routeReader) flowTests(operator *Field) {
	for !r.short {
		op := r.u8(operator)
		power := op >> 4 & 3
		if operator == bitmaskOperator {
			r.uint(flowMask, 1<<power)
		} else {
			r.uint(flowValues[power], 1<<power)
		}
		if op&endOfList != 0 {
			return
		}
	}
}
