// Package session learns what each BGP session is: who speaks, across which
// boundary, and in which wire format.
package session

import (
	"fmt"
	"net/netip"
	"strings"
	"sync/atomic"

	"commscope/dissect"
	"commscope/internal/feed"
)

// Boundary is what lies between the two ends of a session.
type Boundary uint8

// The boundaries.
const (
	Unknown Boundary = iota
	IBGP
	Confed
	EBGP
)

// String returns the name that JSON and filters use.
func (b Boundary) String() string { return [...]string{"unknown", "ibgp", "confed", "ebgp"}[b] }

// Title returns the name that people write.
func (b Boundary) Title() string { return [...]string{"unknown", "iBGP", "confed", "eBGP"}[b] }

// Evidence says how a fact is known.
type Evidence uint8

// The kinds of evidence, the weakest first.
const (
	Missing Evidence = iota
	Inferred
	Seen
	Given
)

func (e Evidence) String() string { return [...]string{"unknown", "inferred", "seen", "given"}[e] }

// Choice is a yes or no that the user may leave to inference.
type Choice uint8

// The choices.
const (
	Auto Choice = iota
	No
	Yes
)

// Config is what the user knows and the capture may not show.
type Config struct {
	AS                  map[netip.Addr]uint32
	Confed, AdminDomain []uint32
	TwoOctetAS, AddPath Choice
}

// Speaker is one end of a session.
type Speaker struct {
	Addr   netip.AddrPort
	ID     netip.Addr // invalid until its OPEN is seen
	AS     uint32
	ASFrom Evidence
	// Member is set if the AS is known to be part of a confederation.
	Member bool
}

// String names the speaker by its AS, where that is known, and its address.
func (s Speaker) String() string {
	if s.ASFrom == Missing {
		return s.Addr.Addr().String()
	}
	return fmt.Sprintf("AS %d (%s)", s.AS, s.Addr.Addr())
}

// Name is something by which a router is known.
type Name = netip.Addr

// Names returns the address and, if it is another, the identifier; otherwise the second is invalid.
func (s Speaker) Names() [2]netip.Addr {
	if s.ID == s.Addr.Addr() {
		return [2]netip.Addr{s.ID}
	}
	return [2]netip.Addr{s.Addr.Addr(), s.ID}
}

// Greeting is an OPEN, kept for as long as its session.
type Greeting struct {
	dissect.Open
	Stream *feed.Stream
	N      int
	Time   int64
	Data   []byte
}

// Context is what was known of one direction of a session at some moment. It never changes.
type Context struct {
	Stream                   *feed.Stream
	Sender, Receiver         Speaker
	SenderOpen, ReceiverOpen *Greeting
	Boundary                 Boundary
	BoundaryFrom             Evidence
	Reason                   string
	Options                  dissect.Options
	FormatFrom               Evidence

	// endedAfter is shared by all contexts of the session.
	endedAfter *atomic.Int64
	behind     *timeline
}

// BehindAt reports whether the receiver had read more of the stream than the
// input had shown when message n came. Meanwhile its routes prove nothing.
func (c *Context) BehindAt(n int) bool { return c.behind.at(n) }

// EndedBefore reports whether the session was over when message n came.
func (c *Context) EndedBefore(n int) bool {
	last := c.endedAfter.Load()
	return last != 0 && last <= int64(n)
}

// Edge is the boundary in a word, with a question mark if it is inferred.
func (c *Context) Edge() string {
	switch {
	case c.Boundary == Unknown:
		return ""
	case c.BoundaryFrom == Inferred:
		return c.Boundary.Title() + "?"
	}
	return c.Boundary.Title()
}

// Format describes the wire format in use.
func (c *Context) Format() string {
	width := "four-octet AS numbers"
	if c.Options.TwoOctetAS {
		width = "two-octet AS numbers"
	}
	switch c.Options.AddPath {
	case 0:
		return width + ", no ADD-PATH"
	case dissect.AllFamilies:
		return width + ", ADD-PATH"
	}
	var families []string
	for family := range c.Options.AddPath.All() {
		families = append(families, family.String())
	}
	return width + ", ADD-PATH for " + strings.Join(families, " and ")
}

// SameRouter reports whether the receiver of in is the sender of out.
func SameRouter(in, out *Context) bool {
	a, b := in.Receiver, out.Sender
	// Where both ends share an address, as on loopback, it tells nothing.
	if a.Addr.Addr() == b.Addr.Addr() && b.Addr.Addr() != out.Receiver.Addr.Addr() {
		return true
	}
	return a.ID.IsValid() && a.ID == b.ID && (a.AS == b.AS || a.Member || b.Member)
}
