package ui

import (
	"cmp"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/charmbracelet/lipgloss"
	"github.com/muesli/termenv"

	"commscope/internal/base/finding"
	"commscope/internal/output/report"
)

// color is a role in the palette.
type color uint8

const (
	normal color = iota
	muted
	rule
	accent
	errorColor
	warningColor
	noteColor
	good
	bar          // background of the header
	selection    // background of the selected line in the pane that has the keys
	dimSelection // and in the others
	faultShade   // background of bytes at fault
	litFault     // and of those that are selected too
	firstField   // the fields of a community take this and the next five in turn
	fieldColors  = 6
)

// palette has each role's colour out of 256 for a dark and a light background, and out of 16.
var palette = [firstField + fieldColors]struct{ dark, light, basic string }{
	muted: {"246", "242", ""}, rule: {"240", "249", ""}, accent: {"75", "26", "4"},
	errorColor: {"203", "160", "1"}, warningColor: {"214", "130", "3"}, noteColor: {"110", "31", "6"}, good: {"114", "28", "2"},
	bar: {"236", "254", ""}, selection: {"24", "153", ""}, dimSelection: {"237", "253", ""}, faultShade: {"52", "224", ""}, litFault: {"88", "217", ""},
	firstField: {"183", "91", "5"}, firstField + 1: {"80", "30", "6"}, firstField + 2: {"222", "94", "3"},
	firstField + 3: {"150", "28", "2"}, firstField + 4: {"111", "25", "4"}, firstField + 5: {"218", "125", "5"},
}

type style struct {
	fg, bg                   color
	bold, underline, reverse bool
}

func (c color) text() style   { return style{fg: c} }
func (c color) strong() style { return style{fg: c, bold: true} }

// theme turns styles into what the terminal can show.
type theme struct {
	renderer        *lipgloss.Renderer
	rich, colorless bool // rich is 256 colours or more
	light, ascii    bool
	// undecided is set while the background is only assumed.
	undecided bool
	sequences map[style]string
}

func newTheme(profile termenv.Profile, light, ascii bool) *theme {
	t := &theme{renderer: lipgloss.NewRenderer(io.Discard), rich: profile <= termenv.ANSI256, colorless: profile == termenv.Ascii, ascii: ascii}
	t.renderer.SetColorProfile(termenv.ANSI256) // without colour, bold and reverse still work
	t.setLight(light)
	return t
}

func detectTheme(look Look) *theme {
	locale := strings.ToLower(cmp.Or(os.Getenv("LC_ALL"), os.Getenv("LC_CTYPE"), os.Getenv("LANG")))
	light := look.Theme == LightTheme
	if look.Theme == AutoTheme {
		colors := os.Getenv("COLORFGBG")
		background, err := strconv.Atoi(colors[strings.LastIndex(colors, ";")+1:])
		light = err == nil && (background == 7 || background == 15)
	}
	t := newTheme(report.TerminalProfile(os.Stdout), light, look.ASCII || !strings.Contains(strings.ReplaceAll(locale, "-", ""), "utf8"))
	t.undecided = look.Theme == AutoTheme && t.rich
	return t
}

func (t *theme) setLight(light bool) { t.light, t.sequences = light, map[style]string{} }

// sequence returns what starts a style. Rendering each piece with lipgloss would take most of a frame's time.
func (t *theme) sequence(s style) string {
	sequence, known := t.sequences[s]
	if !known {
		const probe = "x"
		sequence, _, _ = strings.Cut(t.lipgloss(s).Render(probe), probe)
		t.sequences[s] = sequence
	}
	return sequence
}

func (t *theme) lipgloss(s style) lipgloss.Style {
	if !t.rich {
		switch s.bg {
		case selection, litFault:
			s.reverse, s.fg = true, normal
		case dimSelection:
			s.bold, s.underline = true, true
		case faultShade:
			s.underline = true
		default:
		}
	}
	return t.renderer.NewStyle().Foreground(t.color(s.fg)).Background(t.color(s.bg)).Bold(s.bold).Underline(s.underline).Reverse(s.reverse)
}

func (t *theme) color(c color) lipgloss.TerminalColor {
	code := palette[c].basic
	switch {
	case t.rich && t.light:
		code = palette[c].light
	case t.rich:
		code = palette[c].dark
	}
	if code == "" || t.colorless {
		return lipgloss.NoColor{}
	}
	return lipgloss.Color(code)
}

// asciiFor has a stand-in for each symbol that the screens use.
var asciiFor = map[rune]byte{
	'✖': 'X', '▲': '!', '●': '*', '✔': '+', '▾': '-', '▸': '+', '…': '~', '→': '>', '←': '<', '↑': '^', '↓': 'v', '⇄': '=', '·': '.', '≠': '!',
	'─': '-', '│': '|', '╭': '+', '╮': '+', '╰': '+', '╯': '+', '┤': '<', '┃': '#', '█': '#', '░': '.',
	'▁': '_', '▂': '.', '▃': ':', '▄': '-', '▅': '=', '▆': '+', '▇': '#',
	'━': '=', '┓': '+', '┛': '+', '┗': '+', '┏': '+', '├': '+', '┿': '+', '┄': '.', '▶': '>', '◀': '<', '▏': '|',
}

// Severity always has a symbol, so that nothing rests on colour.
func symbolOf(s finding.Severity) string { return [...]string{" ", "●", "▲", "✖"}[s] }

func colorOf(s finding.Severity) color {
	return [...]color{normal, noteColor, warningColor, errorColor}[s]
}

func turnColor(turn int) color { return firstField + color(turn%fieldColors) }
