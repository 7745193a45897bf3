package capture

import (
	"encoding/binary"
	"fmt"
	"time"

	"commscope/internal/base/intake"
)

// The readers are not pcapgo's: it cuts link types to eight bits, refuses
// packets above the declared snap length, reports a cut pcapng as a clean end
// and allocates whatever a length field claims.

const (
	pcapMicro    = intake.PcapMicro
	pcapNano     = intake.PcapNano
	pcapModified = intake.PcapModified

	pcapFileHeader   = 24
	pcapRecordHeader = 16
)

// A format parses the records of one kind of file.
type format interface {
	// read fills p with the next packet. It may be called again after ErrIdle
	// and after a *Damage of kind Limit.
	read(w *intake.File, p *Packet) error
}

// byteOrder is a concrete type so that its calls are inlined.
type byteOrder bool

const littleEndian, bigEndian byteOrder = false, true

func (o byteOrder) u16(b []byte) uint16 {
	if o == bigEndian {
		return binary.BigEndian.Uint16(b)
	}
	return binary.LittleEndian.Uint16(b)
}

func (o byteOrder) u32(b []byte) uint32 {
	if o == bigEndian {
		return binary.BigEndian.Uint32(b)
	}
	return binary.LittleEndian.Uint32(b)
}

func (o byteOrder) u64(b []byte) uint64 {
	if o == bigEndian {
		return binary.BigEndian.Uint64(b)
	}
	return binary.LittleEndian.Uint64(b)
}

type pcapFormat struct {
	order  byteOrder
	link   LinkType
	unit   int64 // nanoseconds in one step of a timestamp's fraction
	header int
}

// pcapByMagic returns the variant that the first four bytes name, or nil.
func pcapByMagic(magic []byte) *pcapFormat {
	for _, order := range []byteOrder{littleEndian, bigEndian} {
		switch order.u32(magic) {
		case pcapMicro:
			return &pcapFormat{order: order, unit: 1000, header: pcapRecordHeader}
		case pcapNano:
			return &pcapFormat{order: order, unit: 1, header: pcapRecordHeader}
		case pcapModified:
			return &pcapFormat{order: order, unit: 1000, header: pcapRecordHeader + 8}
		}
	}
	return nil
}

func (f *pcapFormat) readHeader(w *intake.File) error {
	header, err := w.Peek(pcapFileHeader)
	if err != nil {
		return err
	}
	f.link = LinkType(f.order.u32(header[20:])) // the upper half describes the FCS
	w.Skip(pcapFileHeader)
	return nil
}

func (f *pcapFormat) read(w *intake.File, p *Packet) error {
	header, err := w.Peek(f.header)
	if err != nil {
		return err
	}
	seconds, fraction := f.order.u32(header), f.order.u32(header[4:])
	captured, length := f.order.u32(header[8:]), f.order.u32(header[12:])
	switch {
	case seconds|fraction|captured|length == 0:
		return corrupt("a packet header is all zeros")
	case captured > maxPacket && (captured > length || captured > maxBlock):
		return corrupt(fmt.Sprintf("a packet claims %d captured bytes", captured))
	case captured > maxPacket:
		w.Skip(int64(f.header) + int64(captured))
		return oversized(captured)
	}
	record, err := w.Peek(f.header + int(captured))
	if err != nil {
		return err
	}
	w.Skip(int64(len(record)))
	p.Time = time.Unix(int64(seconds), int64(fraction)*f.unit)
	p.Link = f.link
	p.Data = record[f.header:]
	p.Length = wireLength(captured, length)
	return nil
}

// wireLength makes a record's original length safe to compute with.
func wireLength(captured, length uint32) int { return int(min(max(captured, length), 1<<30)) }

func corrupt(text string) *Damage { return &Damage{Kind: Corrupt, Text: text} }

func oversized(size uint32) *Damage {
	return &Damage{Kind: Limit, Text: fmt.Sprintf("a packet of %d bytes is over the limit of %d; such packets are skipped", size, maxPacket)}
}
