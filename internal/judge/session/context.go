// Package session learns what each BGP session is: who speaks, across which
// boundary, and in which wire format.
package session

import (
	"net/netip"
	"strings"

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

	side uint8
	life *life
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
