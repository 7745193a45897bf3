package bmp

import (
	"fmt"
	"strings"

	"commscope/internal/feed/record"
)

var peerTypeNames = map[int]string{
	globalPeer: "Global instance", distinguishedPeer: "RD instance", localPeer: "Local instance", locRIBPeer: "Loc-RIB",
}

var downReasons = map[int]string{sentNotification: "The router sent a NOTIFICATION", receivedNotification: "The peer sent a NOTIFICATION"}

var viewTitles = map[string]string{
	"in-pre": "Adj-RIB-In before policy", "in-post": "Adj-RIB-In after policy", "loc-rib": "Loc-RIB",
	"out-pre": "Adj-RIB-Out before policy", "out-post": "Adj-RIB-Out after policy",
}

// Describe puts the Header of a message into words.
func Describe(data []byte) record.Field {
	if len(data) < headersSize {
		return record.Field{}
	}
	rec := headers(data)
	showAddr := func(field []byte) string { return rec.addr(field).String() }
	d := &record.Describer{Cursor: record.Cursor{Rest: data}}
	d.Count(1, "Version", "3, or 4 for the draft that adds TLVs to every record.")
	d.Count(4, "Length", "The size of the whole record.")
	d.Named(1, "Type", "What the router reports.", typeNames)
	d.Named(1, "Peer type", "Whether the peer is in the global table or a VRF, or stands for the router's own table.", peerTypeNames)
	d.Add(1, "Peer flags", "The peer's address family, the point at which the route was taken, and the width of AS numbers.", rec.flagsText)
	d.Add(8, "Distinguisher", "Tells the peer's VRF from others, in which addresses may repeat.", func(value []byte) string {
		return distinguisherText(rec.peerType(), value)
	})
	d.Add(16, "Peer address", "The neighbour's end of the session.", showAddr)
	d.Count(4, "Peer AS", "The neighbour's AS; for Loc-RIB, the router's own.")
	d.Add(4, "Peer BGP identifier", "The neighbour's identifier; for Loc-RIB, the router's own.", record.ShowAddr)
	d.Add(4, "Time", "When the route or session began, by the router's clock. It may be long before the record was sent.", record.ShowTime)
	d.Count(4, "Microseconds", "The fraction of the second.")
	summary := rec.name()
	switch rec.kind() {
	case monitoring:
		summary += ", " + viewTitles[rec.view().String()]
	case peerUp:
		d.Add(16, "Local address", "The router's end of the session.", showAddr)
		d.Count(2, "Local port", "The router's TCP port.")
		d.Count(2, "Remote port", "The neighbour's TCP port.")
	case peerDown:
		d.Named(1, "Reason", "Who closed the session.", downReasons)
	case mirroring:
		describeMirroring(d)
	}
	d.Add(len(d.Rest), "TLVs", "What stands before the message, up to the header of the TLV that holds it.", record.ShowHex)
	return d.Root("BMP record", summary, "What the router reported with the message. It was not sent to the peer (RFC 7854).")
}

func (h headers) flagsText(field []byte) string {
	names := map[byte]string{flagIPv6: "IPv6", flagPostPolicy: "after policy", flagTwoOctetAS: "two-octet AS numbers", flagOut: "Adj-RIB-Out"}
	if h.peerType() == locRIBPeer {
		names = map[byte]string{0x80: "filtered"}
	}
	var set []string
	for flag := byte(0x80); flag != 0; flag >>= 1 {
		if field[0]&flag != 0 && names[flag] != "" {
			set = append(set, names[flag])
		}
	}
	if set == nil {
		return fmt.Sprintf("0x%02x", field[0])
	}
	return fmt.Sprintf("0x%02x (%s)", field[0], strings.Join(set, ", "))
}

func describeMirroring(d *record.Describer) {
	for len(d.Rest) >= 4 {
		kind := d.Named(2, "TLV type", "What the next value is.", map[int]string{mirroredMessage: "BGP message", mirroringNews: "Information"})
		size := d.Count(2, "TLV length", "The size of that value.")
		switch {
		case size > len(d.Rest):
			return
		case kind == mirroringNews && size == 2:
			d.Named(2, "Information", "What the router says of the mirrored messages.", map[int]string{0: "Errored PDU", 1: "Messages lost"})
		default:
			d.Add(size, "TLV value", "A value that commscope does not read.", record.ShowHex)
		}
	}
}
