package ui

import (
	"cmp"
	"io"
	"path/filepath"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"
	"github.com/muesli/termenv"

	"commscope/capture"
	"commscope/internal/feed/tcp"
	"commscope/internal/pipeline"
	"commscope/internal/store"
)

// driver plays the part of Bubble Tea, without a terminal or any waiting.
type driver struct {
	testing.TB
	*inspector
	quit bool
}

func load(tb testing.TB, source capture.Source) *store.Store {
	tb.Helper()
	return read(tb, pipeline.Config{Source: tcp.New(source, tcp.Options{})}, source)
}

func read(tb testing.TB, config pipeline.Config, input io.Closer) *store.Store {
	tb.Helper()
	p := pipeline.New(config)
	s := p.Store()
	_, err := p.Run(tb.Context(), pipeline.Sink{})
	if err := cmp.Or(err, input.Close()); err != nil {
		tb.Fatal(err)
	}
	return s
}

func fileConfig(tb testing.TB, path string) Config {
	tb.Helper()
	source, err := capture.OpenFiles([]string{path}, false)
	if err != nil {
		tb.Fatal(err)
	}
	return Config{Title: filepath.Base(path), Store: load(tb, source), Inputs: []string{path}}
}

func bundled(tb testing.TB, name string) Config {
	tb.Helper()
	path, err := filepath.Abs(filepath.Join("..", "testdata", "pcaps", name+".pcap"))
	if err != nil {
		tb.Fatal(err)
	}
	return fileConfig(tb, path)
}

func start(tb testing.TB, config Config, width, height int) *driver {
	tb.Helper()
	d := &driver{TB: tb, inspector: newInspector(tb.Context(), config, newTheme(termenv.ANSI256, false, false))}
	d.send(tea.WindowSizeMsg{Width: width, Height: height})
	d.send(tickMsg{})
	return d
}

func (d *driver) send(msg tea.Msg) {
	switch msg := msg.(type) {
	case nil:
	case tea.QuitMsg:
		d.quit = true
	case tea.BatchMsg:
		for _, cmd := range msg {
			d.send(cmd())
		}
	default:
		_, cmd := d.Update(msg)
		if d.View(); cmd != nil {
			d.send(cmd())
		}
	}
}

var namedKeys = map[string]tea.KeyType{
	"enter": tea.KeyEnter, "esc": tea.KeyEsc, "tab": tea.KeyTab, "shift+tab": tea.KeyShiftTab, "backspace": tea.KeyBackspace,
	"up": tea.KeyUp, "down": tea.KeyDown, "left": tea.KeyLeft, "right": tea.KeyRight, "home": tea.KeyHome, "end": tea.KeyEnd,
	"pgup": tea.KeyPgUp, "pgdown": tea.KeyPgDown, "ctrl+u": tea.KeyCtrlU, "ctrl+y": tea.KeyCtrlY,
}

// keys presses named keys, and types everything else.
func (d *driver) keys(keys ...string) *driver {
	for _, key := range keys {
		if kind, named := namedKeys[key]; named {
			d.send(tea.KeyMsg{Type: kind})
			continue
		}
		for _, r := range key {
			d.send(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{r}})
		}
	}
	return d
}

func (d *driver) screen() string { return ansi.Strip(d.View()) }

func (d *driver) shows(texts ...string) *driver {
	d.Helper()
	for _, text := range texts {
		if !strings.Contains(d.screen(), text) {
			d.Fatalf("the screen lacks %q:\n%s", text, d.screen())
		}
	}
	return d
}

func (d *driver) lacks(text string) *driver {
	d.Helper()
	if strings.Contains(d.screen(), text) {
		d.Fatalf("the screen has %q:\n%s", text, d.screen())
	}
	return d
}

func (d *driver) isOn(n int) *driver {
	d.Helper()
	if d.messages.detail == nil || d.messages.detail.row.N != n {
		d.Fatalf("message %d is not selected:\n%s", n, d.screen())
	}
	return d
}

// clickOn clicks the first place where a text is.
func (d *driver) clickOn(text string) *driver {
	d.Helper()
	for y, line := range strings.Split(d.shows(text).screen(), "\n") {
		if before, _, found := strings.Cut(line, text); found {
			d.send(tea.MouseMsg{X: ansi.StringWidth(before), Y: y, Button: tea.MouseButtonLeft, Action: tea.MouseActionPress})
			break
		}
	}
	return d
}
