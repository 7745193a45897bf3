//go:build live

package livetest

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"commscope/internal/dev/netlab"
)

// A monitored router is a GoBGP that reports what it receives to a station.
type monitored struct {
	as      int
	id      netlab.End
	station netlab.End
	// neighbors has each one's AS. The router calls those in a higher AS, and waits for the rest.
	neighbors map[int]netlab.End
}

func (m monitored) start(t *testing.T) {
	t.Helper()
	text := fmt.Appendf(nil, `
[global.config]
as = %d
router-id = "%s"

[[bmp-servers]]
[bmp-servers.config]
address = "%s"
port = 11019
route-monitoring-policy = "pre-policy"
sys-name = "r%[1]d"
`, m.as, m.id.Addr, m.station.Addr)
	for as, neighbor := range m.neighbors {
		text = fmt.Appendf(text, `
[[neighbors]]
config = { neighbor-address = "%s", peer-as = %d }
transport = { config = { passive-mode = %t } }
timers = { config = { connect-retry = 1 } }
`, neighbor.Addr, as, as <= m.as)
	}
	config := filepath.Join(t.TempDir(), "gobgpd.toml")
	must(t, os.WriteFile(config, text, 0o600))
	start(t, m.id.Command("gobgpd", "-f", config, "--pprof-disable"))
}

func TestStationProvesALeakFromTwoRouters(t *testing.T) {
	lab, inside := newPair(t)
	connect := func(a, b *netlab.Namespace) *netlab.Link {
		link, err := lab.Connect(a, b)
		must(t, err)
		return link
	}
	neighbor, err := lab.Namespace()
	must(t, err)
	office, err := lab.Namespace()
	must(t, err)
	outside := connect(inside.B.Namespace, neighbor)
	first, second := connect(inside.B.Namespace, office), connect(neighbor, office)
	text, saved := sniff(t, office, "dump", "--json", "--bmp", ":11019", "--bmp-from", fmt.Sprint(first.A.Addr, ",", second.A.Addr))

	monitored{as: 64500, id: inside.B, station: first.B, neighbors: map[int]netlab.End{64500: inside.A, 64510: outside.B}}.start(t)
	sender := bird{at: inside.A, as: 64500, peer: inside.B, peerAS: 64500, routes: `
		route 203.0.113.0/26 blackhole { bgp_community.add((64500, 100)); };
		route 203.0.113.128/26 blackhole { bgp_ext_community.add((generic, 0x43000000, 2)); };`}.start(t)
	await(t, "each route at the first router", func() bool { return len(announced(t, wholeLines(text))) >= 2 })
	// Started earlier, it might report a route before the first router does.
	monitored{as: 64510, id: outside.B, station: second.B, neighbors: map[int]netlab.End{64500: outside.A}}.start(t)
	await(t, "each route at both routers", func() bool { return len(announced(t, wholeLines(text))) >= 4 })
	sender.stop(syscall.SIGTERM, 0)
	await(t, "the Peer Down", func() bool { return strings.Contains(text.stdout.String(), "NOTIFICATION") })
	text.stop(os.Interrupt, 0)

	var got []string
	for _, m := range parse(t, text.stdout.String()) {
		for _, prefix := range m.Announced {
			got = append(got, fmt.Sprint(m.Boundary, " ", prefix, " ", m.Findings))
		}
	}
	slices.Sort(got)
	want := []string{"ebgp 203.0.113.0/26 []", "ebgp 203.0.113.128/26 [{leak.non-transitive}]", "ibgp 203.0.113.0/26 []", "ibgp 203.0.113.128/26 []"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if !strings.HasPrefix(dump(t, saved), text.stdout.String()) {
		t.Error("the saved file reads differently")
	}
}

// wholeLines returns what a running process has printed, without a line that it has only begun.
func wholeLines(p *process) string {
	text := p.stdout.String()
	return text[:strings.LastIndexByte(text, '\n')+1]
}

func TestStationInTheInspector(t *testing.T) {
	_, link := newPair(t)
	screen := inspect(t, link.A.Namespace, "--bmp", link.A.Addr.String()+":11019", "--bmp-from", link.B.Addr.String())
	monitored{as: 64500, id: link.B, station: link.A, neighbors: map[int]netlab.End{64496: link.A}}.start(t)
	bird{at: link.A, as: 64496, peer: link.B, peerAS: 64500, routes: `route 203.0.113.0/24 blackhole { bgp_large_community.add((64496, 1, 2)); };`}.start(t)
	for _, text := range []string{"BMP 192.0.2.1:11019", "OPEN", "in-pre", "203.0.113.0/24", "64496:1:2"} {
		screen.WaitFor(text)
	}
	screen.Send("q")
	if status := screen.Wait(); status != 0 || !screen.Restored() {
		t.Errorf("exit status %d, terminal restored: %t", status, screen.Restored())
	}
}
