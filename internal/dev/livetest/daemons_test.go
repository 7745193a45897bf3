//go:build live

package livetest

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"commscope/internal/dev/netlab"
)

// A bird is a BIRD with one neighbor, to which it sends its static routes.
type bird struct {
	at, peer   netlab.End
	as, peerAS int
	passive    bool
	routes     string
}

func (b bird) start(t *testing.T) *process {
	t.Helper()
	folder := t.TempDir()
	config := filepath.Join(folder, "bird.conf")
	must(t, os.WriteFile(config, fmt.Appendf(nil, `
log stderr all;
router id %[1]s;
protocol device {}
protocol static { ipv4; %[6]s }
protocol bgp {
	local %[1]s as %[2]d;
	neighbor %[3]s as %[4]d;
	direct;
	passive %[5]s;
	interpret communities off;
	connect delay time 1;
	connect retry time 1;
	error wait time 1, 2;
	ipv4 { import all; export where source = RTS_STATIC; next hop self; };
}
`, b.at.Addr, b.as, b.peer.Addr, b.peerAS, map[bool]string{true: "on", false: "off"}[b.passive], b.routes), 0o600))
	// BIRD's socket is named relatively because the path of one has to be short.
	cmd := b.at.Command("bird", "-f", "-c", config, "-s", "bird.ctl")
	cmd.Dir = folder
	return start(t, cmd)
}

// startGoBGP runs AS 64500 between an internal neighbor and one in AS 64510.
func startGoBGP(t *testing.T, at, internal, external netlab.End) {
	t.Helper()
	text := fmt.Appendf(nil, "[global.config]\nas = 64500\nrouter-id = \"%s\"\n", at.Addr)
	for as, neighbor := range map[int]netlab.End{64500: internal, 64510: external} {
		text = fmt.Appendf(text, `
[[neighbors]]
config = { neighbor-address = "%s", peer-as = %d }
transport = { config = { passive-mode = true } }
`, neighbor.Addr, as)
	}
	config := filepath.Join(t.TempDir(), "gobgpd.toml")
	must(t, os.WriteFile(config, text, 0o600))
	start(t, at.Command("gobgpd", "-f", config, "--pprof-disable"))
}

func TestSessionAppearsAsItHappens(t *testing.T) {
	_, link := newPair(t)
	screen := inspect(t, link.B.Namespace, "-i", "veth0")
	screen.WaitFor("0 messages")

	bird{at: link.B, as: 64500, peer: link.A, peerAS: 64496, passive: true}.start(t)
	sender := bird{at: link.A, as: 64496, peer: link.B, peerAS: 64500, routes: `
		route 203.0.113.0/24 blackhole {
			bgp_community.add((64496, 100));
			bgp_ext_community.add((rt, 64496, 7));
			bgp_large_community.add((64496, 1, 2));
		};`}.start(t)
	for _, text := range []string{"OPEN", "KEEPALIVE", "eBGP", "203.0.113.0/24", "64496:100 rt:64496:7 64496:1:2"} {
		screen.WaitFor(text)
	}
	sender.stop(syscall.SIGTERM, 0)
	screen.WaitFor("Cease")
	screen.WaitFor("✖ 0")

	screen.Send("q")
	if status := screen.Wait(); status != 0 || !screen.Restored() {
		t.Errorf("exit status %d, terminal restored: %t", status, screen.Restored())
	}
}

func TestLeakIsFoundOnAnyInterface(t *testing.T) {
	lab, inside := newPair(t)
	router := inside.B.Namespace
	neighbor, err := lab.Namespace()
	must(t, err)
	outside, err := lab.Connect(router, neighbor)
	must(t, err)
	screen := inspect(t, router, "-i", "any")
	text, saved := sniff(t, router, "dump", "--json", "-i", "any")

	startGoBGP(t, inside.B, inside.A, outside.B)
	bird{at: outside.B, as: 64510, peer: outside.A, peerAS: 64500}.start(t)
	// A route of the own AS is known to be passed on only by a community that comes along.
	bird{at: inside.A, as: 64500, peer: inside.B, peerAS: 64500, routes: `
		route 203.0.113.0/26 blackhole { bgp_community.add((64500, 100)); };
		route 203.0.113.64/26 blackhole { bgp_community.add((64500, 200)); bgp_community.add((65535, 65281)); };
		route 203.0.113.128/26 blackhole { bgp_ext_community.add((generic, 0x43000000, 2)); };`}.start(t)

	want := map[string]string{
		"ibgp 203.0.113.0/26": "", "ibgp 203.0.113.64/26": "", "ibgp 203.0.113.128/26": "",
		"ebgp 203.0.113.0/26": "", "ebgp 203.0.113.64/26": "leak.no-export", "ebgp 203.0.113.128/26": "leak.non-transitive",
	}
	await(t, "each route on both sessions", func() bool { return strings.Count(text.stdout.String(), `"203.0.113.`) >= len(want) })
	text.stop(os.Interrupt, 0)
	for source, lines := range map[string]string{"live": text.stdout.String(), "saved": dump(t, saved)} {
		got := map[string]string{}
		for _, m := range parse(t, lines) {
			var codes []string
			for _, finding := range m.Findings {
				codes = append(codes, finding.Code)
			}
			for _, prefix := range m.Announced {
				got[m.Boundary+" "+prefix] = strings.Join(codes, " ")
			}
		}
		if !maps.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", source, got, want)
		}
	}
	screen.WaitFor("NO_EXPORT")
	screen.WaitFor("validation:invalid")
	await(t, "the count of errors", func() bool { return !strings.Contains(screen.Screen(), "✖ 0") })
}

func TestFullTransfer(t *testing.T) {
	const size = 100_000
	_, link := newPair(t)
	var routes strings.Builder
	var want []string
	for n := range size {
		// Two routes share each community, and so may share an UPDATE.
		fmt.Fprintf(&routes, "route %s blackhole { bgp_large_community.add((64496, 1, %d)); };\n", route(n), n/2)
		want = append(want, fmt.Sprintf("%s [{64496:1:%d}]", route(n), n/2))
	}
	text, saved := sniff(t, link.B.Namespace, "dump", "--json", "-i", "veth0")
	bird{at: link.B, as: 64500, peer: link.A, peerAS: 64496, passive: true}.start(t)
	bird{at: link.A, as: 64496, peer: link.B, peerAS: 64500, routes: routes.String()}.start(t)
	await(t, "every route", func() bool { return strings.Count(text.stdout.String(), `/32"`) >= size })
	text.stop(os.Interrupt, 0)

	var got []string
	for _, m := range parse(t, text.stdout.String()) {
		if len(m.Findings)+len(m.Withdrawn) > 0 {
			t.Fatalf("got %+v", m)
		}
		for _, prefix := range m.Announced {
			got = append(got, fmt.Sprint(prefix, " ", m.Communities))
		}
	}
	slices.Sort(got)
	slices.Sort(want)
	if !slices.Equal(got, want) {
		t.Errorf("got %d routes from %s on, want %d from %s on", len(got), got[0], len(want), want[0])
	}
	if text.stderr.String() != "" || dump(t, saved) != text.stdout.String() {
		t.Error("the capture lost something, or its file reads differently")
	}
}
