package ui

import "commscope/internal/query/trace"

// stepWindow keeps the steps around one message, since a route that flaps has too many to keep.
type stepWindow struct {
	around int
	// room is the weight of the steps that may be kept on either side of it, and before and after that which is.
	room, before, after int
	steps               []*trace.Step
	// earlier and later count the steps that were left out.
	earlier, later int
}

// weightOf estimates a step's memory in bytes.
func weightOf(s *trace.Step) int {
	const perStep, perValue = 500, 120
	return perStep + len(s.Path) + perValue*(len(s.Communities)+len(s.Removed))
}

func (w *stepWindow) add(s *trace.Step) {
	if s.N > w.around && w.after > w.room {
		w.later++
		return
	}
	w.steps = append(w.steps, s)
	if s.N >= w.around || w.after > 0 {
		w.after += weightOf(s)
		return
	}
	w.before += weightOf(s)
	for w.before > w.room {
		w.before -= weightOf(w.steps[0])
		w.steps[0] = nil
		w.steps = w.steps[1:]
		w.earlier++
	}
}
