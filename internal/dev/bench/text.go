package main

import (
	"cmp"
	"fmt"
	"os/exec"
	"strings"

	"commscope/internal/dev/workload"
)

const nonTransitive = "bgp.ext_com.type == 0x40"

func (b *bench) tsharkExpert() []string {
	return []string{"tshark", "-n", "-q", "-z", "expert", "-r", b.table}
}
func (b *bench) tsharkFilter() []string {
	return []string{"tshark", "-n", "-Y", nonTransitive, "-r", b.table}
}

// verify makes sure that what is timed does the whole job.
func (b *bench) verify(path string, shape workload.Shape) error {
	out, _ := exec.Command(b.commscope, "check", "--ignore", "capture.limit", path).Output() // it exits with 1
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
		[]string{b.commscope, "check", b.table}, b.tsharkExpert(),
		[]string{b.commscope, "dump", "-Y", nonTransitive, b.table}, b.tsharkFilter(),
		[]string{b.commscope, "dump", "--json", tenth}, []string{"tshark", "-n", "-T", "ek", "-r", tenth},
		[]string{b.commscope, "stats", b.table})
	if err != nil {
		return err
	}
	faster("check, against tshark -q -z expert", c[0].time, c[1].time, 10)
	larger("  memory", c[0].memory, c[1].memory, 1.0/3)
	faster("dump -Y, against tshark -Y", c[2].time, c[3].time, 10)
	faster("dump --json of a tenth, against tshark -T ek", c[4].time, c[5].time, 50)
	longer("stats, against check", c[6].time, c[0].time, 2.5)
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
