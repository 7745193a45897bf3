package ui

import (
	"errors"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"commscope/internal/base/text"
	"commscope/internal/query/filter"
)

func (m *inspector) compile(text string) (*filter.Filter, error) {
	f, err := filter.Compile(text, m.config.Meanings)
	if err != nil {
		return nil, err
	}
	return f, f.CheckRules(m.config.RuleNames)
}

// applyFilter lists the messages that an expression selects.
func (m *inspector) applyFilter(text string) {
	f, err := m.compile(text)
	if err != nil {
		m.tell(errorColor, err.Error())
		return
	}
	p := &m.messages
	m.show(p)
	p.edit, p.trail = nil, nil
	p.fresh = p.fresh && text == ""
	p.list.setFilter(m, f)
	p.catchUp(m)
}

// useFilter applies a filter that the user chose, and remembers it.
func (m *inspector) useFilter(text string) {
	m.applyFilter(text)
	m.messages.focus = listPane
	if m.messages.detail != nil {
		m.messages.detail.selectSought(m.messages.list.filter)
	}
	if err := m.history.add(text); err != nil {
		m.tell(warningColor, "The filter history is not saved: "+err.Error())
	}
}

func (m *inspector) filterBySelection() {
	it, focus := m.messages.detail.selected(), m.messages.focus
	switch {
	case it.node != nil:
		m.useFilter(filter.ForNode(it.node))
	case it.fact.Filter != "":
		m.useFilter(it.fact.Filter)
	default:
		m.tell(normal, "This line is not a field to filter by")
	}
	m.messages.focus = focus
}

// filterEntry is the state of the filter bar while it is typed in.
type filterEntry struct {
	prompt
	wrong *filter.Error
	// refused is set once Enter was pressed on a wrong filter.
	refused bool
	seen    filter.Seen

	// words could replace the text from start to the cursor. chosen is the one put in, or -1.
	words         []string
	start, chosen int
	// recalled is how far back in the history the text is from; draft is what was typed before.
	recalled int
	draft    string
	// shownFrom is the first byte on the screen.
	shownFrom int
}

func (m *inspector) askFilter() {
	m.show(&m.messages)
	if m.messages.edit != nil {
		m.tell(normal, "A filter would drop the copy; Esc does that first")
		return
	}
	m.messages.detail, m.messages.zoomed = nil, false
	e := new(filterEntry)
	e.prompt = prompt{
		accept: (*inspector).useFilter, intercept: e.intercept, changed: e.changed, advice: e.advice,
		hints: []hint{{"tab", "complete"}, {"↑", "history"}, {"ctrl+u", "clear"}, {"enter", "apply"}, {"esc", "cancel"}},
	}
	m.entry = e
	m.ask(&e.prompt, m.messages.list.filter.String())
	m.collectSeen(func(m *inspector, seen filter.Seen) {
		e.seen = seen
		if m.prompt == &e.prompt && e.chosen < 0 {
			e.changed(m, e.input.Value())
		}
	})
}

func (e *filterEntry) beforeCursor() string {
	return string([]rune(e.input.Value())[:e.input.Position()])
}

func (e *filterEntry) changed(m *inspector, text string) {
	_, err := m.compile(text)
	e.wrong, _ = errors.AsType[*filter.Error](err)
	e.start, e.words = filter.Complete(e.beforeCursor(), &e.seen)
	e.chosen, e.refused = -1, false
}

func (e *filterEntry) intercept(m *inspector, key tea.KeyMsg) bool {
	switch key.Type {
	case tea.KeyTab:
		e.complete(m, 1)
	case tea.KeyShiftTab:
		e.complete(m, -1)
	case tea.KeyUp, tea.KeyCtrlP:
		e.recall(m, 1)
	case tea.KeyDown, tea.KeyCtrlN:
		e.recall(m, -1)
	case tea.KeyEnter, tea.KeyCtrlJ:
		e.refused = e.wrong != nil
		return e.refused
	default:
		e.chosen = -1
		return false
	}
	return true
}

// complete puts in the next word that fits.
func (e *filterEntry) complete(m *inspector, step int) {
	if e.chosen < 0 {
		e.changed(m, e.input.Value()) // the cursor may have moved
	}
	if len(e.words) == 0 {
		return
	}
	start, words := e.start, e.words
	chosen := (max(e.chosen, min(0, -step)) + step + len(words)) % len(words)
	before := e.beforeCursor()
	head := before[:start] + words[chosen]
	e.set(m, head+e.input.Value()[len(before):])
	e.input.SetCursor(len([]rune(head)))
	e.start, e.words = start, words
	e.chosen = chosen
}

func (e *filterEntry) recall(m *inspector, step int) {
	if e.recalled == 0 {
		e.draft = e.input.Value()
	}
	past := m.history.filters
	if len(past) > 0 && past[len(past)-1] == e.draft {
		past = past[:len(past)-1]
	}
	e.recalled = max(min(e.recalled+step, len(past)), 0)
	if e.recalled == 0 {
		e.set(m, e.draft)
	} else {
		e.set(m, past[len(past)-e.recalled])
	}
}

// barIndent is the width of what comes before the filter's text.
const barIndent = 3

// mayBeUnfinished reports whether one of the words on offer could mend the mistake.
func (e *filterEntry) mayBeUnfinished() bool {
	last := len(strings.TrimSpace(e.input.Value())) - 1
	earlier := e.wrong.Offset+e.wrong.Length <= e.start && e.wrong.Offset < last
	return !e.refused && len(e.words) > 0 && !earlier
}

// advice offers words while the mistake may only be that the filter is unfinished, and otherwise points at it.
func (e *filterEntry) advice(m *inspector) *line {
	out, text := m.theme.line(m.width), e.input.Value()
	if e.wrong != nil && !e.mayBeUnfinished() {
		column := barIndent + widthOf(text[min(e.shownFrom, e.wrong.Offset, len(text)):min(e.wrong.Offset, len(text))])
		if after := "^ " + e.wrong.Text; column+len(after) <= m.width || column < len(after) {
			return out.to(min(column, max(m.width-len(after), 0))).add(errorColor.text(), after)
		}
		return out.to(column-len(e.wrong.Text)-1).add(errorColor.text(), e.wrong.Text+" ^")
	}
	if len(e.words) == 0 {
		return nil
	}
	first := max(e.chosen, 0)
	for used := barIndent + widthOf(e.words[first]); first > 0 && used+widthOf(e.words[first-1])+2 < m.width; first-- {
		used += widthOf(e.words[first-1]) + 2
	}
	out.gap(barIndent)
	for i := first; i < len(e.words); i++ {
		if i == e.chosen {
			out.add(style{bg: selection, bold: true}, e.words[i]).gap(2)
		} else {
			out.add(muted.text(), e.words[i]).gap(2)
		}
	}
	return out
}

func (m *inspector) typingFilter() bool { return m.entry != nil && m.prompt == &m.entry.prompt }

// needsFilterBar reports whether the bar takes a line. Where lines are scarce, it does so only when it has something to say.
func (m *inspector) needsFilterBar() bool {
	switch {
	case m.typingFilter() || m.messages.list.filter != nil:
		return true
	case m.class != nil:
		return false
	}
	return !m.tabsBelow() || m.view.Status.Hint != ""
}

// filterInvitation stands in for a filter, with as many examples as fit.
func (m *inspector) filterInvitation(width int) *line {
	out := m.theme.line(width).add(accent.strong(), " / ")
	for _, words := range []string{"filter, such as leak, 64496:* or 203.0.113.0/24", "filter, such as leak or 64496:*"} {
		if len(words) <= out.room() {
			return out.add(rule.text(), words)
		}
	}
	return out.add(rule.text(), "filter")
}

func (m *inspector) filterBar() string {
	if m.typingFilter() {
		e := m.entry
		out := m.theme.line(m.width-2).add(accent.strong(), " / ")
		e.shownFrom = e.drawText(out, func(offset int) style {
			if e.wrong == nil {
				return good.text()
			}
			if offset >= e.wrong.Offset && offset < e.wrong.Offset+e.wrong.Length {
				return style{fg: errorColor, underline: true}
			}
			return style{}
		})
		verdict := m.theme.line(2).add(good.strong(), "✔")
		if e.wrong != nil {
			verdict = m.theme.line(2).add(errorColor.strong(), "✖")
		}
		return out.String() + verdict.String()
	}
	l, state := &m.messages.list, m.theme.line(m.width)
	if rows := m.view.End - m.view.Start; l.searching(m) && m.view.End-l.searched > fewRows {
		progressBar(state, "esc stops", percentOf(l.searched-m.view.Start, rows))
		state.gap(2)
	}
	if l.filter != nil {
		matches := l.matches.count() - min(l.guest, 1)
		kept := max(m.view.Status.Messages-m.view.Forgotten, matches) // notices can match too
		state.add(muted.text(), text.Number(matches)+" of "+text.Number(kept)).gap(1)
	}
	if !m.tabsBelow() {
		state.gap(1).join(m.readingState(normal))
	}
	text := m.theme.line(m.width-state.used-1).add(accent.strong(), " / ")
	switch {
	case l.filter != nil:
		text.add(good.text(), l.filter.String())
	case m.view.Status.Hint != "":
		text.add(warningColor.text(), m.view.Status.Hint)
	default:
		text = m.filterInvitation(text.width)
	}
	return m.theme.line(m.width).join(text).right(state).String()
}
