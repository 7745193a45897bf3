package bmp

import (
	"bytes"

	"commscope/internal/feed/record"
)

// proofSize is the most bytes that startsRecord looks at.
const proofSize = headersSize + 20 + record.BGPHeaderSize

// startsRecord reports whether data starts with what can hardly be anything but a record.
func startsRecord(data []byte) bool {
	if !Recognises(data) {
		return false
	}
	rec := headers(data)
	size := int(record.U32(data[1:]))
	if rec.kind() == initiation || rec.kind() == termination {
		return startsInformation(data[HeaderSize:], size-HeaderSize)
	}
	if !rec.aboutPeer() || size <= headersSize || !plausiblePeer(rec) {
		return false
	}
	c := record.Cursor{Rest: rec.body()}
	switch rec.kind() {
	case monitoring:
		return rec.version() == version4 || record.StartsMessage(c.Rest)
	case peerUp:
		c.Bytes(20)
		return record.IsOpen(c.Rest)
	case mirroring:
		return c.U16() <= mirroringNews && headersSize+4+c.U16() <= size && !c.Short
	case peerDown:
		reason := c.U8()
		return reason >= sentNotification && reason <= closedWithTLVs
	}
	const leastCounter = 8
	return int64(c.Number(4))*leastCounter <= int64(size-headersSize) && !c.Short
}

// plausiblePeer checks what a per-peer header leaves no choice about.
func plausiblePeer(rec headers) bool {
	const reservedFlags = 0x0f
	ipv4 := [12]byte(rec[16:]) == [12]byte{}
	told := rec.peerAS() != 0 || rec.peerType() == locRIBPeer
	return rec.peerType() <= locRIBPeer && rec[7]&reservedFlags == 0 && (ipv4 || rec.has(flagIPv6)) && told
}

// startsInformation reports whether data, as far as it goes, is TLVs that fill size bytes.
func startsInformation(data []byte, size int) bool {
	const tlvHeader, mostType, mostSize = 4, 4, 1 << 13
	if size < tlvHeader || size > mostSize || len(data) < tlvHeader {
		return false
	}
	at := 0
	for at < size && at+tlvHeader <= len(data) {
		length := record.U16(data[at+2:])
		if record.U16(data[at:]) > mostType || at == 0 && length == 0 && size > tlvHeader && !namesType(data[tlvHeader:]) {
			return false
		}
		at += tlvHeader + length
	}
	return at <= size
}

// namesType reports whether data starts with a TLV type that is not zero, as a run of zeros would have.
func namesType(data []byte) bool { return len(data) >= 2 && record.U16(data) != 0 }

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
	// The bytes before a marker may be ones too.
	const slack = 4
	first := min(headersSize, len(payload))
	at := bytes.Index(payload[first:], marker)
	if at < 0 {
		return false
	}
	at += first
	return hunt(payload[max(at-proofSize, 0):min(at+slack+record.BGPHeaderSize, len(payload))]) >= 0
}
