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
	flowDSCP        = 11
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
	flowLength    = length(flow+".length", "How many bytes of this rule follow. From 240 on it takes two bytes, the first nibble all ones.").cites("RFC 8955 section 4.1")
	flowComponent = group(flow+".filter", "Match", "One condition. A packet must meet them all.").identifies().cites("RFC 8955 section 4.2.2").shown(flowComponentText)
	flowType      = number(flow+".filter_type", "Type", "Which part of the packet is tested.").named(flowTypes)
	flowOffset    = number(flow+".ipv6_pref_offset", "Offset", "How many leading bits of the address are skipped.").frames().cites("RFC 8956 section 3.1")
	flowPattern   = octets(flow+".ipv6_pattern", "Pattern", "The bits of the address from the offset up to the prefix length.")
	flowValues    = [...]*Field{flowValue("8"), flowValue("16"), flowValue("32"), flowValue("64")}
	flowMask      = maskField()
	flowIPv6Bits  = number("prefix_length", prefixLength.label, prefixLength.help).alias(flow + ".ipv6_pref_length").frames()
	flowDSCPValue = flowValue("8").alias(flow + ".val_dsfield")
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

var (
	flowTCPMask = maskField().alias(flow + ".val_tcp.flags").divided([]bitField{
		tcpBit("cwr", "CWR"), tcpBit("ecn", "ECE"), tcpBit("urg", "URG"), tcpBit("ack", "ACK"),
		tcpBit("push", "PSH"), tcpBit("reset", "RST"), tcpBit("syn", "SYN"), tcpBit("fin", "FIN"),
	})
	flowFragmentMask = maskField().alias(flow + ".val_frag").cites("RFC 8955 section 4.2.2.12").divided([]bitField{
		{reserved, 4},
		flagBit(flow+".val_frag_lf", "Last fragment", "Tests for the last fragment of a packet."),
		flagBit(flow+".val_frag_ff", "First fragment", "Tests for the first fragment of a packet."),
		flagBit(flow+".val_frag_isf", "Later fragment", "Tests for a fragment other than the first."),
		flagBit(flow+".val_frag_df", "Don't fragment", "Tests the flag that forbids fragmenting."),
	})
)

func maskField() *Field {
	return number(flow+".bitmask", "Bits", "The bits of the packet's field that are tested.").inHex()
}

func tcpBit(name, label string) bitField {
	return flagBit(flow+".val_tcp.flags."+name, label, "Whether this TCP flag is tested.")
}

func flowValue(bits string) *Field {
	return number(flow+".value", "Value", "What the packet's field is compared with.").alias(flow + ".dec_val_" + bits)
}

func numericOperatorText(n *Node) string {
	return [...]string{"false:", "==", ">", ">=", "<", "<=", "!=", "true:"}[n.Value&7]
}

func bitmaskOperatorText(n *Node) string {
	return [...]string{"any:", "all:", "!any:", "!all:"}[n.Value&3]
}

func flowComponentText(n *Node) string {
	var out strings.Builder
	for i, child := range n.Children {
		joins := i > 1 && (child.Field == numericOperator || child.Field == bitmaskOperator)
		switch {
		case child.Field == flowType:
			out.WriteString(child.brief() + " ")
		case child.Field == flowPattern:
			fmt.Fprintf(&out, "0x%s/%d-%d", child.Text(), n.child(flowOffset).Value, n.child(flowIPv6Bits).Value)
		case child.Field.framing:
		case joins && child.Value&andBit != 0:
			out.WriteString("&" + child.Text())
		case joins:
			out.WriteString("|" + child.Text())
		default:
			out.WriteString(child.Text())
		}
	}
	return out.String()
}

func (r *routeReader) flowSpec() bool {
	if r.peek(0, 1) >= longFlowSpec {
		r.advance(flowLength, 2, r.peek(0, 2)&0xfff)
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
	if r.ipv6 && !r.fitsRule(false) && r.fitsRule(true) {
		r.wholePrefixes = true
		r.flowComponents()
		return false
	}
	_, ok := r.flowComponents()
	return ok
}

// fitsRule reports whether the rest is a rule of known components, without
// recording or reporting anything.
func (r *routeReader) fitsRule(wholePrefixes bool) bool {
	w := r.w
	recording, muted := w.recording, w.muted
	w.recording, w.muted = false, true
	scratch := *r.Route
	trial := routeReader{cursor: r.cursor, Route: &scratch, wholePrefixes: wholePrefixes}
	last, ok := trial.flowComponents()
	w.recording, w.muted = recording, muted
	return ok && trial.exact() && last <= flowLabel
}

// flowComponents reads the conditions of a rule, and returns the type of the last.
func (r *routeReader) flowComponents() (last int, ok bool) {
	for r.more() {
		m := r.begin(flowComponent, 0)
		kind, ok := r.flowComponent(last)
		r.finish(m)
		if !ok {
			return kind, false
		}
		last = kind
	}
	return last, true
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
		r.flowTests(kind, bitmaskOperator)
	default:
		r.flowTests(kind, numericOperator)
	}
	return kind, true
}

func (r *routeReader) flowPrefix(kind int) bool {
	var bits, offset int
	if r.ipv6 {
		bits = r.u8(flowIPv6Bits)
		offset = r.u8(flowOffset)
	} else {
		bits = r.u8(prefixLength)
	}
	f := flowPrefixes[r.ipv6][kind-flowDestination]
	switch {
	case bits > addressBits(r.ipv6) || offset > 0 && offset >= bits:
		r.w.malformed(r.last(1), "A FlowSpec prefix has length %d and offset %d, which no address has", bits, offset)
		return false
	case offset > 0 && r.wholePrefixes:
		r.wholePrefix(f, bits, offset)
	case offset > 0:
		r.bytes(flowPattern, (bits-offset+7)/8)
	case kind == flowDestination:
		return r.prefix(f, bits)
	default:
		r.prefixBytes(f, bits)
	}
	return true
}

// wholePrefix reads a prefix that has the bits before its offset, as some senders' do.
func (r *routeReader) wholePrefix(f *Field, bits, offset int) {
	size := (bits + 7) / 8
	want := (bits - offset + 7) / 8
	if size != want {
		r.w.report(rule{r.w.rule.code, r.w.rule.action, "RFC 8956 section 3.1"}, span{r.pos, r.pos + size},
			"A FlowSpec prefix of length %d and offset %d is sent whole, in %s; the bits before the offset must be left out, which leaves %d", bits, offset, byteCount(size), want)
	}
	r.prefixBytes(f, bits)
}

func flowOperand(kind, power int) *Field {
	switch {
	case kind == flowTCPFlags && power == 0:
		return flowTCPMask
	case kind == flowFragment && power == 0:
		return flowFragmentMask
	case kind == flowTCPFlags || kind == flowFragment:
		return flowMask
	case kind == flowDSCP && power == 0:
		return flowDSCPValue
	}
	return flowValues[power]
}

func (r *routeReader) flowTests(kind int, operator *Field) {
	for !r.short {
		op := r.u8(operator)
		power := op >> 4 & 3
		r.uint(flowOperand(kind, power), 1<<power)
		if op&endOfList != 0 {
			return
		}
	}
}
