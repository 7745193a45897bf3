package capture

import (
	"net/netip"
	"strings"
	"time"
)

// A Segment is a TCP segment to or from a BGP port.
type Segment struct {
	Src, Dst netip.AddrPort
	Seq, Ack uint32
	Flags    TCPFlags
	Window   uint16
	TTL      uint8
	Payload  []byte
	Missing  int // payload bytes cut off by the snap length
	Frame    int
	Time     time.Time
	Place    Place
	// Signature is read only from segments with SYN.
	Signature Signature
	// Circuit tells apart connections that have the same addresses and ports. A Decoder leaves it zero.
	Circuit int
}

// A Signature is the TCP option that authenticates a segment.
type Signature uint8

// The signatures.
const (
	UnknownSignature Signature = iota // the options were not read, or not captured whole
	Unsigned
	SignedMD5 // RFC 2385
	SignedAO  // RFC 5925
)

// signatureOf reads TCP options. whole says that the snap length cut none.
func signatureOf(options []byte, whole bool) Signature {
	const end, padding, md5, ao = 0, 1, 19, 29
	for len(options) > 0 {
		switch options[0] {
		case end:
			return Unsigned
		case md5:
			return SignedMD5
		case ao:
			return SignedAO
		case padding:
			options = options[1:]
			continue
		}
		if len(options) < 2 || options[1] < 2 || int(options[1]) > len(options) {
			return UnknownSignature
		}
		options = options[options[1]:]
	}
	if !whole {
		return UnknownSignature
	}
	return Unsigned
}

// TCPFlags are the control bits of a TCP header.
type TCPFlags uint8

// The control bits, with their values on the wire.
const (
	FIN TCPFlags = 1 << iota
	SYN
	RST
	PSH
	ACK
	URG
	ECE
	CWR
)

// String lists the bits that are set, as in "SYN, ACK".
func (f TCPFlags) String() string {
	var set []string
	for bit, name := range []string{"FIN", "SYN", "RST", "PSH", "ACK", "URG", "ECE", "CWR"} {
		if f&(1<<bit) != 0 {
			set = append(set, name)
		}
	}
	if set == nil {
		return "none"
	}
	return strings.Join(set, ", ")
}
