package main

import (
	"bufio"
	"slices"

	"github.com/spf13/cobra"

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
			counts, selected := new(census.Census), map[int]bool{}
			deliver := func(b *pipeline.Batch) error {
				for row, summary := range b.Selected() {
					counts.Add(row, summary)
					if r.filter != nil && row.Context != nil {
						selected[row.Context.Stream.Connection] = true
					}
				}
				return nil
			}
			finish := func(store.Status) error {
				sessions := slices.DeleteFunc(r.Sessions(), func(s session.Session) bool { return r.filter != nil && !selected[s.Connection] })
				stats, out := report.Stats{Sessions: sessions, Census: counts, Meanings: r.meanings}, bufio.NewWriter(in.stdout())
				write := stats.WriteText
				if asJSON {
					write = stats.WriteJSON
				}
				if err := write(out); err != nil {
					return err
				}
				return out.Flush()
			}
			return r.print(cmd.Context(), &in, textRun{sink: pipeline.Sink{Deliver: deliver}, finish: finish})
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print a JSON object for each session and each community")
	in.register(cmd)
	return cmd
}
