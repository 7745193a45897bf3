//go:build live

package livetest

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"commscope/internal/teach/wire"
)

// awaitFinding waits for a live capture to print a finding, and checks that its saved file has it too.
func awaitFinding(t *testing.T, text *process, saved, finding string) {
	t.Helper()
	await(t, finding, func() bool { return strings.Contains(text.stdout.String()+text.stderr.String(), finding) })
	text.stop(os.Interrupt, 0)
	check := start(t, exec.Command(binary, "check", saved))
	check.wait(0)
	if !strings.Contains(check.stdout.String(), finding) {
		t.Errorf("the saved file lacks %q", finding)
	}
}

func TestRefusedAttemptsAreReportedWhileTheyGoOn(t *testing.T) {
	_, link := newPair(t)
	text, saved := sniff(t, link.A.Namespace, "dump", "-i", "veth0")
	bird{at: link.A, as: 64496, peer: link.B, peerAS: 64500}.start(t)
	awaitFinding(t, text, saved, "192.0.2.2 refused the connection")
}

// The peer keeps its session alive with KEEPALIVEs, as in RFC 9687, and reads nothing.
func TestPeerThatStopsReading(t *testing.T) {
	_, link := newPair(t)
	must(t, link.B.Command("sh", "-c", "echo 4096 4096 4096 >/proc/sys/net/ipv4/tcp_rmem").Run())
	text, saved := sniff(t, link.A.Namespace, "dump", "-i", "veth0")
	var listener *net.TCPListener
	must(t, link.B.Do(func() (err error) {
		listener, err = net.ListenTCP("tcp4", &net.TCPAddr{IP: link.B.Addr.AsSlice(), Port: 179})
		return err
	}))
	t.Cleanup(func() { _ = listener.Close() })
	var routes strings.Builder
	for n := range 5000 {
		fmt.Fprintf(&routes, "route %s blackhole;\n", route(n))
	}
	bird{at: link.A, as: 64496, peer: link.B, peerAS: 64500, routes: routes.String()}.start(t)

	must(t, listener.SetDeadline(time.Now().Add(patience)))
	conn, err := listener.Accept()
	must(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	const holdTimeAt, seconds = 22, 6
	open := wire.Open(64500, link.B.Addr)
	copy(open[holdTimeAt:], wire.U16(seconds))
	go func() {
		for _, err := conn.Write(open); err == nil; time.Sleep(200 * time.Millisecond) {
			_, err = conn.Write(wire.Keepalive())
		}
	}()
	awaitFinding(t, text, saved, "192.0.2.2 announced a zero window")
}
