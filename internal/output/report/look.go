package report

import (
	"strings"

	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"

	"commscope/internal/base/finding"
)

// Look is how text suits the place that it is written to.
type Look struct {
	// Width is where to wrap; zero, as for a pipe, never wraps.
	Width    int
	Renderer *lipgloss.Renderer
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

// Wrap breaks text at spaces only, since a hyphen is often part of a value.
func Wrap(text string, width int) string {
	const joiner = "\u2011"
	return strings.ReplaceAll(ansi.Wrap(strings.ReplaceAll(text, "-", joiner), width, ""), joiner, "-")
}
