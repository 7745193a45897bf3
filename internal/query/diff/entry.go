package diff

import (
	"container/heap"
	"encoding/binary"
	"math/bits"
	"slices"

	"commscope/internal/judge/route"
)

// entry is the announcement or withdrawal of one path to a route.
type entry struct {
	key route.Key
	// state is withdrawn, or a hash of the communities as they were sent, with the flags below.
	state uint64
	// record has the communities or, for a route that its key does not hold whole, the route and their ref.
	record ref
	pathID uint32
	stream uint32
}

const (
	withdrawn = 0
	announced = 1
	selected  = 2
	flagBits  = 2
)

// entrySize is that of an entry in a spool, which needs no stream.
const entrySize = 28

func (e *entry) appendTo(dst []byte) []byte {
	dst = binary.LittleEndian.AppendUint64(dst, uint64(e.key))
	dst = binary.LittleEndian.AppendUint64(dst, e.state)
	dst = binary.LittleEndian.AppendUint64(dst, uint64(e.record))
	return binary.LittleEndian.AppendUint32(dst, e.pathID)
}

func (e *entry) readFrom(data []byte) {
	e.key = route.Key(binary.LittleEndian.Uint64(data))
	e.state = binary.LittleEndian.Uint64(data[8:])
	e.record = ref(binary.LittleEndian.Uint64(data[16:]))
	e.pathID = binary.LittleEndian.Uint32(data[24:])
}

func (e *entry) samePath(other *entry) bool { return e.key == other.key && e.pathID == other.pathID }

// sortWord is one of the things that entries are sorted by, the least significant first.
type sortWord uint8

const (
	byPath sortWord = iota
	byRoute
	byStream
	sortWords
)

func (e *entry) word(w sortWord) uint64 {
	switch w {
	case byPath:
		return uint64(e.pathID)
	case byRoute:
		return uint64(e.key)
	default:
		return uint64(e.stream)
	}
}

// sortEntries sorts by stream, route and path, and keeps the order of equals. It uses spare, and
// returns both. It is a radix sort that skips the bytes in which all entries agree, most of them.
func sortEntries(entries, spare []entry) (sorted, other []entry) {
	if len(entries) == 0 {
		return entries, spare
	}
	var varies entry
	first := entries[0]
	for i := range entries {
		varies.pathID |= entries[i].pathID ^ first.pathID
		varies.key |= entries[i].key ^ first.key
		varies.stream |= entries[i].stream ^ first.stream
	}
	spare = slices.Grow(spare[:0], len(entries))[:len(entries)]
	for w := range sortWords {
		for rest := varies.word(w); rest != 0; {
			shift := bits.TrailingZeros64(rest)
			distribute(entries, spare, w, shift)
			entries, spare = spare, entries
			rest &^= digitMask << shift
		}
	}
	return entries, spare
}

const digitMask = 1<<11 - 1

// distribute sorts by one digit of one word.
func distribute(from, to []entry, word sortWord, shift int) {
	var starts [digitMask + 1]int32
	for i := range from {
		starts[from[i].word(word)>>shift&digitMask]++
	}
	var total int32
	for digit, count := range starts {
		starts[digit] = total
		total += count
	}
	for i := range from {
		digit := from[i].word(word) >> shift & digitMask
		to[starts[digit]] = from[i]
		starts[digit]++
	}
}

// run is sorted entries of one stream, no two for the same path, in records of a spool.
type run []ref

// runRecord is how many bytes of a run are read at once.
const runRecord = 512 * entrySize

// cursor reads a run.
type cursor struct {
	entry
	age    int // greater for a later run
	rest   run
	data   []byte
	window window
}

func (c *cursor) advance(s *spool) bool {
	if len(c.data) == 0 {
		if len(c.rest) == 0 {
			return false
		}
		c.data = s.read(c.rest[0], &c.window)
		c.rest = c.rest[1:]
	}
	c.readFrom(c.data)
	c.data = c.data[entrySize:]
	return true
}

// cursors is a heap with the least path on top, and of those the latest.
type cursors []*cursor

func (h cursors) Len() int      { return len(h) }
func (h cursors) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h *cursors) Push(c any)   { *h = append(*h, c.(*cursor)) }

func (h *cursors) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

func (h cursors) Less(i, j int) bool {
	a, b := h[i], h[j]
	switch {
	case a.key != b.key:
		return a.key < b.key
	case a.pathID != b.pathID:
		return a.pathID < b.pathID
	}
	return a.age > b.age
}

// standing reads the paths that stand after some runs, a route at a time.
type standing struct {
	spool *spool
	heap  cursors
	// paths has those of the route in hand. It is empty at the end.
	paths []entry
}

// newStanding takes runs, the oldest first.
func newStanding(s *spool, runs []run) *standing {
	st := &standing{spool: s}
	for age, r := range runs {
		c := &cursor{age: age, rest: r}
		if c.advance(s) {
			st.heap = append(st.heap, c)
		}
	}
	heap.Init(&st.heap)
	st.next()
	return st
}

func (st *standing) next() {
	st.paths = st.paths[:0]
	for len(st.heap) > 0 && (len(st.paths) == 0 || st.heap[0].key == st.paths[0].key) {
		latest := st.heap[0].entry
		if latest.state != withdrawn {
			st.paths = append(st.paths, latest)
		}
		for len(st.heap) > 0 && st.heap[0].samePath(&latest) {
			if st.heap[0].advance(st.spool) {
				heap.Fix(&st.heap, 0)
			} else {
				heap.Pop(&st.heap)
			}
		}
	}
}
