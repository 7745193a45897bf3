//go:build cgo || linux

package capture

import (
	"errors"
	"fmt"
	"io"
	"net"
	"runtime"
	"sync/atomic"
	"time"

	"commscope/internal/base/text"
)

const (
	anyInterface = "any"
	// kernelBuffer holds a second of traffic at 1 Gbit/s.
	kernelBuffer = 128 << 20
	// batchWait is how long the kernel gathers packets. Immediate mode would
	// spend a whole snap length of the buffer on each.
	batchWait  = 20 * time.Millisecond
	checkEvery = 250 * time.Millisecond
)

// A device is an interface that libpcap or a packet socket has opened.
type device interface {
	linkType() LinkType
	// read sets p's Time, Data and Length, or gives ErrIdle.
	read(p *Packet) error
	dropped() (int, error)
	close()
}

type liveSource struct {
	name    string
	device  device // nil once closed
	packet  Packet
	checked time.Time
	err     error

	read, dropped atomic.Int64
}

// OpenLive captures from an interface, in promiscuous mode where it has one.
// An empty bpf selects TCP port 179 and ports, also behind VLAN tags, MPLS
// labels, PPPoE and IPv6 extension headers, and in fragments.
//
// A build without cgo captures only on Linux, and only with an empty bpf.
func OpenLive(iface, bpf string, ports []uint16) (Source, error) {
	d, err := openDevice(iface, bpf, append([]uint16{bgpPort}, ports...))
	if err != nil {
		return nil, err
	}
	return &liveSource{name: iface, device: d, packet: Packet{Link: d.linkType()}}, nil
}

// The reasons why a device does not open that have advice of their own.
var (
	errNoDevice = errors.New("no such device")
	errDenied   = errors.New("permission denied")
	errDown     = errors.New("the interface is down")
)

func openError(iface string, err error) error {
	name := text.Plain(iface)
	if err == errDenied && iface != anyInterface {
		// Without rights, opening never gets as far as the name.
		if _, unknown := net.InterfaceByName(iface); unknown != nil {
			err = errNoDevice
		}
	}
	switch {
	case err == errNoDevice:
		return fmt.Errorf("there is no interface %q: commscope -D lists them", name)
	case err == errDenied && runtime.GOOS == "linux":
		return fmt.Errorf("no permission to capture on %s: use sudo, or run sudo setcap cap_net_raw=ep \"$(command -v commscope)\" once", name)
	case err == errDenied:
		return fmt.Errorf("no permission to capture on %s: use sudo, or get read access to /dev/bpf*", name)
	case err == errDown:
		return fmt.Errorf("interface %s is down: bring it up, or choose another from commscope -D", name)
	}
	return fmt.Errorf("cannot capture on %s (%s): choose another interface from commscope -D", name, text.Plain(err.Error()))
}

func listError(err error) error {
	return fmt.Errorf("cannot list the interfaces (%s): try with sudo", text.Plain(err.Error()))
}

func (s *liveSource) Next() (*Packet, error) {
	if s.err != nil {
		return nil, s.err
	}
	err := s.device.read(&s.packet)
	if err == nil {
		if s.packet.Time.Sub(s.checked).Abs() > checkEvery {
			s.checked = s.packet.Time
			s.countDrops()
		}
		s.read.Add(int64(len(s.packet.Data)))
		s.packet.Number++
		return &s.packet, nil
	}
	s.countDrops()
	switch {
	case err != ErrIdle:
		s.err = fmt.Errorf("lost interface %s (%s): start the capture again when it is back", text.Plain(s.name), text.Plain(err.Error()))
	case s.wentDown():
		s.err = fmt.Errorf("interface %s went down: start the capture again when it is back", text.Plain(s.name))
	default:
		return nil, ErrIdle
	}
	return nil, s.err
}

// wentDown asks the system, because a device waits in silence for such an interface.
func (s *liveSource) wentDown() bool {
	if time.Since(s.checked).Abs() < 4*checkEvery {
		return false
	}
	s.checked = time.Now()
	iface, err := net.InterfaceByName(s.name)
	return err == nil && iface.Flags&net.FlagUp == 0
}

func (s *liveSource) countDrops() {
	if dropped, err := s.device.dropped(); err == nil {
		s.dropped.Store(int64(dropped))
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
	if s.device != nil {
		s.device.close()
		s.device = nil
	}
	return nil
}

func (s *liveSource) onlyLink() (LinkType, bool) { return s.packet.Link, true }
