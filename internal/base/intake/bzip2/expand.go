package bzip2

import (
	"encoding/binary"
	"hash/crc32"
	"math/bits"
)

// runLength equal bytes are followed by a count of further ones.
const runLength = 4

// An expander undoes the run-length coding of a block's text piece by piece,
// since the whole may be fifty times as long.
type expander struct {
	text    []byte
	at      int
	countAt int  // where the next count is, or the end of text
	value   byte // of the last run
	repeats int  // still to give
}

func (e *expander) start(text []byte) {
	*e = expander{text: text}
	e.findCount()
}

func (e *expander) findCount() {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	text, at := e.text, e.at
	for at+runLength < len(text) {
		if at+8+runLength < len(text) {
			// A byte of differs is zero where a run starts: eight places are tried at once.
			word := func(offset int) uint64 { return binary.LittleEndian.Uint64(text[at+offset:]) }
			differs := (word(0) ^ word(1)) | (word(0) ^ word(2)) | (word(0) ^ word(3))
			zeros := (differs - ones) &^ differs & highs
			if zeros == 0 {
				at += 8
				continue
			}
			at += bits.TrailingZeros64(zeros) / 8
		}
		if binary.LittleEndian.Uint32(text[at:]) == uint32(text[at])*0x01010101 {
			break
		}
		at++
	}
	e.countAt = min(at+runLength, len(text))
}

func (e *expander) expand(p []byte) (n int) {
	for n < len(p) {
		switch {
		case e.repeats > 0:
			run := p[n:min(n+e.repeats, len(p))]
			for i := range run {
				run[i] = e.value
			}
			n += len(run)
			e.repeats -= len(run)
		case e.at < e.countAt:
			copied := copy(p[n:], e.text[e.at:e.countAt])
			n += copied
			e.at += copied
		case e.at < len(e.text):
			e.value, e.repeats = e.text[e.at-1], int(e.text[e.at])
			e.at++
			e.findCount()
		default:
			return n
		}
	}
	return n
}

// checksum returns the CRC of what is still to come, and leaves that to come.
// It is IEEE's with all bits mirrored, which lets the processor's own instructions do it.
func (e *expander) checksum(chunk []byte) uint32 {
	ahead, sum := *e, uint32(0)
	for {
		n := ahead.expand(chunk)
		if n == 0 {
			return bits.Reverse32(sum)
		}
		for at := 0; at < n; at += 8 {
			word := chunk[at : at+8]
			binary.BigEndian.PutUint64(word, bits.Reverse64(binary.LittleEndian.Uint64(word)))
		}
		sum = crc32.Update(sum, crc32.IEEETable, chunk[:n])
	}
}
