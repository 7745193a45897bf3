package reassembly

import (
	"container/list"
	"unsafe"
)

// Limits bound an Assembler's memory. A zero, or more than the default, stands for the default.
type Limits struct {
	// Connections are followed at once, 65,536 by default. One more evicts the least active.
	Connections int
	// Buffered bytes wait for the rest of a message or for a hole to be filled,
	// 256 MiB by default. The least active connections give theirs up first, with a Gap.
	Buffered int
	// Spare is what the buffers may take besides, up to their default, for each connection below the limit.
	Spare int
}

// Costs in bytes. An entry of a map counts twice, for the room that the map keeps spare.
const (
	keyCost        = int(unsafe.Sizeof(endpoints{})) + 8
	connectionCost = int(unsafe.Sizeof(connection{})+2*unsafe.Sizeof(Stream{})+2*unsafe.Sizeof(list.Element{})) + 2*keyCost
)

// SetLimits lowers the limits. It must come before the first segment.
func (a *Assembler) SetLimits(limits Limits) {
	if limits.Connections > 0 {
		a.limits.Connections = min(limits.Connections, maxConnections)
	}
	if limits.Buffered > 0 {
		a.limits.Buffered = min(limits.Buffered, maxBuffered)
	}
	a.limits.Spare = min(max(limits.Spare, 0), maxBuffered/a.limits.Connections)
	a.handshakes.most = min(a.limits.Connections, maxHandshakes)
}

// Memory estimates the bytes that the Assembler holds.
func (a *Assembler) Memory() int {
	handshakes := len(a.handshakes.young) + len(a.handshakes.old)
	return a.buffered + len(a.connections)*connectionCost + 2*handshakes*keyCost + cap(a.alarms)*int(unsafe.Sizeof(alarm{}))
}

// account brings the total of buffered bytes up to date with a connection.
func (a *Assembler) account(c *connection) {
	memory := c.sides[0].cost() + c.sides[1].cost()
	a.buffered += memory - c.memory
	c.memory = memory
	switch {
	case memory > 0 && c.holder == nil:
		c.holder = a.holders.PushBack(c)
	case memory > 0:
		a.holders.MoveToBack(c.holder)
	case c.holder != nil:
		a.holders.Remove(c.holder)
		c.holder = nil
	}
}

func (a *Assembler) isOverfull() bool {
	spare := (a.limits.Connections - len(a.connections)) * a.limits.Spare
	return a.buffered > min(a.limits.Buffered+spare, maxBuffered)
}

// shed brings the buffers back under their limit. A connection goes on without
// them, unless it is a Sink that holds the memory.
func (a *Assembler) shed(at Frame) {
	for a.isOverfull() {
		c := oldest(&a.holders)
		for i := range c.sides {
			c.sides[i].giveUpHoles(a.clock)
		}
		a.review(c, a.clock)
		// A message that is under way goes only if that was not enough.
		if !a.isOverfull() {
			return
		}
		for i := range c.sides {
			c.sides[i].framer.shed(at)
		}
		a.review(c, a.clock)
		if c.memory > 0 {
			a.evict(c, at)
		}
	}
}
