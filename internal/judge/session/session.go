package session

import (
	"commscope/dissect"
	"commscope/internal/base/finding"
)

// Session is one TCP connection between two speakers.
type Session struct {
	Connection int
	// Sides[0] is the end that spoke first.
	Sides       [2]Side
	First, Last int64 // Unix nanoseconds
	LastN       int
	Activity    Activity
	// Ending says how the session ended; it is empty if it did not.
	Ending string
	// Diagnosis has the findings that say why it ended or stalled. It is only ever replaced or appended to.
	Diagnosis []finding.Worded

	sessionState
}

// Total returns how many messages the two sides sent.
func (s *Session) Total() int { return s.Sides[0].Total() + s.Sides[1].Total() }

// Side is one end of a session and what it sent.
type Side struct {
	Context              *Context // for the direction in which this side sends
	Messages             [dissect.TypeCapability + 1]int
	Announced, Withdrawn int
	Gaps, MissingBytes   int

	sideState
}

// Total returns how many messages the side sent.
func (s *Side) Total() (total int) {
	for _, count := range s.Messages {
		total += count
	}
	return total
}

// Activity counts messages over time, in buckets that double in width as needed.
type Activity struct {
	start   int64
	shift   uint8 // a bucket is 1<<shift nanoseconds
	buckets [64]uint32
}

func (a *Activity) add(at int64) {
	offset := uint64(max(at-a.start, 0))
	for offset>>a.shift >= uint64(len(a.buckets)) {
		for i := range len(a.buckets) / 2 {
			a.buckets[i] = a.buckets[2*i] + a.buckets[2*i+1]
		}
		clear(a.buckets[len(a.buckets)/2:])
		a.shift++
	}
	a.buckets[offset>>a.shift]++
}

// Spread returns the message counts in n equal steps from one time to another.
func (a *Activity) Spread(from, to int64, n int) []int {
	counts := make([]int, n)
	for i, count := range a.buckets {
		if count > 0 && n > 0 {
			at := float64(a.start-from) + float64(i)*float64(uint64(1)<<a.shift)
			counts[min(max(int(at/(float64(to-from)+1)*float64(n)), 0), n-1)] += int(count)
		}
	}
	return counts
}
