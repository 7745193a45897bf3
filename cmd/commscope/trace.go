package main

import (
	"bytes"
	"errors"
	"sync"

	"github.com/spf13/cobra"

	"commscope/dissect"
	"commscope/internal/output/report"
	"commscope/internal/pipeline"
	"commscope/internal/query/filter"
	"commscope/internal/query/trace"
	"commscope/internal/store"
)

func newTrace() *cobra.Command {
	var in input
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "trace ROUTE [FILE...]",
		Short: "Follow one route hop by hop",
		Long: `Trace prints every announcement and withdrawal of a route, with the communities that each router
kept, added and removed. ROUTE is a prefix, in any address family; an address, for every route that
covers it; RD:PREFIX, for a VPN route and the unicast routes that it comes from and becomes; or a MAC
address. Without ROUTE, -Y selects the messages whose routes are shown.`,
		Example: `  commscope trace 203.0.113.112/28 edge.pcap
  commscope trace --json 2001:db8:100::/48 inside.pcap outside.pcap
  commscope trace 64500:1:203.0.113.0/24 pe.pcap
  commscope trace 00:00:5e:00:53:01 spine.pcap
  commscope trace -Y 'community == rt:64496:100' pe.pcap`,
		RunE: func(cmd *cobra.Command, args []string) error {
			p := stepPrinter{look: stdoutLook(), json: asJSON}
			target, files, err := p.parseTarget(args, in.filter)
			if err != nil {
				return err
			}
			p.Tracer = trace.New(target, p.queue)
			in.followers = append(in.followers, &p)
			r, err := in.open(files, true)
			if err != nil {
				return err
			}
			p.filter = r.filter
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
	*trace.Tracer
	filter *filter.Filter
	start  int64
	look   report.Look
	json   bool
	steps  int

	mu      sync.Mutex
	waiting []*trace.Step
}

// parseTarget returns what to follow, and the arguments that are left.
func (p *stepPrinter) parseTarget(args []string, selection string) (trace.Target, []string, error) {
	err := errors.New("trace needs a prefix, as in: commscope trace 203.0.113.0/24 edge.pcap")
	if len(args) > 0 {
		var target trace.Target
		target, err = trace.ParseTarget(args[0])
		if err == nil {
			return target, args[1:], nil
		}
	}
	if selection == "" {
		return trace.Target{}, nil, err
	}
	return trace.Selected("a route that -Y selects", p.selects), args, nil
}

// selects spares the tracer the messages that will not be printed, where that is known before all followers have seen them.
func (p *stepPrinter) selects(row *store.Row, s *dissect.Summary) bool {
	return p.filter.Follows() || p.filter.Matches(&filter.Subject{Row: row, Summary: s, Start: p.start})
}

// SetStart implements store.TimedFollower.
func (p *stepPrinter) SetStart(start int64) { p.start = start }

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
