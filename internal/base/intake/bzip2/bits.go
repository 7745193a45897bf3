package bzip2

import "io"

// A bitReader reads bits, the highest first. Past the end of its input it gives
// zeros and sets overrun, so that callers need not check each read.
type bitReader struct {
	from io.Reader
	buf  []byte
	used int
	err  error

	bits    uint64 // from the top down
	count   uint
	overrun bool
}

// has reports whether there are n more bits, at most 56. It waits for no more.
func (b *bitReader) has(n uint) bool { return b.count >= n || b.fill(n) }

func (b *bitReader) fill(n uint) bool {
	for {
		for b.count <= 56 && b.used < len(b.buf) {
			b.bits |= uint64(b.buf[b.used]) << (56 - b.count)
			b.count += 8
			b.used++
		}
		if b.count >= n || b.err != nil {
			return b.count >= n
		}
		size, err := b.from.Read(b.buf[:cap(b.buf)])
		b.buf, b.used = b.buf[:size], 0
		b.err = err
	}
}

func (b *bitReader) drop(n uint) {
	if n > b.count {
		b.overrun = true
		n = b.count
	}
	b.bits <<= n
	b.count -= n
}

// take reads up to 32 bits.
func (b *bitReader) take(n uint) uint32 {
	b.has(n)
	value := uint32(b.bits >> (64 - n))
	b.drop(n)
	return value
}

func (b *bitReader) align() { b.drop(b.count % 8) }

// failure is the reason for an overrun.
func (b *bitReader) failure() error {
	if b.err == io.EOF {
		return io.ErrUnexpectedEOF
	}
	return b.err
}
