package bzip2

import (
	"slices"
	"sync"
)

const (
	maxCodes = 6
	// groupSize symbols in a row use one code.
	groupSize = 50
)

// A workspace is needed only while a block is read, so many open files share a few.
type workspace struct {
	codes     [maxCodes]code
	selectors []byte // the code of each group
	// links has a byte of the sorted block's last column in its low eight bits.
	links  []uint32
	counts [256]uint32

	lanes     [laneCount]lane
	stretches []stretch
	chunk     [16 << 10]byte
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// readColumn reads a block's tables and symbols into links and counts.
func (w *workspace) readColumn(in *bitReader, blockSize int) error {
	alphabet := readAlphabet(in)
	codes := int(in.take(3))
	if len(alphabet) == 0 || codes < 2 || codes > maxCodes {
		return errData
	}
	if err := w.readSelectors(in, codes); err != nil {
		return err
	}
	for i := range codes {
		if err := w.codes[i].read(in, len(alphabet)+2); err != nil {
			return err
		}
	}
	return w.readSymbols(in, alphabet, blockSize)
}

// readAlphabet returns the bytes that a block uses.
func readAlphabet(in *bitReader) (alphabet []byte) {
	rows := in.take(16)
	for row := range 16 {
		if rows&(0x8000>>row) == 0 {
			continue
		}
		columns := in.take(16)
		for column := range 16 {
			if columns&(0x8000>>column) != 0 {
				alphabet = append(alphabet, byte(16*row+column))
			}
		}
	}
	return alphabet
}

func (w *workspace) readSelectors(in *bitReader, codes int) error {
	recent := []byte{0, 1, 2, 3, 4, 5}
	w.selectors = w.selectors[:0]
	for range in.take(15) {
		place := 0
		for in.take(1) == 1 {
			place++
			if place == codes {
				return errData
			}
		}
		w.selectors = append(w.selectors, moveToFront(recent, place))
	}
	return nil
}

func moveToFront(list []byte, place int) byte {
	value := list[place]
	copy(list[1:], list[:place])
	list[0] = value
	return value
}

// readSymbols undoes the move-to-front coding. Symbols 0 and 1 are the digits,
// lowest first, of how often the front byte repeats; the last symbol ends the block.
func (w *workspace) readSymbols(in *bitReader, recent []byte, blockSize int) error {
	column := slices.Grow(w.links[:0], blockSize)
	clear(w.counts[:])
	end, weight := len(recent)+1, 1
	for _, selector := range w.selectors {
		code := &w.codes[selector]
		for range groupSize {
			symbol := code.decode(in)
			value, times := recent[0], 1
			switch {
			case symbol < 2:
				times = weight << symbol
				weight *= 2
			case symbol < end:
				value = moveToFront(recent, symbol-1)
				weight = 1
			case symbol == end:
				w.links = column
				return nil
			default:
				return errData
			}
			if times > blockSize-len(column) {
				return errData
			}
			w.counts[value] += uint32(times)
			for range times {
				column = append(column, uint32(value))
			}
		}
	}
	return errData
}
