// Package reassembly joins TCP segments into whole BGP messages, and says where
// the capture lost bytes.
//
// It does not use gopacket's assemblers: they hold a stream without a SYN until
// it is flushed, and one of them miscounts where sequence numbers wrap.
package reassembly

import (
	"net/netip"

	"commscope/capture"
)

// A Stream is one direction of a connection. It has one address in memory and
// never changes. Numbers are given in the order of first delivery.
type Stream struct {
	ID         int // from 0, unique per direction
	Connection int // from 0, shared by both directions
	Src, Dst   netip.AddrPort
	Circuit    int // as in its segments
}

// A Frame describes a packet that carried part of a stream.
type Frame struct {
	Number   int
	Time     int64 // Unix nanoseconds
	Seq, Ack uint32
	Length   uint32 // payload bytes
	Window   uint16
	Flags    capture.TCPFlags
	TTL      uint8
}

// A Gap is a stretch of a stream that gave no message through no fault of its
// sender. Losses with no whole message between them make one Gap.
type Gap struct {
	Missing int // bytes never captured; 0 for a start in mid-stream
	Skipped int // captured bytes that belong to no whole message
	Cause   GapCause
	Frame   Frame // where it was noticed
}

// GapCause says why there is a Gap.
type GapCause uint8

// The causes of a Gap.
const (
	MidStream  GapCause = iota // the capture starts inside a message
	Lost                       // segments were not captured
	Snapped                    // the snap length cut a segment
	Unfinished                 // the capture or connection ended inside a message
	Limit                      // waiting longer would have passed a limit
)

// Ending says how a connection ended.
type Ending uint8

// The ways for a connection to end.
const (
	Finished Ending = iota // by a FIN
	Reset                  // by an RST
	Replaced               // by a new connection on the same ports
	Evicted                // by a limit on connections or memory
)

// String returns the ending as a lower-case word.
func (e Ending) String() string {
	switch e {
	case Finished:
		return "finished"
	case Reset:
		return "reset"
	case Replaced:
		return "replaced"
	case Evicted:
		return "evicted"
	}
	return "unknown"
}

// A Handler receives an Assembler's results. It must not call the Assembler.
type Handler interface {
	// Message receives at least 19 bytes and the frames that carried them, in
	// stream order; both are valid during the call. If a stream that lost
	// nothing has a bad marker or a length under 19, data starts at that header.
	Message(s *Stream, data []byte, frames []Frame)
	Gap(s *Stream, g Gap)
	// Closed comes once, last, for a connection that delivered anything and
	// then ended. s is the side that ended it, which may have sent no message.
	Closed(s *Stream, how Ending, at Frame)
}

// A Watcher is a Handler that also hears at once of two things that Closed and
// Gap report only after a wait.
type Watcher interface {
	Handler
	// Closing comes at the first FIN or RST of a connection that has delivered
	// anything. Messages that were in flight may follow.
	Closing(s *Stream)
	// Behind says that the receiver has acknowledged bytes of s that the capture
	// has not shown. A Message follows if they were late, and a Gap if they were lost.
	Behind(s *Stream)
}
