package session

import (
	"bytes"
	"slices"
	"time"

	"commscope/dissect"
	"commscope/internal/feed"
)

// Greeting is an OPEN, kept for as long as its session.
type Greeting struct {
	dissect.Open
	Stream *feed.Stream
	N      int
	Time   int64
	Data   []byte

	role    Role
	roleAt  uint16
	restart restartOffer
}

// restartOffer is what an OPEN says of graceful restart (RFC 4724, 8538 and 9494).
type restartOffer struct {
	offered, longLived bool
	// afterNotification is set if routes outlive a NOTIFICATION too.
	afterNotification bool
	// restartSeconds and staleSeconds are how long the peer keeps the sender's routes, one after the other.
	restartSeconds, staleSeconds uint32
	families, longLivedFamilies  dissect.FamilySet
}

// keptBy returns which of the sender's routes a peer keeps when the session is lost, and how long.
func (o restartOffer) keptBy(peer restartOffer) (dissect.FamilySet, time.Duration) {
	if !o.offered || !peer.offered {
		return 0, 0
	}
	families, seconds := o.families, o.restartSeconds
	if peer.longLived {
		families |= o.longLivedFamilies
		seconds += o.staleSeconds
	}
	return families, time.Duration(seconds) * time.Second
}

// greeter reads the capabilities that dissect.Open leaves out.
type greeter struct {
	scanner *dissect.Scanner
	summary dissect.Summary
}

var (
	roleField         = Field("bgp.cap.role")
	restartField      = Field("bgp.cap.gr.timers")
	restartAFIField   = Field("bgp.cap.gr.afi")
	restartSAFIField  = Field("bgp.cap.gr.safi")
	staleAFIField     = Field("bgp.cap.llgr.afi")
	staleSAFIField    = Field("bgp.cap.llgr.safi")
	staleSecondsField = Field("bgp.cap.llgr.stale_time")
	capabilityField   = Field("bgp.cap.type")
)

const (
	gracefulRestart, longLivedRestart = 64, 71
	notificationBit, restartTimeBits  = 0x4000, 0x0fff
)

// Field returns the field of that name, which must exist.
func Field(name string) *dissect.Field {
	all := dissect.Fields()
	return all[slices.IndexFunc(all, func(f *dissect.Field) bool { return slices.Contains(f.Names(), name) })]
}

func (g *greeter) read(m *Message) *Greeting {
	if g.scanner == nil {
		g.scanner = dissect.NewScanner(roleField, restartField, restartAFIField, restartSAFIField, staleAFIField, staleSAFIField, staleSecondsField, capabilityField)
	}
	greeting := &Greeting{Open: *m.Summary.Open, Stream: m.Stream, N: m.N, Time: m.Time, Data: bytes.Clone(m.Summary.Message)}
	g.scanner.Reset()
	g.scanner.Scan(&g.summary, greeting.Data, dissect.Options{})
	offer, afi := &greeting.restart, uint64(0)
	for i := range g.summary.Nodes {
		switch n := &g.summary.Nodes[i]; n.Field {
		case roleField:
			greeting.role, greeting.roleAt = roleOf(n.Value), uint16(n.Offset)
		case capabilityField:
			offer.offered = offer.offered || n.Value == gracefulRestart
			offer.longLived = offer.longLived || n.Value == longLivedRestart
		case restartField:
			offer.afterNotification = n.Value&notificationBit != 0
			offer.restartSeconds = uint32(n.Value & restartTimeBits)
		case restartAFIField, staleAFIField:
			afi = n.Value
		case restartSAFIField:
			offer.families |= dissect.Family(afi<<8 | n.Value).Set()
		case staleSAFIField:
			offer.longLivedFamilies |= dissect.Family(afi<<8 | n.Value).Set()
		case staleSecondsField:
			offer.staleSeconds = max(offer.staleSeconds, uint32(n.Value))
		}
	}
	return greeting
}
