package tcp_test

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"commscope/capture"
	"commscope/internal/base/finding"
	"commscope/internal/feed/tcp"
)

// The recordings are of BIRD 2.0.12 on Linux, with a hold time of 6 seconds. All but mtu-receiver were taken at 192.0.2.1.
func TestRecordedFaults(t *testing.T) {
	const stalled, failed = finding.Stalled, finding.Failed
	for _, c := range []struct {
		file, fault string
		code        finding.Code
		want        []string
		evidence    string
	}{
		{"zero-window.pcap", "192.0.2.2 is stopped", stalled, []string{"192.0.2.2 announced a zero window"}, ""},
		{"zero-window-brief.pcap", "it is stopped for 1.5 s", stalled, nil, ""},
		{"mtu-sender.pcap", "a bridge's MTU is 1000", stalled, []string{"192.0.2.1 sent a large segment (1448 bytes) 6 times"}, "(1448 bytes)"},
		{"mtu-receiver.pcap", "the same", stalled, []string{"small segments from 192.0.2.1 arrived while its large ones did not"}, "its large ones"},
		{"mtu-own-interface.pcap.gz", "the veth drops large packets", stalled, []string{"192.0.2.1 sent a large segment"}, ""},
		{"one-way-loss.pcap", "192.0.2.2 drops packets of all sizes", stalled, nil, ""},
		{"dead-link.pcap", "both ends do", stalled, nil, ""},
		{"refused.pcap", "no daemon runs", failed, []string{"192.0.2.2 refused the connection with an RST (8 times)"}, ""},
		{"refused-then-up.pcap", "the daemon starts late", failed, nil, ""},
		{"unanswered.pcap", "a filter drops the SYNs", failed, []string{"8 SYNs to port 179 went unanswered"}, ""},
		{"md5-one-side.pcap", "only 192.0.2.1 has a password", failed, []string{"192.0.2.1 sends a TCP MD5 signature and 192.0.2.2 no signature"}, ""},
		{"md5-passive-peer.pcap", "the same, and the peer only listens", failed, []string{"unanswered; they carry a TCP MD5 signature"}, ""},
		{"md5-other-key.pcap", "the passwords differ", failed, []string{"keys likely differ"}, ""},
		{"no-such-neighbour.pcap", "192.0.2.2 expects another peer", failed, []string{"closed it without an OPEN (9 times)"}, ""},
	} {
		t.Run(c.file, func(t *testing.T) {
			// Read twice over, every packet comes from two capture points.
			path := filepath.Join("testdata", c.file)
			for _, paths := range [][]string{{path}, {path, path}} {
				got := read(t, &replay{load(t, paths...)}, tcp.Options{})
				got.expect(t, c.code, c.want...)
				if !strings.Contains(got.evidence, c.evidence) {
					t.Errorf("where %s, the NOTIFICATION has %q, want %q", c.fault, got.evidence, c.evidence)
				}
			}
		})
	}
}

func load(t *testing.T, paths ...string) (packets []capture.Packet) {
	t.Helper()
	source, err := capture.OpenFiles(paths, false)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = source.Close() }()
	for {
		p, err := source.Next()
		if errors.Is(err, io.EOF) {
			return packets
		}
		if err != nil {
			t.Fatal(err)
		}
		packets = append(packets, *p)
		packets[len(packets)-1].Data = bytes.Clone(p.Data)
	}
}

// However a capture of healthy sessions starts, ends and loses packets, it blames no router.
func TestPoorCapturesOfHealthySessions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	paths := []string{"testdata/zero-window-brief.pcap", "../../../testdata/pcaps/ibgp-nontransitive-gobgp.pcap", "../../../testdata/pcaps/malformed-bird.pcap"}
	for _, path := range paths {
		all := load(t, path)
		for range 300 {
			start := random.IntN(2) * random.IntN(len(all))
			end := start + 1 + random.IntN(len(all)-start)
			loss := random.Float64() / 2
			kept := slices.DeleteFunc(slices.Clone(all[start:end]), func(capture.Packet) bool { return random.Float64() < loss })
			if got := read(t, &replay{kept}, tcp.Options{}); len(got.notices) > 0 {
				t.Errorf("%s, packets %d to %d less %.0f%%: got %s", path, start+1, end, 100*loss, got.notices[0].Text)
				break
			}
		}
	}
}
