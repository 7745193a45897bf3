//go:build unix

package ui

import (
	"os"
	"os/exec"
	"syscall"
	"testing"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/muesli/termenv"

	"commscope/internal/dev/termtest"
)

// fragile panics at a key: at once for "u", and in a background job for "b".
type fragile struct{}

func (fragile) Init() tea.Cmd { return nil }
func (fragile) View() string  { return "ready" }

func (f fragile) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	key, isKey := msg.(tea.KeyMsg)
	if isKey && key.String() == "u" {
		panic("in Update")
	} else if isKey {
		return f, tea.Batch(func() tea.Msg { return nil }, func() tea.Msg { panic("in a job") })
	}
	return f, nil
}

func TestTerminalIsRestoredAfterAPanic(t *testing.T) {
	const child, crashed = "COMMSCOPE_FRAGILE", 7
	if os.Getenv(child) != "" {
		if runScreen(t.Context(), fragile{}, newTheme(termenv.ANSI, false, false)) != nil {
			os.Exit(crashed)
		}
		return
	}
	for _, key := range []string{"u", "b"} {
		cmd := exec.Command(os.Args[0], "-test.run", t.Name())
		cmd.Env = []string{child + "=1"}
		term := termtest.Start(t, cmd, 80, 24)
		term.WaitFor("ready")
		term.Send(key)
		if status := term.Wait(); status != crashed || !term.Restored() {
			t.Errorf("after %q: exit status %d, terminal restored: %t\n%s", key, status, term.Restored(), term.Screen())
		}
	}
}

func TestTerminalIsRestoredAfterSIGQUIT(t *testing.T) {
	const child = "COMMSCOPE_QUITTING"
	if os.Getenv(child) != "" {
		if err := runScreen(t.Context(), fragile{}, newTheme(termenv.ANSI, false, false)); err != nil {
			t.Fatal(err)
		}
		return
	}
	cmd := exec.Command(os.Args[0], "-test.run", t.Name())
	cmd.Env = []string{child + "=1"}
	term := termtest.Start(t, cmd, 80, 24)
	term.WaitFor("ready")
	term.Signal(syscall.SIGQUIT)
	if status := term.Wait(); status != 0 || !term.Restored() {
		t.Errorf("exit status %d, terminal restored: %t\n%s", status, term.Restored(), term.Screen())
	}
}
