package main

import (
	"cmp"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"

	"commscope/internal/dev/workload"
	"commscope/internal/pipeline"
)

// feeds runs commscope beside bgpdump on a collector's updates and its table.
func (b *bench) feeds() error {
	if _, err := exec.LookPath("bgpdump"); err != nil {
		return fmt.Errorf("%w: install bgpdump", err)
	}
	path, archive := filepath.Join(b.folder, "collector.mrt"), workload.Archive
	if err := cmp.Or(archive.SaveUpdates(path), b.verifyCollector(path, archive)); err != nil {
		return err
	}
	bgpdump := []string{"bgpdump", "-q", "-m", path}
	c, err := race(b.rounds, []string{b.commscope, "check", path}, []string{b.commscope, "dump", path}, bgpdump)
	if err != nil {
		return err
	}
	faster("check of MRT updates, against bgpdump -m", c[0].time, c[2].time, 15)
	faster("dump", c[1].time, c[2].time, 5)

	if err := cmp.Or(archive.SaveTable(path), b.verifyCollector(path, archive)); err != nil {
		return err
	}
	c, err = race(b.rounds, []string{b.commscope, "check", path}, bgpdump)
	if err != nil {
		return err
	}
	faster("check of an MRT table, against bgpdump -m", c[0].time, c[1].time, 5)

	// Its file takes 5 GB.
	archive.Updates *= 50
	if err := archive.SaveTable(path); err != nil {
		return err
	}
	c, err = race(1, []string{b.commscope, "check", path})
	if err != nil {
		return err
	}
	larger("memory on 50 million entries, against --keep", c[0].memory, pipeline.DefaultKeep/1e6, 1)
	return nil
}

// verifyCollector makes sure that what is timed does the whole job.
func (b *bench) verifyCollector(path string, c workload.Collector) error {
	out, err := exec.Command(b.commscope, "check", path).Output()
	want := fmt.Sprintf("%d messages in %d sessions: no findings", c.Updates, c.Peers)
	if err != nil || !strings.Contains(strings.ReplaceAll(string(out), ",", ""), want) {
		return fmt.Errorf("check did not find %s:\n%s", want, out)
	}
	return nil
}
