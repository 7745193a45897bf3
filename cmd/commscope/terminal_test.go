package main

import (
	"bytes"
	"encoding/base64"
	"os"
	"strings"
	"syscall"
	"testing"

	"commscope/internal/dev/termtest"
)

func leaves(t *testing.T, term *termtest.Terminal, status int) {
	t.Helper()
	if got := term.Wait(); got != status || !term.Restored() {
		t.Errorf("exit status %d, want %d; terminal restored: %t\n%s", got, status, term.Restored(), term.Screen())
	}
}

func TestInspectorInARealTerminal(t *testing.T) {
	term := termtest.Start(t, program(recorded), 80, 24)
	term.WaitFor("40 messages  ✖ 9")
	term.Send("n")
	term.WaitFor("✖ leak.no-export ")
	term.WaitFor("[ff ff ff 01]")
	term.Send("y")
	term.WaitFor("Copied NO_EXPORT")
	term.Resize(200, 60)
	term.WaitFor("4 Communities")
	term.Send("\t\x1b[A?")
	term.WaitFor("Finding things")
	term.Resize(20, 5)
	term.WaitFor("small")
	term.Send("q")
	leaves(t, term, 0)
	if !bytes.Contains(term.Raw(), []byte("\x1b]52;c;"+base64.StdEncoding.EncodeToString([]byte("NO_EXPORT")))) {
		t.Error("nothing was sent to the clipboard")
	}
}

func TestTerminalIsRestoredOnEveryWayOut(t *testing.T) {
	for _, signal := range []os.Signal{nil, syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		term := termtest.Start(t, program(badSizes), 80, 24)
		if term.WaitFor("✖ 3"); signal == nil {
			term.Send("\x03")
		} else {
			term.Signal(signal)
		}
		leaves(t, term, 0)
	}
}

func TestKeyboardWorksWhileAPipeIsRead(t *testing.T) {
	capture, cmd := readFile(t, demo), program("-")
	pipe, err := cmd.StdinPipe()
	if err != nil {
		t.Fatal(err)
	}
	term := termtest.Start(t, cmd, 100, 30)
	if _, err := pipe.Write(capture[:len(capture)/2]); err != nil {
		t.Fatal(err)
	}
	term.WaitFor("UPDATE")
	term.Send("g")
	term.WaitFor("F follows")
	if _, err := pipe.Write(capture[len(capture)/2:]); err != nil {
		t.Fatal(err)
	}
	term.WaitFor("43 messages")
	term.Send("F")
	term.WaitFor("   43 ")
	term.Send("q")
	leaves(t, term, 0)
}

func TestPipeThatIsNoCapture(t *testing.T) {
	cmd := program("-")
	cmd.Stdin = strings.NewReader("Permission denied (publickey).\n")
	term := termtest.Start(t, cmd, 200, 24)
	leaves(t, term, 2)
	term.WaitFor("commscope: standard input")
}

func TestBadDictionaryLinesAreShownOnTheScreen(t *testing.T) {
	words := tempFile(t, "words.txt", []byte("64496:1,fine\nbroken\n"))
	term := termtest.Start(t, program("--dictionary", words, demo), 200, 24)
	term.WaitFor("1 problem in the dictionaries")
	term.Send("q")
	leaves(t, term, 0)
}

func TestStartScreenOpensACapture(t *testing.T) {
	cmd := program()
	cmd.Dir = "../../testdata/pcaps"
	term := termtest.Start(t, cmd, 100, 50)
	term.WaitFor("Captures in this folder")
	term.WaitFor("The anatomy of an UPDATE")
	term.Send("\r")
	term.WaitFor("1 Messages")
	term.Send("q")
	leaves(t, term, 0)
}

// The test terminal answers no query, so one that is waited for would show in the output.
func TestTextCommandsAskTheTerminalNothing(t *testing.T) {
	for _, args := range [][]string{{"--version"}, {"check", demo}, {"explain", "NO_EXPORT"}} {
		term := termtest.Start(t, program(args...), 80, 24)
		if term.Wait(); len(term.Raw()) == 0 || bytes.Contains(term.Raw(), []byte("\x1b]")) || bytes.Contains(term.Raw(), []byte("\x1b[6n")) {
			t.Errorf("%v wrote %q", args, term.Raw())
		}
	}
}
