package dissect

import (
	"bytes"
	"fmt"

	"commscope/internal/base/text"
)

// Notification is why a session was closed. For a Hard Reset it is the reason inside.
type Notification struct {
	Code, Subcode uint8
	Data          []byte
	hard          bool
	farewell      []byte
}

// AboutUpdate reports whether the sender is rejecting an UPDATE.
func (n *Notification) AboutUpdate() bool { return n.Code == updateError }

// String names the error, with the operator's message if there is one.
func (n *Notification) String() string {
	name, known := errorCodes[uint64(n.Code)]
	if !known {
		name = fmt.Sprintf("Error %d", n.Code)
	}
	if detail, known := subcodeField(int(n.Code)).enum[uint64(n.Subcode)]; known {
		name += ": " + detail
	} else if n.Subcode != 0 {
		name += fmt.Sprintf(": subcode %d", n.Subcode)
	}
	if n.hard {
		name = "Hard Reset, " + name
	}
	if len(n.farewell) > 0 {
		name += ` "` + text.Plain(string(trimCutRune(n.farewell))) + `"`
	}
	return name
}

const (
	headerError    = 1
	openError      = 2
	updateError    = 3
	cease          = 6
	refreshError   = 7
	hardReset      = 9
	invalidNetwork = 10

	notificationReference = "RFC 4271 section 4.5"
)

func subcode(name string, names enum) *Field {
	return number("notify.minor_error"+name, "Subcode", "Narrows the error down.").alias("notify.subcode").named(names).cites(notificationReference)
}

var (
	errorCodes = enum{
		1: "Message Header Error", 2: "OPEN Message Error", 3: "UPDATE Message Error", 4: "Hold Timer Expired",
		5: "Finite State Machine Error", 6: "Cease", 7: "ROUTE-REFRESH Message Error", 8: "Send Hold Timer Expired",
		9: "Loss of LSDB Synchronization",
	}
	errorCode = number("notify.major_error", "Error code", "Why the sender closes the session.").named(errorCodes).cites(notificationReference)
	subcodes  = map[int]*Field{
		1: subcode("", enum{1: "Connection Not Synchronized", 2: "Bad Message Length", 3: "Bad Message Type"}),
		2: subcode("_open", enum{
			1: "Unsupported Version Number", 2: "Bad Peer AS", 3: "Bad BGP Identifier", 4: "Unsupported Optional Parameter",
			6: "Unacceptable Hold Time", 7: "Unsupported Capability", 11: "Role Mismatch",
		}),
		3: subcode("_update", enum{
			1: "Malformed Attribute List", 2: "Unrecognized Well-known Attribute", 3: "Missing Well-known Attribute",
			4: "Attribute Flags Error", 5: "Attribute Length Error", 6: "Invalid ORIGIN Attribute",
			8: "Invalid NEXT_HOP Attribute", 9: "Optional Attribute Error", 10: "Invalid Network Field", 11: "Malformed AS_PATH",
		}),
		4: subcode("_expired", nil),
		5: subcode("_state", enum{1: "Unexpected Message in OpenSent", 2: "Unexpected Message in OpenConfirm", 3: "Unexpected Message in Established"}),
		6: subcode("_cease", enum{
			1: "Maximum Number of Prefixes Reached", 2: "Administrative Shutdown", 3: "Peer De-configured",
			4: "Administrative Reset", 5: "Connection Rejected", 6: "Other Configuration Change",
			7: "Connection Collision Resolution", 8: "Out of Resources", 9: "Hard Reset", 10: "BFD Down",
		}),
		7: subcode("_capability", enum{1: "Invalid Message Length"}),
	}
	otherSubcode = subcode("_unknown", nil)

	errorData           = octets("notify.minor_data", "Data", "More about the error; what it holds depends on the code.").cites(notificationReference)
	quoted              = group("notify.quoted", "Offending data", "What the sender received and objects to.").cites("RFC 4271 section 6").shown(childLabels)
	badPeerAS           = number("notify.error_open.bad_peer_as", "Peer AS", "The AS that the sender did not expect.")
	badLength           = number("notify.bad_length", "Length", "The message length that the sender rejects.")
	badType             = number("notify.bad_type", "Type", "The message type that the sender rejects.")
	wantedVersion       = number("notify.version", "Version", "The nearest version of BGP that the sender speaks.")
	missingCode         = number("notify.missing_attribute", "Missing", "The attribute that the sender did not find.").shown(func(n *Node) string { return AttributeCode(n.Value).String() })
	limitAFI, limitSAFI = afiField("notify.limit"), safiField("notify.limit")
	prefixLimit         = number("notify.limit.prefixes", "Limit", "The most routes that the sender accepts in that family.").cites("RFC 4486 section 4")
	farewellLength      = length("notify.communication_length", "How many bytes of text follow.")
	farewell            = freeText("notify.communication", "Message", "The operator's reason, in UTF-8.").cites("RFC 9003 section 2")
)

func subcodeField(code int) *Field {
	if f, known := subcodes[code]; known {
		return f
	}
	return otherSubcode
}

// readNotification finds no faults: nobody can be told of one (RFC 4271 section 6.4).
func readNotification(c cursor) {
	n := new(Notification)
	n.readCodes(&c)
	if c.short {
		return
	}
	if n.Code == cease && n.Subcode == hardReset && c.left() >= 2 {
		n.hard = true
		n.readCodes(&c)
	}
	n.Data = c.ahead()
	if c.w.quoting {
		c.rest(errorData) // a quote within a quote; this bounds the depth
		return
	}
	c.w.summary.Notification = n
	n.readData(&c)
	c.rest(errorData)
}

func (n *Notification) readCodes(c *cursor) {
	n.Code = uint8(c.u8(errorCode))
	n.Subcode = uint8(c.u8(subcodeField(int(n.Code))))
}

func (n *Notification) readData(c *cursor) {
	is := func(code, subcode uint8) bool { return n.Code == code && n.Subcode == subcode }
	switch size := c.left(); {
	case size == 0:
	case size >= headerSize && bytes.HasPrefix(n.Data, allOnes):
		quote(c, readMessage)
	case is(headerError, 2) && size == 2:
		c.u16(badLength)
	case is(headerError, 3) && size == 1:
		c.u8(badType)
	case is(openError, 1) && size == 2:
		c.u16(wantedVersion)
	case is(openError, 2) && (size == 2 || size == 4):
		c.uint(badPeerAS, size)
	case is(openError, 7):
		quote(c, func(data cursor) { data.eachTLV(&capabilityList, func(t tlv) { readCapability(t, new(Open)) }) })
	case is(updateError, 3) && size == 1:
		c.u8(missingCode)
	case n.Code == updateError && n.Subcode != invalidNetwork && startsLikeAttribute(n.Data):
		quote(c, func(data cursor) { readAttributes(data, false) })
	case is(refreshError, 1) && size == 4:
		quote(c, readRouteRefresh)
	case is(cease, 1) && size == 7:
		c.u16(limitAFI)
		c.u8(limitSAFI)
		c.u32(prefixLimit)
	case (is(cease, 2) || is(cease, 4)) && int(n.Data[0]) < size:
		n.farewell = c.bytes(farewell, c.u8(farewellLength))
	}
}

// startsLikeAttribute reports whether data has a header with no unused flag set, and a type code.
func startsLikeAttribute(data []byte) bool {
	return len(data) >= 3 && data[0]&unusedFlagBits == 0 && data[1] != 0
}

// quote dissects the rest of c in place, without counting it as this message's own.
func quote(c *cursor, read func(cursor)) {
	w := c.w
	m := c.begin(quoted, 0)
	w.quoting = true
	read(c.take(c.left()))
	w.quoting, w.summary.Scopes = false, 0
	c.finish(m)
}
