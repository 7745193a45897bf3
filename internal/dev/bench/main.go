// Bench runs commscope beside its peers on large workloads, and prints the ratios.
package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"commscope/internal/dev/workload"
)

type bench struct {
	commscope, folder, table string
	rounds                   int
}

// A section measures all that it compares, so it can run alone.
type section struct {
	name string
	run  func(*bench) error
}

var sections = []section{
	{"text", (*bench).textCommands},
	{"inspector", (*bench).inspector},
	{"compressed", (*bench).compressed},
	{"scaling", (*bench).scaling},
	{"keep", (*bench).keep},
	{"large", (*bench).largeFile},
	{"feeds", (*bench).feeds},
	{"policy", (*bench).policy},
	{"live", (*bench).live},
}

func sectionNames() string {
	var names []string
	for _, s := range sections {
		names = append(names, s.name)
	}
	return strings.Join(names, ",")
}

func main() {
	b := new(bench)
	flag.IntVar(&b.rounds, "rounds", 5, "runs of each command; the median counts")
	only := flag.String("only", sectionNames(), "the sections to run")
	flag.Parse()
	b.commscope = flag.Arg(0)
	if err := b.run(*only); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func choose(names string) (chosen []section, err error) {
	for name := range strings.SplitSeq(names, ",") {
		i := slices.IndexFunc(sections, func(s section) bool { return s.name == name })
		if i < 0 {
			return nil, fmt.Errorf("there is no section %q: choose from %s", name, sectionNames())
		}
		chosen = append(chosen, sections[i])
	}
	return chosen, nil
}

func (b *bench) run(only string) (err error) {
	chosen, err := choose(only)
	if err != nil {
		return err
	}
	version, err := exec.Command("tshark", "--version").Output()
	if err != nil || b.commscope == "" || b.rounds < 1 {
		return errors.New("usage: bench [-only SECTION,...] [-rounds N] PATH-TO-COMMSCOPE, with tshark installed")
	}
	b.folder, err = os.MkdirTemp("", "commscope-bench")
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, os.RemoveAll(b.folder)) }()
	b.table, err = b.save("table", workload.FullTable, 0)
	if err != nil {
		return err
	}
	name, _, _ := strings.Cut(string(version), " (Git")
	fmt.Printf("%d UPDATEs, %d processors, %.30s; medians of %d rounds\n", workload.FullTable.Updates, runtime.NumCPU(), name, b.rounds)
	var failures []error
	for _, s := range chosen {
		fmt.Println()
		row("["+s.name+"]", "commscope", "against", "ratio", "target", true)
		if err := s.run(b); err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", s.name, err))
		}
	}
	return errors.Join(failures...)
}

func (b *bench) save(name string, shape workload.Shape, otherPackets int) (string, error) {
	path := filepath.Join(b.folder, name+".pcap")
	return path, shape.Save(path, otherPackets)
}
