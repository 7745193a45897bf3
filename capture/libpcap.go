//go:build cgo

package capture

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"reflect"
	"runtime"
	"slices"
	"strings"

	"github.com/google/gopacket/layers"
	"github.com/google/gopacket/pcap"

	"commscope/internal/base/text"
)

type libpcapDevice struct{ handle *pcap.Handle }

func openDevice(iface, expression string, ports []uint16) (device, error) {
	handle, err := activate(iface, iface != anyInterface)
	if err != nil && (isWarning(err) || strings.Contains(strings.ToLower(err.Error()), "promisc")) {
		handle, err = activate(iface, false)
	}
	if isWarning(err) {
		return openAfterWarning(iface, expression, ports, err)
	}
	if err != nil {
		return nil, openError(iface, classify(err))
	}
	d := libpcapDevice{handle}
	if err := d.setFilter(iface, expression, ports); err != nil {
		handle.Close()
		return nil, err
	}
	return d, nil
}

func activate(iface string, promiscuous bool) (*pcap.Handle, error) {
	inactive, err := pcap.NewInactiveHandle(iface)
	if err != nil {
		return nil, err
	}
	defer inactive.CleanUp()
	err = errors.Join(inactive.SetSnapLen(snapLength), inactive.SetPromisc(promiscuous),
		inactive.SetTimeout(batchWait), inactive.SetBufferSize(kernelBuffer))
	if err != nil {
		return nil, err
	}
	return inactive.Activate()
}

// isWarning reports a positive return of pcap_activate, which gopacket gives as
// an error of a number type that it does not export.
func isWarning(err error) bool {
	code := reflect.ValueOf(err)
	return code.CanInt() && code.Int() > 0
}

// openAfterWarning takes a packet socket, because gopacket keeps no handle after
// a warning. On Linux that is about an unknown link type, for which libpcap
// would have made a cooked capture too.
func openAfterWarning(iface, expression string, ports []uint16, warning error) (device, error) {
	if runtime.GOOS != "linux" {
		return nil, openError(iface, warning)
	}
	if expression == "" {
		return openSocket(iface, ports, nil)
	}
	compiled, err := pcap.CompileBPFFilter(layers.LinkTypeLinuxSLL, snapLength, expression)
	if err != nil {
		return nil, filterError(expression, err)
	}
	program := make([]instruction, len(compiled))
	for i, step := range compiled {
		program[i] = instruction(step)
	}
	return openSocket(iface, ports, program)
}

// classify goes by the text because gopacket does not export these errors.
func classify(err error) error {
	words := strings.ToLower(err.Error())
	switch {
	case strings.Contains(words, "no such device"):
		return errNoDevice
	case strings.Contains(words, "permission"), strings.Contains(words, "not permitted"):
		return errDenied
	case strings.Contains(words, "not up"):
		return errDown
	}
	return err
}

// linkType converts libpcap's number, of which gopacket keeps eight bits.
func (d libpcapDevice) linkType() LinkType {
	switch link := LinkType(uint8(d.handle.LinkType())); link {
	case linkSLL2 & 0xff:
		return linkSLL2
	case linkRawDLT, linkRawOpenBSD:
		return linkRaw
	case 258 & 0xff: // Apple's PKTAP
		return 258
	default:
		return link
	}
}

func (d libpcapDevice) setFilter(iface, expression string, ports []uint16) error {
	if expression != "" {
		if err := d.handle.SetBPFFilter(expression); err != nil {
			return filterError(expression, err)
		}
		return nil
	}
	var err error
	if program := defaultFilter(d.linkType(), ports); program != nil {
		err = d.handle.SetBPFInstructionFilter(forLibpcap(program))
	} else {
		err = d.handle.SetBPFFilter(defaultExpression(ports))
	}
	if err != nil {
		return fmt.Errorf("cannot filter %s on %s (%s): give a filter with -f", describeLink(d.linkType()), text.Plain(iface), text.Plain(err.Error()))
	}
	return nil
}

func filterError(expression string, err error) error {
	return fmt.Errorf("bad capture filter \"%s\" (%s): it takes tcpdump's syntax, as in \"tcp port 179 and host 192.0.2.1\"",
		text.Plain(expression), text.Plain(err.Error()))
}

func forLibpcap(program []instruction) []pcap.BPFInstruction {
	converted := make([]pcap.BPFInstruction, len(program))
	for i, step := range program {
		converted[i] = pcap.BPFInstruction(step)
	}
	return converted
}

// defaultExpression serves the link types that defaultFilter does not know.
func defaultExpression(ports []uint16) string {
	var terms []string
	for _, port := range ports {
		terms = append(terms, fmt.Sprintf("tcp port %d", port))
	}
	return strings.Join(terms, " or ") + " or (ip proto 6 and ip[6:2] & 0x1fff != 0)" +
		" or ip6[6] = 0 or ip6[6] = 43 or ip6[6] = 44 or ip6[6] = 51 or ip6[6] = 60"
}

func (d libpcapDevice) read(p *Packet) error {
	data, info, err := d.handle.ZeroCopyReadPacketData()
	if err == pcap.NextErrorTimeoutExpired {
		return ErrIdle
	}
	if err != nil {
		return d.handle.Error()
	}
	p.Time = info.Timestamp
	p.Data, p.Length = data, info.Length
	return nil
}

func (d libpcapDevice) dropped() (int, error) {
	stats, err := d.handle.Stats()
	if err != nil {
		return 0, err
	}
	return stats.PacketsDropped, nil
}

func (d libpcapDevice) close() { d.handle.Close() }

// Interfaces lists what OpenLive can capture from, in libpcap's order. Sources
// that carry no IP, such as USB and D-Bus, are left out.
func Interfaces() ([]Interface, error) {
	const pcapInterfaceUp = 0x2
	devices, err := pcap.FindAllDevs()
	if err != nil {
		return nil, listError(err)
	}
	system, err := net.Interfaces()
	if err != nil {
		return nil, listError(err)
	}
	var list []Interface
	for _, device := range devices {
		if device.Name != anyInterface && !slices.ContainsFunc(system, func(i net.Interface) bool { return i.Name == device.Name }) {
			continue
		}
		iface := Interface{Name: device.Name, Description: device.Description, Up: device.Flags&pcapInterfaceUp != 0}
		for _, address := range device.Addresses {
			if addr, ok := netip.AddrFromSlice(address.IP); ok {
				iface.Addresses = append(iface.Addresses, addr.Unmap())
			}
		}
		list = append(list, iface)
	}
	return list, nil
}
