package main

import (
	"cmp"
	"os"
	"os/exec"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"commscope/internal/base/text"
	"commscope/internal/dev/termtest"
)

var namedKeys = map[string]string{
	"enter": "\r", "tab": "\t", "shift+tab": "\x1b[Z", "esc": "\x1b", "space": " ", "comma": ",",
	"backspace": "\x7f", "delete": "\x1b[3~", "home": "\x1b[H", "end": "\x1b[F", "pgup": "\x1b[5~", "pgdown": "\x1b[6~",
	"up": "\x1b[A", "down": "\x1b[B", "right": "\x1b[C", "left": "\x1b[D",
}

// keyBytes returns what a terminal sends for a named key. Anything else is typed as it is.
func keyBytes(key string) string {
	if letter, ok := strings.CutPrefix(key, "ctrl+"); ok && len(letter) == 1 {
		return string(rune(letter[0] & 0x1f))
	}
	return cmp.Or(namedKeys[key], key)
}

// environment describes a 256-colour terminal, whatever the caller's own is.
func environment(light bool) []string {
	env := slices.DeleteFunc(os.Environ(), func(entry string) bool {
		name, _, _ := strings.Cut(entry, "=")
		return slices.Contains([]string{"TERM", "TERM_PROGRAM", "COLORTERM", "COLORFGBG", "NO_COLOR", "CLICOLOR", "CI", "LANG", "LC_ALL", "LC_CTYPE"}, name)
	})
	if light {
		return append(env, "COLORFGBG=0;15")
	}
	return append(env, "COLORFGBG=15;0")
}

func captureCommand(o options) ([][]termtest.Cell, error) {
	cmd := exec.Command(o.command[0], o.command[1:]...)
	cmd.Env = environment(o.light)
	session, err := termtest.Open(cmd, cmp.Or(o.cols, 120), cmp.Or(o.rows, 36))
	if err != nil {
		return nil, err
	}
	defer func() { _ = session.Close() }()
	if err := session.WaitPainted(); err != nil {
		return nil, err
	}
	if err := session.WaitQuiet(o.quiet); err != nil {
		return nil, err
	}
	for key := range strings.FieldsFuncSeq(o.keys, func(r rune) bool { return r == ',' }) {
		if text, ok := strings.CutPrefix(key, "wait:"); ok {
			err = session.WaitFor(text)
		} else {
			err = session.Send(keyBytes(key))
		}
		if err != nil {
			return nil, err
		}
		if err := session.WaitQuiet(o.quiet); err != nil {
			return nil, err
		}
	}
	return session.Cells(), nil
}

func captureFile(o options) ([][]termtest.Cell, error) {
	file := os.Stdin
	if o.ansiFile != "-" {
		var err error
		if file, err = os.Open(o.ansiFile); err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }()
	}
	text, err := text.Read(file, 16<<20)
	if err != nil {
		return nil, err
	}
	lines := strings.Split(strings.TrimSuffix(text, "\n"), "\n")
	lines = lines[:min(len(lines), cmp.Or(o.rows, maxRows))]
	widest := 1
	for _, line := range lines {
		widest = max(widest, ansi.StringWidth(line))
	}
	emulator := termtest.NewEmulator(cmp.Or(o.cols, min(widest, maxCols)), cmp.Or(o.rows, len(lines)))
	_, err = emulator.Write([]byte(ansi.ResetModeAutoWrap + strings.Join(lines, "\r\n")))
	return emulator.Cells(), err
}
