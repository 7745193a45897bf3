package session

import (
	"fmt"

	"commscope/internal/base/finding"
)

// Role is what a router is to its peer (RFC 9234 section 3.1).
type Role uint8

// The roles, each one more than its value on the wire.
const (
	NoRole Role = iota
	Provider
	RouteServer
	RouteServerClient
	Customer
	Peer
)

func roleOf(value uint64) Role {
	if value >= uint64(Peer) {
		return NoRole
	}
	return Role(value + 1)
}

// String names the role; it is empty for NoRole.
func (r Role) String() string {
	return [...]string{"", "provider", "route server", "route server client", "customer", "peer"}[r]
}

// Opposite returns the role that the other end must have.
func (r Role) Opposite() Role {
	return [...]Role{NoRole, Customer, RouteServerClient, RouteServer, Provider, Peer}[r]
}

// Role returns what the sender is to the receiver. One end's OPEN is enough; two that disagree give NoRole.
func (c *Context) Role() Role {
	own, implied := c.Sender.Role, c.Receiver.Role.Opposite()
	switch {
	case own == NoRole:
		return implied
	case implied == NoRole || implied == own:
		return own
	}
	return NoRole
}

// checkRoles applies RFC 9234 section 4.2 to the OPEN that the sender of c has just sent.
func checkRoles(m *Message, c *Context) {
	if c.Sender.Role == NoRole || c.Receiver.Role == NoRole || c.Role() != NoRole {
		return
	}
	text := fmt.Sprintf("%s says that it is the %s, but %s said in message %d that it is the %s, which needs a %s; both must refuse the session",
		c.Sender, c.Sender.Role, c.Receiver, c.ReceiverOpen.N, c.Receiver.Role, c.Receiver.Role.Opposite())
	code := finding.RoleMismatch
	m.Notes = append(m.Notes, finding.Worded{
		Code: code, Severity: code.Severity(), Offset: int(c.SenderOpen.roleAt), Length: 1,
		Text: text, Reference: code.Reference(), Related: []int{c.ReceiverOpen.N},
		Subject: c.Sender.Role.String() + " to " + c.Receiver.Role.String(),
	})
}
