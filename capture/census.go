package capture

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"commscope/internal/base/text"
)

const (
	namedPorts     = 5
	maxOtherPorts  = 8
	maxUnsupported = 16
)

// traffic is the innermost protocol that a packet was seen to hold.
type traffic uint8

const (
	trafficBGPPort traffic = iota
	trafficTCP
	trafficUDP
	trafficICMP
	trafficARP
	trafficOSPF
	trafficESP
	trafficGRE
	trafficFragment
	trafficOtherIP
	trafficCut
	trafficOther
	trafficUnsupported
	trafficKinds
)

var trafficNames = [trafficKinds]string{
	trafficBGPPort:     "TCP on a BGP port",
	trafficTCP:         "TCP",
	trafficUDP:         "UDP",
	trafficICMP:        "ICMP",
	trafficARP:         "ARP",
	trafficOSPF:        "OSPF",
	trafficESP:         "encrypted IPsec",
	trafficGRE:         "GRE",
	trafficFragment:    "fragmented IP",
	trafficOtherIP:     "other IP",
	trafficCut:         "cut short by the snap length",
	trafficOther:       "other",
	trafficUnsupported: "of unsupported",
}

func trafficOf(protocol byte) traffic {
	switch protocol {
	case protoTCP:
		return trafficTCP
	case protoUDP:
		return trafficUDP
	case protoICMP, protoICMPv6:
		return trafficICMP
	case protoOSPF:
		return trafficOSPF
	case protoESP:
		return trafficESP
	case protoGRE:
		return trafficGRE
	}
	return trafficOtherIP
}

// A census counts what a capture holds, in a fixed amount of memory.
type census struct {
	current     traffic
	packets     [trafficKinds]int
	byPort      *[1 << 16]uint32
	listening   portSet // destinations of a SYN
	bgpLike     []uint16
	unsupported []LinkType
}

// unsupportedLink counts the packet and reports whether its type is new.
func (c *census) unsupportedLink(link LinkType) bool {
	c.current = trafficUnsupported
	if len(c.unsupported) == maxUnsupported || slices.Contains(c.unsupported, link) {
		return false
	}
	c.unsupported = append(c.unsupported, link)
	return true
}

func (c *census) otherTCP(b []byte) {
	if len(b) < 14 {
		c.current = trafficCut
		return
	}
	src, dst := be16(b), be16(b[2:])
	if TCPFlags(b[13])&(SYN|ACK) == SYN {
		c.listening.add(dst)
	}
	service := min(src, dst)
	if other := max(src, dst); c.listening.has(other) && !c.listening.has(service) {
		service = other
	}
	if c.byPort == nil {
		c.byPort = new([1 << 16]uint32)
	}
	c.byPort[service]++
	payload := b[min(int(b[12]>>4)*4, len(b)):]
	if looksLikeBGP(payload) && len(c.bgpLike) < maxOtherPorts && !slices.Contains(c.bgpLike, service) {
		c.bgpLike = append(c.bgpLike, service)
	}
}

var bgpMarker = bytes.Repeat([]byte{0xff}, 16)

func looksLikeBGP(b []byte) bool {
	if len(b) < 19 || !bytes.HasPrefix(b, bgpMarker) {
		return false
	}
	soundLength := be16(b[16:]) >= 19 && b[16] != 0xff
	knownType := b[18] >= 1 && b[18] <= 5
	return soundLength && knownType
}

// OtherPorts returns ports, in ascending order, that the Decoder was not given
// and on which payloads looked like BGP.
func (d *Decoder) OtherPorts() []uint16 { return slices.Sorted(slices.Values(d.census.bgpLike)) }

// Contents describes the packets decoded so far in one line, as in
// "312 packets: 200 TCP (ports 443, 22), 100 UDP, 12 ARP".
func (d *Decoder) Contents() string {
	c := &d.census
	var kinds []traffic
	total := 0
	for kind, n := range c.packets {
		total += n
		if n > 0 {
			kinds = append(kinds, traffic(kind))
		}
	}
	if total == 0 {
		return "no packets"
	}
	slices.SortStableFunc(kinds, func(a, b traffic) int { return cmp.Compare(c.packets[b], c.packets[a]) })
	parts := make([]string, len(kinds))
	for i, kind := range kinds {
		parts[i] = fmt.Sprintf("%d %s%s", c.packets[kind], trafficNames[kind], c.detail(kind))
	}
	return text.Plural(total, "packet") + ": " + strings.Join(parts, ", ")
}

func (c *census) detail(kind traffic) string {
	var names []string
	switch {
	case kind == trafficUnsupported:
		for _, link := range c.unsupported {
			names = append(names, describeLink(link))
		}
		return " " + strings.Join(names, " or ")
	case kind != trafficTCP || c.byPort == nil:
		return ""
	}
	var ports []int
	for port, n := range c.byPort {
		if n > 0 {
			ports = append(ports, port)
		}
	}
	slices.SortStableFunc(ports, func(a, b int) int { return cmp.Compare(c.byPort[b], c.byPort[a]) })
	for _, port := range ports[:min(len(ports), namedPorts)] {
		names = append(names, strconv.Itoa(port))
	}
	list := strings.Join(names, ", ")
	switch {
	case len(ports) == 1:
		return " (port " + list + ")"
	case len(ports) > namedPorts:
		return fmt.Sprintf(" (ports %s and %d more)", list, len(ports)-namedPorts)
	}
	return " (ports " + list + ")"
}
