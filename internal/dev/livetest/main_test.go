//go:build live

package livetest

import (
	"debug/buildinfo"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"testing"
	"time"

	"commscope/internal/dev/netlab"
)

// patience bounds every wait; only a failing test uses it up.
const patience = 60 * time.Second

// binary is the program under test, in a folder that every user can read.
var binary string

func TestMain(m *testing.M) {
	if err := buildAndRun(m); err != nil {
		fmt.Fprintln(os.Stderr, "live tests:", err)
		os.Exit(1)
	}
}

func buildAndRun(m *testing.M) error {
	if os.Geteuid() != 0 {
		return fmt.Errorf("making network namespaces needs root, and this is user %d: use sudo", os.Geteuid())
	}
	for program, debian := range map[string]string{"ip": "iproute2", "bird": "bird2", "gobgpd": "gobgpd", "setpriv": "util-linux"} {
		if _, err := exec.LookPath(program); err != nil {
			return fmt.Errorf("%w: apt-get install %s", err, debian)
		}
	}
	folder, err := os.MkdirTemp("", "commscope-live")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	binary = filepath.Join(folder, "commscope")
	// Git refuses root a look at another user's checkout, which would fail the build.
	build := exec.Command("go", "build", "-buildvcs=false", "-o", binary, "commscope/cmd/commscope")
	if ready := os.Getenv("COMMSCOPE_UNDER_TEST"); ready != "" {
		build = exec.Command("cp", ready, binary)
	}
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", build, err, output)
	}
	for _, path := range []string{folder, binary} {
		if err := os.Chmod(path, 0o755); err != nil {
			return err
		}
	}
	// Under sudo the program would become a user who cannot write to the tests' folders.
	if err := os.Unsetenv("SUDO_UID"); err != nil {
		return err
	}
	m.Run()
	return nil
}

// isStatic reports whether the program was built with CGO_ENABLED=0.
func isStatic(t *testing.T) bool {
	t.Helper()
	info, err := buildinfo.ReadFile(binary)
	must(t, err)
	return slices.Contains(info.Settings, debug.BuildSetting{Key: "CGO_ENABLED", Value: "0"})
}

func needLibpcap(t *testing.T) {
	t.Helper()
	if isStatic(t) {
		t.Skip("-f needs libpcap")
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// await polls until done reports true.
func await(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !done(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting for", what)
		}
	}
}

// newPair returns a lab with 192.0.2.1 and 192.0.2.2 on veth0, and lets the
// test run beside the others.
func newPair(t *testing.T) (*netlab.Lab, *netlab.Link) {
	t.Helper()
	t.Parallel()
	lab, err := netlab.New()
	must(t, err)
	t.Cleanup(func() { must(t, lab.Close()) })
	link, err := lab.Pair()
	must(t, err)
	return lab, link
}

func contents(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return string(data)
}
