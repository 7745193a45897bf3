// Package termtest runs a command in a real pseudo-terminal and shows what a user would see.
// Tests use Start; other programs use Open.
package termtest

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/creack/pty"
	"golang.org/x/term"
)

const (
	// DefaultTimeout is generous so that a busy machine does not fail a test.
	DefaultTimeout = 20 * time.Second
	maxSide        = 1000
	maxRaw         = 64 << 20
)

// A Session is a command running in a pseudo-terminal.
type Session struct {
	// Timeout bounds each wait.
	Timeout time.Duration

	cmd     *exec.Cmd
	master  *os.File
	initial term.State
	exited  chan struct{}
	drained chan struct{} // closed when no more output can come

	mu       sync.Mutex
	emulator *Emulator
	raw      []byte
	changed  chan struct{} // closed and replaced on every output
}

// Open starts cmd with a new pseudo-terminal as its controlling terminal and as
// each standard stream that is not already set. TERM and LANG get defaults
// unless cmd.Env has them. The caller must Close the session.
func Open(cmd *exec.Cmd, cols, rows int) (*Session, error) {
	master, tty, err := pty.Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = tty.Close() }()
	s := &Session{
		Timeout: DefaultTimeout, cmd: cmd, master: master, emulator: NewEmulator(1, 1),
		exited: make(chan struct{}), drained: make(chan struct{}), changed: make(chan struct{}),
	}
	if err := s.start(tty, cols, rows); err != nil {
		return nil, errors.Join(err, s.master.Close())
	}
	go s.readOutput()
	go func() {
		_ = cmd.Wait() // Wait reads the outcome from ProcessState.
		close(s.exited)
	}()
	return s, nil
}

func (s *Session) start(tty *os.File, cols, rows int) error {
	if err := s.makeMasterPollable(); err != nil {
		return err
	}
	if err := s.Resize(cols, rows); err != nil {
		return err
	}
	s.emulator = NewEmulator(cols, rows)
	var err error
	if s.initial, err = s.termios(); err != nil {
		return err
	}
	cmd := s.cmd
	cmd.Env = environment(cmd)
	if cmd.Stdin == nil {
		cmd.Stdin = tty
	}
	if cmd.Stdout == nil {
		cmd.Stdout = tty
	}
	if cmd.Stderr == nil {
		cmd.Stderr = tty
	}
	if cmd.SysProcAttr == nil {
		cmd.SysProcAttr = &syscall.SysProcAttr{}
	}
	// Any of the standard streams may be redirected, so the terminal goes along as an extra file.
	cmd.SysProcAttr.Setsid = true
	cmd.SysProcAttr.Setctty = true
	cmd.SysProcAttr.Ctty = 3 + len(cmd.ExtraFiles)
	cmd.ExtraFiles = append(cmd.ExtraFiles, tty)
	if cmd.WaitDelay == 0 {
		cmd.WaitDelay = time.Second
	}
	return cmd.Start()
}

func environment(cmd *exec.Cmd) []string {
	defaults := []string{"TERM=xterm-256color", "LANG=C.UTF-8"}
	// Of two values for one name, exec takes the last.
	if cmd.Env == nil {
		return append(cmd.Environ(), defaults...)
	}
	return append(defaults, cmd.Env...)
}

func (s *Session) readOutput() {
	defer close(s.drained)
	buffer := make([]byte, 64<<10)
	for {
		n, err := s.master.Read(buffer)
		s.mu.Lock()
		s.raw = append(s.raw, buffer[:min(n, maxRaw-len(s.raw))]...)
		_, _ = s.emulator.Write(buffer[:n])
		close(s.changed)
		s.changed = make(chan struct{})
		s.mu.Unlock()
		if err != nil {
			return
		}
	}
}

// Send types keys, given as the bytes that a terminal sends for them.
func (s *Session) Send(keys string) error {
	if err := s.master.SetWriteDeadline(time.Now().Add(s.Timeout)); err != nil {
		return err
	}
	_, err := s.master.WriteString(keys)
	return err
}

// Resize changes the size of the terminal, which sends the command SIGWINCH.
func (s *Session) Resize(cols, rows int) error {
	if min(cols, rows) < 1 || max(cols, rows) > maxSide {
		return fmt.Errorf("cannot make a terminal of %dx%d: each side is 1 to %d", cols, rows, maxSide)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.emulator.vt.Resize(cols, rows)
	return s.setWindowSize(cols, rows)
}

// Screen returns the visible text, a line a row, without trailing spaces.
func (s *Session) Screen() string {
	screen, _ := s.snapshot()
	return screen
}

func (s *Session) snapshot() (screen string, changed <-chan struct{}) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.emulator.Screen(), s.changed
}

// Cells returns the visible characters with their colours.
func (s *Session) Cells() [][]Cell {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.emulator.Cells()
}

// Raw returns the output so far, up to its first 64 MiB.
func (s *Session) Raw() []byte {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.raw)
}

// WaitFor returns as soon as output puts text on the screen.
func (s *Session) WaitFor(text string) error {
	return s.waitUntil(fmt.Sprintf("%q to appear", text), func(screen string) bool { return strings.Contains(screen, text) })
}

// WaitGone returns as soon as text is not on the screen.
func (s *Session) WaitGone(text string) error {
	return s.waitUntil(fmt.Sprintf("%q to go", text), func(screen string) bool { return !strings.Contains(screen, text) })
}

// WaitPainted returns as soon as the screen shows any text.
func (s *Session) WaitPainted() error {
	return s.waitUntil("any text", func(screen string) bool { return strings.TrimSpace(screen) != "" })
}

func (s *Session) waitUntil(what string, done func(screen string) bool) error {
	deadline := time.After(s.Timeout)
	for failure := ""; ; {
		screen, changed := s.snapshot()
		if done(screen) {
			return nil
		}
		if failure != "" {
			return fmt.Errorf("%s while waiting for %s; the screen:\n%s", failure, what, screen)
		}
		select {
		case <-changed:
		case <-s.drained:
			failure = "the command ended"
		case <-deadline:
			failure = "timed out"
		}
	}
}

// WaitQuiet returns once there has been no output for the given time.
func (s *Session) WaitQuiet(quiet time.Duration) error {
	deadline := time.After(s.Timeout + quiet)
	for {
		_, changed := s.snapshot()
		select {
		case <-changed:
		case <-time.After(quiet):
			return nil
		case <-deadline:
			return fmt.Errorf("the screen was still changing after %v", s.Timeout)
		}
	}
}

// Wait waits for the command to end and its output to be read. It returns the
// exit code, or as a shell does 128 plus the signal that ended it.
func (s *Session) Wait() (int, error) {
	deadline := time.After(s.Timeout)
	for _, event := range []chan struct{}{s.exited, s.drained} {
		select {
		case <-event:
		case <-deadline:
			return 0, fmt.Errorf("timed out waiting for the command to end; the screen:\n%s", s.Screen())
		}
	}
	if status, ok := s.cmd.ProcessState.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		return 128 + int(status.Signal()), nil
	}
	return s.cmd.ProcessState.ExitCode(), nil
}

// Signal sends the command a signal.
func (s *Session) Signal(signal os.Signal) error { return s.cmd.Process.Signal(signal) }

// Restored reports whether the terminal is as the command found it: the same
// termios, on the main screen, with the cursor shown and mouse reporting off.
func (s *Session) Restored() bool {
	now, err := s.termios()
	s.mu.Lock()
	defer s.mu.Unlock()
	return err == nil && now == s.initial && s.emulator.modesRestored()
}

// Close kills the command and its process group if it still runs, and frees the terminal.
func (s *Session) Close() error {
	select {
	case <-s.exited:
	default:
		_ = syscall.Kill(-s.cmd.Process.Pid, syscall.SIGKILL) // It may have just ended.
	}
	err := s.master.Close()
	<-s.drained
	// A Stdin that never returns from Read would hold exec's Wait for ever.
	select {
	case <-s.exited:
	case <-time.After(2 * s.cmd.WaitDelay):
	}
	return err
}
