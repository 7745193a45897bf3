package ui

import (
	"os"

	"golang.org/x/sys/windows"
)

const (
	terminalPath = "CONIN$"
	// canAsk is false because Bubble Tea reads the console's events by itself, past the keyboard.
	canAsk = false
)

func (k *keyboard) more() bool { return false }

// asksForPassword reports whether the console has been told not to show what is typed.
func asksForPassword() bool {
	console, err := os.OpenFile(terminalPath, os.O_RDWR, 0)
	if err != nil {
		return false
	}
	defer func() { _ = console.Close() }() // it was only asked
	var mode uint32
	err = windows.GetConsoleMode(windows.Handle(console.Fd()), &mode)
	return err == nil && mode&windows.ENABLE_ECHO_INPUT == 0
}
