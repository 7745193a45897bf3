package bzip2

const (
	maxSymbols  = 258
	longestCode = 20
	quickBits   = 10
	// noSymbol stands for bits that are no code.
	noSymbol = maxSymbols
)

// A code is a canonical Huffman code: shorter codes come first, and those of
// one length are in the order of their symbols.
type code struct {
	// quick is indexed by the next bits. Its length is zero where the code is longer.
	quick [1 << quickBits]struct{ symbol, length uint16 }
	// The codes of a length are those from first on, for the symbols in ofLength.
	first    [longestCode + 1]uint32
	ofLength [longestCode + 1][]uint16
}

// read reads the length of each symbol's code, as steps from the one before.
func (c *code) read(in *bitReader, symbols int) error {
	for length := range c.ofLength {
		c.ofLength[length] = c.ofLength[length][:0]
	}
	length := in.take(5)
	for symbol := range uint16(symbols) {
		for length >= 1 && length <= longestCode && in.take(1) == 1 {
			length += 1 - 2*in.take(1)
		}
		if length < 1 || length > longestCode {
			return errData
		}
		c.ofLength[length] = append(c.ofLength[length], symbol)
	}
	return c.assign()
}

func (c *code) assign() error {
	clear(c.quick[:])
	next := uint32(0)
	for length, symbols := range c.ofLength {
		c.first[length] = next
		if next+uint32(len(symbols)) > 1<<length {
			return errData
		}
		for _, symbol := range symbols {
			if spare := quickBits - length; spare >= 0 {
				for i := next << spare; i < (next+1)<<spare; i++ {
					c.quick[i].symbol, c.quick[i].length = symbol, uint16(length)
				}
			}
			next++
		}
		next <<= 1
	}
	return nil
}

func (c *code) decode(in *bitReader) int {
	in.has(longestCode) // at least 80 bits follow a block, so this waits for nothing in vain
	if quick := c.quick[in.bits>>(64-quickBits)]; quick.length != 0 {
		in.drop(uint(quick.length))
		return int(quick.symbol)
	}
	for length := uint(quickBits + 1); length <= longestCode; length++ {
		place := uint32(in.bits>>(64-length)) - c.first[length]
		if place < uint32(len(c.ofLength[length])) {
			in.drop(length)
			return int(c.ofLength[length][place])
		}
	}
	return noSymbol
}
