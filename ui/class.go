package ui

import (
	"fmt"
	"strings"

	"commscope/internal/teach/lesson"
)

// class is a lesson being played.
type class struct {
	play *lesson.Play
	at   int
	// refusals counts the wrong answers to the current task.
	refusals         int
	solved, finished bool
	// strayed is set if the last wrong answer changed more than it may.
	strayed bool
}

// refusalsBeforeAnswer is how often a task is refused with only its hint.
const refusalsBeforeAnswer = 2

func (c *class) stage() *lesson.Stage { return &c.play.Stages[c.at] }

// show sets the inspector up for the current stage.
func (c *class) show(m *inspector) {
	s := c.stage()
	m.applyFilter("")
	d := m.goTo(s.Row)
	m.messages.focus = treePane
	if n := lesson.Locate(d.tree, s.Select); n != nil {
		it := d.itemFor(n)
		it.open, d.visible = it.folds(), nil
		d.selectItem(it)
		d.recentre = true
	}
	if s.IsTask() && !c.solved {
		m.startEdit()
	}
}

func (c *class) turnTo(m *inspector, at int) {
	*c = class{play: c.play, at: at}
	c.show(m)
}

func (c *class) advance(m *inspector) {
	s, p := c.stage(), &m.messages
	switch {
	case c.finished:
		m.quit()
	case s.IsTask() && !c.solved && (p.edit == nil || p.detail.index != s.Row):
		c.show(m)
	case s.IsTask() && !c.solved:
		c.solved = s.Solved(p.edit.Row(), m.view.Status.Start)
		if !c.solved {
			c.refusals++
			c.strayed = s.Strays(p.edit.Row())
		}
		c.finished = c.solved && c.at+1 == len(c.play.Stages)
	case c.at+1 < len(c.play.Stages):
		c.turnTo(m, c.at+1)
	default:
		c.finished = true
	}
}

func (c *class) retreat(m *inspector) { c.turnTo(m, max(c.at-1, 0)) }

func (c *class) text(m *inspector, width int) []string {
	if c.solved {
		return m.theme.paragraph(good.text(), "✔ Right. "+c.stage().Done, width)
	}
	lines := m.theme.paragraph(style{}, c.stage().Say, width)
	if c.refusals > 0 {
		lines = append(lines, m.theme.paragraph(warningColor.text(), "✖ Not yet. "+c.advice(), width)...)
	}
	return lines
}

// advice is what a wrong answer is told.
func (c *class) advice() string {
	s := c.stage()
	switch {
	case c.refusals > refusalsBeforeAnswer && len(s.Answer) > 0:
		var steps []string
		for _, typing := range s.Answer {
			steps = append(steps, fmt.Sprintf("% x at byte %d", typing.Bytes, typing.Offset))
		}
		return "Press U, then type " + strings.Join(steps, ", ") + "."
	case c.strayed:
		return "A byte has changed that should stay; U undoes everything. " + s.Hint
	}
	return s.Hint
}

func (c *class) height(m *inspector) int { return max(len(c.text(m, m.width-4)), 3) + 2 }

func (c *class) draw(m *inspector, a area) []string {
	f := frame{area: a, title: fmt.Sprintf("%s, %d of %d", c.play.Title, c.at+1, len(c.play.Stages)), titleColor: good, caption: "Enter goes on"}
	switch {
	case c.finished:
		f.caption = "Lesson complete; Enter closes it"
	case c.stage().IsTask() && !c.solved:
		f.title, f.titleColor = "Your task", warningColor
		f.caption = "Enter checks it"
		if m.messages.edit == nil {
			f.caption = "Enter takes it up again"
		}
	}
	return f.draw(m.theme, c.text(m, a.inside().width))
}
