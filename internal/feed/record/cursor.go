package record

import (
	"encoding/binary"
	"net/netip"
	"strings"

	"commscope/internal/base/text"
)

// A Cursor reads big-endian fields. Past the end it gives zeros and sets Short.
type Cursor struct {
	Rest  []byte
	Short bool
}

// Bytes takes n bytes, or returns nil.
func (c *Cursor) Bytes(n int) []byte {
	if n > len(c.Rest) {
		c.Rest = nil
		c.Short = true
		return nil
	}
	taken := c.Rest[:n]
	c.Rest = c.Rest[n:]
	return taken
}

// Number takes a number of up to four bytes.
func (c *Cursor) Number(size int) (n uint32) {
	for _, b := range c.Bytes(size) {
		n = n<<8 | uint32(b)
	}
	return n
}

// U8 takes one byte.
func (c *Cursor) U8() int { return int(c.Number(1)) }

// U16 takes two bytes.
func (c *Cursor) U16() int { return int(c.Number(2)) }

// Addr takes an address of 4 or 16 bytes. An IPv4 address that is mapped into IPv6 comes as IPv4.
func (c *Cursor) Addr(size int) netip.Addr {
	addr, _ := netip.AddrFromSlice(c.Bytes(size)) // Short tells
	return addr.Unmap()
}

// ID takes a BGP identifier, which is invalid where the writer put zero.
func (c *Cursor) ID() netip.Addr {
	if id := c.Addr(4); !id.IsUnspecified() {
		return id
	}
	return netip.Addr{}
}

// Name returns text from a record, short enough to show and safe to print.
func Name(data []byte) string {
	const longest = 64
	name := strings.TrimSpace(strings.TrimRight(string(data[:min(len(data), longest)]), "\x00"))
	return text.Plain(name)
}

// U16 returns the number in the first two bytes.
func U16(b []byte) int { return int(binary.BigEndian.Uint16(b)) }

// U32 returns the number in the first four bytes.
func U32(b []byte) uint32 { return binary.BigEndian.Uint32(b) }
