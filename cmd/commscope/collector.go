package main

import (
	"cmp"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"

	"commscope/internal/pipeline"
)

// pacer tunes the garbage collector after each of its cycles, unless the environment does.
type pacer struct {
	mu      sync.Mutex
	started bool
	limit   int64
	pace    pace
	// kept is what each keeper last said that it holds, and keptAtCycle their sum at the last cycle.
	kept        [keepers]int64
	keptAtCycle int64
}

// keeper is a part of the program that accounts for its memory.
type keeper uint8

const (
	byPipeline keeper = iota
	byCommand
	keepers
)

func (p *pacer) allKept() int64 { return p.kept[byPipeline] + p.kept[byCommand] }

var collector pacer

// limitMemory makes the garbage collector work to stay near --keep.
func limitMemory(keep int) {
	// The program's code and the kernel's tables come on top of this.
	const programItself = 48 << 20
	collector.mu.Lock()
	defer collector.mu.Unlock()
	collector.limit = int64(cmp.Or(keep, pipeline.DefaultKeep)) + programItself
	if !collector.started && os.Getenv("GOMEMLIMIT") == "" && os.Getenv("GOGC") == "" {
		collector.started = true
		collector.startCycle()
	}
}

func (p *pacer) startCycle() {
	samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}, {Name: "/gc/scan/globals:bytes"}}
	metrics.Read(samples)
	p.pace = pace{live: int64(samples[0].Value.Uint64()), scanned: int64(samples[1].Value.Uint64()), globals: int64(samples[2].Value.Uint64())}
	p.keptAtCycle = p.allKept()
	debug.SetGCPercent(p.pace.percent(0))
	// A limit that the live heap has reached would only make the collector run without pause.
	debug.SetMemoryLimit(max(p.limit, p.pace.live+p.pace.live/8+leastGarbage/2))
	runtime.AddCleanup(new(cycleMarker), (*pacer).cycleEnded, p)
}

// cycleMarker is garbage whose collection shows that a cycle has ended. Its pointer gives it an allocation of its own.
type cycleMarker struct{ _ *byte }

func (p *pacer) cycleEnded() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.startCycle()
}

// noteKept puts off the next cycle while the heap grows by what is kept, since that cycle would free nothing.
func (p *pacer) noteKept(by keeper, bytes int) {
	const step = 4 << 20 // each change stops all goroutines
	p.mu.Lock()
	defer p.mu.Unlock()
	kept := int64(bytes) / step * step
	if !p.started || kept == p.kept[by] {
		return
	}
	p.kept[by] = kept
	debug.SetGCPercent(p.pace.percent(max(p.allKept()-p.keptAtCycle, 0)))
}

// pace is what the last cycle found, in bytes.
type pace struct{ live, scanned, globals int64 }

const leastGarbage = 16 << 20

// percent lets garbage grow with what a cycle costs, which is the memory that has pointers. Most
// of what is kept has none, so there is little garbage however large the heap. grown is no garbage.
func (p pace) percent(grown int64) int {
	const smallestHeap, startUp = 4 << 20, 8 << 20
	garbage := max(leastGarbage, min(p.scanned, p.live))
	if p.live == 0 { // no cycle has counted the program's own tables and buffers yet
		grown += startUp
	}
	return int(max(100*(garbage+grown)/max(p.live+p.globals, smallestHeap), 1))
}
