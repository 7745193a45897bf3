//go:build live

package livetest

import (
	"bytes"
	"io"
	"net"
	"net/netip"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"commscope/capture"
	"commscope/internal/dev/netlab"
	"commscope/internal/feed"
	"commscope/internal/output/export"
)

// newTun returns the far end of an interface tun0, which is down.
func newTun(t *testing.T, in *netlab.Namespace, kind uint16) *os.File {
	t.Helper()
	var device *os.File
	err := in.Do(func() (err error) {
		device, err = os.OpenFile("/dev/net/tun", os.O_WRONLY, 0)
		return err
	})
	if err != nil {
		t.Skip("this kernel has no tun devices:", err)
	}
	t.Cleanup(func() { must(t, device.Close()) })
	request, err := unix.NewIfreq("tun0")
	must(t, err)
	request.SetUint16(kind | unix.IFF_NO_PI)
	must(t, unix.IoctlIfreq(int(device.Fd()), unix.TUNSETIFF, request))
	return device
}

type frames [][]byte

func (f *frames) Write(p *capture.Packet) error {
	*f = append(*f, bytes.Clone(p.Data))
	return nil
}

// framesTo returns the Ethernet frames of a connection with one UPDATE.
func framesTo(t *testing.T, port uint16) (made frames) {
	t.Helper()
	stream := &feed.Stream{
		Src: netip.MustParseAddrPort("198.51.100.1:40000"),
		Dst: netip.AddrPortFrom(netip.MustParseAddr("198.51.100.2"), port),
	}
	must(t, export.New(&made).Message(stream, time.Now(), update(0)))
	return made
}

func savedFrames(t *testing.T, path string) (saved frames) {
	t.Helper()
	source, err := capture.OpenFiles([]string{path}, false)
	must(t, err)
	defer func() { must(t, source.Close()) }()
	for {
		p, err := source.Next()
		if err == io.EOF {
			return saved
		}
		must(t, err)
		must(t, saved.Write(p))
	}
}

func TestTaggedFramesAreSavedAsTheyCameAndOthersNotAtAll(t *testing.T) {
	_, link := newPair(t)
	tap := newTun(t, link.B.Namespace, unix.IFF_TAP)
	must(t, link.B.IP("link", "set", "tun0", "up"))
	text, saved := sniff(t, link.B.Namespace, "dump", "-i", "tun0")
	const macs = 12
	tags := []byte{0x88, 0xa8, 0x20, 7, 0x81, 0, 0, 9}
	var want frames
	for _, port := range []uint16{443, 179} {
		want = nil
		for _, frame := range framesTo(t, port) {
			tagged := slices.Insert(frame, macs, tags...)
			_, err := tap.Write(tagged)
			must(t, err)
			want = append(want, tagged)
		}
	}
	await(t, "the UPDATE", func() bool { return strings.Contains(text.stdout.String(), "UPDATE") })
	text.stop(os.Interrupt, 0)
	if got := savedFrames(t, saved); !slices.EqualFunc(got, want, bytes.Equal) {
		t.Errorf("got %x, want %x", got, want)
	}
}

// libpcap warns of such a link type, which is no reason to stop.
func TestUnknownLinkTypeIsCapturedCooked(t *testing.T) {
	for name, flags := range map[string][]string{"default filter": nil, "own filter": {"-f", "inbound and tcp port 179"}} {
		t.Run(name, func(t *testing.T) {
			if flags != nil {
				needLibpcap(t)
			}
			_, link := newPair(t)
			tun := newTun(t, link.B.Namespace, unix.IFF_TUN)
			const unassigned, ethernetHeader = 4000, 14
			must(t, unix.IoctlSetInt(int(tun.Fd()), unix.TUNSETLINK, unassigned))
			must(t, link.B.IP("link", "set", "tun0", "up"))
			text, saved := sniff(t, link.B.Namespace, append([]string{"dump", "-i", "tun0"}, flags...)...)
			bgp := framesTo(t, 179)
			for _, frame := range slices.Concat(framesTo(t, 443), bgp) {
				_, err := tun.Write(frame[ethernetHeader:])
				must(t, err)
			}
			await(t, "the UPDATE", func() bool { return strings.Contains(text.stdout.String(), "UPDATE") })
			text.stop(os.Interrupt, 0)
			if got := len(savedFrames(t, saved)); got != len(bgp) {
				t.Errorf("got %d packets, want %d", got, len(bgp))
			}
		})
	}
}

func TestLoopbackPacketsCountOnce(t *testing.T) {
	for _, iface := range []string{"lo", "any"} {
		t.Run(iface, func(t *testing.T) {
			_, link := newPair(t)
			text, saved := sniff(t, link.B.Namespace, "dump", "-i", iface)
			must(t, link.B.Do(func() error {
				if _, err := net.Dial("tcp", "127.0.0.1:179"); err == nil {
					t.Error("something listens in a new namespace")
				}
				return nil
			}))
			text.stop(os.Interrupt, 0)
			if got := len(savedFrames(t, saved)); got != 2 {
				t.Errorf("got %d packets, want a SYN and its RST", got)
			}
		})
	}
}
