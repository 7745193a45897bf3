package route

import (
	"cmp"
	"encoding/binary"
	"hash/maphash"
	"slices"

	"commscope/dissect"
	"commscope/internal/judge/session"
)

// evidence is how the values of an arrival compare with those sent.
type evidence struct {
	// telling counts the values that came along and that the router is unlikely to have added itself, and kept all that came along.
	telling, kept int32
	// unshared counts the telling values that the likeliest arrival lacks.
	unshared int32
	// along is set if some of its other values left with it, and anyAlong if any did but the well-known restrictions.
	along, anyAlong bool
	// alienAlong is anyAlong without the values in the router's own range.
	alienAlong bool
	// lost is set if a community was left behind that routers pass on unless told not to, and changed if any value was.
	lost, changed bool
}

// sentValues is the values of the UPDATE that is asked about.
type sentValues struct {
	ready  bool
	bytes  values
	hash   uint64
	sorted []sentValue
	weighs int // counts the arrivals weighed
}

type sentValue struct {
	hash      uint64
	worth     worth
	likeliest bool // the likeliest arrival has it
	countedIn int  // the last weighing that found it
}

// worth is how much it says that a value is both on an arrival and on the route sent.
type worth uint8

const (
	// A value under judgment is no evidence: a router may add NO_EXPORT on the way out.
	restriction worth = iota
	judged
	// generic values say nothing of which route this is.
	generic
	// own values are in the router's range, and local ones others that it may well have added itself.
	own
	local
	telling
)

func hashValue(value dissect.Community) uint64 {
	return maphash.Bytes(keySeed, value.Bytes) + uint64(value.Kind)
}

func (s *sentValues) read(f *search) {
	if s.ready {
		return
	}
	s.ready = true
	s.bytes = appendValues(s.bytes[:0], f.update.Summary)
	s.hash, s.sorted = 0, s.sorted[:0]
	for value := range s.bytes.all() {
		v := sentValue{hash: hashValue(value), worth: f.worthOf(value)}
		s.hash += mix(v.hash + uint64(v.worth))
		s.sorted = append(s.sorted, v)
	}
	slices.SortFunc(s.sorted, func(a, b sentValue) int { return cmp.Compare(a.hash, b.hash) })
}

func (s *sentValues) find(value dissect.Community) *sentValue {
	i, found := slices.BinarySearchFunc(s.sorted, hashValue(value), func(v sentValue, hash uint64) int { return cmp.Compare(v.hash, hash) })
	if !found {
		return nil
	}
	return &s.sorted[i]
}

func (f *search) worthOf(value dissect.Community) worth {
	c := f.update.Context
	const wellKnownAS, twoOctetSpecific, fourOctetSpecific = 0xffff, 0x00, 0x02
	var administrator uint32
	switch b := value.Bytes; {
	case value.Kind == otherAttribute:
		return worthOfAttribute(dissect.AttributeCode(b[0]))
	case value.Kind == dissect.Standard && marksIn(b)&^Blackhole != 0:
		return restriction
	case value.Scope() != 0 && c.Boundary != session.IBGP:
		return judged
	case value.Kind == dissect.Standard:
		administrator = uint32(binary.BigEndian.Uint16(b))
	case value.Kind == dissect.Large:
		administrator = binary.BigEndian.Uint32(b)
	case value.Kind == dissect.Extended && b[0] == twoOctetSpecific:
		administrator = uint32(binary.BigEndian.Uint16(b[2:]))
	case value.Kind == dissect.Extended && b[0] == fourOctetSpecific:
		administrator = binary.BigEndian.Uint32(b[2:])
	default:
		return telling
	}
	// An AS of four octets does not fit a standard community, and takes a private one for it.
	borrowed := c.Sender.AS > wellKnownAS && isPrivate(administrator) && !slices.Contains(f.whole, administrator)
	switch {
	case f.isOwn(administrator) || borrowed:
		return own
	case administrator == c.Receiver.AS || administrator == wellKnownAS:
		return local
	}
	return telling
}

func worthOfAttribute(code dissect.AttributeCode) worth {
	switch code {
	case dissect.AttrOrigin, dissect.AttrAtomicAggregate, dissect.AttrOTC:
		return generic
	}
	return telling
}

// weigh compares the values of an arrival with those sent.
func (s *sentValues) weigh(a *Arrival) (e evidence) {
	s.weighs++
	for value := range a.values.all() {
		sent := s.find(value)
		if sent == nil {
			e.changed = true
			// Many routers send no extended communities to another AS, and none sends route targets out of a VPN.
			passedOn := value.Kind == dissect.Large || value.Kind == dissect.Standard && marksIn(value.Bytes) == 0
			e.lost = e.lost || passedOn
			continue
		}
		if sent.countedIn == s.weighs {
			continue
		}
		sent.countedIn = s.weighs
		e.count(sent)
	}
	return e
}

func (e *evidence) count(sent *sentValue) {
	if sent.worth >= generic {
		e.kept++
	}
	if sent.worth == telling {
		e.telling++
	}
	if sent.worth == telling && !sent.likeliest {
		e.unshared++
	}
	e.along = e.along || sent.worth >= own
	e.alienAlong = e.alienAlong || sent.worth >= local || sent.worth == judged
	e.anyAlong = e.along || e.anyAlong || sent.worth == judged
}

// markLikeliest makes later weighings count what an arrival has that this one lacks.
func (s *sentValues) markLikeliest(a *Arrival) {
	s.weigh(a)
	for i := range s.sorted {
		s.sorted[i].likeliest = s.sorted[i].countedIn == s.weighs
	}
}
