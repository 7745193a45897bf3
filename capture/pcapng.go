package capture

import (
	"fmt"
	"math/bits"
	"time"

	"commscope/internal/base/intake"
)

const (
	blockSection        = intake.Pcapng
	blockInterface      = 1
	blockObsoletePacket = 2
	blockSimplePacket   = 3
	blockEnhancedPacket = 6
	sectionMagic        = 0x1a2b3c4d

	optionEnd        = 0
	optionResolution = 9
	optionOffset     = 14

	blockFraming  = 12 // type, length, and length again
	packetFields  = 20 // what precedes the data in a packet block
	maxBlock      = 16 << 20
	maxInterfaces = 1 << 16

	// lastSecond is in 2255: later times do not fit Unix nanoseconds.
	lastSecond = 9_000_000_000
)

type pcapngFormat struct {
	order      byteOrder
	interfaces []pcapngInterface
	lastTime   time.Time // stands in where a simple packet block has none
}

type pcapngInterface struct {
	link      LinkType
	snap      uint32
	perSecond uint64
	offset    int64 // seconds
}

func (f *pcapngFormat) read(w *intake.File, p *Packet) error {
	for {
		kind, body, err := f.nextBlock(w)
		if err != nil {
			return err
		}
		switch kind {
		case blockSection:
			err = f.section(body)
		case blockInterface:
			err = f.addInterface(body)
		case blockEnhancedPacket, blockObsoletePacket:
			return f.packet(kind, body, p)
		case blockSimplePacket:
			return f.simplePacket(body, p)
		}
		if err != nil {
			return err
		}
	}
}

func (f *pcapngFormat) nextBlock(w *intake.File) (kind uint32, body []byte, err error) {
	header, err := w.Peek(blockFraming)
	if err != nil {
		return 0, nil, err
	}
	kind = f.order.u32(header)
	if kind == blockSection {
		f.order = bigEndian.u32(header[8:]) == sectionMagic
		if f.order.u32(header[8:]) != sectionMagic {
			return 0, nil, corrupt("a section header has no byte-order mark")
		}
	}
	size := f.order.u32(header[4:])
	if size < blockFraming || size%4 != 0 || size > maxBlock {
		return 0, nil, corrupt(fmt.Sprintf("a block claims to be %d bytes", size))
	}
	block, err := w.Peek(int(size))
	if err != nil {
		return 0, nil, err
	}
	if again := f.order.u32(block[size-4:]); again != size {
		return 0, nil, corrupt(fmt.Sprintf("a block starts with length %d and ends with length %d", size, again))
	}
	w.Skip(int64(size))
	return kind, block[8 : size-4], nil
}

func (f *pcapngFormat) section(body []byte) error {
	if len(body) < 16 {
		return corrupt("a section header is too short")
	}
	if major := f.order.u16(body[4:]); major != 1 {
		return &Damage{Kind: Unsupported, Text: fmt.Sprintf("a section has pcapng version %d", major)}
	}
	f.interfaces = f.interfaces[:0]
	return nil
}

func (f *pcapngFormat) addInterface(body []byte) error {
	if len(body) < 8 {
		return corrupt("an interface description is too short")
	}
	if len(f.interfaces) == maxInterfaces {
		return errInterfaces
	}
	in := pcapngInterface{link: LinkType(f.order.u16(body)), snap: f.order.u32(body[4:]), perSecond: 1e6}
	for options := body[8:]; len(options) >= 4; {
		code, size := f.order.u16(options), int(f.order.u16(options[2:]))
		if code == optionEnd || 4+size > len(options) {
			break
		}
		switch {
		case code == optionResolution && size == 1:
			in.perSecond = ticksPerSecond(options[4])
		case code == optionOffset && size == 8:
			in.offset = int64(f.order.u64(options[4:]))
		}
		options = options[4+(size+3)&^3:]
	}
	f.interfaces = append(f.interfaces, in)
	return nil
}

var errInterfaces = &Damage{Kind: Limit, Text: fmt.Sprintf("a section has more than %d interfaces; packets of the others are skipped", maxInterfaces)}

func ticksPerSecond(resolution byte) uint64 {
	if resolution&0x80 != 0 {
		return 1 << min(resolution&0x7f, 63)
	}
	ticks := uint64(1)
	for range min(resolution, 19) {
		ticks *= 10
	}
	return ticks
}

func (in *pcapngInterface) time(ticks uint64) time.Time {
	high, low := bits.Mul64(ticks%in.perSecond, 1e9)
	nanos, _ := bits.Div64(high, low, in.perSecond)
	seconds := int64(ticks/in.perSecond) + in.offset
	return time.Unix(min(max(seconds, 0), lastSecond), int64(nanos))
}

func (f *pcapngFormat) packet(kind uint32, body []byte, p *Packet) error {
	if len(body) < packetFields {
		return corrupt("a packet block is too short")
	}
	id := f.order.u32(body)
	if kind == blockObsoletePacket {
		id = uint32(f.order.u16(body))
	}
	captured, length := f.order.u32(body[12:]), f.order.u32(body[16:])
	data := body[packetFields:]
	switch {
	case id >= maxInterfaces && len(f.interfaces) == maxInterfaces:
		return errInterfaces
	case id >= uint32(len(f.interfaces)):
		return corrupt(fmt.Sprintf("a packet names interface %d, which is not described", id))
	case captured > uint32(len(data)):
		return corrupt(fmt.Sprintf("a packet claims %d bytes where its block has %d", captured, len(data)))
	case captured > maxPacket:
		return oversized(captured)
	}
	in := &f.interfaces[id]
	f.lastTime = in.time(uint64(f.order.u32(body[4:]))<<32 | uint64(f.order.u32(body[8:])))
	f.fill(p, id, data[:captured], length)
	return nil
}

func (f *pcapngFormat) fill(p *Packet, id uint32, data []byte, length uint32) {
	p.Time = f.lastTime
	p.Interface = int(id)
	p.Link = f.interfaces[id].link
	p.Data = data
	p.Length = wireLength(uint32(len(data)), length)
}

func (f *pcapngFormat) simplePacket(body []byte, p *Packet) error {
	if len(body) < 4 || len(f.interfaces) == 0 {
		return corrupt("a simple packet block has no length or no interface")
	}
	length, data := f.order.u32(body), body[4:]
	captured := min(length, uint32(len(data)))
	if snap := f.interfaces[0].snap; snap != 0 {
		captured = min(captured, snap)
	}
	if captured > maxPacket {
		return oversized(captured)
	}
	f.fill(p, 0, data[:captured], length)
	return nil
}
