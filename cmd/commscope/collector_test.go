package main

import "testing"

func TestOnlyGarbageBringsOnACycle(t *testing.T) {
	const mib = 1 << 20
	for _, c := range []struct {
		name        string
		pace        pace
		grown, room int64
	}{
		{"a heap without pointers", pace{live: 395 * mib, scanned: mib, globals: 5 * mib}, 0, 16 * mib},
		{"a heap of pointers", pace{live: 395 * mib, scanned: 200 * mib, globals: 5 * mib}, 0, 200 * mib},
		{"routes kept since the last cycle", pace{live: 395 * mib, scanned: mib, globals: 5 * mib}, 84 * mib, 100 * mib},
	} {
		// Go starts a cycle once the heap has grown by the percentage of what is live and global.
		room := (c.pace.live + c.pace.globals) * int64(c.pace.percent(c.grown)) / 100
		if room != c.room {
			t.Errorf("%s: the heap may grow by %d MiB, want %d", c.name, room/mib, c.room/mib)
		}
	}
}
