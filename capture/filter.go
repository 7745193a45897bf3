//go:build cgo || linux

package capture

// The default filter is assembled here because libpcap's language cannot say
// it: "vlan" and "mpls" shift the offsets of all that follows them, and do not
// compile for the "any" device.

// Classic BPF opcodes.
const (
	opLoadHalf     = 0x28 // A = packet[k:k+2]
	opLoadHalfAtX  = 0x48 // A = packet[X+k:X+k+2]
	opLoadByteAtX  = 0x50 // A = packet[X+k]
	opLoadScratch  = 0x60
	opStoreScratch = 0x02
	opSetX         = 0x01
	opAdd          = 0x04
	opAddX         = 0x0c
	opAnd          = 0x54
	opShiftLeft    = 0x64
	opShiftRight   = 0x74
	opAToX         = 0x07
	opXToA         = 0x87
	opJump         = 0x05
	opIfEqual      = 0x15
	opIfAnyBit     = 0x45
	opReturn       = 0x06
)

// A packet with more of these headers than the filter looks through is accepted.
const (
	filterTags       = 4
	filterLabels     = 8
	filterExtensions = 4
)

// An instruction has the fields of libpcap's and of the kernel's, and so converts to both.
type instruction struct {
	Code   uint16
	Jt, Jf uint8
	K      uint32
}

// A filter is a program being assembled. Register X counts the bytes from base
// to the header at hand.
type filter struct {
	base  uint32
	code  []instruction
	jumps map[string][]int // awaiting their label, which always lies ahead
}

// defaultFilter returns nil for a link type that it does not know.
func defaultFilter(link LinkType, ports []uint16) []instruction {
	f := &filter{jumps: map[string][]int{}}
	f.op(opSetX, 0)
	switch link {
	case Ethernet:
		f.tagsAndLabels(12, 14, false)
	case linkSLL:
		f.tagsAndLabels(14, 16, true)
	case linkSLL2:
		f.tagsAndLabels(0, 20, true)
	case linkNull, linkLoop:
		f.base = 4
	case linkRaw, linkIPv4, linkIPv6:
	default:
		return nil
	}
	f.label("ip")
	f.byVersion()
	// In a cooked capture of QinQ, Linux gives the innermost type but leaves
	// the inner tag in place.
	f.op(opLoadHalfAtX, f.base+2)
	f.ifEqual("stray tag", typeIPv4, typeIPv6)
	f.op(opReturn, 0)
	f.label("stray tag")
	f.advance(4)
	f.byVersion()
	f.op(opReturn, 0)
	f.ipv4()
	f.ipv6()
	f.label("accept")
	f.op(opReturn, snapLength)
	f.tcp(ports)
	return f.code
}

func (f *filter) byVersion() {
	f.op(opLoadByteAtX, f.base)
	f.op(opShiftRight, 4)
	f.ifEqual("ipv4", 4)
	f.ifEqual("ipv6", 6)
}

func (f *filter) tagsAndLabels(typeAt, base uint32, cooked bool) {
	f.base = base
	f.op(opLoadHalf, typeAt)
	for tags := range uint32(filterTags) {
		f.ifEqual("tag", typeVLAN, typeServiceVLAN, typeOldQinQ)
		f.jump(opJump, 0, "untagged")
		f.label("tag")
		f.op(opLoadHalf, base+4*tags+2)
		f.op(opSetX, 4*tags+4)
	}
	f.label("untagged")
	f.ifEqual("ip", typeIPv4, typeIPv6)
	f.ifEqual("accept", typeVLAN)
	f.ifEqual("mpls", typeMPLS, typeMPLSMulticast)
	f.ifEqual("pppoe", typePPPoE)
	if cooked { // an outgoing packet has a tag's type but starts past the tags
		f.op(opSetX, 0)
		f.op(opLoadHalf, typeAt)
		f.ifEqual("ip", typeVLAN, typeServiceVLAN)
	}
	f.op(opReturn, 0)

	f.label("pppoe")
	f.advance(8)
	f.jump(opJump, 0, "ip")

	f.label("mpls")
	for range filterLabels {
		f.op(opLoadByteAtX, base+2)
		f.op(opStoreScratch, 0)
		f.advance(4)
		f.op(opLoadScratch, 0)
		f.jump(opIfAnyBit, 1, "ip")
	}
	f.op(opReturn, snapLength)
}

func (f *filter) ipv4() {
	f.label("ipv4")
	f.op(opLoadByteAtX, f.base+9)
	f.ifEqual("ipv4 tcp", protoTCP)
	f.op(opReturn, 0)
	f.label("ipv4 tcp")
	f.op(opLoadHalfAtX, f.base+6)
	f.jump(opIfAnyBit, 0x1fff, "accept") // a later fragment shows no ports
	f.op(opLoadByteAtX, f.base)
	f.op(opAnd, 0xf)
	f.op(opShiftLeft, 2)
	f.advanceByA()
	f.jump(opJump, 0, "tcp")
}

func (f *filter) ipv6() {
	f.label("ipv6")
	f.op(opLoadByteAtX, f.base+6)
	f.op(opStoreScratch, 0)
	f.advance(ipv6Header)
	for range filterExtensions {
		f.op(opLoadScratch, 0)
		f.ifEqual("tcp", protoTCP)
		f.ifEqual("opaque", protoFragment, protoAH)
		f.ifEqual("extension", protoHopByHop, protoRouting, protoDestination)
		f.op(opReturn, 0)
		f.label("extension")
		f.op(opLoadByteAtX, f.base)
		f.op(opStoreScratch, 0)
		f.op(opLoadByteAtX, f.base+1)
		f.op(opAdd, 1)
		f.op(opShiftLeft, 3)
		f.advanceByA()
	}
	f.op(opReturn, snapLength)
	f.label("opaque")
	f.op(opLoadByteAtX, f.base)
	f.ifEqual("accept", protoTCP, protoDestination, protoAH)
	f.op(opReturn, 0)
}

// tcp uses no labels: a conditional jump reaches only 255 instructions, and
// there may be any number of ports.
func (f *filter) tcp(ports []uint16) {
	f.label("tcp")
	for _, offset := range []uint32{0, 2} {
		f.op(opLoadHalfAtX, f.base+offset)
		for _, port := range ports {
			f.code = append(f.code, instruction{Code: opIfEqual, K: uint32(port), Jf: 1})
			f.op(opReturn, snapLength)
		}
	}
	f.op(opReturn, 0)
}

func (f *filter) op(code uint16, k uint32) {
	f.code = append(f.code, instruction{Code: code, K: k})
}

func (f *filter) advance(size uint32) {
	f.op(opXToA, 0)
	f.op(opAdd, size)
	f.op(opAToX, 0)
}

func (f *filter) advanceByA() {
	f.op(opAddX, 0)
	f.op(opAToX, 0)
}

func (f *filter) ifEqual(label string, values ...uint32) {
	for _, value := range values {
		f.jump(opIfEqual, value, label)
	}
}

func (f *filter) jump(code uint16, k uint32, label string) {
	f.jumps[label] = append(f.jumps[label], len(f.code))
	f.op(code, k)
}

func (f *filter) label(name string) {
	for _, from := range f.jumps[name] {
		if distance := len(f.code) - from - 1; f.code[from].Code == opJump {
			f.code[from].K = uint32(distance)
		} else {
			f.code[from].Jt = uint8(distance)
		}
	}
	delete(f.jumps, name)
}
