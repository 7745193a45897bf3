//go:build live

package livetest

import (
	"net/netip"
	"os"
	"testing"

	"commscope/internal/dev/netlab"
)

// The tunnel's MTU is above the link's, so the kernel also makes fragments.
func TestSessionInsideKernelVXLAN(t *testing.T) {
	needLibpcap(t)
	_, link := newPair(t)
	tunnel := *link
	for end, remote := range map[*netlab.End]netip.Addr{&tunnel.A: link.B.Addr, &tunnel.B: link.A.Addr} {
		end.Interface = "vxlan0"
		if err := end.IP("link", "add", "vxlan0", "type", "vxlan", "id", "5", "dstport", "4789", "remote", remote.String()); err != nil {
			t.Skip("this kernel has no VXLAN:", err)
		}
		must(t, end.IP("link", "set", "vxlan0", "mtu", "4000", "up"))
	}
	text, _ := sniff(t, link.B.Namespace, "dump", "--json", "-i", "veth0", "-f", "udp")
	s := speak(t, &tunnel, netip.MustParseAddr("2001:db8::1"), netip.MustParseAddr("2001:db8::2"))
	s.announce(50) // one segment, too large for the link
	s.announce(1000)
	must(t, s.Close())
	text.stop(os.Interrupt, 0)
	s.expect(text.stdout.String())
}
