package main

import (
	"bytes"
	"errors"
	"sync"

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
			p := stepPrinter{look: stdoutLook(), json: asJSON}
			in.followers = append(in.followers, trace.New(target, p.queue))
			r, err := in.open(args[1:], true)
			if err != nil {
				return err
			}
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

// stepPrinter holds the steps that judging makes until their batch is delivered.
type stepPrinter struct {
	look  report.Look
	json  bool
	steps int

	mu      sync.Mutex
	waiting []*trace.Step
}

func (p *stepPrinter) queue(step *trace.Step) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.waiting = append(p.waiting, step)
}

// take returns the waiting steps up to those of message n.
func (p *stepPrinter) take(n int) []*trace.Step {
	p.mu.Lock()
	defer p.mu.Unlock()
	count := 0
	for count < len(p.waiting) && p.waiting[count].N <= n {
		count++
	}
	taken := p.waiting[:count]
	p.waiting = p.waiting[count:]
	return taken
}

// deliver prints the steps of the selected rows. A step is compared with its way in even if -Y hides that.
func (p *stepPrinter) deliver(b *pipeline.Batch) error {
	out := bytes.NewBuffer(b.Text)
	for i := range b.Rows {
		for _, step := range p.take(b.Rows[i].N) {
			p.steps++
			if !b.IsSelected(i) {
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
