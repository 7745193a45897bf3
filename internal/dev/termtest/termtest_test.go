package termtest

import (
	"os/exec"
	"strings"
	"syscall"
	"testing"
)

func shell(script string) *exec.Cmd { return exec.Command("sh", "-c", script) }

func TestTypingAndResizing(t *testing.T) {
	term := Start(t, shell(`echo $TERM $LANG; stty size; read a; printf '\033[2J\033[H'; stty size; echo "got $a"; exit 3`), 40, 5)
	term.WaitFor("xterm-256color C.UTF-8\n5 40")
	term.Resize(30, 4)
	term.Send("née\r")
	term.WaitGone("xterm")
	if code := term.Wait(); code != 3 || term.Screen() != "4 30\ngot née\n\n" {
		t.Errorf("exit %d, screen %q", code, term.Screen())
	}
	if !strings.Contains(string(term.Raw()), "\x1b[2J") {
		t.Errorf("raw output %q", term.Raw())
	}
	if err := term.Session.WaitFor("never"); err == nil || !strings.Contains(err.Error(), "got née") {
		t.Errorf("waiting on an ended command: %v", err)
	}
}

func TestOwnInputAndEnvironment(t *testing.T) {
	cmd := shell(`read piped; read typed </dev/tty; echo "$piped $typed $TERM"`)
	cmd.Stdin, cmd.Env = strings.NewReader("pipe\n"), []string{"TERM=dumb"}
	term := Start(t, cmd, 40, 5)
	term.Send("keys\r")
	term.WaitFor("pipe keys dumb")
}

func TestQueriesGetNoAnswer(t *testing.T) {
	term := Start(t, shell(`printf '\033[6n\033]11;?\007ready\n'; read a; echo "length ${#a}."`), 40, 5)
	term.WaitFor("ready")
	term.Send("\r")
	term.WaitFor("length 0.")
}

func TestSignal(t *testing.T) {
	term := Start(t, exec.Command("cat"), 40, 5)
	term.Signal(syscall.SIGTERM)
	if code := term.Wait(); code != 143 {
		t.Errorf("exit %d", code)
	}
}

func TestRestored(t *testing.T) {
	for script, want := range map[string]bool{
		`stty -echo; printf '\033[?1049h\033[?25l\033[?1002h\033[?1002l\033[?25h\033[?1049l'; stty echo`: true,
		`printf '\033[?1049l'`: true,
		`stty -echo`:           false,
		`printf '\033[?1049h'`: false,
		`printf '\033[?25l'`:   false,
		`printf '\033[?1002h'`: false,
	} {
		term := Start(t, shell(script), 40, 5)
		if term.Wait(); term.Restored() != want {
			t.Errorf("%s: Restored() = %v", script, !want)
		}
	}
}

func TestEmulatorTakesOutputCutAnywhere(t *testing.T) {
	e := NewEmulator(8, 1)
	for _, b := range []byte("\x1b[1;4;38;5;2m─\x1b[0;2;7m東\x1b[22;27mx") {
		if _, err := e.Write([]byte{b}); err != nil {
			t.Fatal(err)
		}
	}
	for x, want := range []Cell{
		{Char: '─', Foreground: 10, Background: DefaultBackground, Bold: true, Underline: true},
		{Char: '東', Foreground: DefaultBackground, Background: DefaultForeground, Faint: true},
		{Foreground: DefaultBackground, Background: DefaultForeground, Faint: true},
		{Char: 'x', Foreground: DefaultForeground, Background: DefaultBackground},
	} {
		if got := e.Cells()[0][x]; got != want {
			t.Errorf("cell %d = %+v, want %+v", x, got, want)
		}
	}
	if e.Screen() != "─東x" {
		t.Errorf("screen %q", e.Screen())
	}
}
