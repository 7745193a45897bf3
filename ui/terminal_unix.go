//go:build unix

package ui

import (
	"os"

	"golang.org/x/sys/unix"
)

const (
	terminalPath = "/dev/tty"
	// canAsk is whether the terminal's answers can be told from keys.
	canAsk = true
)

func (k *keyboard) more() bool {
	ready, _ := unix.Poll([]unix.PollFd{{Fd: int32(k.Fd()), Events: unix.POLLIN}}, 0) // a failure reads as nothing more
	return ready > 0
}

// asksForPassword reports whether the terminal reads a line without showing it.
func asksForPassword() bool {
	modes, err := unix.IoctlGetTermios(int(os.Stdout.Fd()), readTermios)
	return err == nil && modes.Lflag&(unix.ECHO|unix.ICANON) == unix.ICANON
}
