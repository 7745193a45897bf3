// Package scratch lets a copy of a message be changed, and judges it again.
package scratch

import (
	"bytes"
	"slices"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/judge/leak"
	"commscope/internal/judge/route"
	"commscope/internal/store"
)

// Rules are the user's settings that verdicts depend on.
type Rules struct {
	AdminDomain []uint32
	Ignore      finding.Set
}

// Copy is a message under edit. The original is never written to.
type Copy struct {
	original store.Row
	rules    Rules
	judge    *leak.Judge
	data     []byte
	undo     []change
}

type change struct {
	offset int
	was    byte
}

// New copies a row of the view.
func New(view *store.View, row store.Row, rules Rules) *Copy {
	routes := route.NewTable()
	c := &Copy{original: row, rules: rules, judge: leak.NewJudge(routes, rules.AdminDomain), data: bytes.Clone(row.Data)}
	// The messages that prove the original's leaks go on proving them.
	var related []int
	for _, v := range c.originalVerdicts() {
		related = append(related, v.Related...)
	}
	slices.Sort(related)
	for _, n := range slices.Compact(related) {
		if index, kept := view.Find(n); kept {
			earlier := view.Row(index)
			update := earlier.Update(&earlier.Tree().Summary)
			routes.Receive(&update)
		}
	}
	return c
}

func (c *Copy) originalVerdicts() []leak.Verdict {
	if c.original.Remarks == nil {
		return nil
	}
	return c.original.Verdicts
}

// Byte returns the byte at an offset.
func (c *Copy) Byte(offset int) byte { return c.data[offset] }

// Changed reports whether the byte at an offset differs from the original's.
func (c *Copy) Changed(offset int) bool { return c.data[offset] != c.original.Data[offset] }

// Set changes a byte. With amend, Undo takes it back together with the change before, if that was to the same byte.
func (c *Copy) Set(offset int, value byte, amend bool) {
	if last := len(c.undo) - 1; !amend || last < 0 || c.undo[last].offset != offset {
		c.undo = append(c.undo, change{offset, c.data[offset]})
	}
	c.data[offset] = value
}

// Undo takes the last change back, and returns where it was.
func (c *Copy) Undo() (offset int, ok bool) {
	if len(c.undo) == 0 {
		return 0, false
	}
	last := c.undo[len(c.undo)-1]
	c.data[last.offset], c.undo = last.was, c.undo[:len(c.undo)-1]
	return last.offset, true
}

// Reset takes every change back.
func (c *Copy) Reset() { c.data, c.undo = bytes.Clone(c.original.Data), nil }

// Row returns the message as it is now, with the findings that it would have had.
func (c *Copy) Row() store.Row {
	row := c.original
	if bytes.Equal(c.data, row.Data) {
		return row
	}
	row.Data = bytes.Clone(c.data)
	var summary dissect.Summary
	row.Scan(dissect.NewScanner(), &summary)
	update := row.Update(&summary)
	verdicts := c.judge.Verdicts(&update)
	for i := range verdicts {
		// A value made by editing never arrived anywhere, which says nothing of the router.
		if v := &verdicts[i]; v.Code == finding.Attached && !bytes.Equal(row.Data[v.Offset:][:v.Length], c.original.Data[v.Offset:][:v.Length]) {
			v.Suspect()
		}
	}
	row.Remark(&summary, verdicts, 0, c.rules.Ignore)
	return row
}
