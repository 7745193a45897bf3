package ui

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"commscope/internal/dev/pipetest"
	"commscope/internal/feed/tcp"
	"commscope/internal/pipeline"
	"commscope/internal/query/rules"
	"commscope/internal/query/trace"
	"commscope/internal/store"
	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

func TestEightyColumnsNameTheViewsAndLeaveInfoHalf(t *testing.T) {
	for _, config := range []Config{bundled(t, "demo"), feedConfig(t, "gobgp-all.bmp"), lessonConfig(t, "wide")} {
		d := start(t, config, 80, 24).shows("1 Messages  2 Findings  3 Sessions  4 Communities  5 Policy")
		for line := range strings.Lines(d.screen()) {
			if at := strings.Index(line, "Info"); at > 44 {
				t.Errorf("Info starts in column %d:\n%s", at, d.screen())
			}
		}
	}
	start(t, bundled(t, "demo"), 80, 24).clickOn("3 Sessions").shows("Peers").clickOn("1 Messages").clickOn("/ filter").shows("complete")
}

func TestBytesGetTheRoomThatAMessageNeeds(t *testing.T) {
	long := pipetest.Update("+203.0.113.0/24 64496", wire.Attribute(wire.OptionalTransitive, 99, make([]byte, 220)))
	d := start(t, oneSession(t, long), 150, 45).keys("G").shows("   0  ff ff ff ff ff ff ff ff  ff ff", " 256 ")
	d.keys("k").shows("  16  00 13 04")
}

func TestRolesAndOTC(t *testing.T) {
	d := start(t, fileConfig(t, "../internal/judge/leak/testdata/otc-leak.pcap"), 150, 45).shows("role provider")
	d.keys("n").shows("eBGP to provider", "+203.0.113.16/28 OTC 64496", "customer to provider", "→ Check the roles")
	d.keys("t").shows("OTC 64496", "provider to customer", "✖ leak.otc").keys("3").shows("eBGP to customer")
}

func TestTraceFollowsVPNAndEVPNRoutes(t *testing.T) {
	d := start(t, fileConfig(t, "../internal/judge/leak/testdata/l3vpn-pe2.pcap"), 80, 24)
	d.keys("nr", "t").shows("Trace of rd:64500:2 203.0.113.16/28", "announce 203.0.113.16/28", "out of its VPN", "- removed  rt:64500:100")
	d = start(t, fileConfig(t, "../internal/query/filter/testdata/evpn-flowspec-vpn.pcap"), 120, 40)
	d.keys("/bgp.evpn.nlri.mac_addr", "enter", "t").shows("Trace of MAC/IP", "withdraw MAC/IP", "mac-mobility:1")
}

func TestATraceKeepsTheStepsAroundItsMessage(t *testing.T) {
	w := stepWindow{around: 50, room: 3 * weightOf(&trace.Step{})}
	for n := 1; n <= 100; n++ {
		w.add(&trace.Step{N: n})
	}
	var kept []int
	for _, s := range w.steps {
		kept = append(kept, s.N)
	}
	if !slices.Equal(kept, []int{47, 48, 49, 50, 51, 52, 53}) || w.earlier != 46 || w.later != 47 {
		t.Errorf("kept %v, without %d before and %d after", kept, w.earlier, w.later)
	}
}

func TestViewsSayWhyASessionEnded(t *testing.T) {
	d := start(t, bundled(t, "demo"), 80, 24).keys("3", "down").shows("▲ 2", "Optional Attribute", "over message 22", "→ Open the message")
	d.keys("2", "G").shows("session.notification", "→ Open the message").keys("enter").isOn(23).shows("▲ session.notification")
	d = start(t, fileConfig(t, "../internal/feed/tcp/testdata/zero-window.pcap"), 80, 24)
	d.keys("3").shows("window").keys("2").shows("session.stalled")
	start(t, fileConfig(t, "../internal/feed/tcp/testdata/refused.pcap"), 80, 24).shows("session.failed", "→ ").lacks("Bytes")
}

func TestAMismatchSaysWhatItCosts(t *testing.T) {
	a, b := pipetest.Router(1, 64496), pipetest.Router(2, 64500)
	var s scene.Scene
	link := s.Link(a, b)
	link.Send(a, wire.Open(a.AS, a.ID, wire.Capability(1, 0, 25, 0, 70), wire.Capability(70)))
	link.Send(b, wire.Open(b.AS, b.ID))
	start(t, Config{Store: load(t, s.Source())}, 100, 30).keys("3").shows("≠ L2VPN EVPN: no routes of this family pass.").lacks("≠ Enhanced")
}

func TestRulesGoByTheirNames(t *testing.T) {
	path := filepath.Join(t.TempDir(), "rules.yaml")
	const file = "format: 1\nrules:\n  - name: one-route\n    when: prefix == 203.0.113.0/24\n    text: Keep it inside.\n"
	if err := os.WriteFile(path, []byte(file), 0o600); err != nil {
		t.Fatal(err)
	}
	loaded, err := rules.Load([]string{path}, nil, func(warning string) { t.Error(warning) })
	if err != nil {
		t.Fatal(err)
	}
	a, b := pipetest.Router(1, 64496), pipetest.Router(2, 64500)
	var s scene.Scene
	s.Link(a, b).Establish().Send(a, pipetest.Update("+203.0.113.0/24 64496"))
	source := s.Source()
	checked := pipeline.Config{Source: tcp.New(source, tcp.Options{}), Followers: []store.Follower{rules.NewChecker(loaded)}}
	d := start(t, Config{Store: read(t, checked, source), RuleNames: []string{"rule.one-route"}}, 120, 30)
	d.keys("G").shows("path 64496  rule.one-route", "✖ rule.one-route", "Keep it inside.").lacks("Byte 0")
	d.keys("2").shows("rule.one-route", "Keep it inside.").keys("enter").shows("1 of 5")
	d.keys("/", "ctrl+u", "finding == rule.one-root", "enter").shows("rule.one-route")
	if d.prompt == nil {
		t.Error("a filter on a rule that does not exist was taken")
	}
}
