package dissect

import (
	"bytes"

	"commscope/internal/base/finding"
	"commscope/internal/base/text"
)

// MessageType is the type of a BGP message.
type MessageType uint8

// The message types, numbered as on the wire.
const (
	TypeUnknown MessageType = iota
	TypeOpen
	TypeUpdate
	TypeNotification
	TypeKeepalive
	TypeRouteRefresh
	TypeCapability
)

// String returns the type's name in capitals.
func (t MessageType) String() string {
	if t > TypeCapability {
		t = TypeUnknown
	}
	return [...]string{"UNKNOWN", "OPEN", "UPDATE", "NOTIFICATION", "KEEPALIVE", "ROUTE-REFRESH", "CAPABILITY"}[t]
}

const (
	markerSize      = 16
	headerSize      = 19
	classicMax      = 4096
	oldRouteRefresh = 128 // what Cisco routers sent before RFC 2918
)

var allOnes = bytes.Repeat([]byte{0xff}, markerSize)

// smallestMessage is by type, from RFC 4271 section 6.1.
var smallestMessage = [TypeCapability + 1]int{TypeOpen: 29, TypeUpdate: 23, TypeNotification: 21}

var (
	header        = group("header", "Header", "The 19 bytes that start every BGP message.").cites("RFC 4271 section 4.1").shown(headerText)
	marker        = octets("marker", "Marker", "Sixteen bytes of ones. A receiver that finds anything else has lost its place in the stream.").frames()
	messageLength = length("length", "The size of the whole message, header included. The next message starts that many bytes on.")
	messageType   = number("type", "Type", "Which kind of message follows the header.").named(enum{
		1: "OPEN", 2: "UPDATE", 3: "NOTIFICATION", 4: "KEEPALIVE", 5: "ROUTE-REFRESH", 6: "CAPABILITY", oldRouteRefresh: "pre-standard ROUTE-REFRESH",
	})
)

func headerText(n *Node) string {
	if size := n.child(messageLength); size != nil && n.child(messageType) != nil {
		return n.joinChildren("") + ", " + text.Plural(int(size.Value), "byte")
	}
	return "cut short"
}

var badHeader = rule{code: finding.Header, action: finding.SessionReset}

func readMessage(c cursor) {
	w := c.w
	w.rule = &badHeader
	kind := TypeUpdate
	if w.shortcuts != nil && !w.recording && startsOrdinaryUpdate(c.ahead()) {
		c.pos += headerSize
	} else {
		kind = readHeader(&c)
	}
	if !w.quoting {
		w.summary.Type = kind
	}
	switch kind {
	case TypeOpen:
		readOpen(c)
	case TypeUpdate:
		readUpdate(c)
	case TypeNotification:
		readNotification(c)
	case TypeRouteRefresh:
		readRouteRefresh(c)
	case TypeCapability, TypeUnknown:
		c.rest(rawValue)
	case TypeKeepalive:
	}
}

// readHeader returns TypeUnknown where the rest is not worth reading.
func readHeader(c *cursor) MessageType {
	w, whole := c.w, c.span()
	m := c.begin(header, 0)
	marked := bytes.Equal(c.bytes(marker, markerSize), allOnes)
	size := c.u16(messageLength)
	sizeAt := c.last(2)
	code := c.u8(messageType)
	c.finish(m)
	if c.short {
		w.malformed(whole, "The message is %s; its header alone takes %d", byteCount(whole.size()), headerSize)
		return TypeUnknown
	}
	if !marked {
		w.malformed(span{whole.from, whole.from + markerSize}, "The marker is %x, not all ones", w.data[whole.from:whole.from+markerSize])
		if size != whole.size() {
			return TypeUnknown
		}
	}
	kind := MessageType(code)
	if code == oldRouteRefresh {
		kind = TypeRouteRefresh
	} else if kind == TypeUnknown || kind > TypeCapability {
		w.malformed(c.last(1), "Message type %d is not defined", code)
		kind = TypeUnknown
	}
	if size > classicMax {
		w.checkLongMessage(kind, size, sizeAt)
	}
	switch least := max(smallestMessage[kind], headerSize); {
	case size < least:
		w.malformed(sizeAt, "The length is %d, but the smallest %s is %d bytes", size, kind, least)
	case size != whole.size():
		w.malformed(sizeAt, "The length is %d, but the message has %d bytes", size, whole.size())
	case kind == TypeKeepalive && size != headerSize:
		w.malformed(sizeAt, "The length is %d, but a KEEPALIVE is always %d bytes", size, headerSize)
	default:
		return kind
	}
	w.muted = true
	return kind
}

func (w *walker) checkLongMessage(kind MessageType, size int, at span) {
	tooLong := rule{finding.Header, finding.SessionReset, "RFC 8654 section 4"}
	switch {
	case w.options.Reencoded:
	case kind == TypeOpen:
		w.report(tooLong, at, "The OPEN is %d bytes; it may have at most %d, with or without Extended Messages", size, classicMax)
	case w.options.NoExtendedMessage:
		w.report(tooLong, at, "The message is %d bytes, but the receiver did not offer Extended Messages and takes at most %d", size, classicMax)
	}
}
