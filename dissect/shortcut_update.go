package dissect

import "encoding/binary"

// Most UPDATEs of a full table start alike: no withdrawals, then the three mandatory
// attributes in the order that RFC 4271 section 5 recommends.
const (
	firstAttributeAt = headerSize + 4
	// These are the flags, the type and the length.
	originHeader  = uint32(wellKnown)<<16 | uint32(AttrOrigin)<<8 | 1
	nextHopHeader = uint32(wellKnown)<<16 | uint32(attrNextHop)<<8 | 4

	mandatory = 1<<AttrOrigin | 1<<AttrASPath | 1<<attrNextHop
)

// takeUpdate takes a whole UPDATE that starts so, and of which shortcuts take all the rest.
// It spares the cursors and the checks that such a message cannot fail.
func (w *walker) takeUpdate(s *Summary, data []byte, options Options) bool {
	if !startsOrdinaryUpdate(data) {
		return false
	}
	// The length of the withdrawn routes is the upper half, so this is out of range unless that is zero.
	end := firstAttributeAt + uint64(binary.BigEndian.Uint32(data[headerSize:]))
	if end >= uint64(len(data)) {
		return false
	}
	attributes := len(w.attributes)
	lists := len(w.lists)
	routes := len(w.routes)
	*s = Summary{}
	w.data, w.summary = data, s
	w.options = options
	if !w.takeBlock(data[:end]) || !w.takePrefixes(span{int(end), len(data)}, plainAnnounced) {
		w.attributes, w.lists = w.attributes[:attributes], w.lists[:lists]
		return false
	}
	s.Message, s.Type = data, TypeUpdate
	s.firstCodes = w.update.seen[0]
	s.Path = since(w.hops, w.update.path.from)
	s.Attributes = since(w.attributes, attributes)
	s.Lists = since(w.lists, lists)
	s.Routes = since(w.routes, routes)
	return true
}

// takeBlock takes all attributes of a message that ends with them.
func (w *walker) takeBlock(block []byte) bool {
	const originSize, nextHopSize = 4, 7
	const pathAt = firstAttributeAt + originSize
	if len(block) < pathAt+4 {
		return false
	}
	origin := binary.BigEndian.Uint32(block[firstAttributeAt:])
	if origin>>8 != originHeader || uint8(origin) > highestOrigin {
		return false
	}
	flags, code, from, hopAt := headerAt(block, pathAt)
	if category(flags)&optionalTransitive != wellKnown || code != AttrASPath || hopAt+nextHopSize > len(block) {
		return false
	}
	hop := binary.BigEndian.Uint32(block[hopAt : hopAt+4])
	if hop>>8 != nextHopHeader || uint8(hop) == 0 || uint8(hop) >= firstMulticast || !w.takePath(block[from:hopAt]) {
		return false
	}
	w.attributes = append(w.attributes, Attribute{AttrOrigin, firstAttributeAt, originSize}, Attribute{AttrASPath, pathAt, uint16(hopAt - pathAt)})
	w.update.seen[0] = mandatory
	if w.takeAttributes(block, hopAt+nextHopSize) < len(block) {
		return false
	}
	return !w.options.Internal || w.update.seen.has(AttrLocalPref)
}
