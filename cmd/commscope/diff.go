package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"syscall"

	"github.com/spf13/cobra"

	"commscope/internal/base/dictionary"
	"commscope/internal/base/text"
	"commscope/internal/output/report"
	"commscope/internal/pipeline"
	"commscope/internal/query/diff"
)

func newDiff() *cobra.Command {
	var d differ
	cmd := &cobra.Command{
		Use:   "diff BEFORE AFTER",
		Short: "Show the routes whose communities differ between two inputs",
		Long: `Diff compares the routes that each sender had standing towards each receiver at the end of
two captures, feeds or table dumps. It groups those that changed in the same way, the largest
group first, and exits with 1 if any differ. With -Y it reports only the routes whose last
announcement is selected in either input.`,
		Example: `  commscope diff before.pcap after.pcap
  commscope diff -Y 'community == 64500:*' rib.0800.bz2 rib.1000.bz2
  commscope diff --json before.pcap after.pcap | jq -r .route`,
		RunE: func(cmd *cobra.Command, files []string) error { return d.run(cmd.Context(), files) },
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().BoolVar(&d.json, "json", false, "print a JSON object for each route that differs")
	// Flags that capture, save or judge have no meaning for two inputs.
	all := new(cobra.Command)
	d.in.register(all)
	for _, name := range []string{"filter", "port", "as", "confed", "as-width", "add-path", "keep", "dictionary"} {
		cmd.Flags().AddFlag(all.Flags().Lookup(name))
	}
	return cmd
}

type differ struct {
	in       input
	json     bool
	meanings *dictionary.Dictionary
}

func (d *differ) run(ctx context.Context, files []string) error {
	switch {
	case len(files) != 2:
		return errors.New("diff needs two inputs, as in: commscope diff before.pcap after.pcap")
	case files[0] == "-" && files[1] == "-":
		return errors.New("only one of the two inputs can be standard input")
	}
	// Both are opened first, so that a wrong name does not show only after a long read.
	var ins [2]input
	var readings [2]*reading
	for i := range ins {
		ins[i] = d.in
		var err error
		readings[i], err = ins[i].open(files[i:i+1], true)
		if err != nil {
			return err
		}
	}
	d.meanings = readings[0].meanings
	var sides [2]*diff.Input
	kept := 0
	for i, r := range readings {
		readings[i] = nil // its routes and sessions go once it is read
		r.SkipRoutes()
		// Half of --keep is for the two inputs, whichever is being read.
		r.Reserve()
		sides[i] = diff.NewInput(r.Reserve() / 4)
		defer func() { _ = sides[i].Close() }() // it only removes a temporary file
		if err := r.print(ctx, &ins[i], textRun{sink: pipeline.Sink{Deliver: collect(sides[i], kept)}}); err != nil {
			return err
		}
		kept = sides[i].Size()
		if ctx.Err() != nil {
			return exitInterrupted
		}
	}
	return d.compare(ctx, sides, files)
}

// collect gives the rows to an input. besides is the size of the other.
func collect(routes *diff.Input, besides int) func(*pipeline.Batch) error {
	return func(b *pipeline.Batch) error {
		for i := range b.Rows {
			if err := routes.Add(&b.Rows[i], &b.Summaries[i], b.IsSelected(i)); err != nil {
				return fmt.Errorf("the routes need more than --keep, and %w", err)
			}
		}
		collector.noteKept(byCommand, besides+routes.Size())
		return nil
	}
}

func (d *differ) compare(ctx context.Context, sides [2]*diff.Input, files []string) error {
	out := bufio.NewWriterSize(d.in.stdout(), outputBuffer)
	var groups diff.Groups
	var objects report.DiffJSON
	totals, err := diff.Compare(ctx, sides[0], sides[1], func(difference *diff.Difference) error {
		if !d.json {
			groups.Add(difference)
			return nil
		}
		_, err := out.Write(objects.Append(out.AvailableBuffer(), difference))
		return err
	})
	if err == nil && !d.json {
		report.Diff{Groups: groups.Sorted(), Totals: totals, Meanings: d.meanings, Look: stdoutLook()}.WriteText(out)
	}
	err = cmp.Or(err, out.Flush())
	switch {
	case ctx.Err() != nil:
		return exitInterrupted
	case err != nil && !errors.Is(err, syscall.EPIPE):
		return err
	}
	for i, side := range sides {
		if side.Ended() > 0 {
			warn(fmt.Sprintf("in %s the routes of %s do not count, as no session stood at the end", files[i], text.Count(side.Ended(), "link")))
		}
	}
	if totals.Shared == 0 && totals.Changed[diff.Appeared] > 0 && totals.Changed[diff.Disappeared] > 0 {
		warn("the two inputs have no sender and receiver in common; routes are compared between the same two addresses")
	}
	for i, change := range [...]diff.Change{diff.Appeared, diff.Disappeared} {
		if totals.Changed[change] > 0 && sides[i].MidSession() {
			warn(fmt.Sprintf("%s starts in mid-session, so a route that %s may only have been sent before it began", files[i], change))
		}
	}
	if totals.Different() > 0 {
		return exitFindings
	}
	if totals.Same == 0 && sides[0].Ended()+sides[1].Ended() > 0 {
		return errors.New("nothing was compared; stop each recording while its sessions are up")
	}
	return nil
}
