package pipeline

import (
	"runtime"
	"slices"
	"sync"
)

// step is something to do with a batch. Each batch goes through them in this order.
type step uint8

const (
	reading step = iota
	scanning
	judging
	rendering
	delivering
	steps
)

// byUrgency puts first the steps that only one worker can be at, since those set the pace.
var byUrgency = [...]step{delivering, judging, reading, rendering, scanning}

// schedule gives each worker the most urgent step that can be taken. No worker
// waits for its own batch's turn: waking one takes about as long as a step does.
type schedule struct {
	mu                sync.Mutex
	changed           sync.Cond
	queues            [steps]queue
	batches           int
	lastRead, aborted bool
}

// queue has the batches that wait for a step.
type queue struct {
	waiting []*Batch
	// An ordered step takes one batch at a time, by ticket.
	ordered, busy bool
	nextTicket    int
}

func newSchedule(batches []*Batch) *schedule {
	s := &schedule{batches: len(batches)}
	s.changed.L = &s.mu
	s.queues[reading].ordered = true
	s.queues[judging].ordered = true
	s.queues[delivering].ordered = true
	for i, b := range batches {
		b.ticket = i
	}
	s.queues[reading].waiting = batches
	return s
}

// ready returns the index of the batch that may take the step now, or -1.
func (q *queue) ready() int {
	if q.busy {
		return -1
	}
	return slices.IndexFunc(q.waiting, func(b *Batch) bool { return !q.ordered || b.ticket == q.nextTicket })
}

// task is a step of one batch. The zero value is none.
type task struct {
	batch *Batch
	step  step
}

// next takes back a finished task and waits for another. It gives none once the run is over.
func (s *schedule) next(finished task) task {
	s.mu.Lock()
	defer s.mu.Unlock()
	if finished.batch != nil {
		s.finish(finished)
	}
	// Workers that never wait would keep a key press from its turn for 10 ms or more.
	if finished.step == delivering {
		s.mu.Unlock()
		runtime.Gosched()
		s.mu.Lock()
	}
	for !s.over() {
		if t, found := s.mostUrgent(); found {
			s.start(t)
			return t
		}
		s.changed.Wait()
	}
	s.changed.Broadcast()
	return task{}
}

func (s *schedule) over() bool {
	allDelivered := s.queues[delivering].nextTicket == s.queues[reading].nextTicket
	return s.aborted || s.lastRead && allDelivered
}

func (s *schedule) mostUrgent() (t task, found bool) {
	for _, step := range byUrgency {
		q := &s.queues[step]
		if i := q.ready(); i >= 0 {
			return task{q.waiting[i], step}, true
		}
	}
	return task{}, false
}

func (s *schedule) start(t task) {
	q := &s.queues[t.step]
	i := slices.Index(q.waiting, t.batch)
	q.waiting = slices.Delete(q.waiting, i, i+1)
	q.busy = q.ordered
	if _, more := s.mostUrgent(); more {
		s.changed.Signal()
	}
}

func (s *schedule) finish(t task) {
	q := &s.queues[t.step]
	q.busy = false
	q.nextTicket++
	switch t.step {
	case reading:
		s.lastRead = t.batch.last
		q.busy = s.lastRead // for good
	case delivering:
		t.batch.ticket += s.batches
	}
	after := &s.queues[(t.step+1)%steps]
	after.waiting = append(after.waiting, t.batch)
}

// abort ends the run once the steps that have started are finished.
func (s *schedule) abort() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.aborted = true
	s.changed.Broadcast()
}
