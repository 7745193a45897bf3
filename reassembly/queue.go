package reassembly

// A queue is a binary heap. Unlike container/heap it does not box its items.
type queue[T interface{ Before(T) bool }] []T

func (q *queue[T]) push(item T) {
	*q = append(*q, item)
	h := *q
	for i := len(h) - 1; i > 0; {
		parent := (i - 1) / 2
		if !h[i].Before(h[parent]) {
			break
		}
		h[i], h[parent] = h[parent], h[i]
		i = parent
	}
}

func (q *queue[T]) pop() T {
	h, last := *q, len(*q)-1
	first := h[0]
	h[0] = h[last]
	clear(h[last:])
	h = h[:last]
	for i := 0; 2*i+1 < last; {
		child := 2*i + 1
		if child+1 < last && h[child+1].Before(h[child]) {
			child++
		}
		if !h[child].Before(h[i]) {
			break
		}
		h[i], h[child] = h[child], h[i]
		i = child
	}
	*q = h
	if last == 0 && cap(h) > 64 {
		*q = nil // a burst should not cost memory for good
	}
	return first
}
