// Package capture reads packets from files, pipes and network interfaces,
// finds the TCP segments that carry BGP, and writes capture files.
package capture

import (
	"net/netip"
	"time"

	"commscope/internal/base/intake"
)

// maxPacket is twice the largest packet that Linux's BIG TCP builds.
const maxPacket = 1 << 20

// idleWait is how long Next waits for a packet before it gives ErrIdle.
const idleWait = 25 * time.Millisecond

// ErrIdle means that a pipe, followed file or interface has no packet now.
var ErrIdle = intake.ErrIdle

// A Packet is one captured frame. It and its Data are valid until the next
// call of Next or Close.
type Packet struct {
	Number int // from 1, in merged order
	Time   time.Time
	Link   LinkType
	Data   []byte
	Length int // on the wire

	Input     int // the place of its file among those named, from 0
	Interface int // its interface's number in a pcapng section, or 0
}

// A Source gives packets. Only Status may be called from several goroutines.
type Source interface {
	// Next returns the next packet, or io.EOF at the end. After ErrIdle or a
	// *Damage it may be called again; any other error ends the source. It
	// waits for input no longer than about 50 ms.
	Next() (*Packet, error)
	Status() Status
	Close() error
}

// Status is the progress of a Source.
type Status struct {
	Read, Size int64 // input bytes; Size is 0 if unknown
	Dropped    int   // packets that the kernel dropped
	Live       bool  // an interface, a pipe or a followed file
}

// DamageKind classifies a Damage.
type DamageKind uint8

// The kinds of damage.
const (
	Truncated   DamageKind = iota // a file or packet is cut short
	Corrupt                       // a file breaks its format
	Limit                         // input passed one of this package's limits
	Unsupported                   // input has a form that cannot be decoded
)

// Damage is a fault of the capture that reading survives.
type Damage struct {
	Kind  DamageKind
	Frame int    // the packet at which it was noticed
	Text  string // one sentence, safe to print
}

func (d *Damage) Error() string { return d.Text }

// An Interface is a place to capture from.
type Interface struct {
	Name, Description string
	Addresses         []netip.Addr
	Up                bool
}
