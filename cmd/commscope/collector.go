package main

import (
	"cmp"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"sync/atomic"

	"commscope/internal/pipeline"
)

// collector tunes the garbage collector after each of its cycles, unless the environment does.
var collector struct {
	started sync.Once
	limit   atomic.Int64
}

// limitMemory makes the garbage collector work to stay near --keep.
func limitMemory(keep int) {
	// The program's code and the kernel's tables come on top of this.
	const programItself = 48 << 20
	collector.limit.Store(int64(cmp.Or(keep, pipeline.DefaultKeep)) + programItself)
	if os.Getenv("GOMEMLIMIT") == "" && os.Getenv("GOGC") == "" {
		collector.started.Do(paceCollector)
	}
}

// paceCollector lets garbage grow with what a cycle costs, which is the memory
// that has pointers. Most of what is kept has none, so there is little garbage
// however large the heap.
func paceCollector() {
	samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}}
	metrics.Read(samples)
	const leastGarbage, smallestHeap = 16 << 20, 4 << 20
	live, scanned := int64(samples[0].Value.Uint64()), int64(samples[1].Value.Uint64())
	garbage := max(leastGarbage, min(scanned, live))
	debug.SetGCPercent(int(max(100*garbage/max(live, smallestHeap), 1)))
	// A limit that the live heap has reached would only make the collector run without pause.
	debug.SetMemoryLimit(max(collector.limit.Load(), live+live/8+leastGarbage))
	runtime.AddCleanup(new(cycleMarker), func(again func()) { again() }, paceCollector)
}

// cycleMarker is garbage whose collection shows that a cycle has ended. Its pointer gives it an allocation of its own.
type cycleMarker struct{ _ *byte }
