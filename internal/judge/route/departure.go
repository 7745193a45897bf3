package route

import (
	"iter"
	"slices"

	"commscope/dissect"
	"commscope/internal/feed"
	"commscope/internal/judge/session"
)

// Departure is a route that a router reported as sent before it reported its arrival.
type Departure struct {
	N       int
	Context *session.Context
	// Index is that of the route in the UPDATE that brought it.
	Index int
}

// noteWayOut lists a stream under the router that writes a BMP feed, if that router sends on it.
func (t *Table) noteWayOut(in *inbound) {
	stream := in.context.Stream
	if stream.Format != feed.BMP || stream.View != feed.OutPost {
		return
	}
	if t.waysOut == nil {
		t.waysOut = map[int][]*inbound{}
	}
	host := stream.Sender.Host
	ways := t.waysOut[host]
	if len(ways) == cap(ways) {
		ways = slices.DeleteFunc(ways, (*inbound).dropped)
	}
	t.waysOut[host] = append(ways, in)
}

func (in *inbound) dropped() bool { return in.listings == nil }

// Departures yields the routes of an UPDATE that its receiver has already reported as sent, with no
// other arrival to explain them. A BMP feed starts with the router's tables, in any order (RFC 7854 section 5).
func (t *Table) Departures(u *Update) iter.Seq[Departure] {
	return func(yield func(Departure) bool) {
		c, s := u.Context, u.Summary
		ways := t.waysOut[c.Stream.Receiver.Host]
		if len(ways) == 0 || c.Stream.Outbound || c.Stream.View == feed.LocRIB {
			return
		}
		in := t.inboundOf(c, u.N)
		path := appendSequence(nil, s.Path, unheldAS(c))
		for i := range s.Routes {
			r := &s.Routes[i]
			if r.Withdrawn || !followed(r.Family) || len(path) == 0 || in.dumped&r.Family.Set() != 0 {
				continue
			}
			if !t.spend(len(ways)) {
				return
			}
			key := KeyOf(s, r)
			for _, out := range ways {
				n := t.sentOn(out, key, path, u, r.Family.Set())
				if n != 0 && !t.heldOtherwise(out.context, key, path) && !yield(Departure{n, out.context, i}) {
					return
				}
			}
		}
	}
}

// sentOn returns the message in which a route with that path behind the sender's own AS stands on a way out, or zero.
func (t *Table) sentOn(out *inbound, key Key, path sequence, u *Update, family dissect.FamilySet) int {
	if out.dropped() || out.context.Stream.Instance != u.Context.Stream.Instance || out.standing(u, family) != session.Live {
		return 0
	}
	for _, ref := range out.held(key) {
		sent := t.records.get(ref)
		t.path = sent.path.appendTo(t.path[:0])
		rest := t.path
		for len(rest) > 0 && rest[0] == out.context.Sender.AS {
			rest = rest[1:]
		}
		if slices.Equal(rest, path) {
			return sent.N
		}
	}
	return 0
}

// heldOtherwise reports whether the sender of a session already holds a route with that path.
func (t *Table) heldOtherwise(out *session.Context, key Key, path sequence) bool {
	s := t.senderOf(out)
	for in := range s.inbounds() {
		if !t.spend(1) {
			return true
		}
		view := in.context.Stream.View
		if view == feed.OutPre || view == feed.LocRIB || in.context.Stream.Instance != out.Stream.Instance {
			continue
		}
		for _, ref := range in.held(key) {
			t.path = t.records.get(ref).path.appendTo(t.path[:0])
			if slices.Equal(t.path, path) {
				return true
			}
		}
	}
	return false
}
