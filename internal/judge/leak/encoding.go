package leak

import (
	"bytes"
	"encoding/binary"
	"errors"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/judge/route"
)

// AppendBinary appends the verdict for a store, in a form that only this build reads.
func (v *Verdict) AppendBinary(b []byte) ([]byte, error) {
	fixed := [...]int{
		int(v.Code), int(v.Offset), int(v.Length), int(v.route), int(v.routes),
		int(v.kind), int(v.attribute), int(v.lacks), bit(v.routeServer), bit(v.flagsInDoubt),
		int(v.rule), int(v.doubt), int(v.rewrite), int(v.likeliest), len(v.Related),
	}
	for _, n := range append(fixed[:], v.Related...) {
		b = binary.AppendUvarint(b, uint64(n))
	}
	return append(b, v.absent...), nil
}

func bit(set bool) int {
	if set {
		return 1
	}
	return 0
}

// UnmarshalBinary reads what AppendBinary wrote.
func (v *Verdict) UnmarshalBinary(b []byte) (err error) {
	next := func() int {
		n, size := binary.Uvarint(b)
		if size <= 0 {
			err = errors.New("a stored verdict is cut short")
			return 0
		}
		b = b[size:]
		return int(n)
	}
	*v = Verdict{}
	v.Code = finding.Code(next())
	v.Offset = uint16(next())
	v.Length = uint16(next())
	v.route = uint16(next())
	v.routes = uint16(next())
	v.kind = dissect.CommunityKind(next())
	v.attribute = dissect.AttributeCode(next())
	v.lacks = fact(next())
	v.routeServer = next() != 0
	v.flagsInDoubt = next() != 0
	v.rule = finding.Code(next())
	v.doubt = route.Doubt(next())
	v.rewrite = route.Rewrite(next())
	v.likeliest = uint8(next())
	for range min(next(), mostRelated) {
		v.Related = append(v.Related, next())
	}
	if len(b) > 0 {
		v.absent = bytes.Clone(b)
	}
	return err
}
