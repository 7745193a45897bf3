package spelling_test

import (
	"encoding/hex"
	"strings"
	"testing"

	"commscope/dissect"
	"commscope/internal/base/spelling"
)

// The texts are what FRR 8.4, GoBGP 3.10, OpenBGPD 7.7 and tcpdump print when they are sent these bytes.
var printed = map[string][]string{
	"0002fbf000000064": {"rt 64496:100", "target (0x0002), Flags [none]: 64496:100 (= 0.0.0.100)"},
	"0004fbf047f42400": {"LB:64496:125000 (1.000 Mbps)", "[4] 64496:1207182336"},
	"0005fbf000000001": {"odi 64496:1"},
	"0008fbf000000001": {"bdc 64496:1"},
	"0009fbf000000000": {"srcas 64496:0"},
	"0107c00002010000": {"ori 192.0.2.1:0"},
	"010bc00002010007": {"vrfri 192.0.2.1:7", "vrf-route-import (0x010b), Flags [none]: 192.0.2.1:7"},
	"0306000000000501": {"ort 0x501"},
	"030b000000000064": {"[100]"},
	"030c000000000008": {"[VXLAN]", "encapsulation (0x030c), Flags [none]: Tunnel type: VXLAN"},
	"030d000000000000": {"Default Gateway", "defgw 0x0"},
	"0600010000000004": {"MM:4, sticky MAC", "mac-mobility: 4, sticky", "mac-mob 0x10000000004"},
	"0601010000000640": {"esi-label: 1600, single-active", "esi-lab 0x10000000640"},
	"060200005e005301": {"es-import rt: 00:00:5e:00:53:01", "esi-rt 0x5e005301"},
	"060300005e005301": {"router's mac: 00:00:5e:00:53:01"},
	"0606020000000064": {"DF: (alg: 2, pref: 100)"},
	"4300000000000001": {"OVS:not-found", "ovs not-found", "[not-found]"},
	"8006fbf047435000": {"rate: 50000.000000(as: 64496)"},
	"8007000000000002": {"action: sample"},
	"8008fbf000000064": {"FS:redirect VRF RT:64496:100", "redirect: 64496:100"},
	"800900000000002e": {"FS:marking 46", "remark: 46"},
}

func TestWhatDaemonsPrint(t *testing.T) {
	for want, texts := range printed {
		for _, text := range texts {
			length, readings := spelling.Match(text+" next", spelling.Extended)
			if length != len(text) || len(readings) != 1 {
				t.Errorf("%q: %d readings of %d characters", text, len(readings), length)
				continue
			}
			c, err := dissect.ParseCommunity(readings[0].Own)
			if got := hex.EncodeToString(c.Bytes); got != want {
				t.Errorf("%q: got %s, %v; want %s", text, got, err, want)
			}
		}
	}
}

func TestEveryExampleIsReadOrSaysWhyNot(t *testing.T) {
	for _, s := range spelling.All() {
		_, err := dissect.ParseCommunity(s.Converted())
		if err != nil && (s.Converted() != "" || s.Doubt == "") {
			t.Errorf("%s: %v", s.Example, err)
		}
	}
}

func TestParserRefusesWhatIsInDoubt(t *testing.T) {
	for text, want := range map[string]string{
		"LB:64496:1000":        "bw-transitive:64496:8k for FRR, or bw:64496:1M for Cisco IOS XR",
		"ESI-label-Rt:AA":      "does not show the label: write esi-label:all-active:0",
		"internet":             "write 0:0",
		"4300000000000001":     "not a community",
		"64496:65540L:65536":   "the L makes this",
		"0x4:64496:4294967296": "not whole bytes",
	} {
		if c, err := dissect.ParseCommunity(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %x, %v; want an error with %q", text, c.Bytes, err, want)
		}
	}
}
