package spelling

import (
	"fmt"
	"math"
	"net/netip"
	"strconv"
	"strings"
	"unicode"
)

// to fills $1 to $9 of a template with the groups.
func to(template string) conversion {
	return func(groups []string) string {
		own := template
		for i, group := range groups {
			own = strings.ReplaceAll(own, "$"+strconv.Itoa(i), group)
		}
		return own
	}
}

// with changes one group before the next conversion sees it. A change to "" means that the group does not fit.
func with(group int, change func(string) string, next conversion) conversion {
	return func(groups []string) string {
		groups[group] = change(groups[group])
		if groups[group] == "" {
			return ""
		}
		return next(groups)
	}
}

// flagged adds the tokens, in order from the first group on, whose groups are set.
func flagged(base conversion, first int, tokens ...string) conversion {
	return func(groups []string) string {
		own := base(groups)
		for i, token := range tokens {
			switch strings.ToLower(groups[first+i]) {
			case "", "0", "n":
			default:
				own += ":" + token
			}
		}
		return own
	}
}

// hexOf writes a number of the given base in so many hex digits.
func hexOf(base, digits int) func(string) string {
	return func(text string) string {
		number, err := strconv.ParseUint(text, base, 4*digits)
		if err != nil {
			return ""
		}
		return fmt.Sprintf("%0*x", digits, number)
	}
}

func hexDigits(digits int) func(string) string { return hexOf(16, digits) }

func fromDecimal(digits int) func(string) string { return hexOf(10, digits) }

func decimalOfHex(text string) string {
	number, err := strconv.ParseUint(text, 16, 64)
	if err != nil {
		return ""
	}
	return strconv.FormatUint(number, 10)
}

// addressNumber is for routers that print a number as if it were an address.
func addressNumber(text string) string { return decimalOfHex(addressHex(text)) }

func addressHex(text string) string {
	address, err := netip.ParseAddr(text)
	if err != nil || !address.Is4() {
		return ""
	}
	return fmt.Sprintf("%x", address.AsSlice())
}

// areaAddress is for routers that print an OSPF area as a number.
func areaAddress(text string) string {
	area, err := strconv.ParseUint(text, 10, 32)
	if err != nil {
		return text
	}
	return fmt.Sprintf("%d.%d.%d.%d", area>>24, area>>16&0xff, area>>8&0xff, area&0xff)
}

// macHex takes six groups or three, with or without leading zeros.
func macHex(text string) string {
	const digits = 12
	groups := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return strings.ContainsRune(":.-", r) })
	if len(groups) != 3 && len(groups) != 6 {
		return ""
	}
	var all string
	for _, group := range groups {
		all += hexDigits(digits / len(groups))(strings.TrimPrefix(group, "0x"))
	}
	if len(all) != digits {
		return ""
	}
	return all
}

func lettersAndDigits(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, text)
}

// tunnelNumbers follows IANA's "BGP Tunnel Encapsulation Attribute Tunnel Types". GoBGP calls type 12 "VXLAN GRE".
var tunnelNumbers = map[string]string{
	"l2tpv3": "1", "l2tpv3overip": "1", "gre": "2", "ipinip": "7", "vxlan": "8", "nvgre": "9", "mpls": "10",
	"mplsingre": "11", "mplsogre": "11", "vxlangpe": "12", "vxlangre": "12", "mplsinudp": "13", "mplsoudp": "13",
	"srpolicy": "15", "geneve": "19",
}

func tunnelNumber(name string) string { return tunnelNumbers[lettersAndDigits(name)] }

var stateNumbers = map[string]string{"valid": "0", "notfound": "1", "unknown": "1", "invalid": "2"}

func stateNumber(name string) string { return stateNumbers[lettersAndDigits(name)] }

var directionTokens = map[string]string{"input": "in", "output": "out", "inputoutput": "in:out"}

func directionToken(name string) string { return directionTokens[lettersAndDigits(name)] }

// times scales a rate.
func times(factor float64) func(string) string {
	return func(text string) string {
		rate, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return ""
		}
		return strconv.FormatFloat(rate*factor, 'f', -1, 64)
	}
}

var (
	bitsOfBytes = times(8)
	// labelField moves an MPLS label to the upper 20 of 24 bits.
	labelField = times(16)
)

// prefixedBandwidth reads an AS, a number of bytes a second and its SI prefix.
func prefixedBandwidth(groups []string) string {
	return "bw:" + groups[1] + ":" + bitsOfBytes(groups[2]) + groups[3]
}

// literal reads a type in hex, an administrator and a number. The form of the
// administrator, not the type, says how the six bytes are shared.
func literal(groups []string) string {
	code := hexDigits(4)(groups[1])
	administrator, number := administratorHex(groups[2]), groups[3]
	if code == "" || administrator == "" {
		return ""
	}
	const valueDigits = 12
	number = fromDecimal(valueDigits - len(administrator))(number)
	if number == "" {
		return ""
	}
	return "0x" + code + administrator + number
}

func administratorHex(text string) string {
	text, long := strings.CutSuffix(strings.ToUpper(text), "L")
	high, low, dotted := strings.Cut(text, ".")
	switch {
	case strings.Contains(low, "."):
		return addressHex(text)
	case dotted:
		high, low = fromDecimal(4)(high), fromDecimal(4)(low)
		if high == "" || low == "" {
			return ""
		}
		return high + low
	case long || fromDecimal(4)(text) == "":
		return fromDecimal(8)(text)
	}
	return fromDecimal(4)(text)
}

// typed is literal for printers that go by the type, and so need not mark a four-octet AS.
func typed(groups []string) string {
	if strings.HasPrefix(groups[1], "02") {
		groups[2] += "L"
	}
	return literal(groups)
}

// subtyped is literal for a sub-type alone. The type is the transitive one that fits the administrator.
func subtyped(groups []string) string {
	subtype := fromDecimal(2)(groups[1])
	switch {
	case subtype == "":
		return ""
	case strings.Count(groups[2], ".") == 3:
		groups[1] = "01" + subtype
	case len(administratorHex(groups[2])) == 8:
		groups[1] = "02" + subtype
	default:
		groups[1] = "00" + subtype
	}
	return literal(groups)
}

// ospfType reads an area, a route type and the options.
var ospfType = with(1, areaAddress, flagged(to("ospf-type:$1:$2"), 3, "type2"))

// colorOnly reads the two color-only bits in binary, and a color.
func colorOnly(groups []string) string {
	bits, err := strconv.ParseUint(groups[1], 2, 2)
	if err != nil {
		return ""
	}
	return fmt.Sprintf("color:%s:co=%d", groups[2], bits)
}

// esiLabel reads flags in hex and the 24 bits of the label field.
var esiLabel = with(1, hexDigits(2), with(2, fromDecimal(6), to("0x0601$10000$2")))

// mobility reads flags in hex and a sequence number.
var mobility = with(1, hexDigits(2), with(2, fromDecimal(8), to("0x0600$100$2")))

// pseudowireTypes has Junos's names for three of IANA's "BGP Layer 2 Encapsulation Types", in hex.
var pseudowireTypes = map[string]string{"vlan": "04", "ethernet": "05", "vpls": "13"}

// layer2Info reads the name of an encapsulation, flags in hex if any is set, an MTU and a preference.
func layer2Info(groups []string) string {
	groups[1] = pseudowireTypes[strings.ToLower(groups[1])]
	groups[2] = "0" + groups[2]
	return with(2, hexDigits(2), with(3, fromDecimal(4), with(4, fromDecimal(4), to("0x800a$1$2$3$4"))))(groups)
}

// wideDecimal reads the eight bytes as one number, which has a type in its upper two.
func wideDecimal(groups []string) string {
	number, err := strconv.ParseUint(groups[1], 10, 64)
	if err != nil || number <= math.MaxUint64>>16 {
		return ""
	}
	return fmt.Sprintf("0x%016x", number)
}

// nonZero keeps a row from matching what a row for zero reads exactly.
func nonZero(text string) string { return strings.TrimLeft(text, "0") }
