// Commscope inspects the communities in BGP traffic, live or from a capture file.
package main

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"commscope/internal/base/crash"
	"commscope/internal/base/text"
)

// exitStatus ends the program without a message.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

const (
	exitFindings    exitStatus = 1
	exitUnusable    exitStatus = 2
	exitInterrupted exitStatus = 130
)

func main() { os.Exit(int(run())) }

func run() exitStatus {
	signal.Ignore(syscall.SIGPIPE)
	err := newRoot().ExecuteContext(stoppedBySignals())
	if status, quiet := errors.AsType[exitStatus](err); quiet {
		return status
	}
	if err == nil || errors.Is(err, syscall.EPIPE) {
		return 0
	}
	if bug, crashed := errors.AsType[*crash.Error](err); crashed {
		fmt.Fprintln(os.Stderr, bug)
	} else {
		warn(err.Error())
	}
	return exitUnusable
}

// warn writes one line to standard error.
func warn(words string) {
	_, _ = fmt.Fprintln(watched{os.Stderr}, "commscope:", text.Plain(strings.TrimSpace(words))) // there is nowhere to report a failure
}
