//go:build live

package livetest

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"commscope/internal/dev/netlab"
	"commscope/internal/dev/termtest"
	"commscope/internal/teach/wire"
)

func TestListFollowsUntilTheUserMoves(t *testing.T) {
	_, link := newPair(t)
	screen := inspect(t, link.B.Namespace, "-i", "veth0")
	s := speakIPv4(t, link)
	seen := s.announce(100)
	screen.WaitFor(seen)

	screen.Send("k")
	screen.WaitFor("F follows")
	unseen := s.announce(100)
	screen.WaitFor("204 messages")
	if shown := screen.Screen(); !strings.Contains(shown, seen) || strings.Contains(shown, unseen) {
		t.Fatalf("the list moved:\n%s", shown)
	}

	screen.Send("F")
	screen.WaitFor(unseen)
	screen.WaitGone("F follows")
	screen.WaitFor(s.announce(100))
}

func TestLosingTheInterfaceKeepsTheScreen(t *testing.T) {
	for name, c := range map[string]struct {
		ip   []string
		says string
	}{
		"down":    {[]string{"link", "set", "veth0", "down"}, "veth0 went down"},
		"deleted": {[]string{"link", "delete", "veth0"}, "interface veth0"},
	} {
		t.Run(name, func(t *testing.T) {
			_, link := newPair(t)
			screen := inspect(t, link.B.Namespace, "-i", "veth0")
			last := speakIPv4(t, link).announce(3)
			screen.WaitFor(last)
			must(t, link.B.IP(c.ip...))
			for _, text := range []string{"capture ended", c.says, "7 messages", last} {
				screen.WaitFor(text)
			}
			screen.Send("q")
			if status := screen.Wait(); status != 0 {
				t.Errorf("exit status %d", status)
			}
		})
	}
}

func TestKernelDropsAreShown(t *testing.T) {
	_, link := newPair(t)
	cmd := link.B.Command(binary, "-i", "veth0")
	screen := termtest.Start(t, cmd, 160, 40)
	screen.Timeout = patience
	screen.WaitFor("● live")
	s := speakIPv4(t, link)
	screen.WaitFor("4 messages")

	screen.Signal(syscall.SIGSTOP)
	status := fmt.Sprintf("/proc/%d/status", cmd.Process.Pid)
	await(t, "the process to stop", func() bool { return statusField(t, status, "State") == "T (stopped)" })
	const optionalTransitive, experimental, moreThanTheKernelHolds = 0xc0, 255, 160 << 20
	piece := bytes.Repeat(update(0, wire.Attribute(optionalTransitive, experimental, make([]byte, 4000))), 256)
	flood := slices.Repeat([]netlab.Turn{{From: s.A, Data: piece}}, moreThanTheKernelHolds/len(piece))
	must(t, netlab.Send(t.Context(), netlab.Unpaced, flood...))
	must(t, s.Close())
	screen.Signal(syscall.SIGCONT)

	screen.WaitFor(" dropped")
	counter := regexp.MustCompile(`▲ [1-9][0-9,]* dropped`)
	await(t, "the count of drops", func() bool { return counter.MatchString(screen.Screen()) })
}
