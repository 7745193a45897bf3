package reassembly

import (
	"slices"
	"unsafe"
)

type frameState uint8

const (
	hunting frameState = iota // for the next message, after the capture lost bytes
	opening                   // at the first byte of a connection
	synced                    // at or inside a message
	faulted                   // hunting after the sender's bad header
	foreign                   // hunting in what may not be BGP at all
)

// A framer cuts a stream's bytes, given in order, into messages.
type framer struct {
	out   *outlet
	state frameState

	// buf[head:] is not yet delivered. frames[i] carried the bytes up to ends[i].
	buf    []byte
	head   int
	frames []Frame
	ends   []int

	gap      Gap  // grows while hunting
	reported bool // part of this gap has been delivered
	adrift   bool // the hunt has passed over bytes
}

func (f *framer) held() []byte { return f.buf[f.head:] }

func (f *framer) memory() int {
	return cap(f.buf) + cap(f.frames)*int(unsafe.Sizeof(Frame{})+unsafe.Sizeof(0))
}

// write takes the next bytes. frame has one element, so that the messages that
// lie within data need no copy of either.
func (f *framer) write(data []byte, frame []Frame) {
	if f.out.sink != nil {
		f.out.sink.Bytes(data, frame[0])
		return
	}
	if f.state == synced && len(f.buf) > 0 {
		data = f.complete(data, frame[0])
	}
	if f.state == synced && len(f.buf) == 0 && len(data) >= headerSize {
		handler, stream := f.out.handler(), f.out.stream()
		for len(data) >= headerSize {
			size := messageSize(data)
			if size == 0 || size > len(data) {
				break
			}
			handler.Message(stream, data[:size:size], frame)
			data = data[size:]
		}
	}
	if len(data) > 0 {
		f.keep(data, frame[0])
		f.advance(patient)
	}
}

// complete finishes the held message from data if it can, and returns the rest.
func (f *framer) complete(data []byte, frame Frame) []byte {
	var header [headerSize]byte
	n := copy(header[:], f.held())
	n += copy(header[n:], data)
	if n < headerSize {
		return data
	}
	size := messageSize(header[:])
	lacking := size - len(f.held())
	if size == 0 || lacking > len(data) {
		return data
	}
	f.keep(data[:lacking], frame)
	f.deliver(size)
	f.drop(size)
	return data[lacking:]
}

func (f *framer) keep(data []byte, frame Frame) {
	if f.state == hunting && f.gap.Frame == (Frame{}) {
		f.gap.Frame = frame
	}
	if f.head > len(f.buf)/2 {
		f.compact()
	}
	f.buf = append(f.buf, data...)
	f.frames, f.ends = append(f.frames, frame), append(f.ends, len(f.buf))
}

func (f *framer) compact() {
	first := f.frameAt(f.head)
	f.frames, f.ends = slices.Delete(f.frames, 0, first), slices.Delete(f.ends, 0, first)
	for i := range f.ends {
		f.ends[i] -= f.head
	}
	size := copy(f.buf, f.held())
	f.buf, f.head = f.buf[:size], 0
}

// frameAt returns the index of the frame that carried buf[offset].
func (f *framer) frameAt(offset int) int {
	i, _ := slices.BinarySearch(f.ends, offset+1)
	return i
}

func (f *framer) deliver(size int) {
	end := f.head + size
	first, last := f.frameAt(f.head), f.frameAt(end-1)+1
	f.out.handler().Message(f.out.stream(), f.buf[f.head:end:end], f.frames[first:last:last])
}

func (f *framer) drop(size int) {
	f.head += size
	if f.head == len(f.buf) {
		f.buf, f.head = f.buf[:0], 0
		f.frames, f.ends = f.frames[:0], f.ends[:0]
	}
}

// advance delivers every message that the held bytes give.
func (f *framer) advance(mood patience) {
	for {
		if f.state != synced && f.state != opening && !f.hunt(mood) {
			return
		}
		held := f.held()
		if len(held) < headerSize {
			return
		}
		switch size := messageSize(held); {
		case size > len(held):
			return
		case size > 0:
			f.state = synced
			f.deliver(size)
			f.drop(size)
		case f.state == opening && !resemblesHeader(held):
			f.state, f.adrift = foreign, true
			f.gap = Gap{Cause: MidStream, Frame: f.frames[0]}
		default:
			f.fault()
		}
	}
}

// fault delivers a bad header, with what follows it, for the dissector to report.
func (f *framer) fault() {
	f.state, f.adrift = faulted, true
	next, _ := f.search(1, patient)
	if len(f.held())-next < headerSize {
		next = len(f.held())
	}
	f.deliver(min(max(next, headerSize), maxFault))
	f.drop(1)
}

// lose notes that the next missing bytes will never come.
func (f *framer) lose(missing int, cause GapCause, at Frame) {
	if f.out.conn.diverted {
		if f.out.sink != nil {
			f.out.sink.Gap(missing, cause, at)
		}
		return
	}
	f.advance(final)
	if f.state == foreign {
		f.gap.Missing += missing
		return
	}
	if f.state != hunting || f.gap.Missing == 0 {
		f.gap.Cause, f.gap.Frame = cause, at
	}
	f.gap.Missing += missing
	f.state = hunting
	f.skip(len(f.held()))
	f.adrift = false
}

// finish ends the stream. cause explains a message that is left incomplete.
func (f *framer) finish(cause GapCause) {
	f.advance(final)
	if held := f.held(); len(held) > 0 && (f.state == synced || startsWithMarker(held)) {
		f.gap = Gap{Skipped: len(held), Cause: cause, Frame: f.frames[len(f.frames)-1]}
		f.state = hunting
	}
	if f.state == hunting {
		f.reportGap()
	}
	f.free()
}

// shed gives up the buffers, and with them a message that is incomplete.
func (f *framer) shed(at Frame) {
	if len(f.held()) > 0 {
		f.lose(0, Limit, at)
	}
	f.free()
}

func (f *framer) free() {
	f.buf, f.head = nil, 0
	f.frames, f.ends = nil, nil
}
