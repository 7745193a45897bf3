// Package trace follows one route through a capture, hop by hop.
package trace

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"net/netip"
	"slices"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/feed"
	"commscope/internal/judge/route"
	"commscope/internal/judge/session"
	"commscope/internal/store"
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
	// Communities has all that the route carries; Kept and Added divide them
	// against the message From or, failing that, Replaces.
	Communities, Kept, Added, Removed []dissect.Community
	// From is the message in which the sender had received the route, if the capture shows it.
	From int
	// Replaces is the sender's previous announcement on this session.
	Replaces int
	// Hops counts the routers that the route was followed through to get here.
	Hops     int
	Codes    finding.Set
	Severity finding.Severity
}

// Target says which routes to follow.
type Target struct {
	// Name is how the user asked for them.
	Name    string
	matches func(*dissect.Summary, dissect.Route) bool
}

// ParseTarget reads a prefix, for that route in any family, or an address, for every route that covers it.
func ParseTarget(text string) (Target, error) {
	if addr, err := netip.ParseAddr(text); err == nil {
		return Target{text, func(s *dissect.Summary, r dissect.Route) bool {
			prefix, _ := s.Prefix(r)
			return prefix.Contains(addr)
		}}, nil
	}
	want, err := netip.ParsePrefix(text)
	if err != nil {
		return Target{}, fmt.Errorf("%q is not a prefix: give one such as 203.0.113.0/24, then the files", text)
	}
	want = want.Masked()
	return Target{want.String(), func(s *dissect.Summary, r dissect.Route) bool {
		prefix, _ := s.Prefix(r)
		return prefix == want
	}}, nil
}

// TargetOf returns the target for just one route of a message.
func TargetOf(s *dissect.Summary, of dissect.Route) Target {
	key := s.AppendRouteKey(nil, of)
	want, _ := s.Prefix(of)
	return Target{s.RouteText(of), func(s *dissect.Summary, r dissect.Route) bool {
		prefix, _ := s.Prefix(r)
		return r.Family == of.Family && prefix == want && bytes.Equal(s.AppendRouteKey(nil, r), key)
	}}
}

// Tracer turns the rows of a capture into steps. It is a store.Follower.
type Tracer struct {
	target Target
	emit   func(*Step)
	// standing has each sender's latest announcement of a route, and hops how far those had come.
	standing map[*feed.Stream]map[pathOf]*Step
	hops     map[int]int // by message
}

type pathOf struct {
	route  route.Key
	pathID uint32
}

// New returns a Tracer that gives emit each step of the target.
func New(target Target, emit func(*Step)) *Tracer {
	return &Tracer{target: target, emit: emit, standing: map[*feed.Stream]map[pathOf]*Step{}, hops: map[int]int{}}
}

// Replay returns what runs the tracer over stored rows, in about keep bytes.
func (t *Tracer) Replay(keep int) *store.Replay {
	replay := store.NewReplay(t, keep)
	replay.Routes.Only = t.target.matches
	return replay
}

// Follow implements store.Follower.
func (t *Tracer) Follow(row *store.Row, s *dissect.Summary, routes *route.Table) {
	if row.N == 0 && row.Context != nil { // a gap may have replaced anything
		delete(t.standing, row.Context.Stream)
	}
	// Withdrawals go first: a route in both lists counts as announced (RFC 4271 section 4.3).
	for _, withdrawn := range [...]bool{true, false} {
		for index, r := range s.Routes {
			if r.Withdrawn == withdrawn && r.Family.Followed() && t.target.matches(s, r) {
				t.emit(t.step(row, s, index, routes))
			}
		}
	}
}

// Size implements store.Follower.
func (t *Tracer) Size() int {
	const hopsEntry = 32
	return len(t.hops) * hopsEntry
}

// Forget implements store.Follower.
func (t *Tracer) Forget(n int) {
	maps.DeleteFunc(t.hops, func(message, _ int) bool { return message < n })
}

func (t *Tracer) step(row *store.Row, s *dissect.Summary, index int, routes *route.Table) *Step {
	c, r := row.Context, s.Routes[index]
	key := pathOf{route.KeyOf(s, &r), r.PathID}
	step := &Step{N: row.N, Time: row.Frame().Time, Context: c, Route: s.RouteText(r), PathID: r.PathID, Event: Withdrawn}
	previous := t.standing[c.Stream][key]
	delete(t.standing[c.Stream], key)
	if previous != nil {
		step.Replaces, step.Hops = previous.N, previous.Hops
	}
	if r.Withdrawn {
		return step
	}
	step.Event, step.Path = Announced, s.Path.String()
	step.Codes, step.Severity = row.CodeSet(), row.Severity()
	for value := range s.Communities() {
		step.Communities = append(step.Communities, dissect.Community{Kind: value.Kind, Bytes: bytes.Clone(value.Bytes)})
	}
	update := row.Update(s)
	if source := routes.Origin(&update, index).Source(); source != nil {
		step.From, step.Hops = source.N, t.hops[source.N]+1
		step.compareWith(slices.Collect(source.Communities()))
	} else if previous != nil {
		step.compareWith(previous.Communities)
	}
	if s.Action() >= finding.TreatAsWithdraw {
		step.Event = Rejected
		return step
	}
	if t.standing[c.Stream] == nil {
		t.standing[c.Stream] = map[pathOf]*Step{}
	}
	t.standing[c.Stream][key] = step
	if step.Hops > 0 {
		t.hops[step.N] = step.Hops
	}
	return step
}

// Compared returns the message that the step's communities are compared with, or zero.
func (s *Step) Compared() int {
	if s.Event == Withdrawn {
		return 0
	}
	return cmp.Or(s.From, s.Replaces)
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
