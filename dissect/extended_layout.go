package dissect

import (
	"fmt"
	"iter"
	"strconv"
)

// layout lists the fields of a community's value in wire order. The tree, the
// checks, the text form and its parser are all driven by it.
type layout []part

type part struct {
	field *Field
	bits  int
	form  textForm
	// token makes the part optional in the text form, where it is then written
	// as "token" for a flag or "token=value", and left out when zero.
	token string
}

func num(f *Field, bits int) part               { return part{field: f, bits: bits} }
func opt(token string, f *Field, bits int) part { return part{field: f, bits: bits, token: token} }
func zeros(bits int) part                       { return part{field: reserved, bits: bits, form: formNone} }
func raw(bits int) layout                       { return layout{{field: rawExtended, bits: bits, form: formHex}} }

// bit defines a flag together with its place in a layout.
func bit(token, name, label, help string) part { return opt(token, yesNo(name, label, help), 1) }

func (l layout) bits() (total int) {
	for _, p := range l {
		total += p.bits
	}
	return total
}

// runs yields the shortest stretches of parts that fill whole bytes.
func (l layout) runs() iter.Seq[layout] {
	return func(yield func(layout) bool) {
		start, bits := 0, 0
		for i := range l {
			bits += l[i].bits
			if bits%8 == 0 {
				if !yield(l[start : i+1]) {
					return
				}
				start = i + 1
			}
		}
	}
}

// The fields that several types share.
var (
	rawExtended = octets(ext+".value_raw", "Value", rawValue.help)
	globalAS2   = number(ext+".value_as2", "AS", "The Global Administrator: the AS whose numbering the other field belongs to.")
	globalAS4   = number(ext+".value_as4", "AS", "The Global Administrator: a four-octet AS, which leaves two bytes for its own number.")
	globalIPv4  = address(ext+".value_IP4", "Address", "The Global Administrator: an IPv4 address, usually a router's.")
	globalIPv6  = address("ipv6_ext_com.address", "Address", "The Global Administrator: an IPv6 address, usually a router's.")
	localNumber = "The Local Administrator: a number that the Global Administrator chose."
	local2      = number(ext+".value_an2", "Number", localNumber)
	local4      = number(ext+".value_an4", "Number", localNumber)

	as2Part  = num(globalAS2, 16)
	as4Part  = part{field: globalAS4, bits: 32, form: formAS4}
	ipv4Part = part{field: globalIPv4, bits: 32, form: formIPv4}
	ipv6Part = part{field: globalIPv6, bits: 128, form: formIPv6}

	as2Template  = layout{as2Part, num(local4, 32)}
	as4Template  = layout{as4Part, num(local2, 16)}
	ipv4Template = layout{ipv4Part, num(local2, 16)}
	ipv6Template = layout{ipv6Part, num(local2, 16)}
	opaque       = raw(48)

	bandwidth = float(ext+".value_link_bw", "Bandwidth", "The link's capacity as a 32-bit IEEE float, in bytes per second rather than bits.").
			shown(func(n *Node) string { return byteRateText(n.Float()) })
	validationState = number(ext+".validation_state", "State", "What the RPKI says of this route's origin AS.").named(enum{0: "valid", 1: "not found", 2: "invalid"})
	packetRate      = float(ext+"_flow.packet_rate", "Rate", "The most packets a second to let through, as a 32-bit IEEE float. Zero drops everything.").
			shown(func(n *Node) string { return floatText(n.Float()) + " packets/s" })
)

func byteRateText(rate float64) string {
	if !(rate >= 1 && rate < 1e18) {
		return floatText(rate) + " bytes/s"
	}
	digits := strconv.FormatFloat(decimal(rate), 'f', 0, 64)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits + " bytes/s (" + bitRateText(rate) + ")"
}

func bitRateText(bytesPerSecond float64) string {
	scaled, prefix := scaleSI(decimal(bytesPerSecond) * 8)
	return fmt.Sprintf("%.7g %sbit/s", scaled, prefix)
}

// decimal returns the shortest decimal that a 32-bit float stands for: the 12.5e9 that was configured, not 12499999744.
func decimal(value float64) float64 {
	short, err := strconv.ParseFloat(strconv.FormatFloat(value, 'g', -1, 32), 64)
	if err != nil {
		return value
	}
	return short
}

var siPrefixes = [...]string{"", "k", "M", "G", "T"}

func scaleSI(value float64) (scaled float64, prefix string) {
	step := 0
	for ; value >= 1000 && step < len(siPrefixes)-1; step++ {
		value /= 1000
	}
	return value, siPrefixes[step]
}
