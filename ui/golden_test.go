package ui

import (
	"crypto/sha256"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"
	"github.com/muesli/termenv"

	"commscope/internal/dev/goldentest"
)

var goldenSizes = [][2]int{{80, 24}, {160, 50}}

// snapshot is a screen as text, with a digest of its colours on each background.
func snapshot(t *theme, view func() string) string {
	var out strings.Builder
	for line := range strings.Lines(ansi.Strip(view())) {
		out.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
	for _, light := range []bool{false, true} {
		t.setLight(light)
		fmt.Fprintf(&out, "colours, light=%t: %.6x\n", light, sha256.Sum256([]byte(view())))
	}
	return out.String() + "\n"
}

func TestGoldenScreens(t *testing.T) {
	demo := bundled(t, "demo")
	for name, keys := range map[string][]string{
		"opening": nil, "leak": {"n"}, "malformed": {"N"}, "notification": {":23", "enter"}, "findings": {"2"}, "sessions": {"3", "down"},
		"communities": {"4"}, "policy": {"5"}, "trace": {":10", "enter", "t"}, "diagram": {"n", "i"}, "help": {"?"}, "zoom": {":21", "enter", "tab", "+z"},
		"filter-error": {"/leak && comunity == 1:1"}, "filter-completion": {"/community == r", "tab"}, "edit": {"n", "e00"},
	} {
		var all string
		for _, size := range goldenSizes {
			d := start(t, demo, size[0], size[1]).keys(keys...)
			all += snapshot(d.theme, d.View)
		}
		goldentest.Check(t, "testdata/"+name+".txt", all)
	}
}

func TestGoldenLesson(t *testing.T) {
	var all string
	for _, size := range goldenSizes {
		d := start(t, lessonConfig(t, "extended"), size[0], size[1]).keys("enter", "enter")
		all += snapshot(d.theme, d.View)
	}
	goldentest.Check(t, "testdata/lesson.txt", all)
}

func TestStartScreen(t *testing.T) {
	menu := Menu{Problem: "eth0: no right to capture", Entries: []Entry{
		{"Captures", "edge.pcap", "7.3 kB"}, {"Captures", "evil\x1b[2J.pcap", "1.0 kB"}, {"Live", "eth0", "192.0.2.1"}, {"Lessons", "Anatomy", "The parts"},
	}}
	var all string
	for _, size := range goldenSizes {
		m := &menuModel{Menu: menu, theme: newTheme(termenv.ANSI256, false, false), width: size[0], height: size[1]}
		all += snapshot(m.theme, m.View)
		for _, key := range []tea.KeyType{tea.KeyTab, tea.KeyDown, tea.KeyEnter} {
			m.Update(tea.KeyMsg{Type: key})
		}
		if !m.chose || m.Selected != 3 {
			t.Errorf("Tab, Down and Enter chose %d (%t), want 3", m.Selected, m.chose)
		}
	}
	goldentest.Check(t, "testdata/start.txt", all)
}

func TestPlainTerminals(t *testing.T) {
	demo, colours := bundled(t, "demo"), regexp.MustCompile(`\x1b\[[0-9;]*\b(3[0-8]|4[0-8]|9[0-7]|10[0-7])\b`)
	for _, keys := range []string{"n", "2", "3", "4", "5", "5n", "nt", "ni", "?", "nex", "/lea"} {
		d := start(t, demo, 80, 24)
		d.theme = newTheme(termenv.Ascii, false, true)
		view := d.keys(keys).View()
		if found := colours.FindString(view); found != "" || strings.ContainsFunc(view, func(r rune) bool { return r > '~' }) {
			t.Errorf("after %q the screen has colour %q or is not ASCII:\n%s", keys, found, view)
		}
		if keys == "n" {
			d.shows("X 12", "X bw:64496:1G", "[40 04", "6b 28]")
			goldentest.Check(t, "testdata/ascii.txt", d.screen()+"\n")
		}
		if d.theme = newTheme(termenv.ANSI, false, false); strings.Contains(d.View(), "8;5;") {
			t.Errorf("after %q a 16-colour screen uses the 256 colours", keys)
		}
	}
}

func TestManualListsTheKeys(t *testing.T) {
	const path, heading = "../docs/inspector.md", "## Keys\n"
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	before, _, _ := strings.Cut(string(page), heading)
	table := before + heading + "\n| For | Key | Does |\n|---|---|---|\n"
	for _, section := range helpSections {
		label := section
		for _, c := range commands() {
			if c.section == section {
				table, label = table+fmt.Sprintf("| %s | `%s` | %s |\n", label, c.label(), c.help), ""
			}
		}
	}
	goldentest.Check(t, path, table)
}
