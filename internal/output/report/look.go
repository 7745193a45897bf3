package report

import (
	"os"
	"strings"

	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"
	"github.com/muesli/termenv"

	"commscope/internal/base/finding"
)

// Look is how text suits the place that it is written to.
type Look struct {
	// Width is where to wrap; zero, as for a pipe, never wraps.
	Width    int
	Renderer *lipgloss.Renderer
}

// TerminalProfile returns the colours that a terminal can show, and none under NO_COLOR.
func TerminalProfile(terminal *os.File) termenv.Profile {
	profile := termenv.NewOutput(terminal, termenv.WithTTY(true)).EnvColorProfile()
	name := os.Getenv("TERM")
	multiplexed := strings.HasPrefix(name, "screen") || strings.HasPrefix(name, "tmux") // termenv takes these for colourless
	if profile == termenv.Ascii && multiplexed && os.Getenv("NO_COLOR") == "" {
		return termenv.ANSI
	}
	return profile
}

// TerminalRenderer returns the Renderer of a Look for a terminal.
func TerminalRenderer(terminal *os.File) *lipgloss.Renderer {
	renderer := lipgloss.NewRenderer(terminal)
	renderer.SetColorProfile(TerminalProfile(terminal))
	return renderer
}

// The terminal's own colours suit its background, whatever that is.
const (
	red    = lipgloss.ANSIColor(1)
	green  = lipgloss.ANSIColor(2)
	yellow = lipgloss.ANSIColor(3)
	cyan   = lipgloss.ANSIColor(6)
)

func (l Look) paint(color lipgloss.TerminalColor, text string) string {
	if l.Renderer == nil {
		return text
	}
	return l.Renderer.NewStyle().Foreground(color).Render(text)
}

func (l Look) severity(s finding.Severity, text string) string {
	return l.paint([...]lipgloss.ANSIColor{green, cyan, yellow, red}[s], text)
}

// Paragraph indents text, and wraps it if there is a width.
func (l Look) Paragraph(indent int, text string) string {
	margin := strings.Repeat(" ", indent)
	if l.Width > indent+20 {
		text = strings.ReplaceAll(Wrap(text, l.Width-indent), "\n", "\n"+margin)
	}
	return margin + text + "\n"
}

// heading sets parts two spaces apart. One that does not fit starts an indented line.
func (l Look) heading(indent int, parts ...string) string {
	var out strings.Builder
	used := 0
	for _, part := range parts {
		width := ansi.StringWidth(part)
		switch {
		case part == "":
			continue
		case used == 0:
		case l.Width > 0 && used+2+width > l.Width:
			out.WriteString("\n" + strings.Repeat(" ", indent))
			used = indent
		default:
			out.WriteString("  ")
			used += 2
		}
		out.WriteString(part)
		used += width
	}
	return out.String() + "\n"
}

// Wrap breaks text at spaces only, since a hyphen is often part of a value.
func Wrap(text string, width int) string {
	const joiner = "\u2011"
	return strings.ReplaceAll(ansi.Wrap(strings.ReplaceAll(text, "-", joiner), width, ""), joiner, "-")
}
