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
	takeCommunities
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

// planShortcuts works out which attributes this walker need not run the format of.
func (w *walker) planShortcuts() {
	w.shortcuts = new([256]shortcut)
	for code := range attributeTypes {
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
		case holdsCommunities && community != Container:
			s.kind, s.size = takeCommunities, uint8(community.size())
			s.community = community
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

// takeAttributes takes the message's own attributes from an offset on, and returns where the next one that needs its format starts.
func (w *walker) takeAttributes(block []byte, at int) int {
	seen := &w.update.seen
	for at+4 <= len(block) {
		header := (*[4]byte)(block[at:])
		code := AttributeCode(header[1])
		s := &w.shortcuts[code]
		from, size := at+3, int(header[2])
		if header[0]&longLengthFlag != 0 {
			from, size = at+4, size<<8|int(header[3])
		}
		end := from + size
		if category(header[0])&optionalTransitive != s.category || end > len(block) || seen.has(code) {
			return at
		}
		taken := false
		switch s.kind {
		case skipAny:
			taken = true
		case skipFixed:
			taken = size == int(s.size) && block[from] >= s.lowest && block[from] <= s.highest
		case takePath:
			taken = w.takePath(block[from:end])
		case takeCommunities:
			taken = w.takeCommunities(s, span{from, end})
		case noShortcut:
		}
		if !taken {
			return at
		}
		seen.add(code)
		if s.located {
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
	count := int(value[1])
	if SegmentType(value[0]) != ASSequence || len(value) != 2+4*count {
		return false
	}
	start := len(w.hops)
	all := slices.Grow(w.hops, count)[:start+count]
	hops := all[start:]
	for i := range hops {
		as := binary.BigEndian.Uint32(value[2+4*i : 6+4*i])
		if as == 0 || as > highestPlausibleAS && as < firstPrivateAS4 {
			return false
		}
		hops[i] = Hop{AS: as, Segment: ASSequence}
	}
	hops[0].first = true
	w.hops = all
	w.update.path = span{start, len(all)}
	return true
}

// takeCommunities takes a list of whole values, of which none is repeated or has anything to check.
func (w *walker) takeCommunities(s *shortcut, list span) bool {
	size := int(s.size)
	if list.size() == 0 || uint16(list.size())%uint16(size) != 0 {
		return false
	}
	if w.skipped == 0 { // a skimmer wants no findings
		if list.size() > size && w.repeats.possible(w.data, list, size) {
			return false
		}
		if s.community != Standard && !w.takeValues(s.community, w.data[list.from:list.to], size) {
			return false
		}
	}
	w.lists = append(w.lists, CommunityList{Offset: uint16(list.from), Length: uint16(list.size()), Kind: s.community})
	return true
}

// takeValues may leave Scopes set for a list that it refuses, as the format would set it too.
func (w *walker) takeValues(kind CommunityKind, values []byte, size int) bool {
	for ; len(values) >= size; values = values[size:] {
		if kind == Large {
			if reservedAS(binary.BigEndian.Uint32(values)) {
				return false
			}
			continue
		}
		if lookUpExtended(kind, values).checks != nil {
			return false
		}
		if values[0]&nonTransitiveBit != 0 {
			w.summary.Scopes |= StopsAtAS
		}
	}
	return true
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
	first := len(w.routes)
	for pos := at.from; pos < len(data); {
		bits := data[pos]
		size := 1 + (int(bits)+7)/8
		if bits == 0 || bits > most || pos+size > len(data) {
			w.routes = w.routes[:first]
			return false
		}
		w.routes = append(w.routes, Route{}) // filling it in place is markedly faster than copying one in
		r := &w.routes[len(w.routes)-1]
		r.Family, r.Withdrawn = family, list.withdrawn
		r.Offset, r.Length = uint16(pos), uint16(size)
		r.prefixAt, r.prefixBits = uint16(pos+1), bits
		r.ipv6 = ipv6
		pos += size
	}
	w.summary.Families |= set
	if !list.withdrawn {
		w.update.announces = true
		w.summary.Announced += len(w.routes) - first
	}
	return true
}
