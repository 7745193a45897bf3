package explain

import (
	"encoding/binary"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/teach/hexpaste"
)

// The flags of a path attribute (RFC 4271 section 4.3).
const (
	optionalFlag       = 0x80
	transitiveFlag     = 0x40
	partialFlag        = 0x20
	extendedLengthFlag = 0x10
	unusedFlags        = 0x0f
)

// An attributeLabel is how a router or tool names an attribute before it prints the value in hex.
// Its groups are code, and if they are printed, flags in hex or letters, and length.
type attributeLabel struct {
	pattern *regexp.Regexp
	// base is that of the code and the length.
	base int
}

func newAttributeLabel(base int, pattern string) attributeLabel {
	const (
		plainHex = `(?P<value>(?:[ \t]*(?:0x)?(?:[[:xdigit:]]{2})+\b)+(?:\n(?:[ \t]*(?:[[:xdigit:]]{2})+)+(?m:$))*)`
		byteHex  = `(?:0x)?[[:xdigit:]]{1,2}`
	)
	pattern = strings.NewReplacer("{value}", plainHex, "{flags}", `(?P<flags>`+byteHex+`)`, "{code}", `(?P<code>`+byteHex+`)`).Replace(pattern)
	return attributeLabel{regexp.MustCompile(`(?i)` + pattern), base}
}

// Only explain needs these, so they are compiled late.
var attributeLabels = sync.OnceValue(func() []attributeLabel {
	return []attributeLabel{
		// tcpdump -vv decodes the value on the lines between.
		newAttributeLabel(10, `\((?P<code>\d+)\), length: (?P<length>\d+), Flags \[(?P<letters>[OTPE]*)(?:\+(?P<flags>[[:xdigit:]]+))?\]:.*(?:\n[^\n]*(?:\(0x[[:xdigit:]]{4}\)|no Attribute).*)*`+
			`(?P<value>(?:\n\s*0x[[:xdigit:]]{4}:[ [:xdigit:]]+(?m:$))+)`),
		// Cisco IOS
		newAttributeLabel(16, `attribute: flag {flags} type {code} length (?P<length>0x[[:xdigit:]]+)\s+value{value}`),
		// Cisco IOS XR
		newAttributeLabel(10, `Attribute (?P<code>\d+) \(Flags {flags}, Length (?P<length>\d+)\), Data \[{value}\]`),
		// Junos
		newAttributeLabel(16, `Attr flags {flags} code {code}:{value}`),
		// BIRD
		newAttributeLabel(16, `\bBGP\.(?P<code>[[:xdigit:]]{2})(?: \[(?P<letters>t)\])?:{value}`),
		// OpenBGPD
		newAttributeLabel(10, `Attribute #(?P<code>\d+) flags \[(?P<letters>[OTP]*)\]:\s+len (?P<length>\d+):{value}`),
		// ExaBGP, in text, in JSON and in its log
		newAttributeLabel(16, `attribute(?: \[ |-){code}[ -]{flags}(?:": ")?{value}`),
		newAttributeLabel(16, `flag {flags} type {code} len (?P<length>0x[[:xdigit:]]+) payload{value}`),
		// Any other log
		newAttributeLabel(10, `\battr(?:ibute)?(?: type| code)?[ =](?P<code>\d{1,3})(?:,? len(?:gth)?[ =:]+(?P<length>\d+))?(?:,? (?:data|value))?:{value}(?m:\s*$)`),
	}
})

// readLabelledAttributes reads each value in hex that follows the name of its attribute.
func readLabelledAttributes(text string) (readings []Reading) {
	for _, label := range attributeLabels() {
		for _, found := range label.pattern.FindAllStringSubmatch(text, -1) {
			r, ok := label.read(found)
			if ok {
				readings = append(readings, r)
			}
		}
	}
	return readings
}

func (l attributeLabel) read(found []string) (Reading, bool) {
	group := func(name string) string {
		if at := l.pattern.SubexpIndex(name); at >= 0 {
			return found[at]
		}
		return ""
	}
	number := func(name string, base int) int {
		n, _ := strconv.ParseUint(strings.TrimPrefix(strings.ToLower(group(name)), "0x"), base, 16)
		return int(n)
	}
	value, err := parseValue(group("value"))
	code, length := number("code", l.base), len(value)
	if group("length") != "" {
		length = number("length", l.base)
	}
	if err != nil || code > 0xff || len(value) > dissect.MaxMessage-4 {
		return Reading{}, false
	}
	flags := byte(number("flags", 16)) | flagsOf(group("letters"))
	note := "The attribute's header is made from the words before the hex."
	switch {
	case l.pattern.SubexpIndex("flags") >= 0:
	case l.pattern.SubexpIndex("letters") < 0:
		flags = usualFlags(byte(code))
		note += " They do not show the flags, so the usual ones are assumed."
	case flags&optionalFlag == 0:
		flags |= optionalFlag // BIRD shows only whether an attribute is transitive
		note += " They do not show the Partial flag."
	}
	header := attributeHeader(flags, byte(code), length)
	if hasHeader(value, byte(code)) && (len(value) != length || group("length") == "" && l.pattern.SubexpIndex("flags") < 0) {
		header, note = nil, "" // the hex has the header too
	}
	r := attributeReading(slices.Concat(header, value))
	r.addNote(note)
	return r, true
}

// hasHeader reports whether data starts like an attribute of the code, and is no longer than that says.
func hasHeader(data []byte, code byte) bool {
	if len(data) < 3 || data[1] != code {
		return false
	}
	evidence := weigh(attributeReading(data))
	return evidence.flagged && (evidence.exact || evidence.clean && missingFromAttributes(data) > 0)
}

// usualFlags returns the first flags that raise no finding on an attribute of the code.
func usualFlags(code byte) byte {
	for _, flags := range []byte{optionalFlag | transitiveFlag, optionalFlag} {
		if !attributeReading([]byte{flags, code, 0}).has(finding.AttributeFlags) {
			return flags
		}
	}
	return transitiveFlag
}

// parseValue keeps a first group of zeros from being taken for an offset.
func parseValue(text string) ([]byte, error) {
	if !dumpOffset.MatchString(text) {
		text = strings.Join(strings.Fields(text), "")
	}
	return hexpaste.Parse(text)
}

var dumpOffset = regexp.MustCompile(`^\s*0x0000:`)

func flagsOf(letters string) (flags byte) {
	for letter, flag := range map[string]byte{"O": optionalFlag, "T": transitiveFlag, "P": partialFlag, "E": extendedLengthFlag} {
		if strings.Contains(strings.ToUpper(letters), letter) {
			flags |= flag
		}
	}
	return flags
}

func attributeHeader(flags, code byte, length int) []byte {
	if length <= 0xff && flags&extendedLengthFlag == 0 {
		return []byte{flags, code, byte(length)}
	}
	return binary.BigEndian.AppendUint16([]byte{flags | extendedLengthFlag, code}, uint16(length))
}

// readLabelledHex reads bytes as what their label says, with or without the attribute's header.
func readLabelledHex(data []byte, kind Kind) ([]Reading, error) {
	if len(data) > dissect.MaxMessage-4 {
		return readAs(data, kind)
	}
	code := map[Kind]byte{Kind(dissect.Standard): 8, Kind(dissect.Extended): 16, Kind(dissect.Large): 32}[kind]
	if len(data) >= 3 && data[1] == code && data[0]&optionalFlag != 0 && missingFromAttributes(data) == 0 {
		return []Reading{attributeReading(data)}, nil
	}
	readings, err := readAs(data, kind)
	if err == nil {
		readings[0].addNote(fmt.Sprintf("The label says that the bytes are of the kind %s.", Kinds[kind]))
		return readings, nil
	}
	r := attributeReading(slices.Concat(attributeHeader(usualFlags(code), code, len(data)), data))
	r.addNote("The attribute's header is made from the label, with the usual flags.")
	return []Reading{r}, nil
}

// attributeEvidence is what speaks for bytes being path attributes.
type attributeEvidence struct {
	// flagged is set if the attribute is optional or transitive, as all must be; clean if no unused flag is set.
	flagged, clean bool
	// known is set for an assigned code, exact if the lengths end where the bytes do.
	known, exact bool
}

func weigh(attributes Reading) attributeEvidence {
	data := attributes.Tree.Message
	return attributeEvidence{
		flagged: data[0]&(optionalFlag|transitiveFlag) != 0 && data[1] != 0,
		clean:   data[0]&unusedFlags == 0,
		known:   !strings.HasPrefix(attributes.Tree.Roots[0].Label(), "Attribute "),
		exact:   attributes.missing == 0,
	}
}
