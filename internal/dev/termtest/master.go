package termtest

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// makeMasterPollable replaces the blocking file that pty gives, so that a write
// can time out and Close interrupts a read.
func (s *Session) makeMasterPollable() error {
	fd, err := unix.FcntlInt(s.master.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return err
	}
	blocking := s.master
	err = unix.SetNonblock(fd, true)
	s.master = os.NewFile(uintptr(fd), blocking.Name())
	return errors.Join(err, blocking.Close())
}

// control runs an ioctl without taking the file out of non-blocking mode.
func (s *Session) control(ioctl func(fd int) error) error {
	conn, err := s.master.SyscallConn()
	if err != nil {
		return err
	}
	var failure error
	err = conn.Control(func(fd uintptr) { failure = ioctl(int(fd)) })
	return errors.Join(err, failure)
}

func (s *Session) setWindowSize(cols, rows int) error {
	return s.control(func(fd int) error {
		return unix.IoctlSetWinsize(fd, unix.TIOCSWINSZ, &unix.Winsize{Col: uint16(cols), Row: uint16(rows)})
	})
}

func (s *Session) termios() (state term.State, err error) {
	err = s.control(func(fd int) error {
		current, err := term.GetState(fd)
		if err == nil {
			state = *current
		}
		return err
	})
	return state, err
}
