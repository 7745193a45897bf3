package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"

	"github.com/spf13/cobra"

	"commscope/internal/base/text"
	"commscope/internal/pipeline"
	"commscope/internal/teach/scratch"
	"commscope/ui"
)

// screenFlags are the flags of the commands that take over the terminal.
type screenFlags struct{ look ui.Look }

func (s *screenFlags) register(cmd *cobra.Command) {
	themes := []string{ui.AutoTheme: "auto", ui.DarkTheme: "dark", ui.LightTheme: "light"}
	cmd.Flags().Var(parsed{"dark|light", func(text string) error {
		i := slices.Index(themes, text)
		if i < 0 {
			return errors.New("use dark, light or auto")
		}
		s.look.Theme = ui.Theme(i)
		return nil
	}}, "theme", "the terminal's background, if it does not tell")
	complete(cmd, "theme", func() []string { return themes })
	cmd.Flags().BoolVar(&s.look.ASCII, "ascii", false, "draw with ASCII only, as when the locale is not UTF-8")
}

func hasScreen() bool { return isTerminal(os.Stdout) && os.Getenv("TERM") != "dumb" }

func (in *input) title() string {
	switch {
	case in.station.given:
		return "BMP " + in.station.address()
	case in.iface != "":
		return in.iface
	case len(in.files) > 1:
		return fmt.Sprintf("%s +%d", filepath.Base(in.files[0]), len(in.files)-1)
	case in.files[0] == "-":
		return "standard input"
	}
	return filepath.Base(in.files[0])
}

func inspect(ctx context.Context, in *input, r *reading, screen *screenFlags) error {
	reading, stop := context.WithCancel(ctx)
	defer stop()
	config := ui.Config{
		Title: in.title(), Store: r.Store(), Filter: in.filter, Meanings: r.meanings, Inputs: append(in.filesInUse(), in.write),
		Rules: scratch.Rules{AdminDomain: in.sessions.AdminDomain, Ignore: in.ignore}, Stop: stop, Look: screen.look,
		RuleNames: in.rules.names(),
	}
	// The screen is about to cover what went to standard error.
	if len(r.skipped) > 0 {
		config.Warning = text.Count(len(r.skipped), "problem") + " in the dictionaries: " + r.skipped[0].String()
	}
	done := make(chan error, 1)
	go func() {
		_, err := r.run(reading, in, pipeline.Sink{})
		done <- err
		// The routes were most of the memory, and the screen may stay open for hours.
		debug.FreeOSMemory()
	}()
	if slices.Contains(in.files, "-") {
		ui.AwaitInput(ctx, config.Store)
	}
	err := ui.Inspect(ctx, config)
	// A copy of a file is of no use unless it is whole.
	if status := config.Store.View().Status; in.write != "" && !status.Live && !status.Done && err == nil && ctx.Err() == nil {
		warn("finishing " + in.write + "; Ctrl-C stops")
	} else {
		stop()
	}
	return cmp.Or(<-done, err)
}
