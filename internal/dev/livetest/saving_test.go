//go:build live

package livetest

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"commscope/internal/dev/termtest"
)

func TestInspectorSavesEverything(t *testing.T) {
	for name, end := range map[string]func(*termtest.Terminal){
		"q":       func(screen *termtest.Terminal) { screen.Send("q") },
		"Ctrl-C":  func(screen *termtest.Terminal) { screen.Send("\x03") },
		"SIGTERM": func(screen *termtest.Terminal) { screen.Signal(syscall.SIGTERM) },
		"SIGHUP":  func(screen *termtest.Terminal) { screen.Signal(syscall.SIGHUP) },
	} {
		t.Run(name, func(t *testing.T) {
			_, link := newPair(t)
			saved := filepath.Join(t.TempDir(), "saved.pcap")
			screen := inspect(t, link.B.Namespace, "-i", "veth0", "-w", saved)
			s := speakIPv4(t, link)
			screen.WaitFor(s.announce(1000))
			s.announce(10) // these are still with the kernel when the end comes
			must(t, s.Close())
			end(screen)
			if status := screen.Wait(); status != 0 || !screen.Restored() {
				t.Errorf("exit status %d, terminal restored: %t", status, screen.Restored())
			}
			s.expect(dump(t, saved))
		})
	}
}

func TestDumpSavesEverything(t *testing.T) {
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		t.Run(signal.String(), func(t *testing.T) {
			_, link := newPair(t)
			text, saved := sniff(t, link.B.Namespace, "dump", "--json", "-i", "veth0")
			s := speakIPv4(t, link)
			s.announce(1000)
			must(t, s.Close())
			text.stop(signal, 0)
			s.expect(text.stdout.String())
			s.expect(dump(t, saved))
		})
	}
}

func TestBacklogIsSavedToo(t *testing.T) {
	_, link := newPair(t)
	// Printing trees is slow, so most packets are still with the kernel at the signal.
	saved := filepath.Join(t.TempDir(), "saved.pcap")
	text := start(t, link.B.Command("sh", "-c", `exec "$0" dump --json --tree -i veth0 -w "$1" >/dev/null`, binary, saved))
	text.awaitFile(saved)
	s := speakIPv4(t, link)
	s.announce(130_000)
	must(t, s.Close())
	text.stop(os.Interrupt, 0)
	s.expect(dump(t, saved))
}

func TestSavedFileSurvivesSIGKILL(t *testing.T) {
	_, link := newPair(t)
	text, saved := sniff(t, link.B.Namespace, "dump", "-i", "veth0")
	s := speakIPv4(t, link)
	s.announce(3)
	// Far too little to fill a buffer: only the clock can have it written.
	await(t, "the last message in the file", func() bool { return strings.Contains(contents(t, saved), string(update(2))) })
	text.stop(os.Kill, -1)
	s.expect(dump(t, saved))
}

func TestFullDiskIsReported(t *testing.T) {
	_, link := newPair(t)
	disk := t.TempDir()
	// "ip netns exec" gives the command mounts of its own, which go when it ends.
	const script = `mount -t tmpfs -o size=16k tmpfs "$1" && exec "$0" -i veth0 -w "$1/saved.pcap"`
	screen := termtest.Start(t, link.B.Command("sh", "-c", script, binary, disk), 200, 40)
	screen.Timeout = patience
	screen.WaitFor("● live")
	s := speakIPv4(t, link)
	screen.WaitFor(s.announce(3))
	s.announce(500)
	screen.WaitFor("the disk is full")
	screen.WaitFor("UPDATE")
	screen.Send("q")
	if status := screen.Wait(); status != 2 || !strings.Contains(screen.Screen(), "the disk is full") {
		t.Errorf("exit status %d after\n%s", status, screen.Screen())
	}
}
