package dissect

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// Shortcuts take the ordinary parts of an UPDATE without running their formats, where no field is
// recorded. They judge nothing: at anything odd they change nothing and leave that part to its format.
// A tree never takes them, and the tests compare every scan with the tree of the same bytes.

// shortcutKind says what the shortcut for an attribute does.
type shortcutKind uint8

const (
	noShortcut shortcutKind = iota
	// skipAny is for what a skimmer does not want.
	skipAny
	// skipFixed is for a value of one size that adds nothing to a Summary but its place.
	skipFixed
	takePath
	// listCommunities is for a skimmer, which wants no findings.
	listCommunities
	takeStandard
	takeExtended
	takeLarge
)

// shortcut is what a walker knows of one attribute type.
type shortcut struct {
	kind     shortcutKind
	category category
	// size is that of a fixed value, whose first byte is from lowest to highest, or of one community.
	size, lowest, highest uint8
	community             CommunityKind
	located               bool
}

// shortcutTable has the types whose codes fit the first word of a codeSet. Others are rare.
type shortcutTable [64]shortcut

var communityShortcuts = [...]shortcutKind{Standard: takeStandard, Extended: takeExtended, Large: takeLarge, Container: noShortcut}

// planShortcuts works out which attributes this walker need not run the format of.
func (w *walker) planShortcuts() {
	w.shortcuts = new(shortcutTable)
	for code := range w.shortcuts {
		t := &attributeTypes[code]
		s := shortcut{category: t.category, located: t.located}
		community, holdsCommunities := communityKindOf(AttributeCode(code))
		switch {
		case w.recorded&(t.part|partFraming) != 0 || t.category == 0:
		case t.part&^w.skipped == 0:
			s.kind, s.located = skipAny, false
		case t.silentSize != 0:
			s.kind, s.size = skipFixed, t.silentSize
			s.lowest, s.highest = t.lowest, cmp.Or(t.highest, 0xff)
		case AttributeCode(code) == AttrASPath:
			s.kind = takePath
		case holdsCommunities && community != Container && w.skipped != 0:
			s.kind, s.community = listCommunities, community
			s.size = uint8(community.size())
		case holdsCommunities:
			s.kind, s.community = communityShortcuts[community], community
		}
		w.shortcuts[code] = s
	}
}

// startsOrdinaryUpdate reports whether data has the sound header of an UPDATE of classic size.
func startsOrdinaryUpdate(data []byte) bool {
	if len(data) < smallestMessage[TypeUpdate] || len(data) > classicMax {
		return false
	}
	marked := binary.BigEndian.Uint64(data)&binary.BigEndian.Uint64(data[8:]) == 1<<64-1
	return marked && int(binary.BigEndian.Uint16(data[markerSize:])) == len(data) && MessageType(data[headerSize-1]) == TypeUpdate
}

// headerAt reads the header of an attribute, where four bytes are left. Its value may end past the block.
func headerAt(block []byte, at int) (flags uint8, code AttributeCode, from, end int) {
	header := (*[4]byte)(block[at : at+4])
	if header[0]&longLengthFlag != 0 {
		return header[0], AttributeCode(header[1]), at + 4, at + 4 + int(header[2])<<8 + int(header[3])
	}
	return header[0], AttributeCode(header[1]), at + 3, at + 3 + int(header[2])
}

// takeAttributes takes the message's own attributes from an offset on, and returns where the next one that needs its format starts.
func (w *walker) takeAttributes(block []byte, at int) int {
	for at+4 <= len(block) {
		flags, code, from, end := headerAt(block, at)
		if int(code) >= len(w.shortcuts) || end > len(block) {
			return at
		}
		s := &w.shortcuts[code]
		if category(flags)&optionalTransitive != s.category || w.update.seen.has(code) {
			return at
		}
		value, taken := block[from:end], false
		switch s.kind {
		case skipAny:
			taken = true
		case skipFixed:
			taken = len(value) == int(s.size) && value[0] >= s.lowest && value[0] <= s.highest
		case takePath:
			taken = w.takePath(value)
		case listCommunities:
			taken = uint16(len(value))%uint16(s.size) == 0
		case takeStandard:
			taken = w.repeats.soundStandard(value)
		case takeExtended:
			taken = w.soundExtended(value)
		case takeLarge:
			taken = w.repeats.soundLarge(value)
		case noShortcut:
		}
		isList := s.kind >= listCommunities
		if !taken || isList && from == end {
			return at
		}
		w.update.seen.add(code)
		if isList {
			w.lists = append(w.lists, CommunityList{Offset: uint16(from), Length: uint16(end - from), Kind: s.community})
		} else if s.located {
			w.attributes = append(w.attributes, Attribute{code, uint16(at), uint16(end - at)})
		}
		at = end
	}
	return at
}

// takePath takes an AS_PATH that is one sequence of plausible four-octet ASes.
func (w *walker) takePath(value []byte) bool {
	if len(value) < 6 || w.options.TwoOctetAS {
		return false
	}
	count, ases := int(value[1]), value[2:]
	if SegmentType(value[0]) != ASSequence || len(ases) != 4*count {
		return false
	}
	start := len(w.hops)
	w.hops = slices.Grow(w.hops, count)
	hops := w.hops[start : start+count]
	for i := range hops {
		as := binary.BigEndian.Uint32(ases[4*i : 4*i+4])
		if as == 0 || as > highestPlausibleAS && as < firstPrivateAS4 {
			return false
		}
		hops[i] = Hop{AS: as, Segment: ASSequence}
	}
	hops[0].first = true
	w.hops = w.hops[:start+count]
	w.update.path = span{start, start + count}
	return true
}

// soundStandard reports whether a list has whole values, of which surely none is repeated.
func (r *repeatFinder) soundStandard(list []byte) bool {
	stamps, stamp := r.newList()
	at := 0
	for ; at+4 <= len(list); at += 4 {
		if stamps.met(uint64(binary.LittleEndian.Uint32(list[at:at+4])), stamp) {
			return false
		}
	}
	return at == len(list)
}

// soundLarge is soundStandard for large communities, of which none may have a reserved AS.
func (r *repeatFinder) soundLarge(list []byte) bool {
	stamps, stamp := r.newList()
	at := 0
	for ; at+12 <= len(list); at += 12 {
		value := list[at : at+12]
		as := binary.BigEndian.Uint32(value)
		if reservedAS(as) || stamps.met(binary.BigEndian.Uint64(value[4:])+uint64(as)<<16, stamp) {
			return false
		}
	}
	return at == len(list)
}

// soundExtended is soundStandard for extended communities, of which none may have anything to check.
// It may leave Scopes set for a list that it refuses, as the format would set it too.
func (w *walker) soundExtended(list []byte) bool {
	stamps, stamp := w.repeats.newList()
	at := 0
	for ; at+8 <= len(list); at += 8 {
		value := list[at : at+8]
		if lookUpExtended(Extended, value).checks != nil || stamps.met(binary.BigEndian.Uint64(value), stamp) {
			return false
		}
		if value[0]&nonTransitiveBit != 0 {
			w.summary.Scopes |= StopsAtAS
		}
	}
	return at == len(list)
}

// readRoutesQuickly is readRouteList, with a shortcut for unicast prefixes.
func readRoutesQuickly(c *cursor, container *Field, list *routeList) {
	w := c.w
	wanted := w.shortcuts != nil && (w.recorded|w.skipped)&PartRoutes == 0
	if !wanted || !list.own || w.quoting || !w.takePrefixes(c.span(), list) {
		readRouteList(*c, container, list)
	}
}

// takePrefixes takes a list of unicast prefixes that has no path identifiers and no default route.
func (w *walker) takePrefixes(at span, list *routeList) bool {
	family := list.family
	if family != IPv4Unicast && family != IPv6Unicast {
		return false
	}
	set, ipv6 := family.Set(), family == IPv6Unicast
	if w.options.AddPath&set != 0 {
		return false
	}
	data, most := w.data[:at.to], uint8(addressBits(ipv6))
	routes, first := w.routes, len(w.routes)
	route := Route{Family: family, Withdrawn: list.withdrawn, ipv6: ipv6}
	for pos := at.from; pos < len(data); {
		bits := data[pos]
		size := 1 + int(uint(bits)+7)>>3
		if bits == 0 || bits > most || pos+size > len(data) {
			return false
		}
		routes = append(routes, route) // setting the rest in place is markedly faster than copying it in
		r := &routes[len(routes)-1]
		r.Offset, r.Length = uint16(pos), uint16(size)
		r.prefixAt, r.prefixBits = uint16(pos+1), bits
		pos += size
	}
	w.routes = routes
	w.summary.Families |= set
	if !list.withdrawn {
		w.update.announces = true
		w.summary.Announced += len(w.routes) - first
	}
	return true
}
