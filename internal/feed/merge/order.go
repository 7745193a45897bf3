package merge

import (
	"cmp"
	"container/heap"
	"time"
)

// Many writers give whole seconds, and a route crosses a router in far less. So
// that its arrival comes before its departure, an announcement waits to the end
// of its second if another input shows what its sender receives.

// upcoming is the record that a lane has in hand.
type upcoming struct {
	time int64
	// turn is the time by which it is merged.
	turn int64
	// sender is the AS that announces routes in it to another AS, if its time is in whole seconds.
	sender uint32
}

const second = int64(time.Second)

func (u *upcoming) coarse() bool { return u.time%second == 0 }

// waits reports whether it has been put off to the end of its second.
func (u *upcoming) waits() bool { return u.turn == u.time+second-1 }

// receivers has, for each AS, the input that shows what it receives. nil stands for the captures, or for several inputs.
type receivers map[uint32]*lane

const mostReceivers = 1 << 12

func (r receivers) add(as uint32, l *lane) {
	known, ok := r[as]
	switch {
	case ok && known != l:
		r[as] = nil
	case !ok && len(r) < mostReceivers:
		r[as] = l
	}
}

func (s *source) enqueue(l *lane, at int64) {
	l.speak()
	l.next = upcoming{time: at, turn: at}
	sender, receiver := l.Crossing()
	if receiver != 0 {
		s.receivers.add(receiver, l)
	}
	if sender != 0 && sender != receiver && l.next.coarse() {
		// What else the second has goes first, for it tells who receives what.
		l.next.sender = sender
		l.next.turn++
	}
	heap.Push(&s.ready, l)
}

// firstLane returns the lane whose turn it is, or nil.
func (s *source) firstLane() *lane {
	for len(s.ready) > 0 {
		l := s.ready[0]
		upstream, ok := s.receivers[l.next.sender]
		if !ok || upstream == l {
			return l
		}
		l.next.sender = 0
		l.next.turn = l.next.time + second - 1
		heap.Fix(&s.ready, 0)
	}
	return nil
}

// queue is a heap of lanes by their turns. Equal turns keep the order of the files.
type queue []*lane

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(l any)   { *q = append(*q, l.(*lane)) }

func (q queue) Less(i, j int) bool {
	return cmp.Or(cmp.Compare(q[i].next.turn, q[j].next.turn), q[i].in.Index-q[j].in.Index) < 0
}

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
