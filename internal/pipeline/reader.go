package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"commscope/capture"
	"commscope/internal/base/finding"
	"commscope/internal/store"
	"commscope/reassembly"
)

const (
	batchRows    = 1024
	batchBytes   = 256 << 10
	batchPackets = 8192
	// A slab is full when less than slabRoom is left. A packet that needs more gets its own.
	slabRoom    = 16 << 10
	largestSlab = 4 << 20
	// batchWait is the longest that a live message waits for its batch to fill.
	batchWait = 20 * time.Millisecond
	// flushEvery bounds what a killed process loses of its -w file.
	flushEvery = 400 * time.Millisecond
	// drainFor is how long a stopped live capture still takes what the kernel holds.
	drainFor = 300 * time.Millisecond
)

// reader fills batches from the source. It is the assembler's handler.
type reader struct {
	mu        sync.Mutex
	config    *Config
	decoder   *capture.Decoder
	assembler *reassembly.Assembler
	batch     *Batch
	tickets   int
	status    store.Status
	done      bool
	err       error
	// With stores set, each batch gets its bytes in a new piece of slab, which the store then keeps.
	stores bool
	slab   []byte

	lastPacket, lastFlush, lastDropNotice, stopped time.Time
	dropsNoticed                                   int
}

func (r *reader) start(config *Config) {
	r.config, r.decoder, r.assembler = config, capture.NewDecoder(config.Ports), reassembly.New(r)
	r.status.Live, r.lastPacket = config.Source.Status().Live, time.Now()
}

// fill reads the next batch, which may be empty. It returns false after the last.
func (r *reader) fill(ctx context.Context, b *Batch) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.done {
		return false
	}
	b.reset(r.tickets)
	r.batch, r.tickets = b, r.tickets+1
	room := batchBytes
	if r.stores {
		if cap(r.slab) < slabRoom {
			r.slab = make([]byte, 0, min(largestSlab, r.config.Keep/32)+slabRoom)
		}
		b.data, room = r.slab, min(room, cap(r.slab)-slabRoom)
		defer func() { r.slab = b.data[len(b.data):] }()
	}
	began, before := time.Now(), r.status.Packets
	idle := false
	for !r.done && !idle && len(b.Rows) < batchRows && len(b.data) <= room && r.status.Packets-before < batchPackets {
		if idle = !r.next(); r.status.Live && time.Since(began) > batchWait {
			break
		}
	}
	if r.status.Packets > before {
		r.lastPacket = time.Now()
	}
	if ctx.Err() != nil {
		if r.stopped.IsZero() {
			r.stopped = began
		}
		// A second idle read shows that the kernel has handed over all it had.
		r.done = r.done || !r.status.Live || idle && began != r.stopped || time.Since(r.stopped) > drainFor
		if r.done && !idle && !r.full() && r.status.Live {
			r.saveBacklog()
		}
	}
	r.flushPackets()
	r.publish(b)
	return true
}

// next handles one packet or fault. It returns false if the source has nothing now.
func (r *reader) next() bool {
	packet, err := r.config.Source.Next()
	if err != nil {
		return r.trouble(err)
	}
	at := packet.Time.UnixNano()
	if r.status.Packets++; r.status.Packets == 1 {
		r.status.Start = at
	}
	r.status.End = max(r.status.End, at)
	if r.config.Packets != nil {
		r.failOn(r.config.Packets.Write(packet))
	}
	segment, damage := r.decoder.Decode(packet)
	if damage != nil {
		r.damage(damage)
	}
	if segment != nil {
		r.assembler.Add(segment)
	}
	return true
}

func (r *reader) trouble(err error) (goOn bool) {
	if errors.Is(err, capture.ErrIdle) {
		r.assembler.Tick(time.Since(r.lastPacket))
		return false
	}
	if damage, ok := errors.AsType[*capture.Damage](err); ok {
		r.damage(damage)
		return true
	}
	r.assembler.Flush()
	switch r.done = true; {
	case errors.Is(err, io.EOF):
	case r.status.Packets == 0:
		r.err = err
	default:
		r.notice(finding.Damaged, "Reading stopped: "+err.Error())
	}
	return true
}

// saveBacklog counts what had been captured by the time of the stop but not read,
// and gives it to -w. It decodes nothing, so even a full buffer is quick.
func (r *reader) saveBacklog() {
	const mostBytes = 256 << 20 // a pipe's timestamps may never reach the present
	packets := 0
	for size := 0; r.err == nil && size < mostBytes; packets++ {
		packet, err := r.config.Source.Next()
		if err != nil || packet.Time.After(r.stopped) {
			break
		}
		if size += len(packet.Data) + 1; r.config.Packets != nil {
			r.failOn(r.config.Packets.Write(packet))
		}
	}
	if packets > 0 {
		r.notice(finding.Limit, fmt.Sprintf("The capture was stopped with %d packets not yet examined; -w keeps such packets", packets))
	}
}

func (r *reader) failOn(err error) {
	if err != nil && r.err == nil {
		r.done, r.err = true, err
	}
}

func (r *reader) flushPackets() {
	if r.config.Packets != nil && (r.done || time.Since(r.lastFlush) > flushEvery) {
		r.failOn(r.config.Packets.Flush())
		r.lastFlush = time.Now()
	}
}

func (r *reader) publish(b *Batch) {
	source := r.config.Source.Status()
	r.status.Read, r.status.Size, r.status.Dropped = source.Read, source.Size, source.Dropped
	if source.Dropped > r.dropsNoticed && (r.done || time.Since(r.lastDropNotice) > time.Second) {
		r.notice(finding.Dropped, fmt.Sprintf("The kernel dropped %d packets", source.Dropped-r.dropsNoticed))
		r.dropsNoticed, r.lastDropNotice = source.Dropped, time.Now()
	}
	if r.status.Contents = ""; r.status.Messages == 0 {
		r.status.Contents = r.decoder.Contents()
	}
	if ports := r.decoder.OtherPorts(); len(ports) > 0 {
		var flags []string
		for _, port := range ports {
			flags = append(flags, fmt.Sprintf("--port %d", port))
		}
		r.status.Hint = "traffic on another port looks like BGP: add " + strings.Join(flags, " ")
	}
	b.Status = r.status
}

func (r *reader) damage(d *capture.Damage) {
	codes := map[capture.DamageKind]finding.Code{
		capture.Truncated: finding.Truncated, capture.Corrupt: finding.Damaged,
		capture.Limit: finding.Limit, capture.Unsupported: finding.Unsupported,
	}
	r.notice(codes[d.Kind], strings.TrimSuffix(d.Text, "."))
}

func (r *reader) notice(code finding.Code, text string) {
	r.batch.addNotice(code, text, reassembly.Frame{Number: r.status.Packets, Time: r.status.End}, origin{})
}

func (r *reader) full() bool { return r.config.Count > 0 && r.status.Messages >= r.config.Count }

// Message implements reassembly.Handler.
func (r *reader) Message(stream *reassembly.Stream, data []byte, frames []reassembly.Frame) {
	if !r.full() {
		r.status.Messages++
		r.batch.addMessage(r.status.Messages, stream, data, frames)
		r.done = r.done || r.full()
	}
}

// Gap implements reassembly.Handler.
func (r *reader) Gap(stream *reassembly.Stream, gap reassembly.Gap) {
	if !r.full() {
		r.batch.addNotice(finding.Gap, gapText(stream, gap), gap.Frame, origin{stream: stream, gap: &gap})
	}
}

// Closed implements reassembly.Handler.
func (r *reader) Closed(stream *reassembly.Stream, how reassembly.Ending, _ reassembly.Frame) {
	r.event(event{stream: stream, kind: closed, how: how})
}

// Closing implements reassembly.Watcher.
func (r *reader) Closing(stream *reassembly.Stream) { r.event(event{stream: stream, kind: closing}) }

// Behind implements reassembly.Watcher.
func (r *reader) Behind(stream *reassembly.Stream) { r.event(event{stream: stream, kind: behind}) }

func (r *reader) event(e event) {
	e.before = len(r.batch.Rows)
	r.batch.events = append(r.batch.events, e)
}

func gapText(stream *reassembly.Stream, gap reassembly.Gap) string {
	way := fmt.Sprintf("from %s to %s", stream.Src.Addr(), stream.Dst.Addr())
	var text string
	switch gap.Cause {
	case reassembly.MidStream:
		text = "The capture starts inside a message " + way
	case reassembly.Unfinished:
		text = "The stream " + way + " ends inside a message"
	case reassembly.Snapped:
		text = fmt.Sprintf("The snap length cut %d bytes from the stream %s", gap.Missing, way)
	case reassembly.Limit:
		text = fmt.Sprintf("%d bytes %s were given up to stay within the buffer limits", gap.Missing, way)
	case reassembly.Lost:
		text = fmt.Sprintf("%d bytes %s were never captured", gap.Missing, way)
	}
	if gap.Skipped > 0 {
		text += fmt.Sprintf("; %d captured bytes belong to no whole message", gap.Skipped)
	}
	return text
}
