package mrt

import (
	"fmt"
	"net/netip"

	"commscope/internal/feed"
	"commscope/internal/feed/record"
)

var bgp4mpNames = map[int]string{
	0: "BGP4MP_STATE_CHANGE", 1: "BGP4MP_MESSAGE", 2: "BGP4MP_ENTRY", 3: "BGP4MP_SNAPSHOT", 4: "BGP4MP_MESSAGE_AS4",
	5: "BGP4MP_STATE_CHANGE_AS4", 6: "BGP4MP_MESSAGE_LOCAL", 7: "BGP4MP_MESSAGE_AS4_LOCAL", 8: "BGP4MP_MESSAGE_ADDPATH",
	9: "BGP4MP_MESSAGE_AS4_ADDPATH", 10: "BGP4MP_MESSAGE_LOCAL_ADDPATH", 11: "BGP4MP_MESSAGE_AS4_LOCAL_ADDPATH",
}

// content is what follows the two ends in a BGP4MP record.
type content uint8

const (
	unread content = iota
	stateChange
	received
	sent
	entry
)

// form is what a subtype of BGP4MP says of its record.
type form struct {
	content content
	asSize  int
	addPath bool
}

var forms = [...]form{
	0:  {stateChange, 2, false},
	1:  {received, 2, false},
	2:  {entry, 2, false},
	4:  {received, 4, false},
	5:  {stateChange, 4, false},
	6:  {sent, 2, false},
	7:  {sent, 4, false},
	8:  {received, 2, true},
	9:  {received, 4, true},
	10: {sent, 2, true},
	11: {sent, 4, true},
}

// parts is a BGP4MP record taken apart.
type parts struct {
	form
	// ends has the two ASes, the interface, the family and the two addresses.
	ends, body []byte
}

// split reports false for a record that is too short, or of an unknown family.
func (p *parts) split(data []byte) bool {
	p.form = form{}
	if subtype := header(data).subtype(); subtype < len(forms) {
		p.form = forms[subtype]
	}
	c := record.Cursor{Rest: data[HeaderSize:]}
	if header(data).kind() == bgp4mpET {
		c.Bytes(4)
	}
	start := c.Rest
	c.Bytes(2 * p.asSize)
	if !p.lacksAddresses(c.Rest) {
		c.U16()
		afi := c.U16()
		if afi != afiIPv4 && afi != afiIPv6 {
			return false
		}
		c.Bytes(2 * addressSize(afi))
	}
	p.ends = start[:len(start)-len(c.Rest)]
	p.body = c.Rest
	return !c.Short
}

// lacksAddresses reports whether the content comes right after the ASes, as early Zebra has it for a peer that is down.
func (f form) lacksAddresses(afterASes []byte) bool {
	if f.content == stateChange {
		return len(afterASes) == 4
	}
	return record.StartsMessage(afterASes)
}

// pair is the two ends that a record names.
type pair struct {
	peer, local record.End
	// link is the index of the writer's interface.
	link int
}

func (p *parts) pair() (named pair) {
	c := record.Cursor{Rest: p.ends}
	named.peer.AS = knownAS(c.Number(p.asSize))
	named.local.AS = knownAS(c.Number(p.asSize))
	named.link = c.U16()
	size := addressSize(c.U16())
	named.peer.Addr = netip.AddrPortFrom(c.Addr(size), 0)
	named.local.Addr = netip.AddrPortFrom(c.Addr(size), 0)
	return named
}

// localAS returns the field as it is.
func (p *parts) localAS() uint32 {
	c := record.Cursor{Rest: p.ends[p.asSize:]}
	return c.Number(p.asSize)
}

func (p pair) swapped() pair { return pair{peer: p.local, local: p.peer, link: p.link} }

// knownAS returns zero for the number that stands in for one of four octets (RFC 6793).
func knownAS(as uint32) uint32 {
	const asTrans = 23456
	if as == asTrans {
		return 0
	}
	return as
}

func (d *decoder) bgp4mp(h feed.Handler, data []byte) {
	var p parts
	whole := p.split(data)
	switch {
	case p.content == unread:
		d.log.Unread.Add(header(data).name())
	case !whole:
		d.damaged(h, data, "does not name its two ends")
	case p.content == stateChange:
		d.stateChange(h, data, &p)
	case p.content == entry:
		d.entry(h, data, &p)
	default:
		d.messages(h, data, &p)
	}
}

func (d *decoder) messages(h feed.Handler, data []byte, p *parts) {
	known := d.peeringOf(h, p)
	m := &d.message
	m.Header = data[:len(data)-len(p.body)]
	m.Encoding = feed.Encoding{TwoOctetAS: record.Claim(p.asSize == 2), AddPath: record.Claim(p.addPath)}
	outbound := known.swapped != (p.content == sent)
	d.noteMessages(h, outbound)
	if !known.GiveAll(h, m, p.body, feed.Wire, outbound) {
		d.damaged(h, data, record.NoMessage)
		known.Lose(h, feed.Gap{At: m.Frames[0], Text: record.MayHaveHeld})
	}
}

func (d *decoder) Crossing(data []byte) (sender, receiver uint32) {
	var p parts
	if !header(data).isBGP4MP() || !p.split(data) || !record.Announces(p.body) {
		return 0, 0
	}
	named := p.pair()
	if p.content == sent {
		named = named.swapped()
	}
	return named.peer.AS, named.local.AS
}

// The states of RFC 4271 in which a connection has sent its OPEN.
const (
	openSent    = 4
	openConfirm = 5
	established = 6
)

// stateNames has the last two from Quagga and FRR.
var stateNames = map[int]string{
	1: "Idle", 2: "Connect", 3: "Active", openSent: "OpenSent", openConfirm: "OpenConfirm", established: "Established",
	7: "Clearing", 8: "Deleted",
}

func stateName(state int) string {
	if name := stateNames[state]; name != "" {
		return name
	}
	return fmt.Sprintf("state %d", state)
}

func opened(state int) bool { return state >= openSent && state <= established }

func (d *decoder) stateChange(h feed.Handler, data []byte, p *parts) {
	c := record.Cursor{Rest: p.body}
	from, to := c.U16(), c.U16()
	if c.Short {
		d.damaged(h, data, tooShort)
		return
	}
	d.log.Read.Add(header(data).name())
	named, _ := d.writer.orient(p)
	ends := from == established && to != established
	fails := opened(from) && !opened(to)
	how := ""
	if ends || fails {
		how = fmt.Sprintf("its state went from %s to %s", stateName(from), stateName(to))
	}
	if !named.peer.Addressed() {
		if ends {
			d.endUnnamed(h, named, how)
		}
		return
	}
	// Any other change is of a connection without messages, maybe beside one that stays up.
	peering := d.sessions.find(named, &d.writer)
	switch {
	case peering == nil && ends:
		d.sessions.letGo.take(digestOf(named, false, ""))
	case peering == nil:
	case ends:
		peering.Down(h, how)
	case fails:
		peering.Failed(h, how)
	case to == established:
		peering.Up(h)
	}
}

// endUnnamed ends the session that a record names by its AS and interface alone, as BIRD's does.
func (d *decoder) endUnnamed(h feed.Handler, named pair, how string) {
	var fits []*peering
	for _, p := range d.writer.byAS[named.peer.AS] {
		if !p.Active() || p.link != named.link || p.Peer.Addr.Addr().Is6() != named.peer.Addr.Addr().Is6() {
			continue
		}
		if p.Notified() {
			p.Down(h, how)
			return
		}
		fits = append(fits, p)
	}
	if len(fits) == 1 {
		fits[0].Down(h, how)
		return
	}
	// Those that live will show it by their next message.
	for _, p := range fits {
		p.Doubt(h)
	}
}
