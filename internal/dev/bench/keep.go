package main

import (
	"cmp"
	"fmt"
	"iter"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"commscope/internal/dev/workload"
)

// awkward is a command on an input that makes its memory grow.
type awkward struct {
	name    string
	command []string
	traffic iter.Seq[workload.Burst]
	// total is what check must say of the input, however much it lets go.
	total string
}

// keep runs each awkward input with and without a small --keep.
func (b *bench) keep() error {
	for _, a := range []awkward{
		{"5,000 UPDATEs of 800 routes", []string{"check"}, workload.Dense(5000), "5,004 messages in 1 session"},
		{"30,000 open sessions", []string{"check"}, workload.Sessions(30_000), "150,000 messages in 30,000 sessions"},
		{"50,000 reconnections", []string{"check"}, workload.Reconnects(50_000), "250,000 messages in 50,000 sessions"},
		{"3 million messages behind a hole", []string{"check"}, workload.BehindAHole(3_000_000), "3,000,004 messages in 1 session"},
		{"15,000 wide communities", []string{"stats"}, workload.Wide(15_000), "15,004 messages in 1 session"},
		{"a million paths", []string{"trace", workload.FlappingRoute}, workload.FlappingPath(1_000_000), "1,000,004 messages in 1 session"},
	} {
		if err := b.bounded(a); err != nil {
			return fmt.Errorf("%s: %w", a.name, err)
		}
	}
	return nil
}

func (b *bench) bounded(a awkward) error {
	const limit, most = "--keep=32M", megabytes(32<<20)/1e6 + 80
	path := filepath.Join(b.folder, "awkward.pcap")
	if err := workload.Save(path, a.traffic, 0); err != nil {
		return err
	}
	if out, _ := exec.Command(b.commscope, "check", limit, path).Output(); !strings.Contains(string(out), a.total) { // it may exit with 1
		return fmt.Errorf("check did not count %s:\n%s", a.total, out)
	}
	whole := slices.Concat([]string{b.commscope}, a.command, []string{path})
	small := append(slices.Clone(whole), limit)
	costs, err := race(min(b.rounds, 3), small, whole)
	if err != nil {
		return err
	}
	longer(a.command[0]+" --keep 32M, "+a.name, costs[0].time, costs[1].time, 3)
	row("  memory", costs[0].memory.String(), costs[1].memory.String(), "", "at most "+most.String(), costs[0].memory <= most)
	wait, err := interrupt(small, costs[0].time/2)
	within("  from Ctrl-C to the end", wait, time.Second)
	return err
}

// interrupt returns how long a command goes on once it gets Ctrl-C after some time.
func interrupt(words []string, after time.Duration) (time.Duration, error) {
	cmd := exec.Command(words[0], words[1:]...)
	if err := cmd.Start(); err != nil {
		return 0, err
	}
	time.Sleep(after)
	sent, err := time.Now(), cmd.Process.Signal(os.Interrupt)
	if waitErr := cmd.Wait(); cmd.ProcessState == nil {
		err = cmp.Or(err, waitErr)
	}
	return time.Since(sent), err
}
