package feed

import "net/netip"

// A Guest is a protocol other than BGP that carries BGP messages over TCP, on any port.
type Guest interface {
	// Recognize reports whether a segment's payload is of this protocol. The
	// segment may come from the middle of a stream.
	Recognize(payload []byte) bool
	// Open starts on one direction of a connection. What it finds goes to h.
	Open(h Handler, src, dst netip.AddrPort) GuestStream
}

// A GuestStream takes the bytes of one direction, in order and each once.
type GuestStream interface {
	// Data's bytes are valid during the call.
	Data(data []byte, at Frame)
	// Lost says that the capture lacks the next bytes; missing is zero if it is not known how many.
	Lost(missing int, at Frame)
	// End comes once and last. closed is false if the connection outlasts the capture.
	End(closed bool, at Frame)
}
