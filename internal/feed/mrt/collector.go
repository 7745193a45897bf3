package mrt

import (
	"bufio"
	"io"

	"commscope/internal/base/finding"
	"commscope/internal/feed"
	"commscope/internal/feed/record"
)

// A collector passes no route on, so nothing that it receives can prove a leak,
// and keeping its routes would take a third of the time and nearly all the memory.

// OnlyCollects reads an unpacked file through, and reports whether all its
// messages go to one AS from others. It is about ten times as fast as judging them.
func OnlyCollects(file io.Reader) bool {
	in := bufio.NewReaderSize(file, 2*maxSingle)
	var own uint32
	for {
		data, err := in.Peek(HeaderSize)
		if err != nil {
			return err == io.EOF && own != 0
		}
		size, err := header(data).size()
		if err != nil || !header(data).isBGP4MP() {
			return false
		}
		data, err = in.Peek(size)
		if err != nil {
			return err == io.EOF && own != 0
		}
		var p parts
		if p.split(data) && p.content != stateChange && !p.arrivesAt(&own) {
			return false
		}
		_, _ = in.Discard(size) // it has been peeked at
	}
}

// arrivesAt reports whether the record's message comes from another AS to own, which it sets if that is zero.
func (p *parts) arrivesAt(own *uint32) bool {
	c := record.Cursor{Rest: p.ends}
	peer, local := c.Number(p.asSize), c.Number(p.asSize)
	if *own == 0 {
		*own = local
	}
	return p.content == received && local == *own && peer != local
}

// largeTable is how many entries make a file a table dump, and not a table with messages after it.
const largeTable = 200_000

// OneSided reports whether the file has begun with a large table.
func (d *decoder) OneSided() bool { return d.table.leading >= largeTable }

// noteMessages ends the table that the file began with.
func (d *decoder) noteMessages(h feed.Handler, outbound bool) {
	d.table.followed = true
	if outbound && d.OneSided() && !d.table.told {
		d.table.told = true
		d.log.Complain(h, finding.Limit, d.message.Frames[0], "has a sent message after a large table, which proves no leak unless it is given as a file of its own")
	}
}
