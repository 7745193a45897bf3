//go:build linux

// Package netlab builds small networks out of Linux network namespaces, for
// the live tests and the benchmark. It needs root and iproute2.
package netlab

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"syscall"

	"golang.org/x/sys/unix"
)

// janitor collects namespace names until its input ends, and then removes them
// with their processes. The input also ends if this program panics or is killed.
const janitor = `
for name in $(cat); do
	[ -e "/var/run/netns/$name" ] || continue
	for pid in $(ip netns pids "$name"); do
		[ "$pid" = "$PPID" ] || kill -KILL "$pid" 2>/dev/null
	done
	ip netns delete "$name" || status=1
done
exit ${status:-0}`

// A Lab owns namespaces and whatever runs in them. One goroutine builds it.
type Lab struct {
	janitor *exec.Cmd
	names   io.WriteCloser
	links   int
}

// New returns an empty lab, which the caller must Close.
func New() (*Lab, error) {
	if os.Geteuid() != 0 {
		return nil, errors.New("network namespaces need root: use sudo")
	}
	if _, err := exec.LookPath("ip"); err != nil {
		return nil, fmt.Errorf("%w: install iproute2", err)
	}
	l := &Lab{janitor: exec.Command("sh", "-c", janitor)}
	l.janitor.SysProcAttr = &syscall.SysProcAttr{Setsid: true} // out of reach of Ctrl-C
	var err error
	if l.names, err = l.janitor.StdinPipe(); err != nil {
		return nil, err
	}
	if err := l.janitor.Start(); err != nil {
		return nil, err
	}
	return l, nil
}

// Close kills every process in the lab's namespaces and removes them.
func (l *Lab) Close() error {
	if err := errors.Join(l.names.Close(), l.janitor.Wait()); err != nil {
		return fmt.Errorf("removing the namespaces: %w", err)
	}
	return nil
}

// A Namespace is a network stack of its own, with no way out but its links.
type Namespace struct {
	// Name is what "ip netns" calls it.
	Name string
}

// Namespace adds a namespace whose loopback interface is up.
func (l *Lab) Namespace() (*Namespace, error) {
	n := &Namespace{Name: fmt.Sprintf("commscope-%d-%s", os.Getpid(), rand.Text()[:8])}
	if _, err := fmt.Fprintln(l.names, n.Name); err != nil {
		return nil, err
	}
	if err := run(exec.Command("ip", "netns", "add", n.Name)); err != nil {
		return nil, err
	}
	return n, n.IP("link", "set", "lo", "up")
}

// Command prepares a program to run in the namespace. The process becomes that
// program, so signals reach it.
func (n *Namespace) Command(program string, args ...string) *exec.Cmd {
	return exec.Command("ip", append([]string{"netns", "exec", n.Name, program}, args...)...)
}

// IP runs the ip command on the namespace.
func (n *Namespace) IP(args ...string) error {
	return run(exec.Command("ip", append([]string{"-netns", n.Name}, args...)...))
}

func run(cmd *exec.Cmd) error {
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w: %s", cmd, err, bytes.TrimSpace(output))
	}
	return nil
}

// Do calls f on a thread inside the namespace. Sockets that f makes stay in the
// namespace; goroutines that it starts are outside.
func (n *Namespace) Do(f func() error) error {
	done := make(chan error)
	go func() { done <- n.visit(f) }()
	return <-done
}

func (n *Namespace) visit(f func() error) error {
	runtime.LockOSThread()
	home, err := os.Open("/proc/thread-self/ns/net")
	if err != nil {
		return err
	}
	defer func() { _ = home.Close() }()
	target, err := os.Open("/var/run/netns/" + n.Name)
	if err != nil {
		return err
	}
	defer func() { _ = target.Close() }()
	if err := unix.Setns(int(target.Fd()), unix.CLONE_NEWNET); err != nil {
		return fmt.Errorf("entering %s: %w", n.Name, err)
	}
	result := f()
	if err := unix.Setns(int(home.Fd()), unix.CLONE_NEWNET); err != nil {
		// The thread stays locked, so it ends with the goroutine.
		return fmt.Errorf("leaving %s: %w", n.Name, err)
	}
	runtime.UnlockOSThread()
	return result
}
