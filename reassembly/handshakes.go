package reassembly

// handshakes remembers the sequence numbers of SYNs until data follows. Two
// generations bound it, so a flood costs no more than the oldest entries.
type handshakes struct {
	young, old map[endpoints]uint32
	most       int // in each
}

func (h *handshakes) note(e endpoints, seq uint32) {
	if len(h.young) >= h.most {
		clear(h.old)
		h.young, h.old = h.old, h.young
	}
	if h.young == nil {
		h.young = map[endpoints]uint32{}
	}
	h.young[e] = seq
}

func (h *handshakes) take(e endpoints) (seq uint32, ok bool) {
	seq, ok = h.young[e]
	if !ok {
		seq, ok = h.old[e]
	}
	delete(h.young, e)
	delete(h.old, e)
	return seq, ok
}
