// Commscope inspects the communities in BGP traffic, live or from a capture file.
package main

import (
	"context"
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
	ctx, restore := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer restore()
	context.AfterFunc(ctx, restore) // a second signal ends the program at once

	err := newRoot().ExecuteContext(ctx)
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
	fmt.Fprintln(os.Stderr, "commscope:", text.Plain(strings.TrimSpace(words)))
}
