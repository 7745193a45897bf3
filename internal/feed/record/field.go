package record

import (
	"fmt"
	"strconv"
	"time"
)

// A Field is a part of a record's header, in words that are safe to print.
type Field struct {
	Label, Value, Help string
	// Offset and Length place it in the header.
	Offset, Length int
	Children       []Field
}

// A Describer makes fields of a header's bytes, in wire order. It leaves out those that the header is too short for.
type Describer struct {
	Cursor
	Fields []Field
	offset int
}

// Add makes a field of the next bytes, whose value show puts into words.
func (d *Describer) Add(size int, label, help string, show func([]byte) string) {
	data := d.Bytes(size)
	if !d.Short && size > 0 {
		d.Fields = append(d.Fields, Field{Label: label, Value: show(data), Help: help, Offset: d.offset, Length: size})
		d.offset += size
	}
}

// Named makes a field of a number, which may have a name, and returns the number.
func (d *Describer) Named(size int, label, help string, names map[int]string) int {
	peek := d.Cursor
	n := peek.Number(size)
	d.Add(size, label, help, func([]byte) string {
		if name := names[int(n)]; name != "" {
			return fmt.Sprintf("%s (%d)", name, n)
		}
		return strconv.FormatUint(uint64(n), 10)
	})
	return int(n)
}

// Count makes a field of a plain number, and returns it.
func (d *Describer) Count(size int, label, help string) int { return d.Named(size, label, help, nil) }

// Root returns all the fields under one.
func (d *Describer) Root(label, value, help string) Field {
	return Field{Label: label, Value: value, Help: help, Length: d.offset, Children: d.Fields}
}

// ShowAddr puts an address into words.
func ShowAddr(data []byte) string {
	c := Cursor{Rest: data}
	return c.Addr(len(data)).String()
}

// ShowTime puts Unix seconds into words.
func ShowTime(data []byte) string {
	if U32(data) == 0 {
		return "not given"
	}
	return time.Unix(int64(U32(data)), 0).UTC().Format("2006-01-02 15:04:05 UTC")
}

// ShowHex gives bytes as they are.
func ShowHex(data []byte) string { return fmt.Sprintf("%x", data) }
