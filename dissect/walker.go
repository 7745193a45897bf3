package dissect

import (
	"commscope/internal/base/finding"
	"commscope/internal/base/text"
)

// rule is what damage amounts to in the part of the message being read.
type rule struct {
	code      finding.Code
	action    finding.Action
	reference string
}

// mark identifies a node that is still open.
type mark int

const unrecorded mark = -1

// walker is the state that all cursors over one message share. Its lists only
// grow, so that the summaries of many messages can point into them.
type walker struct {
	data    []byte
	options Options
	summary *Summary

	// recorded has the parts in which a wanted field can occur; recording is set inside them.
	recorded, skipped Parts
	shortcuts         *shortcutTable // nil runs every format
	recording         bool
	wanted            []bool // by field id; nil wants every field
	depth             uint8
	nodes             []Node

	rule *rule
	// muted hides findings that would only follow from one already made.
	muted bool
	// quoting is set inside another message's bytes, which say nothing of this one.
	quoting bool
	// discarding is set inside a repeated attribute, which a receiver drops unread.
	discarding bool
	// nested is set inside ATTR_SET.
	nested bool

	findings   []Finding
	attributes []Attribute
	lists      []CommunityList
	routes     []Route
	hops       []Hop

	// value is kept here because the attributes' readers would make a local one escape.
	value attributeValue

	update  updateState
	repeats repeatFinder
	search  *slipSearch // made when it is first needed
}

func (w *walker) cursor(data []byte) cursor {
	w.data = data
	w.depth = 0
	w.muted, w.quoting = false, false
	w.nested, w.discarding = false, false
	w.recording = w.recorded&partFraming != 0
	w.value.w = w
	return cursor{w: w, end: len(data)}
}

func (w *walker) wants(f *Field) bool { return w.wanted == nil || w.wanted[f.id] }

func (w *walker) record(f *Field, at, size int, value uint64) {
	if !w.wants(f) {
		return
	}
	w.add(f, at, size, value)
	w.depth++
	bit := 0
	for _, part := range f.divisions {
		if w.wants(part.field) {
			w.recordBits(part.field, at, size, bit, part.bits)
		}
		bit += part.bits
	}
	w.depth--
}

func (w *walker) recordEach(f *Field, at, size, n int) {
	if !w.wants(f) {
		return
	}
	for range n {
		w.record(f, at, size, bigEndian(w.data[at:at+size]))
		at += size
	}
}

func (w *walker) recordRun(run *fixed, at int) {
	for i, f := range run.fields {
		if w.wants(f) {
			w.record(f, at, run.sizes[i], bigEndian(w.data[at:at+run.sizes[i]]))
		}
		at += run.sizes[i]
	}
}

func (w *walker) add(f *Field, at, size int, value uint64) {
	w.nodes = append(w.nodes, Node{}) // filling it in place is markedly faster than copying one in
	n := &w.nodes[len(w.nodes)-1]
	n.Field = f
	n.Offset, n.Length = at, size
	n.Value = value
	n.message = w.data
	n.depth = w.depth
}

// recordBits records width bits that start bit bits into the size bytes at at.
func (w *walker) recordBits(f *Field, at, size, bit, width int) {
	if w.wants(f) {
		w.add(f, at, size, bitsOf(w.data[at:at+size], bit, width))
		n := &w.nodes[len(w.nodes)-1]
		n.FirstBit, n.Bits = uint8(bit), uint8(width)
	}
}

func bitsOf(b []byte, first, width int) uint64 {
	end := (first + width + 7) / 8
	return bigEndian(b[first/8:end]) >> (end*8 - first - width) & (1<<width - 1)
}

func (w *walker) open(f *Field, at int, value uint64) mark {
	if !w.wants(f) {
		return unrecorded
	}
	w.add(f, at, 0, value)
	w.depth++
	return mark(len(w.nodes) - 1)
}

func (w *walker) close(m mark, end int) {
	w.nodes[m].Length = end - w.nodes[m].Offset
	w.depth--
}

// malformed reports damage under the rule in force.
func (w *walker) malformed(at span, format string, args ...any) {
	w.report(*w.rule, at, format, args...)
}

// misframed is malformed for damage that a wrong length before it would explain.
func (w *walker) misframed(at span, format string, args ...any) {
	w.reportMisframed(*w.rule, at, format, args...)
}

func (w *walker) reportMisframed(r rule, at span, format string, args ...any) {
	if f := w.report(r, at, format, args...); f != nil {
		f.misframed = true
	}
}

// absent reports an attribute that the message lacks.
func (w *walker) absent(r rule, at span, format string, args ...any) {
	if f := w.report(r, at, format, args...); f != nil {
		f.absence = true
	}
}

// remark reports something odd that a receiver accepts.
func (w *walker) remark(code finding.Code, reference string, at span, format string, args ...any) {
	w.report(rule{code: code, reference: reference}, at, format, args...)
}

// report returns the new finding, or nil where none is made.
func (w *walker) report(r rule, at span, format string, args ...any) *Finding {
	if w.muted || w.quoting {
		return nil
	}
	if r.reference == "" {
		r.reference = r.code.Reference()
	}
	if w.nested && r.action != finding.NoAction {
		r.action = finding.TreatAsWithdraw // RFC 7606 section 7.16
	}
	if w.discarding {
		r.action = min(r.action, finding.AttributeDiscard)
	}
	w.findings = append(w.findings, Finding{
		Code: r.code, Action: r.action, Offset: at.from, Length: at.size(), Reference: r.reference, format: format, args: args,
	})
	return &w.findings[len(w.findings)-1]
}

// byteCount prints as "1 byte" or "2 bytes".
type byteCount int

func (n byteCount) String() string { return text.Plural(int(n), "byte") }

// remain prints as "1 byte is" or "2 bytes are".
type remain int

func (n remain) String() string {
	if n == 1 {
		return "1 byte is"
	}
	return byteCount(n).String() + " are"
}
