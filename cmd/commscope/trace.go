package main

import (
	"bytes"
	"errors"

	"github.com/spf13/cobra"

	"commscope/internal/output/report"
	"commscope/internal/pipeline"
	"commscope/internal/query/trace"
	"commscope/internal/store"
)

func newTrace() *cobra.Command {
	var in input
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "trace PREFIX [FILE...]",
		Short: "Follow one route hop by hop",
		Long: `Trace prints every announcement and withdrawal of a prefix, in any address family, with the
communities that each router kept, added and removed. An address selects every route that covers it.`,
		Example: `  commscope trace 203.0.113.112/28 edge.pcap
  commscope trace --json 2001:db8:100::/48 inside.pcap outside.pcap`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("trace needs a prefix, as in: commscope trace 203.0.113.0/24 edge.pcap")
			}
			target, err := trace.ParseTarget(args[0])
			if err != nil {
				return err
			}
			r, err := in.open(args[1:], true)
			if err != nil {
				return err
			}
			p := stepPrinter{tracer: trace.New(target), look: stdoutLook(), json: asJSON}
			finish := func(status store.Status) error {
				if p.steps == 0 && status.Messages > 0 {
					warn("no message announces or withdraws " + target.Name + `; try an address, or "dump -Y 'prefix in PREFIX'"`)
				}
				return nil
			}
			return r.print(cmd.Context(), &in, textRun{sink: pipeline.Sink{Deliver: p.deliver}, finish: finish})
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print a JSON object for each step")
	in.register(cmd)
	return cmd
}

type stepPrinter struct {
	tracer *trace.Tracer
	look   report.Look
	json   bool
	steps  int
}

// deliver shows the tracer every row, so that a step is compared with its way in even if -Y hides that.
func (p *stepPrinter) deliver(b *pipeline.Batch) error {
	out := bytes.NewBuffer(b.Text)
	for i := range b.Rows {
		for _, step := range p.tracer.Add(&b.Rows[i], &b.Summaries[i]) {
			if p.steps++; !b.IsSelected(i) {
				continue
			}
			if !p.json {
				out.WriteString(p.look.Step(step, b.Status.Start))
			} else if err := report.WriteStepJSON(out, step); err != nil {
				return err
			}
		}
	}
	b.Text = out.Bytes()
	return nil
}
