package ui

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"commscope/internal/base/crash"
	"commscope/internal/store"
)

// page is what fills the screen between the header and the footer.
type page interface {
	draw(m *inspector, a area) []string
	// move moves the cursor by lines; far enough means to the end.
	move(m *inspector, lines int)
	// enter acts on what the cursor is on.
	enter(m *inspector)
	click(m *inspector, x, y int)
}

// farthest is a move that reaches the end of any list.
const farthest = 1 << 30

// inspector is the model of the main screen.
type inspector struct {
	ctx    context.Context
	config Config
	theme  *theme
	// view is the store as of the last tick, so that one frame shows one state.
	view          store.View
	width, height int

	messages    messagesPage
	findings    findingsPage
	sessions    sessionsPage
	communities communitiesPage
	policy      policyPage
	tab         page
	// overlay covers the tab until it is closed.
	overlay page
	prompt  *prompt
	entry   *filterEntry // of the filter bar, while prompt is its own
	history history
	names   shortNames
	class   *class

	// news replaces the footer until the next key.
	news      string
	newsColor color
	commands  []tea.Cmd
	saving    int
	leaving   bool
	fatal     error
}

func newInspector(ctx context.Context, config Config, t *theme) *inspector {
	m := &inspector{ctx: ctx, config: config, theme: t, width: 80, height: 24, view: config.Store.View()}
	m.tab = &m.messages
	m.messages.list.following = m.view.Status.Live
	m.messages.fresh = true
	m.applyFilter(config.Filter)
	if config.Warning != "" {
		m.tell(warningColor, config.Warning)
	}
	if config.Lesson != nil {
		m.class = &class{play: config.Lesson}
		m.class.show(m)
	}
	return m
}

type tickMsg struct{}

// result is what a background job hands back; it runs on the screen's goroutine.
type result func(*inspector)

// background runs work on another goroutine.
func (m *inspector) background(work func() result) {
	m.commands = append(m.commands, func() tea.Msg { return work() })
}

// work runs a job on some rows: at once if they are few, which spares a flicker, and otherwise in the background.
func (m *inspector) work(from, to int, job func() result) {
	const fewBytes = 256 << 10
	if to-from <= fewRows && m.view.Bytes(from, to) <= fewBytes {
		job()(m)
	} else {
		m.background(job)
	}
}

// moment is how long a job works before it shows what it has.
const moment = 400 * time.Millisecond

// nextMoment is longer where showing takes long, as it does with very many values, so that most time goes into the work.
func nextMoment(showing time.Duration) time.Duration { return max(moment, 5*showing) }

// shareOfKeep is the memory that one view may use.
func shareOfKeep(view *store.View) int { return view.Keep / 4 }

// Init implements tea.Model.
func (m *inspector) Init() tea.Cmd { return func() tea.Msg { return tickMsg{} } }

// Update implements tea.Model.
func (m *inspector) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		if msg.Width > 0 && msg.Height > 0 {
			m.width, m.height = msg.Width, msg.Height
			m.messages.resized(m)
		}
		return m, nil // commands wait, since this may come before the program runs
	case tickMsg:
		m.tick()
	case result:
		msg(m)
	case tea.KeyMsg:
		for _, key := range splitKeys(msg) {
			m.press(key)
		}
	case tea.MouseMsg:
		m.mouse(tea.MouseEvent(msg))
	}
	m.catchUp()
	commands := m.commands
	m.commands = nil
	return m, tea.Batch(commands...)
}

func (m *inspector) tick() {
	m.view = m.config.Store.View()
	status := m.view.Status
	if _, crashed := errors.AsType[*crash.Error](status.Err); crashed || status.Err != nil && status.Packets == 0 {
		m.fatal = status.Err
		m.quit()
		return
	}
	if status.Done {
		return
	}
	source, empty := m.config.Store, m.view.End == 0
	m.commands = append(m.commands, func() tea.Msg {
		awaitTick(source, empty && !status.Live)
		return tickMsg{}
	})
}

// awaitTick paces the drawing of a capture that is still being read, but not of its first rows or its end.
func awaitTick(source *store.Store, firstRowsDue bool) {
	const step, steps = 5 * time.Millisecond, 10
	for range steps {
		time.Sleep(step)
		if view := source.View(); view.Status.Done || firstRowsDue && view.End > 0 {
			return
		}
	}
}

// catchUp brings what is on the screen up to date with the view.
func (m *inspector) catchUp() {
	m.messages.catchUp(m)
	switch m.tab {
	case &m.communities:
		m.communities.catchUp(m)
	case &m.policy:
		m.policy.catchUp(m)
	}
}

// quit leaves once no file is half written. Asking twice leaves at once.
func (m *inspector) quit() {
	if m.saving > 0 && !m.leaving {
		m.leaving = true
		m.tell(warningColor, "Leaving once the file is saved; q leaves now")
		return
	}
	m.commands = append(m.commands, tea.Quit)
}

func (m *inspector) tell(c color, text string) { m.news, m.newsColor = text, c }

func (m *inspector) page() page {
	if m.overlay != nil {
		return m.overlay
	}
	return m.tab
}

func (m *inspector) show(tab page) { m.tab, m.overlay = tab, nil }

// splitKeys undoes the merging of keys that arrive together, as they do over a slow link.
func splitKeys(msg tea.KeyMsg) (keys []tea.KeyMsg) {
	if msg.Alt {
		keys, msg.Alt = append(keys, tea.KeyMsg{Type: tea.KeyEsc}), false
	}
	if msg.Type != tea.KeyRunes || msg.Paste {
		return append(keys, msg)
	}
	for _, r := range msg.Runes {
		keys = append(keys, tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{r}})
	}
	return keys
}

func (m *inspector) press(key tea.KeyMsg) {
	m.news = ""
	switch {
	case key.Type == tea.KeyCtrlC:
		m.quit()
	case m.prompt != nil:
		m.prompt.press(m, key)
	default:
		if c := commandFor(m, key.String()); c != nil {
			c.run(m, key.String())
		}
	}
	m.messages.catchUp(m) // the next key may need the message that this one selected
}

func (m *inspector) mouse(event tea.MouseEvent) {
	const wheelLines = 3
	if event.Action != tea.MouseActionPress || m.prompt != nil {
		return
	}
	m.news = ""
	switch wheel := event.Button == tea.MouseButtonWheelUp || event.Button == tea.MouseButtonWheelDown; {
	case wheel:
		lines := wheelLines
		if event.Button == tea.MouseButtonWheelUp {
			lines = -lines
		}
		if m.page() == &m.messages {
			m.messages.movePane(m, m.messages.paneAt(m, event.X, event.Y), lines)
		} else {
			m.page().move(m, lines)
		}
	case event.Button != tea.MouseButtonLeft:
	case event.Y < m.headerHeight():
		m.clickHeader(event.X, event.Y)
	default:
		m.page().click(m, event.X, event.Y)
	}
}

// The smallest screen that can be drawn.
const narrowest, lowest = 40, 12

// body is the area of the page.
func (m *inspector) body() area {
	return area{0, m.headerHeight(), m.width, m.height - m.headerHeight() - 1}
}

// View implements tea.Model.
func (m *inspector) View() string {
	if m.width < narrowest || m.height < lowest {
		return strings.Join(fit(m.theme.paragraph(style{}, fmt.Sprintf("The window is too small: it needs %dx%d. q quits.", narrowest, lowest), m.width), m.width, m.height), "\n")
	}
	body := m.body()
	lines := append(m.header(), fit(m.page().draw(m, body), body.width, body.height)...)
	footer := m.footer()
	return strings.Join(append(lines[:m.height-len(footer)], footer...), "\n")
}
