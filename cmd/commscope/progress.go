package main

import (
	"fmt"
	"os"
	"time"

	"commscope/internal/base/text"
	"commscope/internal/store"
)

// progress is a line on standard error, if that is a terminal and the reading takes a while.
type progress struct {
	enabled, shown bool
	due            time.Time
}

const (
	progressEvery = 150 * time.Millisecond
	eraseLine     = "\r\x1b[K"
)

func newProgress() *progress {
	return &progress{enabled: isTerminal(os.Stderr) && os.Getenv("TERM") != "dumb", due: time.Now().Add(progressEvery)}
}

func (p *progress) show(status *store.Status) {
	if !p.enabled || time.Now().Before(p.due) {
		return
	}
	words := text.Count(status.Messages, "message")
	if status.Live {
		words += " so far; Ctrl-C stops"
	} else if status.Size > 0 {
		words = fmt.Sprintf("%d%%, %s", status.Read*100/status.Size, words)
	}
	_, _ = fmt.Fprint(watched{os.Stderr}, eraseLine, words) // there is nowhere to report a failure
	p.shown, p.due = true, time.Now().Add(progressEvery)
}

// makeWayFor erases the line if output to f would run into it.
func (p *progress) makeWayFor(f *os.File) {
	if p.shown && isTerminal(f) {
		_, _ = fmt.Fprint(watched{os.Stderr}, eraseLine)
		p.shown = false
	}
}
