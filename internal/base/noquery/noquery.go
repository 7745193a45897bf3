// Package noquery keeps Bubble Tea from asking the terminal for its colours while
// the program starts, which stalls for five seconds where nothing answers.
//
// Go initializes packages in the order of their import paths, as far as their
// own imports allow, so this runs before Bubble Tea's init.
package noquery

import "github.com/charmbracelet/lipgloss"

func init() { lipgloss.SetHasDarkBackground(true) }
