package main

import (
	"encoding/binary"
	"iter"
	"os"
	"path/filepath"
	"slices"

	"commscope/internal/dev/workload"
	"commscope/internal/teach/wire"
)

// policy compares with plain check the commands that ask where every route came from.
func (b *bench) policy() error {
	rules := filepath.Join(b.folder, "rules.yaml")
	if err := os.WriteFile(rules, []byte(workload.TenRules), 0o600); err != nil {
		return err
	}
	changed := filepath.Join(b.folder, "changed.pcap")
	if err := workload.Save(changed, tagged(workload.FullTable.Bursts()), 0); err != nil {
		return err
	}
	names := []string{"check", "policy", "check with ten rules", "diff of two equal tables", "diff, with a value added to every route sent on"}
	commands := [][]string{
		{b.commscope, "check", b.table},
		{b.commscope, "policy", b.table},
		{b.commscope, "check", "--rules", rules, b.table},
		{b.commscope, "diff", b.table, b.table},
		{b.commscope, "diff", b.table, changed},
	}
	costs, err := race(b.rounds, commands...)
	if err != nil {
		return err
	}
	for i := range commands {
		commands[i] = append(commands[i], "--keep", "32M")
	}
	bounded, err := race(b.rounds, commands[1:]...)
	if err != nil {
		return err
	}
	const keepAndMargin = (32<<20)/1e6 + 80
	for i := 1; i < len(commands); i++ {
		longer(names[i]+", against check", costs[i].time, costs[0].time, 4)
		longer("  with --keep 32M, against without", bounded[i-1].time, costs[i].time, 3)
		larger("  its memory, against --keep and 80 MB", bounded[i-1].memory, keepAndMargin, 1)
	}
	return os.Remove(changed)
}

// tagged gives each UPDATE on a way out one more attribute, with an IPv6 route target.
func tagged(bursts iter.Seq[workload.Burst]) iter.Seq[workload.Burst] {
	const update, lengthAt, typeAt, attributesAt = 2, 16, 18, 23
	tag := wire.Attribute(wire.OptionalTransitive, 25, []byte{0, 2, 0x20, 0x01, 0x0d, 0xb8, 19: 1})
	return func(yield func(workload.Burst) bool) {
		for burst := range bursts {
			if burst.Session%2 == 1 && burst.Data[typeAt] == update {
				var messages []byte
				for rest := burst.Data; len(rest) > 0; {
					end := binary.BigEndian.Uint16(rest[lengthAt:])
					routesAt := attributesAt + binary.BigEndian.Uint16(rest[attributesAt-2:])
					messages = append(messages, wire.RawUpdate(nil, slices.Concat(rest[attributesAt:routesAt], tag), rest[routesAt:end])...)
					rest = rest[end:]
				}
				burst.Data = messages
			}
			if !yield(burst) {
				return
			}
		}
	}
}
