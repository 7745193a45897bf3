package feed

import "net/netip"

// Stream is one direction of a session in one view. It has one address in
// memory and never changes.
type Stream struct {
	ID         int // from 0, unique among all streams
	Connection int // from 0, shared by all streams of a session
	// Src and Dst have port 0, or the unspecified address, where a feed does not tell.
	Src, Dst netip.AddrPort

	Format Format
	View   View
	// Outbound is set in a feed if the router that wrote it is the sender.
	Outbound bool
	// Sender and Receiver are what the source knows without reading an OPEN.
	Sender, Receiver Party
	// Link tells apart the links on which link-local addresses repeat; zero is unknown.
	Link int
	// Instance names the VRF of the session, where a feed tells.
	Instance string
	// Resumed is set if the source had let go of this session, and has given it before under another Connection.
	Resumed bool
}

// Party is what a source knows of one end of a session. Zero values are unknown.
type Party struct {
	AS   uint32
	ID   netip.Addr
	Name string
	// Host is the same for all ends that the source knows to be one machine:
	// the one that a capture was taken on, or the router that wrote a feed.
	Host int
}

// Format is the form in which messages came.
type Format uint8

// The formats.
const (
	TCP Format = iota
	MRT
	BMP
)

// String returns the name that JSON and filters use; it is empty for TCP.
func (f Format) String() string { return [...]string{"", "mrt", "bmp"}[f] }

// View is the point in a router at which a message was taken.
type View uint8

// The views. Wire has the very bytes that were sent; in the others a router encoded its own state.
const (
	Wire View = iota
	Table
	InPre
	InPost
	LocRIB
	OutPre
	OutPost
	// Views is how many there are.
	Views
)

// String returns the name that JSON and filters use.
func (v View) String() string {
	return [...]string{"wire", "table", "in-pre", "in-post", "loc-rib", "out-pre", "out-post"}[v]
}

// Sent reports whether the view shows what one router sent to another, and not a router's own state.
func (v View) Sent() bool { return v == Wire || v == InPre || v == OutPost }
