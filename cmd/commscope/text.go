package main

import (
	"cmp"
	"context"
	"io"
	"os"

	"golang.org/x/term"

	"commscope/internal/base/finding"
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
	return report.Look{Width: min(width, widest), Renderer: report.TerminalRenderer(os.Stdout)}
}

// stdout is where a text command prints: nowhere, if -w has taken standard output.
func (in *input) stdout() io.Writer {
	if in.write == "-" {
		return io.Discard
	}
	return watched{os.Stdout}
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
	now := direct{out: in.stdout(), bar: newProgress()}
	var out display = &now
	if in.write != "" {
		out = detach(ctx, now)
	}
	leaving.reporting.Store(r.Live())
	var notices noticeTeller
	deliver := func(b *pipeline.Batch) error {
		if run.sink.Deliver != nil {
			if err := run.sink.Deliver(b); err != nil {
				return err
			}
		}
		var warnings []string
		if !run.reportsNotices || r.filter != nil {
			warnings = notices.tell(b.Rows)
		}
		return out.show(b.Text, warnings, &b.Status)
	}
	status, err := r.run(ctx, in, pipeline.Sink{Render: run.sink.Render, Deliver: deliver})
	if err == nil && r.lostProof() > 0 {
		lost := text.Count(r.lostProof(), "message") + " of proof had been let go and could not be saved; raise --keep"
		err = out.show(nil, []string{lost}, &status)
	}
	if err := cmp.Or(err, out.close()); err != nil {
		return err
	}
	if advice := status.Advice(); advice != "" {
		warn(advice)
	}
	in.rules.warnIfBlind()
	if r.saver != nil && r.saver.selection.Flattened {
		warn("a capture cannot keep a feed's views or VRFs, so the saved one may get other findings; judge the feed itself")
	}
	if ctx.Err() != nil && !status.Live {
		warn("interrupted after " + text.Count(status.Messages, "message"))
		return exitInterrupted
	}
	if run.finish == nil {
		return nil
	}
	if !status.Live {
		// Nothing is left to complete, and a long report need not be waited for.
		stop := context.AfterFunc(ctx, func() { os.Exit(int(exitInterrupted)) })
		defer stop()
	}
	return run.finish(status)
}

// noticeTeller picks the notices for standard error. Limits are counted apart, so that other losses never hide them.
type noticeTeller struct{ limits, others int }

func (t *noticeTeller) tell(rows []store.Row) (warnings []string) {
	const most = 10
	for i := range rows {
		row := &rows[i]
		// That the input is empty is told with its advice, at the end.
		if row.N != 0 || row.Worst < finding.Warning || row.Codes.Has(finding.Empty) {
			continue
		}
		told := &t.others
		if row.Codes.Has(finding.Limit) {
			told = &t.limits
		}
		if *told < most {
			warnings = append(warnings, row.Notice)
		} else if *told == most {
			warnings = append(warnings, `the capture lacks more; "commscope check" lists it all`)
		}
		*told++
	}
	return warnings
}
