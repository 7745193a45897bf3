package report

import (
	"cmp"
	"fmt"
	"net/netip"

	"commscope/internal/base/text"
	"commscope/internal/feed"
	"commscope/internal/judge/session"
)

// End is one end of a stream, of which a feed may tell less or more than a capture does.
type End struct {
	session.Speaker
	// Name is what the router calls itself in a feed, safe to print.
	Name string
	// standIn is a word for an end of which nothing is known.
	standIn string
}

// The two ends of a stream in a feed: the router that wrote it, and its peer.
const theRouter, thePeer = "router", "peer"

// Sender returns the end that sends in a context.
func Sender(c *session.Context) End {
	standIn := thePeer
	if c.Stream.Outbound || c.Stream.View == feed.LocRIB {
		standIn = theRouter
	}
	return End{c.Sender, text.Plain(c.Stream.Sender.Name), standIn}
}

// Receiver returns the end that receives in a context.
func Receiver(c *session.Context) End {
	standIn := theRouter
	if c.Stream.Outbound && c.Stream.View != feed.LocRIB {
		standIn = thePeer
	}
	return End{c.Receiver, text.Plain(c.Stream.Receiver.Name), standIn}
}

// HasAddress reports whether the end's address is known.
func (e End) HasAddress() bool { return isAddress(e.Addr.Addr()) }

func isAddress(addr netip.Addr) bool { return addr.IsValid() && !addr.IsUnspecified() }

// Label is the address or, without one, the best that stands for it.
func (e End) Label() string {
	switch {
	case e.HasAddress():
		return e.Addr.Addr().String()
	case e.Name == "" && isAddress(e.ID):
		return e.ID.String()
	}
	return cmp.Or(e.Name, e.standIn, thePeer)
}

// String names the end by its AS, where that is known, and its label.
func (e End) String() string {
	if e.ASFrom == session.Missing {
		return e.Label()
	}
	return fmt.Sprintf("AS %d (%s)", e.AS, e.Label())
}

// Called is the router's name where a feed tells it, and otherwise its label.
func (e End) Called() string { return cmp.Or(e.Name, e.Label()) }

// socket is the address with its port, as far as they are known.
func (e End) socket() string {
	switch {
	case !e.HasAddress():
		return "not recorded"
	case e.Addr.Port() == 0:
		return e.Addr.Addr().String()
	}
	return e.Addr.String()
}

// Roles says what the sender is to the receiver (RFC 9234), or that their OPENs disagree. It is empty if neither names a role.
func Roles(c *session.Context) string {
	switch role := c.Role(); {
	case role != session.NoRole:
		return role.String() + " to " + role.Opposite().String()
	case c.Sender.Role != session.NoRole:
		return "roles disagree"
	}
	return ""
}

// ViewName returns the view of a feed's stream, and "" for a capture's.
func ViewName(s *feed.Stream) string {
	if s.Format == feed.TCP {
		return ""
	}
	return s.View.String()
}
