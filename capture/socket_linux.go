package capture

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"slices"

	"golang.org/x/sys/unix"
)

// A socketDevice captures through a packet socket, as packet(7) describes it.
// All but Ethernet is captured cooked: the kernel takes the link's header off,
// and read puts one of Linux cooked v2 in its place.
type socketDevice struct {
	fd     int
	cooked bool
	ring   ring
	drops  int
}

// openSocket filters for ports, or by a program for Linux cooked v1 if there is one.
func openSocket(iface string, ports []uint16, program []instruction) (device, error) {
	index, ethernet, err := lookUp(iface)
	if err != nil {
		return nil, openError(iface, err)
	}
	d := &socketDevice{cooked: !ethernet || program != nil}
	kind := unix.SOCK_RAW
	switch {
	case !d.cooked:
		program = defaultFilter(Ethernet, ports)
	case program == nil:
		program = defaultFilter(linkSLL, ports)
	}
	if d.cooked {
		kind = unix.SOCK_DGRAM
		program, err = uncooked(program)
		if err != nil {
			return nil, err
		}
	}
	// With protocol 0 nothing comes before bind, and so nothing unfiltered.
	d.fd, err = unix.Socket(unix.AF_PACKET, kind|unix.SOCK_CLOEXEC, 0)
	if errors.Is(err, os.ErrPermission) {
		err = errDenied
	}
	if err != nil {
		return nil, openError(iface, err)
	}
	if err := d.start(index, program); err != nil {
		d.close()
		return nil, openError(iface, err)
	}
	return d, nil
}

// lookUp gives index 0 for all interfaces.
func lookUp(iface string) (index int, ethernet bool, err error) {
	if iface == anyInterface {
		return 0, false, nil
	}
	request, err := unix.NewIfreq(iface)
	if err != nil {
		return 0, false, errNoDevice
	}
	fd, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return 0, false, err
	}
	defer func() { _ = unix.Close(fd) }() // it only asked
	if unix.IoctlIfreq(fd, unix.SIOCGIFINDEX, request) != nil {
		return 0, false, errNoDevice
	}
	index = int(request.Uint32())
	if unix.IoctlIfreq(fd, unix.SIOCGIFFLAGS, request) == nil && request.Uint16()&unix.IFF_UP == 0 {
		return 0, false, errDown
	}
	err = unix.IoctlIfreq(fd, unix.SIOCGIFHWADDR, request)
	hardware := request.Uint16()
	return index, hardware == unix.ARPHRD_ETHER || hardware == unix.ARPHRD_LOOPBACK, err
}

func (d *socketDevice) start(index int, program []instruction) error {
	if len(program) > unix.BPF_MAXINSNS {
		return errors.New("the filter is too long for the kernel")
	}
	filter := make([]unix.SockFilter, len(program))
	for i, step := range program {
		filter[i] = unix.SockFilter(step)
	}
	attach := &unix.SockFprog{Len: uint16(len(filter)), Filter: &filter[0]}
	if err := unix.SetsockoptSockFprog(d.fd, unix.SOL_SOCKET, unix.SO_ATTACH_FILTER, attach); err != nil {
		return fmt.Errorf("setting the filter: %w", err)
	}
	if err := d.ring.open(d.fd); err != nil {
		return fmt.Errorf("making the kernel's buffer: %w", err)
	}
	if index != 0 {
		promiscuous := &unix.PacketMreq{Ifindex: int32(index), Type: unix.PACKET_MR_PROMISC}
		_ = unix.SetsockoptPacketMreq(d.fd, unix.SOL_PACKET, unix.PACKET_ADD_MEMBERSHIP, promiscuous) // not every interface can
	}
	everyProtocol := binary.NativeEndian.Uint16([]byte{0, unix.ETH_P_ALL})
	return unix.Bind(d.fd, &unix.SockaddrLinklayer{Protocol: everyProtocol, Ifindex: index})
}

// uncooked adapts a program for Linux cooked v1 to the kernel, which runs it on
// the packet without that header and has the header's fields at special offsets.
func uncooked(program []instruction) ([]instruction, error) {
	const (
		header, typeField, directionField = 16, 14, 0
		typeOffset, directionOffset       = 0xfffff000, 0xfffff004 // SKF_AD_PROTOCOL and SKF_AD_PKTTYPE
	)
	program = slices.Clone(program)
	for i := range program {
		step := &program[i]
		switch {
		case !step.readsPacket():
		case step.K >= header:
			step.K -= header
		case step.Code == opLoadHalf && step.K == typeField:
			step.K = typeOffset
		case step.Code == opLoadHalf && step.K == directionField:
			step.K = directionOffset
		default:
			return nil, errors.New("the capture filter looks into a link header, which this interface lacks: filter by addresses and ports")
		}
	}
	return program, nil
}

func (i instruction) readsPacket() bool {
	class, mode := i.Code&0x07, i.Code&0xe0
	isLoad := class == unix.BPF_LD || class == unix.BPF_LDX
	return isLoad && slices.Contains([]uint16{unix.BPF_ABS, unix.BPF_IND, unix.BPF_MSH}, mode)
}

func (d *socketDevice) linkType() LinkType {
	if d.cooked {
		return linkSLL2
	}
	return Ethernet
}

func (d *socketDevice) read(p *Packet) error {
	for waited := false; ; {
		frame, ok := d.ring.next()
		switch {
		case ok && frame.isEcho():
		case ok:
			frame.fill(p, d.cooked)
			return nil
		case waited:
			return d.silence()
		default:
			d.wait()
			waited = true
		}
	}
}

func (d *socketDevice) wait() {
	polled := []unix.PollFd{{Fd: int32(d.fd), Events: unix.POLLIN}}
	// The wait outlasts a block's, so that ErrIdle means that the kernel holds nothing back.
	timeout := int(2 * batchWait.Milliseconds())
	for {
		_, err := unix.Poll(polled, timeout)
		if polled[0].Revents&unix.POLLERR != 0 {
			// The interface went down, perhaps for a moment. Asking clears that.
			_, err = unix.GetsockoptInt(d.fd, unix.SOL_SOCKET, unix.SO_ERROR)
			if err == nil {
				continue
			}
		}
		if err != unix.EINTR {
			return
		}
	}
}

// silence tells a quiet interface from one that has been removed.
func (d *socketDevice) silence() error {
	address, err := unix.Getsockname(d.fd)
	if err != nil {
		return err
	}
	if bound, ok := address.(*unix.SockaddrLinklayer); ok && bound.Ifindex < 0 {
		return errors.New("it disappeared")
	}
	return ErrIdle
}

func (d *socketDevice) dropped() (int, error) {
	sinceLastAsked, err := unix.GetsockoptTpacketStatsV3(d.fd, unix.SOL_PACKET, unix.PACKET_STATISTICS)
	if err != nil {
		return 0, err
	}
	d.drops += int(sinceLastAsked.Drops)
	return d.drops, nil
}

func (d *socketDevice) close() {
	d.ring.close()
	_ = unix.Close(d.fd) // it was only read
}
