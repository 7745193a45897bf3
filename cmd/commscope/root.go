package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"commscope/capture"
	"commscope/internal/base/release"
	"commscope/internal/base/text"
)

// version is set by the linker where it is not the commit's.
var version string

func newRoot() *cobra.Command {
	var in input
	var screen screenFlags
	var listInterfaces bool
	root := &cobra.Command{
		Use:   "commscope [FILE...]",
		Short: "Inspect the communities in BGP traffic",
		Long: `Commscope shows every community in BGP traffic byte by byte, and marks malformed
lengths and values that leak across an AS boundary.

With files (captures, MRT or BMP), - (standard input), -i or --bmp it opens the
inspector; press ? there for the keys. Without a terminal it prints what "commscope dump"
prints. With no arguments it offers interfaces, the captures in this folder, and the lessons.

Exit status: 0; 1 if "check" found something or "diff" a difference; 2 for wrong usage
or unreadable input.`,
		Example: `  commscope edge.pcap
  sudo commscope -i eth0 -w edge.pcap
  ssh router tcpdump -U -w - port 179 | commscope -
  commscope -Y 'leak || malformed' in.pcap out.pcap
  commscope --bmp 11019 -w routers.pcapng
  commscope updates.20160811.1600.gz
  commscope check edge.pcap
  commscope explain rt:64496:100`,
		Version:       cmp.Or(version, release.Current().Version),
		Args:          cobra.ArbitraryArgs,
		SilenceErrors: true,
		SilenceUsage:  true,
		RunE: func(cmd *cobra.Command, files []string) error {
			if listInterfaces {
				return printInterfaces()
			}
			if meant := mistypedCommand(cmd, files); meant != "" {
				return fmt.Errorf("%s is neither a file nor a command; did you mean %q?", files[0], meant)
			}
			switch {
			case !hasScreen() || in.write == "-":
				return (&dumpFlags{}).run(cmd.Context(), &in, files)
			case len(files) == 0 && !in.named():
				return startScreen(cmd.Context(), &in, &screen)
			}
			r, err := in.open(files, false)
			if err != nil {
				return err
			}
			return inspect(cmd.Context(), &in, r, &screen)
		},
		SuggestionsMinimumDistance: 2,
	}
	in.register(root)
	screen.register(root)
	root.Flags().BoolVarP(&listInterfaces, "list-interfaces", "D", false, "list the interfaces that -i takes")
	root.SetVersionTemplate("commscope {{.Version}}\n")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		if other := commandWithFlag(root, err); other != nil && cmd == root {
			return fmt.Errorf("%w; \"%s\" has it", err, other.CommandPath())
		}
		return fmt.Errorf("%w; see \"%s --help\"", err, cmd.CommandPath())
	})
	root.AddCommand(newDump(), newCheck(), newStats(), newTrace(), newPolicy(), newDiff(), newExplain(), newLearn(), newMan())
	return root
}

// mistypedCommand returns the command that the first argument resembles, unless that names a file.
func mistypedCommand(root *cobra.Command, args []string) string {
	if len(args) == 0 || strings.ContainsAny(args[0], "./-") {
		return ""
	}
	similar := root.SuggestionsFor(args[0])
	if _, err := os.Stat(args[0]); err == nil || len(similar) == 0 {
		return ""
	}
	return similar[0]
}

// commandWithFlag returns the command that most likely has a flag that was refused, or nil.
func commandWithFlag(root *cobra.Command, err error) *cobra.Command {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return nil
	}
	name := unknown.GetSpecifiedName()
	for _, candidate := range []string{"dump", "check", "explain"} {
		cmd, _, _ := root.Find([]string{candidate}) // these exist
		if cmd.Flags().Lookup(name) != nil || len(name) == 1 && cmd.Flags().ShorthandLookup(name) != nil {
			return cmd
		}
	}
	return nil
}

func printInterfaces() error {
	interfaces, err := capture.Interfaces()
	if err != nil {
		return err
	}
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	for _, i := range interfaces {
		if _, err := fmt.Fprintf(table, "%s\t%s\n", text.Plain(i.Name), describeInterface(i)); err != nil {
			return err
		}
	}
	return table.Flush()
}

func describeInterface(i capture.Interface) string {
	var facts []string
	if !i.Up {
		facts = append(facts, "down")
	}
	for _, addr := range i.Addresses {
		facts = append(facts, addr.String())
	}
	if i.Description != "" {
		facts = append(facts, i.Description)
	}
	return text.Plain(strings.Join(facts, ", "))
}
