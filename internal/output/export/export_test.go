package export

import (
	"bytes"
	"io"
	"net/netip"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"commscope/capture"
	"commscope/internal/feed"
	"commscope/reassembly"
)

type sent struct {
	stream feed.Stream
	data   []byte
}

func message(kind byte, body ...byte) []byte {
	size := 19 + len(body)
	return slices.Concat(bytes.Repeat([]byte{0xff}, 16), []byte{byte(size >> 8), byte(size), kind}, body)
}

func sample() []sent {
	a, b := netip.MustParseAddrPort("192.0.2.1:179"), netip.MustParseAddrPort("192.0.2.2:40001")
	c, d := netip.MustParseAddrPort("[2001:db8::1]:40002"), netip.MustParseAddrPort("[2001:db8::2]:179")
	largest := message(3, append([]byte{3, 1}, make([]byte, 65535-21)...)...)
	return []sent{
		{feed.Stream{ID: 0, Connection: 0, Src: a, Dst: b}, message(4)},
		{feed.Stream{ID: 0, Connection: 0, Src: a, Dst: b}, largest},
		{feed.Stream{ID: 1, Connection: 1, Src: c, Dst: d}, largest},
		{feed.Stream{ID: 2, Connection: 0, Src: b, Dst: a}, message(2, 0, 0, 0, 0)},
		{feed.Stream{ID: 3, Connection: 2, Src: a, Dst: b}, message(4)},
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func written(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "out.pcap")
	file, err := capture.Create(path, nil)
	must(t, err)
	w := New(file)
	for i, m := range sample() {
		must(t, w.Message(&m.stream, time.Unix(1767225600+int64(i), 0), m.data))
	}
	must(t, file.Close())
	return path
}

type collector []sent

func (c *collector) Message(s *reassembly.Stream, data []byte, _ []reassembly.Frame) {
	*c = append(*c, sent{plainStream(s), bytes.Clone(data)})
}
func (c *collector) Gap(s *reassembly.Stream, _ reassembly.Gap) {
	*c = append(*c, sent{plainStream(s), nil})
}
func (c *collector) Closed(*reassembly.Stream, reassembly.Ending, reassembly.Frame) {}

func TestReadsBack(t *testing.T) {
	source, err := capture.OpenFiles([]string{written(t)}, false)
	must(t, err)
	defer func() { must(t, source.Close()) }()
	var got collector
	decoder, assembler := capture.NewDecoder(nil), reassembly.New(&got)
	for p, err := source.Next(); err != io.EOF; p, err = source.Next() {
		must(t, err)
		segment, damage := decoder.Decode(p)
		if segment == nil || damage != nil {
			t.Fatalf("packet %d: %v", p.Number, damage)
		}
		assembler.Add(segment)
	}
	if assembler.Flush(); !reflect.DeepEqual([]sent(got), sample()) {
		t.Errorf("the %d messages read differ from those written", len(got))
	}
}

func TestTsharkHasNoComplaint(t *testing.T) {
	if _, err := exec.LookPath("tshark"); err != nil {
		t.Skip("tshark is not installed")
	}
	const faults = "(tcp.analysis.flags && !tcp.analysis.reused_ports) || ip.checksum.status != 1 || tcp.checksum.status != 1"
	out, err := exec.Command("tshark", "-n", "-r", written(t), "-o", "tcp.check_checksum:TRUE", "-o", "ip.check_checksum:TRUE",
		"-Y", "bgp || "+faults, "-T", "fields", "-e", "bgp.length", "-e", "tcp.checksum.status", "-e", "tcp.analysis.flags").Output()
	must(t, err)
	if got := strings.Join(strings.Fields(string(out)), " "); got != "19 1 65535 1 65535 1 23 1 19 1" {
		t.Errorf("tshark printed\n%s", out)
	}
}

func plainStream(s *reassembly.Stream) feed.Stream {
	return feed.Stream{ID: s.ID, Connection: s.Connection, Src: s.Src, Dst: s.Dst}
}
