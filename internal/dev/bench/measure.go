package main

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"syscall"
	"time"
)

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
			if err := cmd.Run(); err != nil && !foundSomething(cmd) {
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

// foundSomething reports whether a command's exit status is its answer, and no failure.
func foundSomething(cmd *exec.Cmd) bool {
	return cmd.ProcessState.ExitCode() == 1 && slices.Contains([]string{"check", "diff"}, cmd.Args[1])
}

func median[T cmp.Ordered](values []T) T { return slices.Sorted(slices.Values(values))[len(values)/2] }

func row(what, ours, theirs, ratio, target string, met bool) {
	if !met {
		target += "  MISSED"
	}
	fmt.Printf("%-64s %12s %12s %9s  %s\n", what, ours, theirs, ratio, target)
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
