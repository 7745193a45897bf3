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
)

const nobody = "65534"

// asNobody returns a command line without root. It may start with more of setpriv's options.
func asNobody(command ...string) []string {
	return append([]string{"setpriv", "--reuid", nobody, "--regid", nobody, "--clear-groups"}, command...)
}

// sharedFile names a file that any user can create.
func sharedFile(t *testing.T) string {
	t.Helper()
	folder, err := os.MkdirTemp(filepath.Dir(binary), "shared")
	must(t, err)
	must(t, os.Chmod(folder, 0o777))
	return filepath.Join(folder, "saved.pcap")
}

func TestRootIsDroppedUnderSudo(t *testing.T) {
	_, link := newPair(t)
	saved := sharedFile(t)
	cmd := link.B.Command(binary, "dump", "--json", "-i", "veth0", "-w", saved)
	cmd.Env = append(os.Environ(), "SUDO_UID="+nobody, "SUDO_GID="+nobody)
	text := start(t, cmd)
	text.awaitFile(saved)

	// Linux keeps these for each thread.
	threads, err := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/status", cmd.Process.Pid))
	must(t, err)
	everyID := strings.Join(slices.Repeat([]string{nobody}, 4), " ")
	for field, want := range map[string]string{"Uid": everyID, "Gid": everyID, "Groups": nobody, "CapPrm": "0000000000000000"} {
		for _, thread := range threads {
			if got := statusField(t, thread, field); got != want {
				t.Errorf("%s: %s is %s, want %s", thread, field, got, want)
			}
		}
	}
	s := speakIPv4(t, link)
	s.announce(3)
	must(t, s.Close())
	text.stop(os.Interrupt, 0)
	s.expect(dump(t, saved))

	var file syscall.Stat_t
	must(t, syscall.Stat(saved, &file))
	if got := fmt.Sprint(file.Uid, file.Gid); got != nobody+" "+nobody || len(threads) == 0 {
		t.Errorf("the file belongs to %s; %d threads were checked", got, len(threads))
	}
}

func TestRawSocketCapabilityIsEnough(t *testing.T) {
	_, link := newPair(t)
	saved := sharedFile(t)
	command := asNobody("--inh-caps", "+net_raw", "--ambient-caps", "+net_raw", binary, "dump", "--json", "-i", "veth0", "-w", saved)
	text := start(t, link.B.Command(command[0], command[1:]...))
	text.awaitFile(saved)
	s := speakIPv4(t, link)
	s.announce(3)
	must(t, s.Close())
	text.stop(os.Interrupt, 0)
	s.expect(text.stdout.String())
}

// statusField reads one line of a status file under /proc.
func statusField(t *testing.T, path, field string) string {
	t.Helper()
	_, rest, _ := strings.Cut(contents(t, path), "\n"+field+":")
	value, _, _ := strings.Cut(rest, "\n")
	return strings.Join(strings.Fields(value), " ")
}

func TestStaticBuildNeedsNoOtherFile(t *testing.T) {
	if !isStatic(t) {
		t.Skip("this build needs libpcap")
	}
	_, link := newPair(t)
	saved := sharedFile(t)
	root := filepath.Dir(saved)
	must(t, os.Link(binary, filepath.Join(root, "commscope")))
	cmd := link.B.Command("chroot", root, "/commscope", "dump", "--json", "-i", "any", "-w", filepath.Base(saved))
	cmd.Env = append(os.Environ(), "SUDO_UID="+nobody, "SUDO_GID="+nobody)
	text := start(t, cmd)
	text.awaitFile(saved)
	s := speakIPv4(t, link)
	s.announce(1000)
	must(t, s.Close())
	text.stop(os.Interrupt, 0)
	s.expect(text.stdout.String())
	s.expect(dump(t, saved))
}
