//go:build live

package livetest

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"commscope/internal/dev/netlab"
	"commscope/internal/dev/termtest"
)

// output collects what a process prints while a test looks at it.
type output struct {
	mu   sync.Mutex
	text strings.Builder
}

func (o *output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(p)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

// A process runs without a terminal, at most until its test ends.
type process struct {
	t              *testing.T
	cmd            *exec.Cmd
	stdout, stderr output
	exited         chan struct{}
}

func start(t *testing.T, cmd *exec.Cmd) *process {
	t.Helper()
	p := &process{t: t, cmd: cmd, exited: make(chan struct{})}
	cmd.Stdout, cmd.Stderr = &p.stdout, &p.stderr
	must(t, cmd.Start())
	go func() {
		_ = cmd.Wait() // wait reads the outcome from ProcessState
		close(p.exited)
	}()
	t.Cleanup(func() {
		_ = cmd.Process.Kill() // it may have ended
		if <-p.exited; t.Failed() {
			t.Logf("%s\nstdout: %.2000s\nstderr: %.2000s", cmd, &p.stdout, &p.stderr)
		}
	})
	return p
}

// wait checks the exit status, which is -1 after a fatal signal.
func (p *process) wait(want int) {
	p.t.Helper()
	select {
	case <-p.exited:
	case <-time.After(patience):
		p.t.Fatalf("%s does not end", p.cmd)
	}
	if got := p.cmd.ProcessState.ExitCode(); got != want {
		p.t.Fatalf("exit status %d, want %d", got, want)
	}
}

func (p *process) stop(signal os.Signal, want int) {
	p.t.Helper()
	must(p.t, p.cmd.Process.Signal(signal))
	p.wait(want)
}

// awaitFile waits for a -w file, which is created once the capture is running.
func (p *process) awaitFile(path string) {
	p.t.Helper()
	await(p.t, path, func() bool {
		_, err := os.Stat(path)
		select {
		case <-p.exited:
			must(p.t, err)
		default:
		}
		return err == nil
	})
}

// sniff returns once a text command is capturing, with the path of its -w file.
func sniff(t *testing.T, in *netlab.Namespace, args ...string) (*process, string) {
	t.Helper()
	saved := filepath.Join(t.TempDir(), "saved.pcap")
	p := start(t, in.Command(binary, append(args, "-w", saved)...))
	p.awaitFile(saved)
	return p, saved
}

// inspect returns once the inspector is capturing.
func inspect(t *testing.T, in *netlab.Namespace, args ...string) *termtest.Terminal {
	t.Helper()
	screen := termtest.Start(t, in.Command(binary, args...), 160, 40)
	screen.Timeout = patience
	screen.WaitFor("● live")
	return screen
}

// A message is a line of dump --json.
type message struct {
	Src, Type, Boundary  string
	Announced, Withdrawn []string
	Communities          []struct{ Text string }
	Findings             []struct{ Code string }
}

func parse(t *testing.T, lines string) (messages []message) {
	t.Helper()
	for line := range bytes.Lines([]byte(lines)) {
		var m message
		must(t, json.Unmarshal(line, &m))
		messages = append(messages, m)
	}
	return messages
}

func announced(t *testing.T, lines string) (prefixes []string) {
	t.Helper()
	for _, m := range parse(t, lines) {
		prefixes = append(prefixes, m.Announced...)
	}
	return prefixes
}

// dump returns the JSON of a file, which must have no gap or damage.
func dump(t *testing.T, path string) string {
	t.Helper()
	p := start(t, exec.Command(binary, "dump", "--json", path))
	if p.wait(0); p.stderr.String() != "" {
		t.Fatalf("%s is not whole", path)
	}
	return p.stdout.String()
}
