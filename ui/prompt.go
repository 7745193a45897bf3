package ui

import (
	"github.com/charmbracelet/bubbles/cursor"
	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"
)

// prompt is a line of text being typed.
type prompt struct {
	label string
	input textinput.Model
	// accept gets the text when Enter is pressed, once the prompt is closed.
	accept func(m *inspector, text string)

	// The rest may be nil. intercept sees each key first and reports whether it took it.
	intercept func(m *inspector, key tea.KeyMsg) bool
	changed   func(m *inspector, text string)
	// advice is a line to show under the text.
	advice func(m *inspector) *line
	// hints is set where the text is drawn elsewhere, and the footer has room for keys.
	hints []hint
}

func (m *inspector) ask(p *prompt, text string) {
	const longest = 4096
	p.input = textinput.New()
	p.input.CharLimit = longest
	p.input.Cursor.SetMode(cursor.CursorStatic)
	p.input.KeyMap.Paste.SetEnabled(false) // it would run a program on the far side of SSH
	p.input.Focus()
	m.prompt = p
	p.set(m, text)
}

func (p *prompt) set(m *inspector, text string) {
	p.input.SetValue(text)
	p.input.CursorEnd()
	if p.changed != nil {
		p.changed(m, text)
	}
}

func (p *prompt) press(m *inspector, key tea.KeyMsg) {
	if p.intercept != nil && p.intercept(m, key) {
		return
	}
	switch before := p.input.Value(); key.Type {
	case tea.KeyEsc:
		m.prompt = nil
	case tea.KeyEnter, tea.KeyCtrlJ:
		m.prompt = nil
		p.accept(m, before)
	default:
		p.input, _ = p.input.Update(key)
		if p.changed != nil && p.input.Value() != before {
			p.changed(m, p.input.Value())
		}
	}
}

func (p *prompt) footer(m *inspector) string {
	out := m.theme.line(m.width)
	if p.hints != nil {
		return drawHints(out, p.hints)
	}
	p.drawText(out.gap(1).add(accent.strong(), p.label), func(int) style { return style{} })
	return out.String()
}

// drawText draws the text and its cursor, scrolled to fit. It returns the first byte shown.
func (p *prompt) drawText(out *line, styleAt func(offset int) style) (shownFrom int) {
	runes, at := []rune(p.input.Value()+" "), p.input.Position()
	first := at
	for used := 2; first > 0 && used+widthOf(string(runes[first-1])) < out.room(); first-- {
		used += widthOf(string(runes[first-1]))
	}
	shownFrom = len(string(runes[:first]))
	for i, offset := first, shownFrom; i < len(runes) && out.room() > 0; i++ {
		s := styleAt(offset)
		s.reverse = i == at
		out.add(s, string(runes[i]))
		offset += len(string(runes[i]))
	}
	return shownFrom
}
