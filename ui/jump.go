package ui

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"commscope/internal/base/finding"
	"commscope/internal/feed"
)

// place is a row and a byte of it.
type place struct{ index, offset, length int }

// goTo selects a row, whatever is on the screen.
func (m *inspector) goTo(index int) *detail {
	p := &m.messages
	m.show(p)
	p.edit, p.fresh = nil, false
	p.list.goTo(m, index)
	p.detail = newDetail(m, index, m.view.Row(index))
	return p.detail
}

// jumpToFinding steps through the findings in the listed messages, passing over notes while there is worse.
func (m *inspector) jumpToFinding(forwards bool) {
	p, least := &m.messages, finding.Note
	if m.hasWorseThan(finding.Note) && p.list.filter == nil {
		least = finding.Warning
	}
	m.show(p)
	d := p.detail
	if d == nil {
		return
	}
	if d.stepFinding(forwards, least) || p.edit != nil {
		p.fresh, p.list.following = false, false
		return
	}
	restart := m.view.End
	if forwards {
		restart = m.view.Start - 1
	}
	for round, from := range []int{d.index, restart} {
		for index := range m.view.Flagged(from, forwards) {
			if _, listed := p.list.position(m, index); !listed || m.view.Severity(index) < least {
				continue
			}
			d = m.goTo(index)
			d.finding = -1
			if !forwards {
				d.finding = len(d.findings)
			}
			d.stepFinding(forwards, least)
			if round > 0 {
				m.tell(normal, "Wrapped around")
			}
			return
		}
	}
	m.tell(good, "No findings in the listed messages")
}

// stepFinding selects the message's next finding, if it has one.
func (d *detail) stepFinding(forwards bool, least finding.Severity) bool {
	step := -1
	if forwards {
		step = 1
	}
	for i := d.finding + step; i >= 0 && i < len(d.findings); i += step {
		if d.findings[i].Severity >= least {
			d.selectFinding(i)
			return true
		}
	}
	return false
}

// related returns the number of the message that the selection points to, or zero.
func (p *messagesPage) related() int {
	d := p.detail
	if d == nil || d.row.Remarks == nil {
		return 0
	}
	for _, f := range append(d.findingsOn(), d.findings...) {
		if len(f.Related) > 0 {
			return f.Related[0]
		}
	}
	return d.row.Cause
}

func (m *inspector) goToRelated() {
	p := &m.messages
	n := p.related()
	index, kept := m.view.Find(n)
	switch {
	case n == 0:
		m.tell(normal, "Nothing here points to another message")
		return
	case !kept:
		m.tell(warningColor, fmt.Sprintf("Message %d has been let go; --keep holds more", n))
		return
	}
	here, value := place{index: p.detail.index}, communityAround(p.detail.selected().node)
	if node := p.detail.selected().node; node != nil {
		here.offset, here.length = node.Offset, node.Length
	}
	p.trail = append(p.trail, here)
	if d := m.goTo(index); value != nil {
		d.selectCommunity(value.Community().Equal)
	}
}

func (d *detail) selectPlace(at place) {
	if at.length > 0 {
		d.selectItem(d.itemAt(at.offset, at.length, func(it *item) bool { return it.node.Length == at.length }))
		d.recentre = true
	}
}

func (m *inspector) goBack() {
	p := &m.messages
	if len(p.trail) == 0 {
		return
	}
	back := p.trail[len(p.trail)-1]
	p.trail = p.trail[:len(p.trail)-1]
	if back.index < m.view.Start {
		return
	}
	d := m.goTo(back.index)
	d.selectPlace(back)
	for i, f := range d.findings {
		if f.Offset == back.offset {
			d.finding = i
		}
	}
}

func (m *inspector) askGoTo() {
	m.ask(&prompt{label: "Go to message (or f and a frame number): ", accept: func(m *inspector, text string) {
		text = strings.ReplaceAll(strings.ToLower(strings.TrimSpace(text)), ",", "")
		digits := strings.TrimLeft(text, "frame ")
		n, err := strconv.Atoi(digits)
		switch {
		case text == "":
		case err != nil:
			m.tell(errorColor, "Give a number such as 29, or f16 for frame 16")
		case digits != text:
			m.goToFrame(n)
		default:
			m.goToMessage(n)
		}
	}}, "")
}

func (m *inspector) goToMessage(n int) {
	if index, found := m.view.Find(n); found {
		m.goTo(index)
	} else {
		m.tell(errorColor, fmt.Sprintf("There is no message %d; they go from %d to %d", n, m.view.Forgotten+1, m.view.Status.Messages))
	}
}

// goToFrame goes to the first message in a frame, or else the first after it.
func (m *inspector) goToFrame(n int) {
	view := m.view
	m.tell(normal, fmt.Sprintf("Looking for frame %d…", n))
	m.work(view.Start, view.End, func() result {
		found, exact := -1, false
		for index, row := range view.Rows(view.Start, view.End) {
			exact = row.N != 0 && slices.ContainsFunc(row.Frames, func(f feed.Frame) bool { return f.Number == n })
			if exact || found < 0 && row.Frame().Number > n {
				found = index
			}
			if exact {
				break
			}
		}
		return func(m *inspector) {
			m.news = ""
			if found < m.view.Start {
				m.tell(errorColor, fmt.Sprintf("No message is in or after frame %d", n))
				return
			}
			m.goTo(found)
			if !exact {
				m.tell(normal, fmt.Sprintf("Frame %d has no message; this is the next", n))
			}
		}
	})
}
