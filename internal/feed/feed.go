// Package feed says what a source of BGP messages is. The packages below it
// are the sources, and nothing after the pipeline's reader tells them apart.
package feed

import (
	"time"

	"commscope/capture"
	"commscope/internal/base/finding"
	"commscope/reassembly"
)

// ErrIdle means that a live source has nothing now.
var ErrIdle = capture.ErrIdle

// A Source gives BGP messages in order. It is for one goroutine at a time.
type Source interface {
	// Read takes one packet or record, and gives h all that it completes. h is
	// the same in every call. Read waits no longer than about 50 ms before it
	// returns ErrIdle. Damage is a Notice; io.EOF or any other error ends the source.
	Read(h Handler) error
	// Drain ends a live source that is stopped early. It puts what had arrived
	// by then into its copy, if it keeps one, and returns how many packets or records that was.
	Drain(stopped time.Time) (unread int, err error)
	// Flush writes out the copy that the source keeps, if any.
	Flush() error
	Status() Status
}

// A Handler takes what a Source finds. Of the Source it may call only Status and Flush.
type Handler interface {
	// Message's argument and all its slices are valid during the call.
	Message(*Message)
	Gap(*Stream, Gap)
	Notice(Notice)
	// Behind says that the receiver has read more of the stream than the source
	// has shown. The stream's next Message or Gap ends that.
	Behind(*Stream)
	// Closing says that the session's routes are gone. Messages in flight may follow.
	Closing(*Stream)
	// Closed comes once and last for a session. how says who ended it and why,
	// as in "192.0.2.1 reset the connection".
	Closed(s *Stream, how string)
}

// Frame is where a message was found: a packet, or a record of a feed, which
// has only a Number and a Time.
type Frame = reassembly.Frame

// Message is one BGP message, from its marker on.
type Message struct {
	Stream *Stream
	Data   []byte
	Frames []Frame // at least one
	// Header is what a feed's record has before the message.
	Header   []byte
	Encoding Encoding
	// Evidence is set on a NOTIFICATION if the transport shows why the session ended. It is a clause, safe to print.
	Evidence string
}

// Encoding is what a record claims of its message's wire format. A claim holds
// unless the message parses only the other way.
type Encoding struct{ TwoOctetAS, AddPath Claim }

// Claim is a yes or no that a source may leave open.
type Claim uint8

// The claims.
const (
	Unsaid Claim = iota
	No
	Yes
)

// Gap is a stretch of a stream that the source lost.
type Gap struct {
	Missing int // bytes, where that is known
	Text    string
	At      Frame
}

// Notice is a finding that is about no one message.
type Notice struct {
	Code finding.Code
	Text string // one sentence without its full stop, safe to print
	At   Frame
	// Stream is set if the notice says why one session stopped, and Subject then gives that in a few words.
	Stream  *Stream
	Subject string
}

// Status is how far a Source has come.
type Status struct {
	Read, Size int64 // input bytes; Size is zero if unknown
	Live       bool
	Frames     int   // packets or records read
	Start, End int64 // the times of the first and the latest, in Unix nanoseconds
	Dropped    int   // by the kernel
	Memory     int   // bytes that the source holds
	// OneSided says that no router in the input passes on what it receives. It may turn true at any time, and then stays.
	OneSided bool
	// Contents says what an input has while it has given no message, and Hint how else to find BGP in it.
	Contents, Hint string
}
