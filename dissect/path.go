package dissect

import (
	"encoding/binary"
	"slices"
	"strconv"

	"commscope/internal/base/finding"
)

// SegmentType is the type of an AS_PATH segment.
type SegmentType uint8

// The segment types, numbered as on the wire.
const (
	ASSet SegmentType = iota + 1
	ASSequence
	ConfedSequence
	ConfedSet
)

// Confederation reports whether the segment lists member ASes.
func (t SegmentType) Confederation() bool { return t == ConfedSequence || t == ConfedSet }

// Hop is one AS of a path.
type Hop struct {
	AS      uint32
	Segment SegmentType
	first   bool // of its segment
}

// Path is an AS path, the nearest AS first.
type Path []Hop

// String writes sets in {braces}, confederation sequences in (parentheses) and
// confederation sets in [brackets].
func (p Path) String() string { return string(p.AppendTo(nil)) }

// AppendTo appends what String returns.
func (p Path) AppendTo(dst []byte) []byte {
	brackets := [...]string{ASSet: "{}", ConfedSequence: "()", ConfedSet: "[]"}
	for i, hop := range p {
		if i > 0 {
			dst = append(dst, ' ')
		}
		pair := brackets[hop.Segment]
		if pair != "" && hop.first {
			dst = append(dst, pair[0])
		}
		dst = strconv.AppendUint(dst, uint64(hop.AS), 10)
		if pair != "" && (i+1 == len(p) || p[i+1].first) {
			dst = append(dst, pair[1])
		}
	}
	return dst
}

// counts reports whether the hop adds to the path's length (RFC 4271 section
// 9.1.2.2, RFC 5065 section 5.3).
func (h Hop) counts() bool { return h.Segment == ASSequence || h.Segment == ASSet && h.first }

func (p Path) length() (n int) {
	for _, hop := range p {
		if hop.counts() {
			n++
		}
	}
	return n
}

const asTrans = 23456

var (
	segmentTypes  = enum{1: "AS_SET", 2: "AS_SEQUENCE", 3: "AS_CONFED_SEQUENCE", 4: "AS_CONFED_SET"}
	pathSegment   = group(attr+".as_path_segment", "segment type", "A run of ASes. A sequence is in order and a set is not; confederation segments are removed when the route leaves the confederation.").named(segmentTypes)
	segmentType   = number(attr+".as_path_segment.type", "Type", "Whether the ASes are in order, and whether they are members of a confederation.").named(segmentTypes).frames()
	segmentLength = number(attr+".as_path_segment.length", "Count", "How many ASes follow; not how many bytes.").frames()
	pathAS2       = number(attr+".as_path_segment.as2", "AS", "An AS that the route passed through. 23456 stands in for one that needs four octets.")
	pathAS4       = number(attr+".as_path_segment.as4", "AS", "An AS that the route passed through.")
)

func pathText(n *Node) string {
	var path Path
	for _, segment := range n.Children {
		if _, known := segmentTypes[segment.Value]; segment.Field != pathSegment || !known {
			continue
		}
		for i, as := range segment.Children {
			if !as.Field.framing {
				path = append(path, Hop{uint32(as.Value), SegmentType(segment.Value), i == 2})
			}
		}
	}
	if len(path) == 0 {
		return "empty"
	}
	return path.String()
}

func (w *walker) asWidth() int {
	if w.nested {
		return 4
	}
	return w.options.asWidth()
}

func (o Options) asWidth() int {
	if o.TwoOctetAS {
		return 2
	}
	return 4
}

func otherWidth(width int) int { return 6 - width }

func readASPath(v *attributeValue) {
	w := v.w
	width := w.asWidth()
	// RFC 6368 section 5 has four octets inside ATTR_SET, but routers sent two before it came out.
	// A writer may use either width, whatever its record says.
	if (w.nested || w.options.Reencoded) && !v.fitsWidth(width) && v.fitsWidth(otherWidth(width)) {
		width = otherWidth(width)
	}
	hops, ok := v.segments(width)
	if !v.own {
		return
	}
	w.update.path = hops
	if !ok {
		w.summary.Misfit.ASWidth += Impossible
	}
}

// fitsWidth reports whether the segments' counts add up to the attribute's length.
func (v *attributeValue) fitsWidth(width int) bool {
	at := 0
	for at < v.left() {
		at += 2 + width*int(v.peek(at+1, 1))
	}
	return at == v.left()
}

func readAS4Path(v *attributeValue) {
	if !v.more() {
		v.w.malformed(v.lengthAt, "AS4_PATH is empty; it must hold at least one AS")
	}
	hops, ok := v.segments(4)
	holdsZero := slices.ContainsFunc(v.w.hops[hops.from:hops.to], func(hop Hop) bool { return hop.AS == 0 })
	if ok && v.own && hops.size() > 0 && !holdsZero {
		v.noteTransitional()
		v.w.update.as4Path = hops
	}
}

// segments reads a path into the walker's hops, and returns their range.
func (v *attributeValue) segments(width int) (hops span, ok bool) {
	w, start := v.w, len(v.w.hops)
	for v.more() {
		if !v.segment(width) {
			return span{start, len(w.hops)}, false
		}
	}
	return span{start, len(w.hops)}, true
}

var segmentHeader = fixed{}.then(segmentType, 1).then(segmentLength, 1)

func (v *attributeValue) segment(width int) (ok bool) {
	w := v.w
	if v.left() < 2 {
		w.misframed(v.span(), "%s has one byte left, too few for a segment header", v.code)
		return false
	}
	kind, total := SegmentType(w.data[v.pos]), int(w.data[v.pos+1])
	m := v.begin(pathSegment, uint64(kind))
	v.all(&segmentHeader)
	switch {
	case kind < ASSet || kind > ConfedSet:
		w.misframed(span{v.pos - 2, v.pos - 1}, "%s has a segment of type %d; only 1 to 4 are defined", v.code, uint8(kind))
		total = 0
	case total == 0:
		w.misframed(v.last(1), "%s has a segment with no ASes", v.code)
	case total*width > v.left():
		w.misframed(v.last(1), "%s has a segment of %d ASes of %d bytes, but only %s left", v.code, total, width, remain(v.left()))
		total = v.left() / width
	default:
		ok = true
	}
	start, field := len(w.hops), pathAS4
	if width == 2 {
		field = pathAS2
	}
	w.hops = slices.Grow(w.hops, total)[:start+total]
	hops := w.hops[start:]
	data, first := w.data, v.pos
	keep := ^uint32(0) >> ((32 - 8*width) & 31)
	v.repeat(field, width, total)
	for i := range hops {
		// The four bytes that end with it; the segment's header is before the first.
		end := first + (i+1)*width
		as := binary.BigEndian.Uint32(data[end-4:end]) & keep
		hops[i] = Hop{as, kind, i == 0}
		if ok && (as == 0 || as > highestPlausibleAS) {
			v.oddAS(as, span{end - width, end})
		}
	}
	if kind != ASSequence && ok && v.own {
		v.oddSegment(kind, span{first - 2, v.pos})
	}
	v.finish(m)
	return ok
}

// oddSegment takes note of a whole segment that is no AS_SEQUENCE.
func (v *attributeValue) oddSegment(kind SegmentType, at span) {
	w := v.w
	if v.code == attrAS4Path {
		if kind.Confederation() && !w.options.Reencoded {
			w.remark(finding.Forbidden, "", at, "AS4_PATH has a confederation segment, which it must not; a receiver drops the segment, but older ones close the session")
		}
		return
	}
	w.summary.Confederated = w.summary.Confederated || kind.Confederation()
	if w.update.hasSet || kind == ConfedSequence {
		return
	}
	w.update.hasSet = true
	if kind == ASSet { // without arguments, so that real tables scan without allocating
		w.remark(finding.ASSet, "", at, "AS_PATH has an AS_SET, which is deprecated; a receiver that enforces that withdraws the routes")
	} else {
		w.remark(finding.ASSet, "", at, "AS_PATH has an AS_CONFED_SET, which is deprecated; a receiver that enforces that withdraws the routes")
	}
}

const (
	// highestPlausibleAS is far above what the registries have handed out.
	highestPlausibleAS = 1 << 22
	firstPrivateAS4    = 4_200_000_000
)

func (v *attributeValue) oddAS(as uint32, at span) {
	w := v.w
	if as == 0 && !w.options.Reencoded {
		w.report(rule{w.rule.code, w.rule.action, "RFC 7607 section 2"}, at, "%s holds AS 0, which is never valid in a path", v.code)
	}
	if as < firstPrivateAS4 && v.own && v.code == AttrASPath {
		w.summary.Misfit.ASWidth += unlikely
	}
}

// mergePaths sets the summary's path and aggregator as RFC 6793 section 4.2.3 says.
func (w *walker) mergePaths() {
	u, s := &w.update, w.summary
	s.Path = slices.Clip(w.hops[u.path.from:u.path.to])
	if !w.options.TwoOctetAS {
		return
	}
	if s.Aggregator.AS != 0 && u.as4Aggregator.AS != 0 {
		if s.Aggregator.AS != asTrans {
			return
		}
		s.Aggregator = u.as4Aggregator
	}
	wide := Path(w.hops[u.as4Path.from:u.as4Path.to])
	missing := s.Path.length() - wide.length()
	if len(wide) == 0 || missing < 0 {
		return
	}
	start := len(w.hops)
	for _, hop := range s.Path {
		if hop.counts() {
			missing--
			if missing < 0 {
				break
			}
		}
		w.hops = append(w.hops, hop)
	}
	for _, hop := range wide {
		if !hop.Segment.Confederation() {
			w.hops = append(w.hops, hop)
		}
	}
	s.Path = slices.Clip(w.hops[start:])
}
