// Bench runs commscope beside tshark on a full routing table, and prints the ratios.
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
	"syscall"
	"time"

	"commscope/internal/dev/workload"
)

const nonTransitive = "bgp.ext_com.type == 0x40"

type bench struct {
	commscope, folder, table string
	rounds                   int
	// The medians that later parts compare with.
	check, expert, tsharkFilter cost
}

func main() {
	b := new(bench)
	flag.IntVar(&b.rounds, "rounds", 5, "runs of each command; the median counts")
	only := flag.String("only", "inspector,scaling,live", "the parts to run after the text commands")
	flag.Parse()
	if err := b.run(flag.Arg(0), *only); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func (b *bench) run(commscope, only string) (err error) {
	version, err := exec.Command("tshark", "--version").Output()
	if err != nil || commscope == "" {
		return errors.New("usage: bench PATH-TO-COMMSCOPE, with tshark installed")
	}
	if b.folder, err = os.MkdirTemp("", "commscope-bench"); err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, os.RemoveAll(b.folder)) }()
	b.commscope = commscope
	if b.table, err = b.save("table", workload.FullTable, 0); err != nil {
		return err
	}
	name, _, _ := strings.Cut(string(version), " (Git")
	fmt.Printf("%d UPDATEs, %d processors, %.30s; medians of %d rounds\n\n", workload.FullTable.Updates, runtime.NumCPU(), name, b.rounds)
	fmt.Printf("%-44s %12s %12s %9s  %s\n", "", "commscope", "against", "ratio", "target")
	err = b.textCommands()
	for _, part := range []struct {
		name string
		run  func() error
	}{{"inspector", b.inspector}, {"scaling", b.scaling}, {"live", b.live}} {
		if err == nil && strings.Contains(only, part.name) {
			err = part.run()
		}
	}
	return err
}

func (b *bench) save(name string, shape workload.Shape, otherPackets int) (string, error) {
	path := filepath.Join(b.folder, name+".pcap")
	return path, shape.Save(path, otherPackets)
}

// cost is what a command took.
type cost struct {
	time   time.Duration
	memory megabytes
}

type megabytes float64

func (m megabytes) String() string { return fmt.Sprintf("%.0f MB", float64(m)) }

func peakMemory(state *os.ProcessState) megabytes {
	peak := megabytes(state.SysUsage().(*syscall.Rusage).Maxrss) / 1e6
	if runtime.GOOS == "linux" {
		peak *= 1024
	}
	return peak
}

// race runs the commands in turn, round after round, so that a busy moment slows them all.
func race(rounds int, commands ...[]string) ([]cost, error) {
	times, peaks := make([][]time.Duration, len(commands)), make([][]megabytes, len(commands))
	for range rounds {
		for i, words := range commands {
			cmd, began := exec.Command(words[0], words[1:]...), time.Now()
			if err := cmd.Run(); err != nil && (cmd.ProcessState.ExitCode() != 1 || words[1] != "check") {
				return nil, fmt.Errorf("%s: %w", cmd, err)
			}
			times[i], peaks[i] = append(times[i], time.Since(began)), append(peaks[i], peakMemory(cmd.ProcessState))
		}
	}
	costs := make([]cost, len(commands))
	for i := range costs {
		costs[i] = cost{median(times[i]), median(peaks[i])}
	}
	return costs, nil
}

func median[T cmp.Ordered](values []T) T { return slices.Sorted(slices.Values(values))[len(values)/2] }

func row(what, ours, theirs, ratio, target string, met bool) {
	if !met {
		target += "  MISSED"
	}
	fmt.Printf("%-44s %12s %12s %9s  %s\n", what, ours, theirs, ratio, target)
}

func short(d time.Duration) string {
	if d < time.Second {
		return d.Round(time.Millisecond).String()
	}
	return d.Round(10 * time.Millisecond).String()
}

func faster(what string, ours, theirs time.Duration, target float64) {
	ratio := float64(theirs) / float64(ours)
	row(what, short(ours), short(theirs), fmt.Sprintf("%.1fx", ratio), fmt.Sprintf("at least %gx faster", target), ratio >= target)
}

func longer(what string, ours, theirs time.Duration, most float64) {
	ratio := float64(ours) / float64(theirs)
	row(what, short(ours), short(theirs), fmt.Sprintf("%.2f", ratio), fmt.Sprintf("at most %.3g", most), ratio <= most)
}

func larger(what string, ours, theirs megabytes, most megabytes) {
	row(what, ours.String(), theirs.String(), fmt.Sprintf("%.2f", ours/theirs), fmt.Sprintf("at most %.3g", most), ours/theirs <= most)
}

func within(what string, ours, most time.Duration) {
	row(what, short(ours), "", "", "under "+most.String(), ours < most)
}

// verify makes sure that what is timed does the whole job.
func (b *bench) verify(path string, shape workload.Shape) error {
	out, _ := exec.Command(b.commscope, "check", path).Output() // it exits with 1
	want := fmt.Sprintf("%d messages in %d sessions: %d errors %d warnings", shape.Messages(), 2*shape.Pairs, shape.Leaks(), shape.Leaks())
	if !strings.Contains(strings.ReplaceAll(string(out), ",", ""), want) {
		return fmt.Errorf("check did not find %s:\n%s", want, out)
	}
	return nil
}

func (b *bench) textCommands() error {
	tenthShape := workload.FullTable
	tenthShape.Updates /= 10
	tenth, err := b.save("tenth", tenthShape, 0)
	if err := cmp.Or(err, b.verify(b.table, workload.FullTable)); err != nil {
		return err
	}
	c, err := race(b.rounds,
		[]string{b.commscope, "check", b.table}, []string{"tshark", "-n", "-q", "-z", "expert", "-r", b.table},
		[]string{b.commscope, "dump", "-Y", nonTransitive, b.table}, []string{"tshark", "-n", "-Y", nonTransitive, "-r", b.table},
		[]string{b.commscope, "dump", "--json", tenth}, []string{"tshark", "-n", "-T", "ek", "-r", tenth})
	if err != nil {
		return err
	}
	b.check, b.expert = c[0], c[1]
	b.tsharkFilter = c[3]
	faster("check, against tshark -q -z expert", c[0].time, c[1].time, 10)
	larger("  memory", c[0].memory, c[1].memory, 1.0/3)
	faster("dump -Y, against tshark -Y", c[2].time, c[3].time, 10)
	faster("dump --json of a tenth, against tshark -T ek", c[4].time, c[5].time, 50)
	return nil
}

func (b *bench) scaling() error {
	const asNoisy = 500
	full := workload.FullTable
	for _, c := range []struct {
		name         string
		shape        workload.Shape
		otherPackets int
		most         float64
	}{
		{"ten times the UPDATEs", workload.Shape{Updates: 10 * full.Updates, Pairs: 1, LeakEvery: full.LeakEvery}, 0, 12},
		{"ten times the sessions", workload.Shape{Updates: full.Updates, Pairs: 10, LeakEvery: full.LeakEvery}, 0, 12},
		{"every route leaking", workload.Shape{Updates: full.Updates, Pairs: 1, LeakEvery: 1}, 0, 12},
		{"a million other packets", full, asNoisy, 1.1},
	} {
		path, err := b.save("variant", c.shape, c.otherPackets)
		if err := cmp.Or(err, b.verify(path, c.shape)); err != nil {
			return err
		}
		costs, err := race(min(b.rounds, 3), []string{b.commscope, "check", path}, []string{b.commscope, "check", b.table})
		if err != nil {
			return err
		}
		if c.otherPackets == 0 {
			longer("check with "+c.name, costs[0].time, costs[1].time, c.most)
			larger("  memory", costs[0].memory, costs[1].memory, megabytes(c.most))
		} else {
			larger("memory with "+c.name, costs[0].memory, costs[1].memory, megabytes(c.most))
		}
	}
	return nil
}
