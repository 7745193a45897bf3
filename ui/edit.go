package ui

import (
	"fmt"
	"strconv"

	"commscope/internal/teach/scratch"
)

// edit is a copy of the selected message that the user changes.
type edit struct {
	*scratch.Copy
	// bit is the one that is flipped, counted from the left of the byte under the cursor.
	bit int
	// secondDigit is set between the two digits of a byte.
	secondDigit bool
}

func (m *inspector) startEdit() {
	p := &m.messages
	p.edit = &edit{Copy: scratch.New(&m.view, p.detail.row, m.config.Rules)}
	p.edit.arrive(p.detail)
	p.fresh, p.list.following = false, false
	if p.focus != treePane {
		p.focus = bytesPane
	}
}

func (m *inspector) endEdit() { m.messages.edit, m.messages.detail = nil, nil }

// arrive readies the edit for wherever the cursor has moved.
func (e *edit) arrive(d *detail) {
	e.secondDigit = false
	if n := d.selected().node; n != nil && n.Bits > 0 {
		e.bit = int(n.FirstBit) % 8
	}
}

func (e *edit) caption(d *detail) string {
	bits := fmt.Sprintf("%08b", e.Byte(d.byteAt))
	return fmt.Sprintf("byte %d: %s[%s]%s", d.byteAt, bits[:e.bit], bits[e.bit:e.bit+1], bits[e.bit+1:])
}

func (m *inspector) typeDigit(key string) {
	p, e := &m.messages, m.messages.edit
	digit, _ := strconv.ParseUint(key, 16, 4) // only hex digits are bound to this
	at := p.detail.byteAt
	p.focus = bytesPane
	if e.secondDigit {
		e.Set(at, e.Byte(at)&0xf0|byte(digit), true)
		at++
	} else {
		e.Set(at, e.Byte(at)&0x0f|byte(digit)<<4, false)
	}
	e.secondDigit = !e.secondDigit
	m.rejudge(at)
}

func (m *inspector) flipBit() {
	p, e := &m.messages, m.messages.edit
	at, was := p.detail.byteAt, p.detail.selected().node
	e.Set(at, e.Byte(at)^0x80>>e.bit, false)
	e.secondDigit = false
	m.rejudge(at)
	if d := p.detail; was != nil && was.Bits > 0 {
		for _, it := range d.selected().below() {
			if it.node.Field == was.Field {
				d.selectItem(it)
			}
		}
	}
}

func (m *inspector) moveBit(right bool) {
	step := 7
	if right {
		step = 1
	}
	m.messages.edit.bit = (m.messages.edit.bit + step) % 8
}

func (m *inspector) undoEdit() {
	e := m.messages.edit
	if at, undone := e.Undo(); undone {
		e.secondDigit = false
		m.rejudge(at)
	} else {
		m.tell(normal, "Nothing to undo")
	}
}

func (m *inspector) resetEdit() {
	e := m.messages.edit
	e.Reset()
	e.secondDigit = false
	m.rejudge(m.messages.detail.byteAt)
}

// rejudge shows the copy as it is now, with the cursor on a byte.
func (m *inspector) rejudge(at int) {
	p, old := &m.messages, m.messages.detail
	d := newDetail(m, old.index, p.edit.Row())
	d.selectByte(at)
	d.top, d.bytesTop = old.top, old.bytesTop
	d.recentre = false
	// What the change did is shown even if the damage is somewhere else.
	if len(d.findings) > 0 {
		d.finding = 0
	}
	p.detail = d
}
