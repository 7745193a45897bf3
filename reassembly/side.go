package reassembly

import (
	"hash/crc32"
	"net/netip"
	"time"

	"commscope/capture"
)

// An outlet names a stream when it first delivers, so that connections that
// never give anything use up no numbers.
type outlet struct {
	conn     *connection
	src, dst netip.AddrPort
	named    *Stream
	sink     Sink
}

func (o *outlet) handler() Handler { return o.conn.owner.handler }

func (o *outlet) stream() *Stream {
	if o.named == nil {
		c, a := o.conn, o.conn.owner
		if !c.delivered {
			c.delivered, c.number = true, a.nextConnection
			a.nextConnection++
		}
		o.named = &Stream{ID: a.nextStream, Connection: c.number, Src: o.src, Dst: o.dst, Circuit: c.key.circuit}
		a.nextStream++
	}
	return o.named
}

// A side is what one end of a connection has sent.
type side struct {
	outlet
	flow
	// early takes data that precedes the start of a stream without a SYN but
	// was captured after it.
	early *flow

	seen    bool
	hasSYN  bool
	synSeq  uint32
	synData uint32 // a checksum, 0 without data
	hasFIN  bool
	finPos  int64
	witness Frame // the packet that showed the furthest byte to exist
}

func synData(s *capture.Segment) uint32 { return crc32.ChecksumIEEE(s.Payload) }

func (d *side) synchronise(seq uint32) {
	d.hasSYN, d.synSeq = true, seq
	if !d.anchored {
		d.open(seq)
	}
}

// owns reports whether data at a position can belong to this connection.
func (d *side) owns(s *capture.Segment) bool {
	if !d.anchored && len(d.held) == 0 {
		return true
	}
	pos := d.position(s.Seq)
	beforeSYN := d.hasSYN && pos < d.position(d.synSeq) && d.next-d.origin < maxBehind
	if beforeSYN && len(s.Payload) >= headerSize && startsWithMarker(s.Payload) {
		return false
	}
	return pos-d.next < maxAhead && d.next-pos < maxBehind && d.origin-pos < maxEarly
}

func (d *side) addData(s *capture.Segment, frame Frame, now time.Duration) {
	if d.conn.diverted && d.sink == nil {
		return
	}
	if !d.anchored && len(d.held) == 0 {
		if isProbe(s) {
			return
		}
		d.relocate(s.Seq)
	}
	c := chunk{pos: d.position(s.Seq), data: s.Payload, missing: s.Missing, frame: frame}
	if s.Flags&capture.SYN != 0 {
		c.pos++
		d.slack = false
		defer func() { d.slack = d.next == c.end() }()
	}
	if d.isEarly(c.pos) && d.sink == nil && !isProbe(s) {
		d.addEarly(c, now)
	}
	if c.pos > d.next && d.anchored && isProbe(s) && c.end() <= max(d.acked, d.highest) {
		return // its junk must not stand in for a byte that is late
	}
	d.add(c, now)
}

// isEarly reports whether a position lies in a part of the stream that precedes the first byte taken.
func (d *side) isEarly(pos int64) bool {
	return d.anchored && pos < d.origin && (!d.hasSYN || d.position(d.synSeq+1) < d.origin)
}

// relocate forgets a reference, taken from an ACK, that is far from the data.
func (d *side) relocate(seq uint32) {
	if distance := d.position(seq) - d.next; distance > maxStray || distance < -maxStray {
		d.located = false
	}
}

// isProbe reports whether a segment may be a keep-alive with its junk byte.
func isProbe(s *capture.Segment) bool {
	return len(s.Payload) == 1 && s.Missing == 0 && s.Flags == capture.ACK && s.Payload[0] != 0xff
}

func (d *side) addEarly(c chunk, now time.Duration) {
	if d.early == nil {
		early := newFlow(&d.outlet)
		d.early = &early
	}
	size := int(min(c.end(), d.origin) - c.pos)
	c.data = c.data[:min(size, len(c.data))]
	c.missing = size - len(c.data)
	if d.early.anchored && c.pos < d.early.origin {
		d.finishEarly(now)
		d.addEarly(c, now) // again, cut to the new origin
		return
	}
	d.early.add(c, now)
	d.early.stirred = now
	if d.early.anchored && d.early.next >= d.origin {
		d.finishEarly(now)
	}
}

func (d *side) finishEarly(now time.Duration) {
	early := d.early
	if early == nil {
		return
	}
	early.release(Lost, now)
	if early.next < d.origin {
		early.framer.lose(int(d.origin-early.next), Lost, early.frame[0])
	}
	early.framer.finish(MidStream)
	d.origin, d.early = early.origin, nil
}

func (d *side) due(now time.Duration) time.Duration {
	if d.early != nil {
		return min(d.deadline(now), d.early.stirred+holeWait)
	}
	return d.deadline(now)
}

func (d *side) runOut(now time.Duration) {
	if d.early != nil && d.early.stirred+holeWait <= now {
		d.finishEarly(now)
	}
	d.expire(now)
}

// complete reports whether everything up to a FIN has been taken.
func (d *side) complete() bool {
	return d.hasFIN && len(d.held) == 0 && d.early == nil && (!d.anchored || d.next >= d.finPos)
}

// finish delivers what is left. limited says that a limit ends the wait.
func (d *side) finish(limited bool, now time.Duration) {
	hole, tail := Lost, Unfinished
	if limited {
		hole, tail = Limit, Limit
	}
	d.finishEarly(now)
	d.release(hole, now)
	end := d.acked
	if d.hasFIN {
		end = d.finPos
	}
	// One byte more is a FIN that was not captured.
	if d.anchored && end-d.next > 1 {
		d.framer.lose(int(end-d.next), hole, d.witness)
		d.next = end
	}
	d.framer.finish(tail)
}

// giveUpHoles delivers all that waits behind a hole.
func (d *side) giveUpHoles(now time.Duration) {
	d.finishEarly(now)
	d.release(Limit, now)
}

func (d *side) cost() int {
	switch {
	case d.early != nil:
		return d.memory() + d.early.memory()
	case d.sink != nil:
		return d.memory() + d.sink.Memory()
	}
	return d.memory()
}
