package explain

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"

	"commscope/dissect"
	"commscope/internal/judge/session"
)

var marker = bytes.Repeat([]byte{0xff}, 16)

const headerSize = 19

// findMessage returns where the first message starts, or -1. A dump of a packet has other headers before it.
func findMessage(data []byte) int {
	if len(data) < headerSize && bytes.HasPrefix(data, marker) {
		return 0
	}
	for at := 0; at+headerSize <= len(data); at++ {
		if rest := data[at:]; bytes.HasPrefix(rest, marker) && (at == 0 && rest[16] != 0xff || startsMessage(rest)) {
			return at
		}
	}
	return -1
}

func startsMessage(data []byte) bool {
	if len(data) < headerSize || !bytes.HasPrefix(data, marker) || data[18] < 1 || data[18] > 6 {
		return false
	}
	size := int(binary.BigEndian.Uint16(data[16:]))
	return size >= headerSize && (size <= len(data) || size <= 4096)
}

// messageSize returns how many bytes of data belong to the message at its start.
func messageSize(data []byte) int {
	size := min(len(data), dissect.MaxMessage)
	if size < headerSize {
		return size
	}
	declared := int(binary.BigEndian.Uint16(data[16:]))
	if declared >= headerSize && declared <= size && opensWithMarker(data[declared:]) {
		return declared
	}
	// A log may cut one message short and go on with the next.
	for at := len(marker); at < min(declared, size); at++ {
		if startsMessage(data[at:]) {
			return at
		}
	}
	// Bytes after the declared end belong to this message unless another starts there.
	if declared >= headerSize && declared < size && data[declared] == 0xff {
		return declared
	}
	return size
}

// opensWithMarker reports whether data, as far as it goes, starts with exactly sixteen bytes of ones.
func opensWithMarker(data []byte) bool {
	return bytes.HasPrefix(marker, data[:min(len(data), len(marker))]) && (len(data) <= len(marker) || data[16] != 0xff)
}

func missingFromMessage(message []byte) int {
	switch {
	case !bytes.HasPrefix(marker, message[:min(len(message), len(marker))]):
		return 0
	case len(message) < headerSize:
		return -1
	}
	return max(int(binary.BigEndian.Uint16(message[16:]))-len(message), 0)
}

func messageReading(message []byte) Reading {
	r := Reading{Kind: Message, Options: session.Guess(message), missing: missingFromMessage(message)}
	r.Tree = dissect.Dissect(message, r.Options)
	if r.Options != (dissect.Options{}) {
		r.Note = "Read with " + (&session.Context{Options: r.Options}).Format() + ", which fits best."
	}
	return r
}

// readForcedMessage supplies a header that is missing. One that is there but damaged is left for a finding.
func readForcedMessage(data []byte) []Reading {
	if at := findMessage(data); at >= 0 {
		return readMessages(data, at)
	}
	if readings := readHeadless(data); readings != nil {
		return readings
	}
	// An UPDATE's body starts with two lengths, where a marker has ones.
	if len(data) >= 4 && len(data) <= dissect.MaxMessage-headerSize {
		declaresItself := len(data) >= headerSize && int(binary.BigEndian.Uint16(data[16:])) == len(data)
		if !declaresItself && int(binary.BigEndian.Uint16(data))+4 <= len(data) {
			return readMended(withHeader(updateType, data, 0), headerNote+" That it is an UPDATE is a guess.")
		}
	}
	return readMessages(data, 0)
}

func readMessages(data []byte, start int) (readings []Reading) {
	for rest := data[start:]; len(rest) > 0; {
		size := messageSize(rest)
		readings, rest = append(readings, messageReading(rest[:size])), rest[size:]
	}
	if start > 0 {
		readings[0].Note = strings.TrimSpace(fmt.Sprintf("The %d bytes before the marker are skipped. %s", start, readings[0].Note))
	}
	return readings
}
