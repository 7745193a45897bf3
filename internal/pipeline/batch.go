package pipeline

import (
	"cmp"
	"iter"
	"slices"
	"sync/atomic"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/feed"
	"commscope/internal/judge/route"
	"commscope/internal/query/filter"
	"commscope/internal/store"
)

// MostBatches is the most batches that a pipeline has.
const MostBatches = 6

// Batch is a run of rows. It is reused once it has been delivered; only a row's
// Context and Remarks may be kept.
type Batch struct {
	Rows      []store.Row
	Summaries []dissect.Summary // one for each row
	Status    store.Status
	// Text is for Render to hand its output to Deliver. It starts empty.
	Text []byte
	// Index is below MostBatches and differs between batches, for Render to hand Deliver other things than text.
	Index int
	// FirstIndex is, for Deliver, the index of the first row in the store, if there is one.
	FirstIndex int

	ticket  int
	origins []origin // one for each row
	events  []event
	// oneSided is the source's word that routes are of no use.
	oneSided bool
	last     bool
	// sourceMemory is what the source held after this batch, and storeRoom what that and the judge leave to the store.
	sourceMemory, storeRoom int
	data                    []byte
	frames                  []feed.Frame
	chosen                  []int
	scanner                 *dissect.Scanner
	packer                  route.Packer
	packed                  []route.Packed // one for each row, or none
}

// origin is what the steps before judging know of a row.
type origin struct {
	stream   *feed.Stream
	encoding feed.Encoding
	evidence string
	options  *dissect.Options // those the summary was made with
	gap      *feed.Gap
	// plain is set on a row that may be part of a run, and continues if the one before is of the same.
	plain, continues bool
}

// event is news of a connection, which comes before the row with that index.
type event struct {
	before int
	stream *feed.Stream
	kind   eventKind
	how    string // if it is closed
}

type eventKind uint8

const (
	behind eventKind = iota
	closing
	closed
)

// Selected yields the rows that the filter selects, with their summaries.
func (b *Batch) Selected() iter.Seq2[*store.Row, *dissect.Summary] {
	return func(yield func(*store.Row, *dissect.Summary) bool) {
		for _, i := range b.chosen {
			if !yield(&b.Rows[i], &b.Summaries[i]) {
				return
			}
		}
	}
}

// IsSelected reports whether the filter selects the row with index i.
func (b *Batch) IsSelected(i int) bool {
	if len(b.chosen) == len(b.Rows) {
		return true
	}
	_, found := slices.BinarySearch(b.chosen, i)
	return found
}

// newBatch has room for a usual batch, since growing to that size leaves several times as much garbage.
func newBatch(scanner *dissect.Scanner) *Batch {
	return &Batch{
		Rows: make([]store.Row, 0, mostRows), Summaries: make([]dissect.Summary, 0, mostRows),
		origins: make([]origin, 0, mostRows), frames: make([]feed.Frame, 0, mostRows), chosen: make([]int, 0, mostRows),
		data: make([]byte, 0, batchBytes), scanner: scanner,
	}
}

func (b *Batch) reset() {
	b.Rows, b.origins = b.Rows[:0], b.origins[:0]
	b.events, b.Text = b.events[:0], b.Text[:0]
	b.data, b.frames = b.data[:0], b.frames[:0]
	b.packed = b.packed[:0]
	b.scanner.Reset()
}

func (b *Batch) addMessage(n int, m *feed.Message) {
	// Filling them in place is markedly faster than copying them in.
	b.Rows = append(b.Rows, store.Row{})
	b.origins = append(b.origins, origin{})
	row, from := &b.Rows[len(b.Rows)-1], &b.origins[len(b.origins)-1]
	from.stream, from.encoding = m.Stream, m.Encoding
	if m.Evidence != "" {
		from.evidence = m.Evidence
	}
	row.N = n
	if len(m.Header) > 0 {
		row.Header = b.keep(m.Header)
	}
	row.Data = b.keep(m.Data)
	// Most messages share their one frame with the message before.
	if len(m.Frames) > 1 || len(b.frames) == 0 || b.frames[len(b.frames)-1] != m.Frames[0] {
		b.frames = append(b.frames, m.Frames...)
	}
	row.Frames = b.frames[len(b.frames)-len(m.Frames):]
}

// keep returns the batch's own copy of some bytes.
func (b *Batch) keep(data []byte) []byte {
	b.data = append(b.data, data...)
	return b.data[len(b.data)-len(data):]
}

func (b *Batch) addNotice(code finding.Code, text string, at feed.Frame, from origin) {
	b.Rows = append(b.Rows, noticeRow(code, text, at))
	b.origins = append(b.origins, from)
}

func noticeRow(code finding.Code, text string, at feed.Frame) store.Row {
	remarks := &store.Remarks{Codes: finding.Set(0).With(code), Worst: code.Severity(), Notice: text}
	return store.Row{Frames: []feed.Frame{at}, Remarks: remarks}
}

// optionHints has the options last used on each stream. A scan starts from them
// before its turn; judging scans again in the rare case that they were wrong, so
// the results never depend on timing.
type optionHints [4096]atomic.Pointer[dissect.Options]

func (h *optionHints) of(stream *feed.Stream) *atomic.Pointer[dissect.Options] {
	return &h[stream.ID%len(h)]
}

// scan summarizes the rows. With routes it also takes from the judge, which works alone, what needs no order.
func (b *Batch) scan(hints *optionHints, withRoutes bool) {
	b.Summaries = slices.Grow(b.Summaries[:0], len(b.Rows))[:len(b.Rows)]
	if withRoutes {
		b.packer.Reset()
		b.packed = slices.Grow(b.packed, len(b.Rows))[:len(b.Rows)]
	}
	var stream *feed.Stream
	var options *dissect.Options
	for i := range b.Rows {
		row, s := &b.Rows[i], &b.Summaries[i]
		from := &b.origins[i]
		if row.N == 0 {
			*s = dissect.Summary{}
			continue
		}
		if from.stream != stream {
			stream = from.stream
			options = cmp.Or(hints.of(stream).Load(), &noOptions)
		}
		from.options = options
		b.scanner.Scan(s, row.Data, *options)
		if s.Announced == 0 {
			continue
		}
		from.plain = isPlain(s)
		from.continues = b.continuesRun(i)
		if withRoutes {
			b.packer.Pack(&b.packed[i], s)
		}
	}
}

// packedOf returns the Packed of an announcement, or nil if the batch has none.
func (b *Batch) packedOf(i int) *route.Packed {
	if len(b.packed) == 0 {
		return nil
	}
	return &b.packed[i]
}

var noOptions dissect.Options

func (b *Batch) choose(f *filter.Filter) {
	b.chosen = b.chosen[:0]
	subject := filter.Subject{Start: b.Status.Start}
	for i := range b.Rows {
		if f == nil && b.Rows[i].N != 0 {
			b.chosen = append(b.chosen, i)
			continue
		}
		subject.Row, subject.Summary = &b.Rows[i], &b.Summaries[i]
		if isChosen(&subject, f) {
			b.chosen = append(b.chosen, i)
		}
	}
}

func isChosen(subject *filter.Subject, f *filter.Filter) bool {
	row := subject.Row
	if row.N != 0 {
		return f.Matches(subject)
	}
	// No filter may turn an input without BGP into a pass.
	return row.Codes.Has(finding.Empty) || row.Codes != 0 && f.Matches(subject)
}
