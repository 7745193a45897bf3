package explain

import (
	"encoding/binary"
	"slices"

	"commscope/dissect"
)

// The message types that can be told from their bodies, or are made from a log's words.
const (
	openType         = 1
	updateType       = 2
	notificationType = 3
)

// withHeader makes a message of a body. missing counts the bytes that the body lacks.
func withHeader(messageType byte, body []byte, missing int) []byte {
	length := binary.BigEndian.AppendUint16(nil, uint16(headerSize+len(body)+missing))
	return slices.Concat(marker, length, []byte{messageType}, body)
}

// readHeadless reads a message that lacks its marker or its whole header, if its lengths add up.
func readHeadless(data []byte) []Reading {
	if len(data) < 3 || len(data) > dissect.MaxMessage-headerSize {
		return nil
	}
	const lastType = 5
	if int(binary.BigEndian.Uint16(data)) == len(data)+len(marker) && data[2] >= openType && data[2] <= lastType {
		return readMended(slices.Concat(marker, data), "The marker was missing and has been put in front.")
	}
	if missing, fits := updateFits(data); fits {
		return readMended(withHeader(updateType, data, missing), headerNote)
	}
	if missing, fits := updateFits(data[1:]); fits && data[0] == updateType {
		return readMended(withHeader(updateType, data[1:], missing), "The marker and the length were missing and have been put in front.")
	}
	if openFits(data) {
		return readMended(withHeader(openType, data, 0), headerNote)
	}
	return nil
}

const headerNote = "The 19-byte header was missing and has been put in front, so offsets are 19 more than in the paste."

func readMended(message []byte, note string) []Reading {
	r := messageReading(message)
	r.addNote(note)
	return []Reading{r}
}

// updateFits reports whether data is laid out as the body of an UPDATE (RFC 4271 section 4.3),
// and how many bytes of its attributes are cut off.
func updateFits(data []byte) (missing int, fits bool) {
	const lengthFields = 4
	if len(data) < lengthFields {
		return 0, false
	}
	withdrawn := int(binary.BigEndian.Uint16(data))
	if lengthFields+withdrawn > len(data) {
		return 0, false
	}
	size := int(binary.BigEndian.Uint16(data[2+withdrawn:]))
	rest := data[lengthFields+withdrawn:]
	if size == 0 {
		return 0, withdrawn > 0 && len(rest) == 0 && prefixesFit(data[2:][:withdrawn])
	}
	if size < 3 || len(rest) < 3 || headerSize+lengthFields+withdrawn+size > dissect.MaxMessage {
		return 0, false
	}
	first := weigh(attributeReading(rest[:min(size, len(rest))]))
	if size > len(rest) {
		// With no length to check, only the ORIGIN that nearly every UPDATE starts with is evidence.
		startsWithOrigin := slices.Equal(rest[:3], []byte{transitiveFlag, 1, 1})
		return size - len(rest), startsWithOrigin && len(data) > sizes[dissect.Large]
	}
	return 0, first.flagged && (first.exact || first.known && first.clean)
}

func prefixesFit(data []byte) bool {
	const longestPrefix = 32
	for len(data) > 0 {
		size := 1 + (int(data[0])+7)/8
		if data[0] > longestPrefix || size > len(data) {
			return false
		}
		data = data[size:]
	}
	return true
}

// openFits reports whether data is laid out as the body of an OPEN with capabilities (RFC 4271 section 4.2).
func openFits(data []byte) bool {
	const version, fixedSize, capabilities = 4, 10, 2
	if len(data) <= fixedSize+2 {
		return false
	}
	return data[0] == version && int(data[fixedSize-1]) == len(data)-fixedSize && data[fixedSize] == capabilities
}
