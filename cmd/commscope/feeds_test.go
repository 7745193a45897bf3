package main

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/json"
	"maps"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"commscope/internal/dev/feedtest"
	"commscope/internal/dev/pipetest"
)

const recordings = "testdata/feeds/"

func gzipped(t *testing.T, data []byte) []byte {
	t.Helper()
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write(data); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	return packed.Bytes()
}

// The counts in expected.json agree with bgpdump and tshark.
func TestRecordedFeeds(t *testing.T) {
	var cases map[string]struct {
		Updates, Announced *int
		Communities        map[string]int
		Also, Never        []string
	}
	if err := json.Unmarshal(readFile(t, recordings+"expected.json"), &cases); err != nil || len(cases) == 0 {
		t.Fatal(err)
	}
	for names, want := range cases {
		cmd := program(strings.Fields("dump --json " + names)...)
		cmd.Dir = filepath.Join(cmd.Dir, recordings)
		output := finish(t, cmd).expect(t, 0, want.Also...).stdout
		for _, code := range want.Never {
			if strings.Contains(output, `"code":"`+code) {
				t.Errorf("%s has %s", names, code)
			}
		}
		updates, announced, communities := tallyMessages(t, output)
		if want.Updates != nil && updates != *want.Updates || want.Announced != nil && announced != *want.Announced {
			t.Errorf("%s has %d routes in %d UPDATEs", names, announced, updates)
		}
		if want.Communities != nil && !maps.Equal(communities, want.Communities) {
			t.Errorf("%s has %v, want %v", names, communities, want.Communities)
		}
	}
}

func tallyMessages(t *testing.T, output string) (updates, announced int, communities map[string]int) {
	t.Helper()
	communities = map[string]int{}
	for line := range strings.Lines(output) {
		var m struct {
			Type        string
			Announced   []string
			Communities []struct{ Kind, Hex string }
		}
		if err := json.Unmarshal([]byte(line), &m); err != nil {
			t.Fatal(err)
		}
		if m.Type == "UPDATE" {
			updates++
		}
		announced += len(m.Announced)
		for _, c := range m.Communities {
			if c.Kind != "container" {
				communities[c.Kind+":"+c.Hex]++
			}
		}
	}
	return updates, announced, communities
}

func TestFeedsAreKnownByContent(t *testing.T) {
	for _, name := range []string{"frr-all.bmp", "openbgpd-all-in.mrt", "bird-table4.mrt"} {
		data := readFile(t, recordings+name)
		want := finish(t, program("dump", "--json", recordings+name)).expect(t, 0, `"feed":"`+name[len(name)-3:])
		piped := program("dump", "--json", "-")
		piped.Stdin = bytes.NewReader(gzipped(t, data))
		if finish(t, piped) != want || finish(t, program("dump", "--json", tempFile(t, "x.pcap", gzipped(t, data)))) != want {
			t.Errorf("%s reads differently when it is packed, misnamed or piped", name)
		}
	}
}

func TestFeedsProveLeaksInAnyOrder(t *testing.T) {
	for _, pair := range [][2]string{{"gobgp-pair-r2.bmp", "gobgp-pair-r3.bmp"}, {"openbgpd-all-in.mrt", "openbgpd-all-out.mrt"}} {
		a, b := recordings+pair[0], recordings+pair[1]
		finish(t, program("check", a, b)).expect(t, 1, "leak.non-transitive")
		finish(t, program("check", b, a)).expect(t, 1, "leak.non-transitive")
	}
}

func TestWritingKeepsAFeedAsItCame(t *testing.T) {
	whole := readFile(t, recordings+"frr-all.bmp")
	for name, data := range map[string][]byte{
		"BMP": whole, "MRT": readFile(t, recordings+"frr-routes.mrt"),
		"cut": whole[:3000], "corrupt": append(bytes.Clone(whole), "the rest is text"...),
	} {
		saved := filepath.Join(t.TempDir(), "saved")
		piped := program("dump", "-w", saved, "-")
		piped.Stdin = bytes.NewReader(data)
		finish(t, piped).expect(t, 0)
		toPipe := program("dump", "-w", "-", "-")
		toPipe.Stdin = bytes.NewReader(data)
		fromFile := program("dump", "-w", "-", tempFile(t, "in", gzipped(t, data)))
		if !bytes.Equal(readFile(t, saved), data) || finish(t, toPipe).stdout != string(data) || finish(t, fromFile).stdout != string(data) {
			t.Errorf("%s was not kept as it came", name)
		}
	}
}

func TestWritingFeedsAsPackets(t *testing.T) {
	in, out := recordings+"openbgpd-all-in.mrt", recordings+"openbgpd-all-out.mrt"
	saved := filepath.Join(t.TempDir(), "saved.pcap")
	for updates, files := range map[int][]string{14: {in}, 26: {in, out}} {
		finish(t, program(append([]string{"dump", "-w", saved}, files...)...)).expect(t, 0)
		got := finish(t, program("dump", "--json", saved)).expect(t, 0).stdout
		if strings.Count(got, `"type":"UPDATE"`) != updates || strings.Contains(got, `"feed"`) {
			t.Errorf("%s give\n%s", files, got)
		}
	}
	mixed := program("dump", "-w", saved, demo, "-")
	mixed.Stdin = bytes.NewReader(readFile(t, in))
	finish(t, mixed).expect(t, 2, "standard input is MRT or BMP", "add -Y bgp")
	finish(t, program("dump", "-w", in, in)).expect(t, 2, "choose another name")
}

func TestStationFlags(t *testing.T) {
	for flags, want := range map[string]string{
		"--bmp 192.0.2.9:11019":      "needs the routers' addresses",
		"--bmp :11019":               "needs the routers' addresses",
		"--bmp router:11019":         "write a port, or an address and a port",
		"--bmp 70000":                "write a port",
		"--bmp 0 --bmp-from routers": `"routers" is not an address or a prefix`,
		"--bmp-from 192.0.2.1":       "needs --bmp",
		"--bmp 0 " + demo:            "cannot be used with files",
	} {
		finish(t, program(strings.Fields("dump "+flags)...)).expect(t, 2, want)
	}
}

func TestStationKeepsWhatCame(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a process cannot be sent an interrupt")
	}
	saved := filepath.Join(t.TempDir(), "saved.pcapng")
	cmd := program("dump", "--json", "--bmp", "0", "-w", saved)
	stdout, _ := cmd.StdoutPipe()
	stderr, _ := cmd.StderrPipe()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	defer func() { _ = cmd.Process.Kill() }()
	greeting, _ := bufio.NewReader(stderr).ReadString('\n')
	address, ok := strings.CutPrefix(strings.TrimSpace(greeting), "commscope: waiting for BMP on ")
	if !ok || !strings.HasPrefix(address, "127.0.0.1:") {
		t.Fatalf("got %q", greeting)
	}
	router, err := net.Dial("tcp", address)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = router.Close() }()
	if _, err := router.Write(readFile(t, recordings+"rib-out-leak.bmp")); err != nil {
		t.Fatal(err)
	}
	const messages = 8
	var live string
	lines := bufio.NewReader(stdout)
	for range messages {
		line, _ := lines.ReadString('\n')
		live += line
	}
	if err := cmd.Process.Signal(os.Interrupt); err != nil || cmd.Wait() != nil {
		t.Fatal(err, cmd.ProcessState)
	}
	if got := finish(t, program("dump", "--json", saved)).expect(t, 0, "leak.non-transitive"); got.stdout != live {
		t.Errorf("live:\n%s\nsaved:\n%s", live, got.stdout)
	}
}

// What the first router received may have changed while its feed was gone.
func TestLostFeedProvesNothing(t *testing.T) {
	upstream, router := feedtest.Peer{Addr: "192.0.2.1", AS: 64496}, feedtest.Peer{Addr: "192.0.2.5", ID: "192.0.2.102", AS: 64500, Seconds: 9}
	arrival := slices.Concat(upstream.Up(feedtest.Router{Addr: "192.0.2.2", ID: router.ID, AS: router.AS}),
		upstream.Monitor(pipetest.Update("+203.0.113.0/24 64496 NO_EXPORT")))
	departure := tempFile(t, "second", slices.Concat(router.Up(feedtest.Router{Addr: "192.0.2.6", ID: "192.0.2.103", AS: 64510}),
		router.Monitor(pipetest.Update("+203.0.113.0/24 64500 64496 NO_EXPORT"))))
	finish(t, program("check", tempFile(t, "first", arrival), departure)).expect(t, 1, "leak.no-export")
	for name, end := range map[string][]byte{
		"cut": {3, 0, 0}, "corrupt": []byte("not a record"), "terminated": feedtest.BMP(5), "deconfigured": upstream.Down(5, nil),
		"damaged": upstream.Monitor([]byte("not a message")),
	} {
		if got := finish(t, program("check", tempFile(t, "first", slices.Concat(arrival, end)), departure)); got.status != 0 {
			t.Errorf("%s: %s", name, got.stdout)
		}
	}
}
