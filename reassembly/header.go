package reassembly

import (
	"bytes"
	"encoding/binary"
)

// RFC 4271 section 4.1.
const (
	markerSize = 16
	headerSize = 19

	typeOpen         = 1
	typeUpdate       = 2
	typeNotification = 3
	typeKeepalive    = 4
	typeRouteRefresh = 5
)

var marker = bytes.Repeat([]byte{0xff}, markerSize)

func be16(b []byte) int { return int(binary.BigEndian.Uint16(b)) }

// messageSize returns the length in a whole header, or 0 if the header is bad.
func messageSize(b []byte) int {
	_ = b[headerSize-1]
	size := be16(b[markerSize:])
	if binary.LittleEndian.Uint64(b)&binary.LittleEndian.Uint64(b[8:]) != 1<<64-1 || size < headerSize {
		return 0
	}
	return size
}

// startsWithMarker reports whether b agrees with a marker as far as b goes.
func startsWithMarker(b []byte) bool { return bytes.HasPrefix(marker, b[:min(len(b), markerSize)]) }

// resemblesHeader tells a damaged header from the start of another protocol.
func resemblesHeader(b []byte) bool {
	size := be16(b[markerSize:])
	return bytes.Count(b[:markerSize], marker[:1]) >= markerSize/2 || knownType(b) && size >= headerSize && size <= maxFault
}

func knownType(header []byte) bool { return header[18] >= typeOpen && header[18] <= typeRouteRefresh }

// evidence is how strongly a message's body shows that it is one. A marker
// alone shows little: communities can hold sixteen 0xff bytes too.
type evidence uint8

const (
	unsound evidence = iota // its lengths do not add up, or it swallows a marker
	weak                    // it has too little structure to tell
	strong
)

func weigh(message []byte) evidence {
	body := message[headerSize:]
	switch message[18] {
	case typeOpen:
		const version, extendedParameters = 4, 255
		if len(body) >= 10 && body[0] == version && (int(body[9]) == len(body)-10 || body[9] == extendedParameters) {
			return strong
		}
	case typeUpdate:
		return weighUpdate(body)
	case typeNotification:
		if len(body) >= 2 && body[0] >= 1 && body[0] < 16 && !bytes.Contains(body, marker) {
			return weak
		}
	case typeKeepalive:
		if len(body) == 0 {
			return weak
		}
	case typeRouteRefresh:
		if len(body) >= 4 && !bytes.Contains(body, marker) {
			return weak
		}
	}
	return unsound
}

func weighUpdate(body []byte) evidence {
	const extendedLength, attributeTypes = 0x10, 256
	if len(body) < 4 || be16(body)+4 > len(body) {
		return unsound
	}
	rest := body[2+be16(body):]
	size := be16(rest)
	rest = rest[2:]
	if size > len(rest) || size == 0 && len(rest) > 0 {
		return unsound
	}
	if size == 0 {
		return weak
	}
	rest = rest[:size]
	for range attributeTypes {
		switch {
		case len(rest) >= 4 && rest[0]&extendedLength != 0:
			size = 4 + be16(rest[2:])
		case len(rest) >= 3 && rest[0]&extendedLength == 0:
			size = 3 + int(rest[2])
		default:
			return unsound
		}
		if size == len(rest) {
			return strong
		}
		rest = rest[min(size, len(rest)):]
	}
	return unsound
}
