package dictionary

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"net/netip"
	"strings"
	"unicode"

	"commscope/internal/base/text"
)

// asnPlaceholder lets several links named asNNN.txt share one file.
const asnPlaceholder = "<ASN>"

// Labels are OpenBGPD's, which the NLNOG files follow, and commscope's own.
var (
	subtypeByLabel = map[string]uint8{
		"rt": 0x02, "target": 0x02, "soo": 0x03, "ro": 0x03, "origin": 0x03,
		"odi": 0x05, "bdc": 0x08, "srcas": 0x09, "l2vid": 0x0a, "rt-derived": 0x15,
	}
	opaqueByLabel = map[string]family{
		"color": extended(0x03, 0x0b), "encap": extended(0x03, 0x0c), "ovs": extended(0x43, 0x00),
	}
)

// A pattern matches the same numbers in each of its families.
type pattern struct {
	families []family
	parts    []part
}

// readText loads lines of "pattern,description". asn replaces the placeholder.
func (f *file) readText(text, asn string) {
	number := 0
	for line := range strings.Lines(text) {
		number++
		if asn != "" {
			line = strings.ReplaceAll(line, asnPlaceholder, asn)
		}
		if err := f.readLine(line); err != nil {
			f.report(number, err.Error())
		}
	}
}

func (f *file) readLine(line string) error {
	source, description := splitLine(line)
	if source == "" && description == "" || strings.HasPrefix(source, "#") {
		return nil
	}
	if strings.Contains(source, asnPlaceholder) {
		return errors.New("<ASN> needs a file name such as as64496.txt")
	}
	p, err := parsePattern(strings.ToLower(source))
	if err != nil {
		return err
	}
	if description == "" {
		return errors.New("no description: write pattern,description")
	}
	r, err := f.newRule(p.parts, parseDescription(text.Plain(description), p.parts))
	if err != nil {
		return err
	}
	for _, fam := range p.families {
		f.dictionary.addText(fam, r)
	}
	return nil
}

// splitLine also undoes what a spreadsheet does: quotes, other separators and empty columns.
func splitLine(line string) (source, description string) {
	const separators = ",;\t"
	padding := func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(separators, r) }
	line = strings.TrimFunc(line, padding)
	at := strings.IndexAny(line, separators)
	if at < 0 {
		return unquote(line), ""
	}
	description = unquote(strings.TrimLeftFunc(line[at:], padding))
	return unquote(strings.TrimSpace(line[:at])), strings.ReplaceAll(description, "\t", " ")
}

func unquote(cell string) string {
	if len(cell) < 2 || cell[0] != '"' || cell[len(cell)-1] != '"' {
		return cell
	}
	inner := cell[1 : len(cell)-1]
	if strings.Contains(strings.ReplaceAll(inner, `""`, ""), `"`) {
		return cell
	}
	return strings.TrimSpace(strings.ReplaceAll(inner, `""`, `"`))
}

func parsePattern(source string) (pattern, error) {
	if at := strings.IndexFunc(source, func(r rune) bool { return r == ':' || unicode.IsSpace(r) }); at > 0 {
		label, rest := source[:at], strings.TrimPrefix(strings.TrimSpace(source[at:]), ":")
		if subtype, ok := subtypeByLabel[label]; ok {
			return parseExtended(subtype, rest)
		}
		if fam, ok := opaqueByLabel[label]; ok {
			return parseParts([]family{fam}, rest, math.MaxUint32)
		}
	}
	switch strings.Count(source, ":") {
	case 1:
		return parseParts([]family{standard}, source, math.MaxUint16, math.MaxUint16)
	case 2:
		return parseParts([]family{large}, source, math.MaxUint32, math.MaxUint32, math.MaxUint32)
	}
	return pattern{}, fmt.Errorf("%.40q is not a pattern such as 64496:100, 64496:1:nnn or rt 64496:1xx", source)
}

func parseExtended(subtype uint8, source string) (pattern, error) {
	administrator, local, _ := strings.Cut(source, ":")
	administrator = strings.TrimSpace(administrator)
	if address, err := netip.ParseAddr(administrator); err == nil && address.Is4() {
		source = fmt.Sprintf("%d:%s", binary.BigEndian.Uint32(address.AsSlice()), local)
		return parseParts([]family{extended(ipv4Address, subtype)}, source, math.MaxUint32, math.MaxUint16)
	}
	if asn, ok := strings.CutSuffix(administrator, "l"); ok {
		return parseParts([]family{extended(fourOctetAS, subtype)}, asn+":"+local, math.MaxUint32, math.MaxUint16)
	}
	either := []family{extended(twoOctetAS, subtype), extended(fourOctetAS, subtype)}
	if p, err := parseParts(either, source, math.MaxUint32, math.MaxUint32); err != nil || fitsOneTemplate(source) {
		return p, err
	}
	return pattern{}, errors.New("an extended community has room for only one number above 65535")
}

func fitsOneTemplate(source string) bool {
	_, twoOctet := parseParts(nil, source, math.MaxUint16, math.MaxUint32)
	_, fourOctet := parseParts(nil, source, math.MaxUint32, math.MaxUint16)
	return twoOctet == nil || fourOctet == nil
}

func parseParts(families []family, source string, largest ...uint32) (pattern, error) {
	if strings.Count(source, ":")+1 != len(largest) {
		return pattern{}, fmt.Errorf("%.40q has the wrong number of parts: this label takes %d", source, len(largest))
	}
	p := pattern{families: families}
	for i, text := range strings.Split(source, ":") {
		parsed, err := parsePart(text, largest[i])
		if err != nil {
			return pattern{}, err
		}
		p.parts = append(p.parts, parsed)
	}
	return p, nil
}

// parseDescription resolves $0 to $9. Each x and nnn counts, left to right.
// The looking glass does not count ranges, so they are numbered last.
func parseDescription(text string, parts []part) []phrase {
	var wildcards, ranges []capture
	for i, p := range parts {
		switch p := p.(type) {
		case mask:
			for index := range p.wildcards() {
				wildcards = append(wildcards, capture{true, i, index})
			}
		case span:
			if p.low != p.high {
				ranges = append(ranges, capture{true, i, 0})
			}
		}
	}
	captures := append(wildcards, ranges...)
	var phrases []phrase
	start := 0
	for i := 0; i+1 < len(text); i++ {
		if n := int(text[i+1] - '0'); text[i] == '$' && n < min(10, len(captures)) {
			phrases = append(phrases, phrase{text[start:i], captures[n]})
			start = i + 2
		}
	}
	return append(phrases, phrase{text: text[start:]})
}
