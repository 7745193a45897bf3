package record

import (
	"commscope/dissect"
	"commscope/internal/feed"
)

// Marker starts every BGP message.
const Marker = "\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff"

// BGPHeaderSize is the size of the marker, the length and the type.
const BGPHeaderSize = 19

// The attributes that hold routes (RFC 4760).
const (
	MPReach   = 14
	MPUnreach = 15
)

// LongLength is the flag of an attribute whose length takes two bytes.
const LongLength = 0x10

// StartsMessage reports whether data starts with the header of a BGP message.
func StartsMessage(data []byte) bool {
	return len(data) >= BGPHeaderSize && string(data[:len(Marker)]) == Marker && U16(data[len(Marker):]) >= BGPHeaderSize
}

// CutMessage takes the BGP message at the start of data. It is nil unless it is
// whole: a router records only what it could frame, so the fault is the feed's.
func CutMessage(data []byte) (message, rest []byte) {
	if !StartsMessage(data) {
		return nil, data
	}
	size := U16(data[len(Marker):])
	if size > len(data) {
		return nil, data
	}
	return data[:size], data[size:]
}

func typeOf(message []byte) dissect.MessageType { return dissect.MessageType(message[BGPHeaderSize-1]) }

// IsOpen reports whether data starts with an OPEN.
func IsOpen(data []byte) bool { return StartsMessage(data) && typeOf(data) == dissect.TypeOpen }

// IsNotification reports whether data starts with a NOTIFICATION.
func IsNotification(data []byte) bool {
	return StartsMessage(data) && typeOf(data) == dissect.TypeNotification
}

// Attribute takes a path attribute.
func (c *Cursor) Attribute() (flags, code int, value []byte) {
	flags = c.U8()
	code = c.U8()
	size := c.U8()
	if flags&LongLength != 0 {
		size = size<<8 | c.U8()
	}
	return flags, code, c.Bytes(size)
}

// Announces reports whether data starts with an UPDATE that announces routes.
func Announces(data []byte) bool {
	message, _ := CutMessage(data)
	if message == nil || typeOf(message) != dissect.TypeUpdate {
		return false
	}
	c := Cursor{Rest: message[BGPHeaderSize:]}
	c.Bytes(c.U16()) // the withdrawn routes
	attributes := Cursor{Rest: c.Bytes(c.U16())}
	for len(attributes.Rest) > 0 {
		if _, code, _ := attributes.Attribute(); code == MPReach {
			return true
		}
	}
	return len(c.Rest) > 0
}

// Opener returns what an OPEN says of its sender.
func Opener(message []byte) (party feed.Party) {
	var summary dissect.Summary
	dissect.NewScanner().Scan(&summary, message, dissect.Options{})
	if summary.Open == nil {
		return party
	}
	party.AS = summary.Open.AS
	if !summary.Open.ID.IsUnspecified() {
		party.ID = summary.Open.ID
	}
	return party
}

// Claim turns a yes or no that a record states into a feed.Claim.
func Claim(yes bool) feed.Claim {
	if yes {
		return feed.Yes
	}
	return feed.No
}
