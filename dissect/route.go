package dissect

import (
	"encoding/binary"
	"fmt"
	"sync"
)

// Route is one announced or withdrawn route. In a family that is not decoded it
// stands for all the routes of its attribute.
type Route struct {
	Family Family
	PathID uint32
	// Offset and Length locate the route without its path identifier.
	Offset, Length uint16
	prefixAt       uint16
	rdAt           uint16
	prefixBits     uint8
	ipv6           bool
	Withdrawn      bool
}

// Distinguisher returns the route distinguisher in one of the message's routes,
// as it is on the wire, if the route has one.
func (s *Summary) Distinguisher(r Route) ([8]byte, bool) {
	if r.rdAt == 0 {
		return [8]byte{}, false
	}
	return [8]byte(s.Message[r.rdAt:]), true
}

// RouteText writes one of the message's routes for people: a plain prefix, or
// the fields that make up a route of another family.
func (s *Summary) RouteText(r Route) string { return string(s.AppendRouteText(nil, r)) }

// AppendRouteText appends what RouteText returns.
func (s *Summary) AppendRouteText(dst []byte, r Route) []byte {
	if r.Family.Set() == 0 {
		return fmt.Appendf(dst, "%s (%s)", r.Family, byteCount(r.Length))
	}
	if prefix, ok := s.Prefix(r); ok && r.Family.safi() <= safiLabelled {
		return prefix.AppendTo(dst)
	}
	tree := buildTree(r.in(s.Message), Options{}, r.read)
	return append(dst, tree.Roots[0].Text()...)
}

// AppendRouteKey appends bytes that are equal for two routes exactly when they
// are the same route. Labels and path identifiers are no part of that.
func (s *Summary) AppendRouteKey(dst []byte, r Route) []byte {
	dst = binary.BigEndian.AppendUint32(dst, uint32(r.Family))
	if r.Family.Set() == 0 {
		return append(dst, r.in(s.Message)...)
	}
	if prefix, ok := s.Prefix(r); ok && !r.Family.isFlowSpec() {
		dst, _ = prefix.AppendBinary(dst) // cannot fail
	}
	if r.Family.safi() <= safiLabelled {
		return dst
	}
	k := keyReaders.Get().(*keyReader)
	defer keyReaders.Put(k)
	k.w.reset()
	k.w.walk(&k.summary, r.in(s.Message), Options{}, r.read)
	for i := range k.summary.Nodes {
		dst = append(dst, k.summary.Nodes[i].Bytes()...)
	}
	return dst
}

type keyReader struct {
	w       walker
	summary Summary
}

var keyReaders = sync.Pool{New: func() any {
	wanted := make([]bool, len(fields))
	for _, f := range fields {
		wanted[f.id] = f.identity
	}
	return &keyReader{w: walker{recorded: AllParts, wanted: wanted}}
}}

func (r Route) in(message []byte) []byte { return message[r.Offset:][:r.Length] }

// read is the format of the route by itself.
func (r Route) read(c cursor) {
	list := multiprotocolList(r.Family, r.Withdrawn)
	readRoutes(&c, &list, false)
}
