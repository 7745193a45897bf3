package main

import (
	"errors"
	"io"
	"syscall"

	"github.com/spf13/cobra"

	"commscope/internal/base/finding"
	"commscope/internal/output/report"
	"commscope/internal/pipeline"
	"commscope/internal/store"
)

func newCheck() *cobra.Command {
	var in input
	var asJSON bool
	failOn := finding.Error
	cmd := &cobra.Command{
		Use:   "check [FILE...]",
		Short: "Report what is malformed or leaking",
		Long: `Check groups the findings by code, sender and value, the worst first.
It exits with 1 if any is at or above --fail-on.`,
		Example: `  commscope check edge.pcap
  commscope check --fail-on warning --ignore capture.gap inside.pcap outside.pcap
  commscope check --json edge.pcap | jq -r .text`,
		RunE: func(cmd *cobra.Command, files []string) error {
			r, err := in.open(files, true)
			if err != nil {
				return err
			}
			c := checker{json: asJSON}
			err = r.print(cmd.Context(), &in, textRun{
				sink: pipeline.Sink{Render: c.render, Deliver: c.deliver}, reportsNotices: true,
				finish: func(status store.Status) error { return c.summarize(in.stdout(), status) },
			})
			if (err == nil || errors.Is(err, syscall.EPIPE)) && c.worst >= failOn {
				return exitFindings
			}
			return err
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print a JSON object for each finding")
	cmd.Flags().Var(parsed{"SEVERITY", func(text string) (err error) {
		failOn, err = finding.ParseSeverity(text)
		return err
	}}, "fail-on", "exit with 1 from this severity on: note, warning or error (default error)")
	complete(cmd, "fail-on", func() []string { return []string{"note", "warning", "error"} })
	in.register(cmd)
	return cmd
}

type checker struct {
	json    bool
	groups  store.Groups
	worst   finding.Severity
	checked int
}

func (c *checker) render(b *pipeline.Batch) {
	if !c.json {
		return
	}
	for row, summary := range b.Selected() {
		for _, f := range row.Findings(summary) {
			b.Text = report.AppendFindingJSON(b.Text, f)
		}
	}
}

func (c *checker) deliver(b *pipeline.Batch) error {
	for row, summary := range b.Selected() {
		if row.N != 0 {
			c.checked++
		}
		if row.Remarks == nil {
			continue
		}
		c.worst = max(c.worst, row.Severity())
		if !c.json {
			c.groups.Add(row, summary)
		}
	}
	return nil
}

func (c *checker) summarize(out io.Writer, status store.Status) error {
	if c.json {
		return nil
	}
	_, err := io.WriteString(out, stdoutLook().Check(c.groups.Sorted(), c.groups.Counts, report.Scope{Checked: c.checked, Messages: status.Messages, Sessions: status.Sessions}))
	return err
}
