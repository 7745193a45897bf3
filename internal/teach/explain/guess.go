package explain

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/base/text"
)

var sizes = [...]int{dissect.Standard: 4, dissect.Extended: 8, dissect.IPv6Specific: 20, dissect.Large: 12}

// readDumps reads a lone dump as whatever it is, and of several those that hold a message.
func readDumps(dumps [][]byte, kind Kind) (readings []Reading, err error) {
	switch {
	case len(dumps) == 1 && kind == Any:
		return guess(dumps[0])
	case len(dumps) == 1:
		return readAs(dumps[0], kind)
	case kind != Any && kind != Message:
		return nil, fmt.Errorf("--kind %s reads one dump, and there are %d", Kinds[kind], len(dumps))
	}
	skipped := 0
	for _, data := range dumps {
		at := findMessage(data)
		if at >= 0 {
			readings = append(readings, readMessages(data, at)...)
		} else {
			skipped++
		}
	}
	switch {
	case readings == nil && !slices.ContainsFunc(dumps, func(data []byte) bool { return !isPacket(data) }):
		return nil, fmt.Errorf("these are %d packets without a BGP message: %s", len(dumps), packetAdvice)
	case readings == nil:
		return nil, fmt.Errorf("none of the %d dumps holds a BGP message: paste one at a time, or whole packets as from tcpdump -X", len(dumps))
	case skipped > 0:
		readings[0].addNote(fmt.Sprintf("Skipped for holding no BGP marker: %d of the %d dumps.", skipped, len(dumps)))
	}
	return readings, nil
}

func readAs(data []byte, kind Kind) (readings []Reading, err error) {
	switch {
	case kind == Message:
		return readForcedMessage(data), nil
	case len(data) > dissect.MaxMessage:
		return nil, fmt.Errorf("%s is more than a message holds", text.Count(len(data), "byte"))
	case kind == Attributes:
		return []Reading{attributeReading(data)}, nil
	case kind == Kind(dissect.Container):
		c := dissect.Community{Kind: dissect.Container, Bytes: data}
		for value := range c.Tree().Communities() {
			readings = append(readings, communityReading(value))
			if value.Offset+len(value.Bytes) == len(data) {
				return readings, nil
			}
		}
		return []Reading{communityReading(c)}, nil
	case len(data)%sizes[kind] != 0:
		return nil, fmt.Errorf("%s is not a whole number of %d-byte %s communities: %d are left over from byte %d on",
			text.Count(len(data), "byte"), sizes[kind], Kinds[kind], len(data)%sizes[kind], len(data)-len(data)%sizes[kind])
	}
	for value := range slices.Chunk(data, sizes[kind]) {
		readings = append(readings, communityReading(dissect.Community{Kind: dissect.CommunityKind(kind), Bytes: value}))
	}
	return readings, nil
}

func guess(data []byte) (readings []Reading, err error) {
	if at := findMessage(data); at >= 0 {
		return readMessages(data, at), nil
	}
	if isPacket(data) {
		return nil, fmt.Errorf("this is a packet of %d bytes without a BGP message: %s", len(data), packetAdvice)
	}
	readings = readHeadless(data)
	var lists []string
	for kind, size := range sizes {
		if len(data) == size {
			readings = append(readings, communityReading(dissect.Community{Kind: dissect.CommunityKind(kind), Bytes: data}))
		} else if len(data)%size == 0 {
			lists = append(lists, fmt.Sprintf("%d %s communities (--kind %s)", len(data)/size, Kinds[kind], Kinds[kind]))
		}
	}
	readings = append(readings, structuredReadings(data, len(readings) == 0)...)
	// A length that fits is better evidence than a type that nobody has defined.
	if len(readings) > 1 && isUndefined(readings[0]) {
		readings[0], readings[1] = readings[1], readings[0]
	}
	switch {
	case len(readings) > 1:
		for i := range readings {
			r := &readings[i]
			r.alternative = true
			r.Note = strings.TrimSpace(fmt.Sprintf("Reading %d of %d; --kind %s keeps just this one. %s", i+1, len(readings), Kinds[r.Kind], r.Note))
		}
	case len(readings) == 1 && readings[0].Kind < Kind(dissect.Container) && lists != nil:
		readings[0].Note = "These bytes could also be " + strings.Join(lists, " or ") + "."
	case len(readings) == 0 && lists != nil:
		return nil, fmt.Errorf("%d bytes could be %s: choose one", len(data), strings.Join(lists, " or "))
	case len(readings) == 0:
		return nil, fmt.Errorf("the hex has %s: a community has 4, 8, 12 or 20, and it starts like no attribute, container or message; --kind forces a reading", text.Count(len(data), "byte"))
	}
	return readings, nil
}

func isUndefined(r Reading) bool {
	if r.Kind != Kind(dissect.Extended) && r.Kind != Kind(dissect.IPv6Specific) {
		return false
	}
	name := r.Community().Name()
	return strings.HasPrefix(name, "Unassigned") || strings.HasPrefix(name, "Experimental")
}

// structuredReadings tries the kinds that carry their own length. One whose
// length is wrong counts only if there is nothing better.
func structuredReadings(data []byte, lastResort bool) (readings []Reading) {
	if len(data) < 3 || len(data) > dissect.MaxMessage {
		return nil
	}
	attributes := attributeReading(data)
	if passesForAttributes(attributes, lastResort) {
		readings = append(readings, attributes)
	}
	c := dissect.Community{Kind: dissect.Container, Bytes: data}
	const smallestWide = 18
	if wide := data[0] == 0 && data[1] == 1; wide && len(data) >= smallestWide && (c.Whole() || lastResort && data[2] < 4 && data[3] == 0) {
		readings = append(readings, communityReading(c))
	}
	return readings
}

// passesForAttributes asks for more evidence the odder the first header is.
func passesForAttributes(r Reading, lastResort bool) bool {
	data, evidence := r.Tree.Message, weigh(r)
	couldBeValues := len(data)%sizes[dissect.Standard] == 0
	switch {
	case !evidence.flagged:
		return false
	case evidence.known && evidence.clean:
		return lastResort || !r.has(finding.AttributeOverrun) && !r.has(finding.AttributeFlags)
	case evidence.known && !evidence.exact:
		return lastResort && !couldBeValues
	case evidence.known:
		return lastResort || len(data) > sizes[dissect.Standard] && !r.has(finding.AttributeFlags)
	case evidence.exact:
		return lastResort || evidence.clean && data[0]&optionalFlag != 0
	}
	return lastResort && !couldBeValues && evidence.clean && data[0]&optionalFlag != 0
}

func (r Reading) has(code finding.Code) bool {
	return slices.ContainsFunc(r.Tree.Findings, func(f dissect.Finding) bool { return f.Code == code })
}

func attributeReading(data []byte) Reading {
	r := Reading{Kind: Attributes, Tree: dissect.Attributes(data, dissect.Options{}), missing: missingFromAttributes(data)}
	narrow := dissect.Options{TwoOctetAS: true}
	if other := dissect.Attributes(data, narrow); other.Misfit.ASWidth < r.Tree.Misfit.ASWidth {
		r.Tree = other
		r.Options = narrow
		r.Note = "Read with two-octet AS numbers, which fit better."
	}
	return r
}

// missingFromAttributes returns how far the last attribute's length points past the data.
func missingFromAttributes(data []byte) int {
	for len(data) >= 3 {
		size := 3 + int(data[2])
		if data[0]&extendedLengthFlag != 0 {
			if len(data) < 4 {
				break
			}
			size = 4 + int(binary.BigEndian.Uint16(data[2:]))
		}
		if size >= len(data) {
			return size - len(data)
		}
		data = data[size:]
	}
	return -1
}
