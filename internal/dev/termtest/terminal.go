package termtest

import (
	"os"
	"os/exec"
	"testing"
)

// A Terminal is a Session that fails its test instead of returning errors.
type Terminal struct {
	*Session
	t testing.TB
}

// Start runs cmd as Open does, and ends it when the test ends.
func Start(t testing.TB, cmd *exec.Cmd, cols, rows int) *Terminal {
	t.Helper()
	session, err := Open(cmd, cols, rows)
	if err != nil {
		t.Fatalf("starting %s: %v", cmd, err)
	}
	t.Cleanup(func() { _ = session.Close() })
	return &Terminal{session, t}
}

func (t *Terminal) must(err error) {
	t.t.Helper()
	if err != nil {
		t.t.Fatal(err)
	}
}

// Send types keys, given as the bytes that a terminal sends for them.
func (t *Terminal) Send(keys string) {
	t.t.Helper()
	t.must(t.Session.Send(keys))
}

// Resize changes the size of the terminal.
func (t *Terminal) Resize(cols, rows int) {
	t.t.Helper()
	t.must(t.Session.Resize(cols, rows))
}

// WaitFor waits until text is on the screen.
func (t *Terminal) WaitFor(text string) {
	t.t.Helper()
	t.must(t.Session.WaitFor(text))
}

// WaitGone waits until text is not on the screen.
func (t *Terminal) WaitGone(text string) {
	t.t.Helper()
	t.must(t.Session.WaitGone(text))
}

// Signal sends the command a signal.
func (t *Terminal) Signal(signal os.Signal) {
	t.t.Helper()
	t.must(t.Session.Signal(signal))
}

// Wait returns the command's exit code, or 128 plus the signal that ended it.
func (t *Terminal) Wait() int {
	t.t.Helper()
	code, err := t.Session.Wait()
	t.must(err)
	return code
}
