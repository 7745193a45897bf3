package reassembly

import (
	"container/list"
	"time"

	"commscope/capture"
)

// An Assembler turns segments into calls of its Handler. The same segments
// always give the same calls. It is for one goroutine.
type Assembler struct {
	handler Handler
	watcher Watcher // the handler, if it is one

	connections map[endpoints]*connection
	latest      *connection // spares most segments the map
	open        list.List   // least recently active first
	closed      list.List   // oldest first
	holders     list.List   // those that hold memory, least recently active first
	handshakes  handshakes
	limits      Limits
	buffered    int

	alarms   queue[alarm]
	alarmed  int           // alarms ever set
	clock    time.Duration // capture time that never goes back
	lastTime int64

	nextStream, nextConnection int
}

type alarm struct {
	at     time.Duration
	serial int
	key    endpoints // not a pointer, which would keep a forgotten connection alive
}

func (a alarm) Before(b alarm) bool { return a.at < b.at || a.at == b.at && a.serial < b.serial }

// New returns an Assembler that reports to h, which may be a Watcher.
func New(h Handler) *Assembler {
	watcher, _ := h.(Watcher)
	a := &Assembler{handler: h, watcher: watcher, connections: map[endpoints]*connection{}}
	a.SetLimits(Limits{Connections: maxConnections, Buffered: maxBuffered})
	return a
}

func frameOf(s *capture.Segment) Frame {
	return Frame{
		Number: s.Frame, Time: s.Time.UnixNano(), Seq: s.Seq, Ack: s.Ack,
		Length: uint32(len(s.Payload) + s.Missing), Window: s.Window, Flags: s.Flags, TTL: s.TTL,
	}
}

// Add takes the next captured segment. It keeps no reference to it.
func (a *Assembler) Add(s *capture.Segment) {
	frame := frameOf(s)
	a.advanceClock(frame.Time)
	c := a.find(s)
	// However late it is, a segment that fills a hole beats giving the hole up.
	if len(a.alarms) > 0 && (c == nil || !c.fillsHole(s)) {
		a.ring(a.clock)
	}
	c = a.route(c, s, frame)
	if c == nil {
		return
	}
	c.add(s, frame, a.clock)
	if !c.closed {
		a.open.MoveToBack(c.place)
	}
	a.review(c, a.clock)
	a.shed(frame)
}

// Tick lets waits run out while no packets come. idle is the whole time since
// the last packet, not the time since the last Tick.
func (a *Assembler) Tick(idle time.Duration) { a.ring(a.clock + min(idle, time.Hour)) }

// Flush delivers everything that is still held, at the end of the input.
func (a *Assembler) Flush() {
	for a.open.Len() > 0 {
		c := oldest(&a.open)
		c.close(a.clock)
		a.review(c, a.clock)
	}
	a.alarms = nil
}

func oldest(l *list.List) *connection { return l.Front().Value.(*connection) }

func (a *Assembler) advanceClock(now int64) {
	switch step := time.Duration(now - a.lastTime); {
	case step > 0:
		a.clock += min(step, 2*resendWait) // longer makes no difference, and could overflow
		a.lastTime = now
	case step < -clockStep:
		a.lastTime = now
	}
}

func (a *Assembler) find(s *capture.Segment) *connection {
	e := endpointsOf(s)
	if c := a.latest; c == nil || c.key != e && c.key != e.reversed() {
		a.latest = a.connections[e.ordered()]
	}
	return a.latest
}

// route returns the connection that should take a segment, or nil. c is the
// one that has its ports.
func (a *Assembler) route(c *connection, s *capture.Segment, frame Frame) *connection {
	switch {
	case c == nil:
	case !c.owns(s, a.clock):
		sender, _ := c.sidesOf(s)
		c.end(sender, Replaced, frame, a.clock)
		a.forget(c)
	case !c.closed:
		return c
	case c.isNews(s):
		return a.revive(c, frame)
	default:
		return nil
	}
	e := endpointsOf(s)
	if !hasData(s) || s.Flags&capture.RST != 0 {
		if s.Flags&capture.SYN != 0 {
			a.handshakes.note(e, s.Seq)
		}
		return nil
	}
	c = a.create(e.ordered(), frame)
	sender, peer := c.sidesOf(s)
	if seq, ok := a.handshakes.take(e); ok && s.Flags&capture.SYN == 0 && s.Seq-seq < maxStray {
		sender.synchronise(seq)
	}
	if seq, ok := a.handshakes.take(e.reversed()); ok && (sender.hasSYN || s.Ack-seq < maxStray) {
		peer.synchronise(seq)
		peer.seen = true
	}
	return c
}

func (a *Assembler) create(key endpoints, at Frame) *connection {
	if len(a.connections) >= a.limits.Connections {
		if a.closed.Len() > 0 {
			a.forget(oldest(&a.closed))
		} else {
			a.evict(oldest(&a.open), at)
		}
	}
	c := newConnection(a, key)
	c.place = a.open.PushBack(c)
	a.connections[key], a.latest = c, c
	return c
}

// revive continues a closed connection as a new one, from where it stopped.
func (a *Assembler) revive(old *connection, at Frame) *connection {
	a.forget(old)
	c := a.create(old.key, at)
	c.diverted = old.diverted
	for i := range c.sides {
		if was, d := &old.sides[i], &c.sides[i]; was.anchored {
			d.anchor(d.position(uint32(was.next)))
			d.origin -= was.next - was.origin
		}
	}
	return c
}

func (a *Assembler) evict(c *connection, at Frame) {
	by := &c.sides[0]
	if by.named == nil {
		by = &c.sides[1]
	}
	c.end(by, Evicted, at, a.clock)
	a.forget(c)
}

func (a *Assembler) forget(c *connection) {
	c.close(a.clock)
	a.review(c, a.clock)
	a.closed.Remove(c.place)
	delete(a.connections, c.key)
	a.latest = nil
}

// review updates the books after a connection has changed.
func (a *Assembler) review(c *connection, now time.Duration) {
	a.account(c)
	if c.closed && !c.filed {
		a.open.Remove(c.place)
		c.place, c.filed = a.closed.PushBack(c), true
	}
	if at := c.deadline(now); at < c.alarm {
		c.alarm = at
		a.setAlarm(at, c.key)
	}
}

func (a *Assembler) setAlarm(at time.Duration, key endpoints) {
	a.alarmed++
	a.alarms.push(alarm{at, a.alarmed, key})
	if len(a.alarms) < 4*a.limits.Connections {
		return
	}
	// Superseded alarms pile up if capture time stands still.
	all, kept := a.alarms, map[endpoints]bool{}
	a.alarms = nil
	for _, next := range all {
		if c := a.connections[next.key]; c != nil && c.alarm == next.at && !kept[next.key] {
			kept[next.key] = true
			a.alarms.push(next)
		}
	}
}

// ring attends to the connections whose waits have run out, in that order.
func (a *Assembler) ring(now time.Duration) {
	for len(a.alarms) > 0 && a.alarms[0].at <= now {
		next := a.alarms.pop()
		if c := a.connections[next.key]; c != nil && c.alarm == next.at {
			c.alarm = never
			c.expire(now)
			a.review(c, now)
		}
	}
}
