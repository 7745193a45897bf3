package main

import (
	"bufio"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"commscope/internal/base/finding"
	"commscope/internal/judge/session"
	"commscope/internal/output/report"
	"commscope/internal/pipeline"
	"commscope/internal/query/census"
	"commscope/internal/store"
)

func newStats() *cobra.Command {
	var in input
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "stats [FILE...]",
		Short: "List the sessions and count every distinct community",
		Long:  "With -Y, stats counts the communities of the selected messages, and lists their sessions whole.",
		Example: `  commscope stats edge.pcap
  commscope stats --json -Y 'src == 192.0.2.1' edge.pcap`,
		RunE: func(cmd *cobra.Command, files []string) error {
			r, err := in.open(files, true)
			if err != nil {
				return err
			}
			r.SkipRoutes()
			c := counter{reading: r, json: asJSON, census: census.Census{Keep: r.Reserve()}, selected: map[int]bool{}}
			return r.print(cmd.Context(), &in, textRun{
				sink:   pipeline.Sink{Render: c.render, Deliver: c.deliver},
				finish: func(status store.Status) error { return c.report(in.stdout(), status) },
			})
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print a JSON object for each session and each community")
	in.register(cmd)
	return cmd
}

type counter struct {
	*reading
	json   bool
	census census.Census
	sheets [pipeline.MostBatches]census.Sheet
	// selected has the connections on which the filter selects something.
	selected map[int]bool
}

func (c *counter) render(b *pipeline.Batch) {
	sheet := &c.sheets[b.Index]
	sheet.Reset()
	for row, summary := range b.Selected() {
		sheet.Add(row, summary)
	}
}

func (c *counter) deliver(b *pipeline.Batch) error {
	c.census.Add(&c.sheets[b.Index])
	if c.filter == nil {
		return nil
	}
	for row := range b.Selected() {
		if row.Context != nil {
			c.selected[row.Context.Stream.Connection] = true
		}
	}
	return nil
}

func (c *counter) report(to io.Writer, status store.Status) error {
	stats, total := report.Stats{Sessions: c.Sessions(), Census: &c.census, Meanings: c.meanings}, status.Sessions
	if c.filter != nil {
		stats.Sessions = slices.DeleteFunc(stats.Sessions, func(s session.Session) bool { return !c.selected[s.Connection] })
		total = len(c.selected)
	}
	stats.Unlisted = max(total-len(stats.Sessions), 0)
	if loss := c.census.Loss(); loss != "" {
		warn(finding.Limit.String() + ": " + loss)
	}
	write := stats.WriteText
	if c.json {
		write = stats.WriteJSON
	}
	out := bufio.NewWriterSize(to, 32<<10)
	if err := write(out); err != nil {
		return err
	}
	return out.Flush()
}
