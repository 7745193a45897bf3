package main

import (
	"context"

	"github.com/spf13/cobra"

	"commscope/internal/base/finding"
	"commscope/internal/output/report"
	"commscope/internal/pipeline"
)

type dumpFlags struct{ verbose, bytes, json, tree bool }

func newDump() *cobra.Command {
	var in input
	var flags dumpFlags
	cmd := &cobra.Command{
		Use:   "dump [FILE...]",
		Short: "Print a line for each message",
		Example: `  commscope dump edge.pcap
  commscope dump -V -x -Y 'n == 29' edge.pcap
  commscope dump --json -Y 'community == 64496:*' edge.pcap | jq .announced
  commscope dump -Y leak -w leaks.pcap edge.pcap`,
		RunE: func(cmd *cobra.Command, files []string) error { return flags.run(cmd.Context(), &in, files) },
	}
	cmd.Flags().BoolVarP(&flags.verbose, "verbose", "V", false, "add each message's tree of fields and its findings")
	cmd.Flags().BoolVarP(&flags.bytes, "hex", "x", false, "add each message's bytes")
	cmd.Flags().BoolVar(&flags.json, "json", false, "print a JSON object for each message")
	cmd.Flags().BoolVar(&flags.tree, "tree", false, "the same as -V; with --json, add the tree to each object")
	in.register(cmd)
	return cmd
}

func (f *dumpFlags) run(ctx context.Context, in *input, files []string) error {
	r, err := in.open(files, true)
	if err != nil {
		return err
	}
	if f.verbose || f.tree {
		r.ExpectTrees()
	}
	render := func(b *pipeline.Batch) {
		text := report.Dump{Tree: f.verbose || f.tree, Bytes: f.bytes, Meanings: r.meanings, Start: b.Status.Start}
		objects := report.JSON{Tree: text.Tree, Meanings: r.meanings}
		for row, summary := range b.Selected() {
			switch {
			case row.CodeSet().Has(finding.Empty): // standard error tells of it
			case !f.json:
				b.Text = text.Append(b.Text, row, summary)
			case row.N != 0:
				b.Text = objects.AppendMessage(b.Text, row, summary)
			}
		}
	}
	return r.print(ctx, in, textRun{sink: pipeline.Sink{Render: render}, reportsNotices: !f.json})
}
