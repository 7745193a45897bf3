//go:build cgo

package capture

import (
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/google/gopacket/pcap"

	"commscope/internal/base/text"
)

const (
	// kernelBuffer holds a second of traffic at 1 Gbit/s.
	kernelBuffer = 128 << 20
	// batchWait is how long the kernel gathers packets. Immediate mode would
	// spend a whole snap length of the buffer on each.
	batchWait  = 20 * time.Millisecond
	checkEvery = 250 * time.Millisecond
)

type liveSource struct {
	name    string
	handle  *pcap.Handle
	link    LinkType
	packet  Packet
	checked time.Time
	err     error

	read, dropped atomic.Int64
}

// OpenLive captures from an interface, in promiscuous mode where it has one.
// An empty bpf selects TCP port 179 and ports, also behind VLAN tags, MPLS
// labels, PPPoE and IPv6 extension headers, and in fragments.
func OpenLive(iface, bpf string, ports []uint16) (Source, error) {
	handle, err := activate(iface, iface != "any")
	if err != nil && strings.Contains(strings.ToLower(err.Error()), "promisc") {
		handle, err = activate(iface, false)
	}
	if err != nil {
		return nil, openError(iface, err)
	}
	s := &liveSource{name: iface, handle: handle, link: fileLinkType(uint8(handle.LinkType()))}
	if err := s.setFilter(bpf, append([]uint16{bgpPort}, ports...)); err != nil {
		handle.Close()
		return nil, err
	}
	return s, nil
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

// openError goes by the text because gopacket does not export these errors.
func openError(iface string, err error) error {
	name, words := text.Plain(iface), strings.ToLower(err.Error())
	_, lookupErr := net.InterfaceByName(iface)
	denied := strings.Contains(words, "permission") || strings.Contains(words, "not permitted")
	switch {
	// Without rights, libpcap never gets as far as the name.
	case strings.Contains(words, "no such device"), denied && lookupErr != nil && iface != "any":
		return fmt.Errorf("there is no interface %q: commscope -D lists them", name)
	case denied && runtime.GOOS == "linux":
		return fmt.Errorf("no permission to capture on %s: use sudo, or run sudo setcap cap_net_raw=ep \"$(command -v commscope)\" once", name)
	case denied:
		return fmt.Errorf("no permission to capture on %s: use sudo, or get read access to /dev/bpf*", name)
	case strings.Contains(words, "not up"):
		return fmt.Errorf("interface %s is down: bring it up, or choose another from commscope -D", name)
	}
	return fmt.Errorf("cannot capture on %s (%s): choose another interface from commscope -D", name, text.Plain(err.Error()))
}

// fileLinkType converts libpcap's number, of which gopacket keeps eight bits.
func fileLinkType(low uint8) LinkType {
	switch link := LinkType(low); link {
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

func (s *liveSource) setFilter(expression string, ports []uint16) error {
	if expression != "" {
		if err := s.handle.SetBPFFilter(expression); err != nil {
			return fmt.Errorf("bad capture filter \"%s\" (%s): it takes tcpdump's syntax, as in \"tcp port 179 and host 192.0.2.1\"",
				text.Plain(expression), text.Plain(err.Error()))
		}
		return nil
	}
	var err error
	if program := defaultFilter(s.link, ports); program != nil {
		err = s.handle.SetBPFInstructionFilter(program)
	} else {
		err = s.handle.SetBPFFilter(defaultExpression(ports))
	}
	if err != nil {
		return fmt.Errorf("cannot filter %s on %s (%s): give a filter with -f", describeLink(s.link), text.Plain(s.name), text.Plain(err.Error()))
	}
	return nil
}

func (s *liveSource) Next() (*Packet, error) {
	if s.err != nil {
		return nil, s.err
	}
	data, info, err := s.handle.ZeroCopyReadPacketData()
	if err == nil {
		if info.Timestamp.Sub(s.checked).Abs() > checkEvery {
			s.checked = info.Timestamp
			s.countDrops()
		}
		s.read.Add(int64(len(data)))
		s.packet = Packet{Number: s.packet.Number + 1, Time: info.Timestamp, Link: s.link, Data: data, Length: info.Length}
		return &s.packet, nil
	}
	s.countDrops()
	switch {
	case err != pcap.NextErrorTimeoutExpired:
		s.err = fmt.Errorf("lost interface %s (%s): start the capture again when it is back", text.Plain(s.name), text.Plain(s.handle.Error().Error()))
	case s.wentDown():
		s.err = fmt.Errorf("interface %s went down: start the capture again when it is back", text.Plain(s.name))
	default:
		return nil, ErrIdle
	}
	return nil, s.err
}

// wentDown asks the system, because libpcap waits in silence for such an interface.
func (s *liveSource) wentDown() bool {
	if time.Since(s.checked).Abs() < 4*checkEvery {
		return false
	}
	s.checked = time.Now()
	iface, err := net.InterfaceByName(s.name)
	return err == nil && iface.Flags&net.FlagUp == 0
}

func (s *liveSource) countDrops() {
	if stats, err := s.handle.Stats(); err == nil {
		s.dropped.Store(int64(stats.PacketsDropped))
	}
}

func (s *liveSource) Status() Status {
	return Status{Read: s.read.Load(), Dropped: int(s.dropped.Load()), Live: true}
}

func (s *liveSource) Close() error {
	if s.err == nil {
		s.countDrops()
	}
	s.err = io.EOF
	s.handle.Close()
	return nil
}

func (s *liveSource) onlyLink() (LinkType, bool) { return s.link, true }

// Interfaces lists what OpenLive can capture from, in libpcap's order. Sources
// that carry no IP, such as USB and D-Bus, are left out.
func Interfaces() ([]Interface, error) {
	const pcapInterfaceUp = 0x2
	devices, err := pcap.FindAllDevs()
	if err != nil {
		return nil, fmt.Errorf("cannot list the interfaces (%s): try with sudo", text.Plain(err.Error()))
	}
	system, err := net.Interfaces()
	if err != nil {
		return nil, fmt.Errorf("cannot list the interfaces (%s): try with sudo", text.Plain(err.Error()))
	}
	var list []Interface
	for _, device := range devices {
		if device.Name != "any" && !slices.ContainsFunc(system, func(i net.Interface) bool { return i.Name == device.Name }) {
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
