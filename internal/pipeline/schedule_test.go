package pipeline

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"testing"
)

func scheduleOf(batches int) *schedule {
	var all []*Batch
	for range batches {
		all = append(all, new(Batch))
	}
	return newSchedule(all)
}

func TestOrderedStepsGoByTicketAndEveryBatchTakesEveryStep(t *testing.T) {
	const tickets, workers = 2000, 5
	s := scheduleOf(workers)
	var mu sync.Mutex
	var taken [steps][]int
	var running sync.WaitGroup
	for range workers {
		running.Go(func() {
			for next := s.next(task{}); next.batch != nil; next = s.next(next) {
				for range rand.IntN(4) {
					runtime.Gosched()
				}
				next.batch.last = next.batch.ticket == tickets-1
				mu.Lock()
				taken[next.step] = append(taken[next.step], next.batch.ticket)
				mu.Unlock()
			}
		})
	}
	running.Wait()
	slices.Sort(taken[scanning])
	slices.Sort(taken[rendering])
	for step, order := range taken {
		if len(order) != tickets || !slices.IsSorted(order) || order[tickets-1] != tickets-1 {
			t.Errorf("step %d took %d batches, in the order %v", step, len(order), order)
		}
	}
}

func TestAWorkerWhoseBatchMustWaitTakesOtherWork(t *testing.T) {
	s := scheduleOf(3)
	var slow task
	for range 4 { // it reads all three batches, and starts on the first
		slow = s.next(slow)
	}
	quick := s.next(task{})
	if next := s.next(quick); next.step != scanning || next.batch.ticket != 2 {
		t.Errorf("the quick worker got step %d of batch %d, want to scan batch 2", next.step, next.batch.ticket)
	}
	first := s.next(slow)
	if second := s.next(first); first.step != judging || second != (task{quick.batch, judging}) {
		t.Errorf("the slow worker got %+v and %+v, want to judge both batches", first, second)
	}
}

func TestAbortingWakesEveryWorker(t *testing.T) {
	s := scheduleOf(1)
	held := s.next(task{})
	var waiting sync.WaitGroup
	for range 3 {
		waiting.Go(func() {
			if next := s.next(task{}); next.batch != nil {
				t.Errorf("a worker got %+v of a batch that another holds", next)
			}
		})
	}
	s.abort()
	waiting.Wait()
	if next := s.next(held); next.batch != nil {
		t.Errorf("got %+v after the abort", next)
	}
}
