package trace

import (
	"net/netip"
	"slices"

	"commscope/dissect"
	"commscope/internal/feed"
	"commscope/internal/judge/leak"
	"commscope/internal/judge/session"
)

// holdings is the announcements that their receivers still hold.
type holdings struct {
	bySession map[*feed.Stream]map[pathOf]*Step
	// byRouter lists them in order under the receiver's address and identifier.
	// Those that were replaced are taken out as they are met.
	byRouter map[heldAt][]*Step
}

type pathOf struct {
	route  string
	pathID uint32
}

type heldAt struct {
	router netip.Addr
	route  string
	path   leak.PathKey
}

func newHoldings() holdings {
	return holdings{map[*feed.Stream]map[pathOf]*Step{}, map[heldAt][]*Step{}}
}

func (h *holdings) lose(stream *feed.Stream) { delete(h.bySession, stream) }

// take removes and returns the announcement that step replaces.
func (h *holdings) take(route string, step *Step) *Step {
	paths, key := h.bySession[step.Context.Stream], pathOf{route, step.PathID}
	previous := paths[key]
	delete(paths, key)
	return previous
}

func (h *holdings) put(route string, step *Step, s *dissect.Summary) {
	c := step.Context
	if h.bySession[c.Stream] == nil {
		h.bySession[c.Stream] = map[pathOf]*Step{}
	}
	if h.bySession[c.Stream][pathOf{route, step.PathID}] = step; leak.Looped(c, s) {
		return
	}
	for _, name := range c.Receiver.Names() {
		if !name.IsValid() {
			continue
		}
		key := heldAt{name, route, leak.ReceivedPath(c, s.Path)}
		all := h.byRouter[key]
		if len(all) == cap(all) {
			all = slices.DeleteFunc(all, func(earlier *Step) bool { return !h.holds(route, earlier, step.N) })
			all = slices.Grow(all, len(all))
		}
		h.byRouter[key] = append(all, step)
	}
}

func (h *holdings) holds(route string, step *Step, n int) bool {
	return h.bySession[step.Context.Stream][pathOf{route, step.PathID}] == step && !step.Context.EndedBefore(n)
}

// sourceOf returns the earliest announcement that the sender of step holds with that path.
func (h *holdings) sourceOf(route string, step *Step, path dissect.Path) (source *Step) {
	stripped, whole := leak.SentPaths(step.Context, path)
	for _, name := range step.Context.Sender.Names() {
		for _, key := range [...]heldAt{{name, route, stripped}, {name, route, whole}} {
			all := h.byRouter[key]
			for len(all) > 0 && !h.holds(route, all[0], step.N) {
				all = all[1:]
				h.byRouter[key] = all
			}
			i := slices.IndexFunc(all, func(earlier *Step) bool {
				return h.holds(route, earlier, step.N) && session.SameRouter(earlier.Context, step.Context)
			})
			if i >= 0 && (source == nil || all[i].N < source.N) {
				source = all[i]
			}
		}
	}
	return source
}
