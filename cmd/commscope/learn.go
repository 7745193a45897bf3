package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"commscope/internal/teach/lesson"
	"commscope/ui"
)

func newLearn() *cobra.Command {
	var screen screenFlags
	var write string
	cmd := &cobra.Command{
		Use:   "learn [LESSON]",
		Short: "Learn the encodings on real bytes",
		Long:  "LESSON is the name or number of a built-in lesson, or the path of a lesson file. Without one, learn lists them.",
		Example: `  commscope learn
  commscope learn extended
  commscope learn my-lesson.yaml
  commscope learn wide -w wide.pcap`,
		Args: cobra.MaximumNArgs(1),
		ValidArgsFunction: func(*cobra.Command, []string, string) (names []string, _ cobra.ShellCompDirective) {
			lessons, _ := lesson.Builtin() // completion has nowhere to report
			for _, l := range lessons {
				names = append(names, l.Name+"\t"+l.Title)
			}
			return names, cobra.ShellCompDirectiveDefault
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case len(args) == 0 && write != "":
				return errors.New("-w needs a lesson, as in: commscope learn wide -w wide.pcap")
			case len(args) == 0 && hasScreen():
				return startScreen(cmd.Context(), nil, &screen)
			case len(args) == 0:
				return listLessons()
			}
			l, err := lesson.Find(args[0])
			if err != nil {
				return err
			}
			if l.Doubt != "" {
				warn(l.Doubt)
			}
			if write != "" {
				return l.Save(write)
			}
			return playLesson(cmd.Context(), l, &screen)
		},
	}
	cmd.Flags().StringVarP(&write, "write", "w", "", "save the lesson's capture to `OUT` instead of playing it")
	screen.register(cmd)
	return cmd
}

func listLessons() error {
	lessons, err := lesson.Builtin()
	for i := 0; err == nil && i < len(lessons); i++ {
		_, err = fmt.Fprintf(os.Stdout, "%d  %-14s %s\n", i+1, lessons[i].Name, lessons[i].Title)
	}
	return err
}

func playLesson(ctx context.Context, l *lesson.Lesson, screen *screenFlags) error {
	play, err := l.Prepare(ctx)
	if err != nil {
		return err
	}
	if !hasScreen() {
		_, err = fmt.Fprintf(os.Stdout, "%s: all %d steps work; play them in a terminal\n", play.Title, len(play.Stages))
		return err
	}
	return ui.Inspect(ctx, ui.Config{Title: l.Name, Store: play.Store, Rules: play.Rules, Inputs: play.Inputs, Lesson: play, Look: screen.look})
}
