package ui

import (
	"context"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
)

// Entry is something to choose on the start screen.
type Entry struct{ Section, Name, Detail string }

// Menu is the start screen.
type Menu struct {
	Entries  []Entry
	Selected int
	// Problem is shown under the entries.
	Problem string
	Look    Look
}

// Choose shows the menu, and returns the index of the entry chosen, if one was.
func Choose(ctx context.Context, menu Menu) (choice int, chose bool, err error) {
	m := &menuModel{Menu: menu, theme: detectTheme(menu.Look), width: 80, height: 24}
	err = runScreen(ctx, m, m.theme)
	return m.Selected, m.chose, err
}

type menuModel struct {
	Menu
	theme         *theme
	width, height int
	top           int
	chose         bool
	// entryAt has the entry that was last drawn on each line of the screen.
	entryAt map[int]int
}

// Init implements tea.Model.
func (m *menuModel) Init() tea.Cmd { return nil }

// Update implements tea.Model.
func (m *menuModel) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	var keys []string
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		if msg.Width > 0 && msg.Height > 0 {
			m.width, m.height = msg.Width, msg.Height
		}
	case tea.KeyMsg:
		for _, key := range splitKeys(msg) {
			keys = append(keys, key.String())
		}
	case tea.MouseMsg:
		keys = m.keysFor(tea.MouseEvent(msg))
	}
	for _, key := range keys {
		if m.press(key) {
			return m, tea.Quit
		}
	}
	return m, nil
}

func (m *menuModel) keysFor(event tea.MouseEvent) []string {
	entry, onEntry := m.entryAt[event.Y]
	switch {
	case event.Action != tea.MouseActionPress:
	case event.Button == tea.MouseButtonWheelDown:
		return []string{"down"}
	case event.Button == tea.MouseButtonWheelUp:
		return []string{"up"}
	case event.Button == tea.MouseButtonLeft && onEntry:
		m.Selected = entry
		return []string{"enter"}
	}
	return nil
}

func (m *menuModel) press(key string) (leave bool) {
	switch last := len(m.Entries) - 1; key {
	case "q", "esc", "ctrl+c":
		return true
	case "enter":
		m.chose = last >= 0
		return true
	case "down", "j":
		m.Selected = min(m.Selected+1, last)
	case "up", "k":
		m.Selected = max(m.Selected-1, 0)
	case "home", "g":
		m.Selected = 0
	case "end", "G":
		m.Selected = last
	case "tab":
		m.Selected += slices.IndexFunc(append(slices.Clone(m.Entries[m.Selected:]), Entry{}), func(e Entry) bool { return e.Section != m.Entries[m.Selected].Section })
		m.Selected %= len(m.Entries)
	}
	return false
}

// View implements tea.Model.
func (m *menuModel) View() string {
	t := m.theme
	problem := t.paragraph(errorColor.text(), m.Problem, m.width)
	height := max(m.height-2-len(problem), 1)
	name := map[string]int{}
	for _, e := range m.Entries {
		name[e.Section] = min(max(name[e.Section], widthOf(e.Name)), m.width*3/5)
	}
	var lines []string
	var entryOn []int
	for i, e := range m.Entries {
		if i == 0 || e.Section != m.Entries[i-1].Section {
			lines = append(lines, t.line(m.width).String(), t.line(m.width).gap(1).add(accent.strong(), e.Section).String())
			entryOn = append(entryOn, -1, -1)
		}
		out := t.line(m.width).on(shade(i == m.Selected, true)).gap(3).cell(style{}, e.Name, name[e.Section]).add(muted.text(), e.Detail)
		lines = append(lines, out.String())
		entryOn = append(entryOn, i)
	}
	window := scroll{cursor: slices.Index(entryOn, m.Selected), top: m.top}
	if m.Selected == 0 {
		window.top = 0
	}
	window.settle(len(lines), height)
	m.top, m.entryAt = window.top, map[int]int{}
	for i, entry := range entryOn[m.top:min(m.top+height, len(entryOn))] {
		if entry >= 0 {
			m.entryAt[1+i] = entry
		}
	}
	header := t.line(m.width).on(bar).add(accent.strong(), " commscope ").gap(1).add(muted.text(), "BGP communities, byte by byte").String()
	footer := drawHints(t.line(m.width), []hint{{"↓ ↑", "choose"}, {"tab", "next section"}, {"enter", "open"}, {"q", "quit"}})
	return strings.Join(fit(slices.Concat([]string{header}, fit(lines[m.top:], m.width, height), problem, []string{footer}), m.width, m.height), "\n")
}
