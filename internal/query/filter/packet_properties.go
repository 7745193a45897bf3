package filter

import (
	"time"

	"commscope/capture"
	"commscope/internal/base/finding"
	"commscope/internal/feed"
	"commscope/internal/judge/session"
)

var malformed = finding.Named("malformed")

// The sizes of addresses in bits.
const (
	anyIP = 0
	ipv4  = 32
	ipv6  = 128
)

// packetProperties are Wireshark's fields for what lies around a message.
var packetProperties = []property{
	{name: "_ws.malformed", kind: presence, help: "The same as `malformed`.", each: when(func(s *Subject) bool { return s.Row.CodeSet()&malformed != 0 })},
	{name: "bgp", kind: bytesKind, help: "The whole message.", each: wholeMessage},
	{name: "frame", kind: bytesKind, help: "The same as `bgp`: a packet's headers are not searched.", each: wholeMessage},
	{name: "frame.number", kind: numeric, help: "A frame that carried some of the message, or its record in a feed.", each: eachFrame(func(f *feed.Frame) float64 { return float64(f.Number) })},
	{name: "frame.time_relative", kind: numeric, help: "Seconds since the first packet.", each: func(s *Subject, passes test) bool {
		return passes(value{number: float64(s.Row.Frame().Time-s.Start) / 1e9})
	}},
	{name: "frame.time", kind: timeKind, help: "The date and time: local, unless a zone follows.", each: func(s *Subject, passes test) bool {
		return passes(value{number: float64(s.Row.Frame().Time / int64(time.Microsecond))})
	}},
	{name: "frame.time_epoch", kind: numeric, help: "Seconds since 1970.", each: ofMessage(func(s *Subject) float64 { return float64(s.Row.Frame().Time) / 1e9 })},
	{name: "ip", kind: presence, help: "The session runs over IPv4.", each: eachEnd(sender|receiver, ipOf(ipv4))},
	{name: "ip.src", kind: addressKind, help: "The sender's IPv4 address.", each: eachEnd(sender, ipOf(ipv4))},
	{name: "ip.dst", kind: addressKind, help: "The receiver's IPv4 address.", each: eachEnd(receiver, ipOf(ipv4))},
	{name: "ip.addr", kind: addressKind, help: "Either IPv4 address.", each: eachEnd(sender|receiver, ipOf(ipv4))},
	{name: "ip.ttl", kind: numeric, help: "An IPv4 frame's time to live.", each: eachPacket(ipv4, timeToLive)},
	{name: "ipv6", kind: presence, help: "The session runs over IPv6.", each: eachEnd(sender|receiver, ipOf(ipv6))},
	{name: "ipv6.src", kind: addressKind, help: "The sender's IPv6 address.", each: eachEnd(sender, ipOf(ipv6))},
	{name: "ipv6.dst", kind: addressKind, help: "The receiver's IPv6 address.", each: eachEnd(receiver, ipOf(ipv6))},
	{name: "ipv6.addr", kind: addressKind, help: "Either IPv6 address.", each: eachEnd(sender|receiver, ipOf(ipv6))},
	{name: "ipv6.hlim", kind: numeric, help: "An IPv6 frame's hop limit.", each: eachPacket(ipv6, timeToLive)},
	{name: "tcp", kind: presence, help: "Any row that belongs to a captured stream.", each: when(isCaptured)},
	{name: "tcp.srcport", kind: numeric, help: "The sender's port.", each: eachEnd(sender, portOf)},
	{name: "tcp.dstport", kind: numeric, help: "The receiver's port.", each: eachEnd(receiver, portOf)},
	{name: "tcp.port", kind: numeric, help: "Either port.", each: eachEnd(sender|receiver, portOf)},
	{name: "tcp.stream", kind: numeric, help: "The session's number, from 0. Only connections with BGP count.", each: func(s *Subject, passes test) bool {
		return isCaptured(s) && passes(value{number: float64(s.Row.Context.Stream.Connection)})
	}},
	{name: "tcp.seq_raw", kind: numeric, help: "A frame's sequence number.", each: eachPacket(anyIP, func(f *feed.Frame) float64 { return float64(f.Seq) })},
	{name: "tcp.ack_raw", kind: numeric, help: "A frame's acknowledgment number.", each: eachPacket(anyIP, func(f *feed.Frame) float64 { return float64(f.Ack) })},
	{name: "tcp.len", kind: numeric, help: "A frame's payload in bytes.", each: eachPacket(anyIP, func(f *feed.Frame) float64 { return float64(f.Length) })},
	{name: "tcp.flags", kind: numeric, help: "A frame's TCP flags.", each: eachPacket(anyIP, func(f *feed.Frame) float64 { return float64(f.Flags) })},
	tcpFlag("fin", capture.FIN), tcpFlag("syn", capture.SYN), tcpFlag("reset", capture.RST), tcpFlag("push", capture.PSH),
	tcpFlag("ack", capture.ACK), tcpFlag("urg", capture.URG), tcpFlag("ece", capture.ECE), tcpFlag("cwr", capture.CWR),
	{name: "tcp.window_size_value", kind: numeric, help: "A frame's window, unscaled.", each: eachPacket(anyIP, func(f *feed.Frame) float64 { return float64(f.Window) })},
}

func tcpFlag(name string, flag capture.TCPFlags) property {
	bit := func(f *feed.Frame) float64 { return float64(min(f.Flags&flag, 1)) }
	return property{name: "tcp.flags." + name, kind: numeric, help: "A frame's " + flag.String() + " flag, 0 or 1.", each: eachPacket(anyIP, bit)}
}

func wholeMessage(s *Subject, passes test) bool {
	return s.Row.N != 0 && passes(value{bytes: s.Row.Data})
}

func isCaptured(s *Subject) bool {
	return s.Row.Context != nil && s.Row.Context.Stream.Format == feed.TCP
}

func eachFrame(get func(*feed.Frame) float64) visitor {
	return func(s *Subject, passes test) bool {
		for i := range s.Row.Frames {
			if passes(value{number: get(&s.Row.Frames[i])}) {
				return true
			}
		}
		return false
	}
}

// eachPacket is eachFrame for the fields of headers, which a feed's records lack.
func eachPacket(addressBits int, get func(*feed.Frame) float64) visitor {
	each := eachFrame(get)
	return func(s *Subject, passes test) bool {
		if !isCaptured(s) {
			return false
		}
		fits := addressBits == anyIP || s.Row.Context.Stream.Src.Addr().BitLen() == addressBits
		return fits && each(s, passes)
	}
}

func timeToLive(f *feed.Frame) float64 { return float64(f.TTL) }

// ipOf takes addresses of one size. A feed gives the unspecified address where it has none.
func ipOf(addressBits int) func(*session.Speaker, test) bool {
	return func(end *session.Speaker, passes test) bool {
		addr := end.Addr.Addr()
		return addr.BitLen() == addressBits && !addr.IsUnspecified() && passes(addressValue(addr))
	}
}

// portOf takes the ports that are known. A feed gives zero where it has none.
func portOf(end *session.Speaker, passes test) bool {
	return end.Addr.Port() != 0 && passes(value{number: float64(end.Addr.Port())})
}
