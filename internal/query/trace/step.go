package trace

import (
	"cmp"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/judge/route"
	"commscope/internal/judge/session"
)

// Event is what a message does to the route.
type Event uint8

// The events.
const (
	Announced Event = iota
	Withdrawn
	// Rejected is an announcement so malformed that the receiver withdraws the route.
	Rejected
)

func (e Event) String() string { return [...]string{"announce", "withdraw", "treat-as-withdraw"}[e] }

// Step is one announcement or withdrawal.
type Step struct {
	N       int
	Time    int64
	Context *session.Context
	Event   Event
	Route   string
	PathID  uint32
	Path    string
	// OTC is the AS in the Only to Customer attribute, or zero.
	OTC uint32
	// Communities has all that the route carries; Kept and Added divide them
	// against the message From or, failing that, Replaces.
	Communities, Kept, Added, Removed []dissect.Community
	// From is the message in which the sender had received the route, if the capture shows it.
	From int
	// Fits has the first few of the messages that fit, where there are several. Tied is set if From is no likelier than the next.
	Fits []int
	Tied bool
	// Rewrite and Doubt are about the way from From.
	Rewrite route.Rewrite
	Doubt   route.Doubt
	// Replaces is the sender's previous announcement on this session.
	Replaces int
	// Hops counts the routers that the route was followed through to get here.
	Hops     int
	Findings []Finding
	Severity finding.Severity

	// hidden is set for a route in another form that has yet to be tied to the target.
	hidden bool
	place  place
}

// Finding is a finding of a step's message.
type Finding struct {
	Name     string
	Severity finding.Severity
}

// Compared returns the message that the step's communities are compared with, or zero.
func (s *Step) Compared() int {
	if s.Event == Withdrawn {
		return 0
	}
	return cmp.Or(s.From, s.Replaces)
}

func (s *Step) size() int {
	const step, community = 480, 120
	size := step + len(s.Path) + community*(len(s.Communities)+len(s.Removed))
	for _, value := range s.Communities {
		size += len(value.Bytes)
	}
	return size
}

func (s *Step) compareWith(before []dissect.Community) {
	had, has := setOf(before), setOf(s.Communities)
	for _, value := range s.Communities {
		if had[keyOf(value)] {
			s.Kept = append(s.Kept, value)
		} else {
			s.Added = append(s.Added, value)
		}
	}
	for _, value := range before {
		if !has[keyOf(value)] {
			s.Removed, has[keyOf(value)] = append(s.Removed, value), true
		}
	}
}

func keyOf(value dissect.Community) string { return value.Kind.String() + string(value.Bytes) }

func setOf(values []dissect.Community) map[string]bool {
	set := make(map[string]bool, len(values))
	for _, value := range values {
		set[keyOf(value)] = true
	}
	return set
}
