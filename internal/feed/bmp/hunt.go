package bmp

import (
	"bytes"

	"commscope/internal/feed/record"
)

// proofSize is the most bytes that startsRecord needs: a Peer Up as far as the header of its first OPEN.
const proofSize = headersSize + 20 + record.BGPHeaderSize

// usualSize bounds a record without an UPDATE that is to serve as proof. A false start would swallow what it claims.
const usualSize = 16 << 10

// startsRecord reports whether data starts with what can hardly be anything but a record.
func startsRecord(data []byte) bool {
	if !Recognises(data) {
		return false
	}
	rec := headers(data)
	size := int(record.U32(data[1:]))
	if rec.kind() == initiation || rec.kind() == termination {
		return size <= usualSize && startsInformation(data[HeaderSize:], size-HeaderSize)
	}
	if !rec.aboutPeer() || size <= headersSize || !plausiblePeer(rec) {
		return false
	}
	body := rec.body()[:min(len(data), size)-headersSize]
	bodySize := size - headersSize
	switch rec.kind() {
	case monitoring:
		return nearlyFillsWithMessage(body, bodySize) || rec.version() == version4 && startsIndexedTLV(body, bodySize)
	case mirroring:
		c := record.Cursor{Rest: body}
		kind, length := c.U16(), c.U16()
		return kind == mirroredMessage && length == bodySize-4 && fillsWithMessage(c.Rest, bodySize-4)
	case peerUp:
		return size <= usualSize && len(body) > 20 && record.IsOpen(body[20:])
	case peerDown:
		return len(body) > 0 && plausibleDown(int(body[0]), body[1:], bodySize-1)
	}
	return plausibleCounters(body, bodySize)
}

// plausiblePeer checks what a per-peer header leaves no choice about.
func plausiblePeer(rec headers) bool {
	const reservedFlags = 0x0f
	if rec.peerType() > locRIBPeer || rec[7]&reservedFlags != 0 {
		return false
	}
	return [12]byte(rec[16:]) == [12]byte{} || rec.has(flagIPv6)
}

// fillsWithMessage reports whether data starts with a BGP message of that size.
func fillsWithMessage(data []byte, size int) bool {
	return record.StartsMessage(data) && record.U16(data[len(record.Marker):]) == size
}

// nearlyFillsWithMessage leaves room for TLVs after the message.
func nearlyFillsWithMessage(data []byte, size int) bool {
	if !record.StartsMessage(data) {
		return false
	}
	left := size - record.U16(data[len(record.Marker):])
	return left >= 0 && left <= usualSize
}

// startsIndexedTLV reports whether data starts with a TLV of version 4 that fits in size bytes.
func startsIndexedTLV(data []byte, size int) bool {
	const tlvHeader, mostType = 6, 0xff
	c := record.Cursor{Rest: data}
	kind, length := c.U16(), c.U16()
	return size <= usualSize && kind > 0 && kind <= mostType && length > 0 && tlvHeader+length <= size
}

func plausibleDown(reason int, data []byte, size int) bool {
	switch reason {
	case sentNotification, receivedNotification:
		return fillsWithMessage(data, size)
	case closedLocally:
		return size == 2
	case closedByPeer, deconfigured:
		return size == 0
	}
	return false
}

func plausibleCounters(data []byte, size int) bool {
	const leastCounter, largestCounter, mostCounters = 8, 16, 256
	c := record.Cursor{Rest: data}
	count := c.Number(4)
	if count == 0 || count > mostCounters {
		return false
	}
	return size-4 >= int(count)*leastCounter && size-4 <= int(count)*largestCounter
}

// startsInformation reports whether data, as far as it goes, is TLVs that fill size bytes.
func startsInformation(data []byte, size int) bool {
	const tlvHeader, mostType = 4, 4
	at := 0
	for at < size && at+tlvHeader <= len(data) {
		kind, length := record.U16(data[at:]), record.U16(data[at+2:])
		if at == 0 && kind > mostType || kind == 0 && length == 0 {
			return false
		}
		at += tlvHeader + length
	}
	return at == size || at > 0 && at < size
}

// hunt returns where the first record in data starts, or -1.
func hunt(data []byte) int {
	for at := range len(data) - 1 {
		if data[at+1] == 0 && (data[at] == version3 || data[at] == version4) && startsRecord(data[at:]) {
			return at
		}
	}
	return -1
}

var marker = []byte(record.Marker)

// holdsRecord is like hunt, but quick enough for all the packets of other protocols.
func holdsRecord(payload []byte) bool {
	if startsRecord(payload) {
		return true
	}
	if len(payload) < headersSize {
		return false
	}
	at := bytes.Index(payload[headersSize:], marker)
	if at < 0 {
		return false
	}
	at += headersSize
	return hunt(payload[max(at-proofSize, 0):min(at+proofSize, len(payload))]) >= 0
}
