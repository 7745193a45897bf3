package main

import (
	"fmt"
	"os/exec"
)

// compressed checks the packed table, against only unpacking it.
func (b *bench) compressed() error {
	for _, format := range []struct{ tool, suffix string }{{"gzip", ".gz"}, {"bzip2", ".bz2"}} {
		if err := exec.Command(format.tool, "--keep", b.table).Run(); err != nil {
			return fmt.Errorf("%s: %w", format.tool, err)
		}
		path := b.table + format.suffix
		costs, err := race(min(b.rounds, 3), []string{b.commscope, "check", path}, []string{format.tool, "-dc", path})
		if err != nil {
			return err
		}
		longer(fmt.Sprintf("check of a %s file, against %[1]s -dc", format.tool), costs[0].time, costs[1].time, 1)
	}
	return nil
}
