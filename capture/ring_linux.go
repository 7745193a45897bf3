package capture

import (
	"encoding/binary"
	"sync/atomic"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	ringBlock = 256 << 10
	// smallestRing is where a machine that is short of memory gives up.
	smallestRing = 2 << 20

	cookedHeader = 20
	vlanTagSize  = 4
	macsSize     = 12
)

// A ring is the buffer that a packet socket shares with the kernel, in the
// layout TPACKET_V3. An ordinary socket buffer of its size would need CAP_NET_ADMIN.
type ring struct {
	memory []byte
	block  int  // where the current block starts
	held   bool // that block is ours
	left   int  // its packets not yet read
	at     int  // where the next of them starts
}

func (r *ring) open(fd int) error {
	if err := unix.SetsockoptInt(fd, unix.SOL_PACKET, unix.PACKET_VERSION, unix.TPACKET_V3); err != nil {
		return err
	}
	// This leaves room before each packet for what fill puts there.
	if err := unix.SetsockoptInt(fd, unix.SOL_PACKET, unix.PACKET_RESERVE, cookedHeader); err != nil {
		return err
	}
	for size := kernelBuffer; ; size /= 2 {
		blocks := uint32(size / ringBlock)
		err := unix.SetsockoptTpacketReq3(fd, unix.SOL_PACKET, unix.PACKET_RX_RING, &unix.TpacketReq3{
			Block_size: ringBlock, Block_nr: blocks, Frame_size: ringBlock, Frame_nr: blocks,
			Retire_blk_tov: uint32(batchWait.Milliseconds()),
		})
		if err == nil {
			r.memory, err = unix.Mmap(fd, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
			return err
		}
		if err != unix.ENOMEM || size <= smallestRing {
			return err
		}
	}
}

func (r *ring) close() {
	if r.memory != nil {
		_ = unix.Munmap(r.memory) // it fails only for what is not mapped
	}
}

func (r *ring) blockHeader() *unix.TpacketHdrV1 {
	const offset = unsafe.Offsetof(unix.TpacketBlockDesc{}.Hdr)
	return (*unix.TpacketHdrV1)(unsafe.Pointer(&r.memory[r.block+int(offset)]))
}

// next returns the next packet, valid until the next call, if there is one.
func (r *ring) next() (ringFrame, bool) {
	for r.left == 0 {
		if r.held {
			atomic.StoreUint32(&r.blockHeader().Block_status, unix.TP_STATUS_KERNEL)
			r.block = (r.block + ringBlock) % len(r.memory)
		}
		header := r.blockHeader()
		r.held = atomic.LoadUint32(&header.Block_status)&unix.TP_STATUS_USER != 0
		if !r.held {
			return nil, false
		}
		r.left = int(header.Num_pkts)
		r.at = r.block + int(header.Offset_to_first_pkt)
	}
	frame := ringFrame(r.memory[r.at : r.block+ringBlock])
	r.at += int(frame.header().Next_offset)
	r.left--
	return frame, true
}

// A ringFrame has the kernel's header, an address, spare room and the packet.
type ringFrame []byte

func (f ringFrame) header() *unix.Tpacket3Hdr { return (*unix.Tpacket3Hdr)(unsafe.Pointer(&f[0])) }

func (f ringFrame) address() *unix.RawSockaddrLinklayer {
	return (*unix.RawSockaddrLinklayer)(unsafe.Pointer(&f[unix.SizeofTpacket3Hdr]))
}

// isEcho reports a packet leaving by the loopback interface, which is seen again as it arrives.
func (f ringFrame) isEcho() bool {
	return f.address().Hatype == unix.ARPHRD_LOOPBACK && f.address().Pkttype == unix.PACKET_OUTGOING
}

func (f ringFrame) fill(p *Packet, cooked bool) {
	header := f.header()
	start, added := int(header.Mac), 0
	switch {
	case cooked:
		added = cookedHeader
		f.putCookedHeader(f[start-added:])
	case header.Status&unix.TP_STATUS_VLAN_VALID != 0 && header.Snaplen >= macsSize:
		added = vlanTagSize
		f.putTagBack(f[start-added:])
	}
	p.Time = time.Unix(int64(header.Sec), int64(header.Nsec))
	p.Data = f[start-added : start+int(header.Snaplen)]
	p.Length = added + int(header.Len)
}

func (f ringFrame) putCookedHeader(to []byte) {
	address := f.address()
	binary.NativeEndian.PutUint16(to, address.Protocol) // it is in network order already
	binary.BigEndian.PutUint16(to[2:], 0)
	binary.BigEndian.PutUint32(to[4:], uint32(address.Ifindex))
	binary.BigEndian.PutUint16(to[8:], address.Hatype)
	to[10], to[11] = address.Pkttype, address.Halen
	clear(to[12:cookedHeader])
	copy(to[12:cookedHeader], address.Addr[:min(int(address.Halen), len(address.Addr))])
}

// putTagBack restores the outer VLAN tag, which the kernel keeps apart.
func (f ringFrame) putTagBack(to []byte) {
	header, kind := f.header(), uint16(typeVLAN)
	if header.Status&unix.TP_STATUS_VLAN_TPID_VALID != 0 {
		kind = header.Hv1.Vlan_tpid
	}
	copy(to, to[vlanTagSize:][:macsSize])
	binary.BigEndian.PutUint16(to[macsSize:], kind)
	binary.BigEndian.PutUint16(to[macsSize+2:], uint16(header.Hv1.Vlan_tci))
}
