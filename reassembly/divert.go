package reassembly

import (
	"net/netip"

	"commscope/capture"
)

// A Sink takes one direction of a connection that carries another protocol than BGP.
// It must not call the Assembler.
type Sink interface {
	// Bytes receives the stream in order, each byte once. data is valid during the call.
	Bytes(data []byte, at Frame)
	// Gap stands for bytes that never came.
	Gap(missing int, cause GapCause, at Frame)
	// End comes once and last. by is invalid if the input ended before the connection.
	End(by netip.AddrPort, how Ending, at Frame)
	// Memory returns the bytes that the sink holds. They count against the Assembler's limit.
	Memory() int
}

// Divert gives the direction of a segment to a sink, from a sequence number on.
// The Handler gets no more messages or gaps of that connection. The segment
// must have data, and must still be added. Divert reports false, and does
// nothing, if the segment only repeats a connection that has ended.
func (a *Assembler) Divert(s *capture.Segment, from uint32, to Sink) bool {
	c := a.route(a.find(s), s, frameOf(s))
	if c == nil {
		return false
	}
	if !c.diverted {
		c.diverted = true
		for i := range c.sides {
			d := &c.sides[i]
			d.flow, d.early = newFlow(&d.outlet), nil
		}
	}
	d, _ := c.sidesOf(s)
	d.sink = to
	if !d.anchored {
		d.relocate(from)
		d.anchor(d.position(from))
	}
	return true
}

func (c *connection) endSinks() {
	var by netip.AddrPort
	if c.ender != nil {
		by = c.ender.src
	}
	for i := range c.sides {
		if d := &c.sides[i]; d.sink != nil {
			d.sink.End(by, c.ending, c.endFrame)
			d.sink = nil
		}
	}
}
