package bmp

import (
	"cmp"
	"fmt"

	"commscope/internal/base/finding"
	"commscope/internal/feed"
	"commscope/internal/feed/record"
)

// The types of TLV that commscope reads, each in its own kind of record.
const (
	sysName           = 2
	tableName         = 3
	terminationReason = 1
	mirroredMessage   = 0
	mirroringNews     = 1
)

// longestHeader bounds what is kept of a record before its message.
const longestHeader = 256

// A router turns the records of one feed into messages and events.
type router struct {
	peers
	log     record.Log
	message feed.Message
	// greeted is set between a repeated Initiation and the next record.
	greeted bool
}

func newRouter(name string, shared *record.Shared) router {
	r := router{peers: peers{shared: shared}, log: record.Log{Name: name}}
	r.message.Frames = make([]feed.Frame, 1)
	return r
}

func (r *router) decode(h feed.Handler, rec headers, at feed.Frame) {
	r.message.Frames[0] = at
	r.message.Encoding = feed.Encoding{}
	// A router may introduce itself again at any time, but lists its peers only on a new connection.
	if r.greeted && (rec.kind() == peerUp || rec.kind() == peerDown) {
		r.leave(h, "the BMP feed started again")
	}
	r.greeted = false
	if len(r.all) >= r.shared.MostPeerings() {
		r.log.Complain(h, finding.Limit, at, fmt.Sprintf("passes the limit of %d peers, so their sessions start afresh here", len(r.all)))
		r.leave(h, "no longer followed: too many peers")
		r.overflowed = true
	}
	switch {
	case rec.kind() > mirroring:
		r.log.Unread.Add(rec.name())
	case rec.kind() == initiation:
		r.initiation(h, rec)
	case rec.kind() == termination:
		r.termination(h, rec)
	case !rec.aboutPeer():
		r.damaged(h, rec, "is too short for its per-peer header")
	case rec.peerType() > locRIBPeer:
		r.log.Unread.Add(fmt.Sprintf("about a peer of type %d", rec.peerType()))
	case rec.kind() == monitoring:
		r.monitoring(h, rec)
	case rec.kind() == mirroring:
		r.mirroring(h, rec)
	case rec.kind() == peerUp:
		r.peerUp(h, rec)
	case rec.kind() == peerDown:
		r.peerDown(h, rec)
	default:
		r.log.Read.Add(rec.name())
	}
}

func (r *router) damaged(h feed.Handler, rec headers, fault string) {
	r.log.Complain(h, finding.Damaged, r.message.Frames[0], fmt.Sprintf("(%s) %s", rec.name(), fault))
}

func (r *router) initiation(h feed.Handler, rec headers) {
	r.log.Read.Add(rec.name())
	name := record.Name(tlvValue(rec[HeaderSize:], sysName))
	if name != "" && r.name != "" && name != r.name {
		r.leave(h, "the BMP feed went on with another router")
	}
	r.name = cmp.Or(name, r.name)
	r.greeted = len(r.all) > 0
}

var terminationReasons = map[int]string{
	0: "closed by its administrator", 2: "out of resources", 3: "a redundant connection", 4: "closed for good by its administrator",
}

func (r *router) termination(h feed.Handler, rec headers) {
	r.log.Read.Add(rec.name())
	how := "the router ended its BMP feed"
	c := record.Cursor{Rest: tlvValue(rec[HeaderSize:], terminationReason)}
	if reason := terminationReasons[c.U16()]; reason != "" && !c.Short {
		how += " (" + reason + ")"
	}
	r.leave(h, how+mayLive)
}

const mayLive = "; the session may still be up"

func (r *router) monitoring(h feed.Handler, rec headers) {
	p := r.peering(rec)
	update, offset := rec.monitored()
	r.message.Header = rec[:min(offset, longestHeader)]
	r.message.Encoding.TwoOctetAS = record.Claim(rec.has(flagTwoOctetAS))
	if !p.GiveAll(h, &r.message, update, rec.view(), rec.has(flagOut)) {
		r.lostMessage(h, rec, p)
	}
}

func (r *router) lostMessage(h feed.Handler, rec headers, p *peering) {
	r.damaged(h, rec, record.NoMessage)
	p.Lose(h, feed.Gap{At: r.message.Frames[0], Text: record.MayHaveHeld})
}

func (r *router) mirroring(h feed.Handler, rec headers) {
	const erroredMessage, messagesLost = 0, 1
	p := r.peering(rec)
	errored := false
	c := record.Cursor{Rest: rec.body()}
	for len(c.Rest) > 0 {
		kind := c.U16()
		size := c.U16()
		r.message.Header = rec[:min(len(rec)-len(c.Rest), longestHeader)]
		value := c.Bytes(size)
		switch {
		case c.Short:
			r.lostMessage(h, rec, p)
		case kind == mirroringNews && size == 2 && record.U16(value) == messagesLost:
			r.mirrorLost(h, p)
		case kind == mirroringNews && size == 2:
			errored = record.U16(value) == erroredMessage
		case kind != mirroredMessage:
		case errored && size >= record.BGPHeaderSize:
			// The router vouches that these very bytes came.
			r.message.Data = value
			p.Give(h, &r.message, feed.Wire, rec.has(flagOut))
		case !p.GiveAll(h, &r.message, value, feed.Wire, rec.has(flagOut)):
			r.lostMessage(h, rec, p)
		}
	}
}

func (r *router) mirrorLost(h feed.Handler, p *peering) {
	words := fmt.Sprintf("In %s the router says that it could not mirror some messages of %s", r.log.Name, p.Peer.Addr.Addr())
	r.lose(h, []*peering{p}, feed.Gap{Text: words, At: r.message.Frames[0]})
}

// lose tells of a gap in each stream that had messages since its last, or else once.
func (r *router) lose(h feed.Handler, peerings []*peering, gap feed.Gap) {
	told := false
	for _, p := range peerings {
		if p.Lose(h, gap) {
			told = true
			gap.Missing = 0 // the bytes count once
		}
	}
	if !told {
		h.Notice(feed.Notice{Code: finding.Gap, Text: gap.Text, At: gap.At})
	}
}

func (r *router) peerUp(h feed.Handler, rec headers) {
	r.log.Read.Add(rec.name())
	c := record.Cursor{Rest: rec.body()}
	localAddr := c.Bytes(16)
	ports := [2]uint16{uint16(c.U16()), uint16(c.U16())}
	if c.Short {
		r.damaged(h, rec, "is too short for its own fields")
		return
	}
	sent, rest := record.CutMessage(c.Rest)
	received, information := record.CutMessage(rest)
	var local feed.Party
	if record.IsOpen(sent) {
		local = record.Opener(sent)
	}
	r.describeInstance(rec, local, record.Name(tlvValue(information, tableName)))
	// FRR reports its own routes under a peer without an address, with OPENs of AS 0.
	if rec.peerAddr().IsUnspecified() && local.AS == 0 {
		return
	}
	p := r.peering(rec)
	p.up(h, rec.addr(localAddr), ports, local)
	view := feed.Wire
	if rec.peerType() == locRIBPeer || rec.peerAddr().IsUnspecified() {
		view = feed.LocRIB
	}
	r.message.Header = rec[:len(rec)-len(c.Rest)]
	for i, open := range [][]byte{sent, received} {
		if !record.IsOpen(open) {
			r.damaged(h, rec, "lacks its two OPENs")
			return
		}
		r.message.Data = open
		p.Recall(h, &r.message, view, i == 0)
	}
}

// The reasons of a Peer Down.
const (
	sentNotification     = 1
	closedLocally        = 2
	receivedNotification = 3
	closedByPeer         = 4
	deconfigured         = 5
	closedWithTLVs       = 6
)

func (r *router) peerDown(h feed.Handler, rec headers) {
	r.log.Read.Add(rec.name())
	c := record.Cursor{Rest: rec.body()}
	reason := c.U8()
	notification, _ := record.CutMessage(c.Rest)
	if (reason == sentNotification || reason == receivedNotification) && record.IsNotification(notification) {
		r.message.Header = rec[:headersSize+1]
		r.message.Data = notification
		r.peering(rec).Farewell(h, &r.message, reason == sentNotification)
		return
	}
	p := r.byKey[keyOf(rec)]
	switch {
	case p == nil:
	case reason == deconfigured:
		p.Leave(h, "the router stopped reporting this peer"+mayLive)
	case reason == closedLocally:
		p.Down(h, "the monitored router closed the session without a NOTIFICATION"+eventText(c.U16()))
	case reason == closedByPeer:
		p.Down(h, fmt.Sprintf("%s closed the session without a NOTIFICATION, or its connection failed", p.Peer.Addr.Addr()))
	case reason == closedWithTLVs:
		p.Down(h, "the monitored router closed the session")
	default:
		p.Down(h, fmt.Sprintf("the router reported the peer down, for reason %d", reason))
	}
}

// eventNames has the events of RFC 4271 section 8.1 that end a session.
var eventNames = map[int]string{
	2: "ManualStop", 8: "AutomaticStop", 10: "HoldTimer_Expires", 18: "TcpConnectionFails", 21: "BGPHeaderErr",
	22: "BGPOpenMsgErr", 23: "OpenCollisionDump", 24: "NotifMsgVerErr", 25: "NotifMsg", 28: "UpdateMsgErr",
}

func eventText(event int) string {
	switch {
	case event == 0:
		return ""
	case eventNames[event] == "":
		return fmt.Sprintf(", on event %d", event)
	}
	return fmt.Sprintf(", on event %d (%s)", event, eventNames[event])
}
