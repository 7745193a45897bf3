// Package ui draws commscope's screens. It reads from a store, and neither
// parses nor judges anything.
package ui

import (
	"context"

	"commscope/internal/base/dictionary"
	"commscope/internal/store"
	"commscope/internal/teach/lesson"
	"commscope/internal/teach/scratch"
)

// Theme is the kind of background to choose colours for.
type Theme uint8

// The themes. AutoTheme asks the terminal, without waiting for its answer.
const (
	AutoTheme Theme = iota
	DarkTheme
	LightTheme
)

// Look holds the user's choices of how to draw.
type Look struct {
	Theme Theme
	// ASCII draws without Unicode even if the locale has it.
	ASCII bool
}

// Config says what the inspector shows.
type Config struct {
	Title string
	// Store may still be filling.
	Store *store.Store
	// Filter is the expression to start with.
	Filter   string
	Meanings *dictionary.Dictionary
	Rules    scratch.Rules
	// Warning is shown until the first key.
	Warning string
	// Inputs are the files that saving must not replace.
	Inputs []string
	// Stop ends the reading. It may be nil.
	Stop   func()
	Lesson *lesson.Play
	Look   Look
	// RuleNames are the codes of the user's own rules, such as "rule.NAME".
	RuleNames []string
}

// Inspect runs the inspector until the user leaves or ctx is done.
func Inspect(ctx context.Context, config Config) error {
	m := newInspector(ctx, config, detectTheme(config.Look))
	m.history = loadHistory()
	if err := runScreen(ctx, m, m.theme); err != nil {
		return err
	}
	return m.fatal
}
