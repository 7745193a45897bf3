package main

import (
	"bufio"
	"context"
	"slices"

	"github.com/spf13/cobra"

	"commscope/internal/base/finding"
	"commscope/internal/output/report"
	"commscope/internal/pipeline"
	"commscope/internal/query/policy"
	"commscope/internal/store"
)

type policyFlags struct{ json, all bool }

func newPolicy() *cobra.Command {
	var in input
	var flags policyFlags
	cmd := &cobra.Command{
		Use:   "policy [FILE...]",
		Short: "Show what each router kept, added and removed",
		Long: `Policy compares each route that a router sent with the route as it had arrived, and counts
the communities kept, added and removed for each pair of neighbours. It needs both sides of
the router. Many values fold into a pattern such as 174:*, and exceptions stand beside it.`,
		Example: `  commscope policy inside.pcap outside.pcap
  commscope policy -Y 'dst.as == 64510' edge.pcap
  commscope policy --json edge.pcap | jq .removed`,
		RunE: func(cmd *cobra.Command, files []string) error { return flags.run(cmd.Context(), &in, files) },
	}
	cmd.Flags().BoolVar(&flags.json, "json", false, "print a JSON object for each pair of neighbours")
	cmd.Flags().BoolVar(&flags.all, "all", false, "list every value, and fold none into a pattern")
	in.register(cmd)
	return cmd
}

func (f *policyFlags) run(ctx context.Context, in *input, files []string) error {
	in.rules.needsArrivals = true
	r, err := in.open(files, true)
	if err != nil {
		return err
	}
	// However small --keep is, there is room for a full table's values on one pair.
	const leastMemory = 20 << 20
	tally := policy.NewTally(max(r.Reserve()/4, leastMemory))
	deliver := func(b *pipeline.Batch) error {
		for row, summary := range b.Selected() {
			tally.Add(row, summary)
		}
		return nil
	}
	finish := func(status store.Status) error {
		// Ctrl-C is how a live capture ends, and is no reason to cut its report short.
		if status.Live {
			ctx = context.WithoutCancel(ctx)
		}
		result := report.Policy{Outline: tally.Outline(), Meanings: r.meanings, Look: stdoutLook(), All: f.all}
		write := result.WriteText
		if f.json {
			write = result.WriteJSON
		}
		out := bufio.NewWriterSize(in.stdout(), outputBuffer)
		write(ctx, out)
		if err := out.Flush(); err != nil {
			return err
		}
		if ctx.Err() != nil {
			return exitInterrupted
		}
		warnOfPolicy(result.Outline, status)
		return nil
	}
	return r.print(ctx, in, textRun{sink: pipeline.Sink{Deliver: deliver}, finish: finish})
}

const outputBuffer = 64 << 10

func warnOfPolicy(p *policy.Policy, status store.Status) {
	if p.Limit != "" {
		warn(finding.Limit.String() + ": " + p.Limit + ", or narrow with -Y")
	}
	passes := slices.ContainsFunc(p.Routers, func(r *policy.Router) bool { return r.Passed > 0 })
	if !passes && status.Messages > 0 {
		warn("no route was seen both arriving at a router and leaving it; capture on both sides of one, as with -i any, or give its BMP feed with Adj-RIB-In and Adj-RIB-Out")
	}
}
