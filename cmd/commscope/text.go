package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/charmbracelet/lipgloss"
	"golang.org/x/term"

	"commscope/internal/base/text"
	"commscope/internal/output/report"
	"commscope/internal/pipeline"
	"commscope/internal/store"
)

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// stdoutLook wraps and colours text only for a terminal.
func stdoutLook() report.Look {
	width, _, err := term.GetSize(int(os.Stdout.Fd()))
	if err != nil {
		return report.Look{}
	}
	const widest = 120
	return report.Look{Width: min(width, widest), Renderer: lipgloss.NewRenderer(os.Stdout)}
}

// stdout is where a text command prints: nowhere, if -w has taken standard output.
func (in *input) stdout() io.Writer {
	if in.write == "-" {
		return io.Discard
	}
	return os.Stdout
}

// textRun is the part that all text commands share.
type textRun struct {
	sink pipeline.Sink
	// reportsNotices is set if the output itself tells of what the capture lost.
	reportsNotices bool
	// finish prints what comes after the last message.
	finish func(store.Status) error
}

// print runs the pipeline, writes each batch's text, and tells on standard error what the output does not.
func (r *reading) print(ctx context.Context, in *input, run textRun) error {
	bar, notices := newProgress(), 0
	sink := pipeline.Sink{Render: run.sink.Render, Deliver: func(b *pipeline.Batch) (err error) {
		if run.sink.Deliver != nil {
			err = run.sink.Deliver(b)
		}
		if len(b.Text) > 0 && err == nil {
			bar.makeWayFor(os.Stdout)
			_, err = in.stdout().Write(b.Text)
		}
		for i := range b.Rows {
			const mostNotices = 10
			if row := &b.Rows[i]; row.N == 0 && row.Codes != 0 && (!run.reportsNotices || r.filter != nil) {
				bar.makeWayFor(os.Stderr)
				if notices < mostNotices {
					warn(row.Notice)
				} else if notices == mostNotices {
					warn(`the capture lacks more; "commscope check" lists it all`)
				}
				notices++
			}
		}
		bar.show(b.Status)
		return err
	}}
	status, err := r.run(ctx, sink)
	bar.makeWayFor(os.Stderr)
	if err != nil {
		return err
	}
	if advice := status.Advice(); advice != "" {
		warn(advice)
	}
	if ctx.Err() != nil && !status.Live {
		warn("interrupted after " + text.Count(status.Messages, "message"))
		return exitInterrupted
	}
	if run.finish == nil {
		return nil
	}
	return run.finish(status)
}

// progress is a line on standard error, if that is a terminal and the reading takes a while.
type progress struct {
	enabled, shown bool
	due            time.Time
}

const progressEvery = 150 * time.Millisecond

func newProgress() *progress {
	return &progress{enabled: isTerminal(os.Stderr), due: time.Now().Add(progressEvery)}
}

func (p *progress) show(status store.Status) {
	if !p.enabled || time.Now().Before(p.due) {
		return
	}
	text := text.Count(status.Messages, "message")
	if status.Live {
		text += " so far; Ctrl-C stops"
	} else if status.Size > 0 {
		text = fmt.Sprintf("%d%%, %s", status.Read*100/status.Size, text)
	}
	fmt.Fprintf(os.Stderr, "\r\x1b[K%s", text)
	p.shown, p.due = true, time.Now().Add(progressEvery)
}

// makeWayFor erases the line if output to f would run into it.
func (p *progress) makeWayFor(f *os.File) {
	if p.shown && isTerminal(f) {
		fmt.Fprint(os.Stderr, "\r\x1b[K")
		p.shown = false
	}
}
