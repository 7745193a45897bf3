//go:build unix

package main

import (
	"bufio"
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"commscope/internal/base/text"
)

// patience only keeps a test that fails from hanging.
const patience = time.Minute

// piped is the program between two pipes that stay open, as in a live capture.
type piped struct {
	cmd    *exec.Cmd
	stdin  io.WriteCloser
	stdout io.Reader
}

func startPiped(t *testing.T, cmd *exec.Cmd) *piped {
	t.Helper()
	stdin, err := cmd.StdinPipe()
	succeed(t, err)
	stdout, err := cmd.StdoutPipe()
	succeed(t, err)
	succeed(t, cmd.Start())
	overdue := time.AfterFunc(patience, func() { _ = cmd.Process.Kill() })
	t.Cleanup(func() {
		overdue.Stop()
		_ = cmd.Process.Kill() // it has mostly ended
	})
	return &piped{cmd, stdin, stdout}
}

func (p *piped) stop(t *testing.T, signal os.Signal) (status int) {
	t.Helper()
	succeed(t, p.cmd.Process.Signal(signal))
	if err := p.cmd.Wait(); !p.cmd.ProcessState.Exited() {
		t.Fatalf("the program did not end by itself: %v", err)
	}
	return p.cmd.ProcessState.ExitCode()
}

func awaitSize(t *testing.T, path string, size int) {
	t.Helper()
	for began := time.Now(); time.Since(began) < patience; time.Sleep(10 * time.Millisecond) {
		if info, err := os.Stat(path); err == nil && info.Size() >= int64(size) {
			return
		}
	}
	t.Fatalf("%s never got %d bytes", path, size)
}

func TestSavingNeverWaitsForDisplay(t *testing.T) {
	input, out := readFile(t, savedTable(t)), filepath.Join(t.TempDir(), "copy.pcap")
	p := startPiped(t, program("dump", "-x", "-w", out, "-"))
	_, err := p.stdin.Write(input)
	succeed(t, err)
	awaitSize(t, out, len(input))
	p.stop(t, syscall.SIGTERM)
	finish(t, program("check", out)).expect(t, 1, text.Count(table.Messages(), "message"))
}

func TestAWaitingPagerGetsEveryLine(t *testing.T) {
	input, out := savedTable(t), filepath.Join(t.TempDir(), "copy.pcap")
	p := startPiped(t, program("dump", "-x", "-w", out, input))
	awaitSize(t, out, len(readFile(t, input)))
	got, err := io.ReadAll(p.stdout)
	succeed(t, err)
	succeed(t, p.cmd.Wait())
	if want := finish(t, program("dump", "-x", input)).stdout; string(got) != want {
		t.Errorf("got %d bytes, want %d", len(got), len(want))
	}
}

func TestCtrlCEndsAStalledCommand(t *testing.T) {
	input := savedTable(t)
	for _, args := range [][]string{{"dump", input}, {"stats", input}, {"dump", "-w", "-", input}, {"dump", "--follow", input}} {
		p := startPiped(t, program(args...))
		_, err := p.stdout.Read(make([]byte, 1))
		succeed(t, err)
		if status := p.stop(t, os.Interrupt); status != int(exitInterrupted) && args[1] != "--follow" {
			t.Errorf("%q: exit status %d", args, status)
		}
	}
}

func TestNohup(t *testing.T) {
	cmd, input := program("dump", "--json", "-"), readFile(t, demo)
	cmd.Path, cmd.Args = "/bin/sh", append([]string{"sh", "-c", `trap "" HUP; exec "$@"`, "sh"}, cmd.Args...)
	p := startPiped(t, cmd)
	_, err := p.stdin.Write(input[:len(input)/2])
	succeed(t, err)
	lines := bufio.NewReader(p.stdout)
	first, err := lines.ReadBytes('\n')
	succeed(t, err)
	succeed(t, cmd.Process.Signal(syscall.SIGHUP))
	time.Sleep(graceTime) // a program that heeds the signal has stopped reading by now
	_, err = p.stdin.Write(input[len(input)/2:])
	succeed(t, err)
	succeed(t, p.stdin.Close())
	rest, err := io.ReadAll(lines)
	succeed(t, err)
	succeed(t, cmd.Wait())
	got, want := bytes.Count(append(first, rest...), []byte("\n")), strings.Count(finish(t, program("dump", "--json", demo)).stdout, "\n")
	if got != want {
		t.Errorf("got %d messages, want %d", got, want)
	}
}
